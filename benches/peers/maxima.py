"""Times taak's GEV fit, and its whole analysis of annual maxima, beside the peers'.

Needs what run.py needs; pyextremes takes part if it is installed. Exits 1 if any peer finds a
higher likelihood than ours at a shape of -1 or more.
"""

import argparse
import importlib
import importlib.util
import os
import sys

import numpy as np
from run import HEADING, RUST, Array, Results, duration, find_peers, report, run

RNG = np.random.default_rng(0)
SHAPES = (0.1, -0.1, 0.3, -0.3)
# How many samples of each size; their shapes take turns.
SIZES = {50: 20, 1000: 4, 100_000: 2}
PERIODS = [2.0, 10.0, 50.0, 100.0, 1000.0]


def draw(shape: float, size: int) -> Array:
    return np.asarray(10 + 2 * np.expm1(shape * RNG.gumbel(size=size)) / shape)


def cpu_seconds() -> float:
    """With the child processes', over which pyextremes spreads its bootstrap."""
    return sum(os.times()[:4])


def compare_analyses(resamples: int) -> None:
    """From a century of daily values to five return levels with 95% intervals."""
    pandas, pyextremes = map(importlib.import_module, ("pandas", "pyextremes"))
    days = pandas.date_range("1900-01-01", "1999-12-31")
    values = RNG.pareto(8, len(days))
    edges = np.append(np.flatnonzero(days.is_year_start), len(days)).astype(float)
    timing, *levels = run([RUST, "analysis"], [values, edges, np.array(PERIODS)])

    started = cpu_seconds()
    model = pyextremes.EVA(pandas.Series(values, index=days))
    model.get_extremes(method="BM", block_size="365.2425D")
    model.fit_model(distribution="genextreme")
    summary = model.get_summary(PERIODS, alpha=0.95, n_samples=resamples)
    theirs = cpu_seconds() - started

    def century(rows: Array) -> str:
        return "100 years: {:.2f}, from {:.2f} to {:.2f}".format(*rows[PERIODS.index(100)])

    title, ratio = "A century of days, analysed", theirs / timing[0]
    print(f"| **{title}** | **taak** | **{duration(timing[0])}** | | {century(np.array(levels))} |")
    name = f"pyextremes, {resamples} resamples"
    print(f"| | {name} | {duration(theirs)} | {ratio:,.0f}× | {century(summary.to_numpy())} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-scirs2", action="store_true", help="skip that crate's long build")
    parser.add_argument("--resamples", type=int, default=100, help="for pyextremes; its default")
    options = parser.parse_args()

    peers = find_peers(scirs2=not options.no_scirs2, gev=True)
    print(HEADING)
    unbeaten = True
    for size, count in SIZES.items():
        samples = [draw(SHAPES[i % len(SHAPES)], size) for i in range(count)]
        timing, *fits = run([RUST, "taak", "--gev"], samples)
        ours = Results(timing[0], fits)
        unbeaten &= report(f"One fit, n = {size:,}", len(samples), samples, ours, peers, ["--gev"])
    if importlib.util.find_spec("pyextremes"):
        compare_analyses(options.resamples)
    else:
        print("pyextremes is not installed, and is left out", file=sys.stderr)
    sys.exit(0 if unbeaten else "a peer found a higher likelihood than ours")


if __name__ == "__main__":
    main()
