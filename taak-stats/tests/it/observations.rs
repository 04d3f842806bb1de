//! Fits of rounded and censored values.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use serde_json::Value;
use taak_stats::gof::{FittedTest, Statistic};
use taak_stats::threshold::{Rule, Search};
use taak_stats::{
    Bootstrap, Error, Estimator, Gpd, Observations, Real, TailModel, TailOptions, Threshold,
    diagnostics,
};

use crate::support::*;

fn fit_above<T: Real>(observations: &Observations<T>, level: f64) -> Result<TailModel<T>, Error> {
    TailOptions::default().fit_observations(observations, Threshold::Above(T::narrow(level)))
}

/// A reference case, with every value multiplied by `unit`.
fn observations<T: Real>(case: &Value, unit: f64) -> Observations<T> {
    let values: Vec<T> = (numbers(&case["values"]).iter())
        .map(|x| T::narrow(x * unit))
        .collect();
    let censored = numbers(&case["censored"]);
    let flags: Vec<bool> = (0..values.len())
        .map(|i| censored.contains(&(i as f64)))
        .collect();
    let observations = Observations::new(values).censored(flags);
    match case["step"].as_f64() {
        Some(step) => observations.rounded_to(T::narrow(step * unit.abs())),
        None => observations,
    }
}

fn cases() -> Vec<Value> {
    recorded()["fits"]
        .as_object()
        .unwrap()
        .values()
        .cloned()
        .collect()
}

#[test]
fn fits_and_intervals_match_scipy_s_censored_data() {
    for case in cases() {
        let model = fit_above::<f64>(&observations(&case, 1.0), 0.0).unwrap();
        let fit = model.fit();
        assert_matches(
            &[fit.shape(), fit.scale(), fit.log_likelihood()],
            &case["fit"],
            1e-6,
        );
        let intervals = model.profile_intervals(0.95).unwrap();
        let shapes = numbers(&case["shape_interval"]);
        assert_abs_diff_eq!(ends(intervals.shape())[..], shapes[..], epsilon = 1e-5);
        assert_matches(
            &ends(intervals.quantile(0.99).unwrap()),
            &case["quantile_interval"],
            1e-5,
        );
    }
}

#[test]
fn units_width_and_side_do_not_change_the_shape() {
    for case in cases() {
        let shape = numbers(&case["fit"])[0];
        for unit in [1e-300, 0.1, 1e300] {
            let model = fit_above::<f64>(&observations(&case, unit), 0.0).unwrap();
            assert_abs_diff_eq!(model.fit().shape(), shape, epsilon = 1e-6);
        }
        let mirrored = observations::<f32>(&case, -0.1);
        let model = TailOptions::default().fit_observations(&mirrored, Threshold::Below(0.0));
        assert_abs_diff_eq!(model.unwrap().fit().shape(), shape as f32, epsilon = 1e-5);
    }
}

/// 5,000 draws of shape 0.2 and scale 1 in whole numbers. The fit is by R's `optim`.
#[test]
fn any_threshold_between_two_steps_is_their_edge() {
    let counts = [
        1895, 1758, 689, 306, 150, 80, 44, 27, 16, 11, 7, 4, 3, 3, 1, 2, 1, 0, 1, 0, 1,
    ];
    let values = (0..)
        .zip(counts)
        .flat_map(|(value, count)| vec![f64::from(value); count]);
    let whole = Observations::new(values.chain([27.0]).collect::<Vec<_>>()).rounded_to(1.0);
    for level in [0.0, 0.2, 0.5, 0.99] {
        let model = fit_above(&whole, level).unwrap();
        assert_abs_diff_eq!(model.threshold().value(), 0.5, epsilon = 1e-15);
        assert_abs_diff_eq!(model.fit().shape(), 0.199_027, epsilon = 1e-5);
        assert_abs_diff_eq!(model.fit().scale(), 1.100_749, epsilon = 1e-5);
    }
}

/// The 131 largest of Frees and Valdez's (1998) 1,500 liability claims, from evd's `lossalae`, of
/// which 12 reached their policy's limit. The fit is by R's `optim`.
#[test]
fn claims_at_their_limits_match_r() {
    let mut claims = sample_of_claims();
    let is_capped = |i: usize| (119..131).contains(&i);
    claims.resize(1500, 0.0);
    let flags: Vec<bool> = (0..1500).map(is_capped).collect();
    let model = fit_above(&Observations::new(claims).censored(flags), 100_009.0).unwrap();
    let (fit, errors) = (model.fit(), model.fit().covariance().unwrap());
    assert_eq!((model.exceedances(), fit.censored()), (131, 12));
    let found = [
        fit.scale(),
        fit.shape(),
        errors.scale_se(),
        errors.shape_se(),
        model.quantile(0.999).unwrap(),
    ];
    let expected = [118_916.5, 0.469_447_8, 18_755.31, 0.160_479_6, 1_911_780.0];
    assert_relative_eq!(found[..], expected, max_relative = 1e-4);
    let in_hundred_thousands = fit.log_likelihood() + 119.0 * 1e5_f64.ln();
    assert_abs_diff_eq!(in_hundred_thousands, -184.8029, epsilon = 1e-4);
}

