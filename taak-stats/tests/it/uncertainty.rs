use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use taak_stats::compare::wilson;
use taak_stats::{Error, Estimator, Gpd, TailModel, Threshold, fit};

use crate::support::*;

/// The example of Coles (2001), section 4.4.1, with the intervals of R's evd.
#[test]
fn the_rainfall_example_is_reproduced() {
    let mut days: Vec<f64> = reference_fits()[0]
        .excesses
        .iter()
        .map(|z| z + 30.0)
        .collect();
    days.resize(17_531, 0.0);
    let model = TailModel::new(&days, Threshold::Above(30.0)).unwrap();
    assert_eq!(model.exceedances(), 152);
    assert_abs_diff_eq!(model.fit().log_likelihood(), -485.094, epsilon = 5e-4);

    let intervals = model.profile_intervals(0.95).unwrap().with_known_share();
    assert_abs_diff_eq!(ends(intervals.shape())[..], [0.014, 0.415], epsilon = 1e-3);
    let century = intervals.return_level(100.0 * 365.0).unwrap();
    assert_abs_diff_eq!(century.estimate(), 106.3, epsilon = 0.05);
    assert_abs_diff_eq!(ends(century)[..], [80.9, 185.0], epsilon = 0.1);
}

#[test]
fn the_covariance_matches_evd() {
    for (name, model) in models() {
        let [[shape, cross], [_, scale]] = model.fit().covariance().unwrap().matrix();
        // evd takes the second derivatives by finite differences.
        assert_matches(&[shape, cross, scale], &r()[name]["covariance"], 2e-3);
    }
}

#[test]
fn standard_errors_are_smooth_through_shape_zero() {
    // The mean square is twice the squared mean, which puts the estimate at shape 0 and scale 1.5.
    let mut excesses = vec![1.0; 9];
    excesses.push(6.0);
    let fit = fit(&excesses).unwrap();
    assert_abs_diff_eq!(fit.shape(), 0.0, epsilon = 1e-9);
    // There, with t = z/σ, the information is [[Σ(2t³/3 − t²), n], [n, n]].
    let by_shape = 2.0 / 3.0 * (9.0 / 3.375 + 64.0) - 20.0_f64;
    let shape_se = fit.covariance().unwrap().shape_se();
    assert_relative_eq!(shape_se, (by_shape - 10.0).powf(-0.5), max_relative = 1e-8);
}

#[test]
fn profile_intervals_match_nested_optimisation_in_scipy_and_evd() {
    for (name, model) in models() {
        let intervals = model.profile_intervals(0.95).unwrap().with_known_share();
        let scipy = &scipy()[name];
        let level = intervals.return_level(5000.0).unwrap();
        assert_matches(&ends(intervals.shape()), &scipy["shape_interval"], 1e-6);
        assert_matches(&ends(intervals.scale()), &scipy["scale_interval"], 1e-6);
        assert_matches(&ends(level), &scipy["level_interval"], 1e-6);
        assert_matches(&ends(intervals.shape()), &r()[name]["shape_interval"], 2e-3);
    }
}

#[test]
fn at_the_threshold_only_the_share_is_in_doubt() {
    for (_, model) in models() {
        let intervals = model.profile_intervals(0.9).unwrap();
        let share = wilson(model.exceedances(), model.observations(), 0.9).unwrap();
        let probability = intervals.exceedance_probability(10.0).unwrap();
        assert_relative_eq!(ends(probability)[..], ends(share), max_relative = 1e-12);
        let period = intervals.return_period(10.0).unwrap();
        assert_relative_eq!(period.upper(), 1.0 / share.lower(), max_relative = 1e-12);
    }
}

#[test]
fn the_intervals_of_a_level_and_of_its_period_are_inverse() {
    for (_, model) in models() {
        let intervals = model.profile_intervals(0.95).unwrap().with_known_share();
        let highest = intervals.return_level(5000.0).unwrap().upper();
        let period = intervals.return_period(highest).unwrap();
        assert_relative_eq!(period.lower(), 5000.0, max_relative = 1e-4);
    }
}

#[test]
fn a_boundary_fit_has_intervals_from_the_boundary() {
    let evenly: Vec<f64> = (1..=40).map(f64::from).collect();
    let intervals = fit(&evenly).unwrap().profile_intervals(0.95).unwrap();
    assert_eq!(intervals.shape().lower(), -1.0);
    assert!((-0.9..-0.5).contains(&intervals.shape().upper()));
    // At shape −1 the log-likelihood is −n ln σ, which falls by χ²/2 at this scale.
    let widest = 40.0 * (3.841_458_820_694_124_f64 / 2.0 / 40.0).exp();
    assert_relative_eq!(intervals.scale().upper(), widest, max_relative = 1e-6);
}

