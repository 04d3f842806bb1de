"""Scored results from LangChain's stores and retrievers, whose common interface has no score."""

import heapq
import inspect
import warnings
from collections.abc import Iterable
from typing import Any

from langchain_core.callbacks import Callbacks
from langchain_core.documents import Document
from langchain_core.retrievers import BaseRetriever
from langchain_core.runnables.config import run_in_executor
from langchain_core.vectorstores import VectorStore, VectorStoreRetriever

from ._native import TaakWarning

Source = VectorStore | BaseRetriever
Hits = list[tuple[Document, Any]]

SCORE_FIELD = "relevance_score"
"""Where LangChain's rerankers leave their scores."""

_FETCHED_PER_RESULT = 100
"""A filter that passes one document in this many still fills the pool."""


def search(
    source: Source, query: str, pool: int, options: dict[str, Any], callbacks: Callbacks = None
) -> Hits:
    """The best `pool` documents with their scores, where the source lets the number be chosen."""
    source, options = _unwrapped(source, options)
    if isinstance(source, VectorStore):
        request = _request(source, pool, options)
        return _checked(source, request, source.similarity_search_with_score(query, **request))
    if _is_bm25(source):
        return _bm25(source, query, pool)
    return scored(source.invoke(query, {"callbacks": callbacks}, **options))


async def asearch(
    source: Source, query: str, pool: int, options: dict[str, Any], callbacks: Callbacks = None
) -> Hits:
    """As `search`."""
    source, options = _unwrapped(source, options)
    if isinstance(source, VectorStore):
        request = _request(source, pool, options)
        hits = await source.asimilarity_search_with_score(query, **request)
        return _checked(source, request, hits)
    if _is_bm25(source):
        return await run_in_executor(None, _bm25, source, query, pool)
    return scored(await source.ainvoke(query, {"callbacks": callbacks}, **options))


def scored(documents: Iterable[Document], field: str | None = None) -> Hits:
    """Each document with the score in its metadata, under `field` or one of the usual names."""
    documents = list(documents)
    names = [SCORE_FIELD, "score"] if field is None else [field]
    for name in names:
        if not documents or any(name in document.metadata for document in documents):
            return [(document, document.metadata.get(name)) for document in documents]
    raise ValueError(
        f"no document has a score in its metadata, under `{'` or `'.join(names)}`; search a vector "
        "store, have the retriever leave its scores there, or give `AdaptiveCompressor` a `scorer`"
    )


def _unwrapped(source: Source, options: dict[str, Any]) -> tuple[Source, dict[str, Any]]:
    if not isinstance(source, VectorStoreRetriever):
        return source, options
    if source.search_type != "similarity":
        raise ValueError(f'a search of type "{source.search_type}" has no scores; use "similarity"')
    return source.vectorstore, source.search_kwargs | options


def _filterable(store: VectorStore, request: dict[str, Any]) -> int | None:
    """The size of a store that filters only the `fetch_k` nearest, as FAISS does; else None."""
    if request.get("filter") is None:
        return None
    if "fetch_k" not in inspect.signature(store.similarity_search_with_score).parameters:
        return None
    size: int = getattr(getattr(store, "index", None), "ntotal", 0) or request["k"]
    return size


def _request(store: VectorStore, pool: int, options: dict[str, Any]) -> dict[str, Any]:
    request = options | {"k": pool}
    if size := _filterable(store, request):
        request.setdefault("fetch_k", min(size, pool * _FETCHED_PER_RESULT))
    return request


def _checked(store: VectorStore, request: dict[str, Any], hits: Hits) -> Hits:
    size = _filterable(store, request)
    if size and request["fetch_k"] < size and len(hits) < request["k"]:
        warnings.warn(
            f"{type(store).__name__} filters only the {request['fetch_k']} nearest documents, and "
            f"too few passed to fill the pool of {request['k']}; raise `fetch_k`",
            TaakWarning,
            stacklevel=1,
        )
    return hits


def _is_bm25(retriever: BaseRetriever) -> bool:
    return hasattr(getattr(retriever, "vectorizer", None), "get_scores")


def _bm25(retriever: Any, query: str, pool: int) -> Hits:
    """`BM25Retriever` drops its scores, and pads its list with documents that share no term."""
    scores = retriever.vectorizer.get_scores(retriever.preprocess_func(query))
    hits = (hit for hit in zip(retriever.docs, scores, strict=True) if hit[1] != 0)
    return heapq.nlargest(pool, hits, key=lambda hit: hit[1])