fn sample_of_claims() -> Vec<f64> {
    let text = include_str!("../reference/lossalae.txt");
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines
        .flat_map(str::split_whitespace)
        .map(|claim| claim.parse().unwrap())
        .collect()
}

#[test]
fn a_level_censors_whatever_lies_beyond_it() {
    let values = draw(0.2, 300, 1);
    let by_level = fit_above(&Observations::new(&values[..]).censored_at(2.0), 0.1).unwrap();
    let flags: Vec<bool> = values.iter().map(|&value| value >= 2.0).collect();
    let capped: Vec<f64> = values.iter().map(|value| value.min(2.0)).collect();
    assert_eq!(
        by_level,
        fit_above(&Observations::new(capped).censored(flags), 0.1).unwrap()
    );

    let unreached = fit_above(&Observations::new(&values[..]).censored_at(1e9), 0.1);
    assert_eq!(unreached, TailModel::new(&values, Threshold::Above(0.1)));
}

#[test]
fn plots_place_values_beyond_a_censored_one_farther_out() {
    let flags = [false, true, false, false, false];
    let observations = Observations::new([1.0, 2.0, 3.0, 5.0, 19.0]).censored(flags);
    let points = diagnostics::pp(&fit_above(&observations, 0.0).unwrap());
    let observed: Vec<f64> = points.iter().map(|point| 1.0 - point.observed).collect();
    // The four records beyond the first share its 5/6 as three would: in quarters.
    assert_relative_eq!(
        observed[..],
        [20.0, 15.0, 10.0, 5.0].map(|x| x / 24.0),
        epsilon = 1e-15
    );
}

#[test]
fn the_bootstrap_rounds_and_censors_its_samples_too() {
    for case in cases() {
        let model = fit_above::<f64>(&observations(&case, 1.0), 0.0).unwrap();
        let bootstrap = Bootstrap::default().resamples(199);
        let scale = model.bootstrap_intervals(0.95, bootstrap).unwrap().scale();
        let error = model.fit().covariance().unwrap().scale_se();
        assert_relative_eq!(
            scale.upper() - scale.lower(),
            3.92 * error,
            max_relative = 0.2
        );
    }
}

#[test]
fn a_search_sees_through_a_coarse_grid_and_a_cap() {
    let body = uniforms(1).take(18_000).map(|u| 10.0 * u);
    let tail = draw(0.2, 2000, 2).into_iter().map(|z| 10.0 + 2.0 * z);
    let logged: Vec<f64> = body
        .chain(tail)
        .map(|x| x.floor().min(18.0) + 0.5)
        .collect();
    let observations = Observations::new(logged).rounded_to(1.0).censored_at(18.5);
    let selection = Search::upper().run_observations(&observations).unwrap();
    let chosen = selection.chosen().unwrap();
    assert!(
        (9.0..=11.0).contains(&chosen.threshold.value()),
        "{chosen:?}"
    );
    assert_abs_diff_eq!(chosen.shape, 0.2, epsilon = 0.15);
}

#[test]
fn a_large_sample_on_a_fine_grid_has_the_exact_intervals() {
    for shape in [-0.4, 0.3] {
        let values = draw(shape, 20_000, 1);
        let far = |observations| {
            let intervals = fit_above(&observations, 0.0)
                .unwrap()
                .profile_intervals(0.95);
            ends(intervals.unwrap().quantile(0.9999).unwrap())
        };
        let rounded = far(Observations::new(&values[..]).rounded_to(1e-9));
        assert_relative_eq!(rounded[..], far(values.into()), max_relative = 5e-5);
    }
}

#[test]
fn ties_alone_do_not_fail_the_test_of_censored_values() {
    let whole = draw(0.2, 20_000, 4).into_iter().map(|z| (30.0 * z).round());
    let observations = Observations::new(whole.collect::<Vec<_>>()).censored_at(200.0);
    let model = fit_above(&observations, 0.5).unwrap();
    let test = FittedTest::new(Statistic::AndersonDarling, model.fit());
    assert!(test.p_value().unwrap() > 0.05);
}

