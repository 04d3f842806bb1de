//! The results as tables and sentences, for the terminal and for the page.

use std::io::{self, Write};

use taak_rag::metrics::{Outcome, RecallBase, Role, Row};
use taak_stats::Interval;

use super::Findings;
use super::measure::Measured;
use crate::{Table, percent, printable};

/// Below this many queries a percentile bootstrap is noticeably too narrow.
const FEW_QUERIES: usize = 30;

const HEADER: [&str; 7] = [
    "policy",
    "precision",
    "recall",
    "F1",
    "mean k",
    "Diff-k",
    "ΔF1",
];

pub const KEY: [&str; 2] = [
    "Diff-k and ΔF1 are distances from the oracle, which cuts each query knowing its labels.",
    "Gain is F1 less that of the best fixed k, which is chosen in hindsight on the same queries.",
];

/// The means that make up a row, in the order of the header.
#[derive(Debug, serde::Serialize)]
pub struct Means {
    precision: f64,
    recall: f64,
    f1: f64,
    mean_k: f64,
    diff_k: f64,
    delta_f1: f64,
}

impl Means {
    /// Each outcome counts once, however many queries it has.
    fn of(outcomes: &[&Outcome]) -> Self {
        let mean = |measure: fn(&Outcome) -> f64| {
            outcomes.iter().map(|outcome| measure(outcome)).sum::<f64>() / outcomes.len() as f64
        };
        Self {
            precision: mean(Outcome::precision),
            recall: mean(Outcome::recall),
            f1: mean(Outcome::f1),
            mean_k: mean(Outcome::mean_k),
            diff_k: mean(Outcome::diff_k),
            delta_f1: mean(Outcome::delta_f1),
        }
    }

    fn cells(&self, name: &str) -> [String; 7] {
        [
            name.to_owned(),
            percent(self.precision),
            percent(self.recall),
            percent(self.f1),
            format!("{:.1}", self.mean_k),
            format!("{:.1}", self.diff_k),
            percent(self.delta_f1),
        ]
    }
}

pub fn write(findings: &Findings, out: &mut impl Write) -> io::Result<()> {
    for run in &findings.runs {
        writeln!(out, "{}: {}\n", printable(&run.name), coverage(run))?;
        writeln!(out, "{}", of_run(run))?;
    }
    if findings.runs.len() > 1 {
        writeln!(out, "Mean of {} runs\n", findings.runs.len())?;
        writeln!(out, "{}", of_all(&findings.runs))?;
    }
    writeln!(out, "{}", printable(&conventions(findings)))?;
    KEY.iter().try_for_each(|line| writeln!(out, "{line}"))
}

/// What counts as relevant, and what recall is a share of.
pub fn conventions(findings: &Findings) -> String {
    let base = match findings.recall {
        RecallBase::Judged => "all judged documents",
        _ => "the pool",
    };
    let relevant = &findings.relevant;
    format!("Relevant is {relevant}. Recall is against {base}.")
}

/// Which queries were measured and which were not.
pub fn coverage(run: &Measured) -> String {
    let (count, depth, left_out) = (run.ids.len(), run.depth, run.left_out);
    let noun = if count == 1 { "query" } else { "queries" };
    let caution = match count {
        ..FEW_QUERIES => " (so few that the intervals are rough)",
        _ => "",
    };
    format!("{count} {noun}{caution} at depth {depth}; {left_out}")
}

pub fn of_run(run: &Measured) -> Table {
    let mut table = Table::new(HEADER.iter().chain(&["gain", "95% interval"]));
    for row in run.comparison.rows() {
        let means = Means::of(&[row.outcome()]).cells(&run.label(row));
        let gain = match row.role() {
            Role::BestFixedK => Default::default(),
            _ => gain_cells(row.gain()),
        };
        table.row(means.into_iter().chain(gain));
    }
    table
}

pub fn of_all(runs: &[Measured]) -> Table {
    let mut table = Table::new(HEADER);
    for (row, means) in across(runs) {
        table.row(means.cells(row.name()));
    }
    table
}

/// Each row of the first run, with that row's means over all the runs.
pub fn across(runs: &[Measured]) -> impl Iterator<Item = (&Row, Means)> {
    let rows = runs.first().map_or(&[][..], |run| run.comparison.rows());
    rows.iter().enumerate().map(|(index, row)| {
        let outcomes = runs
            .iter()
            .map(|run| run.comparison.rows()[index].outcome());
        (row, Means::of(&outcomes.collect::<Vec<_>>()))
    })
}

fn gain_cells(gain: Interval<f64>) -> [String; 2] {
    let signed = |share: f64| format!("{:+.1}", 100.0 * share);
    let interval = if gain.lower().is_finite() {
        format!("{} to {}", signed(gain.lower()), signed(gain.upper()))
    } else {
        "unknown".to_owned()
    };
    [signed(gain.estimate()), interval]
}
