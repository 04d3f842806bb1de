//! The diagnostic plots.

use taak_formats::time::{YEAR, decimal_year};
use taak_stats::Error;

use super::Analysis;
use super::tables::period_heading;
use crate::extremes::charts::{self, MOST_DOTS, axis_for};
use crate::{Axis, Chart, Colour};

pub(super) fn all(analysis: &Analysis) -> Result<[Chart; 4], Error> {
    let fit = analysis.fit();
    Ok([
        return_levels(analysis)?,
        record(analysis)?,
        charts::qq(&fit.qq()),
        charts::pp(&fit.pp()),
    ])
}

fn return_levels(analysis: &Analysis) -> Result<Chart, Error> {
    let (unit, count) = (
        analysis.blocks_per_year.unwrap_or(1.0),
        analysis.blocks.len() as f64,
    );
    let periods = charts::periods((1.0 + 1.0 / count.min(100.0)) / unit, 10.0 * count / unit);
    let curve = periods.map(|period| Ok((period, analysis.return_level(period)?.level)));
    let curve = curve.collect::<Result<Vec<_>, Error>>()?;
    let observed = analysis.fit().return_levels();
    let observed: Vec<_> = observed
        .iter()
        .map(|point| (point.period / unit, point.observed))
        .collect();
    Ok(charts::return_levels(
        period_heading(analysis),
        analysis.confidence,
        &curve,
        &observed,
    ))
}

/// The extremes in their order, which shows a trend or a break that the other plots hide.
fn record(analysis: &Analysis) -> Result<Chart, Error> {
    let blocks = &analysis.blocks;
    let starts: Option<Vec<f64>> = blocks.iter().map(|block| block.start).collect();
    let (label, across): (_, Vec<f64>) = match starts.as_deref() {
        Some(starts @ [first, .., last]) if last - first > 2.0 * YEAR => {
            ("year", starts.iter().copied().map(decimal_year).collect())
        }
        _ => (
            "block",
            (1..=blocks.len()).map(|number| number as f64).collect(),
        ),
    };
    let [low, median, high] = [0.05, 0.5, 0.95].map(|p| analysis.quantiles_by_block(p));
    let (low, median, high) = (low?, median?, high?);
    let shown = || (0..blocks.len()).step_by(blocks.len().div_ceil(MOST_DOTS));
    let dots = || shown().filter_map(|i| Some((across[i], blocks[i].extreme?)));

    let title = match blocks.len().div_ceil(MOST_DOTS) {
        1 => "The record".to_owned(),
        step => format!("The record, one block in {step}"),
    };
    Ok(Chart::new(
        title,
        Axis::linear(label),
        axis_for("level", dots().map(|(_, level)| level)),
    )
    .band(
        "the middle 90%",
        Colour::Blue,
        shown().map(|i| (across[i], low[i], high[i])),
    )
    .line(
        "median",
        Colour::Blue,
        shown().map(|i| (across[i], median[i])),
    )
    .points("observed", Colour::Ink, dots()))
}
