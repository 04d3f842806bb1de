//! The exponential tail and Otsu's split, which both read ranked values.

use approx::assert_relative_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use taak_stats::spacings::ExponentialTail;
use taak_stats::{Error, otsu};

#[test]
fn expected_exponential_order_statistics_give_their_scale_from_any_ranks() {
    // The ith largest of n has the mean σ (1/i + … + 1/n).
    let values: Vec<f64> = (1..=50)
        .map(|i| (i..=50).map(|j| 3.0 / f64::from(j)).sum())
        .collect();
    for ranks in [1..=2, 1..=50, 20..=46] {
        let tail = ExponentialTail::fit(&values, ranks.clone()).unwrap();
        let (rank, value) = (*ranks.end() as f64, values[ranks.end() - 1]);
        assert_relative_eq!(tail.scale(), 3.0, epsilon = 1e-12);
        assert_relative_eq!(
            tail.value_at(rank * 1_f64.exp()),
            value - 3.0,
            epsilon = 1e-12
        );
    }
    let narrow = ExponentialTail::fit(&[3.0_f32, 1.0, 0.0], 1..=3).unwrap();
    assert_eq!(narrow.scale(), 2.0);
}

#[test]
fn bad_values_and_ranks_are_errors() {
    let faults = |values: &[f64]| {
        let fit = ExponentialTail::fit(values, 1..=3).unwrap_err();
        [fit, otsu::split(values, 1.0, 0.0).unwrap_err()]
    };
    for error in faults(&[3.0, f64::NAN, 1.0]) {
        assert!(matches!(error, Error::NotFinite { position: 1, .. }));
    }
    for error in faults(&[3.0, 1.0, 2.0]) {
        assert!(matches!(error, Error::NotSorted { position: 2, .. }));
    }
    for error in faults(&[1e308, 0.0, -1e308]) {
        assert!(matches!(error, Error::RangeTooWide { .. }));
    }
    for ranks in [0..=2, 2..=2, 1..=4] {
        assert!(ExponentialTail::fit(&[3.0, 2.0, 1.0], ranks).is_err());
    }
    assert!(otsu::split(&[2.0, 1.0], 1.5, 0.0).is_err());
    for values in [&[][..], &[1.0], &[2.0, 2.0]] {
        assert_eq!(otsu::split(values, 1.0, 0.0), Ok(None));
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn squares(values: &[f64]) -> f64 {
    values
        .iter()
        .map(|value| (value - mean(values)).powi(2))
        .sum()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(79),
        failure_persistence: None,
        ..ProptestConfig::with_cases(300)
    })]

    #[test]
    fn the_split_is_the_best_of_all_and_is_given_only_if_clear(
        mut values in prop::collection::vec(-50.0..50.0_f64, 2..20),
        share in 0.01..0.5,
    ) {
        values.sort_by(|a, b| b.total_cmp(a));
        let within = |k: usize| squares(&values[..k]) + squares(&values[k..]);
        let best = (1..values.len()).min_by(|&a, &b| within(a).total_cmp(&within(b))).unwrap();
        let split = otsu::split(&values, share, 0.0).unwrap();
        prop_assert_eq!(split.is_some(), within(best) < share * squares(&values));
        if let Some(split) = split {
            prop_assert_eq!(split.upper_count(), best);
            let midpoint = (mean(&values[..best]) + mean(&values[best..])) / 2.0;
            prop_assert!((split.midpoint() - midpoint).abs() < 1e-9);
        }
    }
}
