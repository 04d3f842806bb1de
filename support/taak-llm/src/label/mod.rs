//! Relevance labels from a model, for a sample of a run's pairs.

mod people;
mod selection;
mod summary;

use taak_formats::error::{Error, Result, quote};
use taak_formats::output;
use taak_formats::sampled::Judgment;
use taak_rag::sample::Grades;

pub use self::people::People;
pub use self::selection::Selection;
pub use self::summary::{Estimate, Summary};
use crate::Calls;
use crate::calls::{Task, warn_of_failures};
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

/// The grade, and the prompt's tokens if the server counts them.
type Verdict = (Result<u8, Failure>, Option<u64>);

impl Task for (usize, &Judgment) {
    const PLURAL: &'static str = "pairs";
    type Outcome = (usize, Verdict);

    fn failure((_, (grade, _)): &Self::Outcome) -> Option<&str> {
        grade.as_ref().err()?.reason()
    }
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
        // The queries take turns, so that one which always fails cannot pass for a broken server.
        let queries = selection.pairs.chunk_by(|a, b| a.query == b.query);
        let turns = queries.flat_map(|pairs| 0..pairs.len());
        let mut tasks = Vec::from_iter(turns.zip(selection.pairs.iter().enumerate()));
        tasks.sort_by_key(|&(turn, _)| turn);
        let tasks = Vec::from_iter(tasks.into_iter().map(|(_, task)| task));
        let verdicts =
            self.calls
                .work_through(&tasks, |&(at, pair)| match self.ask(pair, chat) {
                    (Err(Failure::Fatal(why)), _) => Err(why),
                    verdict => Ok((at, verdict)),
                })?;

        let (mut failures, mut prompt_tokens) = (Vec::new(), None);
        for (at, (grade, tokens)) in verdicts {
            selection.pairs[at].grade = grade.map_err(|why| failures.push(why.to_string())).ok();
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

    fn ask(&self, pair: &Judgment, chat: &Chat) -> Verdict {
        let prompt = self.prompt_for(pair).ok_or(Failure::Overlong);
        let reply = match prompt.and_then(|prompt| chat.ask(&prompt)) {
            Ok(reply) => reply,
            Err(failure) => return (Err(failure), None),
        };
        let grade = judge::grade(&reply.text).ok_or_else(|| {
            let said = quote(reply.answer());
            Failure::Failed(format!(
                "the judge gave no single grade from 0 to 3, but said {said}"
            ))
        });
        (grade, reply.prompt_tokens)
    }
}
