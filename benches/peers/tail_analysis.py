"""Times a whole analysis of a dated series by `taak tail` and by pyextremes.

Both read the same CSV file, decluster by 48 hours, fit, and give four return levels with 95%
intervals. Times are CPU times, worker processes included. taak's includes starting the program, and
pyextremes' leaves out its imports. Exits 1 if the levels differ.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyextremes import EVA

PERIODS = [10, 50, 100, 1000]
THRESHOLD = 25


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    def spent() -> float:
        usages = map(resource.getrusage, [resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN])
        return sum(usage.ru_utime + usage.ru_stime for usage in usages)

    start = spent()
    results = [work() for _ in range(repeats)]
    return (spent() - start) / repeats, results[0]


def write_rain(path: Path) -> None:
    """Fifty years of daily rainfall in mm."""
    rng = np.random.default_rng(1)
    dates = pd.date_range("1970", "2019-12-31", name="date")
    wet = 60 * (rng.random(len(dates)) ** -0.1 - 1)
    pd.Series(wet * (rng.random(len(dates)) < 0.5), dates, name="mm").round(2).to_csv(path)


def by_taak(taak: str, path: Path, *options: str) -> list[float]:
    command = [taak, "tail", str(path), "--time", "date", "--decluster", "48h", "--json", *options]
    report = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
    return [row["estimate"] for row in report["return_levels"]]


def by_pyextremes(path: Path, resamples: int) -> list[float]:
    model = EVA(pd.read_csv(path, index_col=0, parse_dates=True)["mm"])
    model.get_extremes("POT", threshold=THRESHOLD, r="48h")
    model.fit_model(distribution="genpareto")
    return list(model.get_summary(PERIODS, alpha=0.95, n_samples=resamples)["return value"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("taak", nargs="?", default="target/release/taak")
    parser.add_argument("--resamples", type=int, default=100, help="pyextremes' default is 100")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rain.csv")
        write_rain(path)
        theirs, their_levels = timed(lambda: by_pyextremes(path, options.resamples))
        given, levels = timed(lambda: by_taak(options.taak, path, f"--threshold={THRESHOLD}"), 20)
        chosen, _ = timed(lambda: by_taak(options.taak, path), 20)

    print("| Analysis | CPU time | Ratio |\n|---|--:|--:|")
    print(f"| pyextremes, {options.resamples} resamples | {theirs:.2f} s | |")
    for name, ours in [("the same threshold", given), ("choosing the threshold", chosen)]:
        print(f"| taak, {name} | {1000 * ours:.1f} ms | {theirs / ours:.0f}× |")
    if not np.allclose(levels, their_levels, rtol=1e-3):
        sys.exit(f"the levels differ: {levels} and {their_levels}")


if __name__ == "__main__":
    main()
