#!/usr/bin/env bash
# Records what a release prints for commands.txt: record.sh PATH_OF_ITS_TAAK
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$1" "$work/taak"
cd "$work"
cp "$here/../../../data/2wiki.minilm.trec" run
cp "$here/../../../data/2wiki.qrels" qrels

# The policy files come first, as the other commands read them.
sed '/^#/d' "$here/commands.txt" | sed -n '/ -o -$/p; / -o -$/!H; ${x; s/^\n//p}' |
    while read -r name command; do
        PATH=$work:$PATH sh -ec "$command" </dev/null >"$name"
        cp "$name" "$here"
    done
