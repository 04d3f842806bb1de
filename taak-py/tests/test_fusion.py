import pickle
from operator import itemgetter
from pathlib import Path

import numpy as np
import pytest
import taak
from pytest import approx

KEYWORD = [("a", 12.0), ("b", 8.0), ("c", 4.0)]
VECTOR = [("b", 0.25), ("d", 0.75)]
DATA = Path(__file__).parents[2] / "data"


def scores(fused):
    return {hit.id: hit.score for hit in fused}


def test_the_baselines_give_the_scores_worked_out_on_paper():
    def fuse(method, **options):
        lists = [KEYWORD, dict(VECTOR)]
        return taak.fuse(lists, method=method, direction=[None, "distance"], **options)

    assert scores(fuse("rrf")) == approx(
        {"b": 1 / 62 + 1 / 61, "a": 1 / 61, "d": 1 / 62, "c": 1 / 63}
    )
    assert scores(fuse("rrf:0", depth=2)) == {"b": 1.5, "a": 1, "d": 0.5}
    best, *_ = fused = fuse("min-max", weights=[1, 3])
    assert scores(fused) == {"b": 3.5, "a": 1, "c": 0, "d": 0}
    assert (best.item, best.shares) == (("b", 8.0), ((0, 1, 8.0, 0.5), (1, 0, 0.25, 3.0)))


def test_own_objects_and_several_fields_of_one_list():
    hits = [{"id": 1, "bm25": 9, "logit": -2.0}, {"id": 2, "bm25": 7, "logit": 3.0}]
    hits.append({"id": 3, "bm25": 1, "logit": None})
    fields = [itemgetter("bm25"), itemgetter("logit")]
    fused = taak.fuse([hits] * 2, id=itemgetter("id"), key=fields, method="min-max", missing="drop")
    assert scores(fused) == {2: 1.75, 1: 1, 3: 0}
    assert fused[0].item is hits[1]


def test_awkward_lists_have_a_defined_result():
    assert len(taak.fuse([])) == len(taak.fuse([[], []])) == 0
    assert taak.fuse([[], []]).select() == []
    assert [hit.id for hit in taak.fuse([[], KEYWORD])] == ["a", "b", "c"]
    assert scores(taak.fuse([[("a", 1.0), ("a", 5.0)], [("a", 2.0), ("b", 2.0)]])) == {
        "a": 1,
        "b": 0.5,
    }
    unscored = taak.fuse([[("a", 1.0), ("b", None)]], missing="keep")
    assert scores(unscored.select()) == {"a": 1, "b": None}


@pytest.mark.parametrize(
    ("lists", "options", "error", "message"),
    [
        ([[0.9, 0.8]], {}, TypeError, "a float; give lists of"),
        ([KEYWORD, [("a", "high")]], {}, TypeError, r"lists\[1\]\[0\]"),
        ([KEYWORD, [("a", None)]], {}, ValueError, "list 1.*missing"),
        ([KEYWORD, KEYWORD], {"weights": [1]}, ValueError, "weights"),
        ([KEYWORD, KEYWORD], {"direction": ["distance"]}, ValueError, "2 lists"),
        ([KEYWORD], {"method": "best"}, ValueError, "heights"),
    ],
)
def test_bad_lists_are_refused(lists, options, error, message):
    with pytest.raises(error, match=message):
        taak.fuse(lists, **options)


def test_lists_that_name_their_documents_differently_get_a_warning():
    with pytest.warns(taak.TaakWarning, match="shares no id"):
        taak.fuse([{1: 0.9, 2: 0.5}, {"1": 0.9, "2": 0.5}])


def test_scores_that_are_rank_fusion_get_a_warning_unless_they_are_not_read():
    ranks = 1 / (60 + np.arange(1, 51))
    with pytest.warns(taak.TaakWarning, match="reciprocal rank fusion"):
        taak.cut(ranks)
    assert taak.cut(ranks, "top:5").k == 5


def test_a_fused_list_carries_its_costs_and_pickles():
    fused = taak.fuse([KEYWORD, KEYWORD], cost=lambda hit: hit[1])
    for each in fused, pickle.loads(pickle.dumps(fused)):
        assert each == fused
        assert [hit.cost for hit in each.select("all", budget=21)] == [12, 8]
        assert taak.cut_batch([each], "all", budget=2, costs=[[1, 1, 1]])[0].k == 2


@pytest.fixture(scope="module")
def sample():
    """The sample's queries fused with their words as costs, and their labels."""

    def lines(name):
        return map(str.split, (DATA / name).read_text().splitlines())

    words = {key: int(count) for key, count in lines("2wiki.words")}
    gold = {(query, key) for query, _, key, _ in lines("2wiki.qrels")}
    lists = {}
    for number, system in enumerate(["bm25", "minilm"]):
        for query, _, key, _, score, _ in lines(f"2wiki.{system}.trec"):
            lists.setdefault(query, ({}, {}))[number][key] = float(score)
    fused = {q: taak.fuse(both, cost=lambda hit: words[hit[0]]) for q, both in lists.items()}
    return list(fused.values()), [[(q, hit.id) in gold for hit in fused[q]] for q in fused]


def test_a_learned_fusion_matches_the_recall_of_a_top_k_from_fewer_words(sample):
    report = taak.cross_validate(*sample, "match:10")
    assert report.calibrated.recall == approx(report.fixed.recall, abs=0.03)
    share = report.calibrated.mean_cost / report.fixed.mean_cost
    assert report.saving.cost_share == approx(share) and report.saving.cost_share_interval[1] < 1
    assert f"{share:.0%}" in report.verdict
    assert report.policy == taak.calibrate(*sample, "match:10")
    assert pickle.loads(pickle.dumps(report)) == report


def test_a_policy_spends_what_it_was_told_to(sample):
    policy = taak.calibrate(*sample, "spend:400")
    assert taak.evaluate(*sample, policy).rows["calibrated"].mean_cost == approx(400, rel=0.05)
    assert (policy.needs_costs, policy.directions) == (True, ("similarity", "similarity"))
    with pytest.raises(ValueError, match="2 lists"):
        taak.cut([0.9, 0.1], policy, costs=[1, 1])


def test_probabilities_add_up_to_what_is_relevant_and_order_the_kept(sample):
    queries, relevant = sample
    policy = taak.calibrate(queries[:40], relevant[:40], "match:10")
    expected = sum(sum(policy.probabilities(fused)) for fused in queries[40:])
    assert expected == approx(sum(map(sum, relevant[40:])), rel=0.2)
    for fused in queries[40:]:
        each = policy.probabilities(fused)
        kept = [each[at] for at in taak.cut(fused, policy).indices]
        assert [hit.probability for hit in fused.select(policy)] == sorted(kept, reverse=True)
    with pytest.raises(ValueError, match="`band` gives no probabilities"):
        taak.Policy().probabilities([0.9])
