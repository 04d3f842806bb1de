//! A calibration's report as a page.

use taak_rag::calibrate::Report;
use taak_rag::metrics::Outcome;

use super::{notes, rows, table, unit, verdict};
use crate::{Axis, Chart, Colour, Page, Table, percent};

pub fn page(report: &Report) -> String {
    let mut page = Page::new("A calibrated policy");
    page.paragraph(verdict(report).replace('\n', " "));
    for warning in report.warnings() {
        page.paragraph(format!("Warning: {warning}."));
    }
    let notes = notes(report).join(" ").replace('\n', " ");
    page.table(&table(report))
        .paragraph(format!("{} queries. {notes}", report.queries()))
        .heading("What it finds, and how far to trust its probabilities")
        .paragraph(
            "A policy above the line of the fixed k finds more for the same cost. Probabilities on \
             the diagonal are calibrated: of the results given 30%, 30% are relevant.",
        )
        .charts([trade_off(report), reliability_chart(report)])
        .table(&reliability_table(report))
        .render()
}

fn trade_off(report: &Report) -> Chart {
    let point = |own: &Outcome| {
        (
            own.mean_cost().unwrap_or(own.mean_k()),
            100.0 * own.recall(),
        )
    };
    let points = rows(report).map(|(name, outcome)| (name, point(outcome)));
    // The rest of the curve would squeeze the policies into a corner.
    let reach = 2.0 * points.iter().map(|own| own.1.0).fold(0.0, f64::max);
    let curve = report.fixed_curve().iter().take_while(|own| own.0 <= reach);
    let curve = curve.map(|&(cost, recall)| (cost, 100.0 * recall));
    let x = Axis::linear(format!("{} a query", unit(report))).including(0.0);
    let chart = Chart::new("Recall against cost", x, Axis::linear("recall, %"));
    let chart = chart.line("fixed k", Colour::Grey, curve);
    let points = points
        .into_iter()
        .zip([Colour::Blue, Colour::Grey, Colour::Orange]);
    points.fold(chart, |chart, ((name, point), colour)| {
        chart.marker(name, colour, point)
    })
}

fn reliability_chart(report: &Report) -> Chart {
    let ranges = report.reliability().iter();
    let points = ranges.map(|own| (100.0 * own.probability, 100.0 * own.relevant));
    let (x, y) = (Axis::linear("probability, %"), Axis::linear("relevant, %"));
    Chart::new("Reliability", x, y)
        .line("", Colour::Grey, [(0.0, 0.0), (100.0, 100.0)])
        .line("", Colour::Blue, points.clone())
        .rings("", Colour::Blue, points)
}

fn reliability_table(report: &Report) -> Table {
    let mut table = Table::new(["mean probability, %", "relevant, %", "labelled results"]);
    for range in report.reliability() {
        let results = range.results.to_string();
        table.row([percent(range.probability), percent(range.relevant), results]);
    }
    table.text_columns(0)
}
