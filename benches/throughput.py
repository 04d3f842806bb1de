"""Times `taak cut` on long TREC runs, and measures its memory.

    cargo build --release && python3 benches/throughput.py

The runs repeat the sample's real lists of 100 scores under short ids, since long ids would
flatter the bytes per second. Needs GNU time (Debian's `time`) and 400 MB of temporary space.
"""

import argparse
import hashlib
import itertools
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Case:
    run: Path
    lines: int
    policy: str
    threads: int


@dataclass(frozen=True)
class Measurement:
    seconds: float
    cpu_seconds: float
    megabytes_held: float
    output_hash: str


def write_run(path: Path, lines: int) -> None:
    sample = (ROOT / "data/2wiki.minilm.trec").read_text().splitlines()
    rows = (line.split(" ", 1) for line in sample)
    lists = [
        "".join(f"@ {rest}\n" for _, rest in group)
        for _, group in itertools.groupby(rows, key=lambda row: row[0])
    ]
    with path.open("w") as run:
        for query, text in zip(range(lines // 100), itertools.cycle(lists)):
            run.write(text.replace("@", str(query)))


def measure(taak: Path, case: Case) -> Measurement:
    """Runs the command once, with its output going to a file as a user's would."""
    kept, usage = case.run.with_suffix(".kept"), case.run.with_suffix(".usage")
    command = ["time", "--format=%U %S %M", f"--output={usage}", str(taak), "cut"]
    command += [str(case.run), f"--policy={case.policy}", f"--threads={case.threads}"]
    with kept.open("wb") as output:
        start = time.perf_counter()
        subprocess.run(command, stdout=output, check=True)
        seconds = time.perf_counter() - start
    output_hash = hashlib.sha256(kept.read_bytes()).hexdigest()
    user, system, kibibytes = map(float, usage.read_text().split())
    return Measurement(seconds, user + system, kibibytes * 1024 / 1e6, output_hash)


def report(results: dict[Case, list[Measurement]]) -> None:
    def best(case: Case) -> float:
        return min(measurement.seconds for measurement in results[case])

    print(
        "| Lines | MB | Policy | Threads | Seconds | MB/s | Speed-up | CPU seconds | Memory, MB |"
    )
    print("|--:|--:|---|--:|--:|--:|--:|--:|--:|")
    for case, measurements in results.items():
        alone = Case(case.run, case.lines, case.policy, threads=1)
        if len({each.output_hash for each in measurements + results[alone]}) != 1:
            raise SystemExit(f"the output of {case} differs from one thread's")
        size, seconds = case.run.stat().st_size / 1e6, best(case)
        cpu = min(measurement.cpu_seconds for measurement in measurements)
        memory = max(measurement.megabytes_held for measurement in measurements)
        print(
            f"| {case.lines:,} | {size:.0f} | `{case.policy}` | {case.threads} "
            f"| {seconds:.2f} | {size / seconds:.0f} | {best(alone) / seconds:.2f} "
            f"| {cpu:.2f} | {memory:.1f} |"
        )


def compare(taak: Path, other: Path, cases: list[Case], rounds: int) -> None:
    """Sets the CPU time against another build's, whose output must be the same."""
    print("| Lines | Policy | Threads | CPU seconds | The other build | Ratio |")
    print("|--:|---|--:|--:|--:|--:|")
    for case in cases:
        pairs = [(measure(taak, case), measure(other, case)) for _ in range(rounds)]
        if any(own.output_hash != theirs.output_hash for own, theirs in pairs):
            raise SystemExit(f"the output of {case} differs from the other build's")
        own, theirs = (min(pair[at].cpu_seconds for pair in pairs) for at in (0, 1))
        print(
            f"| {case.lines:,} | `{case.policy}` | {case.threads} "
            f"| {own:.2f} | {theirs:.2f} | {own / theirs:.2f} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--taak", type=Path, default=ROOT / "target/release/taak")
    parser.add_argument("--lines", type=int, default=10_000_000, help="the longer run")
    parser.add_argument("--rounds", type=int, default=5, help="the fastest is reported")
    parser.add_argument("--against", type=Path, help="another build to compare with")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        results: dict[Case, list[Measurement]] = {}
        for lines in (args.lines // 10, args.lines):
            run = Path(folder, f"{lines}.trec")
            write_run(run, lines)
            for policy, threads in itertools.product(("band", "taak"), (1, 2)):
                results[Case(run, lines, policy, threads)] = []
        if args.against:
            longer = [case for case in results if case.lines == args.lines]
            compare(args.taak, args.against, longer, args.rounds)
            return
        # Taking turns spreads any drift in the machine's speed over all the cases.
        for _ in range(args.rounds):
            for case, measurements in results.items():
                measurements.append(measure(args.taak, case))
        report(results)


if __name__ == "__main__":
    main()
