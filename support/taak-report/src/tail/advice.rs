//! Warnings and refusals, with what to type next.

use taak_stats::Error;
use taak_stats::analysis::{Options, Warning};

use super::Origin;
use crate::significant;

pub(super) fn warning(warning: &Warning, origin: &Origin) -> String {
    let with = |advice: &str, value: f64| format!("{advice} {}", significant(value, 15));
    let remedy = match *warning {
        Warning::Suspect { suspect, .. } => return origin.suspect(&suspect),
        Warning::OffGrid { position, .. } => {
            return origin.at(position, format_args!("{warning}; check --rounded-to"));
        }
        Warning::NoThresholdPasses => "look at the plots (--html) for a cap, outliers or a mix of \
                                       sources, and choose with --threshold"
            .into(),
        Warning::PoorFit => "try a --threshold farther out".into(),
        Warning::HeapAtTheEnd { value, .. } => with("for a cap, pass --censored-at", value),
        Warning::HeapNearTheEnd { from, .. } => with("try --censored-at", from),
        Warning::DataPastTheEnd => "try --estimator zhang-stephens".into(),
        Warning::ThresholdOnRoundedValue { better, .. } => with("try --threshold", better),
        Warning::CoarseGrid { step, .. } => with("pass --rounded-to", step),
        Warning::Clustered { .. } => "for a time series, pass --decluster".into(),
        Warning::LongGaps { .. } => "if that time was observed, pass --per-year".into(),
        Warning::LikeMaxima => "if they are, use `taak maxima`".into(),
        Warning::PeriodsCountValues => "for years, pass --time or --per-year".into(),
        _ => return warning.to_string(),
    };
    format!("{warning}; {remedy}")
}

/// Why the tail cannot be analysed, and what to type instead.
pub fn refusal(error: &Error, options: &Options) -> String {
    use Error::{NoExceedances, NoSpread, RangeTooWide, TooCoarse, TooFew, TooManyTies};

    let (side, inward) = options.side().pick(("above", "lower"), ("below", "higher"));
    let remedy = format!("pass a {inward} --threshold");
    let cannot = match options.given_threshold() {
        Some(threshold) => format!("cannot fit the values {side} {threshold}"),
        None => "cannot fit the tail".to_owned(),
    };
    match error {
        TooFew { needed: 3.., .. } | TooManyTies { .. } => {
            format!("cannot choose a threshold: {error}; pass --threshold")
        }
        NoExceedances { .. } => format!("{error}; {remedy}, or none to have one chosen"),
        TooFew { found: 1, .. } if options.declusters() => {
            format!("{cannot}: they form one cluster; pass another --threshold or --decluster")
        }
        TooFew { .. } | NoSpread { .. } | TooCoarse { .. } => {
            format!("{cannot}: {error}; {remedy}")
        }
        RangeTooWide { .. } => format!("{cannot}: {error}"),
        _ => crate::extremes::trend::refusal(error),
    }
}
