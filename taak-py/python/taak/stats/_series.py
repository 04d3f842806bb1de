"""Values and their times, from lists, NumPy or pandas. Neither library is needed."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any, Literal, TypeAlias

from .. import _native
from .._types import Numbers

Missing: TypeAlias = Literal["error", "drop"]
Times: TypeAlias = Iterable[Any]
Duration: TypeAlias = str | timedelta


def series(
    values: Numbers,
    times: Times | None = None,
    missing: Missing = "error",
    codes: Iterable[float] = (),
    beside: Iterable[tuple[str, Numbers]] = (),
) -> _native.Series:
    if missing not in ("error", "drop"):
        raise ValueError(f'`missing` is {missing!r}; it must be "error" or "drop"')
    index = getattr(values, "index", None)
    if times is None and (_has_datetimes(index) or hasattr(index, "to_timestamp")):
        times = index
    name = getattr(values, "name", None)
    return _native.Series(
        values,
        None if name is None else str(name),
        None if times is None else _seconds_or_texts(times),
        list(beside),
        missing == "drop",
        list(codes),
    )


def spelled(length: int | Duration) -> str:
    """A count or a duration, as the command takes it."""
    return f"{length.total_seconds():f}s" if isinstance(length, timedelta) else str(length)


def _has_datetimes(array: object) -> bool:
    return getattr(getattr(array, "dtype", None), "kind", None) == "M"


def _seconds_or_texts(times: Any) -> Any:
    dates = getattr(times, "dt", times)
    if hasattr(dates, "start_time"):
        times = dates.start_time
    elif getattr(dates, "tz", None) is not None:
        # Blocks follow the calendar of the place.
        times = dates.tz_localize(None)
    if not _has_datetimes(times):
        return [str(time) for time in times]
    import numpy as np

    return (np.asarray(times, "datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")
