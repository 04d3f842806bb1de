"""The parts of an analysis's result."""

import dataclasses
from collections.abc import Hashable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from types import UnionType
from typing import Any, Literal, TypeVar, cast, get_args, get_origin, get_type_hints

_T = TypeVar("_T")


@dataclass(frozen=True)
class Interval:
    """An estimate with its confidence interval. An end that the data do not bound is infinite."""

    estimate: float
    lower: float
    upper: float

    def __contains__(self, value: float) -> bool:
        return self.lower <= value <= self.upper


@dataclass(frozen=True)
class Quantile(Interval):
    """The level at a probability (value at risk), and the mean of the values beyond it.

    `source` is "data" short of the threshold, where the interval is from order statistics.
    """

    probability: float
    expected_shortfall: Interval
    source: Literal["model", "data"]


@dataclass(frozen=True)
class ReturnLevel(Interval):
    """The level that is passed once in a period, on average."""

    period: float
    source: Literal["model", "data"]


@dataclass(frozen=True)
class Rarity:
    """How seldom a level is passed: by one value of a tail, or in one block of maxima."""

    level: float
    exceedance_probability: float
    return_period: float
    exceedance_probability_interval: Interval
    return_period_interval: Interval
    source: Literal["model", "data"]


@dataclass(frozen=True)
class FitTest:
    """A test of fit, whose p-value allows for the fitting."""

    statistic: float
    p_value: float
    p_value_from: str


@dataclass(frozen=True)
class FitTests:
    """Both tests of fit. Where rounding matters, judge by `ties_spread`, which undoes it."""

    anderson_darling: FitTest
    cramer_von_mises: FitTest
    ties_spread: "FitTests | None"


@dataclass(frozen=True)
class Candidate:
    """A threshold that was tried."""

    threshold: float
    exceedances: int
    shape: float
    p_value: float
    rejected: bool


@dataclass(frozen=True)
class Block:
    """A block of a series. `coverage` is the share of the usual data that it has."""

    start: datetime | None
    extreme: float | None
    coverage: float


@dataclass(frozen=True)
class RatioTest:
    """A likelihood-ratio test against the model without some slopes."""

    statistic: float
    degrees_of_freedom: int
    p_value: float


@dataclass(frozen=True)
class Coefficient:
    """A slope of a trend; or with no covariate, the parameter where all covariates are 0."""

    parameter: Literal["location", "log_scale", "shape"]
    covariate: str | None
    estimate: float
    standard_error: float | None
    test: RatioTest | None


@dataclass(frozen=True)
class Trend:
    """A fitted trend, tested against the constant model. Levels are given `at` these covariates."""

    coefficients: tuple[Coefficient, ...]
    log_likelihood: float
    aic: float
    constant_log_likelihood: float
    constant_aic: float
    test: RatioTest
    boundary: bool
    at: dict[str, float]


@dataclass(frozen=True)
class TailTrend(Trend):
    """A trend in a tail's scale, with the analysis's levels again `at` its covariates."""

    scale: float
    shape: float
    quantiles: tuple[Quantile, ...]
    return_levels: tuple[ReturnLevel, ...]


def build(kind: type[_T], fields: dict[str, Any]) -> _T:
    """An instance of a result class, from the fields that the library serializes."""
    fields = {"source": fields.get("from"), **fields}
    hints = _hints(cast(Hashable, kind))
    return kind(**{name: _convert(hint, fields[name]) for name, hint in hints})


@cache
def _hints(kind: Any) -> list[tuple[str, Any]]:
    return list(get_type_hints(kind).items())


def _convert(hint: Any, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(hint, UnionType):
        return _convert(get_args(hint)[0], value)
    if get_origin(hint) is tuple:
        return tuple(_convert(get_args(hint)[0], item) for item in value)
    if get_origin(hint) is dict:
        return {setting["covariate"]: setting["value"] for setting in value}
    if hint is datetime:
        return datetime.fromisoformat("1970-01-01") + timedelta(seconds=value)
    if hint is float and isinstance(value, dict):
        # A threshold, under the name of its side.
        return next(iter(value.values()))
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return build(hint, value)
    return value
