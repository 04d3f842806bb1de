"""Adaptive k for Haystack. Needs the `haystack` extra."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from haystack import Document, component, default_from_dict, default_to_dict
from haystack.core.component.types import Variadic
from haystack.utils import deserialize_callable, serialize_callable

from ._policy import PolicyLike, as_policy
from ._results import Cost
from ._settings import FusionSettings, Settings
from ._types import Direction, Missing

__all__ = ["AdaptiveJoiner", "AdaptiveSelector"]


@component
class AdaptiveSelector:
    """Keeps as many of a retriever's or ranker's documents as the query deserves, in their order.

    Give it a pool to read, with `top_k=100` or so. A saved pipeline holds the whole policy, even
    a calibrated one. Haystack loads only modules that you trust, so load the pipeline with
    `allowed_modules=["taak.haystack"]`.

    Args:
        direction: Most stores report similarities. Chroma needs "distance".
        best_first: Refuse documents that are sorted worst first, which shows a wrong direction.
            Turn it off after a ranker that can leave a short list so.
        cost: A document's cost, for a `budget` or a policy learned with costs: "words", or a
            function of its content, such as a count of tokens, which is saved by its name.
        cost_field: The field of `Document.meta` that holds the cost instead.
        policy, missing, depth, min_k, max_k, floor, budget: As for `taak.Truncator`.
    """

    def __init__(
        self,
        policy: PolicyLike = None,
        *,
        direction: Direction | None = None,
        missing: Missing = "error",
        depth: int | None = None,
        min_k: int = 0,
        max_k: int | None = None,
        floor: float | None = None,
        budget: float | None = None,
        cost_field: str | None = None,
        cost: Cost = None,
        best_first: bool = True,
    ) -> None:
        self._settings = Settings(
            policy=policy,
            direction=direction,
            missing=missing,
            depth=depth,
            min_k=min_k,
            max_k=max_k,
            floor=floor,
            budget=budget,
            cost_field=cost_field,
            cost=cost,
            best_first=best_first,
        )

    @component.output_types(documents=list[Document])
    def run(self, documents: list[Document]) -> dict[str, list[Document]]:
        """Return the documents to keep, under "documents"."""
        return {"documents": self._settings._select(documents)}

    @component.output_types(documents=list[Document])
    async def run_async(self, documents: list[Document]) -> dict[str, list[Document]]:
        """As `run`, for `Pipeline.run_async`."""
        return self.run(documents)

    def to_dict(self) -> dict[str, Any]:
        """Serialise the component."""
        return default_to_dict(self, **_dump(self._settings))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "AdaptiveSelector":
        """Restore the component from what `to_dict` gave."""
        return default_from_dict(cls, _load(data))


@component
class AdaptiveJoiner:
    """Fuses the documents of several retrievers, and keeps as many as the query deserves.

    They come best first, each scored with its probability under a learned policy, and otherwise
    with its fused score. It is saved and loaded as `AdaptiveSelector` is.

    Args:
        policy: As for `taak.Truncator`.
        inputs: A name for each list's input socket, in the order of the weights, the directions
            and the lists that the policy learned from. Without it, there is one socket,
            "documents", that takes any number of lists, as `DocumentJoiner` has.
        **settings: `direction`, `method` and `weights`, as for `taak.fuse`; `id_field`, a field of
            `Document.meta` to join by in place of the id; and those of `AdaptiveSelector`.
    """

    def __init__(
        self, policy: PolicyLike = None, *, inputs: Sequence[str] | None = None, **settings: Any
    ) -> None:
        self._settings = own = FusionSettings(policy=policy, **settings)
        self._inputs = None if inputs is None else list(inputs)
        if self._inputs is None:
            if own.weights or isinstance(own.direction, list) or as_policy(own.policy).directions:
                raise ValueError(
                    "one socket takes its lists in no fixed order; for weights, a direction for "
                    'each list or a learned policy, name them, as in `inputs=["keyword", "vector"]`'
                )
            component.set_input_type(self, "documents", Variadic[list[Document]])
        elif isinstance(inputs, str) or len(set(self._inputs)) < len(self._inputs):
            raise ValueError(f"`inputs` is {inputs!r}; it must be a list of different names")
        else:
            component.set_input_types(self, **dict.fromkeys(self._inputs, list[Document]))
        own._check_lists(1 if self._inputs is None else len(self._inputs))

    @component.output_types(documents=list[Document])
    def run(self, **lists: Any) -> dict[str, list[Document]]:
        """Return the documents to keep, under "documents"."""
        names = self._inputs
        pools = list(lists["documents"]) if names is None else [lists[name] for name in names]
        kept = self._settings._select(pools)
        return {"documents": [replace(document, score=score) for document, score in kept]}

    @component.output_types(documents=list[Document])
    async def run_async(self, **lists: Any) -> dict[str, list[Document]]:
        """As `run`, for `Pipeline.run_async`."""
        return self.run(**lists)

    def to_dict(self) -> dict[str, Any]:
        """Serialise the component."""
        return default_to_dict(self, inputs=self._inputs, **_dump(self._settings))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "AdaptiveJoiner":
        """Restore the component from what `to_dict` gave."""
        return default_from_dict(cls, _load(data))


def _dump(settings: Settings | FusionSettings) -> dict[str, Any]:
    """What 0.1.0 lacks is left out at its default, so that it can still read the pipeline."""
    fields = settings.model_dump(exclude={"cost", "best_first"})
    if cost := settings.cost:
        fields["cost"] = serialize_callable(cost) if callable(cost) else cost
    if not settings.best_first:
        fields["best_first"] = False
    return fields


def _load(data: dict[str, Any]) -> dict[str, Any]:
    fields = data.get("init_parameters", {})
    if fields.get("cost") in (None, "words"):
        return data
    return data | {"init_parameters": fields | {"cost": deserialize_callable(fields["cost"])}}
