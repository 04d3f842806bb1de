"""A whole analysis in one call, of a tail or of block maxima."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Literal, TypeAlias, TypeVar

from .. import _native
from .._types import Numbers
from ._distributions import Gev, Gpd
from ._results import (
    Block,
    Candidate,
    FitTests,
    Interval,
    Quantile,
    Rarity,
    ReturnLevel,
    TailTrend,
    Trend,
    build,
)
from ._series import Duration, Missing, Times, series, spelled

Covariates: TypeAlias = Mapping[str, Numbers] | Literal["time"]


@dataclass(frozen=True, repr=False)
class _Analysis:
    observations: int
    missing: int
    tail: Literal["upper", "lower"]
    estimator: str
    shape: float
    scale: float
    shape_se: float | None
    scale_se: float | None
    shape_interval: Interval
    scale_interval: Interval
    log_likelihood: float
    boundary: bool
    end: float | None
    confidence: float
    intervals_from: str
    tests: FitTests
    return_levels: tuple[ReturnLevel, ...]
    levels: tuple[Rarity, ...]
    warnings: tuple[str, ...]
    _run: _native.Analysis = field(compare=False)

    def return_level(self, period: float) -> ReturnLevel:
        """One more row of `return_levels`."""
        return build(ReturnLevel, self._run.row("return_levels", period))

    def rarity(self, level: float) -> Rarity:
        """One more row of `levels`."""
        return build(Rarity, self._run.row("levels", level))

    def to_html(self) -> str:
        """A page that stands alone, with the tables and the diagnostic plots."""
        return self._run.html()

    def __repr__(self) -> str:
        return self._run.text()

    def _repr_html_(self) -> str:
        # A frame keeps the page's style out of the notebook's.
        page = self.to_html().replace("&", "&amp;").replace('"', "&quot;")
        return f'<iframe style="width:100%;height:48em;border:0" srcdoc="{page}"></iframe>'


@dataclass(frozen=True, repr=False)
class TailAnalysis(_Analysis):
    """The result of `tail`. Its fields are named as in `taak tail --json`.

    It prints as that command's tables, shows its page in a notebook, and pickles with its data.
    Return periods are in years if `per_year` is known, and otherwise in values. With a trend, only
    `trend` has the levels that allow for it.
    """

    threshold: float
    threshold_choice: Literal["given", "automatic", "fallback"]
    candidates: tuple[Candidate, ...]
    exceedances: int
    clusters: int | None
    censored: int
    rounded_to: float | None
    extremal_index: float
    per_year: float | None
    quantiles: tuple[Quantile, ...]
    trend: TailTrend | None

    @property
    def distribution(self) -> Gpd:
        """That of the excesses: how far a value is beyond the threshold."""
        return Gpd(self.shape, self.scale)

    def quantile(self, probability: float) -> Quantile:
        """One more row of `quantiles`."""
        return build(Quantile, self._run.row("quantiles", probability))


@dataclass(frozen=True, repr=False)
class MaximaAnalysis(_Analysis):
    """The result of `maxima`. Its fields are named as in `taak maxima --json`.

    It prints as that command's tables, shows its page in a notebook, and pickles with its data.
    Return periods are in years if `blocks_per_year` is known, and otherwise in blocks. With a
    trend, the parameters and the levels are those at `trend.at`.
    """

    location: float
    location_se: float | None
    location_interval: Interval
    gumbel: bool
    aic: float | None
    blocks: tuple[Block, ...]
    left_out: tuple[Block, ...]
    blocks_per_year: float | None
    trend: Trend | None

    @property
    def distribution(self) -> Gev:
        """That of the maxima; or for minima, of their negatives."""
        return Gev(
            self.location if self.tail == "upper" else -self.location, self.scale, self.shape
        )


def tail(
    values: Numbers,
    *,
    times: Times | None = None,
    lower: bool = False,
    threshold: float | None = None,
    rule: Literal["forward_stop", "eqd"] = "forward_stop",
    estimator: Literal["mle", "pwm", "zhang-stephens"] = "mle",
    decluster: int | Duration | None = None,
    rounded_to: float | None = None,
    censored_at: float | None = None,
    censored: Numbers | None = None,
    trend: Covariates | None = None,
    at: Mapping[str, float] | None = None,
    quantiles: Iterable[float] = (),
    return_periods: Iterable[float] = (),
    levels: Iterable[float] = (),
    per_year: float | None = None,
    confidence: float = 0.95,
    missing: Missing = "error",
    missing_codes: Iterable[float] = (),
    seed: int = 0,
) -> TailAnalysis:
    """Fit the values beyond a threshold, test the fit, and estimate far levels with intervals.

    Args:
        values: A list, an array or a pandas series.
        times: Datetimes, dates as text, years or Unix times, in any order. By default a series's
            index, if that is of dates. Return periods are then in years, and gaps do not count.
        lower: Analyse the smallest values.
        threshold: Fit the values strictly beyond this. By default `rule` chooses it.
        rule: Ordered tests, or the least expected quantile discrepancy, which is much slower.
        estimator: Any but maximum likelihood has bootstrap intervals.
        decluster: Fit only the peak of each cluster, which ends after this many ordinary values,
            or after a duration such as "48h".
        rounded_to: The step to which the values were rounded.
        censored_at: A timeout or a limit, at and beyond which the true value is unknown.
        censored: For each value, whether the true one lies beyond it.
        trend: Covariates of the log scale, by name; or "time", for the year.
        at: Their values for the levels. By default the last of one that runs one way, as time
            does, and the mean of any other.
        quantiles: Probabilities such as 0.999, or 0.001 with `lower`. By default powers of ten.
        return_periods: In years with `times` or `per_year`, and otherwise in values.
        levels: Those whose rarity is wanted.
        per_year: The number of values in a year.
        confidence: That of the intervals.
        missing: Whether a None or a NaN is an error, or is left out.
        missing_codes: Values that stand for "missing", and are left out.
        seed: For the bootstraps.

    Raises:
        ValueError: The values cannot be fitted; the message says what to change.

    Warns:
        TaakWarning: For each of the result's `warnings`.
    """
    beside: list[tuple[str, Numbers]] = [] if censored is None else [("censored", censored)]
    is_duration = isinstance(decluster, str | timedelta)
    options = {
        "threshold": threshold,
        "rule": rule,
        "decluster": None if is_duration else decluster,
        "quantiles": list(quantiles),
        "lower": bool(lower),
        "estimator": estimator,
        "return_periods": list(return_periods),
        "levels": list(levels),
        "per_year": per_year,
        "confidence": confidence,
        "seed": seed,
    }
    extras = {
        "rounded_to": rounded_to,
        "censored_at": censored_at,
        "censored": None if censored is None else 0,
        "decluster": spelled(decluster) if is_duration and decluster is not None else None,
        "scale_trend": _covariates(trend, beside),
        "at": list((at or {}).items()),
    }
    data = series(values, times, missing, missing_codes, beside)
    return _result(TailAnalysis, _native.Analysis(False, data, options, extras))


def maxima(
    values: Numbers,
    *,
    times: Times | None = None,
    block: int | Duration | None = None,
    first_month: int | str | None = None,
    min_coverage: float = 0.8,
    lower: bool = False,
    gumbel: bool = False,
    estimator: Literal["mle", "l-moments"] = "mle",
    trend: Covariates | None = None,
    scale_trend: Covariates | None = None,
    at: Mapping[str, float] | None = None,
    return_periods: Iterable[float] = (),
    levels: Iterable[float] = (),
    per_year: float | None = None,
    confidence: float = 0.95,
    missing: Missing = "error",
    missing_codes: Iterable[float] = (),
    seed: int = 0,
) -> MaximaAnalysis:
    """Fit the GEV to block maxima, test the fit, and estimate return levels with intervals.

    The arguments that are not listed are as for `tail`.

    Args:
        block: A number of values; or with times, "year", "quarter", "month", "week", "day", "hour"
            or a duration. By default a year for a dated series, and else each value is a maximum.
        first_month: When years or quarters begin, such as 10 or "oct" for water years.
        min_coverage: Leave out a block with less than this share of the usual data.
        lower: Analyse minima.
        gumbel: Fix the shape at 0.
        trend: Covariates of the location, by name; or "time", for the year. A block has their mean.
        scale_trend: Those of the log scale.
        return_periods: In years with `times` or `per_year`, and otherwise in blocks.
    """
    beside: list[tuple[str, Numbers]] = []
    options = {
        "gumbel": bool(gumbel),
        "min_coverage": min_coverage,
        "lower": bool(lower),
        "estimator": estimator,
        "return_periods": list(return_periods),
        "levels": list(levels),
        "per_year": per_year,
        "confidence": confidence,
        "seed": seed,
    }
    extras = {
        "block": None if block is None else spelled(block),
        "first_month": None if first_month is None else str(first_month),
        "location_trend": _covariates(trend, beside),
        "scale_trend": _covariates(scale_trend, beside),
        "at": list((at or {}).items()),
    }
    data = series(values, times, missing, missing_codes, beside)
    return _result(MaximaAnalysis, _native.Analysis(True, data, options, extras))


def _covariates(
    trend: Covariates | None, beside: list[tuple[str, Numbers]]
) -> list[tuple[str, int | None]]:
    """Adds their columns to `beside`, and gives each one's name and index there."""
    if trend is None:
        return []
    if isinstance(trend, str) and trend == "time":
        return [(trend, None)]
    if not hasattr(trend, "items") or getattr(trend, "ndim", 2) != 2:
        raise TypeError('a trend is "time", or covariates by name, as in {"year": years}')
    start = len(beside)
    beside += [(str(name), column) for name, column in trend.items()]
    return [(name, index) for index, (name, _) in enumerate(beside) if index >= start]


_A = TypeVar("_A", bound=_Analysis)


def _result(kind: type[_A], run: _native.Analysis) -> _A:
    result = build(kind, {"trend": None, **run.fields(), "_run": run})
    for warning in result.warnings:
        warnings.warn(warning, _native.TaakWarning, stacklevel=3)
    return result
