import asyncio
import pickle

import hybrid
import pytest
import taak
from corpus import BREAD, ON_BREAD, ON_TIDES, PASSAGES, TIDES
from langchain_classic.retrievers import ContextualCompressionRetriever
from langchain_classic.retrievers.document_compressors import CrossEncoderReranker
from langchain_community.retrievers import BM25Retriever
from langchain_community.vectorstores import FAISS
from langchain_community.vectorstores.utils import DistanceStrategy
from langchain_core.documents import Document
from langchain_core.retrievers import BaseRetriever
from langchain_core.tools import create_retriever_tool
from langchain_core.vectorstores import InMemoryVectorStore
from stacks import Cosine, HybridEmbeddings, LangChainEmbeddings, langchain_store
from taak.langchain import AdaptiveCompressor, AdaptiveRetriever, HybridRetriever

MEMORY = langchain_store()
L2 = langchain_store(FAISS)
INNER_PRODUCT = langchain_store(FAISS, distance_strategy=DistanceStrategy.MAX_INNER_PRODUCT)

each_store = pytest.mark.parametrize(
    ("store", "direction"),
    [(MEMORY, "similarity"), (L2, "distance"), (INNER_PRODUCT, "similarity")],
    ids=["in memory", "FAISS L2", "FAISS inner product"],
)


def texts(documents):
    return [document.page_content for document in documents]


def adaptive(**options):
    return AdaptiveRetriever(vectorstore=MEMORY, direction="similarity", **options)


@each_store
def test_k_follows_the_query_blocking_and_async(store, direction):
    retriever = AdaptiveRetriever(vectorstore=store, direction=direction)
    for query, expected in (BREAD, ON_BREAD), (TIDES, ON_TIDES):
        assert texts(retriever.invoke(query)) == expected
        assert texts(asyncio.run(retriever.ainvoke(query))) == expected


@each_store
@pytest.mark.parametrize("pool", [2, 100])
def test_the_wrong_direction_is_an_error_that_names_the_right_one(store, direction, pool):
    wrong = "distance" if direction == "similarity" else "similarity"
    with pytest.raises(ValueError, match=f"set `direction` to `{direction}`"):
        AdaptiveRetriever(vectorstore=store, direction=wrong, pool=pool).invoke(BREAD)


def test_relevance_scores_could_not_stand_in_for_a_direction():
    with pytest.raises(NotImplementedError):
        MEMORY.similarity_search_with_relevance_scores(BREAD)
    best, *_, worst = INNER_PRODUCT.similarity_search_with_relevance_scores(BREAD, k=10)
    assert best[1] < worst[1]


def test_it_works_in_a_chain_and_as_a_tool():
    assert (adaptive() | texts).batch([BREAD, TIDES]) == [ON_BREAD, ON_TIDES]
    tool = create_retriever_tool(adaptive(), "search", "Finds passages.")
    assert tool.invoke({"query": TIDES}) == "\n\n".join(ON_TIDES)


def test_search_arguments_reach_the_store_and_k_is_an_upper_bound():
    odd = {"filter": lambda document: document.metadata["number"] % 2}
    assert texts(adaptive(search_kwargs=odd).invoke(BREAD)) == ON_BREAD[1::2]
    assert texts(adaptive().invoke(BREAD, **odd)) == ON_BREAD[1::2]
    assert texts(adaptive(search_kwargs={"k": 3}).invoke(BREAD)) == ON_BREAD[:3]
    assert texts(adaptive(search_kwargs={"k": 3}).invoke(BREAD, k=9)) == ON_BREAD
    with pytest.raises(ValueError, match="`k` is -1"):
        adaptive().invoke(BREAD, k=-1)


def test_the_pool_is_what_is_fetched():
    assert texts(adaptive(policy="all", pool=7).invoke(BREAD)) == PASSAGES[:7]


def test_a_calibrated_policy_needs_its_whole_depth(calibrated):
    assert texts(adaptive(policy=calibrated).invoke(BREAD)) == ON_BREAD
    with pytest.raises(ValueError, match="learned at depth 30, not 10"):
        adaptive(policy=calibrated, pool=10)


def test_a_budget_is_charged_from_the_metadata():
    assert texts(adaptive(budget=25, cost_field="tokens").invoke(BREAD)) == ON_BREAD[:2]
    with pytest.raises(ValueError, match="no `words` in its metadata"):
        adaptive(budget=25, cost_field="words").invoke(BREAD)


def test_an_empty_store_gives_nothing():
    empty = InMemoryVectorStore(LangChainEmbeddings())
    assert AdaptiveRetriever(vectorstore=empty, direction="similarity").invoke(BREAD) == []


def test_a_changed_setting_takes_effect():
    retriever = adaptive()
    retriever.max_k = 1
    assert texts(retriever.invoke(BREAD)) == ON_BREAD[:1]


def test_bad_settings_are_refused_when_it_is_built():
    with pytest.raises(ValueError, match="direction"):
        AdaptiveRetriever(vectorstore=MEMORY)
    for options, message in [
        ({"policy": "bland"}, "no such policy"),
        ({"pool": 0}, "`pool` is 0"),
        ({"budget": 10}, "`cost_field`"),
        ({"maxk": 3}, "maxk"),
    ]:
        with pytest.raises(ValueError, match=message):
            adaptive(**options)


