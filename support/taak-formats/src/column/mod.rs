//! One column of numbers from a table, from JSON, or from a file of nothing else.
//!
//! [`scan`] gives the rows of any of them alike, and [`Column`] gathers those.

mod cell;
mod code;
mod filter;
mod gather;
mod header;
mod json;
mod pooled;
mod sample;
mod scan;
mod sniff;
mod table;

use std::borrow::Cow;

pub use code::Code;
pub use filter::Filter;
pub use scan::{Entry, scan};

use crate::detect::Format;
use crate::time::TimeFormat;

/// The vectors are in step: in the input's order, or in that of the times if there are any.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Column {
    /// The file, as messages name it.
    pub source: String,
    pub name: Option<String>,
    /// The unit or currency that is written with every value.
    pub unit: Option<String>,
    /// All finite.
    pub values: Vec<f64>,
    pub lines: Vec<u64>,
    /// In the seconds of [`crate::time`].
    pub times: Option<Vec<f64>>,
    /// The columns of [`ColumnChoice::beside`]. A flag is 1 or 0, and a date is a decimal year.
    pub beside: Vec<Vec<f64>>,
    /// How many rows were left out for a missing value.
    pub dropped: usize,
}

/// What to read. A column is given by its name, its path in JSON, or its number from 1.
#[derive(Debug, Clone, Default)]
pub struct ColumnChoice {
    /// Without it, there must be just one column of numbers that has no other use.
    pub column: Option<String>,
    pub format: Option<Format>,
    pub drop_missing: bool,
    pub codes: Vec<Code>,
    pub filters: Vec<Filter>,
    /// The columns that make up the time when they are joined.
    pub time: Vec<String>,
    pub time_format: TimeFormat,
    pub beside: Vec<String>,
}

impl ColumnChoice {
    /// The columns that are read with the values, in the order of [`Row::others`], each with the
    /// option that names it.
    fn others(&self) -> impl Iterator<Item = (&str, Option<&'static str>)> {
        let filters = self
            .filters
            .iter()
            .map(|filter| (&*filter.column, Some("--where")));
        let time = self.time.iter().map(|name| (&**name, Some("--time")));
        filters
            .chain(time)
            .chain(self.beside.iter().map(|name| (&**name, None)))
    }
}

/// A row of a table, an item of JSON, or a bare number.
#[derive(Debug, Clone, Copy)]
struct Row<'a> {
    /// Where it begins in its block.
    at: usize,
    text: &'a str,
    value: &'a str,
    /// The cells of [`ColumnChoice::others`].
    others: &'a [Cow<'a, str>],
    /// All the cells that could label it, with their names.
    labels: (&'a [&'a str], &'a [Cow<'a, str>]),
    /// What to say if the value is absent, when the field may be the wrong one.
    complaint: Option<&'a str>,
}
