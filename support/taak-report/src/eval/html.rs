//! The results as a page: the trade-off between recall and k, the spread of k, the worst queries.

use taak_rag::Spec;
use taak_rag::metrics::{Outcome, Quality, Role, Row};

use super::measure::{FixedK, Measured};
use super::{Findings, tables};
use crate::{Axis, Chart, Colour, Page, Table, percent};

const WORST_QUERIES: usize = 10;

pub fn page(findings: &Findings) -> String {
    let mut page = Page::new("Where to cut: policies compared");
    page.paragraph(tables::conventions(findings))
        .paragraph(tables::KEY.join(" "));
    if findings.runs.len() > 1 {
        page.heading(format!("Mean of {} runs", findings.runs.len()))
            .table(&tables::of_all(&findings.runs));
    }
    for run in &findings.runs {
        page.heading(&run.name)
            .paragraph(tables::coverage(run) + ".")
            .table(&tables::of_run(run))
            .subheading("What each policy finds, and how much it keeps")
            .paragraph(
                "The line is a fixed k, from 1 to the whole pool. A policy above it does better \
                 than a fixed k that keeps as much on average.",
            )
            .charts(trade_offs(run))
            .subheading("The spread of k")
            .paragraph(
                "The dot is the median. The box holds the middle half of the queries, the line \
                 nine in ten, and the thin line all of them.",
            )
            .charts([spread_chart(run)])
            .table(&spread_table(run));
        if let Some(first) = run.rows(Role::Policy).next().filter(|_| !run.is_estimated) {
            page.subheading(format!("The worst queries for {}", first.name()))
                .paragraph(
                    "These fall furthest short of the oracle. \
                     To see one, run taak explain with --query and its id.",
                )
                .table(&worst_queries(run, first));
        }
    }
    page.render()
}

/// The rows with their colours, which are the same in every chart.
fn coloured(run: &Measured) -> impl Iterator<Item = (&Row, Colour)> {
    let rows = run.shown_rows().enumerate();
    rows.map(|(index, row)| match row.role() {
        Role::Oracle => (row, Colour::Ink),
        Role::Policy if !is_fixed(row) => (row, Colour::nth(index)),
        _ => (row, Colour::Grey),
    })
}

fn is_fixed(row: &Row) -> bool {
    matches!(row.name().parse(), Ok(Spec::Top(_) | Spec::All(_)))
}

/// Something that a policy's outcome and a fixed k both have: its name, and how to read each.
type Measure = (&'static str, fn(&Outcome) -> f64, fn(&FixedK) -> f64);

fn trade_offs(run: &Measured) -> impl Iterator<Item = Chart> {
    let recall: Measure = ("Recall", Outcome::recall, |fixed| fixed.recall);
    let f1: Measure = ("F1", Outcome::f1, |fixed| fixed.f1);
    let k: Measure = ("mean k", Outcome::mean_k, |fixed| fixed.mean_k);
    let cost: Measure = (
        "mean cost",
        |outcome| outcome.mean_cost().unwrap_or_default(),
        |fixed| fixed.mean_cost.unwrap_or_default(),
    );
    let by_cost = run.has_costs().then_some([(cost, recall), (cost, f1)]);
    let pairs = by_cost.into_iter().flatten().chain([(k, recall), (k, f1)]);
    pairs.map(|(x, y)| trade_off(run, x, y))
}

fn trade_off(run: &Measured, x: Measure, y: Measure) -> Chart {
    let curve = run.fixed.iter().map(|k| (x.2(k), 100.0 * y.2(k)));
    let point = |row: &Row| (x.1(row.outcome()), 100.0 * y.1(row.outcome()));
    let mut points = coloured(run)
        .map(|(row, _)| point(row))
        .chain(curve.clone());
    let x_axis = k_axis(x.0, points.any(|point| point.0 == 0.0));
    let title = format!("{} against {}", y.0, x.0);
    let chart = Chart::new(title, x_axis, Axis::linear(format!("{}, %", y.0)))
        .size(548, 420)
        .line("fixed k", Colour::Grey, curve);
    coloured(run).fold(chart, |chart, (row, colour)| {
        chart.marker(row.name(), colour, point(row))
    })
}

/// The least k, its 5%, 25%, 50%, 75% and 95% quantiles, and the most.
fn spread(row: &Row) -> [usize; 7] {
    let mut ks: Vec<_> = row.outcome().queries().iter().map(Quality::k).collect();
    ks.sort_unstable();
    let at = |percent: usize| ks[(percent * ks.len()).div_ceil(100).saturating_sub(1)];
    [0, 5, 25, 50, 75, 95, 100].map(at)
}

/// A box plot of k for each policy and for the oracle.
fn spread_chart(run: &Measured) -> Chart {
    let is_shown = |(row, _): &(&Row, _)| matches!(row.role(), Role::Policy | Role::Oracle);
    let mut rows: Vec<_> = coloured(run).filter(is_shown).collect();
    rows.reverse();
    let x = k_axis("k", rows.iter().any(|(row, _)| spread(row)[0] == 0));
    let y = Axis::named(rows.iter().map(|(row, _)| row.name()));
    let height = 110 + 30 * rows.len() as u32;
    let mut chart = Chart::new("Results kept for a query", x.including(1.0), y).size(1112, height);
    for (level, (row, colour)) in rows.into_iter().enumerate() {
        let [least, low, lower, median, upper, high, most] = spread(row).map(|k| k as f64);
        let y = level as f64;
        chart = chart
            .band("", colour, [lower, upper].map(|k| (k, y - 0.35, y + 0.35)))
            .hairline("", colour, [(least, y), (most, y)])
            .line("", colour, [(low, y), (high, y)])
            .marker("", colour, (median, y));
    }
    chart
}

/// Logarithmic, unless it must have a place for 0.
fn k_axis(label: &str, reaches_zero: bool) -> Axis {
    if reaches_zero {
        Axis::whole(label)
    } else {
        Axis::log(label)
    }
}

fn spread_table(run: &Measured) -> Table {
    let mut table = Table::new([
        "policy", "least k", "5%", "25%", "median", "75%", "95%", "most",
    ]);
    for row in run
        .shown_rows()
        .filter(|row| matches!(row.role(), Role::Policy | Role::Oracle))
    {
        let quantiles = spread(row).map(|k| k.to_string());
        table.row([row.name().to_owned()].into_iter().chain(quantiles));
    }
    table
}

fn worst_queries(run: &Measured, row: &Row) -> Table {
    let oracle = run.rows(Role::Oracle);
    let oracle = oracle.flat_map(|row| row.outcome().queries());
    let cuts = row.outcome().queries().iter().zip(oracle);
    let mut queries: Vec<_> = run.ids.iter().zip(cuts).collect();
    let shortfall = |(cut, best): &(&Quality, &Quality)| best.f1() - cut.f1();
    queries.sort_by(|a, b| shortfall(&b.1).total_cmp(&shortfall(&a.1)));

    let header = [
        "query",
        "k",
        "relevant kept",
        "F1",
        "oracle's k",
        "oracle's F1",
    ];
    let mut table = Table::new(header);
    for (id, (cut, best)) in queries.into_iter().take(WORST_QUERIES) {
        table.row([
            id.clone(),
            cut.k().to_string(),
            format!("{} of {}", cut.hits(), cut.relevant()),
            percent(cut.f1()),
            best.k().to_string(),
            percent(best.f1()),
        ]);
    }
    table
}
