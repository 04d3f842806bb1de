//! The results in words and tables, for the terminal and the page alike.

use taak_report::{Table, printable, significant};
use taak_stats::Interval;

use super::args::Method;
use super::checks::Test;
use super::summary::Summary;
use super::trials::Choice;

const DIGITS: usize = 4;

/// A few sentences on the data, the threshold and the fit.
pub(super) fn overview(summary: &Summary) -> Vec<String> {
    let (source, count) = (printable(summary.source), summary.observations);
    let column = summary.column.map(printable);
    let column = column.map_or_else(String::new, |name| format!(" of {name}"));
    let missing = match summary.missing {
        0 => String::new(),
        missing => format!(", leaving out {missing} missing"),
    };
    let side = summary.tail.pick("above", "below");
    let (exceedances, threshold) = (summary.exceedances, significant(summary.threshold, 15));
    let share = significant(100.0 * exceedances as f64 / count as f64, 2);
    let clusters = summary.clusters;
    let clusters = clusters.map_or_else(String::new, |count| format!(", in {count} clusters"));
    let mut lines = vec![
        format!("{source}: {count} values{column}{missing}."),
        format!("The tail is the {exceedances} ({share}%) {side} {threshold}{clusters}."),
    ];

    let tried = summary.candidates.len();
    let rejected = summary.candidates.iter().filter(|c| c.rejected).count();
    lines.extend(match summary.threshold_choice {
        Choice::Given => None,
        Choice::Automatic => Some(format!(
            "Ordered tests chose that threshold, after rejecting {rejected} of {tried} candidates."
        )),
        Choice::Fallback => Some(format!(
            "Ordered tests rejected {rejected} of {tried} candidates; that one fits least badly."
        )),
    });
    let estimator = match summary.estimator {
        Method::Mle => "maximum likelihood",
        Method::Pwm => "probability-weighted moments",
        Method::ZhangStephens => "Zhang and Stephens' estimator",
    };
    lines.push(format!(
        "Generalized Pareto fit by {estimator}, with intervals from the {}.",
        summary.intervals_from
    ));
    lines.push(format!(
        "Log-likelihood {}, extremal index {:.2}.",
        significant(summary.log_likelihood, 6),
        summary.extremal_index
    ));
    if summary.boundary {
        lines.push("The fit is on the boundary: a shape of -1, the uniform distribution.".into());
    }
    if let Some(end) = summary.end.filter(|_| summary.shape_interval.upper() < 0.0) {
        let end = significant(end, level_digits(summary));
        lines.push(format!("The tail is bounded, and ends near {end}."));
    }
    if summary.tests.ties_spread.is_some() {
        let advice =
            "Ties alone can fail a test, so judge the fit by the tests with rounding undone.";
        lines.push(advice.to_owned());
    }
    lines
}

/// The parameters, then whichever extrapolations there are.
pub(super) fn results(summary: &Summary) -> impl Iterator<Item = Table> {
    let levels = &summary.levels;
    [
        Some(parameters(summary)),
        (!levels.quantiles.is_empty()).then(|| quantiles(summary)),
        (!levels.return_levels.is_empty()).then(|| return_levels(summary)),
        (!levels.rarities.is_empty()).then(|| rarities(summary)),
    ]
    .into_iter()
    .flatten()
}

pub(super) fn tests(summary: &Summary) -> Table {
    let mut table = Table::new(["test", "statistic", "p-value"]);
    let mut add = |name: String, test: &Test| {
        let p_value = if test.p_value < 0.001 {
            "< 0.001".to_owned()
        } else {
            significant(test.p_value, 2)
        };
        table.row([name, significant(test.statistic, 3), p_value]);
    };
    if let Some(spread) = &summary.tests.ties_spread {
        for (name, test) in spread.named() {
            add(format!("{name}, rounding undone"), test);
        }
    }
    let tied = summary.tests.ties_spread.is_some();
    for (name, test) in summary.tests.named() {
        add(
            format!("{name}{}", if tied { ", with ties" } else { "" }),
            test,
        );
    }
    table
}

fn parameters(summary: &Summary) -> Table {
    let interval = interval_heading(summary.confidence);
    let mut table = Table::new(["parameter", "estimate", &interval, "standard error"]);
    for (name, interval, error) in [
        ("shape", summary.shape_interval, summary.shape_se),
        ("scale", summary.scale_interval, summary.scale_se),
    ] {
        let [estimate, ends] = cells(interval, DIGITS);
        let error = error.map_or_else(|| "none".to_owned(), |error| significant(error, DIGITS));
        table.row([name, &estimate, &ends, &error]);
    }
    table
}

fn quantiles(summary: &Summary) -> Table {
    let (interval, digits) = (interval_heading(summary.confidence), level_digits(summary));
    let mut table = Table::new([
        "quantile",
        "level",
        &interval,
        "expected shortfall",
        &interval,
    ]);
    for row in &summary.levels.quantiles {
        let values = [row.level, row.expected_shortfall].map(|interval| cells(interval, digits));
        let probability = significant(row.probability, 15);
        table.row(std::iter::once(&probability).chain(values.as_flattened()));
    }
    table
}

fn return_levels(summary: &Summary) -> Table {
    let mut table = Table::new([
        period_heading(summary.per_year),
        "level",
        &interval_heading(summary.confidence),
    ]);
    for row in &summary.levels.return_levels {
        let [estimate, ends] = cells(row.level, level_digits(summary));
        table.row([significant(row.period, 15), estimate, ends]);
    }
    table
}

fn rarities(summary: &Summary) -> Table {
    let mut table = Table::new([
        "level",
        "probability beyond",
        period_heading(summary.per_year),
    ]);
    for row in &summary.levels.rarities {
        table.row([
            significant(row.level, 15),
            significant(row.exceedance_probability, 3),
            significant(row.return_period, 3),
        ]);
    }
    table
}

fn cells(interval: Interval<f64>, digits: usize) -> [String; 2] {
    let [estimate, lower, upper] =
        [interval.estimate(), interval.lower(), interval.upper()].map(|x| significant(x, digits));
    [estimate, format!("{lower} to {upper}")]
}

/// Enough digits to tell levels apart, also when they lie far from zero.
fn level_digits(summary: &Summary) -> usize {
    let offset = (summary.threshold.abs() / summary.scale).log10();
    DIGITS + offset.clamp(0.0, 11.0) as usize
}

pub(super) fn interval_heading(confidence: f64) -> String {
    format!("{}% interval", significant(100.0 * confidence, 12))
}

pub(super) fn period_heading(per_year: Option<f64>) -> &'static str {
    match per_year {
        Some(_) => "return period, years",
        None => "return period, values",
    }
}
