//! Works through the questions, a bounded number at a time.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use taak_formats::error::{Error, Result};
use taak_formats::output;
use taak_llm::chat::Failure;

use super::args::CallArgs;
use super::case::Case;
use super::examiner::{Examiner, Trial};
use super::method::Method;

/// The trials of each case, in the order of `cases` and then of `methods`.
pub fn examine_all(
    examiner: &Examiner,
    cases: &[Case],
    methods: &[Method],
    calls: &CallArgs,
) -> Result<Vec<Vec<Trial>>> {
    // A worker makes one call at a time, so the number of workers bounds the calls.
    let workers = rayon::ThreadPoolBuilder::new()
        .num_threads(cases.len().min(calls.concurrency.get().into()))
        .build()
        .map_err(|error| Error::data(format_args!("{error}; lower --concurrency")))?;
    let progress = output::progress(cases.len() as u64, "asking");
    let stop = OnceLock::new();
    let streak = Streak {
        length: AtomicUsize::new(0),
        limit: calls.give_up_after.get(),
    };

    let examine = |(index, case)| {
        let trials = examiner.examine(case, methods);
        let trials = trials.and_then(|trials| streak.record(&trials).map(|()| trials));
        progress.inc(1);
        trials
            .map_err(|why| stop.set(why))
            .ok()
            .map(|trials| (index, trials))
    };
    // The bridge hands the questions out in order, so that a stopped run has done the first ones.
    let pending = cases
        .iter()
        .enumerate()
        .take_while(|_| stop.get().is_none());
    let mut done: Vec<_> = workers.install(|| pending.par_bridge().filter_map(examine).collect());

    match stop.into_inner() {
        Some(why) if calls.no_cache || done.is_empty() => Err(Error::data(why)),
        Some(why) => Err(Error::data(format_args!(
            "{why}\nThe replies so far are in {}; the same command resumes from there.",
            calls.cache.display()
        ))),
        None => {
            done.sort_unstable_by_key(|&(index, _)| index);
            Ok(done.into_iter().map(|(_, trials)| trials).collect())
        }
    }
}

/// Counts the questions in a row for which every method failed.
struct Streak {
    length: AtomicUsize,
    limit: usize,
}

impl Streak {
    fn record(&self, trials: &[Trial]) -> Result<(), String> {
        let failures = trials.iter().map(|trial| match &trial.result {
            Err(Failure::Failed(why)) => Some(why),
            _ => None,
        });
        let failures: Option<Vec<_>> = failures.collect();
        let Some(why) = failures.and_then(|mut all| all.pop()) else {
            self.length.store(0, Relaxed);
            return Ok(());
        };
        if self.length.fetch_add(1, Relaxed) + 1 < self.limit {
            return Ok(());
        }
        let limit = self.limit;
        Err(format!(
            "{limit} questions in a row failed (see --give-up-after), the last with: {why}"
        ))
    }
}
