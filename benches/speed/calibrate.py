"""Times `taak calibrate` on 300,000 and 3 million lines, and measures its memory.

    cargo build --release && python3 benches/speed/calibrate.py [OTHER_TAAK]...

The run and its labels repeat the sample under new query ids. Other binaries are timed beside the
one just built, and their policies are compared with its own to five digits.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import cycle
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
ROUNDS = 3


def repeat(sample: Path, queries: int, path: Path) -> None:
    lists: dict[str, str] = defaultdict(str)
    for line in sample.read_text().splitlines():
        query, rest = line.split(" ", 1)
        lists[query] += f"@ {rest}\n"
    with path.open("w") as file:
        for number, query in zip(range(queries), cycle(sorted(lists))):
            file.write(lists[query].replace("@", str(number)))


def calibrate(taak: str, run: Path, qrels: Path) -> tuple[float, float, Any]:
    """The CPU seconds, megabytes and rounded policy of one run."""
    policy = run.with_name("policy.json")
    command = [taak, "calibrate", str(run), f"--qrels={qrels}", f"--output={policy}"]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status != 0:
        sys.exit(f"{taak} failed")
    rounded = json.loads(policy.read_text(), parse_float=lambda number: f"{float(number):.5g}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, rounded


def main(binaries: list[str]) -> None:
    print("| Binary | Lines | CPU seconds | MB | Same policy |\n|---|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        run, qrels = Path(folder, "run"), Path(folder, "qrels")
        for queries in (3_000, 30_000):
            repeat(ROOT / "data/2wiki.minilm.trec", queries, run)
            repeat(ROOT / "data/2wiki.qrels", queries, qrels)
            rounds = [[calibrate(taak, run, qrels) for taak in binaries] for _ in range(ROUNDS)]
            for taak, results in zip(binaries, zip(*rounds, strict=True), strict=True):
                seconds, megabytes, policy = min(results, key=lambda result: result[0])
                print(
                    f"| {Path(taak).name} | {100 * queries:,} | {seconds:.2f} | {megabytes:.0f} "
                    f"| {'yes' if policy == rounds[0][0][2] else 'no'} |"
                )


if __name__ == "__main__":
    main([str(ROOT / "target/release/taak"), *sys.argv[1:]])
