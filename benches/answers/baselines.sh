#!/usr/bin/env bash
# Measures answer accuracy under the paper's baselines, on one dense run.
set -euo pipefail

if (($# < 2)); then
    echo "usage: $0 OUTPUT_FOLDER BEIR_FOLDER..." >&2
    exit 2
fi
output=$1
shift
source "$(dirname "$0")/serve.sh"
serve flan-t5-base

# A spread of the queries after the first 300, which helped to choose the default's constants.
queries=${QUERIES:-300:1000:14}
methods=()
for policy in top:5 top:20 gap surprise taak taak:window=exhaustive band top:0; do
    methods+=(--policy "$policy")
done
methods+=(--self-route top:5 --self-route band)

reports=()
for folder; do
    name=$output/$(basename "$folder")
    stem=$name.${queries//:/-}
    make_run qrels "$folder" --queries "$queries" -o "$stem.qrels"
    [[ -e $stem.trec ]] || make_run dense "$folder" --queries "$queries" -o "$stem.trec" \
        --model "$minilm" --bfloat16 --cache "$output/embeddings"

    "$taak" answer "$stem.trec" --corpus "$folder/corpus.jsonl" --queries "$folder/queries.jsonl" \
        --qrels "$stem.qrels" --depth 30 "${methods[@]}" "${model[@]}" \
        --json --per-query >"$name.json"
    reports+=("$name.json")
done
report "${reports[@]}"
