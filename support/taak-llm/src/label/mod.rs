//! Relevance labels from a model, for a sample of a run's pairs.

mod people;
mod selection;
mod summary;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use taak_formats::error::{Error, Result, quote};
use taak_formats::output;
use taak_formats::sampled::Judgment;
use taak_rag::sample::Grades;

pub use self::people::People;
pub use self::selection::Selection;
pub use self::summary::{Estimate, Summary};
use crate::Calls;
use crate::calls::{Done, warn_of_failures};
use crate::chat::{Chat, Failure};
use crate::judge::{self, Prompt};

/// Enough of English prose, and of most other text in UTF-8, for one token.
const BYTES_PER_TOKEN: usize = 4;

/// Puts a selection's pairs to a model.
#[derive(Debug)]
pub struct Labeller {
    pub prompt: Prompt,
    pub calls: Calls,
}

struct Verdict {
    grade: Result<u8, String>,
    /// The prompt's, if the server counts them.
    tokens: Option<u64>,
}

impl Labeller {
    /// What `label` would send, without sending it.
    pub fn estimate(&self, selection: &Selection, chat: Option<&Chat>) -> Estimate {
        let prompts = selection
            .pairs
            .iter()
            .filter_map(|pair| self.prompt_for(pair));
        let is_cached = |prompt: &String| chat.is_some_and(|chat| chat.is_cached(prompt));
        let (cached, unpaid): (Vec<_>, Vec<_>) = prompts.partition(is_cached);
        let tokens = unpaid
            .iter()
            .map(|prompt| prompt.len().div_ceil(BYTES_PER_TOKEN));
        Estimate {
            pairs: selection.pairs.len(),
            queries: selection.queries(),
            calls: unpaid.len(),
            cached: cached.len(),
            prompt_tokens: tokens.sum(),
        }
    }

    /// Fills in the grades of `selection`. A pair whose call fails stays without one.
    pub fn label(
        &self,
        selection: &mut Selection,
        chat: &Chat,
        people: Option<&People>,
    ) -> Result<Summary> {
        // In any order, so that a query or a rank that always fails cannot pass for a broken server.
        let mut order = Vec::from_iter(0..selection.pairs.len());
        fastrand::Rng::with_seed(0).shuffle(&mut order);
        let has_graded = AtomicBool::new(false);
        let ask = |&at: &usize| self.ask(&selection.pairs[at], chat, &has_graded);
        let verdicts = self.calls.work_through(&order, "pairs", ask)?;

        let (mut failures, mut prompt_tokens) = (Vec::new(), None);
        for (at, Verdict { grade, tokens }) in order.into_iter().zip(verdicts) {
            selection.pairs[at].grade = grade.map_err(|why| failures.push(why)).ok();
            if let Some(tokens) = tokens {
                prompt_tokens = Some(tokens.saturating_add(prompt_tokens.unwrap_or(0)));
            }
        }
        if warn_of_failures(failures) {
            output::note("there were other causes too");
        }
        let grades = Grades::new(selection.pairs.iter().map(|pair| pair.grade).collect());
        let grades = grades.map_err(Error::data)?.min_grade(selection.min_grade);
        if grades.failed() == selection.pairs.len() {
            return Err(Error::data("no pair could be graded"));
        }
        grades.warnings().into_iter().for_each(output::warn);
        Ok(Summary {
            model: chat.model().to_owned(),
            pairs: selection.pairs.len(),
            queries: selection.queries(),
            grades: grades.counts(),
            failed: grades.failed(),
            min_grade: selection.min_grade,
            agreement: people.and_then(|people| people.compare(&selection.pairs, &grades)),
            requests: chat.traffic(),
            prompt_tokens,
        })
    }

    /// Nothing if the passage is too long to send.
    fn prompt_for(&self, pair: &Judgment) -> Option<String> {
        let fits = !self
            .calls
            .is_overlong(pair.passage.split_whitespace().count());
        fits.then(|| self.prompt.fill(&pair.question, &pair.passage))
    }

    fn ask(
        &self,
        pair: &Judgment,
        chat: &Chat,
        has_graded: &AtomicBool,
    ) -> Result<Done<Verdict>, String> {
        let prompt = self.prompt_for(pair).ok_or(Failure::Overlong);
        let (grade, tokens, setback) = match prompt.and_then(|prompt| chat.ask(&prompt)) {
            Err(Failure::Fatal(why)) => return Err(why),
            Err(failure) => (
                Err(failure.to_string()),
                None,
                failure.reason().map(str::to_owned),
            ),
            Ok(reply) => {
                let grade = judge::grade(&reply.text).ok_or_else(|| {
                    let said = quote(reply.answer());
                    format!("the judge gave no single grade from 0 to 3, but said {said}")
                });
                // Such replies are cached, so to stop for them would stop every later run too.
                // That is right only for a judge that has never given a grade.
                let is_able = has_graded.fetch_or(grade.is_ok(), Relaxed);
                let setback = grade.clone().err().filter(|_| !is_able);
                (grade, reply.prompt_tokens, setback)
            }
        };
        Ok(Done {
            outcome: Verdict { grade, tokens },
            setback,
        })
    }
}
