//! How often 95% intervals cover the truth, when the threshold is given.

use taak_stats::analysis::Options;
use taak_stats::{Gpd, Observations, TailModel, Threshold};

use super::{Law, above_zero, expect, pareto, rates, rounded, sample, seeds, student, with_limits};
use crate::support::draw;

/// Whether the intervals for the shape and the 0.999 quantile cover them.
fn covers(shape: f64, observations: &Observations<f64>) -> [bool; 2] {
    let truth = Gpd::new(shape, 1.0).unwrap().quantile(0.999).unwrap();
    let intervals = above_zero(observations).profile_intervals(0.95).unwrap();
    let quantile = intervals.quantile(0.999).unwrap();
    [intervals.shape().contains(shape), quantile.contains(truth)]
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn profile_intervals_cover_the_shape_and_a_far_quantile() {
    for shape in [-0.2, 0.0, 0.5] {
        let outcomes =
            seeds(shape, 150, 2000).map(|seed| covers(shape, &draw(shape, 150, seed).into()));
        expect(
            &format!("exact, n 150, shape {shape}"),
            rates(outcomes),
            92.0,
            97.0,
        );
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn they_do_so_for_rounded_and_censored_values() {
    for shape in [-0.1, 0.0, 0.2, 0.5] {
        let outcomes = seeds(shape, 200, 1000).map(|seed| {
            let values = draw(shape, 200, seed).into_iter().map(|z| rounded(z, 1.0));
            covers(
                shape,
                &Observations::new(values.collect::<Vec<_>>()).rounded_to(1.0),
            )
        });
        expect(
            &format!("rounded to the scale, n 200, shape {shape}"),
            rates(outcomes),
            92.0,
            97.5,
        );
    }
    let outcomes =
        seeds(0.2, 200, 1000).map(|seed| covers(0.2, &with_limits(draw(0.2, 200, seed), seed)));
    expect(
        "censored at limits, n 200, shape 0.2",
        rates(outcomes),
        92.0,
        97.5,
    );
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn intervals_near_the_threshold_allow_for_its_share() {
    for size in [500, 2000] {
        let outcomes = seeds(0.2, size, 1000).map(|seed| {
            let model = TailModel::new(&sample(pareto, size, seed), Threshold::Above(pareto(0.9)));
            let intervals = model.unwrap().profile_intervals(0.95).unwrap();
            // With under 8% beyond the threshold, the quantile is not the model's to give.
            let near = intervals.quantile(0.92).ok()?.contains(pareto(0.92));
            let rarity = |p| {
                intervals
                    .exceedance_probability(pareto(p))
                    .unwrap()
                    .contains(1.0 - p)
            };
            Some([near, rarity(0.92), rarity(0.999)])
        });
        let what = format!("0.92 quantile, its probability, and that of the 0.999; N {size}");
        expect(&what, rates(outcomes.flatten()), 93.0, 99.0);
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn answers_on_either_side_of_the_threshold_cover() {
    let shortfall = |p: f64| (pareto(p) + 1.0) / 0.8;
    let outcomes = seeds(0.2, 1000, 1000).map(|seed| {
        let options = Options::default()
            .threshold(pareto(0.9))
            .quantiles([0.5, 0.9, 0.92]);
        let rows = options.run(sample(pareto, 1000, seed)).unwrap().quantiles;
        let level = |i: usize| rows[i].level.contains(pareto(rows[i].probability));
        [
            level(0),
            level(1),
            level(2),
            rows[0].expected_shortfall.contains(shortfall(0.5)),
        ]
    });
    let what = "0.5, 0.9 and 0.92 quantiles, shortfall at 0.5; threshold at 0.9, N 1000";
    expect(what, rates(outcomes), 93.0, 99.0);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn the_first_row_of_the_default_table_covers() {
    for (name, law) in [("GPD", pareto as Law), ("t4", student)] {
        let outcomes = seeds(0.9, 2000, 1000).map(|seed| {
            let analysis = Options::default()
                .quantiles([0.9])
                .run(sample(law, 2000, seed));
            [analysis.unwrap().quantiles[0].level.contains(law(0.9))]
        });
        let what = format!("0.9 quantile, automatic threshold, {name}, N 2000");
        expect(&what, rates(outcomes), 93.0, 99.5);
    }
}