#[test]
fn what_cannot_be_fitted_is_refused() {
    let values = || Observations::new(draw(0.2, 200, 1));
    let refusal = |observations: Observations<f64>| fit_above(&observations, 0.5).unwrap_err();
    assert!(matches!(
        refusal(values().rounded_to(0.0)),
        Error::InvalidParameter { .. }
    ));
    assert!(matches!(
        refusal(Observations::new([1.0, 1.0, 2.0]).rounded_to(1.0)),
        Error::TooCoarse { found: 2, .. }
    ));
    assert!(matches!(
        refusal(values().censored([true])),
        Error::LengthMismatch { .. }
    ));
    assert!(matches!(
        refusal(values().censored([true; 200])),
        Error::TooCoarse { found: 0, .. }
    ));
    assert!(
        refusal(values().censored_at(0.4))
            .to_string()
            .contains("beyond the threshold")
    );

    let rounded = values().rounded_to(0.1);
    for options in [
        TailOptions::default().estimator(Estimator::ZhangStephens),
        TailOptions::default().decluster_within(1.0),
    ] {
        let refusal = options.fit_observations(&rounded, Threshold::Above(0.5));
        assert!(matches!(refusal, Err(Error::Conflict { .. })));
    }
    let search = Search::upper().rule(Rule::QuantileDiscrepancy);
    assert!(matches!(
        search.run_observations(&rounded),
        Err(Error::Conflict { .. })
    ));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, ..seeded() })]

    #[test]
    fn a_fine_grid_gives_the_exact_fit_and_statistics(
        shape in -0.3..1.0, size in 60..200_usize, digits in 5..12, seed: u64,
    ) {
        let values = draw(shape, size, seed);
        let exact = taak_stats::fit(&values).unwrap();
        let rounded = Observations::new(values).rounded_to(0.1_f64.powi(digits));
        let model = fit_above(&rounded, 0.0).unwrap();
        prop_assert!((model.fit().shape() - exact.shape()).abs() < 1e-3);
        for kind in [Statistic::CramerVonMises, Statistic::AndersonDarling] {
            let [found, usual] = [model.fit(), &exact].map(|fit| FittedTest::new(kind, fit).statistic());
            prop_assert!((found / usual - 1.0).abs() < 0.06, "{found} {usual}");
        }
    }

    /// The plain twin of the climb: try a grid of parameters.
    #[test]
    fn no_parameters_are_likelier_than_the_fit(
        shape in -1.0..2.0, size in 8..80_usize, step in 0.01..0.5, cap in 0.8..20.0,
        is_rounded: bool, seed: u64,
    ) {
        let step = if is_rounded { step } else { 0.0 };
        let record = |x: f64| if is_rounded { ((x / step).floor() + 0.5) * step } else { x };
        let cap = record(cap);
        let values: Vec<f64> = draw(shape, size, seed).into_iter().map(record).collect();
        let observations = Observations::new(&values[..]).censored_at(cap);
        let observations = if is_rounded { observations.rounded_to(step) } else { observations };
        let model = match fit_above(&observations, 0.0) {
            Err(Error::TooCoarse { .. }) => return Ok(()),
            model => model.unwrap(),
        };
        let likelihood = |gpd: Gpd<f64>| {
            let beyond = |x: f64, side: f64| gpd.survival(x + side * step / 2.0);
            let chance = |&x: &f64| match (x >= cap, is_rounded) {
                (true, _) => beyond(cap, -1.0),
                (false, true) => beyond(x, -1.0) - beyond(x, 1.0),
                (false, false) => gpd.pdf(x),
            };
            values.iter().map(chance).map(f64::ln).sum::<f64>()
        };
        let (fit, shapes) = (model.fit(), model.profile_intervals(0.95).unwrap().shape());
        prop_assert!((likelihood(fit.gpd()) - fit.log_likelihood()).abs() < 1e-6);
        for (i, j) in (0..40).flat_map(|i| (-12..12).map(move |j| (i, j))) {
            let scale = fit.scale() * (f64::from(j) / 10.0).exp();
            let gpd = Gpd::new(f64::from(i) / 10.0 - 1.0, scale).unwrap();
            let loss = fit.log_likelihood() - likelihood(gpd);
            prop_assert!(loss > -1e-6, "{gpd:?} {fit:?}");
            prop_assert!(loss > 1.9 || shapes.contains(gpd.shape()), "{gpd:?} {shapes:?}");
        }
    }
}
