//! Tells the header from the titles above it, the units below it, and the data.

use super::cell;
use super::sample::Sample;
use crate::delimiter::Delimiter;
use crate::detect::titles;
use crate::text::is_comment;
use crate::{fields, number};

/// Loggers put up to this many rows of units, widths and the like under the header.
const MOST_UNIT_ROWS: usize = 3;

#[derive(Debug, Clone, Default)]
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
        let plain = plain.map(|at| self.at(at));
        let named = |header: &Header| self.given(&header.names);
        // Of two that have as many of the names, the last is taken.
        let best = self.in_remarks().chain(plain.clone()).max_by_key(named);
        best.filter(|header| named(header) > 0)
            .or_else(|| self.without_row_names(data))
            .or_else(|| self.numeric(data, plain.is_some()))
            .or(plain)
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
        let is_wordy = |index: usize| {
            let row = &sample.rows[index];
            row.len() == sample.width
                && !row[column].starts_with(|c: char| c.is_ascii_digit())
                && (0..row.len())
                    .any(|other| other != column && self.is_unlike_below(index, data, other))
        };
        let between = (at + 1..data)
            .filter(|&index| data < sample.rows.len() && !is_comment(&sample.lines[index]));
        let units = between
            .take(MOST_UNIT_ROWS)
            .take_while(|&index| self.is_units(index) || is_wordy(index));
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

    /// How many of the names were given. One that could be a column's number shows nothing.
    fn given(&self, names: &[impl AsRef<str>]) -> usize {
        let names: Vec<_> = names.iter().map(AsRef::as_ref).collect();
        let is_there = |wanted: &&&str| {
            fields::column(wanted, &[], self.sample.width).is_none()
                && fields::position(wanted, &names).is_some()
        };
        self.wanted.iter().filter(is_there).count()
    }

    /// The likeliest header above the first number. A line with a number in it can be one only if
    /// it names a wanted column, as a row of years does.
    fn plain(&self, data: usize) -> Option<usize> {
        let sample = self.sample;
        let given = |index| self.given(&sample.fields(index));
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
            index <= data && (given(index) > 0 || (index < data && is_words))
        };
        let candidates = sample.fitting().take(titles::MAX_TITLES).filter(could_be);
        let first = candidates.clone().next();
        candidates.max_by_key(|&index| {
            let is_units = Some(index) != first && self.is_units(index);
            (
                given(index),
                !is_units,
                names(index),
                !self.is_broken_row(index, data),
            )
        })
    }

    /// A row with `about 5`, `#REF!` or a code for its number must be reported, and not head the rest.
    fn is_broken_row(&self, index: usize, data: usize) -> bool {
        let sample = self.sample;
        let letters = |cell: &str| cell.replace(|c: char| c.is_ascii_digit(), "");
        let is_like_data = |column: usize, cell: &str| {
            let others = sample
                .rows_from(data)
                .filter(|&row| sample.lines[row] != sample.lines[index]);
            let mut below = others.map(|row| &sample.rows[row][column]);
            below.any(|below| letters(below) == letters(cell) && (below == cell || has_digit(cell)))
        };
        let is_value = |word: &str| {
            word.starts_with(|c: char| c.is_numeric() || "<>".contains(c))
                || word.starts_with('#') && word.ends_with(['!', '?'])
        };
        let mut cells = sample.rows[index]
            .iter()
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty());
        cells.any(|(column, cell)| {
            !cell.contains(char::is_alphabetic)
                || cell.split_whitespace().any(is_value)
                || is_like_data(column, cell)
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
        (is_likely || self.given(&header.names) > 0).then_some(header)
    }

    /// The first row with a number, if it names the columns by years or by a count, or has a word
    /// above a column of numbers or dates, or alone is of whole numbers and has the wanted one.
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
            (has_label || row.len() > 1)
                && row.iter().all(|year| (1800..2200).contains(year))
                && row.is_sorted_by(|a, b| a.abs_diff(*b) <= 10)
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
        let is_asked_for = names.len() > 1
            && self
                .wanted
                .iter()
                .any(|&wanted| sample.fields(at).contains(&wanted))
            && sample.rows_from(next).count() >= 5
            && sample.rows_from(next).all(|row| whole(row).is_none());
        let is_header = match has_rival {
            true => is_sure && has_word,
            false => is_sure || has_word || is_asked_for,
        };
        is_header.then(|| Header {
            is_doubtful: !(is_sure && (has_word || names.len() > 2)),
            ..self.at(at)
        })
    }
}

fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
}
