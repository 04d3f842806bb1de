"""Hybrid search: several lists of results for one query, joined by id."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, SupportsFloat, TypeVar, overload

from . import _native
from ._policy import PolicyLike, as_policy
from ._truncator import Truncator
from ._types import Directions, Missing, Options, each

if sys.version_info >= (3, 11):
    from typing import Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack

T = TypeVar("T")
_Number = Callable[[T], SupportsFloat | None]


class Share(NamedTuple):
    """What one list gave one result.

    Attributes:
        list: Which list, from 0.
        rank: The result's rank in it, from 0.
        score: Its score there.
        part: What that adds to the fused score.
    """

    list: int
    rank: int
    score: float
    part: float


@dataclass(frozen=True)
class Hit(Generic[T]):
    """One result of a fusion.

    Attributes:
        id: What the lists were joined by.
        item: Your own object, from the first list that has it.
        score: The fused score; higher is better. None if no list scores the result.
        shares: What each list that has the result gave it.
        cost: What `cost` gave for the item.
        probability: That it is relevant, if `Fused.select` was given a learned policy.
    """

    id: Hashable
    item: T
    score: float | None
    shares: tuple[Share, ...]
    cost: float | None = None
    probability: float | None = None


@dataclass(frozen=True)
class Fused(Sequence[Hit[T]]):
    """What `fuse` gives: a sequence of hits, best first, that remembers the lists and the costs.

    It stands for a query's scores in `cut`, `evaluate`, `calibrate` and the like. Positions and
    labels then go by its order.
    """

    _hits: tuple[Hit[T], ...]
    _arguments: dict[str, Any] = field(repr=False)

    @cached_property
    def _native(self) -> _native.Joined:
        return _native.Joined(**self._arguments)

    def __getstate__(self) -> dict[str, Any]:
        return {"_hits": self._hits, "_arguments": self._arguments}

    def __len__(self) -> int:
        return len(self._hits)

    @overload
    def __getitem__(self, index: int) -> Hit[T]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Hit[T]]: ...
    def __getitem__(self, index: int | slice) -> Hit[T] | Sequence[Hit[T]]:
        return self._hits[index]

    def select(self, policy: PolicyLike = None, **options: Unpack[Options]) -> list[Hit[T]]:
        """Return the hits to keep, best first: by their probability, if the policy gives one.

        The arguments are those of `Truncator`; `depth` applies to each list.
        """
        policy = as_policy(policy)
        options.setdefault("missing", self._arguments["missing"])
        kept = Truncator(policy, **options).cut(self).indices
        if not kept or not policy._native.has_model():
            return [self[index] for index in kept]
        probabilities = policy.probabilities(self)
        hits = [replace(self[index], probability=probabilities[index]) for index in kept]
        return sorted(hits, key=lambda hit: -(hit.probability or 0))


def fuse(
    lists: Iterable[Iterable[T] | Mapping[Any, SupportsFloat | None]],
    *,
    id: Callable[[T], Hashable] | None = None,
    key: _Number[T] | Sequence[_Number[T]] | None = None,
    cost: _Number[T] | None = None,
    method: str = "heights",
    weights: Iterable[float] | None = None,
    direction: Directions = None,
    depth: int | None = None,
    missing: Missing = "error",
    _watch: _native.Watch | None = None,
) -> Fused[T]:
    """Join one query's lists of results into one, with each result once.

    Args:
        lists: Each in any order: `(id, score)` pairs, a mapping from ids to scores, or your own
            objects. For several score fields of one list, give the list once for each.
        id: Gives an item's id. An id that a list repeats counts once, at its better score.
        key: Gives an item's score; or one such function for each list.
        cost: Gives an item's cost, such as its tokens, for a `budget` or a learned policy.
        method: "heights" measures each list against its own noise, and keeps what a cut reads.
            The baselines are "rrf" (or "rrf:60"), "min-max" and "dbsf".
        weights: One for each list.
        direction: One for all the lists, or one for each.
        depth: Read only this many of each list's best.
        missing: As for `Truncator`.

    Raises:
        ValueError: As for `cut`, naming the list at fault; or a setting is not one a list.

    Warns:
        TaakWarning: A list shares no id with another.

    >>> keyword = {"a": 14.2, "b": 13.1, "c": 4.4, "d": 4.2, "e": 4.1, "f": 4.0}
    >>> vector = {"b": 0.17, "a": 0.20, "g": 0.67, "c": 0.68, "h": 0.69, "i": 0.70}
    >>> fused = fuse([keyword, vector], direction=["similarity", "distance"])
    >>> len(fused), sorted(hit.id for hit in fused.select())
    (9, ['a', 'b'])
    """
    pools = [_items(results, are_pairs=id is None or key is None) for results in lists]
    keys = each("key", key or itemgetter(1), len(pools))
    ids = [list(map(id or itemgetter(0), pool)) for pool in pools]
    numbers: dict[Hashable, int] = {}
    arguments: dict[str, Any] = {
        "ids": [[numbers.setdefault(own, len(numbers)) for own in row] for row in ids],
        "scores": [list(map(score, pool)) for score, pool in zip(keys, pools, strict=True)],
        "costs": None if cost is None else [list(map(cost, pool)) for pool in pools],
        "method": method,
        "weights": None if weights is None else list(weights),
        "directions": each("direction", direction, len(pools)),
        "depth": depth,
        "missing": missing,
    }
    joined = _native.Joined(**arguments)
    (_watch or _native.Watch()).check_overlap(joined)
    hits = (
        Hit(ids[row][at], pools[row][at], score, tuple(map(Share._make, shares)), price)
        for row, at, score, shares, price in joined.results()
    )
    fused = Fused(tuple(hits), arguments)
    fused.__dict__["_native"] = joined
    return fused


def _items(results: Iterable[Any], *, are_pairs: bool) -> list[Any]:
    items = list(results.items() if isinstance(results, Mapping) else results)
    for item in items if are_pairs else ():
        if not isinstance(item, tuple | list) or len(item) < 2:
            raise TypeError(
                f"a result is a {type(item).__name__}; give lists of (id, score) pairs, "
                "or say how to read a result with `id` and `key`"
            )
    return items
