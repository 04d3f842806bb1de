//! A whole run in memory: every query with its documents and scores.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, Mutex};

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};
use indexmap::IndexMap;
use taak_rag::Direction;
use taak_rag::fusion::Joined;

use super::blocks::Blocks;
use super::check::{Checker, Judge};
use super::detect::{Format, detect};
use super::fields::Fields;
use super::layout::Layout;
use super::limits::Held;
use super::list::{Id, List};
use super::pipeline::{group, in_order, lock, usual_threads};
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
    pub ids: Vec<Id>,
    /// In the input's order. A missing score is NaN.
    pub scores: Vec<f64>,
    /// One for each score, or none at all if no costs were asked for.
    pub costs: Vec<f64>,
    /// The lists that the scores were fused from, which number the results as they stand here.
    pub joined: Option<Joined>,
    /// The text of each result, if it was asked for.
    pub records: Vec<String>,
    /// Where the query's results begin.
    pub line: u64,
    /// The lines of the first missing score and the first that is infinitely good.
    missing_line: Option<u64>,
    infinite_line: Option<u64>,
    /// Whether it was seen, while its ids were in the cache, that none is listed twice.
    has_no_repeat: bool,
}

impl Run {
    /// Reads a file, with everything detected.
    pub fn open(path: &Path) -> Result<Self> {
        Self::read(Source::open(Some(path), None)?, None, &Fields::default())
    }

    /// Reads any format. A query's rows need not be together.
    pub fn read(source: Source, format: Option<Format>, fields: &Fields) -> Result<Self> {
        let parts = Parts::open(source, format, fields)?;
        let (name, queries) = (parts.name().to_owned(), gather(parts)?);
        if queries.is_empty() {
            return Err(Error::data(format_args!("{name} is empty")));
        }
        Ok(Self { name, queries })
    }

    /// Fails unless every result names its document.
    pub fn require_ids(&self) -> Result<()> {
        let mut queries = self.queries.iter();
        queries.try_for_each(|query| query.require_ids(&self.name))
    }

    /// What the library said of a query's scores, with its place and the option to type.
    pub fn error(&self, query: &Query, error: taak_rag::Error) -> Error {
        query.refusal(&self.name, &error)
    }

