//! How often the tests of fit reject.

use taak_stats::gof::{FittedTest, SpecifiedTest, Statistic};
use taak_stats::{Bootstrap, Fit, Gpd, Observations, fit};

use super::{above_zero, expect, rounded, seeds, with_limits};
use crate::support::draw;

const STATISTICS: [Statistic; 2] = [Statistic::CramerVonMises, Statistic::AndersonDarling];

/// In percent, how often each of two events happens to samples of this shape and size.
fn rates(shape: f64, size: usize, samples: u64, events: impl Fn(&[f64]) -> [bool; 2]) -> [f64; 2] {
    super::rates(seeds(shape, size, samples).map(|seed| events(&draw(shape, size, seed))))
}

fn table_rejects(fit: &Fit<f64>) -> [bool; 2] {
    STATISTICS.map(|kind| {
        FittedTest::new(kind, fit)
            .p_value()
            .is_ok_and(|p| p <= 0.05)
    })
}

fn bootstrap_rejects(fit: &Fit<f64>) -> [bool; 2] {
    let bootstrap = Bootstrap::default()
        .seed(fit.log_likelihood().to_bits())
        .resamples(99);
    STATISTICS.map(|kind| {
        FittedTest::new(kind, fit)
            .bootstrap_p_value(bootstrap)
            .unwrap()
            <= 0.05
    })
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn the_table_rejects_one_true_sample_in_twenty() {
    for size in [50, 500] {
        for shape in [-0.4, -0.2, 0.0, 0.25, 0.5, 1.0] {
            let rates = rates(shape, size, 10_000, |z| table_rejects(&fit(z).unwrap()));
            expect(&format!("table, n {size}, shape {shape}"), rates, 3.5, 6.5);
        }
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn the_table_rejects_at_most_one_true_sample_in_twenty_at_its_edges() {
    for (size, samples) in [(15, 10_000), (10_000, 2000)] {
        for shape in [-0.8, 0.0, 1.0] {
            let rates = rates(shape, size, samples, |z| table_rejects(&fit(z).unwrap()));
            expect(&format!("table, n {size}, shape {shape}"), rates, 2.0, 6.5);
        }
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn spread_ties_reject_at_most_one_true_sample_in_twenty() {
    for step in [0.02, 0.2] {
        let rates = rates(0.1, 500, 4000, |sample| {
            let rounded = sample.iter().map(|z| (z / step).ceil() * step);
            let fit = fit(&rounded.collect::<Vec<_>>()).unwrap();
            table_rejects(&fit.with_ties_spread().unwrap().unwrap())
        });
        expect(&format!("rounded to {step} of the scale"), rates, 1.0, 6.5);
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn the_bootstrap_rejects_about_one_true_sample_in_twenty() {
    for (shape, size) in [(0.0, 10), (0.5, 10), (-0.4, 50), (4.0, 50)] {
        let rates = rates(shape, size, 2000, |z| bootstrap_rejects(&fit(z).unwrap()));
        expect(
            &format!("bootstrap, n {size}, shape {shape}"),
            rates,
            3.0,
            7.0,
        );
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn the_specified_test_rejects_one_true_sample_in_twenty() {
    let gpd = Gpd::new(0.3, 1.0).unwrap();
    for size in [5, 50] {
        let rates = rates(0.3, size, 10_000, |sample| {
            STATISTICS.map(|kind| SpecifiedTest::new(kind, sample, &gpd).unwrap().p_value() <= 0.05)
        });
        expect(&format!("specified, n {size}"), rates, 4.3, 5.7);
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn a_gamma_distribution_is_rejected() {
    let rates = rates(0.0, 400, 1000, |exponentials| {
        let gamma: Vec<f64> = exponentials.chunks(2).map(|two| two[0] + two[1]).collect();
        table_rejects(&fit(&gamma).unwrap())
    });
    expect("gamma of shape 2, n 200", rates, 95.0, 100.0);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn tests_of_rounded_values_keep_their_size_on_any_grid() {
    for (shape, size, step) in [
        (0.2, 200, 1.0),
        (0.2, 5000, 1.0),
        (-0.2, 500, 0.5),
        (0.5, 50, 2.0),
        (0.2, 100, 0.1),
    ] {
        let rates = rates(shape, size, 500, |sample| {
            let values: Vec<f64> = sample.iter().map(|&z| rounded(z, step)).collect();
            bootstrap_rejects(above_zero(&Observations::new(values).rounded_to(step)).fit())
        });
        expect(
            &format!("step {step} given, n {size}, shape {shape}"),
            rates,
            2.0,
            8.0,
        );
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn tests_of_censored_values_keep_their_size() {
    let rejects = |observations| bootstrap_rejects(above_zero(&observations).fit());
    let capped = rates(0.2, 100, 500, |z| {
        rejects(Observations::new(z).censored_at(2.0))
    });
    expect("censored at a level, n 100", capped, 2.0, 8.0);
    let limited = rates(0.2, 100, 500, |z| {
        rejects(with_limits(z.to_vec(), z[0].to_bits()))
    });
    expect("censored at limits, n 100", limited, 2.0, 8.0);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn a_gamma_distribution_is_rejected_though_rounded_and_censored() {
    let rates = rates(0.0, 1000, 100, |exponentials| {
        let gamma = exponentials
            .chunks(2)
            .map(|two| rounded(two[0] + two[1], 1.0));
        let observations = Observations::new(gamma.collect::<Vec<_>>()).rounded_to(1.0);
        bootstrap_rejects(above_zero(&observations.censored_at(6.5)).fit())
    });
    expect("gamma of shape 2, n 500, step 1, cap 6", rates, 95.0, 100.0);
}
