//! What labels buy, and whether the guarantee of recall holds.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_rag::calibrate::{Calibrator, Target};
use taak_rag::metrics::{Evaluation, LabelledQuery, Outcome};
use taak_rag::policy::Band;
use taak_rag::{Decision, Error, Policy, Ranked};
use taak_report::percent;
use taak_stats::learn::RiskControl;

use crate::Result;
use crate::policies::cross_validate;
use crate::runs::{DEPTH, Run, average, evaluation, mean};
use crate::table::{Table, decimal};

const SPLITS: u64 = 40;

/// Draws `count(n)` of the run's n queries to learn from, and leaves the rest to measure on.
pub fn split(
    run: &Run,
    count: impl Fn(usize) -> usize,
    seed: u64,
) -> Result<(Vec<LabelledQuery>, Vec<LabelledQuery>)> {
    let queries = run.usable(DEPTH)?;
    let count = count(queries.len());
    if count >= queries.len() {
        return Err(format!("{} needs more than {count} queries", run.name).into());
    }
    // Salted, or runs of equal size would share their draws and the errors would add up.
    let salt = run
        .name
        .bytes()
        .fold(0_u64, |salt, byte| salt.rotate_left(7) ^ u64::from(byte));
    let mut queries = shuffled(queries, seed ^ salt);
    let unseen = queries.split_off(count);
    Ok((queries, unseen))
}

pub fn shuffled<T>(mut items: Vec<T>, seed: u64) -> Vec<T> {
    items.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    items
}

fn calibrated(target: Target, seen: &[LabelledQuery], unseen: &Evaluation) -> Result<Outcome> {
    let policy = Calibrator::new(target).depth(DEPTH).learn(seen)?;
    Ok(unseen.measure(AtAnyDepth(policy))?)
}

/// Hides a policy's depth, which acts as a retriever that returns a shorter list.
struct AtAnyDepth<P>(P);

impl<P: Policy> Policy for AtAnyDepth<P> {
    fn decide(&self, ranked: &Ranked) -> std::result::Result<Decision, Error> {
        self.0.decide(ranked)
    }
}

pub fn by_labels(runs: &[Run]) -> Result<Table> {
    let mut table = Table::new(["F1, learned from", "Calibrated", "Fixed k", "`band`"]);
    for count in [5, 10, 20] {
        let trial = |run: &Run, seed| {
            let (seen, unseen) = split(run, |_| count, seed)?;
            let unseen = evaluation(&unseen, DEPTH)?;
            let fixed = unseen.fixed(evaluation(&seen, DEPTH)?.best_fixed_k());
            let band = unseen.measure(Band::default())?;
            Ok([calibrated(Target::F1, &seen, &unseen)?, fixed, band].map(|own| own.f1()))
        };
        let f1s = average(runs, |run| mean((0..SPLITS).map(|seed| trial(run, seed))))?;
        table.row(format_args!("{count} queries"), f1s.map(percent));
    }
    let f1s = average(runs, |run| {
        let report = cross_validate(run, Target::F1)?;
        Ok([report.calibrated(), report.fixed(), report.band()].map(Outcome::f1))
    })?;
    table.row("four folds of five", f1s.map(percent));
    Ok(table)
}

/// A policy learned on lists of 100, given lists of 20.
pub fn short_lists(runs: &[Run]) -> Result<Table> {
    const SHORT: usize = 20;
    let trial = |run: &Run, seed| {
        let (seen, unseen) = split(run, |n| n / 2, seed)?;
        let unseen = evaluation(&unseen, SHORT)?;
        let native = Calibrator::new(Target::F1).depth(SHORT).learn(&seen)?;
        let native = unseen.measure(AtAnyDepth(native))?;
        let band = unseen.measure(Band::default())?;
        Ok([calibrated(Target::F1, &seen, &unseen)?, native, band].map(|own| own.f1()))
    };
    let mut table = Table::new(["", "Learned at 100", "Learned at 20", "`band`"]);
    let f1s = average(runs, |run| mean((0..5).map(|seed| trial(run, seed))))?;
    table.row("F1 on lists of 20", f1s.map(percent));
    Ok(table)
}

/// The least k that has the guarantee, from all of `queries`.
fn guaranteed_k(level: f64, queries: &[LabelledQuery]) -> Result<usize> {
    let ranks = |query: &LabelledQuery| -> Vec<f64> {
        let labelled = (1..=DEPTH).zip(query.relevant());
        labelled
            .filter(|own| *own.1)
            .map(|own| own.0 as f64)
            .collect()
    };
    let ranks: Vec<_> = queries.iter().map(ranks).collect();
    Ok(RiskControl::new(level)?.threshold(&ranks)? as usize)
}

const GUARANTEE: [&str; 5] = [
    "Target",
    "Recall",
    "Mean k",
    "Fixed k: recall",
    "Fixed k: mean k",
];

fn recall_and_size(calibrated: &Outcome, fixed: &Outcome) -> [f64; 4] {
    [
        calibrated.recall(),
        calibrated.mean_k(),
        fixed.recall(),
        fixed.mean_k(),
    ]
}

fn cells([recall, k, fixed_recall, fixed_k]: [f64; 4]) -> [String; 4] {
    [
        percent(recall),
        decimal(k),
        percent(fixed_recall),
        decimal(fixed_k),
    ]
}

/// Over repeated random splits.
pub fn guarantee(runs: &[Run]) -> Result<Table> {
    let mut table = Table::new(GUARANTEE.into_iter().chain(["Worst run's recall"]));
    let most: fn(usize) -> usize = |n| n * 4 / 5;
    let cases = [
        (0.8, "80% of the", most),
        (0.9, "80% of the", most),
        (0.9, "20", |_| 20),
    ];
    for (level, name, count) in cases {
        let target = Target::Recall(level);
        let trial = |run: &Run, seed| {
            let (seen, unseen) = split(run, count, seed)?;
            let unseen = evaluation(&unseen, DEPTH)?;
            let fixed = unseen.fixed(guaranteed_k(level, &seen)?);
            Ok(recall_and_size(
                &calibrated(target, &seen, &unseen)?,
                &fixed,
            ))
        };
        let (mut worst, mut worst_error) = (1.0, 0.0);
        let means = average(runs, |run| {
            // A fifth of a run is few queries, so a run's own mean needs many splits to settle.
            let trials = (0..5 * SPLITS).map(|seed| trial(run, seed));
            let trials = trials.collect::<Result<Vec<_>>>()?;
            let means = mean(trials.iter().copied().map(Ok))?;
            if means[0] < worst {
                let squares: f64 = trials.iter().map(|own| (own[0] - means[0]).powi(2)).sum();
                (worst, worst_error) = (means[0], squares.sqrt() / trials.len() as f64);
            }
            Ok(means)
        })?;
        let worst = format!("{} ± {}", percent(worst), percent(worst_error));
        let cells = cells(means).into_iter().chain([worst]);
        table.row(format_args!("`{target}` from {name} queries"), cells);
    }
    Ok(table)
}

/// As `taak calibrate` reports it.
pub fn guarantee_by_folds(runs: &[Run]) -> Result<Table> {
    let target = Target::Recall(0.9);
    let means = average(runs, |run| {
        let report = cross_validate(run, target)?;
        Ok(recall_and_size(report.calibrated(), report.fixed()))
    })?;
    let mut table = Table::new(GUARANTEE);
    table.row(format_args!("`{target}`, 5-fold"), cells(means));
    Ok(table)
}
