import numpy as np
import pytest
from pytest import approx
from taak import TaakWarning, stats

EXCESSES = [0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.4, 2, 3, 6]
EXPONENTIAL = np.random.default_rng(5).exponential(size=200)


def log_likelihood(shape, scale):
    return np.sum(-np.log(scale) - (1 + 1 / shape) * np.log1p(shape * np.array(EXCESSES) / scale))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_the_fit_is_the_maximum_of_the_likelihood(dtype):
    fit = stats.fit(np.array(EXCESSES, dtype))
    assert (fit.shape, fit.boundary, fit.exceedances) == (approx(0.20644, abs=1e-5), False, 10)
    assert fit.log_likelihood == approx(log_likelihood(fit.shape, fit.scale))
    for step in 0.99, 1.01:
        assert log_likelihood(fit.shape, fit.scale * step) < fit.log_likelihood


def test_standard_errors_come_from_the_curvature():
    fit = stats.fit(EXCESSES)
    at, steps = np.array([fit.shape, fit.scale]), 1e-4 * np.eye(2)

    def curvature(a, b):
        corners = [i * j * log_likelihood(*(at + i * a + j * b)) for i in (1, -1) for j in (1, -1)]
        return sum(corners) / 4e-8

    covariance = np.linalg.inv([[-curvature(a, b) for b in steps] for a in steps])
    assert [fit.shape_se, fit.scale_se] == approx(np.sqrt(covariance.diagonal()), rel=1e-4)


def test_a_boundary_fit_is_flagged_and_has_no_standard_errors():
    fit = stats.fit([1, 2, 3, 4, 5])
    assert (fit.shape, fit.scale, fit.boundary) == (-1, 5, True)
    assert fit.shape_se is fit.scale_se is None


def test_a_value_at_the_threshold_is_no_exceedance():
    values = [0, 0.05, 0.1] + [0.1 + excess for excess in EXCESSES]
    for dtype in np.float64, np.float32:
        fit = stats.fit(np.array(values, dtype), threshold=0.1)
        assert (fit.exceedances, fit.shape) == (10, approx(0.20644, abs=1e-4))


def test_probability_weighted_moments_match_their_closed_form():
    first = np.mean(EXCESSES)
    second = np.mean(np.array(EXCESSES) * np.arange(9, -1, -1) / 9)
    fit = stats.fit(EXCESSES, estimator="probability_weighted_moments")
    assert fit.shape == approx(2 - first / (first - 2 * second))
    assert stats.fit(EXCESSES, estimator="zhang_stephens").shape_se is None


def test_the_statistics_match_their_definitions():
    fit = stats.fit(EXPONENTIAL)
    u = 1 - (1 + fit.shape * np.sort(EXPONENTIAL) / fit.scale) ** (-1 / fit.shape)
    n, odd = len(u), 2 * np.arange(len(u)) + 1
    w2 = 1 / (12 * n) + np.sum((u - odd / (2 * n)) ** 2)
    a2 = -n - np.mean(odd * (np.log(u) + np.log1p(-u[::-1])))
    assert stats.goodness_of_fit(EXPONENTIAL, statistic="cramer_von_mises").statistic == approx(w2)
    assert stats.goodness_of_fit(EXPONENTIAL).statistic == approx(a2)


def test_p_values_tell_a_pareto_tail_from_two_heaps():
    table = stats.goodness_of_fit(EXPONENTIAL).p_value
    simulated = stats.goodness_of_fit(EXPONENTIAL, bootstrap=499, seed=1)
    assert table > 0.05 and simulated.p_value == approx(table, abs=0.08)
    assert simulated == stats.goodness_of_fit(EXPONENTIAL, bootstrap=499, seed=1)
    assert stats.goodness_of_fit([*range(1, 31), *range(531, 561)]).p_value < 0.001


def test_rounded_data_passes_once_its_ties_are_spread():
    rounded = np.ceil(np.random.default_rng(5).exponential(size=3000) * 4)
    with pytest.warns(TaakWarning, match="ties decide.*spread_ties=True"):
        assert stats.goodness_of_fit(rounded).p_value < 0.01
    assert stats.goodness_of_fit(rounded, spread_ties=True).p_value > 0.05


def test_the_knee():
    assert stats.knee([10, 2, 1.5, 1, 0]) == stats.Knee(1, approx(0.75 - 0.2))
    assert stats.knee([10, 2, 1.5, 1, 0], side="above") is None
    assert stats.knee([0, 9, 10], x=[0, 1, 10]) == stats.Knee(1, approx(0.8))
    line = np.arange(9, 0, -1) / 10
    assert stats.knee(line) is stats.knee(line.astype(np.float32)) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: stats.fit([0.5] * 20), "equal|spread"),
        (lambda: stats.fit([1, None, 2]), "NaN"),
        (lambda: stats.fit([1, 2, 3], threshold=20), "20.*3"),
        (lambda: stats.fit(EXCESSES, estimator="best"), "`maximum_likelihood`"),
        (lambda: stats.goodness_of_fit(EXCESSES), "bootstrap"),
        (lambda: stats.knee([1, 3, 2]), "order|sorted"),
    ],
)
def test_bad_input_is_a_value_error_with_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
