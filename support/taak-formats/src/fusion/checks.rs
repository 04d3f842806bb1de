//! What the user should hear of runs that can still be fused.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use taak_rag::fusion::{Joined, Overlap, rank_fusion_warning};

use crate::error::quote;
use crate::list::Id;
use crate::{Query, output};

/// Says, once, that a run holds the scores of rank fusion. Only its first few lists are examined.
#[derive(Debug, Default)]
pub struct RankFusionNote {
    examined: AtomicUsize,
}

impl RankFusionNote {
    const LISTS: usize = 5;

    pub fn check(&self, name: &str, scores: &[f64]) {
        let is_open = |examined| examined < Self::LISTS;
        if is_open(self.examined.load(Ordering::Relaxed))
            && is_open(self.examined.fetch_add(1, Ordering::Relaxed))
            && rank_fusion_warning(scores).is_some()
            && self.examined.swap(usize::MAX / 2, Ordering::Relaxed) < usize::MAX / 2
        {
            output::note(format_args!(
                "{name} has the scores of reciprocal rank fusion (RRF), which tell only ranks and \
                 not where the relevant results end; give taak each retriever's own run instead, \
                 as in `taak cut keyword.trec --with vector.trec`"
            ));
        }
    }
}

#[derive(Debug)]
pub struct Checks {
    runs: Vec<Tally>,
    overlap: Overlap,
    queries: usize,
}

#[derive(Debug, Default)]
struct Tally {
    name: String,
    note: RankFusionNote,
    /// The id of the first query with results, and of its first result.
    example: Option<(String, String)>,
    shares_a_query: bool,
    lacks: usize,
    first_lacking: Option<String>,
    first_repeat: Option<(String, String)>,
}

impl Checks {
    pub fn new(names: impl Iterator<Item = String>) -> Self {
        let tally = |name| Tally {
            name,
            ..Tally::default()
        };
        Self {
            runs: names.map(tally).collect(),
            overlap: Overlap::default(),
            queries: 0,
        }
    }

    pub fn add(&mut self, id: &str, lists: &[Option<Query>], joined: &Joined) {
        self.queries += 1;
        self.overlap.add(joined);
        let is_shared = lists.iter().flatten().count() > 1;
        for ((run, list), read) in self.runs.iter_mut().zip(lists).zip(joined.lists()) {
            let Some(list) = list else {
                run.lacks += 1;
                run.first_lacking.get_or_insert_with(|| quote(id));
                continue;
            };
            run.shares_a_query |= is_shared;
            run.note.check(&run.name, &list.scores);
            let example = |document: &Id| (quote(id), quote(document));
            if run.example.is_none() {
                run.example = list.ids.first().map(example);
            }
            if run.first_repeat.is_none() && read.len() < list.ids.len() {
                let mut seen = HashSet::with_capacity_and_hasher(
                    list.ids.len(),
                    foldhash::fast::RandomState::default(),
                );
                run.first_repeat = list.ids.iter().find(|&id| !seen.insert(id)).map(example);
            }
        }
    }

    pub fn report(self) {
        let examples = |pick: fn(&(String, String)) -> &String| {
            let runs = self.runs.iter();
            let each = runs
                .filter_map(|run| Some(format!("{} in {}", pick(run.example.as_ref()?), run.name)));
            each.collect::<Vec<_>>().join(", ")
        };
        let filled = || self.runs.iter().filter(|run| run.example.is_some());
        let apart = filled().find(|run| !run.shares_a_query && filled().count() > 1);
        if let Some(run) = apart {
            output::warn(format_args!(
                "{} shares no query with another run, so nothing is fused with it; name the \
                 queries alike (there are {})",
                run.name,
                examples(|example| &example.0)
            ));
        }
        if let Some(list) = self.overlap.isolated().next() {
            output::warn(format_args!(
                "{} shares no document id with another run, so their results are only \
                 interleaved; name the documents alike, or check --id-field (there are {})",
                self.runs[list].name,
                examples(|example| &example.1)
            ));
        }
        for run in &self.runs {
            let (name, lacks, queries) = (&run.name, run.lacks, self.queries);
            match &run.first_lacking {
                Some(_) if lacks == queries => output::warn(format_args!("{name} is empty")),
                Some(first) if apart.is_none() => output::note(format_args!(
                    "{name} lacks {lacks} of the {queries} queries, such as {first}; \
                     it counts as an empty list for those"
                )),
                _ => {}
            }
            if let Some((query, document)) = &run.first_repeat {
                output::warn(format_args!(
                    "{name}: a document that is listed twice for a query counts once, at its \
                     best score (the first is {document} in query {query})"
                ));
            }
        }
    }
}
