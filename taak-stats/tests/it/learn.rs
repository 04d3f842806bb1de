//! The ridge logistic fit and conformal risk control.

use approx::assert_relative_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_stats::Error;
use taak_stats::learn::{Logistic, Ridge, RiskControl, weighted_quantile};

const ROWS: [[f64; 2]; 8] = [
    [0.5, 30.0],
    [1.0, 12.0],
    [2.0, 45.0],
    [2.5, 20.0],
    [3.0, 38.0],
    [4.0, 15.0],
    [5.0, 41.0],
    [3.5, 27.0],
];
const LABELS: [bool; 8] = [false, false, false, true, false, true, true, true];

/// From scikit-learn's `LogisticRegression(C=1)` on the standardised columns.
const EXPECTED: [f64; 3] = [
    -0.9683440011261141,
    0.8467534671177204,
    -0.046302240210271926,
];

fn assert_fit(model: &Logistic<f64>, expected: [f64; 3]) {
    assert_relative_eq!(model.intercept(), expected[0], max_relative = 1e-9);
    for (found, expected) in model.coefficients().iter().zip(&expected[1..]) {
        assert_relative_eq!(found, expected, epsilon = 0.0, max_relative = 1e-9);
    }
}

#[test]
fn the_fit_matches_scikit_learn() {
    assert_fit(&Ridge::default().fit(&ROWS, &LABELS).unwrap(), EXPECTED);

    let weights = [1.0, 2.0, 0.5, 1.0, 3.0, 1.0, 0.25, 2.0];
    let ridge = Ridge::new(0.1).unwrap();
    assert_fit(
        &ridge.fit_weighted(&ROWS, &LABELS, &weights).unwrap(),
        [-2.036341026858754, 2.704696992183412, -0.20931626153740807],
    );
}

#[test]
fn the_fit_is_the_same_in_any_units_and_in_f32() {
    for unit in [1e-300, 1e300] {
        let rows = ROWS.map(|[a, b]| [a * unit, b]);
        let model = Ridge::default().fit(&rows, &LABELS).unwrap();
        assert_fit(&model, [EXPECTED[0], EXPECTED[1] / unit, EXPECTED[2]]);
    }
    let rows = ROWS.map(|row| row.map(|x| x as f32));
    let model = Ridge::default().fit(&rows, &LABELS).unwrap();
    assert_relative_eq!(model.intercept(), EXPECTED[0] as f32);
}

#[test]
fn a_constant_feature_leaves_the_base_rate() {
    let labels = [true, false, false, false];
    let model = Ridge::default().fit(&[[0.1]; 4], &labels).unwrap();
    assert_eq!(model.coefficients(), [0.0]);
    assert_relative_eq!(model.probability(&[0.1]).unwrap(), 0.25, epsilon = 1e-12);
}

#[test]
fn separable_labels_and_twin_features_still_fit() {
    let rows = [[1.0, 1.0], [2.0, 2.0], [3.0, 3.0], [4.0, 4.0]];
    for penalty in [1e-3, 1e-300] {
        let ridge = Ridge::new(penalty).unwrap();
        let model = ridge.fit(&rows, &[false, false, true, true]).unwrap();
        assert!(model.probability(&rows[1]).unwrap() < 0.01);
        assert!(model.probability(&rows[2]).unwrap() > 0.99);
    }
}

#[test]
fn bad_data_is_refused() {
    let fit = |rows: &[&[f64]], labels: &[bool]| Ridge::default().fit(rows, labels).unwrap_err();
    let both = [true, false];
    let is_mismatch = |error: Error| error.to_string().ends_with("lengths are 1 and 2");
    assert!(is_mismatch(fit(&[&[1.0]], &both)));
    assert!(is_mismatch(fit(&[&[1.0], &[1.0, 2.0]], &both)));
    assert!(matches!(fit(&[], &[]), Error::TooFew { .. }));
    assert!(matches!(
        fit(&[&[1.0], &[f64::NAN]], &both),
        Error::NotFinite { position: 1, .. }
    ));
    let all_true = fit(&[&[1.0], &[2.0]], &[true, true]);
    assert!(matches!(all_true, Error::NoSpread { value: 1.0, .. }));
    let weighted = Ridge::default().fit_weighted(&[[1.0], [2.0]], &both, &[1.0, 0.0]);
    assert!(matches!(weighted, Err(Error::InvalidParameter { .. })));
    assert!(Ridge::new(0.0).is_err());

    let model = Logistic::new(0.0, vec![1e300, -1e300]).unwrap();
    assert!(model.probability(&[1e300, 1e300]).is_err());
    assert!(model.probability(&[1.0]).is_err());
}

