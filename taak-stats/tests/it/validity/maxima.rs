//! The GEV's tests, intervals and trends.

use taak_stats::Gev;
use taak_stats::gof::{FittedTest, Statistic};
use taak_stats::maxima::{FitOptions, GevFit, fit};
use taak_stats::trend::Covariates;

use super::{expect, rates, rounded, seeds};
use crate::maxima::draw;

fn rejects(fit: &GevFit<f64>) -> [bool; 2] {
    [Statistic::CramerVonMises, Statistic::AndersonDarling].map(|kind| {
        FittedTest::of_maxima(kind, fit)
            .p_value()
            .is_ok_and(|p| p <= 0.05)
    })
}

fn samples(shape: f64, size: usize, count: u64) -> impl Iterator<Item = Vec<f64>> {
    seeds(shape, size, count).map(move |seed| draw(shape, size, seed))
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn the_tables_reject_one_true_sample_in_twenty() {
    for size in [20, 70, 400] {
        for shape in [-0.7, -0.3, 0.0, 0.4, 1.0] {
            let outcomes = samples(shape, size, 3000)
                .flat_map(|x| fit(&x))
                .map(|fit| rejects(&fit));
            expect(
                &format!("GEV, n {size}, shape {shape}"),
                rates(outcomes),
                3.3,
                6.7,
            );
        }
        let gumbel = FitOptions::default().gumbel();
        let outcomes = samples(0.0, size, 3000).map(|x| rejects(&gumbel.fit(&x).unwrap()));
        expect(&format!("Gumbel, n {size}"), rates(outcomes), 3.3, 6.7);
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn spread_ties_reject_at_most_one_true_sample_in_twenty() {
    for step in [0.05, 0.5] {
        let outcomes = samples(0.1, 100, 2000).map(|sample| {
            let fit = fit(&sample.iter().map(|&x| rounded(x, step)).collect::<Vec<_>>()).unwrap();
            rejects(&fit.with_ties_spread().unwrap().unwrap())
        });
        expect(
            &format!("GEV rounded to {step} of the scale"),
            rates(outcomes),
            0.3,
            6.7,
        );
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn profile_intervals_cover_the_shape_and_the_hundred_block_level() {
    for (size, least) in [(30, 89.0), (100, 92.0)] {
        for shape in [-0.3, 0.0, 0.3] {
            let century = Gev::new(0.0, 1.0, shape)
                .unwrap()
                .return_level(100.0)
                .unwrap();
            let outcomes = samples(shape, size, 1000).map(|sample| {
                let intervals = fit(&sample).unwrap().profile_intervals(0.95).unwrap();
                [
                    intervals.shape().contains(shape),
                    intervals.return_level(100.0).unwrap().contains(century),
                ]
            });
            expect(
                &format!("GEV coverage, n {size}, shape {shape}"),
                rates(outcomes),
                least,
                97.5,
            );
        }
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn a_trend_is_seldom_found_where_there_is_none() {
    let century = Gev::new(0.0, 1.0, 0.1)
        .unwrap()
        .return_level(100.0)
        .unwrap();
    for (size, most) in [(30, 11.0), (100, 8.0)] {
        let years: Vec<f64> = (0..size).map(|i| 1900.0 + i as f64).collect();
        let (location, scale) = (
            Covariates::default().location("year", &*years),
            Covariates::default().scale("year", &*years),
        );
        let outcomes = seeds(0.1, size, 600).map(|seed| {
            let gev = fit(&draw(0.1, size, seed))
                .unwrap()
                .trend(&location)
                .unwrap();
            let gpd = taak_stats::fit(&crate::support::draw(0.1, size, seed))
                .unwrap()
                .trend(&scale)
                .unwrap();
            let level = gev.return_level(100.0, &years[size - 1..], 0.95).unwrap();
            [
                gev.test.p_value <= 0.05,
                gpd.test.p_value <= 0.05,
                !level.contains(century),
            ]
        });
        expect(
            &format!("false GEV and GPD trends, and missed levels, n {size}"),
            rates(outcomes),
            2.5,
            most,
        );
    }
}
