//! The results in words and tables, for the terminal and the page alike.

use taak_stats::Estimator;
use taak_stats::analysis::{Choice, Quantile, Source, TailTrend, TimeObserved};
use taak_stats::threshold::Rule;

use super::{Analysis, Origin};
pub(super) use crate::extremes::tables::tests;
use crate::extremes::tables::{self, asked, cells, interval_heading};
use crate::extremes::trend;
use crate::{Table, significant};

/// A few sentences on the data, the threshold and the fit.
pub(super) fn overview(analysis: &Analysis, origin: &Origin) -> Vec<String> {
    let (count, exceedances) = (analysis.observations, analysis.exceedances);
    let side = analysis.tail.pick("above", "below");
    let threshold = significant(analysis.threshold, 15);
    let share = significant(100.0 * exceedances as f64 / count as f64, 2);
    let clusters = analysis.clusters;
    let clusters = clusters.map_or_else(String::new, |count| format!(", in {count} clusters"));
    let estimator = match analysis.estimator {
        Estimator::ProbabilityWeightedMoments => "probability-weighted moments",
        Estimator::ZhangStephens => "Zhang and Stephens' estimator",
        _ => "maximum likelihood",
    };
    let end = analysis
        .end
        .filter(|_| analysis.shape_interval.upper() < 0.0);
    let end = end.map(|end| significant(end, level_digits(analysis)));
    let mut sources = (analysis.quantiles.iter().map(|row| row.from))
        .chain(analysis.return_levels.iter().map(|row| row.from))
        .chain(analysis.levels.iter().map(|row| row.from));
    let when = |holds: bool, sentence: &str| holds.then(|| sentence.to_owned());
    let lines = [
        Some(origin.describe(count)),
        analysis.time_observed.map(time_observed),
        Some(format!(
            "The tail is the {exceedances} ({share}%) {side} {threshold}{clusters}."
        )),
        choice(analysis),
        when(
            analysis.threshold_choice != Choice::Given,
            "The intervals allow for that choice; the standard errors do not.",
        ),
        Some(format!(
            "Generalized Pareto fit by {estimator}, with intervals from the {}.",
            analysis.intervals_from
        )),
        recording(analysis),
        Some(format!(
            "Log-likelihood {}, extremal index {:.2}.",
            significant(analysis.log_likelihood, 6),
            analysis.extremal_index
        )),
        when(
            analysis.boundary,
            "The fit is on the boundary: a shape of -1, the uniform distribution.",
        ),
        end.map(|end| format!("The tail is bounded, and ends near {end}.")),
        tables::on_ties(&analysis.tests),
        when(
            sources.any(|from| from == Source::Data),
            "A row marked * is short of the threshold, and is read from the values themselves.",
        ),
    ];
    lines.into_iter().flatten().collect()
}

fn time_observed(time: TimeObserved) -> String {
    let gaps = match (time.gaps, duration(time.years_in_gaps)) {
        (0, _) => String::new(),
        (1, length) => format!(", not counting a gap of {length}"),
        (gaps, length) => format!(", not counting {gaps} gaps of {length} in all"),
    };
    format!("They cover {}{gaps}.", duration(time.years))
}

fn duration(years: f64) -> String {
    let days = 365.2425 * years;
    let units = [(years, "years"), (days, "days"), (24.0 * days, "hours")];
    let fitting = units.into_iter().find(|&(count, _)| count >= 2.0);
    let (count, unit) = fitting.unwrap_or((86_400.0 * days, "seconds"));
    format!("{} {unit}", significant(count, 4))
}

