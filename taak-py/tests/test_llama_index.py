import asyncio
import pickle

import faiss
import hybrid
import pytest
import taak
from corpus import BREAD, ON_BREAD, ON_TIDES, TIDES
from llama_index.core import SummaryIndex
from llama_index.core.postprocessor import LongContextReorder
from llama_index.core.query_engine import RetrieverQueryEngine
from llama_index.core.retrievers import BaseRetriever, QueryFusionRetriever
from llama_index.core.schema import NodeWithScore, TextNode
from llama_index.vector_stores.faiss import FaissVectorStore
from stacks import llama_index, llama_nodes
from taak.llama_index import AdaptivePostprocessor, FusionRetriever

INDEX = llama_index()
L2 = llama_index(FaissVectorStore(faiss.IndexFlatL2(3)))


def texts(nodes):
    return [node.text for node in nodes]


def pool(index=INDEX, size=100):
    return index.as_retriever(similarity_top_k=size).retrieve(BREAD)


def test_a_query_engine_answers_from_what_is_kept_blocking_and_async():
    engine = INDEX.as_query_engine(
        similarity_top_k=100, node_postprocessors=[AdaptivePostprocessor()]
    )
    for query, expected in (BREAD, ON_BREAD), (TIDES, ON_TIDES):
        for response in engine.query(query), asyncio.run(engine.aquery(query)):
            assert texts(response.source_nodes) == expected
            # The stand-in language model answers with its prompt.
            assert expected[-1] in str(response) and "other matters" not in str(response)


@pytest.mark.parametrize("size", [2, 3, 4, 100])
def test_a_wrong_direction_is_refused_at_any_length(size):
    for index, wrong, right in [
        (L2, None, "distance"),
        (L2, "similarity", "distance"),
        (INDEX, "distance", "similarity"),
    ]:
        nodes = pool(index, size)
        with pytest.raises(ValueError, match=f"set `direction` to `{right}`"):
            AdaptivePostprocessor(direction=wrong).postprocess_nodes(nodes)
        kept = texts(AdaptivePostprocessor(direction=right).postprocess_nodes(nodes))
        assert kept == ON_BREAD[: len(kept) if size < 100 else 4] != []


def test_reordered_nodes_are_taken():
    diverse = INDEX.as_retriever(similarity_top_k=100, vector_store_query_mode="mmr").retrieve(
        BREAD
    )
    assert texts(AdaptivePostprocessor().postprocess_nodes(diverse))[0] == ON_BREAD[0]
    nodes = LongContextReorder().postprocess_nodes(pool())
    assert sorted(texts(AdaptivePostprocessor().postprocess_nodes(nodes))) == ON_BREAD

    two = LongContextReorder().postprocess_nodes(pool(size=2))
    with pytest.raises(ValueError, match="`best_first`"):
        AdaptivePostprocessor().postprocess_nodes(two)
    lenient = AdaptivePostprocessor(policy="top:1", best_first=False)
    assert texts(lenient.postprocess_nodes(two)) == ON_BREAD[:1]


def test_a_short_pool_for_a_calibrated_policy_gets_one_warning(calibrated):
    postprocessor = AdaptivePostprocessor(policy=calibrated)
    postprocessor.postprocess_nodes(pool())
    with pytest.warns(taak.TaakWarning, match="lists of 30 results and got one of 10") as said:
        for size in 10, 5:
            postprocessor.postprocess_nodes(pool(size=size))
    assert sum(each.category is taak.TaakWarning for each in said) == 1


def test_the_scores_of_rank_fusion_get_a_warning():
    both = [INDEX.as_retriever(similarity_top_k=100)] * 2
    options = {"mode": "reciprocal_rerank", "num_queries": 1, "similarity_top_k": 100}
    nodes = QueryFusionRetriever(both, use_async=False, **options).retrieve(BREAD)
    with pytest.warns(taak.TaakWarning, match="reciprocal rank fusion"):
        AdaptivePostprocessor().postprocess_nodes(nodes)


