//! Estimates and tests as tables.

use taak_stats::Interval;
use taak_stats::analysis::{Rarity, ReturnLevel, Source, Tests};

use crate::{Table, significant};

pub(crate) const DIGITS: usize = 4;

/// A row for each parameter's name, interval, standard error and digits.
pub(crate) fn parameters<'a>(
    confidence: f64,
    rows: impl IntoIterator<Item = (&'a str, Interval<f64>, Option<f64>, usize)>,
) -> Table {
    let interval = interval_heading(confidence);
    let mut table = Table::new(["parameter", "estimate", &interval, "standard error"]);
    for (name, interval, error, digits) in rows {
        let [estimate, ends] = cells(interval, digits);
        let error = error.map_or_else(|| "none".to_owned(), |error| significant(error, DIGITS));
        table.row([name, &estimate, &ends, &error]);
    }
    table
}

pub(crate) fn return_levels(
    period_heading: &str,
    confidence: f64,
    digits: usize,
    rows: &[ReturnLevel<f64>],
) -> Table {
    let mut table = Table::new([period_heading, "level", &interval_heading(confidence)]);
    for row in rows {
        let [estimate, ends] = cells(row.level, digits);
        table.row([asked(row.period, row.from), estimate, ends]);
    }
    table
}

pub(crate) fn rarities(period_heading: &str, confidence: f64, rows: &[Rarity<f64>]) -> Table {
    let interval = interval_heading(confidence);
    let mut table = Table::new([
        "level",
        "probability beyond",
        &interval,
        period_heading,
        &interval,
    ]);
    for row in rows {
        let values = [
            row.exceedance_probability_interval,
            row.return_period_interval,
        ];
        let values = values.map(|interval| cells(interval, 3));
        table.row(std::iter::once(&asked(row.level, row.from)).chain(values.as_flattened()));
    }
    table
}

/// How to read the tests, if there are two sets.
pub(crate) fn on_ties(tests: &Tests<f64>) -> Option<String> {
    let advice = "Ties alone can fail a test, so judge the fit by the tests with rounding undone.";
    tests.ties_spread.as_ref().map(|_| advice.to_owned())
}

pub(crate) fn tests(tests: &Tests<f64>) -> Table {
    let mut table = Table::new(["test", "statistic", "p-value"]);
    let mut add = |tests: &Tests<f64>, suffix: &str| {
        for (name, test) in [
            ("Anderson–Darling", tests.anderson_darling),
            ("Cramér–von Mises", tests.cramer_von_mises),
        ] {
            let statistic = significant(test.statistic, 3);
            table.row([format!("{name}{suffix}"), statistic, p_value(test.p_value)]);
        }
    };
    if let Some(spread) = &tests.ties_spread {
        add(spread, ", rounding undone");
        add(tests, ", with ties");
    } else {
        add(tests, "");
    }
    table
}

pub(crate) fn p_value(p_value: f64) -> String {
    if p_value < 0.001 {
        "< 0.001".to_owned()
    } else {
        significant(p_value, 2)
    }
}

/// The first cell of a row, which is marked if the answer is not the model's.
pub(crate) fn asked(value: f64, from: Source) -> String {
    let mark = if from == Source::Data { " *" } else { "" };
    significant(value, 15) + mark
}

pub(crate) fn cells(interval: Interval<f64>, digits: usize) -> [String; 2] {
    let [estimate, lower, upper] =
        [interval.estimate(), interval.lower(), interval.upper()].map(|x| significant(x, digits));
    [estimate, format!("{lower} to {upper}")]
}

/// Enough digits to tell levels apart, also when they lie far from zero.
pub(crate) fn level_digits(location: f64, scale: f64) -> usize {
    DIGITS + (location.abs() / scale).log10().clamp(0.0, 11.0) as usize
}

pub(crate) fn interval_heading(confidence: f64) -> String {
    format!("{}% interval", significant(100.0 * confidence, 12))
}
