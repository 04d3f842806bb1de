"""Writes TAA-k's expected cuts, from NumPy and SciPy alone. Run it from the repository root.

pools.txt has simulated pools with their cuts, real_lists.txt the first lists of the sample run,
and taak_options.tsv the cut of the first few of both under each option.
"""

from collections import defaultdict
from functools import cache
from math import ceil, log, sqrt
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.stats import genpareto

HERE = Path(__file__).parent
SPECS = [
    "",
    "window=sqrt",
    "window=4",
    "window=none",
    "window=exhaustive",
    "min-tail=20",
    "side=below",
    "side=either",
    "excess=over-lowest",
    "statistic=ad",
    "statistic=integral",
    "pick=stable",
    "side=below,excess=over-lowest,pick=stable,tolerance=0.5,run=1",
]


@cache
def fitted_cdf(excesses):
    """The fitted CDF at each excess, by brute force over the profile likelihood."""
    z = np.sort(excesses) / max(excesses)

    def fit(t):
        shape = np.log1p(np.multiply.outer(np.expm1(t), z)).mean(axis=-1)
        return shape, shape / np.expm1(t)

    def loss(t):
        shape, scale = fit(t)
        return np.where(shape > -1, np.log(scale) + 1 + shape, 1e9)

    grid = np.linspace(-15, 15, 1500)
    start = grid[loss(grid).argmin()]
    best = minimize_scalar(loss, bounds=(start - 0.03, start + 0.03), options={"xatol": 1e-10})
    shape, scale = fit(best.x)
    return genpareto.cdf(z, shape, scale=scale) if best.fun < 0 else z


def measure(u, statistic):
    if statistic == "ad":
        u = u[u < 1]
    n, odd = len(u), 2 * np.arange(len(u)) + 1
    if statistic == "ad":
        return -n - np.mean(odd * (np.log(u) + np.log1p(-u[::-1])))
    w2 = 1 / (12 * n) + np.sum((u - odd / (2 * n)) ** 2)
    return w2 / n if statistic == "integral" else w2


def cut(s, spec):
    option = dict(pair.split("=") for pair in spec.split(",") if pair)
    n = len(s)
    height = np.arange(1, n + 1) / n + (s - s[-1]) / (s[0] - s[-1]) - 1
    sides = {"above": height, "below": -height, "either": abs(height)}
    knee = 1 + sides[option.get("side", "above")].argmax()
    windows = {None: ceil(sqrt(n * log(n))), "sqrt": ceil(sqrt(n)), "4": 4, "none": 0}
    reach = windows.get(option.get("window"), n)

    curve = {}
    for k in range(max(1, knee - reach), min(knee + reach, n - int(option.get("min-tail", 5))) + 1):
        z = s[k:] - s[-1] if "excess" in option else s[k - 1] - s[k:]
        if s[k - 1] > s[k] and len(set(z[z > 0])) > 1:
            curve[k] = measure(fitted_cdf(tuple(z[z > 0])), option.get("statistic"))
    if not curve:
        return int(np.sum(s >= s[knee - 1]))
    ks, run = list(curve), int(option.get("run", 3))
    if "pick" in option:
        for i in range(len(ks) - run + 1):
            if all(curve[k] <= 1.5 * min(curve.values()) for k in ks[i : i + run]):
                return ks[i]
    return min(curve, key=curve.get)


def simulated_pools():
    """Like the paper's pools: half of the scores are relevant, and hardly stand out."""
    random = np.random.default_rng(0)
    pools = random.normal(np.repeat([0.2, 0.0], 100), size=(25, 200))
    return -np.sort(-pools.round(5))


def write(name, header, rows):
    lines = [f"# {header}", *(" ".join(map(str, row)) for row in rows)]
    (HERE / name).write_text("\n".join(lines) + "\n")


def main():
    queries = defaultdict(list)
    for line in Path("data/2wiki.minilm.trec").read_text().splitlines():
        queries[line.split()[0]].append(float(line.split()[4]))
    pools, real = simulated_pools(), np.array(list(queries.values())[:8])
    header = "Simulated pools: TAA-k's cut, then the 200 scores."
    write("pools.txt", header, [[cut(s, ""), *s] for s in pools])
    write("real_lists.txt", "Scores of all-MiniLM-L6-v2 for 2WikiMultiHopQA questions.", real)
    lists = [*pools[:8], *real]
    rows = [[f"taak:{spec}", *(str(cut(s, spec)) for s in lists)] for spec in SPECS]
    (HERE / "taak_options.tsv").write_text("".join("\t".join(row) + "\n" for row in rows))


if __name__ == "__main__":
    main()