#[test]
fn one_item_an_example_gives_the_split_conformal_quantile() {
    // The ⌈0.9 (n + 1)⌉-th smallest of n.
    let control = RiskControl::new(0.9).unwrap();
    for (n, expected) in [(9, 9.0), (10, 10.0), (19, 18.0), (100, 91.0)] {
        let examples: Vec<_> = (1..=n).rev().map(|cost| [f64::from(cost)]).collect();
        assert_eq!(control.threshold(&examples), Ok(expected));
    }
}

#[test]
fn too_few_examples_are_refused_with_the_number_needed() {
    for (coverage, needed) in [(0.01, 1), (0.5, 1), (0.8, 4), (0.9, 9), (0.99, 99)] {
        let control = RiskControl::new(coverage).unwrap();
        let found = needed - 1;
        let refusal = control.threshold(&vec![[1.0]; found]);
        let expected = format!("too few values: found {found}, need at least {needed}");
        assert_eq!(refusal.unwrap_err().to_string(), expected);
        assert_eq!(control.threshold(&vec![[1.0]; needed]), Ok(1.0));
    }
    assert!(RiskControl::new(1.0).is_err());
    let control = RiskControl::new(0.5).unwrap();
    assert!(control.threshold(&[vec![1.0], vec![]]).is_err());
    assert!(control.threshold(&[[f64::NAN]]).is_err());
}

#[test]
fn the_coverage_holds_on_average_and_is_not_wasteful() {
    // The costs are uniform, so a threshold's true coverage is the threshold itself.
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let control = RiskControl::new(0.8).unwrap();
    let mut trial = || {
        let mut example = |i: usize| (0..=i % 3).map(|_| rng.random()).collect::<Vec<f64>>();
        let examples: Vec<_> = (0..15).map(&mut example).collect();
        control.threshold(&examples).unwrap()
    };
    let mean = (0..2000).map(|_| trial()).sum::<f64>() / 2000.0;
    assert!((0.8..0.8 + 2.0 / 16.0).contains(&mean), "{mean}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The intercept is not penalised, so at the minimum its score equation holds.
    #[test]
    fn fitted_probabilities_sum_to_the_count_of_true_labels(
        data in prop::collection::vec(([-1e3..1e3, -1.0..1.0], any::<bool>()), 0..40),
        penalty in 1e-4..1e2,
    ) {
        let (mut rows, mut labels): (Vec<[f64; 2]>, Vec<bool>) = data.into_iter().unzip();
        rows.extend([[0.0, 1.0], [1.0, 0.0]]);
        labels.extend([true, false]);
        let model = Ridge::new(penalty).unwrap().fit(&rows, &labels).unwrap();
        let expected: f64 = rows.iter().map(|row| model.probability(row).unwrap()).sum();
        let count = labels.iter().filter(|&&label| label).count();
        prop_assert!((expected - count as f64).abs() < 1e-7);
    }
}

#[test]
fn a_start_changes_the_fit_only_by_rounding() {
    for slope in [0.8, -3.0, 1e6, 1e308] {
        let start = Logistic::new(-1.0, vec![slope, 0.0]).unwrap();
        let columns = [0, 1].map(|i| ROWS.map(|row| row[i]).to_vec());
        let fit = Ridge::default().fit_columns(columns.into(), &LABELS, vec![1.0; 8], Some(&start));
        assert_fit(&fit.unwrap(), EXPECTED);
    }
}

#[test]
fn constant_features_get_no_weight() {
    let rows = ROWS.map(|[a, b]| [a, b, 1.0, 1.0, 1.0, 1.0, 1.0]);
    assert_fit(&Ridge::default().fit(&rows, &LABELS).unwrap(), EXPECTED);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn probabilities_by_column_are_those_by_row(
        rows in prop::collection::vec((-50.0..50.0, -1.0..1.0), 0..20),
    ) {
        let model = Logistic::new(0.3, vec![-0.7, 2.0]).unwrap();
        let (first, second): (Vec<f64>, Vec<f64>) = rows.iter().copied().unzip();
        let mut found = vec![0.0; rows.len()];
        model.probabilities(&[first, second].concat(), &mut found).unwrap();
        let by_row = rows.iter().map(|&(a, b)| model.probability(&[a, b]).unwrap());
        prop_assert_eq!(found, by_row.collect::<Vec<_>>());
    }

    #[test]
    fn a_weighted_quantile_is_the_least_value_that_reaches_the_total(
        pairs in prop::collection::vec((0..9, 0..4), 0..30),
        total in 0..50,
    ) {
        let up_to = |value| pairs.iter().filter(|own| own.0 <= value).map(|own| own.1).sum::<i32>();
        let expected = pairs.iter().map(|own| own.0).filter(|&own| up_to(own) >= total).min();
        let mut pairs: Vec<_> = pairs.iter().map(|&(a, b)| (f64::from(a), f64::from(b))).collect();
        prop_assert_eq!(weighted_quantile(&mut pairs, total.into()), expected.map(f64::from));
    }
}
