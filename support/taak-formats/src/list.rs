//! The results of one query, with the places in the text that they came from.

use std::borrow::Cow;
use std::ops::Range;

use super::check::{Doubt, Finding};
use super::limits::{self, MAX_RESULTS};

/// The name of the query in an input that has only one and does not name it.
pub const ONLY_QUERY: &str = "1";

/// A document's id. Most are short enough to need no allocation, of which a run would make millions.
pub type Id = compact_str::CompactString;

/// One result, as any format gives it.
#[derive(Debug, Default, PartialEq)]
pub struct Row<'a> {
    pub query: Option<Cow<'a, str>>,
    pub id: Option<Cow<'a, str>>,
    /// NaN if it is missing.
    pub score: f64,
    pub cost: Option<f64>,
}

impl Row<'_> {
    pub fn into_owned(self) -> Row<'static> {
        let own = |text: Cow<'_, str>| Cow::from(text.into_owned());
        Row {
            query: self.query.map(own),
            id: self.id.map(own),
            score: self.score,
            cost: self.cost,
        }
    }
}

/// How a list is written, which is how much its order says.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Form {
    /// Scores alone, in any order.
    #[default]
    Bare,
    /// A JSON object of documents and their scores, whose order is often a hash table's or a heap's.
    Map,
    /// Rows, or parallel arrays: usually best first, but people sort them.
    Rows,
    /// A JSON array of results, as an engine returns them: best first.
    Reply,
}

/// Offsets are in the text of the block that the list was read from.
#[derive(Debug, Default)]
pub struct List {
    pub query: String,
    /// Whether the input gives the query's name, which is otherwise a number.
    pub is_named: bool,
    pub start: usize,
    pub form: Form,
    /// The name of the score's field, if it has one.
    pub field: String,
    pub scores: Vec<f64>,
    pub spans: Vec<Range<usize>>,
    /// Empty unless `keeps_ids`.
    pub ids: Vec<Id>,
    pub keeps_ids: bool,
    pub costs: Vec<f64>,
    /// The elements of JSON arrays that run alongside the scores, and are cut with them.
    pub companions: Vec<Vec<Range<usize>>>,
    /// The positions of the results that have the query's own id.
    pub own: Vec<usize>,
    /// Whether the order is neither best first nor explained by a finding.
    pub is_shuffled: bool,
    pub findings: Vec<Finding>,
}

impl List {
    pub fn new(query: impl Into<String>, start: usize) -> Self {
        Self {
            query: query.into(),
            start,
            ..Self::default()
        }
    }

    #[inline]
    pub fn push(&mut self, row: Row<'_>, span: Range<usize>) -> Result<(), String> {
        if self.scores.len() == MAX_RESULTS {
            return Err(limits::too_many_results());
        }
        if let Some(id) = row.id {
            self.name_result(self.scores.len(), id);
        }
        self.scores.push(row.score);
        self.spans.push(span);
        self.costs.extend(row.cost);
        Ok(())
    }

    #[inline]
    pub fn name_result(&mut self, position: usize, id: Cow<'_, str>) {
        if self.is_named && id == self.query {
            self.own.push(position);
        }
        if self.keeps_ids {
            self.ids.push(id.into());
        }
    }

    pub fn doubt(&mut self, doubt: Doubt, at: usize, message: String) {
        self.findings.push(Finding { doubt, at, message });
    }

    /// A list of the results at these positions.
    pub fn picking(&self, positions: impl Iterator<Item = usize> + Clone) -> Self {
        fn pick<T: Clone>(all: &[T], positions: impl Iterator<Item = usize>) -> Vec<T> {
            positions.filter_map(|at| all.get(at).cloned()).collect()
        }
        let positions = || positions.clone();
        let is_own = |(_, at): &(usize, usize)| self.own.binary_search(at).is_ok();
        let spans = pick(&self.spans, positions());
        Self {
            query: self.query.clone(),
            start: spans
                .iter()
                .map(|span| span.start)
                .min()
                .unwrap_or(self.start),
            field: self.field.clone(),
            scores: pick(&self.scores, positions()),
            spans,
            ids: pick(&self.ids, positions()),
            costs: pick(&self.costs, positions()),
            companions: Vec::from_iter(self.companions.iter().map(|all| pick(all, positions()))),
            own: Vec::from_iter(positions().enumerate().filter(is_own).map(|(new, _)| new)),
            findings: self.findings.clone(),
            ..*self
        }
    }
}

/// What is answered as a whole: the rows of one query, a line of numbers, or a JSON value.
#[derive(Debug)]
pub struct Unit {
    pub span: Range<usize>,
    pub lists: Vec<List>,
}
