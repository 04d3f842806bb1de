"""Cutting lists of scores and selecting among items."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeVar

from . import _native
from ._cut import Cut
from ._policy import Policy, PolicyLike, as_policy
from ._types import Direction, Missing, Numbers, Options, Rows, ScoreRows, Scores

if sys.version_info >= (3, 11):
    from typing import Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack

T = TypeVar("T")


@dataclass(frozen=True)
class Truncator:
    """A policy with its limits, checked once, to use for every query.

    It is immutable, safe to share between threads, and pickles.

    Args:
        policy: A spelling such as "band", "taak:window=sqrt" or "top:10", a `Policy`, or the path
            of a policy file. None is the default policy.
        direction: "similarity" if higher is better, "distance" if lower is. Unstated, higher is,
            and a list that looks like distances is refused.
        missing: What to do with a score that is None or NaN: "error", "drop" or "keep".
        depth: Show the policy only this many of the best scores.
        min_k: Keep at least this many. Every other limit wins over this one.
        max_k: Keep at most this many.
        floor: Keep no score worse than this, even if that leaves nothing.
        budget: Stop at the first item, best first, that takes the total cost past this.
        evidence: Fill in `Cut.evidence`.

    Raises:
        ValueError: A setting is invalid, or is not what a calibrated policy was learned with.

    >>> Truncator("relative:0.5", direction="distance").cut([0.10, 0.12, 0.70, 0.72]).k
    2
    """

    policy: PolicyLike = None
    _: KW_ONLY
    direction: Direction | None = None
    missing: Missing = "error"
    depth: int | None = None
    min_k: int = 0
    max_k: int | None = None
    floor: float | None = None
    budget: float | None = None
    evidence: bool = False

    def __post_init__(self) -> None:
        # A file is read now, so that a pickle carries the policy and not its path.
        object.__setattr__(self, "policy", as_policy(self.policy))
        _ = self._native

    @cached_property
    def _native(self) -> _native.Truncator:
        options = self.__getstate__()
        policy: Policy = options.pop("policy")
        return _native.Truncator(policy._native, **options)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def cut(self, scores: Scores, *, costs: Numbers | None = None) -> Cut:
        """Cut one list of scores. See `taak.cut`."""
        return Cut(*self._native.cut(scores, costs))

    def select(
        self,
        items: Iterable[T],
        key: Callable[[T], SupportsFloat | None],
        *,
        cost: Callable[[T], SupportsFloat | None] | None = None,
    ) -> list[T]:
        """Return the items to keep. See `taak.select`."""
        pool = list(items)
        costs = None if cost is None else [cost(item) for item in pool]
        kept = self.cut([key(item) for item in pool], costs=costs)
        return [pool[index] for index in kept.indices]

    def cut_batch(
        self, scores: ScoreRows, *, costs: Rows | None = None, threads: int | None = None
    ) -> list[Cut]:
        """Cut many lists of scores. See `taak.cut_batch`."""
        return [Cut(*row) for row in self._native.cut_batch(scores, costs, threads)]


def cut(
    scores: Scores,
    policy: PolicyLike = None,
    *,
    costs: Numbers | None = None,
    **options: Unpack[Options],
) -> Cut:
    """Decide where the relevant results end.

    Args:
        scores: One query's scores, in any order: a list, a tuple, a 1-D array or any other
            iterable of numbers. None, NaN and a masked entry are missing scores. Padding, such as
            FAISS's, is no result. Or several lists, as `fuse` gives them.
        policy: As for `Truncator`.
        costs: One for each item, such as its tokens, for a `budget` or a policy learned with them.
        **options: `direction`, `missing`, `depth`, `min_k`, `max_k`, `floor`, `budget` and
            `evidence`, as for `Truncator`.

    Raises:
        ValueError: A score is missing or infinitely good, the scores look like distances, or a
            setting is invalid. The message says which, and what to do.
        TypeError: The scores are not numbers.

    >>> cut([0.90, 0.89, 0.88, 0.87, 0.40, 0.39, 0.38, 0.37, 0.36, 0.35]).k
    4
    """
    # Building a `Truncator` would take longer than the cut.
    return Cut(*_native.Truncator(as_policy(policy)._native, **options).cut(scores, costs))


def select(
    items: Iterable[T],
    key: Callable[[T], SupportsFloat | None],
    policy: PolicyLike = None,
    *,
    cost: Callable[[T], SupportsFloat | None] | None = None,
    **options: Unpack[Options],
) -> list[T]:
    """Return the items to keep: the same objects, in the same order.

    Args:
        items: Any objects.
        key: Gives an item's score, or None.
        policy: As for `Truncator`.
        cost: Gives an item's cost, for a `budget` or a policy learned with costs.
        **options: As for `Truncator`.

    Raises:
        ValueError: As for `cut`.

    >>> select([("a", 0.9), ("b", 0.2), ("c", 0.8)], lambda hit: hit[1], "relative:0.5")
    [('a', 0.9), ('c', 0.8)]
    """
    return Truncator(policy, **options).select(items, key, cost=cost)


def cut_batch(
    scores: ScoreRows,
    policy: PolicyLike = None,
    *,
    costs: Rows | None = None,
    threads: int | None = None,
    **options: Unpack[Options],
) -> list[Cut]:
    """Cut many queries in parallel, with the GIL released.

    Args:
        scores: A 2-D array with a row for each query, or lists of any lengths. For rows that are
            padded with NaN, pass `missing="drop"`.
        policy: As for `Truncator`.
        costs: A row of costs for each row of scores.
        threads: The most threads to use. The default is one for each core.
        **options: As for `Truncator`.

    Raises:
        ValueError: As for `cut`, naming the first query at fault.

    >>> [each.k for each in cut_batch([[0.9, 0.8, 0.1], [0.9, 0.1]], "relative:0.5")]
    [2, 1]
    """
    return Truncator(policy, **options).cut_batch(scores, costs=costs, threads=threads)
