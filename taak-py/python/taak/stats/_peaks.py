"""Thresholds and clusters, one step at a time. The arguments are named as for `tail`."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

from .. import _native
from .._types import Numbers
from ._results import Interval, build
from ._series import Duration, Missing, Times, series, spelled


@dataclass(frozen=True)
class MeanExcess:
    """A point of the mean-excess plot, which runs straight beyond a good threshold."""

    threshold: float
    exceedances: int
    mean: Interval


@dataclass(frozen=True)
class Stability:
    """A point of the stability plots, which stay level beyond a good threshold."""

    threshold: float
    exceedances: int
    shape: Interval
    modified_scale: Interval


@dataclass(frozen=True)
class Cluster:
    """Exceedances that are close enough to be one event. Positions are the input's, from 0."""

    first: int
    last: int
    exceedances: int
    peak: float
    peak_position: int


@dataclass(frozen=True)
class Hill:
    """Hill's estimate of a heavy tail's shape, and the threshold that it used."""

    shape: float
    shape_se: float
    threshold: float


@dataclass(frozen=True)
class Suspect:
    """A value that is probably no measurement, and where it first occurs."""

    position: int
    value: float
    reason: str


def choose_threshold(
    values: Numbers, *, lower: bool = False, rule: Literal["forward_stop", "eqd"] = "forward_stop"
) -> float | None:
    """Choose a threshold; None if none passes. A `TailAnalysis` lists the candidates."""
    return _native.Peaks(series(values), lower).choose_threshold(rule)


def mean_excess(
    values: Numbers, thresholds: Iterable[float], *, lower: bool = False, confidence: float = 0.95
) -> list[MeanExcess]:
    """The mean excess over each threshold that leaves enough values."""
    rows = _native.Peaks(series(values), lower).mean_excess(list(thresholds), confidence)
    return [build(MeanExcess, row) for row in rows]


def stability(
    values: Numbers, thresholds: Iterable[float], *, lower: bool = False, confidence: float = 0.95
) -> list[Stability]:
    """The fit beyond each threshold that leaves enough values."""
    rows = _native.Peaks(series(values), lower).stability(list(thresholds), confidence)
    return [build(Stability, row) for row in rows]


def clusters(
    values: Numbers,
    threshold: float,
    separation: int | Duration,
    *,
    times: Times | None = None,
    lower: bool = False,
    missing: Missing = "error",
) -> list[Cluster]:
    """Decluster: a cluster ends after so many ordinary values, or after a duration such as "48h".

    >>> [flood.peak for flood in clusters([3, 8, 4, 9.5, 2, 3, 1, 7, 14, 2], 5, 2)]
    [9.5, 14.0]
    """
    peaks = _native.Peaks(series(values, times, missing), lower)
    if isinstance(separation, str | timedelta):
        return [Cluster(*row) for row in peaks.clusters(threshold, 0, spelled(separation))]
    return [Cluster(*row) for row in peaks.clusters(threshold, separation, None)]


def extremal_index(values: Numbers, threshold: float, *, lower: bool = False) -> float:
    """Ferro and Segers' estimate: 1 if extremes come alone, and about 1/m if m at a time."""
    return _native.Peaks(series(values), lower).extremal_index(threshold)


def hill(values: Numbers, k: int) -> Hill:
    """Estimate a heavy tail's shape from the `k` largest values."""
    return Hill(*_native.Peaks(series(values), False).hill(k))


def suspects(values: Numbers) -> list[Suspect]:
    """Find likely codes for "missing", and a value that is the sum of the others.

    >>> suspects([48.2, 51.7, -9999, 50.3])[0].reason
    '-9999 looks like a code for a missing value'
    """
    return [
        Suspect(*row) for row in _native.Peaks(series(values, missing="drop"), False).suspects()
    ]
