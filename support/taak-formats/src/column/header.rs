//! Tells the header from the titles above it, the units below it, and the data.

use super::cell::{self, Quantity};
use super::sample::Sample;
use crate::delimiter::Delimiter;
use crate::detect::titles;
use crate::text::is_comment;
use crate::{fields, number};

/// Loggers put up to this many rows of units, widths and the like under the header.
const MOST_UNIT_ROWS: usize = 3;

#[derive(Debug, Default)]
pub struct Header {
    /// The record that holds it, unless it is in a comment that has been passed.
    pub at: Option<usize>,
    pub names: Vec<String>,
    /// Whether it holds a number, and might be a row after all.
    pub is_doubtful: bool,
}

/// Looks for the header, with the names that the user has given.
pub struct Search<'a> {
    pub sample: &'a Sample<'a>,
    pub wanted: Vec<&'a str>,
    /// The comments at the top, the lowest first.
    pub remarks: &'a [String],
}

impl Search<'_> {
    pub fn header(&self) -> Option<Header> {
        let data = self.sample.first_with_value(0);
        let plain = self.plain(data);
        if plain.is_some_and(|at| self.has_name(&self.sample.fields(at))) {
            return plain.map(|at| self.at(at));
        }
        self.in_remarks()
            .find(|header| self.has_name(&header.names))
            .or_else(|| self.without_row_names(data))
            .or_else(|| self.numeric(data, plain.is_some()))
            .or(plain.map(|at| self.at(at)))
    }

    /// The comments that have a word for each column.
    pub fn in_remarks(&self) -> impl Iterator<Item = Header> {
        let header = |remark: &String| {
            let names = self
                .sample
                .delimiter
                .split(remark.trim_start_matches(['#', '/', ' ']));
            Header {
                names: names.into_iter().map(String::from).collect(),
                ..Header::default()
            }
        };
        self.remarks
            .iter()
            .map(header)
            .filter(|header| header.names.len() == self.sample.width)
    }

    /// The first record below the header at `at` that is not a row of units.
    pub fn first_row(&self, at: usize, column: usize) -> usize {
        let sample = self.sample;
        let data = sample.first_with_value(at + 1);
        // Words where the rows have dates or numbers. A bad value alone makes a bad row.
        let is_about_rows = |index: usize| {
            let is_wordy =
                |other: usize| other != column && self.is_unlike_below(index, data, other);
            let has_digits = sample.rows[index][column].starts_with(|c: char| c.is_ascii_digit());
            self.is_units(index) || ((0..sample.width).any(is_wordy) && !has_digits)
        };
        let between = sample
            .rows_from(at + 1)
            .take_while(|&index| index < data && data < sample.rows.len());
        let units = between
            .take(MOST_UNIT_ROWS)
            .take_while(|&index| is_about_rows(index));
        units.last().unwrap_or(at) + 1
    }

    fn at(&self, at: usize) -> Header {
        Header {
            at: Some(at),
            names: self
                .sample
                .fields(at)
                .into_iter()
                .map(String::from)
                .collect(),
            is_doubtful: false,
        }
    }

    /// Whether one of the names was given. One that could be a column's number shows nothing.
    fn has_name(&self, names: &[impl AsRef<str>]) -> bool {
        let names: Vec<_> = names.iter().map(AsRef::as_ref).collect();
        self.wanted.iter().any(|wanted| {
            fields::column(wanted, &[], self.sample.width).is_none()
                && fields::position(wanted, &names).is_some()
        })
    }

    /// The likeliest header above the first number. A line with a number in it can be one only if
    /// it names a wanted column, as a row of years does.
    fn plain(&self, data: usize) -> Option<usize> {
        let sample = self.sample;
        let has_name = |index| self.has_name(&sample.fields(index));
        let names = |index: usize| {
            sample.rows[index]
                .iter()
                .filter(|name| !name.is_empty())
                .count()
        };
        let could_be = |&index: &usize| {
            let line = &sample.lines[index];
            let is_remark = is_comment(line) && !matches!(sample.delimiter, Delimiter::Byte(_));
            let is_words = names(index) > 0
                && !is_remark
                && (sample.width > 1 || titles::could_be_title(line));
            index <= data && (has_name(index) || (index < data && is_words))
        };
        let candidates = sample.fitting().take(titles::MAX_TITLES).filter(could_be);
        let first = candidates.clone().next();
        candidates.max_by_key(|&index| {
            let is_units = Some(index) != first && self.is_units(index);
            (
                has_name(index),
                !is_units,
                names(index),
                !self.is_broken_row(index, data),
            )
        })
    }

    /// A row with `about 5`, `#REF!` or a code for its number must be reported, and not head the rest.
    fn is_broken_row(&self, index: usize, data: usize) -> bool {
        let fields = self.sample.fields(index);
        let is_value = |word: &str| {
            word.starts_with(|c: char| c.is_numeric() || "<>".contains(c))
                || word.starts_with('#') && word.ends_with(['!', '?'])
                || Quantity::of(word).is_some()
                || !word.contains(char::is_alphanumeric)
        };
        let letters = |cell: &str| cell.replace(|c: char| c.is_ascii_digit(), "");
        let below = self.sample.rows.get(data).into_iter().flatten();
        let is_like_data = std::iter::zip(&fields, below)
            .any(|(cell, below)| has_digit(cell) && letters(cell) == letters(below));
        is_like_data
            || fields.iter().any(|field| {
                is_value(field) && !field.is_empty()
                    || field
                        .split_whitespace()
                        .any(|word| word.starts_with(char::is_numeric))
            })
    }

    /// Whether most of a row's cells are units.
    fn is_units(&self, index: usize) -> bool {
        let cells = self.sample.rows[index]
            .iter()
            .filter(|cell| !cell.is_empty());
        let units = cells.clone().filter(|cell| cell::is_unit(cell)).count();
        2 * units > cells.count()
    }

    /// Whether a cell has no digit, though all those from `data` on do.
    fn is_unlike_below(&self, index: usize, data: usize, column: usize) -> bool {
        let mut below = self.sample.cells(data, column).peekable();
        !has_digit(&self.sample.rows[index][column])
            && below.peek().is_some()
            && below.all(has_digit)
    }

    /// R's `write.table` names no column for its row names.
    fn without_row_names(&self, data: usize) -> Option<Header> {
        let sample = self.sample;
        let at = data
            .checked_sub(1)
            .filter(|&at| sample.rows[at].len() + 1 == sample.width)?;
        let is_quoted = |index| {
            sample
                .lines
                .get(index)
                .is_some_and(|line: &String| line.starts_with('"'))
        };
        let is_numbered = sample
            .cells(data, 0)
            .zip(1..)
            .all(|(name, row)| name.parse() == Ok(row));
        let mut header = self.at(at);
        header.names.insert(0, String::new());
        let is_likely =
            (is_quoted(at) && is_quoted(data)) || (is_numbered && self.wanted.is_empty());
        (is_likely || self.has_name(&header.names)).then_some(header)
    }

    /// The first row with a number, if it names the columns by years or by a count, or has a word
    /// above a column of numbers or dates.
    fn numeric(&self, at: usize, has_rival: bool) -> Option<Header> {
        let sample = self.sample;
        let next = sample.rows_from(at + 1).next()?;
        let numeric: Vec<_> = (0..sample.width)
            .filter(|&column| number::is_present(&sample.rows[at][column]))
            .collect();
        let whole = |index: usize| -> Option<Vec<u32>> {
            numeric
                .iter()
                .map(|&column| sample.rows[index][column].parse().ok())
                .collect()
        };
        let names = whole(at).filter(|names| !names.is_empty())?;
        let has_label = names.len() < sample.width;
        let is_count = |row: &[u32]| {
            row.len() + usize::from(has_label) > 2
                && row.is_sorted_by(|a, b| a.checked_add(1) == Some(*b))
        };
        let is_years = |row: &[u32]| {
            (has_label || row.len() > 1) && row.iter().all(|year| (1800..2200).contains(year))
        };
        let is_series = |row: &[u32]| is_count(row) || is_years(row);
        let mut below = sample.rows_from(next).filter_map(whole);
        let is_sure = is_series(&names) && !below.any(|row| is_series(&row));
        let is_label = |column: usize| {
            let cell = &sample.rows[at][column];
            cell.len() > 1
                && !sample.is_readable(cell)
                && cell.starts_with(char::is_alphabetic)
                && self.is_unlike_below(at, next, column)
        };
        let has_word = (0..sample.width).any(is_label);
        let is_header = if has_rival {
            is_sure && has_word
        } else {
            is_sure || has_word
        };
        is_header.then(|| Header {
            is_doubtful: !(is_sure && (has_word || names.len() > 1)),
            ..self.at(at)
        })
    }
}

fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
}
