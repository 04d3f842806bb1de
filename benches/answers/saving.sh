#!/usr/bin/env bash
# Asks whether a learned policy's saving keeps the answers, and what the same model is worth as a judge.
set -euo pipefail

if (($# != 2)); then
    echo "usage: $0 OUTPUT_FOLDER BEIR_FOLDER" >&2
    exit 2
fi
output=$1
folder=$(realpath "$2")
source "$(dirname "$0")/serve.sh"
serve flan-t5-base-int8 --int8 "$output/int8"

stem=$output/$(basename "$folder")
for part in "seen ${SEEN:-0:300}" "unseen ${UNSEEN:-390::2}"; do
    read -r name queries <<<"$part"
    make_run qrels "$folder" --queries "$queries" -o "$stem.$name.qrels"
    make_run bm25 "$folder" --queries "$queries" -o "$stem.$name.bm25.trec"
    [[ -e $stem.$name.dense.trec ]] || make_run dense "$folder" --queries "$queries" \
        -o "$stem.$name.dense.trec" --model "$minilm" --cache "$output/embeddings"
done
make_run words "$folder" "$stem".*seen.*.trec --plus 5 -o "$stem.words"
seen=("$stem.seen.bm25.trec" --with "$stem.seen.dense.trec")
unseen=("$stem.unseen.bm25.trec" --with "$stem.unseen.dense.trec" --qrels "$stem.unseen.qrels")
texts=(--corpus "$folder/corpus.jsonl" --queries "$folder/queries.jsonl")

match=(calibrate "${seen[@]}" --qrels "$stem.seen.qrels" --target match:5)
"$taak" "${match[@]}" -o "$output/by-results.json"
"$taak" "${match[@]}" -o "$output/by-tokens.json" --costs "$stem.words"
"$taak" answer "${unseen[@]}" "${texts[@]}" "${model[@]}" --method rrf --costs "$stem.words" \
    --policy top:5 --policy "$output/by-results.json" --policy "$output/by-tokens.json" \
    --json --per-query >"$stem.json"

"$taak" label "${seen[@]}" "${texts[@]}" "${model[@]}" --qrels "$stem.seen.qrels" -o "$stem.model.qrels"
"$taak" calibrate "${seen[@]}" --qrels "$stem.model.qrels" -o "$output/from-model.json"
"$taak" calibrate "${seen[@]}" --qrels "$stem.seen.qrels" -o "$output/from-people.json"
"$taak" eval "${unseen[@]}" --policy band --policy "$output/from-model.json" \
    --policy "$output/from-people.json"
report "$stem.json"
