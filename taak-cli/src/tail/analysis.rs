//! Fits the tail that the options describe.

use taak_formats::Column;
use taak_formats::error::{Error, Result};
use taak_report::significant;
use taak_stats::{Bootstrap, Intervals, TailModel, TailOptions, Threshold};

use super::args::{Args, Method};
use super::trials::{Choice, Trials};

/// About how many values one bootstrap may draw, so that a large tail takes seconds.
const BOOTSTRAP_DRAWS: usize = 10_000_000;

#[derive(Debug)]
pub(super) struct Analysis<'a> {
    pub args: &'a Args,
    pub column: &'a Column,
    pub choice: Choice,
    /// Absent when the threshold is given, unless it is wanted for plots.
    pub trials: Option<Trials<'a>>,
    pub model: TailModel<f64>,
    pub intervals: Intervals<f64>,
}

impl<'a> Analysis<'a> {
    pub fn new(column: &'a Column, args: &'a Args) -> Result<Self> {
        refuse_constant(column)?;
        let (threshold, choice, trials) = if let Some(threshold) = args.threshold() {
            let for_plots = args
                .html
                .as_ref()
                .map(|_| Trials::run(&column.values, args));
            (threshold, Choice::Given, for_plots.and_then(Result::ok))
        } else {
            let trials = Trials::run(&column.values, args).map_err(|error| {
                let advice = format!("cannot choose a threshold: {error}; pass --threshold");
                Error::file(&column.source, advice)
            })?;
            let (threshold, choice) = trials.choose();
            (threshold, choice, Some(trials))
        };

        let refused = |error| Error::file(&column.source, advise(error, threshold, args));
        let model = fit(&column.values, threshold, args, args.estimator).map_err(refused)?;
        let intervals = if args.estimator == Method::Mle {
            model.profile_intervals(args.confidence)
        } else {
            model.bootstrap_intervals(args.confidence, bootstrap(&model, args))
        };
        Ok(Self {
            args,
            column,
            choice,
            trials,
            intervals: intervals.map_err(refused)?,
            model,
        })
    }
}

/// No threshold helps here, so this comes before any advice to try another.
fn refuse_constant(column: &Column) -> Result<()> {
    match &column.values[..] {
        [first, rest @ ..] if !rest.is_empty() && rest.iter().all(|value| value == first) => {
            let value = significant(*first, 15);
            let problem = format!("no spread: every value is {value}, so there is no tail to fit");
            Err(Error::file(&column.source, problem))
        }
        _ => Ok(()),
    }
}

pub(super) fn fit(
    values: &[f64],
    threshold: Threshold<f64>,
    args: &Args,
    method: Method,
) -> Result<TailModel<f64>, taak_stats::Error> {
    TailOptions::default()
        .estimator(method.into())
        .decluster(args.decluster.unwrap_or(0))
        .fit(values, threshold)
}

pub(super) fn bootstrap(model: &TailModel<f64>, args: &Args) -> Bootstrap {
    let affordable = BOOTSTRAP_DRAWS / model.fit().sample_size();
    Bootstrap::default()
        .seed(args.seed)
        .resamples(affordable.clamp(99, 999))
}

/// Why the tail cannot be fitted, and what to type instead.
fn advise(error: taak_stats::Error, threshold: Threshold<f64>, args: &Args) -> String {
    use taak_stats::Error::{NoExceedances, NoSpread, TooFew};

    let (side, inward) = args.side().pick(("above", "lower"), ("below", "higher"));
    let remedy = format!("pass a {inward} --threshold");
    let cannot = format!("cannot fit the values {side} {}", threshold.value());
    match error {
        NoExceedances { .. } => format!("{error}; {remedy}, or none to have one chosen"),
        TooFew { .. } if args.decluster.is_some() => {
            format!("{cannot}: they form one cluster; pass another --threshold or --decluster")
        }
        TooFew { .. } | NoSpread { .. } => format!("{cannot}: {error}; {remedy}"),
        _ => format!("{cannot}: {error}"),
    }
}
