//! A whole run in memory: every query with its documents and scores.

use std::collections::HashMap;
use std::path::Path;

use indexmap::IndexMap;
use taak_rag::Direction;

use super::detect::{Format, detect};
use super::fields::Fields;
use super::layout::Layout;
use super::limits::{self, Held, MAX_RESULTS};
use super::list::List;
use super::text::{Block, Reader, Source};
use crate::error::{Error, Result, describe_refusal, quote};
use crate::output;

#[derive(Debug, Clone, PartialEq)]
pub struct Run {
    /// The file, as messages name it.
    pub name: String,
    /// In the order in which they first appear.
    pub queries: Vec<Query>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Query {
    pub id: String,
    /// One for each score, or none at all if the input does not name its documents.
    pub ids: Vec<String>,
    /// In the input's order. A missing score is NaN.
    pub scores: Vec<f64>,
    /// Where the query's results begin.
    pub line: u64,
    /// The lines of the first missing score and the first infinite one.
    missing_line: Option<u64>,
    infinite_line: Option<u64>,
}

impl Run {
    /// Reads a file, with everything detected.
    pub fn open(path: &Path) -> Result<Self> {
        Self::read(Source::open(Some(path), None)?, None, &Fields::default())
    }

    /// Reads any format. A query's rows need not be together.
    pub fn read(source: Source, format: Option<Format>, fields: &Fields) -> Result<Self> {
        let mut reader = Reader::new(source);
        let fields = Fields {
            keep_ids: true,
            ..fields.clone()
        };
        let layout = detect(&mut reader, format, &fields)?;
        let mut queries = Queries::default();
        while let Some(block) = layout.next_block(&mut reader)? {
            layout.read(&block, |unit| {
                unit.lists.into_iter().try_for_each(|list| {
                    let part = Query::of(list, &block);
                    let line = part.line;
                    let added = queries.add(part, matches!(layout, Layout::Rows(_)));
                    added.map_err(|message| Error::at(&block.name, line, message))
                })
            })?;
        }
        let run = Self {
            name: reader.name().to_string(),
            queries: queries.by_id.into_values().collect(),
        };
        let is_partly_named = |query: &&Query| ![0, query.scores.len()].contains(&query.ids.len());
        match run.queries.iter().find(is_partly_named) {
            Some(query) => {
                Err(run.error_in(query, "some of its results have an id and some have none"))
            }
            None if run.queries.is_empty() => {
                Err(Error::data(format_args!("{} is empty", run.name)))
            }
            None => Ok(run),
        }
    }

    /// Fails unless every result names its document.
    pub fn require_ids(&self) -> Result<()> {
        match self
            .queries
            .iter()
            .find(|query| query.ids.len() != query.scores.len())
        {
            Some(query) => Err(self.error_in(
                query,
                "its results have no document ids; name their field with --id-field",
            )),
            None => Ok(()),
        }
    }

    /// What the library said of a query's scores, with its place and the option to type.
    pub fn error(&self, query: &Query, error: taak_rag::Error) -> Error {
        let line = match error {
            taak_rag::Error::MissingScore { .. } => query.missing_line,
            taak_rag::Error::InfiniteScore { .. } => query.infinite_line,
            _ => None,
        };
        self.error_at(line.unwrap_or(query.line), query, &describe_refusal(&error))
    }

    fn error_in(&self, query: &Query, message: &str) -> Error {
        self.error_at(query.line, query, message)
    }

    fn error_at(&self, line: u64, query: &Query, message: &str) -> Error {
        Error::at(
            &self.name,
            line,
            format_args!("query {}: {message}", quote(&query.id)),
        )
    }

    /// Keeps only the best of the results that name the same document in a query, with a warning.
    pub fn drop_repeats(&mut self, direction: Direction) {
        let (mut dropped, mut example) = (0, None);
        for query in &mut self.queries {
            let repeats = query.drop_repeats(direction);
            dropped += repeats.len();
            example = example.or_else(|| Some((quote(repeats.first()?), quote(&query.id))));
        }
        if let Some((document, query)) = example {
            output::warn(format_args!(
                "{}: a document that is listed twice for a query counts once, at its best score \
                 (duplicates: {dropped}; the first is {document} in query {query})",
                self.name
            ));
        }
    }
}

impl Query {
    fn of(list: List, block: &Block) -> Self {
        let line_of_first = |test: fn(f64) -> bool| {
            let index = list.scores.iter().position(|&score| test(score))?;
            Some(block.line_at(list.spans[index].start))
        };
        Self {
            line: block.line_at(list.start),
            missing_line: line_of_first(f64::is_nan),
            infinite_line: line_of_first(f64::is_infinite),
            id: list.query,
            ids: list.ids,
            scores: list.scores,
        }
    }

    /// Returns the ids of the results that were dropped.
    fn drop_repeats(&mut self, direction: Direction) -> Vec<String> {
        let sign = if direction == Direction::Distance {
            -1.0
        } else {
            1.0
        };
        let mut best = HashMap::with_capacity(self.ids.len());
        for (index, (id, &score)) in self.ids.iter().zip(&self.scores).enumerate() {
            let held = best.entry(id.as_str()).or_insert(index);
            let rival = self.scores[*held];
            if sign * score > sign * rival || (rival.is_nan() && !score.is_nan()) {
                *held = index;
            }
        }
        if best.len() == self.ids.len() {
            return Vec::new();
        }
        let keeps: Vec<_> = self
            .ids
            .iter()
            .enumerate()
            .map(|(index, id)| best[id.as_str()] == index)
            .collect();
        let (mut for_scores, mut for_ids) = (keeps.iter(), keeps.iter());
        self.scores.retain(|_| for_scores.next() == Some(&true));
        self.ids
            .extract_if(.., |_| for_ids.next() == Some(&false))
            .collect()
    }
}

#[derive(Default)]
struct Queries {
    by_id: IndexMap<String, Query>,
    held: Held,
}

impl Queries {
    fn add(&mut self, part: Query, may_return: bool) -> Result<(), String> {
        let ids: usize = part.ids.iter().map(|id| id.len() + Held::PER_STRING).sum();
        self.held.add(ids + size_of_val(&part.scores[..]))?;
        let Some(query) = self.by_id.get_mut(&part.id) else {
            self.held
                .add(size_of::<Query>() + 2 * (part.id.len() + Held::PER_STRING))?;
            self.by_id.insert(part.id.clone(), part);
            return Ok(());
        };
        if !may_return {
            return Err(format!(
                "query {} already has a list on line {}; remove one, or name the field that tells \
                 them apart with --query-field",
                quote(&query.id),
                query.line
            ));
        }
        query.ids.extend(part.ids);
        query.scores.extend(part.scores);
        query.missing_line = query.missing_line.or(part.missing_line);
        query.infinite_line = query.infinite_line.or(part.infinite_line);
        if query.scores.len() > MAX_RESULTS {
            return Err(limits::too_many_results());
        }
        Ok(())
    }
}
