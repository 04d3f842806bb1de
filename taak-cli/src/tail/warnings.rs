//! What a careful analyst would point out before the results are used.

use taak_report::significant;

use super::analysis::Analysis;
use super::args::{Method, Side};
use super::summary::Summary;
use super::trials::Choice;

/// With fewer values in the tail than this, the large-sample theory is only a guide.
const FEW: usize = 25;

pub(super) fn about(analysis: &Analysis, summary: &Summary) -> Vec<String> {
    let found = [
        poor_fit(summary),
        heap_at_the_end(analysis),
        few_values(analysis),
        no_standard_errors(analysis),
        data_past_the_end(summary),
        threshold_on_rounded_value(analysis),
        clustering(summary),
    ];
    let left_out = summary.levels.left_out.iter().cloned();
    found.into_iter().flatten().chain(left_out).collect()
}

fn poor_fit(summary: &Summary) -> Option<String> {
    if summary.threshold_choice == Choice::Fallback {
        return Some(
            "no threshold passes the tests, so the estimates may mislead; look at the plots \
             (--html) for a cap, outliers or a mix of sources, and choose with --threshold"
                .into(),
        );
    }
    (summary.tests.verdict() < 0.05).then(|| {
        "the Anderson–Darling test rejects this fit, so the estimates may mislead; \
         try a --threshold farther out"
            .into()
    })
}

/// A timeout or a saturated sensor hides the very values that the fit is about.
fn heap_at_the_end(analysis: &Analysis) -> Option<String> {
    let threshold = analysis.model.threshold();
    let values = analysis.column.values.iter().copied();
    let mut tail: Vec<f64> = values.filter(|&x| threshold.is_exceeded_by(x)).collect();
    tail.sort_unstable_by(f64::total_cmp);
    if analysis.args.side() == Side::Upper {
        tail.reverse();
    }
    let mut heaps = tail.chunk_by(|a, b| a == b);
    let (last, before) = (heaps.next()?, heaps.next()?);
    (last.len() >= 5 && last.len() >= 3 * before.len()).then(|| {
        format!(
            "the most extreme value, {}, occurs {} times; if it is a cap or a code for \
             \"missing\", the fit does not describe the true tail",
            significant(last[0], 15),
            last.len()
        )
    })
}

fn few_values(analysis: &Analysis) -> Option<String> {
    let size = analysis.model.fit().sample_size();
    (size < FEW).then(|| format!("the fit rests on only {size} values, so its intervals are rough"))
}

fn no_standard_errors(analysis: &Analysis) -> Option<String> {
    let reason = analysis.model.fit().covariance().err()?;
    (analysis.args.estimator == Method::Mle)
        .then(|| format!("{reason}; the intervals are approximate"))
}

fn data_past_the_end(summary: &Summary) -> Option<String> {
    (summary.log_likelihood == f64::NEG_INFINITY).then(|| {
        "the fitted tail ends short of the most extreme value; try --estimator zhang-stephens"
            .into()
    })
}

/// Values rounded to the threshold are left out though half of them were beyond it, so every
/// excess comes out half a step too large.
fn threshold_on_rounded_value(analysis: &Analysis) -> Option<String> {
    let (values, fit) = (&analysis.column.values, analysis.model.fit());
    let threshold = analysis.model.threshold();
    let level = threshold.value();
    let beyond = values.iter().filter(|&&x| threshold.is_exceeded_by(x));
    let next = *beyond.min_by(|a, b| (*a - level).abs().total_cmp(&(*b - level).abs()))?;
    let is_tied = |value: f64| values.iter().filter(|&&x| x == value).nth(1).is_some();
    let half_step = (next - level).abs() / 2.0;
    let matters = half_step > fit.scale() / (fit.sample_size() as f64).sqrt() / 2.0;
    (matters && is_tied(level) && is_tied(next)).then(|| {
        format!(
            "the values look rounded, and a threshold equal to one of them biases the fit; \
             try --threshold {}",
            significant(level.midpoint(next), 15)
        )
    })
}

fn clustering(summary: &Summary) -> Option<String> {
    // For independent values the estimate is 1, give or take about 2/√n.
    let limit = (1.0 - 4.0 / (summary.exceedances as f64).sqrt()).min(0.8);
    (summary.clusters.is_none() && summary.extremal_index < limit).then(|| {
        format!(
            "extremes come in clusters (extremal index {:.2}), so the intervals are too narrow \
             and the return periods too short; for a time series, pass --decluster",
            summary.extremal_index
        )
    })
}