fn choice(analysis: &Analysis) -> Option<String> {
    let tried = analysis.candidates.len();
    let rejected = analysis.candidates.iter().filter(|c| c.rejected).count();
    Some(
        match (analysis.threshold_rule?, analysis.threshold_choice) {
            (Rule::QuantileDiscrepancy, _) => format!(
                "Of {tried} candidates, that threshold has the least expected quantile discrepancy."
            ),
            (_, Choice::Fallback) => format!(
                "Ordered tests rejected {rejected} of {tried} candidates; that one fits least badly."
            ),
            _ => format!(
                "Ordered tests chose that threshold, after rejecting {rejected} of {tried} candidates."
            ),
        },
    )
}

fn recording(analysis: &Analysis) -> Option<String> {
    let rounding =
        (analysis.rounded_to).map(|step| format!("rounding to {}", significant(step, 15)));
    let censoring =
        (analysis.censored > 0).then(|| format!("the censoring of {}", analysis.censored));
    let both: Vec<String> = rounding.into_iter().chain(censoring).collect();
    (!both.is_empty()).then(|| format!("The likelihood allows for {}.", both.join(" and ")))
}

/// The parameters, then whichever extrapolations there are.
pub(super) fn results(analysis: &Analysis) -> impl Iterator<Item = Table> {
    let (confidence, periods) = (analysis.confidence, &analysis.return_levels);
    let (heading, digits) = (period_heading(analysis), level_digits(analysis));
    let parameters = [
        (
            "shape",
            analysis.shape_interval,
            analysis.shape_se,
            tables::DIGITS,
        ),
        (
            "scale",
            analysis.scale_interval,
            analysis.scale_se,
            tables::DIGITS,
        ),
    ];
    [
        Some(tables::parameters(confidence, parameters)),
        (!analysis.quantiles.is_empty()).then(|| quantiles(analysis, &analysis.quantiles)),
        (!periods.is_empty()).then(|| tables::return_levels(heading, confidence, digits, periods)),
        (!analysis.levels.is_empty())
            .then(|| tables::rarities(heading, confidence, &analysis.levels)),
    ]
    .into_iter()
    .flatten()
}

/// Sentences on the trend, if there is one; its coefficients, and the levels that follow.
pub(super) fn trend(analysis: &Analysis) -> Option<([String; 3], impl Iterator<Item = Table>)> {
    let TailTrend {
        fit,
        scale,
        shape,
        quantiles: rows,
        return_levels: periods,
        ..
    } = analysis.trend.as_ref()?;
    let (heading, digits) = (period_heading(analysis), level_digits(analysis));
    let [scale, shape] = [*scale, *shape].map(|x| significant(x, tables::DIGITS));
    let sentences = [
        format!(
            "With a trend in the scale, the log-likelihood is {}.",
            significant(fit.log_likelihood, 6)
        ),
        trend::verdict(fit),
        format!(
            "The levels below are those at {}, where the scale is {scale} and the shape {shape}.",
            trend::setting(fit)
        ),
    ];
    let tables = [
        Some(trend::coefficients(fit)),
        (!rows.is_empty()).then(|| quantiles(analysis, rows)),
        (!periods.is_empty())
            .then(|| tables::return_levels(heading, analysis.confidence, digits, periods)),
    ];
    Some((sentences, tables.into_iter().flatten()))
}

fn quantiles(analysis: &Analysis, rows: &[Quantile<f64>]) -> Table {
    let (interval, digits) = (
        interval_heading(analysis.confidence),
        level_digits(analysis),
    );
    let mut table = Table::new([
        "quantile",
        "level",
        &interval,
        "expected shortfall",
        &interval,
    ]);
    for row in rows {
        let values = [row.level, row.expected_shortfall].map(|interval| cells(interval, digits));
        let probability = asked(row.probability, row.from);
        table.row(std::iter::once(&probability).chain(values.as_flattened()));
    }
    table
}

fn level_digits(analysis: &Analysis) -> usize {
    tables::level_digits(analysis.threshold, analysis.scale)
}

pub(super) fn period_heading(analysis: &Analysis) -> &'static str {
    match analysis.per_year {
        Some(_) => "return period, years",
        None => "return period, values",
    }
}
