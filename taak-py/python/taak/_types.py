"""The arguments that several functions share."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, Protocol, SupportsFloat, TypeAlias, TypedDict

Direction: TypeAlias = Literal["similarity", "distance"]
Directions: TypeAlias = Direction | Sequence[Direction | None] | None
Unjudged: TypeAlias = Literal["irrelevant", "unknown"]
Missing: TypeAlias = Literal["error", "drop", "keep"]


class _Array(Protocol):
    def __array__(self) -> Any: ...


class _Fused(Protocol):
    @property
    def _native(self) -> Any: ...


Numbers: TypeAlias = Iterable[SupportsFloat | None] | _Array
Rows: TypeAlias = Iterable[Numbers] | _Array
Scores: TypeAlias = Numbers | _Fused
ScoreRows: TypeAlias = Iterable[Scores] | _Array


class Options(TypedDict, total=False):
    """The keyword arguments of `Truncator`."""

    direction: Direction | None
    missing: Missing
    depth: int | None
    min_k: int
    max_k: int | None
    floor: float | None
    budget: float | None
    evidence: bool


def each(name: str, setting: object, lists: int) -> list[Any]:
    """A setting for each list, from one for all of them or from a sequence."""
    if isinstance(setting, str) or not isinstance(setting, Sequence):
        return [setting] * lists
    if len(setting) != lists:
        raise ValueError(f"there are {lists} lists, and `{name}` is for {len(setting)}")
    return list(setting)
