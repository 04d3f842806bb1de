"""Writes observations.json: rounded and censored samples with scipy's fits, and what pyextremes
makes of a dated series.

Run in this folder: python observations.py
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pyextremes import EVA
from scipy import optimize, stats

Array = NDArray[np.float64]
Likelihood = Callable[[float, float], float]


def minimise(cost: Callable[..., float], start: Any, args: Any = (), disp: int = 0) -> Any:
    """scipy's default optimiser, run to full precision."""
    return optimize.fmin(cost, start, args, xtol=1e-11, ftol=1e-13, maxfun=10_000, disp=disp)


def profile(likelihood: Likelihood, estimate: float, other: float, reach: float) -> list[float]:
    """The 95% interval for the first argument of `likelihood`, by nested optimisation."""
    cutoff = likelihood(estimate, other) - stats.chi2.ppf(0.95, 1) / 2

    def slack(value: float) -> float:
        best = minimise(lambda x: -max(likelihood(value, x[0]), -1e9), [other + 0.5])
        return likelihood(value, best[0]) - float(cutoff)

    return [
        optimize.brentq(slack, estimate, estimate + side * reach, xtol=1e-9) for side in (-1, 1)
    ]


def case(values: Array, censored: NDArray[np.bool_], step: float | None) -> dict[str, Any]:
    """The fit of excesses over 0. With a step, each is the middle of its interval."""
    half = (step or 0) / 2
    exact, limits = values[~censored], values[censored] - half
    if step:
        data = stats.CensoredData(interval=np.c_[exact - half, exact + half], right=limits)
    else:
        data = stats.CensoredData(uncensored=exact, right=limits)
    shape, _, scale = stats.genpareto.fit(data, 0.1, floc=0, scale=2, optimizer=minimise)

    def likelihood(shape: float, scale: float) -> float:
        gpd = stats.genpareto
        if step:
            cells = gpd.sf(exact - half, shape, 0, scale) - gpd.sf(exact + half, shape, 0, scale)
            known = np.log(cells)
        else:
            known = gpd.logpdf(exact, shape, 0, scale)
        total = float(known.sum() + gpd.logsf(limits, shape, 0, scale).sum())
        return -np.inf if np.isnan(total) else total

    def by_ln_level(ln_level: float, shape: float) -> float:
        return likelihood(shape, np.exp(ln_level) / stats.genpareto.ppf(0.99, shape))

    ln_level = np.log(stats.genpareto.ppf(0.99, shape, 0, scale))
    return {
        "values": values.tolist(),
        "censored": np.flatnonzero(censored).tolist(),
        "step": step,
        "fit": [shape, scale, likelihood(shape, scale)],
        "shape_interval": profile(likelihood, shape, scale, 0.6),
        "quantile_interval": np.exp(profile(by_ln_level, ln_level, shape, 1.5)).tolist(),
    }


def dated() -> dict[str, Any]:
    """Ten years of six-hourly bursts, as `storms` in the tests makes them."""
    state, value, values = 1, 0.0, []
    for _ in range(14_610):
        state = state * 16_807 % 2_147_483_647
        value = max(0.9 * value, (state / 2_147_483_647) ** -0.2)
        values.append(value)
    model = EVA(pd.Series(values, pd.date_range("2000", periods=len(values), freq="6h")))
    model.get_extremes("POT", threshold=2.2, r="48h")
    model.fit_model(distribution="genpareto")
    fit = model.distribution.mle_parameters
    return {
        "clusters": len(model.extremes),
        "sum_of_peaks": model.extremes.sum(),
        "fit": [fit["c"], fit["scale"]],
        "return_levels": model.get_return_value([1, 10, 100])[0].tolist(),
    }


def order_statistics() -> list[list[float]]:
    """The quantiles of 1 to n, with exact intervals: n, probability, estimate and both ends."""
    rows = []
    for size, probability in [(100, 0.5), (100, 0.1), (2000, 0.8), (50_000, 0.25)]:
        values = np.arange(1.0, size + 1)
        ends = stats.quantile_test(values, p=probability).confidence_interval()
        rows.append([size, probability, np.quantile(values, probability), ends.low, ends.high])
    return rows


def main() -> None:
    rng = np.random.default_rng(15)

    def draw(shape: float) -> Array:
        return np.asarray(stats.genpareto.rvs(shape, scale=2, size=150, random_state=rng))

    def rounded(values: Array, step: float) -> Array:
        return (np.floor(values / step) + 0.5) * step

    none = np.zeros(150, dtype=bool)
    claims, limits = draw(0.4).round(3), rng.choice([2.0, 5.0, 20.0], 150)
    waits = np.minimum(rounded(draw(0.2), 1), 7.5)
    with np.errstate(divide="ignore", invalid="ignore"):
        fits = {
            "rounded": case(rounded(draw(0.3), 2), none, 2),
            "rounded and bounded": case(rounded(draw(-0.3), 0.5), none, 0.5),
            "censored": case(np.minimum(claims, limits), claims >= limits, None),
            "both": case(waits, waits == 7.5, 1),
        }
    expected = {"fits": fits, "dated": dated(), "order_statistics": order_statistics()}
    Path("observations.json").write_text(json.dumps(expected, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
