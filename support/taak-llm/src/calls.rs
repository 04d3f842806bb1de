//! Works through many calls, a bounded number at a time.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use serde_json::Value;
use taak_formats::error::{Error, Result};
use taak_formats::output;

use crate::chat::{Cache, Chat, Client, Endpoint, Key, RetryLimits};

/// How many different causes of failure to spell out.
const MOST_CAUSES: usize = 5;

/// What all the calls of a command have in common.
#[derive(Debug, Clone)]
pub struct Calls {
    pub concurrency: usize,
    pub limits: RetryLimits,
    /// How many tasks may fail in a row.
    pub give_up_after: usize,
    pub cache: Option<PathBuf>,
    pub params: Vec<(String, Value)>,
    /// A context of more words counts as overlong, and is not sent.
    pub max_words: Option<usize>,
}

/// What came of one task.
pub(crate) struct Done<T> {
    pub outcome: T,
    /// A failure that would end the run if it were the last of many in a row.
    pub setback: Option<String>,
}

impl Calls {
    pub fn connect(&self, endpoint: Endpoint, key: Option<Key>, model: &str) -> Result<Chat> {
        if key.is_some() && endpoint.is_exposed() {
            let host = endpoint.host();
            output::warn(format_args!(
                "the key travels to {host} unencrypted; use https if you can"
            ));
        }
        let cache = self.cache.as_deref().map(Cache::open).transpose()?;
        let client = Client::new(endpoint, key, self.limits);
        Ok(Chat::new(client, cache, model, &self.params))
    }

    pub(crate) fn is_overlong(&self, words: usize) -> bool {
        self.max_words.is_some_and(|most| words > most)
    }

    /// The outcome of each task, in their order. An error from `work` stops them all.
    pub(crate) fn work_through<T: Sync, O: Send>(
        &self,
        tasks: &[T],
        plural: &str,
        work: impl Fn(&T) -> Result<Done<O>, String> + Sync,
    ) -> Result<Vec<O>> {
        // A worker makes one call at a time, so the number of workers bounds the calls.
        let workers = rayon::ThreadPoolBuilder::new()
            .num_threads(tasks.len().min(self.concurrency))
            .build()
            .map_err(|error| Error::data(format_args!("{error}; lower --concurrency")))?;
        let progress = output::progress(tasks.len() as u64, "asking");
        let (stop, streak) = (OnceLock::new(), AtomicUsize::new(0));

        let attempt = |task| {
            let Done { outcome, setback } = work(task)?;
            match setback {
                None => streak.store(0, Relaxed),
                Some(_) if streak.fetch_add(1, Relaxed) + 1 < self.give_up_after => {}
                Some(why) => {
                    let limit = self.give_up_after;
                    return Err(format!(
                        "{limit} {plural} in a row failed (see --give-up-after), the last with: {why}"
                    ));
                }
            }
            Ok(outcome)
        };
        let numbered = |(index, task)| {
            let outcome = attempt(task).map_err(|why| stop.set(why));
            progress.inc(1);
            Some((index, outcome.ok()?))
        };
        // The bridge hands the tasks out in order, so that a stopped run has done the first ones.
        let pending = tasks
            .iter()
            .enumerate()
            .take_while(|_| stop.get().is_none());
        let mut done: Vec<_> =
            workers.install(|| pending.par_bridge().filter_map(numbered).collect());

        match (stop.into_inner(), &self.cache) {
            (Some(why), Some(cache)) if !done.is_empty() => Err(Error::data(format_args!(
                "{why}\nThe replies so far are in {}; the same command resumes from there.",
                cache.display()
            ))),
            (Some(why), _) => Err(Error::data(why)),
            (None, _) => {
                done.sort_unstable_by_key(|&(index, _)| index);
                Ok(done.into_iter().map(|(_, outcome)| outcome).collect())
            }
        }
    }
}

/// Counts the commonest causes of failure, and says whether there are others.
pub(crate) fn warn_of_failures(causes: impl IntoIterator<Item = String>) -> bool {
    let mut counts = BTreeMap::<_, usize>::new();
    for cause in causes {
        *counts.entry(cause).or_default() += 1;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    for (cause, count) in counts.iter().take(MOST_CAUSES) {
        output::warn(format_args!("{count} not graded: {cause}"));
    }
    counts.len() > MOST_CAUSES
}
