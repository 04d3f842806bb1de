"""Adaptive k for LangChain. Needs the `langchain` extra."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from typing import Any, SupportsFloat

from langchain_core.callbacks import (
    AsyncCallbackManagerForRetrieverRun,
    CallbackManagerForRetrieverRun,
    Callbacks,
)
from langchain_core.documents import BaseDocumentCompressor, Document
from langchain_core.retrievers import BaseRetriever
from langchain_core.vectorstores import VectorStore
from pydantic import ConfigDict, Field, InstanceOf, field_validator, model_validator
from typing_extensions import Self

from ._langchain_search import SCORE_FIELD, Hits, asearch, scored, search
from ._settings import FusionSettings, Settings
from ._types import Direction

__all__ = ["AdaptiveCompressor", "AdaptiveRetriever", "HybridRetriever"]


class AdaptiveRetriever(BaseRetriever, Settings):
    """Fetches a pool from a vector store, and returns as much of it as the query deserves.

    It reads `similarity_search_with_score`, and not the "relevance scores", which some stores
    lack and some invert.

    Args:
        vectorstore: Any store with a scored search.
        direction: "similarity" if the store's better scores are higher, "distance" if they are
            lower. LangChain leaves that to each store, so it has no default.
        best_first: Refuse results that are sorted worst first, which shows a wrong direction.
        pool: How many results to fetch. The default is the depth, if there is one, or 100.
        search_kwargs: Passed on to the search, as are the keyword arguments of `invoke`. A `k`
            among them is the most to return. FAISS applies a `filter` to its `fetch_k` nearest;
            that defaults to 100 pools here, with a warning if it is too few.
        cost: A document's cost, for a `budget` or a policy learned with costs: "words", or a
            function of its text, such as a count of tokens.
        cost_field: The metadata field that holds the cost instead.
        policy, missing, depth, min_k, max_k, floor, budget: As for `taak.Truncator`.
    """

    model_config = ConfigDict(extra="forbid")

    vectorstore: VectorStore
    direction: Direction
    pool: int | None = None
    search_kwargs: dict[str, Any] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_pool(self) -> Self:
        self._pool(self.pool)
        return self

    def _get_relevant_documents(
        self, query: str, *, run_manager: CallbackManagerForRetrieverRun, **kwargs: Any
    ) -> list[Document]:
        limit, options = _split(self.search_kwargs | kwargs)
        hits = search(self.vectorstore, query, self._pool(self.pool), options)
        return self._select(hits)[:limit]

    async def _aget_relevant_documents(
        self, query: str, *, run_manager: AsyncCallbackManagerForRetrieverRun, **kwargs: Any
    ) -> list[Document]:
        limit, options = _split(self.search_kwargs | kwargs)
        hits = await asearch(self.vectorstore, query, self._pool(self.pool), options)
        return self._select(hits)[:limit]


class HybridRetriever(BaseRetriever, FusionSettings):
    """Fuses the results of several searches, and returns as many as the query deserves.

    They come best first. Each is a copy whose metadata has a "relevance_score": its probability
    under a learned policy, and otherwise its fused score. Of the keyword arguments of `invoke`, `k`
    is the most to return, and the others go to every search.

    Args:
        retrievers: For a learned policy, in the order that it learned from. Each is a vector
            store; its `as_retriever()`, for search arguments of its own; a `BM25Retriever`; or a
            retriever that leaves a "relevance_score" or a "score" in the metadata, and that you
            have set to fetch a pool.
        id_field: A metadata field to join by, in place of the text.
        direction, method, weights: As for `taak.fuse`.
        policy, pool, best_first, cost, cost_field, missing, depth, min_k, max_k, floor, budget:
            As for `AdaptiveRetriever`.
    """

    model_config = ConfigDict(extra="forbid")

    retrievers: list[InstanceOf[VectorStore] | InstanceOf[BaseRetriever]]
    pool: int | None = None

    @model_validator(mode="after")
    def _check_retrievers(self) -> Self:
        self._pool(self.pool)
        self._check_lists(len(self.retrievers))
        return self

    def _get_relevant_documents(
        self, query: str, *, run_manager: CallbackManagerForRetrieverRun, **kwargs: Any
    ) -> list[Document]:
        limit, options = _split(kwargs)
        request = query, self._pool(self.pool), options, run_manager.get_child()
        return self._keep([search(each, *request) for each in self.retrievers])[:limit]

    async def _aget_relevant_documents(
        self, query: str, *, run_manager: AsyncCallbackManagerForRetrieverRun, **kwargs: Any
    ) -> list[Document]:
        limit, options = _split(kwargs)
        request = query, self._pool(self.pool), options, run_manager.get_child()
        lists = await asyncio.gather(*(asearch(each, *request) for each in self.retrievers))
        return self._keep(lists)[:limit]

    def _keep(self, lists: list[Hits]) -> list[Document]:
        return [_with_score(*hit, SCORE_FIELD) for hit in self._select(lists)]


class AdaptiveCompressor(BaseDocumentCompressor, Settings):
    """Keeps as many of a reranker's documents as the query deserves.

    Put it after a reranker that leaves a score in the metadata, with its `top_n` raised to the
    whole pool. `CrossEncoderReranker` leaves none: give its model here instead, as the `scorer`.

    Args:
        score_field: The metadata field that holds the score. A scorer's is written to it, in copies
            that come best first.
        scorer: A cross-encoder, or a function from (query, text) pairs to their scores.
        policy, direction, best_first, cost, cost_field, missing, depth, min_k, max_k, floor,
            budget: As for `AdaptiveRetriever`, but the direction defaults to "similarity".
    """

    score_field: str = SCORE_FIELD
    scorer: Callable[[list[tuple[str, str]]], Iterable[SupportsFloat]] | None = None

    @field_validator("scorer", mode="before")
    @classmethod
    def _as_function(cls, scorer: object) -> object:
        return getattr(scorer, "score", scorer)

    def compress_documents(
        self, documents: Sequence[Document], query: str, callbacks: Callbacks = None
    ) -> Sequence[Document]:
        """Return the documents to keep."""
        if self.scorer is not None and documents:
            pairs = [(query, document.page_content) for document in documents]
            scores = list(map(float, self.scorer(pairs)))
            if len(scores) != len(pairs):
                raise ValueError(f"the scorer gave {len(scores)} scores for {len(pairs)} documents")
            falling = self._direction() != "distance"
            hits = sorted(zip(documents, scores, strict=True), key=lambda h: h[1], reverse=falling)
            documents = [_with_score(*hit, self.score_field) for hit in hits]
        return self._select(scored(documents, self.score_field))


def _split(options: dict[str, Any]) -> tuple[int | None, dict[str, Any]]:
    """The most to return, and the other arguments of the search."""
    limit = options.pop("k", None)
    if limit is not None and limit < 0:
        raise ValueError(f"`k` is {limit}; it must not be negative")
    return limit, options


def _with_score(document: Document, score: float | None, field: str) -> Document:
    return document.model_copy(update={"metadata": document.metadata | {field: score}})
