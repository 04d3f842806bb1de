"""Times SciPy's genpareto.fit or genextreme.fit, with the same input and output as evd.R."""

import sys
import warnings
from time import perf_counter

import numpy as np
from numpy.typing import NDArray
from scipy.stats import genextreme, genpareto


def fit_one(sample: NDArray[np.float64], test: bool) -> tuple[float, ...]:
    if "--gev" in sys.argv:
        opposite_shape, location, scale = genextreme.fit(sample)
        return -opposite_shape, scale, location
    shape, _, scale = genpareto.fit(sample, floc=0)
    if test:
        midpoints = (np.arange(len(sample)) + 0.5) / len(sample)
        np.sum((genpareto.cdf(sample, shape, scale=scale) - midpoints) ** 2)
    return shape, scale


def main() -> None:
    warnings.simplefilter("ignore")
    samples = [np.array(line.split(), dtype=float) for line in sys.stdin]
    started, times = perf_counter(), list[float]()
    while not times or perf_counter() - started < 1:
        run = perf_counter()
        fits = [fit_one(sample, "--test" in sys.argv) for sample in samples]
        times.append(perf_counter() - run)
    print(min(times))
    for fit in fits:
        print(*fit)


if __name__ == "__main__":
    main()