def test_a_filter_does_not_shrink_the_pool_of_faiss_in_silence():
    odd = {"filter": lambda metadata: metadata["number"] % 2}
    retriever = AdaptiveRetriever(vectorstore=L2, direction="distance", policy="all", pool=15)
    for documents in retriever.invoke(BREAD, **odd), asyncio.run(retriever.ainvoke(BREAD, **odd)):
        assert texts(documents) == PASSAGES[1:30:2]
    with pytest.warns(taak.TaakWarning, match="only the 20 nearest"):
        assert len(retriever.invoke(BREAD, fetch_k=20, **odd)) == 10


KEYWORD = BM25Retriever.from_texts(PASSAGES)


def test_a_hybrid_of_bm25_and_faiss_follows_the_query_blocking_and_async():
    retriever = HybridRetriever(retrievers=[KEYWORD, L2], direction=["similarity", "distance"])
    retriever = pickle.loads(pickle.dumps(retriever))
    for query, expected in (BREAD, ON_BREAD), (TIDES, ON_TIDES):
        for documents in retriever.invoke(query), asyncio.run(retriever.ainvoke(query)):
            assert texts(documents) == expected
            assert documents[0].metadata == {"relevance_score": 1}
    assert texts(retriever.invoke(BREAD, k=1)) == ON_BREAD[:1]
    assert KEYWORD.docs[0].metadata == {}


class Listed(BaseRetriever):
    documents: list[Document]

    def _get_relevant_documents(self, query, *, run_manager):
        return self.documents


def test_a_hybrid_takes_a_filtered_store_and_a_retriever_that_leaves_scores():
    odd = MEMORY.as_retriever(search_kwargs={"filter": lambda each: each.metadata["number"] % 2})
    other = Listed(documents=[Document("reworded", metadata={"number": 3, "score": 7})])
    retriever = HybridRetriever(retrievers=[odd, other], id_field="number")
    for documents in retriever.invoke(BREAD), asyncio.run(retriever.ainvoke(BREAD)):
        assert texts(documents)[0] == ON_BREAD[3] and set(texts(documents)) <= set(ON_BREAD[1::2])


def test_a_hybrid_says_what_it_cannot_read(calibrated):
    for retrievers, message in [
        ([KEYWORD, L2], "list 1: .*set `direction` to `distance`"),
        ([Listed(documents=[Document("a")])], "no document has a score"),
        ([MEMORY.as_retriever(search_type="mmr")], "has no scores"),
    ]:
        with pytest.raises(ValueError, match=message):
            HybridRetriever(retrievers=retrievers).invoke(BREAD)
    for options, message in [
        ({"retrievers": []}, "nothing to fuse"),
        ({"weights": [1]}, "weights"),
        ({"policy": calibrated}, "1 list"),
    ]:
        with pytest.raises(ValueError, match=message):
            HybridRetriever(**{"retrievers": [KEYWORD, MEMORY]} | options)


def test_a_policy_learned_from_a_judge_goes_straight_into_a_hybrid():
    store = FAISS.from_texts(hybrid.PASSAGES, HybridEmbeddings())
    retrievers = [BM25Retriever.from_texts(hybrid.PASSAGES), store]
    policy = hybrid.learn(retrievers, ["similarity", "distance"])
    with pytest.raises(ValueError, match="learned with costs"):
        HybridRetriever(retrievers=retrievers, policy=policy)
    retriever = HybridRetriever(retrievers=retrievers, policy=policy, cost=hybrid.words)
    hybrid.check(
        lambda query: [
            (each.page_content, each.metadata["relevance_score"])
            for each in retriever.invoke(query)
        ]
    )


def test_a_compressor_cuts_by_a_scorer_blocking_and_async():
    shuffled = Listed(documents=[Document(text) for text in reversed(PASSAGES)])
    for scorer in Cosine(), Cosine().score:
        compressor = AdaptiveCompressor(scorer=scorer)
        chain = ContextualCompressionRetriever(base_compressor=compressor, base_retriever=shuffled)
        assert texts(chain.invoke(BREAD)) == ON_BREAD
        best, *_ = documents = asyncio.run(chain.ainvoke(TIDES))
        assert texts(documents) == ON_TIDES
        assert best.metadata["relevance_score"] == pytest.approx(0.85 - 4 * 0.004)
    assert compressor.compress_documents([], BREAD) == []
    with pytest.raises(ValueError, match="1 scores for 40 documents"):
        AdaptiveCompressor(scorer=lambda _: [1]).compress_documents(shuffled.documents, BREAD)


def test_a_compressor_cuts_by_a_metadata_field_and_says_when_a_reranker_left_none():
    hits = MEMORY.similarity_search_with_score(BREAD, k=100)
    documents = [Document(each.page_content, metadata={"logit": score}) for each, score in hits]
    compressor = AdaptiveCompressor(score_field="logit", budget=9, cost="words")
    restored = AdaptiveCompressor.model_validate_json(compressor.model_dump_json())
    assert restored.compress_documents(documents, BREAD) == documents[:3]

    reranked = CrossEncoderReranker(model=Cosine(), top_n=100).compress_documents(documents, BREAD)
    with pytest.raises(ValueError, match="`scorer`"):
        AdaptiveCompressor().compress_documents(reranked, BREAD)
