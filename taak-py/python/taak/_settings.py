"""What the framework adapters share: their settings in a form that serialises, and the cut."""

from collections.abc import Iterable, Sequence
from itertools import chain, repeat
from operator import attrgetter
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    PrivateAttr,
    model_validator,
)
from typing_extensions import Self

from . import _native
from ._fusion import Fused, fuse
from ._policy import PolicyLike, as_policy
from ._results import Cost, Result, identifier, pricer, read
from ._truncator import Truncator
from ._types import Direction, Missing, Options, each


def _self_contained(policy: PolicyLike) -> str:
    """The spelling holds all of a policy, so a saved pipeline depends on no file."""
    return str(as_policy(policy))


class _Shared(BaseModel):
    model_config = ConfigDict(extra="forbid", validate_assignment=True, validate_default=True)

    policy: Annotated[PolicyLike, PlainValidator(_self_contained), PlainSerializer(str)] = None
    missing: Missing = "error"
    depth: int | None = None
    min_k: int = 0
    max_k: int | None = None
    floor: float | None = None
    budget: float | None = None
    cost_field: str | None = None
    cost: Cost = None
    best_first: bool = True

    _watch: _native.Watch = PrivateAttr(default_factory=_native.Watch)

    @model_validator(mode="after")
    def _check_costs(self) -> Self:
        has_costs = pricer(self.cost, self.cost_field) is not None
        if has_costs != (self.budget is not None or as_policy(self.policy).needs_costs):
            raise ValueError(
                "a `budget`, or a policy that was learned with costs, goes together with `cost` "
                "or with `cost_field`, the metadata field that holds a document's cost"
            )
        return self

    def __setstate__(self, state: dict[Any, Any]) -> None:
        # An older pickle lacks the newer settings.
        self.__init__(**state["__dict__"])  # type: ignore[misc]

    def _options(self) -> Options:
        return Options(
            missing=self.missing,
            depth=self.depth,
            min_k=self.min_k,
            max_k=self.max_k,
            floor=self.floor,
            budget=self.budget,
        )

    def _pool(self, requested: int | None) -> int:
        return Truncator(self.policy, **self._options())._native.pool(requested)

    def _read(self, found: Iterable[Any], direction: Direction | None) -> list[Result]:
        results = list(map(read, found))
        scores = [result.score for result in results]
        self._watch.check(as_policy(self.policy)._native, scores, direction, self.best_first)
        return results


class Settings(_Shared):
    """The settings of an adapter that cuts one list."""

    direction: Direction | None = None

    @model_validator(mode="after")
    def _check_settings(self) -> Self:
        # A trial shows now whether the policy can serve one list.
        self._truncator().cut([1.0], costs=[1.0])
        return self

    def _truncator(self) -> Truncator:
        return Truncator(self.policy, **self._options() | Options(direction=self.direction))

    def _direction(self) -> Direction | None:
        return self.direction or next(iter(as_policy(self.policy).directions), None)

    def _select(self, found: Iterable[Any]) -> list[Any]:
        """The framework's own items to keep, in their order."""
        truncator = self._truncator()
        results = self._read(found, self._direction())
        cost = pricer(self.cost, self.cost_field)
        return [kept.item for kept in truncator.select(results, attrgetter("score"), cost=cost)]


class FusionSettings(_Shared):
    """The settings of an adapter that fuses several lists."""

    direction: Direction | list[Direction | None] | None = None
    method: str = "heights"
    weights: list[float] | None = None
    id_field: str | None = None

    def _check_lists(self, count: int) -> None:
        """Refuse the settings now if they fail a trial on this many lists."""
        if count == 0:
            raise ValueError("there is nothing to fuse; give at least one retriever or input")
        trial = self._fuse([[Result(None, 0, "", 1.0, {})]] * count, id=id, cost=lambda _: 1)
        trial.select(self.policy, **self._options())

    def _directions(self, count: int) -> list[Direction | None]:
        learned = chain(as_policy(self.policy).directions, repeat(None))
        stated = each("direction", self.direction, count)
        return [own or other for own, other in zip(stated, learned, strict=False)]

    def _fuse(self, pools: list[list[Result]], **arguments: Any) -> Fused[Result]:
        return fuse(
            pools,
            key=attrgetter("score"),
            method=self.method,
            weights=self.weights,
            direction=self._directions(len(pools)),
            missing=self.missing,
            **arguments,
        )

    def _select(self, lists: Sequence[Iterable[Any]]) -> list[tuple[Any, float | None]]:
        """The items to keep, best first, each with its probability or else its fused score."""
        directions = self._directions(len(lists))
        pools = []
        for number, (found, direction) in enumerate(zip(lists, directions, strict=True)):
            try:
                pools.append(self._read(found, direction))
            except ValueError as error:
                raise ValueError(f"list {number}: {error}") from None
        identify, price = identifier(self.id_field), pricer(self.cost, self.cost_field)
        fused = self._fuse(pools, id=identify, cost=price, _watch=self._watch)
        return [
            (hit.item.item, hit.score if hit.probability is None else hit.probability)
            for hit in fused.select(self.policy, **self._options())
        ]
