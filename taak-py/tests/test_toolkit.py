"""The statistics are tested in Rust. Here: that each argument and each field arrives."""

import doctest
import importlib
import pickle
import pkgutil
import subprocess
import sys
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from taak import TaakWarning, stats

DAYS = pd.date_range("1990-01-01", "2019-12-31")
RAIN = pd.Series(np.random.default_rng(1).exponential(5, len(DAYS)), DAYS, name="rain")
YEARS = np.arange(1950, 2020)
LEVELS = np.random.default_rng(2).gumbel(100, 10, len(YEARS))


def test_the_distributions_match_their_closed_forms_in_any_shape_and_width():
    x = np.array([[0.5, 1], [2, 30]])
    gpd, gev = stats.Gpd(0.25, 2), stats.Gev(1, 2, 0.25)
    assert gpd.survival(x) == approx((1 + x / 8) ** -4)
    assert gpd.pdf(x) == approx((1 + x / 8) ** -5 / 2)
    assert gev.cdf(x) == approx(np.exp(-((1 + (x - 1) / 8) ** -4)))
    assert gev.return_level(gev.return_period(x)) == approx(x)
    for each in gpd, gev:
        assert each.quantile(each.cdf(x)) == approx(x) == each.inverse_survival(each.survival(x))
        assert np.exp([each.ln_pdf(2), each.ln_survival(2)]) == approx(
            [each.pdf(2), each.survival(2)]
        )
        assert each.cdf(x.astype(np.float32)).dtype == np.float32
        assert each.sample(20_000, seed=1).mean() == approx(each.mean(), rel=0.03)
        assert pickle.loads(pickle.dumps(each)) == each
    assert (gpd.mean(), gpd.excess_kurtosis(), gev.support()) == (approx(8 / 3), None, (-7, np.inf))


def test_a_dated_series_gives_periods_in_years_however_it_is_given():
    result = stats.tail(RAIN, threshold=15, return_periods=[100], levels=[50])
    assert (result.exceedances, result.per_year) == ((RAIN > 15).sum(), approx(365.24, abs=0.05))
    assert 5 * np.log(36_524) in result.return_levels[0]
    assert result.return_level(100) == result.return_levels[0]
    assert result.rarity(50) == result.levels[0]
    assert result.quantile(0.5).source == "data"
    for values, times in [
        (RAIN[::-1], None),
        (RAIN.tz_localize("Europe/Paris"), None),
        (RAIN.to_period(), None),
        (RAIN.to_numpy(), DAYS.to_numpy("datetime64[D]")),
        (list(RAIN), pd.Series(DAYS)),
        (list(RAIN), list(DAYS.date)),
        (list(RAIN), DAYS.strftime("%d/%m/%Y")),
    ]:
        assert (
            stats.tail(values, times=times, threshold=15, return_periods=[100], levels=[50])
            == result
        )


def test_declustering_by_count_and_by_duration():
    over = np.flatnonzero(RAIN > 15)
    expected = 1 + np.sum(np.diff(over) > 2)
    for separation in 2, "48h", timedelta(days=2):
        assert stats.tail(RAIN, threshold=15, decluster=separation).clusters == expected
        assert len(stats.clusters(RAIN, 15, separation)) == expected
    assert stats.clusters([1, None, 9, 1], 5, 1, missing="drop") == [stats.Cluster(2, 2, 1, 9, 2)]


def test_censoring_and_rounding_recover_an_exponential_tail():
    values = RAIN.to_numpy()[:1000]
    capped = np.minimum(values, 25)
    by_level = stats.tail(capped, threshold=10, censored_at=25)
    by_flag = stats.tail(capped, threshold=10, censored=values >= 25)
    assert by_level.censored == (values >= 25).sum()
    assert by_level.shape == approx(by_flag.shape) and 0 in by_level.shape_interval

    whole = np.round(values / 5)
    with pytest.warns(TaakWarning) as caught:
        stats.tail(whole, threshold=0.5)
    assert any("rounded_to=1" in str(each.message) for each in caught)
    assert 1 in stats.tail(whole, threshold=0.5, rounded_to=1).scale_interval


def test_maxima_are_those_of_the_calendar():
    result = stats.maxima(RAIN)
    assert [block.extreme for block in result.blocks] == list(RAIN.resample("YS").max())
    assert result.distribution == stats.fit_gev(RAIN.resample("YS").max()).distribution
    assert result.return_level(50).estimate == approx(result.distribution.return_level(50))
    with pytest.warns(TaakWarning, match="1989-10-01.*`min_coverage`"):
        water = stats.maxima(RAIN, first_month="oct", gumbel=True)
    assert (water.blocks[0].start.date(), water.shape) == (date(1990, 10, 1), 0)
    assert stats.maxima(-RAIN, lower=True).distribution == result.distribution


