//! What the reports on tails and on maxima share.

pub(crate) mod charts;
pub(crate) mod tables;
pub(crate) mod trend;

use std::fmt::Display;

use serde::Serialize;
use taak_stats::suspect::{Kind, Suspect};

use crate::{printable, significant};

pub(crate) const GOOD_FIT: &str = "In a good fit the dots follow the line, and the most extreme few \
    scatter the most. A p-value under 0.05 is evidence against the fit.";

/// Where some values came from.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Origin {
    /// The file, as messages name it.
    pub source: String,
    pub column: Option<String>,
    /// How many missing values were left out.
    pub missing: usize,
    /// Each value's line; empty if they have none.
    #[serde(skip)]
    pub lines: Vec<u64>,
}

impl Origin {
    /// What a title calls the values.
    pub(crate) fn subject(&self) -> &str {
        self.column.as_deref().unwrap_or(&self.source)
    }

    /// A sentence on what was read.
    pub(crate) fn describe(&self, count: usize) -> String {
        let column = self.column.as_deref().map(printable);
        let column = column.map_or_else(String::new, |name| format!(" of {name}"));
        let missing = match self.missing {
            0 => String::new(),
            missing => format!(", leaving out {missing} missing"),
        };
        let source = printable(&self.source);
        format!("{source}: {count} values{column}{missing}.")
    }

    /// Where the value at `position` is.
    pub(crate) fn place(&self, position: usize) -> String {
        match self.lines.get(position) {
            Some(line) => format!("line {line}"),
            None => format!("position {position}"),
        }
    }

    /// A message about the value at `position`.
    pub(crate) fn at(&self, position: usize, message: impl Display) -> String {
        format!("{}: {message}", self.place(position))
    }

    /// The warning about a suspect value, with its place and its remedy.
    pub fn suspect(&self, suspect: &Suspect) -> String {
        let remedy = match suspect.kind {
            Kind::Code { .. } => format!(
                "if so, pass --missing-code {}",
                significant(suspect.value, 17)
            ),
            Kind::Total => "if so, delete that row, or leave it out with --where".to_owned(),
            _ => "check that it is real".to_owned(),
        };
        self.at(suspect.position, format_args!("{suspect}; {remedy}"))
    }
}