def test_nodes_keep_the_order_that_they_came_in():
    nodes = pool()
    assert (
        AdaptivePostprocessor().postprocess_nodes(nodes[2:] + nodes[:2]) == nodes[2:4] + nodes[:2]
    )


def test_a_missing_score_is_not_taken_for_zero():
    nodes = pool()
    nodes[10].score = None
    with pytest.raises(ValueError, match="position 10 is missing"):
        AdaptivePostprocessor().postprocess_nodes(nodes)
    assert AdaptivePostprocessor(missing="keep").postprocess_nodes(nodes) == nodes[:4] + [nodes[10]]


def test_a_retriever_that_does_not_rank_loses_nothing():
    nodes = SummaryIndex(llama_nodes()).as_retriever().retrieve(BREAD)
    assert AdaptivePostprocessor(missing="keep").postprocess_nodes(nodes) == nodes


def test_no_nodes_give_none():
    assert AdaptivePostprocessor().postprocess_nodes([]) == []


def test_a_budget_is_charged_from_the_metadata():
    postprocessor = AdaptivePostprocessor(budget=25, cost_field="tokens")
    assert texts(postprocessor.postprocess_nodes(pool())) == ON_BREAD[:2]


def test_it_survives_json_and_pickle(calibrated):
    original = AdaptivePostprocessor(policy=calibrated, max_k=3)
    for restored in (
        AdaptivePostprocessor.from_json(original.to_json()),
        pickle.loads(pickle.dumps(original)),
    ):
        assert restored.to_dict() == original.to_dict()
        assert texts(restored.postprocess_nodes(pool())) == ON_BREAD[:3]


def test_a_misspelled_setting_is_refused():
    with pytest.raises(ValueError, match="maxk"):
        AdaptivePostprocessor(maxk=3)


def test_a_fusion_retriever_serves_a_query_engine_blocking_and_async():
    both = [index.as_retriever(similarity_top_k=100) for index in (INDEX, L2)]
    engine = RetrieverQueryEngine(FusionRetriever(both, direction=["similarity", "distance"]))
    for query, expected in (BREAD, ON_BREAD), (TIDES, ON_TIDES):
        for response in engine.query(query), asyncio.run(engine.aquery(query)):
            assert texts(response.source_nodes) == expected
            assert response.source_nodes[0].score == 1
    with pytest.raises(ValueError, match="list 1: .*`distance`"):
        FusionRetriever(both).retrieve(BREAD)


class Searching(BaseRetriever):
    def __init__(self, search):
        super().__init__()
        self.search = search

    def _retrieve(self, query_bundle):
        hits = self.search(query_bundle.query_str)
        return [NodeWithScore(node=TextNode(text=text), score=score) for _, text, score in hits]


def test_a_policy_learned_from_a_judge_goes_straight_into_a_fusion_retriever():
    both = [Searching(hybrid.by_keyword), Searching(hybrid.by_vector)]
    retriever = FusionRetriever(both, hybrid.learn(both, [None, "distance"]), cost="words")
    retriever = pickle.loads(pickle.dumps(retriever))
    hybrid.check(lambda query: [(node.text, node.score) for node in retriever.retrieve(query)])


def test_a_policy_that_weighs_costs_and_abstains_is_saved_with_a_postprocessor():
    retriever = Searching(hybrid.by_vector)
    saved = AdaptivePostprocessor(
        policy=hybrid.learn(retriever, "distance"), cost="words"
    ).to_json()
    postprocess = AdaptivePostprocessor.from_json(saved).postprocess_nodes
    question = hybrid.QUESTIONS[50]
    assert set(hybrid.answers(question)) <= set(texts(postprocess(retriever.retrieve(question))))
    assert postprocess(retriever.retrieve(hybrid.SMALL_TALK)) == []
