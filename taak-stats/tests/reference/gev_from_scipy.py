"""Writes gev_scipy.json: samples of maxima, with what SciPy and 90-digit arithmetic make of them.

Run in this folder: python gev_from_scipy.py, and then Rscript gev_from_r.R.
"""

import json
from collections.abc import Callable
from pathlib import Path

import mpmath as mp
import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats

Array = NDArray[np.float64]
mp.mp.dps = 90
RNG = np.random.default_rng(16)


def draw(shape: float, size: int) -> Array:
    """SciPy's shape has the opposite sign."""
    return np.round(stats.genextreme.rvs(-shape, 10, 2, size, random_state=RNG), 3)


def functions(shape: float) -> dict[str, object]:
    gev = stats.genextreme(-shape, 1, 2)
    values = gev.ppf([1e-12, 0.01, 0.3, 0.9, 1 - 1e-6])
    rows = [[x, gev.logpdf(x), gev.cdf(x), gev.sf(x), gev.logsf(x)] for x in values]
    xi = mp.mpf(shape or 1e-13)
    g = [mp.gamma(1 - k * xi) if k * xi < 1 else mp.nan for k in range(5)]
    variance = (g[2] - g[1] ** 2) / xi**2
    third = (g[3] - 3 * g[1] * g[2] + 2 * g[1] ** 3) / xi**3
    fourth = (g[4] - 4 * g[1] * g[3] + 6 * g[1] ** 2 * g[2] - 3 * g[1] ** 4) / xi**4
    moments = [
        1 + 2 * (g[1] - 1) / xi,
        4 * variance,
        third / variance**1.5,
        fourth / variance**2 - 3,
    ]
    return {"shape": shape, "rows": rows, "moments": [float(m) for m in moments if mp.isfinite(m)]}


def l_moments(sample: Array) -> list[float]:
    mean, spread, skewness = stats.lmoment(sample, [1, 2, 3])
    k = mp.findroot(lambda k: 2 * (1 - 3**-k) / (1 - 2**-k) - 3 - skewness, 0.01)
    scale = spread * k / ((1 - 2**-k) * mp.gamma(1 + k))
    return [float(mean - scale * (1 - mp.gamma(1 + k)) / k), float(scale), float(-k)]


def peak(log_likelihood: Callable[[Array], float], start: list[float]) -> tuple[Array, float]:
    best = np.array(start)
    for _ in range(3):
        options = {"xatol": 1e-9, "fatol": 1e-12, "maxfev": 9000}
        result = optimize.minimize(
            lambda p: -log_likelihood(p), best, method="Nelder-Mead", options=options
        )
        best = result.x
    return best, float(-result.fun)


def awkward(sample: Array) -> dict[str, object]:
    c, location, scale = stats.genextreme.fit(sample)
    value = stats.genextreme.logpdf(sample, c, location, scale).sum()
    return {"sample": sample.tolist(), "shape": -c, "log_likelihood": value}


def trends() -> dict[str, object]:
    years = np.arange(1897.0, 1977.0)
    t, index = (years - 1937) / 100, np.round(RNG.normal(size=80), 2)
    maxima = np.round(10 + 4 * t + 0.5 * index + np.exp(t) * (draw(-0.1, 80) - 10), 3)
    excesses = np.round(stats.genpareto.rvs(0.15, 0, 3 * np.exp(t), random_state=RNG) + 0.001, 3)

    def gev(p: Array) -> float:
        scale = np.exp(p[2] + p[3] * t)
        return float(stats.genextreme.logpdf(maxima, -p[4], p[0] + p[1] * t, scale).sum())

    def gpd(p: Array) -> float:
        return float(stats.genpareto.logpdf(excesses, p[2], 0, np.exp(p[0] + p[1] * t)).sum())

    def per_year(intercept: float, slope: float) -> list[float]:
        return [intercept - 19.37 * slope, slope / 100]

    both, both_value = peak(gev, [10, 0, 1, 0, 0.01])
    tail, tail_value = peak(gpd, [1, 0, 0.1])
    return {
        "years": years.tolist(),
        "index": index.tolist(),
        "maxima": maxima.tolist(),
        "excesses": excesses.tolist(),
        "both": [*per_year(*both[:2]), *per_year(*both[2:4]), both[4], both_value],
        "tail": [*per_year(*tail[:2]), tail[2], tail_value],
    }


def main() -> None:
    samples = {"bounded": draw(-0.25, 60), "light": draw(0.0, 100), "heavy": draw(0.35, 40)}
    cases = [draw(shape, size) for shape in (-0.9, -0.5, 0.1, 0.8, 1.6) for size in (12, 20, 45)]
    tied = [np.round(draw(shape, 40) / 1.5) for shape in (-0.4, 0.0, 0.3)]
    expected = {
        "functions": [functions(x) for x in (-1.5, -0.4, -0.02, 0.0, 1e-7, 0.09, 0.2, 0.45, 2.0)],
        "samples": {name: sample.tolist() for name, sample in samples.items()},
        "l_moments": {name: l_moments(sample) for name, sample in samples.items()},
        "awkward": [awkward(sample) for sample in cases + tied],
        "trends": trends(),
    }
    Path("gev_scipy.json").write_text(json.dumps(expected, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