    /// Keeps only the best of the results that name the same document in a query, with a warning.
    pub fn drop_repeats(&mut self, direction: Direction) {
        let (mut dropped, mut example) = (0, None);
        for query in self.queries.iter_mut().filter(|query| !query.has_no_repeat) {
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
    fn of(list: List, block: &Block, direction: Direction, keep_records: bool) -> Self {
        let spans = if keep_records { &list.spans[..] } else { &[] };
        let records = spans.iter().map(|span| block.text[span.clone()].to_owned());
        let line_of_first = |test: fn(f64) -> bool| {
            let index = list.scores.iter().position(|&score| test(score))?;
            Some(block.line_at(list.spans[index].start))
        };
        Self {
            line: block.line_at(list.start),
            missing_line: line_of_first(f64::is_nan),
            infinite_line: line_of_first(match direction {
                Direction::Similarity => |score| score == f64::INFINITY,
                Direction::Distance => |score| score == f64::NEG_INFINITY,
            }),
            records: records.collect(),
            id: list.query,
            ids: list.ids,
            scores: list.scores,
            costs: list.costs,
            joined: None,
            has_no_repeat: false,
        }
    }

    /// About how many bytes of memory the results take.
    pub(crate) fn size(&self) -> usize {
        let lengths = self
            .ids
            .iter()
            .map(Id::len)
            .chain(self.records.iter().map(String::len));
        let texts: usize = lengths.map(|length| length + Held::PER_STRING).sum();
        texts + size_of_val(&self.scores[..]) + size_of_val(&self.costs[..])
    }

    pub(crate) fn require_ids(&self, run: &str) -> Result<()> {
        let message = match self.ids.len() {
            named if named == self.scores.len() => return Ok(()),
            0 => "its results have no document ids; name their field with --id-field",
            _ => "some of its results have an id and some have none",
        };
        Err(self.error(run, message))
    }

    pub(crate) fn refusal(&self, run: &str, error: &taak_rag::Error) -> Error {
        let line = match error {
            taak_rag::Error::MissingScore { .. } => self.missing_line,
            taak_rag::Error::InfiniteScore { .. } => self.infinite_line,
            _ => None,
        };
        self.error_at(run, line.unwrap_or(self.line), &describe_refusal(error))
    }

    pub(crate) fn error(&self, run: &str, message: &str) -> Error {
        self.error_at(run, self.line, message)
    }

    fn error_at(&self, run: &str, line: u64, message: &str) -> Error {
        Error::at(
            run,
            line,
            format_args!("query {}: {message}", quote(&self.id)),
        )
    }

    /// Returns the ids of the results that were dropped.
    fn drop_repeats(&mut self, direction: Direction) -> Vec<Id> {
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
        for values in [&mut self.scores, &mut self.costs] {
            let mut keeps = keeps.iter();
            values.retain(|_| keeps.next() == Some(&true));
        }
        let mut for_ids = keeps.iter();
        self.ids
            .extract_if(.., |_| for_ids.next() == Some(&false))
            .collect()
    }
}

/// An input's lists as they come, checked. They are whole queries only if no query returns.
#[derive(Debug)]
pub(crate) struct Parts {
    blocks: Blocks,
    checker: Checker,
    judge: Judge,
    keep_records: bool,
    ready: VecDeque<Query>,
}

impl Parts {
    pub fn open(source: Source, format: Option<Format>, fields: &Fields) -> Result<Self> {
        let mut reader = Reader::new(source);
        let fields = Fields {
            keep_ids: true,
            ..fields.clone()
        };
        let layout = detect(&mut reader, format, &fields)?;
        let checker = Checker { layout, fields };
        Ok(Self {
            blocks: Blocks::new(reader, checker.layout.clone()),
            judge: Judge::new(&checker),
            checker,
            keep_records: false,
            ready: VecDeque::new(),
        })
    }

    pub fn name(&self) -> &str {
        self.blocks.reader.name()
    }

    pub fn layout(&self) -> &Layout {
        &self.checker.layout
    }

    pub fn keep_records(&mut self) {
        self.keep_records = true;
    }

    /// Reads ahead to see whether the query of every part passes `test`. A pipe cannot be read
    /// ahead, and one query is not worth it, so for those the answer is no.
    pub fn all_queries_ahead(&mut self, mut test: impl FnMut(&str) -> bool) -> Result<bool> {
        let Checker { layout, fields } = &self.checker;
        if !self.blocks.reader.can_rewind() || layout.is_one_query() || fields.batched {
            return Ok(false);
        }
        let (first_line, mut passes) = (self.blocks.reader.line_of(0), true);
        while passes && let Some(block) = self.blocks.next().transpose()? {
            match layout {
                Layout::Rows(rows) => {
                    passes = rows.queries_in(&block).iter().all(|query| test(query))
                }
                other => other.read(&block, |unit| {
                    passes &= unit.lists.iter().all(|list| test(&list.query));
                    Ok(())
                })?,
            }
        }
        self.blocks.reader.rewind_to(first_line)?;
        Ok(passes)
    }

    fn next_part(&mut self) -> Result<Option<Query>> {
        while self.ready.is_empty()
            && let Some(block) = self.blocks.next().transpose()?
        {
            self.checker.read(&block, |unit| {
                let lists = unit?.lists;
                self.judge.weigh(&lists, &block)?;
                let direction = self.checker.fields.direction.unwrap_or_default();
                let part = |list| Query::of(list, &block, direction, self.keep_records);
                self.ready.extend(lists.into_iter().map(part));
                Ok(())
            })?;
        }
        Ok(self.ready.pop_front())
    }
}

impl Iterator for Parts {
    type Item = Result<Query>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_part().transpose()
    }
}

/// Every query whole, in the order in which they first appear.
pub(crate) fn gather(parts: Parts) -> Result<Vec<Query>> {
    let name = parts.name().to_owned();
    let Parts {
        blocks,
        checker,
        mut judge,
        keep_records,
        ..
    } = parts;
    let (blocks, threads) = (Arc::new(Mutex::new(blocks)), usual_threads());
    if group(&blocks, threads)?.is_some() {
        lock(&blocks).gather()?;
    }
    let direction = checker.fields.direction.unwrap_or_default();
    let read = move |block: Block| {
        let mut units = Vec::new();
        let outcome = checker.read(&block, |unit| unit.map(|unit| units.push(unit.lists)));
        let has_no_repeat = |list: &List| {
            let mut seen = HashSet::with_capacity(list.ids.len());
            list.ids.iter().all(|id| seen.insert(id))
        };
        let flagged = |lists: Vec<List>| (Vec::from_iter(lists.iter().map(has_no_repeat)), lists);
        let units = Vec::from_iter(units.into_iter().map(flagged));
        (block, units, outcome)
    };
    let mut queries = Queries::default();
    in_order(threads, &blocks, read, |(block, units, outcome)| {
        for (flags, lists) in units {
            judge.weigh(&lists, &block)?;
            for (list, has_no_repeat) in std::iter::zip(lists, flags) {
                let mut query = Query::of(list, &block, direction, keep_records);
                query.has_no_repeat = has_no_repeat;
                queries.add(query, &name)?;
            }
        }
        outcome.map(ControlFlow::Continue)
    })?;
    Ok(queries.by_id.into_values().collect())
}

#[derive(Default)]
struct Queries {
    by_id: IndexMap<String, Query>,
    held: Held,
}

impl Queries {
    fn add(&mut self, query: Query, name: &str) -> Result<()> {
        let fail = |message| Error::at(name, query.line, message);
        let size = size_of::<Query>() + 2 * (query.id.len() + Held::PER_STRING);
        self.held.add(size + query.size()).map_err(fail)?;
        if let Some(earlier) = self.by_id.get(&query.id) {
            return Err(fail(format!(
                "query {} already has a list on line {}; remove one, or name the field that tells \
                 them apart with --query-field",
                quote(&query.id),
                earlier.line
            )));
        }
        if !query.ids.is_empty() {
            query.require_ids(name)?;
        }
        self.by_id.insert(query.id.clone(), query);
        Ok(())
    }
}
