"""A threshold on a stream."""

from __future__ import annotations

from collections.abc import Callable

from .. import _native
from .._types import Numbers


class Spot:
    """Flags the values of a stream that are rarer than a risk, in bounded memory.

    This is SPOT, and with `drift` DSPOT, of Siffer et al. (2017). It pickles.

    Args:
        risk: The share of ordinary values that may raise an alarm, such as 0.0001.
        lower: Watch for low values.
        drift: Judge each value by its distance from the mean of this many before it.
        warm_up: How many values set the threshold before any is judged.
        tail_share: The share of those beyond it. By default ten times the risk, from 0.02 to 0.5.
        memory: How many of the latest excesses are fitted.

    >>> spot = Spot(0.001)
    >>> any(spot.push_all(i % 100 for i in range(5000)))
    False
    >>> spot.push(250)
    True
    """

    def __init__(
        self,
        risk: float,
        *,
        lower: bool = False,
        drift: int = 0,
        warm_up: int = 1000,
        tail_share: float | None = None,
        memory: int = 1000,
    ) -> None:
        self._spot = _native.Spot(risk, lower, drift, warm_up, tail_share, memory)

    def push(self, value: float) -> bool:
        """Judge a value and learn from it. True is an alarm; there is none in the warm-up.

        Raises:
            ValueError: The value is not finite. The state stays as it was.
        """
        return self._spot.push(value)

    def push_all(self, values: Numbers) -> list[bool]:
        """`push` each value in turn; or none, if one is not finite."""
        return self._spot.push_all(values)

    @property
    def limit(self) -> float | None:
        """The level that the next value must pass to raise an alarm; None in the warm-up."""
        return self._spot.limit()

    @property
    def count(self) -> int:
        """How many values have been pushed."""
        return self._spot.count()

    def to_json(self) -> str:
        """The whole state, as Rust and `taak watch --state` store it."""
        return self._spot.to_json()

    @classmethod
    def from_json(cls, text: str) -> Spot:
        """Go on from a stored state. One that is damaged, or too new, is a `ValueError`."""
        spot = cls.__new__(cls)
        spot._spot = _native.Spot.from_json(text)
        return spot

    def __reduce__(self) -> tuple[Callable[[str], Spot], tuple[str]]:
        return type(self).from_json, (self.to_json(),)

    def __repr__(self) -> str:
        return f"<Spot after {self.count} values, with limit {self.limit}>"
