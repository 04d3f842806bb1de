//! The fits, with their errors, intervals, tests and plots.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use taak_stats::gof::{FittedTest, Statistic};
use taak_stats::maxima::{FitOptions, GevEstimator, GevFit, fit};
use taak_stats::{Bootstrap, Error};

use super::{draw, evd, samples, scipy};
use crate::support::{assert_matches, narrowed, negated, numbers, seeded};

fn by(estimator: GevEstimator) -> FitOptions {
    FitOptions::default().estimator(estimator)
}

fn estimates(fit: &GevFit<f64>) -> [f64; 3] {
    [fit.location(), fit.scale(), fit.shape()]
}

#[test]
fn estimates_errors_and_tests_match_evd() {
    let models = [
        ("gev", FitOptions::default(), 3),
        ("gumbel", FitOptions::default().gumbel(), 2),
    ];
    for (name, sample) in samples() {
        for (model, options, count) in models {
            let (fit, expected) = (options.fit(&sample).unwrap(), &evd()[name][model]);
            assert_abs_diff_eq!(
                &estimates(&fit)[..count],
                &numbers(&expected["estimate"])[..],
                epsilon = 1e-5
            );
            assert_matches(&[fit.log_likelihood()], &expected["log_likelihood"], 1e-9);
            let errors = fit.covariance().unwrap();
            let errors = [errors.location_se(), errors.scale_se(), errors.shape_se()];
            assert_matches(&errors[..count], &expected["errors"], 1e-3);

            let tests = [Statistic::CramerVonMises, Statistic::AndersonDarling]
                .map(|kind| FittedTest::of_maxima(kind, &fit));
            assert_matches(
                &tests.map(|test| test.statistic()),
                &expected["statistics"],
                5e-3,
            );
            for (test, simulated) in tests.iter().zip(numbers(&expected["p_values"])) {
                assert_abs_diff_eq!(test.p_value().unwrap(), simulated, epsilon = 0.04);
                let bootstrap = Bootstrap::default().resamples(199);
                assert_abs_diff_eq!(
                    test.bootstrap_p_value(bootstrap).unwrap(),
                    simulated,
                    epsilon = 0.1
                );
            }
        }
    }
}

#[test]
fn intervals_and_plots_match_r() {
    for (name, sample) in samples() {
        let (fit, expected) = (fit(&sample).unwrap(), &evd()[name]);
        let matrix = fit.covariance().unwrap().matrix();
        assert_matches(matrix.as_flattened(), &expected["covariance"], 2e-3);
        let intervals = fit.profile_intervals(0.95).unwrap();
        let (shape, century) = (intervals.shape(), intervals.return_level(100.0).unwrap());
        assert_matches(
            &[shape.lower(), shape.upper()],
            &expected["shape_interval"],
            1e-4,
        );
        assert_matches(
            &[century.estimate(), century.lower(), century.upper()],
            &expected["century"],
            1e-4,
        );
        let period = |level| intervals.return_period(level).unwrap();
        assert_relative_eq!(period(century.upper()).lower(), 100.0, max_relative = 1e-4);
        assert_relative_eq!(period(century.lower()).upper(), 100.0, max_relative = 1e-4);

        let picked = [0, 19, sample.len() - 1];
        assert_matches(&picked.map(|i| fit.qq()[i].model), &expected["qq"], 1e-5);
        assert_matches(&picked.map(|i| fit.pp()[i].model), &expected["pp"], 1e-4);
    }
}

#[test]
fn l_moments_match_scipy_and_have_only_bootstrap_intervals() {
    for (name, sample) in samples() {
        let fit = by(GevEstimator::LMoments).fit(&sample).unwrap();
        assert_matches(&estimates(&fit), &scipy()["l_moments"][name], 1e-9);
        assert_eq!(fit.covariance(), Err(Error::NotMaximumLikelihood));
        let intervals = fit.bootstrap_intervals(0.95, Bootstrap::default()).unwrap();
        // The two estimators are about equally efficient here.
        let width = intervals.location().upper() - intervals.location().lower();
        assert_relative_eq!(
            width / 3.92,
            numbers(&evd()[name]["gev"]["errors"])[0],
            max_relative = 0.2
        );
    }
}

