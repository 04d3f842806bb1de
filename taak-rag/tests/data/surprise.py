"""Prints the expected values of `surprise::matches_a_plain_implementation`, from SciPy alone."""

from collections.abc import Callable
from math import floor, log

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats

Array = NDArray[np.float64]
Window = tuple[int, int]


def scores(seed: int, shape: float, lifted: int) -> Array:
    def score(i: int) -> int:
        survival = ((i + 1) ** 2 * (seed * 14 + 3) % 1009 + 0.5) / 1009
        return floor(100 * (stats.genpareto.isf(survival, shape) + 8 * (i < lifted)) + 0.5)

    return np.array(sorted(map(score, range(60)), reverse=True), dtype=float)


def fit(s: Array, window: Window) -> tuple[float, float, float]:
    """W², the shape and the scale, for the excesses over the window's last score."""
    z = s[window[0] : window[1]] - s[window[1]]

    def loss(p: Array) -> float:
        return float(-stats.genpareto.logpdf(z, p[0], scale=np.exp(p[1])).sum())

    tight = {"xatol": 1e-9, "fatol": 1e-12}
    best = optimize.minimize(loss, [0.1, log(z.mean())], method="Nelder-Mead", options=tight).x
    shape, scale = (best[0], np.exp(best[1])) if best[0] >= 0 else (0.0, z.mean())
    return stats.cramervonmises(z, stats.genpareto(shape, scale=scale).cdf).statistic, shape, scale


def trim(s: Array, window: Window, step: Callable[[int, int], Window]) -> Window:
    while (less := step(*window))[0] + 5 <= less[1] and fit(s, less)[0] < fit(s, window)[0]:
        window = less
    return window


def cut(s: Array) -> None:
    def first_of_tie(rank: int) -> int:
        return int((s > s[rank]).sum())

    window = (0, first_of_tie(len(s) - 1))
    window = trim(s, window, lambda top, last: (int((s >= s[top]).sum()), last))
    window = trim(s, window, lambda top, last: (top, first_of_tie(last - 1)))
    w2, shape, scale = fit(s, window)
    surprise = -stats.genpareto.logsf(s - s[window[1]], shape, scale=scale)
    k = max(1, (surprise >= log(20)).sum())
    print(f"{k}, {window[0] + 1}..={window[1] + 1}, [{w2:.7f}, {shape:.6f}, {scale:.4f}]")


for case in [(1, 0, 0), (2, 0, 6), (3, 0.3, 0), (4, 0.6, 3), (5, -0.5, 8), (6, 0.15, 12)]:
    cut(scores(*case))
