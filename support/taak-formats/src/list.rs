//! The results of one query, with the places in the text that they came from.

use std::borrow::Cow;
use std::ops::Range;

use super::limits::{self, MAX_RESULTS};

/// The name of the query in an input that has only one and does not name it.
pub const ONLY_QUERY: &str = "1";

/// One result, as any format gives it.
#[derive(Debug, Default, PartialEq)]
pub struct Row<'a> {
    pub query: Option<Cow<'a, str>>,
    pub id: Option<Cow<'a, str>>,
    /// NaN if it is missing.
    pub score: f64,
    pub cost: Option<f64>,
}

/// Offsets are in the text of the block that the list was read from.
#[derive(Debug, Default)]
pub struct List {
    pub query: String,
    pub start: usize,
    pub scores: Vec<f64>,
    pub spans: Vec<Range<usize>>,
    /// Empty unless they were asked for.
    pub ids: Vec<String>,
    pub costs: Vec<f64>,
    /// The elements of JSON arrays that run alongside the scores, and are cut with them.
    pub companions: Vec<Vec<Range<usize>>>,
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
        self.scores.push(row.score);
        self.spans.push(span);
        if let Some(id) = row.id {
            self.ids.push(id.into_owned());
        }
        if let Some(cost) = row.cost {
            self.costs.push(cost);
        }
        Ok(())
    }
}

/// What is answered as a whole: the rows of one query, a line of numbers, or a JSON value.
#[derive(Debug)]
pub struct Unit {
    pub span: Range<usize>,
    pub lists: Vec<List>,
}
