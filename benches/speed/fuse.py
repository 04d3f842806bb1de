"""Times `taak fuse` beside ranx, from files to a file, and measures how it grows.

    pip install ranx && cargo build --release && python3 benches/speed/fuse.py [TAAK]

The runs repeat the sample under new query ids. Both fuse by min-max, and their scores are compared.
ranx is timed after its imports and after its compiler has warmed up. Needs GNU time.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ranx
from calibrate import ROOT, repeat


def write_runs(queries: int, folder: Path) -> list[Path]:
    runs = [folder / "bm25.trec", folder / "minilm.trec"]
    for run in runs:
        repeat(ROOT / f"data/2wiki.{run.name}", queries, run)
    return runs


def by_ranx(runs: list[Path], output: Path) -> float:
    start = time.process_time()
    read = [ranx.Run.from_file(str(run)) for run in runs]
    ranx.fuse(read, norm="min-max", method="sum").save(str(output))
    return time.process_time() - start


def by_taak(taak: str, runs: list[Path], output: Path) -> tuple[float, float]:
    """CPU seconds, and megabytes of memory."""
    command = ["time", "--format=%U %S %M", taak, "fuse", "--method=min-max", *map(str, runs)]
    with output.open("wb") as file:
        usage = subprocess.run(command, stdout=file, stderr=subprocess.PIPE, check=True).stderr
    user, system, kibibytes = map(float, usage.split())
    return user + system, kibibytes * 1024 / 1e6


def scores(run: Path) -> dict[tuple[str, str], float]:
    rows = map(str.split, run.read_text().splitlines())
    return {(row[0], row[2]): float(row[4]) for row in rows}


def main(taak: str) -> None:
    print("| Lines in each run | taak, CPU seconds | MB | ranx, CPU seconds | Ratio |")
    print("|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours, theirs = folder / "taak.trec", folder / "ranx.trec"
        by_ranx(write_runs(10, folder), theirs)
        for queries in (3_000, 30_000):
            runs = write_runs(queries, folder)
            seconds, megabytes = min(by_taak(taak, runs, ours) for _ in range(3))
            rival = "|"
            if queries == 3_000:
                slower = by_ranx(runs, theirs)
                own, other = scores(ours), scores(theirs)
                if own.keys() != other.keys() or any(abs(own[k] - other[k]) > 1e-9 for k in own):
                    sys.exit("the scores differ")
                rival = f"{slower:.1f} | {slower / seconds:.0f}"
            print(f"| {100 * queries:,} | {seconds:.2f} | {megabytes:.0f} | {rival} |")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "target/release/taak"))
