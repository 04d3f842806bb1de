import numpy as np
import pytest
import taak
from pytest import approx

SCORES = [[0.9, 0.8, 0.7, 0.2], [0.1, 0.2, 0.9, 0.3], [0.5, 0.4]]
RELEVANT = [[True, True, True, False], [0, 0, 1, 0], [False, False]]


def test_evaluate_gives_the_figures_worked_out_on_paper():
    comparison = taak.evaluate(SCORES, RELEVANT, ["top:2", taak.Policy("top:4")])
    assert (comparison.queries, comparison.left_out, comparison.best_fixed_k) == (2, 1, 1)
    assert list(comparison.rows) == ["top:2", "top:4", "best fixed k", "keep everything", "oracle"]
    row = comparison.rows["top:2"]
    f1 = (4 / 5 + 2 / 3) / 2
    assert (row.precision, row.recall, row.f1) == approx((3 / 4, 5 / 6, f1))
    assert (row.mean_k, row.diff_k, row.delta_f1) == approx((2, 1, 1 - f1))
    assert row.gain == approx(f1 - 3 / 4)
    assert row.gain_interval[0] < row.gain < row.gain_interval[1]


def test_costs_and_complete_queries_are_those_worked_out_on_paper():
    costs = [[1, 2, 4, 8], [16, 32, 64, 128], [1, 1]]
    row = taak.evaluate(SCORES, RELEVANT, "top:2", costs=costs).rows["top:2"]
    assert (row.mean_cost, row.complete) == ((3 + 192) / 2, 1 / 2)
    first_two = 1 + 1 / np.log2(3)
    assert row.ndcg == approx((first_two / (first_two + 1 / 2) + 1) / 2)
    assert row.relative_cost == approx(1)


def test_rivals_of_a_calibrated_policy_are_read_as_it_is(labelled):
    scores, relevant = labelled
    policy = taak.calibrate(1 - scores, relevant, direction="distance", depth=20)
    rows = taak.evaluate(1 - scores, relevant, [policy, "all", "top:1"]).rows
    assert (rows["all"].mean_k, rows["top:1"].precision) == (20, 1)


def test_a_label_of_none_is_unknown_unless_said_to_be_irrelevant(labelled):
    scores, relevant = labelled
    drawn = np.random.default_rng(0).random(scores.shape) < 0.5
    labels = np.where(drawn, relevant, None)
    truth = taak.evaluate(scores, relevant, "top:4").rows["top:4"].precision
    estimate = taak.evaluate(scores, labels, "top:4", chances=np.full(scores.shape, 0.5))
    assert estimate.estimated and estimate.rows["top:4"].precision == approx(truth, abs=0.08)
    assert (
        taak.evaluate(scores, relevant, taak.calibrate(scores, labels)).rows["calibrated"].f1 > 0.9
    )
    with pytest.warns(taak.TaakWarning, match="look partial"):
        taak.calibrate(scores, np.where(np.arange(30) < 3, relevant, None), unjudged="irrelevant")


def test_abstention_needs_no_labels(labelled):
    scores, _ = labelled
    policy = taak.calibrate(scores[:100], abstain=0.1)
    assert sum(cut.k == 0 for cut in taak.cut_batch(scores[:100], policy)) <= 10
    off_topic = taak.cut(scores[0] - 0.3, policy)
    assert (off_topic.k, off_topic.reason) == (0, "abstained")
    assert repr(policy) == "<Policy similarity scores, depth 30, abstains at 0.1>"


def test_recall_can_count_what_was_not_retrieved():
    comparison = taak.evaluate(SCORES, RELEVANT, "all", total_relevant=np.array([6, 1, 2]))
    assert comparison.rows["all"].recall == approx((3 / 6 + 1 + 0) / 3)


def test_options_apply_to_every_policy():
    distances = [[-score for score in row] for row in SCORES]
    comparison = taak.evaluate(distances, RELEVANT, {"mine": "all"}, direction="distance", max_k=1)
    assert (comparison.rows["mine"].mean_k, comparison.rows["mine"].precision) == (1, 1)


@pytest.mark.parametrize(
    ("relevant", "options", "message"),
    [
        (RELEVANT[:2], {}, "3 rows and `relevant` has 2"),
        ([[True], *RELEVANT[1:]], {}, "query 0: "),
        ([[2, 1, 0, 0], *RELEVANT[1:]], {}, r"relevant\[0\]\[0\] is 2"),
        (RELEVANT, {"costs": [[1]] * 3}, "query 0: .*costs"),
        (RELEVANT, {"unjudged": "maybe"}, "`unjudged`"),
        ([[0] * 4, [0] * 4, [0] * 2], {}, "relevant"),
        (RELEVANT, {"total_relevant": [1, 1, 1]}, "query 0: "),
        (RELEVANT, {"total_relevant": [9]}, "`total_relevant` has 1"),
        (RELEVANT, {"policies": {"oracle": "all"}}, "two rows are named `oracle`"),
    ],
)
def test_bad_labels_are_refused(relevant, options, message):
    with pytest.raises(ValueError, match=message):
        taak.evaluate(SCORES, relevant, **options)


def test_a_calibrated_policy_beats_a_fixed_k_on_new_queries(labelled):
    scores, relevant = labelled
    policy = taak.calibrate(scores[:100], relevant[:100])
    row = taak.evaluate(scores[100:], relevant[100:], policy).rows["calibrated"]
    assert row.f1 > 0.9 and row.gain_interval[0] > 0


def test_a_recall_target_is_met_on_new_queries(labelled):
    scores, relevant = labelled
    policy = taak.calibrate(scores[:100], relevant[:100], "recall:0.9")
    row = taak.evaluate(scores[100:], relevant[100:], policy).rows["calibrated"]
    assert row.recall > 0.85 and row.mean_k < 8


def test_a_calibrated_policy_remembers_its_direction_and_depth(labelled):
    scores, relevant = labelled
    policy = taak.calibrate(1 - scores, relevant, direction="distance", depth=20)
    assert repr(policy) == "<Policy calibrated for f1 on 200 queries, distance scores, depth 20>"
    cut = taak.cut(1 - scores[0], policy)
    assert (cut.k, cut.n) == (relevant[0].sum(), 20)
    with pytest.raises(ValueError, match="learned on distance"):
        taak.Truncator(policy, direction="similarity")


def test_cross_validation_reports_each_contender(labelled):
    scores, relevant = labelled
    report = taak.cross_validate(scores, relevant)
    assert (report.queries, report.left_out) == (200, 0)
    assert report.winner in {"calibrated", "band"}
    assert report.calibrated.f1 > 0.9 > report.fixed.f1
    comparison = taak.evaluate(scores, relevant)
    assert report.fixed_k == comparison.best_fixed_k
    assert report.band.f1 == approx(comparison.rows["band"].f1)


def test_calibration_says_what_it_lacks():
    with pytest.raises(ValueError, match="queries"):
        taak.calibrate(SCORES, RELEVANT)
    with pytest.raises(ValueError, match="recall"):
        taak.calibrate(SCORES, RELEVANT, "ndcg")
