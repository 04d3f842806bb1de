"""Times `taak calibrate` on 300,000 and 3 million lines, and measures its memory.

    cargo build --release && python3 benches/speed/calibrate.py [OTHER_TAAK]...

The run and its labels repeat the sample under new query ids. Other binaries are timed beside the
one just built, and their policies are compared with its own.
"""

import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import cycle
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def repeat(sample: Path, queries: int, path: Path) -> None:
    lists: dict[str, str] = defaultdict(str)
    for line in sample.read_text().splitlines():
        query, rest = line.split(" ", 1)
        lists[query] += f"@ {rest}\n"
    with path.open("w") as file:
        for number, query in zip(range(queries), cycle(sorted(lists))):
            file.write(lists[query].replace("@", str(number)))


def main(binaries: list[str]) -> None:
    print("| Binary | Lines | CPU seconds | MB | Same policy |\n|---|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        run, qrels, policy = (Path(folder, name) for name in ("run", "qrels", "policy.json"))
        for queries in (3_000, 30_000):
            repeat(ROOT / "data/2wiki.minilm.trec", queries, run)
            repeat(ROOT / "data/2wiki.qrels", queries, qrels)
            policies = []
            for taak in binaries:
                command = [taak, "calibrate", str(run), f"--qrels={qrels}", f"--output={policy}"]
                process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
                _, status, usage = os.wait4(process.pid, 0)
                if status != 0:
                    sys.exit(f"{taak} failed")
                policies.append(policy.read_bytes())
                print(
                    f"| {Path(taak).name} | {100 * queries:,} "
                    f"| {usage.ru_utime + usage.ru_stime:.2f} | {usage.ru_maxrss * 1024 / 1e6:.0f} "
                    f"| {'yes' if policies[-1] == policies[0] else 'no'} |"
                )


if __name__ == "__main__":
    main([str(ROOT / "target/release/taak"), *sys.argv[1:]])
