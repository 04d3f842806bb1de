"""Rewrites the expected values of fits.txt from its samples, in 40-digit arithmetic.

Run in this folder: python from_mpmath.py
"""

from itertools import pairwise
from pathlib import Path
from typing import Any

import mpmath as mp

mp.mp.dps = 40
Number = Any  # mpmath has no types.


def log_likelihood(shape: Number, scale: Number, sample: list[Number]) -> Number:
    logs = mp.fsum(mp.log1p(shape * z / scale) for z in sample)
    return -len(sample) * mp.log(scale) - (1 + 1 / shape) * logs


def best_fit(sample: list[Number]) -> tuple[Number, Number, Number]:
    """The log-likelihood, shape and scale of the boundary or of the highest peak, if higher."""
    largest = max(sample)

    def at(t: Number) -> tuple[Number, Number]:
        theta = mp.expm1(t) / largest
        shape = mp.fsum(mp.log1p(theta * z) for z in sample) / len(sample)
        return shape, shape / theta

    def rise(t: Number) -> Number:
        shape, scale = at(t)
        return (1 + shape) * mp.fsum(1 / (1 + shape * z / scale) for z in sample) / len(sample) - 1

    fits = [(-len(sample) * mp.log(largest), mp.mpf(-1), largest)]
    # The grid steps over t = 0, where `rise` touches 0 whatever the sample.
    grid = [(t, rise(t)) for t in mp.arange(-15.01, 30, 0.1)]
    for (low, before), (high, after) in pairwise(grid):
        if before > 0 > after:
            root = mp.findroot(lambda t: rise(t) / t**2, (low, high), solver="anderson")
            shape, scale = at(root)
            if shape > -1:
                fits.append((log_likelihood(shape, scale, sample), shape, scale))
    return max(fits)


def standard_errors(shape: Number, scale: Number, sample: list[Number]) -> list[Number]:
    def second(i: int, j: int) -> Number:
        return mp.diff(lambda a, b: log_likelihood(a, b, sample), (shape, scale), (i, j))

    covariance = -(mp.matrix([[second(2, 0), second(1, 1)], [second(1, 1), second(0, 2)]]) ** -1)
    return [mp.sqrt(covariance[i, i]) for i in range(2)]


def expected(sample: list[Number]) -> list[Number | None]:
    likelihood, shape, scale = best_fit(sample)
    n = len(sample)
    cdf = [1 - (1 + shape * z / scale) ** (-1 / shape) for z in sorted(sample)]
    gaps = (p - mp.mpf(2 * i + 1) / (2 * n) for i, p in enumerate(cdf))
    w2 = mp.mpf(1) / (12 * n) + mp.fsum(gaps, squared=True)
    logs = ((2 * i + 1) * mp.log(p * (1 - cdf[-1 - i])) for i, p in enumerate(cdf))
    a2 = -n - mp.fsum(logs) / n if shape > -1 else None
    errors = standard_errors(shape, scale, sample) if shape > -0.5 else [None, None]
    return [shape, scale, likelihood, w2, a2, *errors]


def main() -> None:
    path = Path("fits.txt")
    lines = path.read_text().splitlines()
    for number, line in enumerate(lines):
        if not line.startswith("#") and " | " in line:
            values = expected([mp.mpf(z) for z in lines[number + 1].split()])
            cells = ("-" if value is None else f"{float(value):.13g}" for value in values)
            lines[number] = f"{line.split(' | ')[0]} | {' '.join(cells)}"
    path.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
