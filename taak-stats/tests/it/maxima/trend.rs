//! Trends, with years as they are written.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use taak_stats::Error;
use taak_stats::maxima::{FitOptions, Options, fit};
use taak_stats::trend::{Covariates, Parameter, TrendFit};

use super::{draw, evd, scipy};
use crate::support::{assert_matches, negated, numbers, seeded};

fn series(name: &str) -> Vec<f64> {
    numbers(&scipy()["trends"][name])
}

fn by_year() -> Covariates {
    Covariates::default().location("year", series("years"))
}

fn estimates_and_likelihood(trend: &TrendFit<f64>) -> Vec<f64> {
    let estimates = trend.coefficients.iter().map(|row| row.estimate);
    estimates.chain([trend.log_likelihood]).collect()
}

#[test]
fn a_trend_in_the_location_matches_evd() {
    let (constant, expected) = (fit(&series("maxima")).unwrap(), &evd()["trends"]);
    let trend = constant.trend(&by_year()).unwrap();
    let at = |parameter| trend.parameter(parameter, &[1937.0]).unwrap();
    let slope = &trend.coefficients[1];
    let ours = [
        at(Parameter::Location),
        100.0 * slope.estimate,
        at(Parameter::LogScale).exp(),
        at(Parameter::Shape),
    ];
    assert_matches(&ours, &expected["year"]["estimate"], 1e-4);
    assert_relative_eq!(
        100.0 * slope.standard_error.unwrap(),
        numbers(&expected["year"]["errors"])[1],
        max_relative = 1e-3
    );
    assert_matches(&[trend.test.p_value], &expected["p_value"], 1e-4);
    assert_matches(&[trend.aic], &expected["aic"], 1e-8);
    let level = trend.return_level(100.0, &[2000.0], 0.95).unwrap();
    assert_matches(
        &[level.estimate(), level.lower(), level.upper()],
        &expected["century_in_2000"],
        1e-4,
    );

    let two = constant
        .trend(&by_year().location("index", series("index")))
        .unwrap();
    assert_matches(
        &[two.log_likelihood],
        &expected["year_and_index"]["log_likelihood"],
        1e-8,
    );
    let gain = two.log_likelihood - trend.log_likelihood;
    assert_relative_eq!(
        two.coefficients[2].test.unwrap().statistic,
        2.0 * gain,
        epsilon = 1e-7
    );
    assert_eq!(two.test.degrees_of_freedom, 2);
}

#[test]
fn trends_in_the_scale_match_scipy() {
    let both = by_year().scale("year", series("years"));
    let trend = fit(&series("maxima")).unwrap().trend(&both).unwrap();
    assert_matches(
        &estimates_and_likelihood(&trend),
        &scipy()["trends"]["both"],
        1e-5,
    );
    assert_eq!(trend.at.len(), 1);

    let excesses = taak_stats::fit(&series("excesses")).unwrap();
    let trend = excesses.trend(&Covariates::default().scale("year", series("years")));
    assert_matches(
        &estimates_and_likelihood(&trend.unwrap()),
        &scipy()["trends"]["tail"],
        1e-5,
    );
    assert!(matches!(
        excesses.trend(&by_year()),
        Err(Error::Conflict { .. })
    ));
}

#[test]
fn on_the_boundary_the_end_is_the_lowest_line_over_the_values() {
    // The line 2 + t touches the first and the last value; the rest lie 0.25 below it on average.
    let below = [0.0, 0.1, 0.9, 0.2, 0.05, 0.6, 0.15, 0.4, 0.1, 0.0];
    let times: Vec<f64> = (0..10).map(f64::from).collect();
    let values: Vec<f64> = times
        .iter()
        .zip(below)
        .map(|(t, gap)| 2.0 + t - gap)
        .collect();
    let covariates = Covariates::default().location("t", times);
    let analysis = Options::default()
        .run_with_trend(&values, &covariates)
        .unwrap();
    assert!(analysis.boundary && analysis.shape_interval.lower() == -1.0);
    let expected = [
        1.75,
        1.0,
        0.25_f64.ln(),
        -1.0,
        -10.0 * (0.25_f64.ln() + 1.0),
    ];
    assert_abs_diff_eq!(
        &estimates_and_likelihood(&analysis.trend.unwrap())[..],
        &expected[..],
        epsilon = 1e-5
    );
}

#[test]
fn an_analysis_of_minima_reports_the_trend_at_its_setting() {
    let (minima, options) = (negated(&series("maxima")), Options::default().lower());
    let analysis = options
        .run_with_trend(&minima, &by_year().at("year", 2000.0))
        .unwrap();
    let level = analysis.return_level(100.0).unwrap().level;
    let expected = &evd()["trends"];
    assert_matches(
        &[-level.estimate(), -level.upper(), -level.lower()],
        &expected["century_in_2000"],
        1e-4,
    );
    assert_matches(
        &[analysis.log_likelihood],
        &expected["year"]["log_likelihood"],
        1e-8,
    );
    assert_relative_eq!(
        analysis.fit().location(),
        analysis.location,
        max_relative = 1e-7
    );

    let last = options.run_with_trend(&minima, &by_year()).unwrap();
    assert_eq!(last.trend.unwrap().at[0].value, 1976.0);
    assert!(
        options
            .run_with_trend(&minima, &by_year().at("yaer", 1.0))
            .is_err()
    );
}

#[test]
fn covariates_that_cannot_be_told_apart_are_refused() {
    let constant = fit(&series("maxima")).unwrap();
    let refusal = |values: Vec<f64>| {
        constant
            .trend(&by_year().location("other", values))
            .unwrap_err()
    };
    let months = series("years")
        .iter()
        .map(|year| 12.0 * (year - 1900.0))
        .collect();
    assert!(matches!(
        refusal(months),
        Error::Collinear { position: 1, .. }
    ));
    assert!(matches!(
        refusal(vec![0.1; 80]),
        Error::Collinear { position: 1, .. }
    ));
    assert!(matches!(
        refusal(vec![f64::NAN; 80]),
        Error::NotFinite { .. }
    ));
    assert!(matches!(
        refusal(vec![1.0, 2.0]),
        Error::LengthMismatch { .. }
    ));
    let line = fit(&series("years")).unwrap();
    assert!(matches!(
        line.trend(&by_year()),
        Err(Error::Conflict { .. })
    ));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..seeded() })]

    #[test]
    fn a_slope_added_to_the_values_is_added_to_the_estimate(
        (shape, seed, is_gumbel) in (-0.9..0.6, any::<u64>(), any::<bool>()),
        slope in -30.0..30.0,
    ) {
        let options = if is_gumbel { FitOptions::default().gumbel() } else { FitOptions::default() };
        let (level, times) = (draw(shape, 40, seed), &series("years")[..40]);
        let sloped: Vec<f64> = level.iter().zip(times).map(|(x, year)| x + slope * year).collect();
        let covariates = Covariates::default().location("year", times);
        let [level, sloped] = [level, sloped].map(|x| options.fit(&x).unwrap().trend(&covariates).unwrap());
        assert_abs_diff_eq!(sloped.log_likelihood, level.log_likelihood, epsilon = 1e-4);
        assert_abs_diff_eq!(sloped.coefficients[1].estimate - slope, level.coefficients[1].estimate, epsilon = 1e-4);
        prop_assert!(level.log_likelihood > level.constant_log_likelihood - 1e-5);
    }
}