#[test]
fn no_peer_finds_a_higher_likelihood_in_small_short_heavy_or_tied_samples() {
    let (scipy, evd) = (scipy(), evd());
    let mut compared = 0;
    for (case, by_evd) in scipy["awkward"]
        .as_array()
        .unwrap()
        .iter()
        .zip(evd["awkward"].as_array().unwrap())
    {
        let ours = fit(&numbers(&case["sample"])).unwrap();
        let by_scipy = ["shape", "log_likelihood"].map(|key| numbers(&case[key])[0]);
        for theirs in [&by_scipy[..], &numbers(by_evd)]
            .into_iter()
            .filter(|fit| fit[0] >= -1.0)
        {
            assert!(
                ours.log_likelihood() >= theirs[1] - 1e-6,
                "{ours:?} against {theirs:?}"
            );
            compared += 1;
        }
    }
    assert!(compared > 25);
}

#[test]
fn a_boundary_fit_ends_at_the_largest_value() {
    let values = [0.1, 0.4, 0.5, 0.55, 0.6];
    let fit = fit(&values).unwrap();
    assert!(fit.is_boundary());
    // Below the end, it is an exponential distribution.
    assert_relative_eq!(
        &estimates(&fit)[..],
        &[0.43, 0.17, -1.0][..],
        max_relative = 1e-12
    );
    assert_relative_eq!(
        fit.log_likelihood(),
        -5.0 * (0.17_f64.ln() + 1.0),
        max_relative = 1e-12
    );
    assert!(matches!(fit.covariance(), Err(Error::Irregular { .. })));
    assert_eq!(fit.profile_intervals(0.95).unwrap().shape().lower(), -1.0);
}

#[test]
fn what_has_no_fit_is_refused() {
    assert!(matches!(fit(&[1.0, 2.0]), Err(Error::TooFew { .. })));
    assert!(matches!(fit(&[2.0; 5]), Err(Error::NoSpread { .. })));
    assert!(matches!(
        fit(&[1.0, f64::NAN, 2.0]),
        Err(Error::NotFinite { position: 1, .. })
    ));
    assert!(matches!(
        fit(&[f64::MIN, 0.0, f64::MAX]),
        Err(Error::RangeTooWide { .. })
    ));
    let dry_days = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.3, 1.0, 2.0, 7.0];
    assert!(matches!(
        fit(&dry_days),
        Err(Error::NoEstimate { count: 6, .. })
    ));
    assert!(FitOptions::default().gumbel().fit(&dry_days).is_ok());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_quick_search_finds_the_careful_one_s_peak_in_mixtures_too(
        (shape, size, seed) in (-1.0..1.5, 5_usize..70, any::<u64>()),
        (share, origin, ln_unit) in (0.0..0.6, -8.0..8.0, -6.0..1.0),
    ) {
        let mut sample = draw(shape, size, seed);
        for value in &mut sample[..(share * size as f64) as usize] {
            *value = origin + *value * f64::exp(ln_unit);
        }
        let (quick, careful) = (fit(&sample), by(GevEstimator::CarefulMaximumLikelihood).fit(&sample));
        prop_assert_eq!(quick.is_ok(), careful.is_ok());
        if let (Ok(quick), Ok(careful)) = (quick, careful) {
            assert_relative_eq!(quick.log_likelihood(), careful.log_likelihood(), epsilon = 1e-7);
            let plain: f64 = sample.iter().map(|&x| quick.gev().ln_pdf(x)).sum();
            assert_relative_eq!(quick.log_likelihood(), plain, epsilon = 1e-4);
        }
    }

    #[test]
    fn the_fit_follows_the_units_the_side_and_the_width(
        (shape, seed) in (-0.9..1.0, any::<u64>()),
        (origin, digits) in (-1e4..1e4, -290..290),
        estimator in prop::sample::select(&[GevEstimator::MaximumLikelihood, GevEstimator::LMoments]),
    ) {
        let (sample, unit) = (draw(shape, 30, seed), 10_f64.powi(digits));
        let plain = by(estimator).fit(&sample).unwrap();
        let moved: Vec<f64> = sample.iter().map(|x| (x + origin) * unit).collect();
        let minima = by(estimator).lower().fit(&negated(&moved)).unwrap();
        let back = [-minima.location() / unit - origin, minima.scale() / unit, minima.shape()];
        assert_abs_diff_eq!(&back[..], &estimates(&plain)[..], epsilon = 1e-6);
        let level = -minima.quantile(0.01).unwrap() / unit - origin;
        assert_relative_eq!(level, plain.return_level(100.0).unwrap(), epsilon = 1e-5, max_relative = 1e-5);
        let narrow = by(estimator).fit(&narrowed(&sample)).unwrap();
        assert_abs_diff_eq!(f64::from(narrow.shape()), plain.shape(), epsilon = 1e-3);
    }
}
