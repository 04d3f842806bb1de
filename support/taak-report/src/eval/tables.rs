//! The results as tables and sentences, for the terminal and for the page.

use std::io::{self, Write};

use taak_rag::metrics::{Outcome, RecallBase, Role, Row};
use taak_stats::Interval;

use super::Findings;
use super::measure::Measured;
use crate::{Table, percent, points, printable, significant};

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

pub const KEY: [&str; 4] = [
    "Diff-k and ΔF1 are distances from the oracle, which cuts each query knowing its labels.",
    "Gain is F1 less that of the best fixed k, which is chosen in hindsight on the same queries.",
    "Complete is the share of queries with every relevant result kept.",
    "Vs fixed k is the cost, in results unless costs are given, beside that of a fixed k with the same recall.",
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
    #[serde(skip_serializing_if = "Option::is_none")]
    mean_cost: Option<f64>,
    complete: Option<f64>,
    ndcg: Option<f64>,
    relative_cost: Option<f64>,
}

impl Means {
    /// Each row counts once, however many queries it has.
    fn of(rows: &[&Row]) -> Self {
        let count = rows.len() as f64;
        let mean = |measure: fn(&Outcome) -> f64| {
            rows.iter().map(|row| measure(row.outcome())).sum::<f64>() / count
        };
        let if_known = |measure: fn(&Row) -> Option<f64>| {
            Some(rows.iter().map(|row| measure(row)).sum::<Option<f64>>()? / count)
        };
        Self {
            precision: mean(Outcome::precision),
            recall: mean(Outcome::recall),
            f1: mean(Outcome::f1),
            mean_k: mean(Outcome::mean_k),
            diff_k: mean(Outcome::diff_k),
            delta_f1: mean(Outcome::delta_f1),
            mean_cost: if_known(|row| row.outcome().mean_cost()),
            complete: if_known(|row| row.outcome().complete()),
            ndcg: if_known(|row| row.outcome().ndcg()),
            relative_cost: if_known(Row::relative_cost),
        }
    }

    fn cells(&self, name: &str, is_estimated: bool) -> [String; 7] {
        let from_oracle = |cell: String| if is_estimated { String::new() } else { cell };
        [
            name.to_owned(),
            percent(self.precision),
            percent(self.recall),
            percent(self.f1),
            format!("{:.1}", self.mean_k),
            from_oracle(format!("{:.1}", self.diff_k)),
            from_oracle(percent(self.delta_f1)),
        ]
    }

    /// The cells under [`more_header`].
    fn more_cells(&self) -> impl Iterator<Item = String> + use<> {
        let shares = [self.complete, self.ndcg].map(|share| share.map(percent));
        let relative = self
            .relative_cost
            .map(|share| format!("{:.0}%", 100.0 * share));
        let cost = self.mean_cost.map(|cost| match cost {
            100.0..1e7 => format!("{cost:.0}"),
            _ => significant(cost, 3),
        });
        let cells = shares.into_iter().chain([relative]);
        cells.map(Option::unwrap_or_default).chain(cost)
    }
}

fn more_header(run: &Measured) -> impl Iterator<Item = &'static str> + use<> {
    let cost = run.has_costs().then_some("mean cost");
    ["complete", "nDCG@10", "vs fixed k"]
        .into_iter()
        .chain(cost)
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
    let estimated = if run.is_estimated {
        ", estimated from a sample of labels"
    } else {
        ""
    };
    format!("{count} {noun}{caution} at depth {depth}{estimated}; {left_out}")
}

pub fn of_run(run: &Measured) -> Table {
    let header = HEADER.into_iter().chain(["gain", "95% interval"]);
    let mut table = Table::new(header.chain(more_header(run)));
    for row in run.shown_rows() {
        let means = Means::of(&[row]);
        let gain = match row.role() {
            Role::BestFixedK => Default::default(),
            _ => gain_cells(row.gain()),
        };
        let cells = means.cells(&run.label(row), run.is_estimated);
        let cells = cells.into_iter().chain(gain);
        table.row(cells.chain(means.more_cells()));
    }
    table
}

pub fn of_all(runs: &[Measured]) -> Table {
    let mut table = Table::new(HEADER.into_iter().chain(more_header(&runs[0])));
    let is_estimated = runs.iter().any(|run| run.is_estimated);
    for (row, means) in across(runs).filter(|(row, _)| !is_estimated || row.role() != Role::Oracle)
    {
        let cells = means.cells(row.name(), is_estimated);
        table.row(cells.into_iter().chain(means.more_cells()));
    }
    table
}

/// Each row that every run has, with its means over them.
pub fn across(runs: &[Measured]) -> impl Iterator<Item = (&Row, Means)> {
    let rows = runs.first().map_or(&[][..], |run| run.comparison.rows());
    rows.iter().filter_map(|row| {
        let alike = runs
            .iter()
            .map(|run| run.rows(row.role()).find(|own| own.name() == row.name()));
        Some((row, Means::of(&alike.collect::<Option<Vec<_>>>()?)))
    })
}

fn gain_cells(gain: Interval<f64>) -> [String; 2] {
    let interval = if gain.lower().is_finite() {
        format!("{} to {}", points(gain.lower()), points(gain.upper()))
    } else {
        "unknown".to_owned()
    };
    [points(gain.estimate()), interval]
}
