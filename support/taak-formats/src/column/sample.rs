//! The first rows of a text, from which its layout is judged.

use std::borrow::Cow;

use super::cell::{self, Quantity};
use super::code::Code;
use crate::delimiter::Delimiter;
use crate::error::Result;
use crate::number;
use crate::text::{Reader, is_comment};

const ROWS: usize = 100;

/// Rows with line breaks in them may take this many lines.
const LINES: usize = 10_000;

/// The first records, and the reader's index of the line on which each begins.
#[derive(Debug, Default)]
pub struct Head {
    pub records: Vec<String>,
    starts: Vec<usize>,
}

impl Head {
    pub fn of(reader: &mut Reader) -> Result<Self> {
        let (mut head, mut index) = (Self::default(), 0);
        while head.records.len() < ROWS
            && let Some(mut record) = reader.glimpse(index)?
        {
            head.starts.push(index);
            index += 1;
            if opens_quote(&record) {
                let mut rest = String::new();
                for next in index..LINES {
                    let Some(line) = reader.glimpse(next)? else {
                        break;
                    };
                    rest.extend(["\n", &line]);
                    if line.matches('"').count() % 2 == 1 {
                        record += &rest;
                        index = next + 1;
                        break;
                    }
                }
            }
            head.records.push(record);
        }
        head.starts.push(index);
        Ok(head)
    }

    /// How many of the reader's lines stand above a record.
    pub fn lines_above(&self, record: usize) -> usize {
        self.starts[record]
    }
}

const DIVIDERS: [char; 4] = [',', ';', '\t', '|'];

/// Whether a line ends inside a quoted field. The inch mark of `5"` opens none.
fn opens_quote(line: &str) -> bool {
    let starts_field = |(at, _): (usize, &str)| at == 0 || line[..at].ends_with(DIVIDERS);
    !is_comment(line)
        && line.matches('"').count() % 2 == 1
        && line.match_indices('"').any(starts_field)
}

/// The records, split by one delimiter.
#[derive(Debug)]
pub struct Sample<'a> {
    pub delimiter: Delimiter,
    pub lines: &'a [String],
    pub rows: Vec<Vec<Cow<'a, str>>>,
    /// The commonest number of fields.
    pub width: usize,
    codes: &'a [Code],
}

impl<'a> Sample<'a> {
    pub fn new(lines: &'a [String], delimiter: Delimiter, codes: &'a [Code]) -> Self {
        let rows: Vec<_> = lines.iter().map(|line| delimiter.split(line)).collect();
        let plain = std::iter::zip(lines, &rows).filter(|(line, _)| !is_comment(line));
        let widths: Vec<_> = plain.map(|(_, row)| row.len()).collect();
        let count = |width: &usize| widths.iter().filter(|&other| other == width).count();
        let width = widths.iter().copied().max_by_key(count).unwrap_or(1);
        Self {
            delimiter,
            lines,
            rows,
            width,
            codes,
        }
    }

    pub fn fields(&self, index: usize) -> Vec<&str> {
        self.rows[index].iter().map(AsRef::as_ref).collect()
    }

    /// The lines that have the commonest number of fields.
    pub fn fitting(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.rows.len()).filter(|&index| self.rows[index].len() == self.width)
    }

    /// The fitting lines from `first` on that are no comments.
    pub fn rows_from(&self, first: usize) -> impl Iterator<Item = usize> + Clone {
        self.fitting()
            .filter(move |&index| index >= first && !is_comment(&self.lines[index]))
    }

    pub fn cells(&self, first: usize, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows_from(first)
            .map(move |index| &*self.rows[index][column])
    }

    /// Whether a cell is a number, a missing value or a declared code.
    pub fn is_readable(&self, cell: &str) -> bool {
        number::is_number(cell) || Code::meaning_of(self.codes, cell, None).is_some()
    }

    pub fn is_table(&self) -> bool {
        let plain = self.lines.iter().filter(|line| !is_comment(line)).count();
        let is_spaced = matches!(
            self.delimiter,
            Delimiter::Whitespace | Delimiter::Byte(b' ')
        );
        // Under a header with no comma, `2,3` is one number; and so is `2 mm`.
        let is_one_value = |line: &str| {
            number::is_number(line)
                || Quantity::of(line).is_some_and(|value| !is_spaced || cell::is_unit(value.unit))
        };
        let is_one_column = self.fitting().all(|index| is_one_value(&self.lines[index]));
        // Any two words are divided by a space.
        let is_value = |cell| number::is_present(cell) || Quantity::of(cell).is_some();
        let is_plausible = !is_spaced
            || self
                .fitting()
                .flat_map(|index| self.fields(index))
                .any(is_value);
        self.width > 1 && 2 * self.fitting().count() > plain && is_plausible && !is_one_column
    }

    /// The first row from `first` on with a value in it. A name such as `24h` is told from a value
    /// with a unit by the cell below it.
    pub fn first_with_value(&self, first: usize) -> usize {
        let has_value = |&index: &usize| {
            self.fields(index).iter().enumerate().any(|(column, cell)| {
                let is_repeated = |value: Quantity<'_>| {
                    let mut below = self
                        .cells(index + 1, column)
                        .filter(|cell| !cell.is_empty());
                    below
                        .next()
                        .and_then(Quantity::of)
                        .is_some_and(|next| next.unit == value.unit)
                };
                !cell.is_empty() && self.is_readable(cell)
                    || Quantity::of(cell).is_some_and(is_repeated)
            })
        };
        self.rows_from(first)
            .find(has_value)
            .unwrap_or(self.rows.len())
    }
}