def test_a_trend_is_found_by_covariate_and_by_time():
    rising = LEVELS + 0.5 * (YEARS - 1950)
    result = stats.maxima(rising, trend=pd.DataFrame({"year": YEARS}), at={"year": 2050})
    (slope,) = [each for each in result.trend.coefficients if each.covariate]
    assert slope.estimate == approx(0.5, abs=2 * slope.standard_error)
    assert result.trend.at == {"year": 2050} and 150 in result.location_interval
    by_time = stats.maxima(rising, times=YEARS, trend="time")
    assert by_time.log_likelihood == approx(result.log_likelihood)

    growing = RAIN * np.linspace(1, 2, len(RAIN))
    # The constant tail rightly raises doubts.
    with pytest.warns(TaakWarning):
        assert stats.tail(growing, threshold=25, trend="time").trend.test.p_value < 0.01


def test_a_result_pickles_prints_and_shows_its_page():
    gappy = RAIN.where(RAIN.index.day_of_year != 9).rename('"<b>')[::-1]
    for result in (
        stats.tail(gappy, missing="drop", threshold=15),
        stats.maxima(gappy, missing="drop"),
    ):
        copy = pickle.loads(pickle.dumps(result))
        assert (copy, copy.missing, copy.to_html()) == (result, 30, result.to_html())
        assert f"{result.scale:.4g}" in repr(copy)
        assert "<svg" in copy._repr_html_() and "<b>" not in copy._repr_html_()


def test_a_code_is_named_with_its_position_and_a_remedy_that_works():
    values = np.append(LEVELS, -999.9).astype(np.float32)
    with pytest.warns(TaakWarning) as caught:
        stats.maxima(values)
    assert any(
        str(each.message).startswith("position 70")
        and "missing_codes=[-999.9]" in str(each.message)
        for each in caught
    )
    assert caught[0].filename == __file__
    assert stats.maxima(values, missing_codes=[-999.9]).missing == 1


def test_thresholds_step_by_step():
    values = RAIN.to_numpy()
    assert stats.choose_threshold(values) == stats.tail(values).threshold
    (excess,), (stable,) = (
        stats.mean_excess(-values, [-10], lower=True),
        stats.stability(values, [10]),
    )
    assert (excess.threshold, excess.mean.estimate) == (
        -10,
        approx(values[values > 10].mean() - 10),
    )
    assert stable.shape.estimate == approx(stats.fit(values, threshold=10).shape)
    assert stats.extremal_index(np.repeat(values, 2), 15) == approx(0.5, abs=0.1)
    top = np.log(np.sort(values)[-101:])
    assert stats.hill(values, 100).shape == approx(np.mean(top[1:] - top[0]))


def test_the_stream_goes_on_after_a_pickle_and_a_refusal():
    spot = stats.Spot(1e-3, lower=True, drift=50)
    assert spot.limit is None
    spot.push_all(-RAIN[:5000])
    copy = pickle.loads(pickle.dumps(spot))
    with pytest.raises(ValueError, match=r"values\[1\]"):
        spot.push_all([1, None])
    assert spot.push_all(-RAIN[5000:]) == [copy.push(value) for value in -RAIN[5000:]]
    assert spot.count == len(RAIN) and spot.limit == approx(5 * np.log(1e-3), rel=0.15)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: stats.Gpd(0, -1), "scale"),
        (lambda: stats.Gev(0, 1, 0).quantile([0.5, 2]), "probability"),
        (lambda: stats.tail([1, None, 2]), r'values\[1\].*missing="drop"'),
        (lambda: stats.tail([1, 2], times=[datetime.min.date()]), "times"),
        (lambda: stats.tail([1, 2], times=["1/2/2020", "1/3/2020"]), "swapped"),
        (lambda: stats.tail(LEVELS, threshold=900), "lower `threshold`"),
        (lambda: stats.tail(LEVELS, estimator="best"), "`estimator`"),
        (lambda: stats.tail(LEVELS, decluster="2d"), "times"),
        (lambda: stats.tail(LEVELS, censored=LEVELS), "true or false"),
        (lambda: stats.maxima(LEVELS, block="year"), "`times`"),
        (lambda: stats.maxima(LEVELS, trend={"year": [1, 2]}), "`year` has 2"),
        (lambda: stats.Spot(2), "risk"),
        (lambda: stats.Spot.from_json('{"version": 9}'), "version 9"),
    ],
)
def test_bad_input_is_a_value_error_in_pythons_words(call, message):
    with pytest.raises(ValueError, match=message) as caught:
        call()
    assert "--" not in str(caught.value)


def test_lists_need_neither_numpy_nor_pandas():
    program = (
        "import sys; sys.modules.update(numpy=None, pandas=None); from taak import stats; "
        f"stats.maxima({LEVELS.tolist()}, times=range(1950, 2020)).distribution.cdf(100)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_docstring_examples():
    names = [module.name for module in pkgutil.iter_modules(stats.__path__, "taak.stats.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert (
        sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)
    )
