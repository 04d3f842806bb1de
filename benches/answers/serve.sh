# shellcheck shell=bash
# Sourced by the scripts beside it. Each keeps its replies in $output, and resumes if started again.

here=$(dirname "$0")
python=${PYTHON:-python3}
taak=${TAAK:-taak}
window=${WINDOW:-3072}
minilm=sentence-transformers/all-MiniLM-L6-v2

make_run() {
    "$python" "$here/../runs/make_run.py" "$@"
}

# serve NAME [OPTION]...: serves flan-t5-base on loopback, and sets `model` to the options for it.
serve() {
    local name=$1 endpoint
    shift
    mkdir -p "$output"
    coproc server {
        # glibc would map and clear each attention matrix anew, which takes a third of the time.
        export MALLOC_MMAP_MAX_=0 MALLOC_TRIM_THRESHOLD_=4000000000
        # The port is fixed, because the address is part of what a cached reply is filed under.
        exec "$python" "$here/server.py" --window "$window" --port "${PORT:-8731}" \
            --log "$output/calls.jsonl" "$@"
    }
    server_id=$!
    trap 'kill "$server_id"' EXIT
    read -r endpoint <&"${server[0]}"
    model=(--endpoint "$endpoint" --model "$name-$window" --concurrency 1 --timeout 900
        --cache "$output/replies")
}

report() {
    "$python" "$here/report.py" --window "$window" --log "$output/calls.jsonl" "$@"
}