#[test]
fn the_shortfall_is_unbounded_when_a_shape_of_one_is_plausible() {
    let intervals = fit(&TEN_POINTS).unwrap().profile_intervals(0.95).unwrap();
    let shortfall = intervals.expected_shortfall(0.9).unwrap();
    assert!(intervals.shape().contains(1.0) && shortfall.estimate().is_finite());
    assert_eq!(shortfall.upper(), f64::INFINITY);
}

#[test]
fn likelihood_theory_is_refused_for_other_estimators() {
    let fit = Estimator::ZhangStephens.fit(&TEN_POINTS).unwrap();
    assert_eq!(fit.covariance(), Err(Error::NotMaximumLikelihood));
    assert_eq!(
        fit.profile_intervals(0.95).unwrap_err(),
        Error::NotMaximumLikelihood
    );
}

#[test]
fn the_bootstrap_is_seeded_and_agrees_with_the_standard_error() {
    use taak_stats::Bootstrap;

    let fit = fit(&draw(0.2, 1000, 1)).unwrap();
    let shape = |seed| {
        let bootstrap = Bootstrap::default().seed(seed).resamples(399);
        fit.bootstrap_intervals(0.95, bootstrap).unwrap().shape()
    };
    assert_eq!(shape(1), shape(1));
    assert_ne!(shape(1), shape(2));
    let margin = 1.96 * fit.covariance().unwrap().shape_se();
    let normal = [fit.shape() - margin, fit.shape() + margin];
    assert_abs_diff_eq!(ends(shape(1))[..], normal, epsilon = margin / 4.0);
    for count in [0, 18, usize::MAX] {
        let refusal = fit.bootstrap_intervals(0.95, Bootstrap::default().resamples(count));
        assert!(matches!(refusal, Err(Error::InvalidParameter { .. })));
    }
}

#[test]
fn the_bootstrap_does_not_depend_on_units() {
    let ends_in = |unit: f64| {
        let fit = fit(&TEN_POINTS.map(|excess| excess * unit)).unwrap();
        let bootstrap = taak_stats::Bootstrap::default().resamples(99);
        let intervals = fit.bootstrap_intervals(0.9, bootstrap).unwrap();
        [
            ends(intervals.shape()),
            ends(intervals.scale()).map(|end| end / unit),
        ]
        .concat()
    };
    for unit in [1e-310, 1e-307, 2e307] {
        assert_abs_diff_eq!(ends_in(unit)[..], ends_in(1.0)[..], epsilon = 1e-6);
    }
}

#[test]
fn the_bootstrap_names_a_shape_too_extreme_to_simulate() {
    let fit = Estimator::ProbabilityWeightedMoments
        .fit(&[100.0, 100.1, 100.3])
        .unwrap();
    let refusal = fit.bootstrap_intervals(0.9, taak_stats::Bootstrap::default());
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .starts_with("the fitted shape is -")
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, ..seeded() })]

    /// The plain twin of the search along the region's outline: try a grid of parameters.
    #[test]
    fn intervals_hold_every_parameter_that_is_likely_enough(
        shape in -1.1..2.0, size in 3..60_usize, seed: u64,
    ) {
        let excesses = draw(shape, size, seed);
        let fit = fit(&excesses).unwrap();
        let intervals = fit.profile_intervals(0.95).unwrap();
        let (shapes, scales, levels) = (intervals.shape(), intervals.scale(), intervals.quantile(0.99).unwrap());
        for (i, j) in (0..60).flat_map(|i| (-30..30).map(move |j| (i, j))) {
            let scale = fit.scale() * (f64::from(j) / 12.0).exp();
            let gpd = Gpd::new(f64::from(i) / 12.0 - 1.0, scale).unwrap();
            let likelihood: f64 = excesses.iter().map(|&z| gpd.ln_pdf(z)).sum();
            if fit.log_likelihood() - likelihood < 1.92 {
                prop_assert!(shapes.contains(gpd.shape()), "{gpd:?} {shapes:?}");
                prop_assert!(scales.contains(gpd.scale()), "{gpd:?} {scales:?}");
                prop_assert!(levels.contains(gpd.quantile(0.99).unwrap()), "{gpd:?} {levels:?}");
            }
        }
    }
}
