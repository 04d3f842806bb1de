import asyncio
import subprocess
import sys

import hybrid
import pytest
import taak
from corpus import BREAD, ON_BREAD, ON_TIDES, PASSAGES, TIDES, embed
from haystack import Document, Pipeline
from haystack.components.joiners import DocumentJoiner
from haystack.components.rankers import LostInTheMiddleRanker
from haystack.components.retrievers.in_memory import (
    InMemoryBM25Retriever,
    InMemoryEmbeddingRetriever,
)
from haystack.document_stores.in_memory import InMemoryDocumentStore
from haystack_integrations.components.retrievers.chroma import ChromaEmbeddingRetriever
from haystack_integrations.document_stores.chroma import ChromaDocumentStore
from stacks import ask_both, haystack_hybrid, haystack_pipeline, haystack_store
from taak.haystack import AdaptiveJoiner, AdaptiveSelector


def pipeline_with(selector):
    pipeline = haystack_pipeline(InMemoryEmbeddingRetriever)
    pipeline.add_component("selector", selector)
    pipeline.connect("retriever.documents", "selector.documents")
    return pipeline


def ask(query):
    return {"retriever": {"query_embedding": embed(query)}}


def texts(result):
    return [document.content for document in result["selector"]["documents"]]


def test_k_follows_the_query_blocking_and_async():
    pipeline = pipeline_with(AdaptiveSelector())
    for query, expected in (BREAD, ON_BREAD), (TIDES, ON_TIDES):
        assert texts(pipeline.run(ask(query))) == expected
        assert texts(asyncio.run(pipeline.run_async(ask(query)))) == expected


def test_every_setting_survives_a_save_and_load():
    settings = {"policy": "top:9", "direction": "similarity", "missing": "drop", "depth": 50}
    settings |= {"min_k": 1, "max_k": 8, "floor": 0.5, "budget": 35.0, "cost_field": "tokens"}
    saved = pipeline_with(AdaptiveSelector(**settings)).dumps()
    restored = Pipeline.loads(saved, allowed_modules=["taak.haystack"])
    assert restored.get_component("selector").to_dict()["init_parameters"] == settings
    assert texts(restored.run(ask(BREAD))) == ON_BREAD[:3]


def test_a_saved_pipeline_holds_its_calibrated_policy_and_loads_in_a_new_process(
    calibrated, tmp_path
):
    path = tmp_path / "policy.json"
    calibrated.save(path)
    pipeline = Pipeline()
    pipeline.add_component("selector", AdaptiveSelector(path))
    path.unlink()
    program = """
import sys
from haystack import Pipeline
pipeline = Pipeline.load(sys.stdin, allowed_modules=["taak.haystack"])
print(pipeline.get_component("selector").to_dict()["init_parameters"]["policy"], end="")
"""
    command = [sys.executable, "-c", program]
    spelling = subprocess.check_output(command, input=pipeline.dumps(), text=True)
    assert taak.Policy(spelling) == calibrated


def test_documents_with_no_score():
    documents = [Document(content="a", score=0.9), Document(content="b")]
    with pytest.raises(ValueError, match="position 1 is missing"):
        AdaptiveSelector().run(documents)
    assert AdaptiveSelector(missing="drop").run(documents) == {"documents": documents[:1]}


def test_no_documents_give_none():
    assert AdaptiveSelector().run([]) == {"documents": []}


def test_a_bad_setting_is_refused_when_it_is_built():
    with pytest.raises(ValueError, match="`max_k` is -1"):
        AdaptiveSelector(max_k=-1)


@pytest.fixture(scope="module")
def chroma():
    """From a number to so many of the documents nearest to bread, in Chroma within this process."""
    store = ChromaDocumentStore(client_settings={"anonymized_telemetry": False})
    store.write_documents([Document(content=text, embedding=embed(text)) for text in PASSAGES])
    return lambda size: ChromaEmbeddingRetriever(store).run(embed(BREAD), top_k=size)["documents"]


def contents(result):
    return [document.content for document in result["documents"]]


@pytest.mark.parametrize("size", [2, 3, 4, 100])
def test_the_distances_of_chroma_are_refused_as_similarities_at_any_length(chroma, size):
    for wrong in None, "similarity":
        with pytest.raises(ValueError, match="set `direction` to `distance`"):
            AdaptiveSelector(direction=wrong).run(chroma(size))
    kept = contents(AdaptiveSelector(direction="distance").run(chroma(size)))
    assert kept == ON_BREAD[: len(kept) if size < 100 else 4] != []


def test_reordered_documents_are_taken_and_still_show_a_wrong_direction(chroma):
    documents = LostInTheMiddleRanker().run(chroma(100))["documents"]
    assert sorted(contents(AdaptiveSelector(direction="distance").run(documents))) == ON_BREAD
    with pytest.warns(taak.TaakWarning, match="check `direction`"):
        AdaptiveSelector().run(documents)


def test_a_short_pool_for_a_calibrated_policy_gets_a_warning(calibrated):
    with pytest.warns(taak.TaakWarning, match="got one of 2"):
        AdaptiveSelector(calibrated).run([Document(score=0.9), Document(score=0.3)])


def test_the_scores_of_rank_fusion_get_a_warning():
    found = InMemoryEmbeddingRetriever(haystack_store(), top_k=100).run(embed(BREAD))["documents"]
    fused = DocumentJoiner("reciprocal_rank_fusion").run([found, found[:4]])
    with pytest.warns(taak.TaakWarning, match="reciprocal rank fusion"):
        AdaptiveSelector().run(**fused)


def joined(joiner, store, sockets):
    pipeline = haystack_hybrid(store)
    pipeline.add_component("selector", joiner)
    for name, socket in zip(["keyword", "vector"], sockets, strict=True):
        pipeline.connect(f"{name}_retriever", f"selector.{socket}")
    return Pipeline.loads(pipeline.dumps(), allowed_modules=["taak.haystack", "hybrid"])


def test_a_joiner_stands_in_for_the_usual_one_blocking_and_async():
    pipeline = joined(AdaptiveJoiner(), haystack_store(), ["documents"] * 2)
    for query, expected in (BREAD, ON_BREAD), (TIDES, ON_TIDES):
        assert texts(pipeline.run(ask_both(query))) == expected
        assert texts(asyncio.run(pipeline.run_async(ask_both(query)))) == expected


def test_a_joiner_wants_names_for_lists_whose_order_matters(calibrated):
    for options in {"weights": [1, 2]}, {"direction": [None, "distance"]}, {"policy": calibrated}:
        with pytest.raises(ValueError, match="inputs="):
            AdaptiveJoiner(**options)
    with pytest.raises(ValueError, match="different names"):
        AdaptiveJoiner(inputs=["a", "a"])


def test_a_policy_learned_from_a_judge_goes_straight_into_a_saved_joiner():
    store = InMemoryDocumentStore(bm25_algorithm="BM25Okapi")
    store.write_documents(
        [Document(content=text, embedding=hybrid.embed(text)) for text in hybrid.PASSAGES]
    )

    def by_vector(query):
        return InMemoryEmbeddingRetriever(store, top_k=20).run(hybrid.embed(query))["documents"]

    policy = hybrid.learn([InMemoryBM25Retriever(store), by_vector])
    joiner = AdaptiveJoiner(policy, inputs=["words", "meaning"], cost=hybrid.words)
    pipeline = joined(joiner, store, ["words", "meaning"])

    def search(query):
        documents = pipeline.run(ask_both(query, hybrid.embed))["selector"]["documents"]
        return [(document.content, document.score) for document in documents]

    hybrid.check(search)
