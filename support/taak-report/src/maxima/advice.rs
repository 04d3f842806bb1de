//! Warnings and refusals, with what to type next.

use taak_formats::time::show;
use taak_stats::Error;
use taak_stats::analysis::Warning;
use taak_stats::maxima::{Block, Options};

use super::{Analysis, Origin, is_cut};

/// How many blocks a warning names.
const NAMED: usize = 5;

/// Few records of maxima are longer than this.
const LONG_RECORD: usize = 300;

const CUT: &str = "if the values are a series and not its maxima, pass --block or --time";

pub(super) fn warning(warning: &Warning, analysis: &Analysis, origin: &Origin) -> String {
    let remedy = match warning {
        Warning::Suspect { suspect, .. } => return origin.suspect(suspect),
        Warning::BlocksLeftOut { count, .. } => {
            let named = analysis
                .left_out
                .iter()
                .take(NAMED)
                .map(|block| name(block, origin));
            let named = named.chain((*count > NAMED).then(|| "and more".to_owned()));
            let named = named.collect::<Vec<_>>().join(", ");
            return format!("{warning}: {named}; --min-coverage sets how much is enough");
        }
        Warning::PoorFit if is_cut(analysis) => {
            "try a longer --block, and look at the plots (--html)"
        }
        Warning::PoorFit if analysis.observations > LONG_RECORD => CUT,
        Warning::PoorFit => "look at the plots (--html) for outliers or a mix of sources",
        Warning::Drift { .. } => "if they are in order of time, pass --trend with its column",
        Warning::DataPastTheEnd => "try --estimator mle",
        _ => return warning.to_string(),
    };
    format!("{warning}; {remedy}")
}

fn name(block: &Block<f64>, origin: &Origin) -> String {
    let start = block
        .start
        .map(show)
        .unwrap_or_else(|| origin.place(block.positions.start));
    format!(
        "from {start} ({:.0}% observed)",
        (100.0 * block.coverage).floor()
    )
}

/// Why the maxima cannot be analysed, and what to type instead.
pub fn refusal(error: &Error, options: &Options) -> String {
    const OTHERS: &str = "--gumbel or --estimator l-moments";
    match error {
        Error::TooFew { needed, found, .. } if options.cuts_blocks() => format!(
            "too few blocks with enough data: found {found}, need at least {needed}; \
             pass a shorter --block, or use `taak tail`"
        ),
        Error::NoEstimate { sample_size, .. }
            if *sample_size > LONG_RECORD && !options.cuts_blocks() =>
        {
            format!("{error}; {CUT}")
        }
        Error::NoEstimate { .. } if options.cuts_blocks() => {
            format!("{error}; try a longer --block, {OTHERS}")
        }
        Error::NoEstimate { .. } => format!("{error}; try {OTHERS}"),
        Error::FlatLikelihood => {
            format!("the values are too few to bound the parameters; try {OTHERS}")
        }
        _ => crate::extremes::trend::refusal(error),
    }
}
