//! The two rules for a threshold, and the intervals that allow for its choice.

use taak_stats::analysis::Options;
use taak_stats::threshold::{Rule, Search};
use taak_stats::{Gpd, Interval, TailModel};

use super::{Law, pareto, rates, sample, seeds, student};
use crate::support::{draw, uniforms};

const FAR: f64 = 0.9999;

/// A tail that nears its shape of 0 ever more slowly.
fn weibull(p: f64) -> f64 {
    (-(1.0 - p).ln()).sqrt()
}

/// Prints the median width as a share of the truth, and gives the coverage.
fn coverage(what: &str, intervals: &[Interval<f64>], truth: f64) -> [f64; 1] {
    let mut widths: Vec<f64> = intervals
        .iter()
        .map(|i| (i.upper() - i.lower()) / truth)
        .collect();
    widths.sort_by(f64::total_cmp);
    let covered = rates(intervals.iter().map(|interval| [interval.contains(truth)]));
    println!(
        "{what}: {covered:.1?}, median width {:.2}",
        widths[widths.len() / 2]
    );
    covered
}

/// The coverage of a far quantile; it also prints what the same thresholds give if taken as known.
fn far_quantile(rule: Rule, (name, law): (&str, Law), size: usize, samples: u64) -> [f64; 1] {
    let both = |seed| {
        let options = Options::default().rule(rule).quantiles([FAR]).seed(seed);
        let analysis = options.run(sample(law, size, seed)).unwrap();
        let known = analysis.model().profile_intervals(0.95).unwrap();
        (analysis.quantiles[0].level, known.quantile(FAR).unwrap())
    };
    let (allowing, known): (Vec<_>, Vec<_>) = seeds(FAR, size, samples).map(both).unzip();
    let what = format!("{rule:?}, {name}, N {size}");
    coverage(&format!("{what}, threshold as known"), &known, law(FAR));
    coverage(&what, &allowing, law(FAR))
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn a_far_quantile_is_covered_when_ordered_tests_choose() {
    for law in [
        ("t4", student as Law),
        ("Weibull", weibull),
        ("GPD", pareto),
    ] {
        for (size, samples) in [(2000, 400), (10_000, 200)] {
            let covered = far_quantile(Rule::ForwardStop, law, size, samples);
            assert!(covered[0] >= 85.0);
        }
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn a_far_quantile_is_covered_by_the_double_bootstrap() {
    for size in [2000, 10_000] {
        let covered = far_quantile(Rule::QuantileDiscrepancy, ("t4", student), size, 20);
        // So few samples can only show a gross failure.
        assert!(covered[0] >= 75.0);
    }
}

/// Samples like Murphy, Tawn and Varty's: a generalized Pareto tail of scale 0.5 above 1, on an
/// even body, or on one that thins out below 1 as earthquakes too small to detect do.
fn their_sample(shape: f64, tail: usize, is_thinned: bool, seed: u64) -> Vec<f64> {
    let excesses = draw(shape, tail, seed).into_iter();
    let body: Vec<f64> = if is_thinned {
        let quakes = draw(shape, 100 * tail, !seed)
            .into_iter()
            .map(|z| z * (0.5 - shape));
        let limits = uniforms(seed ^ 1 << 20).map(|u| 1.0 - u.sqrt());
        let detected = quakes
            .zip(limits)
            .filter(|&(size, limit)| limit < size && size < 1.0);
        detected.map(|(size, _)| size).take(tail * 5 / 2).collect()
    } else {
        uniforms(!seed)
            .take(tail / 5)
            .map(|u| 0.5 + u / 2.0)
            .collect()
    };
    body.into_iter()
        .chain(excesses.map(|z| 1.0 + z / 2.0))
        .collect()
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs --release")]
fn both_rules_find_a_threshold_that_exists() {
    for (shape, tail, is_thinned) in [
        (0.1, 1000, false),
        (0.1, 400, false),
        (-0.05, 2000, false),
        (0.1, 280, true),
    ] {
        // The level that one of the values passes.
        let truth = 1.0
            + Gpd::new(shape, 0.5)
                .unwrap()
                .inverse_survival(1.0 / tail as f64)
                .unwrap();
        for rule in [Rule::ForwardStop, Rule::QuantileDiscrepancy] {
            let errors = seeds(shape, tail, 40).map(|seed| {
                let values = their_sample(shape, tail, is_thinned, seed);
                let search = Search::upper().rule(rule).max_share(1.0).candidates(20);
                let selection = search
                    .min_exceedances(values.len() / 20)
                    .run(&values)
                    .unwrap();
                let threshold = selection
                    .chosen()
                    .or(selection.candidates().last())
                    .unwrap()
                    .threshold;
                let model = TailModel::new(&values, threshold).unwrap();
                [
                    threshold.value() - 1.0,
                    model.return_level(values.len() as f64).unwrap() - truth,
                ]
            });
            let errors: Vec<[f64; 2]> = errors.collect();
            let squares = |i: usize| errors.iter().map(|error| error[i].powi(2)).sum::<f64>();
            let rmse = [0, 1].map(|i| (squares(i) / errors.len() as f64).sqrt());
            let what = format!("{rule:?}, shape {shape}, tail of {tail}");
            println!("{what}: RMSE of the threshold and the level {rmse:.3?}");
            // A body that thins out fades into the tail, so its threshold is ill defined.
            assert!(is_thinned || rmse[0] < 0.2);
            assert!(rmse[1] < 0.2 * truth);
        }
    }
}
