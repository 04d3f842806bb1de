"""The search results of any framework, read in one way for calibration and for the adapters."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, Literal, NamedTuple, SupportsFloat, TypeAlias

Cost: TypeAlias = Literal["words"] | Callable[[str], SupportsFloat] | None


class Result(NamedTuple):
    """A result, and the framework's own `item`. The id is the one that its framework fuses by."""

    item: Any
    id: Hashable
    text: str
    score: SupportsFloat | None
    metadata: Mapping[str, Any]

    def field(self, name: str, purpose: str) -> Any:
        if name not in self.metadata:
            raise ValueError(f"a document has no `{name}` in its metadata to give its {purpose}")
        return self.metadata[name]


def read(found: Any) -> Result:
    """Read a result by its shape, so that no framework needs to be imported."""
    match found:
        case Result():
            return found
        case (key, str(text), score):
            return Result(found, key, text, score, {})
        case (object(page_content=text, metadata=metadata) as document, score):
            return Result(document, text, text, score, metadata)
        # Not LlamaIndex's `get_score`, which turns a missing score into 0.
        case object(node=node, score=score):
            return Result(found, node.hash, node.get_content(), score, node.metadata)
        case object(id=key, content=text, score=score, meta=metadata):
            return Result(found, key, text or "", score, metadata)
    raise TypeError(
        f"a retriever gave a {type(found).__name__}; a result must be (id, text, score), "
        "LangChain's (document, score), a LlamaIndex NodeWithScore or a Haystack Document"
    )


def identifier(field: str | None) -> Callable[[Result], Hashable]:
    """What gives a result's id: a metadata field, or the framework's own."""
    return lambda result: result.id if field is None else result.field(field, "id")


def pricer(cost: Cost, field: str | None) -> Callable[[Result], SupportsFloat] | None:
    """What gives a result's cost, from its text or from a metadata field."""
    if field is not None:
        if cost is not None:
            raise ValueError("give `cost` or `cost_field`, not both")
        return lambda result: result.field(field, "cost")
    if callable(cost):
        return lambda result: cost(result.text)
    if cost not in (None, "words"):
        raise ValueError(f'`cost` is {cost!r}; it must be "words", or a function of the text')
    return None if cost is None else lambda result: len(result.text.split())
