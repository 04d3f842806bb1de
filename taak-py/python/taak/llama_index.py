"""Adaptive k for LlamaIndex. Needs the `llama-index` extra."""

import asyncio
import dataclasses
from collections.abc import Iterable
from typing import Any

from llama_index.core.base.base_retriever import BaseRetriever
from llama_index.core.callbacks import CallbackManager
from llama_index.core.postprocessor.types import BaseNodePostprocessor
from llama_index.core.schema import NodeWithScore, QueryBundle

from ._policy import PolicyLike
from ._settings import FusionSettings, Settings

__all__ = ["AdaptivePostprocessor", "FusionRetriever"]


class AdaptivePostprocessor(BaseNodePostprocessor, Settings):
    """Keeps as many of the retrieved nodes as the query deserves, in their order.

    Give it a pool to read, with `similarity_top_k=100` or so. After a reranker, it reads the
    reranker's scores.

    Args:
        direction: Most stores report similarities. FAISS with an L2 index needs "distance".
        best_first: Refuse nodes that are sorted worst first, which shows a wrong direction. Turn
            it off after a step that can leave them so, as `LongContextReorder` does two nodes.
        missing: What to do with a node whose score is None.
        cost: A node's cost, for a `budget` or a policy learned with costs: "words", or a function
            of its text, such as a count of tokens. A function cannot be saved as JSON.
        cost_field: The metadata field that holds the cost instead.
        policy, depth, min_k, max_k, floor, budget: As for `taak.Truncator`.
    """

    @classmethod
    def class_name(cls) -> str:
        """The name that LlamaIndex stores this component under."""
        return "AdaptivePostprocessor"

    def _postprocess_nodes(
        self, nodes: list[NodeWithScore], query_bundle: QueryBundle | None = None
    ) -> list[NodeWithScore]:
        return self._select(nodes)

    async def _apostprocess_nodes(
        self, nodes: list[NodeWithScore], query_bundle: QueryBundle | None = None
    ) -> list[NodeWithScore]:
        # The inherited method moves to a thread, which takes longer than the cut.
        return self._select(nodes)


class FusionRetriever(BaseRetriever):
    """Fuses the nodes of several retrievers, and returns as many as the query deserves.

    They come best first, each scored with its probability under a learned policy, and otherwise
    with its fused score. Like every LlamaIndex retriever, it has no JSON form.

    Args:
        retrievers: Each with `similarity_top_k=100` or so; for a learned policy, in the order
            that it learned from.
        policy: As for `taak.Truncator`.
        callback_manager: As for any retriever.
        **settings: `direction`, `method` and `weights`, as for `taak.fuse`; `id_field`, a metadata
            field to join by in place of the node's hash; and those of `AdaptivePostprocessor`.
    """

    def __init__(
        self,
        retrievers: Iterable[BaseRetriever],
        policy: PolicyLike = None,
        *,
        callback_manager: CallbackManager | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(callback_manager)
        self._retrievers = list(retrievers)
        self._settings = FusionSettings(policy=policy, **settings)
        self._settings._check_lists(len(self._retrievers))

    def _retrieve(self, query_bundle: QueryBundle) -> list[NodeWithScore]:
        return self._keep([each.retrieve(_own(query_bundle)) for each in self._retrievers])

    async def _aretrieve(self, query_bundle: QueryBundle) -> list[NodeWithScore]:
        searches = (each.aretrieve(_own(query_bundle)) for each in self._retrievers)
        return self._keep(await asyncio.gather(*searches))

    def _keep(self, lists: list[list[NodeWithScore]]) -> list[NodeWithScore]:
        kept = self._settings._select(lists)
        return [NodeWithScore(node=found.node, score=score) for found, score in kept]


def _own(query: QueryBundle) -> QueryBundle:
    """A retriever leaves its embedding in the query, where one with another model would use it."""
    return dataclasses.replace(query)
