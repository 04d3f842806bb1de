"""Times `taak eval --policy band` beside pytrec_eval, files included, on long runs.

    cargo build --release && pip install pytrec-eval-terrier && python benches/speed/evaluate.py

Both read the same run and qrels, which repeat the sample under new query ids. pytrec_eval measures
the whole lists. taak also cuts them, measures its references and bootstraps their intervals.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from calibrate import ROOT, repeat

ROUNDS = 3
PEER = """
import statistics, sys, pytrec_eval
run = pytrec_eval.parse_run(open(sys.argv[1]))
qrels = pytrec_eval.parse_qrel(open(sys.argv[2]))
measures = {"set_P", "set_recall", "set_F", "ndcg_cut_10"}
results = pytrec_eval.RelevanceEvaluator(qrels, measures).evaluate(run)
print(statistics.fmean(result["ndcg_cut_10"] for result in results.values()))
"""


def measure(command: list[str]) -> tuple[float, float, float, str]:
    """The seconds, CPU seconds, megabytes and output of one run."""
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=output).pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            sys.exit(f"{command[0]} failed")
        output.seek(0)
        cpu, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6
        return seconds, cpu, megabytes, output.read()


def main() -> None:
    print("| Lines | Tool | Seconds | Ratio | CPU seconds | MB |\n|--:|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        run, qrels = Path(folder, "run"), Path(folder, "qrels")
        taak = [str(ROOT / "target/release/taak"), "eval", str(run), f"--qrels={qrels}"]
        commands = {
            "taak": [*taak, "--policy=band"],
            "pytrec_eval": [sys.executable, "-c", PEER, str(run), str(qrels)],
        }
        for queries in (3_000, 30_000):
            repeat(ROOT / "data/2wiki.minilm.trec", queries, run)
            repeat(ROOT / "data/2wiki.qrels", queries, qrels)
            rounds = [[measure(command) for command in commands.values()] for _ in range(ROUNDS)]
            ours, theirs = (min(tool) for tool in zip(*rounds, strict=True))
            report = json.loads(measure([*taak, "--policy=all", "--recall=judged", "--json"])[3])
            keep_all = report["mean"][0]
            if abs(keep_all["ndcg"] - float(theirs[3])) > 1e-9:
                sys.exit(f"nDCG@10 is {keep_all['ndcg']}, and pytrec_eval's {theirs[3]}")
            for name, (seconds, cpu, megabytes, _) in zip(commands, (ours, theirs), strict=True):
                print(
                    f"| {100 * queries:,} | {name} | {seconds:.2f} | {seconds / ours[0]:.1f} "
                    f"| {cpu:.2f} | {megabytes:.0f} |"
                )


if __name__ == "__main__":
    main()
