//! Expected intervals are SciPy's, from `reference/inline.py`.

use approx::assert_abs_diff_eq;
use taak_stats::Error;
use taak_stats::compare::wilson;

#[test]
fn wilson_matches_scipy() {
    let table = [
        (81, 100, 0.95, 0.722_211_546_209_356, 0.874_852_484_902_313),
        (0, 10, 0.95, 0.0, 0.277_532_799_862_889),
        (10, 10, 0.95, 0.722_467_200_137_111, 1.0),
        (1, 3, 0.5, 0.182_817_250_158_613, 0.527_741_823_140_609),
        (15, 148, 0.99, 0.053_644_869_613_965, 0.183_267_350_113_153),
    ];
    for (successes, trials, confidence, lower, upper) in table {
        let interval = wilson(successes, trials, confidence).unwrap();
        assert_abs_diff_eq!(interval.lower(), lower, epsilon = 1e-12);
        assert_abs_diff_eq!(interval.upper(), upper, epsilon = 1e-12);
        assert!(interval.contains(interval.estimate()));
        let narrow = wilson(successes, trials, confidence as f32).unwrap();
        assert_abs_diff_eq!(narrow.lower(), lower as f32, epsilon = 1e-6);
    }
}

#[test]
fn wilson_refuses_impossible_counts() {
    assert!(matches!(wilson(0, 0, 0.95), Err(Error::TooFew { .. })));
    for refused in [wilson(4, 3, 0.95), wilson(1, 3, f64::NAN)] {
        assert!(matches!(refused, Err(Error::InvalidParameter { .. })));
    }
}

#[cfg(feature = "rand")]
mod bootstrap {
    use taak_stats::compare::PairedBootstrap;

    use super::*;

    fn skewed_pairs() -> (Vec<f64>, Vec<f64>) {
        let outlier = |i| if i % 20 == 0 { 3.0 } else { 0.0 };
        let first = |i| f64::from(i * i % 17) / 17.0 + outlier(i);
        let second = |i| f64::from(i * 7 % 11) / 11.0;
        (0..60).map(|i| (first(i), second(i))).unzip()
    }

    #[test]
    fn matches_scipy_on_skewed_differences() {
        let (first, second) = skewed_pairs();
        let bootstrap = PairedBootstrap::default().resamples(20_000);
        let interval = bootstrap.interval(&first, &second).unwrap();
        assert_abs_diff_eq!(interval.estimate(), 0.160_606_060_606, epsilon = 1e-12);
        assert_abs_diff_eq!(interval.lower(), -0.0191, epsilon = 0.006);
        assert_abs_diff_eq!(interval.upper(), 0.3644, epsilon = 0.006);
    }

    #[test]
    fn pairing_cancels_what_the_cases_share() {
        let (first, _) = skewed_pairs();
        let second: Vec<f64> = first.iter().map(|value| value - 0.25).collect();
        let gain = PairedBootstrap::default().interval(&first, &second);
        assert_abs_diff_eq!(gain.unwrap().lower(), 0.25, epsilon = 1e-12);
        assert_abs_diff_eq!(gain.unwrap().upper(), 0.25, epsilon = 1e-12);
    }

    #[test]
    fn the_seed_decides_the_interval() {
        let (first, second) = skewed_pairs();
        let with_seed = |seed| {
            let bootstrap = PairedBootstrap::default().seed(seed);
            bootstrap.interval(&first, &second).unwrap()
        };
        assert_eq!(with_seed(7), with_seed(7));
        assert_ne!(with_seed(7), with_seed(8));
    }

    #[test]
    fn comparisons_that_share_their_draws_come_out_as_they_do_alone() {
        let (first, second) = skewed_pairs();
        let scaled = |by: i32| first.iter().map(|value| value * f64::from(by)).collect();
        let firsts: Vec<Vec<f64>> = (1..=6).map(scaled).collect();
        let bootstrap = PairedBootstrap::default().resamples(100);
        let alone = firsts.iter().map(|own| bootstrap.interval(own, &second));
        assert_eq!(bootstrap.intervals(&firsts, &second), alone.collect());
    }

    #[test]
    fn one_pair_bounds_nothing() {
        let gain = PairedBootstrap::default().interval(&[3.0_f32], &[1.0]);
        assert_eq!(gain.unwrap().estimate(), 2.0);
        assert!(gain.unwrap().contains(-1e30) && gain.unwrap().contains(1e30));
    }

    #[test]
    fn huge_differences_that_cancel_do_not_overflow() {
        let gain = PairedBootstrap::default().interval(&[1e308, -1e308], &[-1e308, 1e308]);
        assert_eq!(gain.unwrap().estimate(), 0.0);
    }

    #[test]
    fn bad_input_is_refused() {
        let bootstrap = PairedBootstrap::default();
        let uneven = bootstrap.interval(&[1.0, 2.0], &[1.0]).unwrap_err();
        assert!(uneven.to_string().ends_with("lengths are 2 and 1"));
        let missing = bootstrap.interval(&[1.0, 2.0], &[1.0, f64::NAN]);
        assert!(matches!(missing, Err(Error::NotFinite { position: 1, .. })));
        assert!(bootstrap.interval::<f64>(&[], &[]).is_err());
        for count in [0, 1, usize::MAX] {
            assert!(bootstrap.resamples(count).interval(&[1.0], &[1.0]).is_err());
        }
        assert!(bootstrap.confidence(1.0).interval(&[1.0], &[1.0]).is_err());
    }
}
