#!/usr/bin/env bash
# Installs the last commit as a new user would, in empty folders outside the checkout, and runs a
# cut with each: the library, the command and the Python package, from packages and from a git URL.
# Everything is built unoptimised, in one target folder; set CARGO_TARGET_DIR to keep it.
set -euo pipefail

repository=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$work/target}
export MATURIN_PEP517_ARGS="--profile dev"
python=${PYTHON:-python3}

scores="0.90, 0.89, 0.88, 0.87, 0.40, 0.39, 0.38, 0.37, 0.36, 0.35"

# expect_four NAME OUTPUT
expect_four() {
    [ "$2" = 4 ] || { echo "FAILED  $1: k is '$2', not 4" >&2; exit 1; }
    echo "ok      $1"
}

# library NAME DEPENDENCY [CARGO_OPTION...]
library() {
    cd "$(mktemp -d "$work/XXXXXX")"
    cargo init --quiet --vcs none --name newcomer
    echo "taak-rag = $2" >>Cargo.toml
    echo "fn main() { println!(\"{}\", taak_rag::cut(&[$scores]).unwrap().k()); }" >src/main.rs
    expect_four "$1" "$(cargo run --quiet "${@:3}")"
}

# binary NAME CARGO_INSTALL_ARGUMENT...
binary() {
    cd "$(mktemp -d "$work/XXXXXX")"
    cargo install --quiet --debug --root . "${@:2}"
    expect_four "$1" "$(echo "[$scores]" | bin/taak cut --summary | sed -E 's/.*"k": ?([0-9]+).*/\1/')"
}

# package NAME REQUIREMENT
package() {
    cd "$(mktemp -d "$work/XXXXXX")"
    "$python" -m venv venv
    venv/bin/pip install --quiet --no-cache-dir "$2"
    expect_four "$1" "$(venv/bin/python -c "import taak; print(taak.cut([$scores]).k)")"
}

git clone --quiet "$repository" "$work/source"
url=file://$work/source

cd "$work/source"
mkdir "$work/crates"
libraries=(taak-stats taak-rag taak-formats taak-report taak-llm)
cargo package --quiet --no-verify "${libraries[@]/#/--package=}" --package=taak-cli
version=$(cargo pkgid taak-rag | sed 's/.*[#@]//')
for crate in "${libraries[@]}" taak-cli; do
    tar -xzf "$CARGO_TARGET_DIR/package/$crate-$version.crate" -C "$work/crates" --touch
done
# A packaged crate asks the registry for its siblings, which are not published.
siblings=()
for crate in "${libraries[@]}"; do
    siblings+=(--config "patch.crates-io.$crate.path='$work/crates/$crate-$version'")
done

"$python" -m venv "$work/tools"
"$work/tools/bin/pip" install --quiet maturin
cd taak-py
"$work/tools/bin/maturin" sdist --out "$work/dist"
"$work/tools/bin/maturin" build --quiet --profile dev --interpreter "$python" --out "$work/dist"

for crate in taak-stats taak-rag; do
    cargo test --quiet --no-run --manifest-path "$work/crates/$crate-$version/Cargo.toml" "${siblings[@]}" 2>"$work/log" ||
        { cat "$work/log" >&2; echo "FAILED  the packaged tests of $crate" >&2; exit 1; }
    echo "ok      the packaged tests of $crate compile"
done
library "library, from its package" "\"$version\"" "${siblings[@]}"
library "library, from git" "{ git = \"$url\" }"
binary "command, from its package" --path "$work/crates/taak-cli-$version" "${siblings[@]}"
binary "command, from git" --locked --git "$url" taak-cli
package "Python, from the wheel" "$work"/dist/*.whl
package "Python, from the source package" "$work"/dist/*.tar.gz
package "Python, from git" "git+$url#subdirectory=taak-py"
