//! Which rows to read.

use std::borrow::Cow;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::str::FromStr;

/// Those of two characters come first.
const RELATIONS: [(&str, &[Ordering]); 7] = [
    ("!=", &[Less, Greater]),
    ("<=", &[Less, Equal]),
    (">=", &[Equal, Greater]),
    ("==", &[Equal]),
    ("=", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

/// A condition on a column, such as `status=200` or `date>=1950-01-01`.
#[derive(Debug, Clone, PartialEq)]
pub struct Filter {
    pub(super) column: String,
    admits: &'static [Ordering],
    value: String,
    number: Option<f64>,
}

impl Filter {
    /// Whether a row passes, given each filter's cell. Of the `=` on one column, any will do.
    pub(super) fn all_pass(filters: &[Self], cells: &[Cow<'_, str>]) -> bool {
        std::iter::zip(filters, cells).all(|(filter, cell)| {
            let is_alternative = |other: &&Self| {
                other.column == filter.column && other.is_equality() && filter.is_equality()
            };
            filter.passes(cell)
                || filters
                    .iter()
                    .filter(is_alternative)
                    .any(|other| other.passes(cell))
        })
    }

    pub(super) fn is_equality(&self) -> bool {
        self.admits == [Equal]
    }

    /// Numbers compare as numbers and text as text; a number and a text are only unequal.
    fn passes(&self, cell: &str) -> bool {
        let order = match (self.number.and_then(|_| number(cell)), self.number) {
            (Some(cell), Some(value)) => cell.partial_cmp(&value),
            // A year is also the start of a date.
            (None, Some(_)) if !cell.get(..5).is_some_and(is_start_of_date) => None,
            _ if cell.is_empty() && !self.value.is_empty() => None,
            _ if cell.starts_with(&self.value) && self.is_date_or_year(cell) => Some(Equal),
            _ => Some(cell.cmp(&self.value)),
        };
        order.map_or(self.admits == [Less, Greater], |order| {
            self.admits.contains(&order)
        })
    }

    /// Whether the value is a whole year, month or day of the ISO date in `cell`.
    fn is_date_or_year(&self, cell: &str) -> bool {
        [4, 7, 10].contains(&self.value.len()) && cell.get(..5).is_some_and(is_start_of_date)
    }
}

fn is_start_of_date(text: &str) -> bool {
    matches!(text.as_bytes(), [year @ .., b'-'] if year.iter().all(u8::is_ascii_digit))
}

/// An id of more digits than a float holds stays text.
fn number(text: &str) -> Option<f64> {
    let number = text.replace(',', ".").parse().ok();
    number.filter(|number: &f64| number.abs() < 9e15)
}

impl FromStr for Filter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let split_at = |at: usize| {
            RELATIONS.into_iter().find_map(|(sign, admits)| {
                let value = text[at..].strip_prefix(sign)?.trim();
                Some(Self {
                    column: text[..at].trim().into(),
                    admits,
                    value: value.into(),
                    number: number(value),
                })
            })
        };
        let mut starts = text.char_indices().skip(1).map(|(at, _)| at);
        starts
            .find_map(split_at)
            .ok_or_else(|| "expected NAME=VALUE, or the same with !=, <, <=, > or >=".into())
    }
}
