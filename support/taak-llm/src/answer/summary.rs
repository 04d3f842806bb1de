//! Each method's figures. These types are the JSON output; shares run from 0 to 1.

use serde::Serialize;
use taak_stats::Interval;
use taak_stats::compare::{PairedBootstrap, wilson};

use super::case::{Case, LeftOut};
use super::examiner::{Graded, Trial};
use super::grade::Grading;
use super::method::Method;
use crate::chat::{Failure, Traffic};

const CONFIDENCE: f64 = 0.95;

#[derive(Debug, Serialize)]
pub struct Summary<'a> {
    pub model: &'a str,
    pub grade: Grading,
    pub questions: usize,
    /// Those with a relevant passage in the pool, on which F1 and Diff-k are measured.
    pub with_relevant: usize,
    pub left_out: LeftOut,
    pub requests: Traffic,
    pub judge_requests: Option<Traffic>,
    pub methods: Vec<Row<'a>>,
}

/// One method. The means are over the graded questions, and absent if there are none.
#[derive(Debug, Serialize)]
pub struct Row<'a> {
    pub policy: &'a str,
    pub self_route: bool,
    pub graded: usize,
    pub correct: usize,
    pub failed: usize,
    pub overlong: usize,
    pub accuracy: Option<Interval<f64>>,
    /// Over the first method's accuracy, on the questions that both had graded.
    pub gain: Option<Interval<f64>>,
    pub calls: usize,
    pub mean_k: Option<f64>,
    pub mean_words: Option<f64>,
    /// Of all a question's calls together.
    pub mean_prompt_tokens: Option<f64>,
    pub f1: Option<f64>,
    pub diff_k: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    per_query: Option<Vec<Detail<'a>>>,
}

#[derive(Debug, Serialize)]
struct Detail<'a> {
    query: &'a str,
    prompt_tokens: &'a [Option<u64>],
    #[serde(flatten)]
    outcome: Outcome<'a>,
}

#[derive(Debug, Serialize)]
#[serde(tag = "outcome", rename_all = "lowercase")]
enum Outcome<'a> {
    Graded(&'a Graded),
    Overlong,
    Failed { error: &'a str },
}

/// `trials` holds a list for each case, with a trial for each method.
pub fn rows<'a>(
    methods: &'a [Method],
    cases: &'a [Case],
    trials: &'a [Vec<Trial>],
    per_query: bool,
) -> Vec<Row<'a>> {
    let column = |method: usize| trials.iter().map(|row| &row[method]).collect::<Vec<_>>();
    let rows = methods.iter().enumerate().map(|(index, method)| {
        let trials = column(index);
        Row {
            gain: (index > 0).then(|| gain(&trials, &column(0))).flatten(),
            per_query: per_query.then(|| cases.iter().zip(&trials).map(detail).collect()),
            ..Row::new(method, &trials)
        }
    });
    rows.collect()
}

impl<'a> Row<'a> {
    fn new(method: &'a Method, trials: &[&Trial]) -> Self {
        let graded = || trials.iter().filter_map(|trial| trial.result.as_ref().ok());
        let is_overlong = |trial: &&&Trial| matches!(trial.result, Err(Failure::Overlong));
        let overlong = trials.iter().filter(is_overlong).count();
        let count = graded().count();
        let correct = graded().filter(|reply| reply.is_correct).count();
        let tokens = trials
            .iter()
            .filter(|trial| trial.result.is_ok())
            .map(|trial| {
                let calls = trial.calls.iter();
                calls
                    .map(|tokens| tokens.map(|tokens| tokens as f64))
                    .sum::<Option<f64>>()
            });
        Self {
            policy: &method.policy,
            self_route: method.self_route,
            graded: count,
            correct,
            failed: trials.len() - count - overlong,
            overlong,
            accuracy: wilson(correct, count, CONFIDENCE).ok(),
            gain: None,
            calls: trials.iter().map(|trial| trial.calls.len()).sum(),
            mean_k: mean(graded().map(|reply| reply.k as f64)),
            mean_words: mean(graded().map(|reply| reply.words as f64)),
            mean_prompt_tokens: tokens.collect::<Option<Vec<_>>>().and_then(mean),
            f1: mean(graded().filter_map(|reply| reply.f1)),
            diff_k: mean(graded().filter_map(|reply| Some(reply.diff_k? as f64))),
            per_query: None,
        }
    }
}

fn gain(trials: &[&Trial], baseline: &[&Trial]) -> Option<Interval<f64>> {
    let mark = |trial: &Trial| Some(f64::from(trial.result.as_ref().ok()?.is_correct));
    let pairs = trials.iter().zip(baseline);
    let (own, theirs): (Vec<_>, Vec<_>) = pairs.filter_map(|(a, b)| mark(a).zip(mark(b))).unzip();
    let bootstrap = PairedBootstrap::default().confidence(CONFIDENCE);
    bootstrap.interval(&own, &theirs).ok()
}

fn detail<'a>((case, trial): (&'a Case, &&'a Trial)) -> Detail<'a> {
    Detail {
        query: &case.question.id,
        prompt_tokens: &trial.calls,
        outcome: match &trial.result {
            Ok(graded) => Outcome::Graded(graded),
            Err(Failure::Overlong) => Outcome::Overlong,
            Err(Failure::Failed(error) | Failure::Fatal(error)) => Outcome::Failed { error },
        },
    }
}

fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let add = |(sum, count), value| (sum + value, count + 1.0);
    let (sum, count) = values.into_iter().fold((0.0, 0.0), add);
    (count > 0.0).then(|| sum / count)
}
