//! The results in words and tables, for the terminal and the page alike.

use taak_formats::time::show;
use taak_stats::maxima::GevEstimator;

use super::{Analysis, Origin, extremes, is_cut};
use crate::extremes::tables::{self, DIGITS};
use crate::extremes::trend;
use crate::{Table, significant};

/// A few sentences on the data, the blocks and the fit.
pub(super) fn overview(analysis: &Analysis, origin: &Origin) -> Vec<String> {
    let family = if analysis.gumbel {
        "Gumbel"
    } else {
        "Generalized extreme-value"
    };
    let estimator = match analysis.estimator {
        GevEstimator::LMoments => "L-moments",
        _ => "maximum likelihood",
    };
    let aic = analysis.aic.filter(|_| analysis.trend.is_none());
    let aic = aic.map(|aic| format!(", AIC {}", significant(aic, 6)));
    let mut lines = vec![
        origin.describe(analysis.observations),
        blocks(analysis),
        format!(
            "{family} fit by {estimator}, with intervals from the {}.",
            analysis.intervals_from
        ),
        format!(
            "Log-likelihood {}{}.",
            significant(analysis.log_likelihood, 6),
            aic.unwrap_or_default()
        ),
    ];
    if let Some(fit) = &analysis.trend {
        lines.push(trend::verdict(fit));
        lines.push(format!(
            "The parameters and levels are those at {}.",
            trend::setting(fit)
        ));
    }
    if analysis.boundary {
        lines.push("The fit is on the boundary: a shape of -1.".into());
    }
    if let Some(end) = analysis
        .end
        .filter(|_| analysis.shape_interval.upper() < 0.0)
    {
        let end = significant(end, level_digits(analysis));
        lines.push(format!("The tail is bounded, and ends near {end}."));
    }
    lines.extend(tables::on_ties(&analysis.tests));
    lines
}

fn blocks(analysis: &Analysis) -> String {
    let (extremes, count) = (extremes(analysis), analysis.blocks.len());
    let unit = match analysis.blocks_per_year {
        Some(1.0) => "years",
        Some(4.0) => "quarters",
        Some(12.0) => "months",
        _ => "blocks",
    };
    if !is_cut(analysis) {
        return format!("They are taken as the {extremes} of {count} {unit}.");
    }
    let start = analysis.blocks.first().and_then(|block| block.start);
    let start = start.map(|start| format!(", the first from {}", show(start)));
    format!(
        "The fit is to the {extremes} of {count} {unit}{}.",
        start.unwrap_or_default()
    )
}

/// The trend, the parameters, then whichever extrapolations there are.
pub(super) fn results(analysis: &Analysis) -> impl Iterator<Item = Table> {
    let (confidence, digits) = (analysis.confidence, level_digits(analysis));
    let parameters = [
        (
            "location",
            analysis.location_interval,
            analysis.location_se,
            digits,
        ),
        ("scale", analysis.scale_interval, analysis.scale_se, DIGITS),
        ("shape", analysis.shape_interval, analysis.shape_se, DIGITS),
    ];
    let fitted = parameters
        .into_iter()
        .take(if analysis.gumbel { 2 } else { 3 });
    let (heading, rows, levels) = (
        period_heading(analysis),
        &analysis.return_levels,
        &analysis.levels,
    );
    [
        analysis.trend.as_ref().map(trend::coefficients),
        Some(tables::parameters(confidence, fitted)),
        (!rows.is_empty()).then(|| tables::return_levels(heading, confidence, digits, rows)),
        (!levels.is_empty()).then(|| tables::rarities(heading, confidence, levels)),
    ]
    .into_iter()
    .flatten()
}

fn level_digits(analysis: &Analysis) -> usize {
    tables::level_digits(analysis.location, analysis.scale)
}

pub(super) fn period_heading(analysis: &Analysis) -> &'static str {
    match analysis.blocks_per_year {
        Some(_) => "return period, years",
        None => "return period, blocks",
    }
}
