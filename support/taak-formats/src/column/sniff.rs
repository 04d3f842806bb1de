//! Finds the delimiter, the header and the column of a table whose names could be anything.

use std::borrow::Cow;

use super::ColumnChoice;
use crate::delimiter::Delimiter;
use crate::detect::{self, Format, titles};
use crate::error::{Result, quote, quote_all};
use crate::fields;
use crate::number::{self, DecimalMark};
use crate::numbers;
use crate::table::Table;
use crate::text::{Reader, is_comment};

const SAMPLE_LINES: usize = 100;

pub enum Shape {
    /// A table whose `score` is the column, and the column's name.
    Table(Table, Option<String>),
    /// Numbers, any number to a line.
    Loose(DecimalMark),
}

/// Finds the shape, and leaves `reader` at the first row of data.
pub fn shape(reader: &mut Reader, choice: &ColumnChoice) -> Result<Shape> {
    let mut lines = Vec::new();
    while lines.len() < SAMPLE_LINES
        && let Some(line) = reader.glimpse(lines.len())?
    {
        lines.push(line);
    }
    let mut samples = Format::delimiters(choice.format)
        .iter()
        .map(|&delimiter| Sample::new(&lines, delimiter));
    let sample = samples
        .find(Sample::is_table)
        .unwrap_or_else(|| Sample::new(&lines, Delimiter::None));

    let titles = lines
        .iter()
        .take_while(|line| titles::could_be_title(line))
        .count();
    if sample.is_loose(titles, choice) {
        titles::skip(reader, titles)?;
        let words: Vec<_> = lines
            .iter()
            .flat_map(|line| numbers::first_words(line))
            .collect();
        return Ok(Shape::Loose(DecimalMark::of(&words, Delimiter::Whitespace)));
    }

    let wanted = choice.column.as_deref();
    let header = sample.header(wanted);
    let start = header.unwrap_or(sample.first_with_value().min(titles));
    let names = header.map_or(Vec::new(), |at| sample.fields(at));
    let run = lines.get(start).and_then(|row| detect::trec_run(row));
    let column = match (wanted, run) {
        (None | Some("score"), Some(run)) => Ok(run.score),
        (Some(wanted), _) => fields::column(wanted, &names, sample.width).ok_or_else(|| {
            format!(
                "found no column {}; {}",
                quote(wanted),
                sample.offer(&names)
            )
        }),
        (None, _) => sample.only_numeric(start, &names),
    };
    let column = column.map_err(|message| reader.error(start, message))?;
    let mut table = match header {
        Some(at) => Table::with_header(&lines[at], sample.delimiter, column),
        None => Table::new(sample.delimiter, sample.width, column),
    };
    titles::skip(reader, start)?;
    detect::enter_table(reader, &mut table)?;
    Ok(Shape::Table(
        table,
        names.get(column).map(|&name| name.to_owned()),
    ))
}

/// The first lines of the input, split by one delimiter.
struct Sample<'a> {
    delimiter: Delimiter,
    lines: &'a [String],
    rows: Vec<Vec<Cow<'a, str>>>,
    /// The commonest number of fields.
    width: usize,
}

impl<'a> Sample<'a> {
    fn new(lines: &'a [String], delimiter: Delimiter) -> Self {
        let rows: Vec<_> = lines.iter().map(|line| delimiter.split(line)).collect();
        let plain = lines
            .iter()
            .zip(&rows)
            .filter(|(line, _)| !is_comment(line));
        let widths: Vec<_> = plain.map(|(_, row)| row.len()).collect();
        let count = |width: &usize| widths.iter().filter(|&other| other == width).count();
        let width = widths.iter().copied().max_by_key(count).unwrap_or(1);
        Self {
            delimiter,
            lines,
            rows,
            width,
        }
    }

    fn fields(&self, index: usize) -> Vec<&str> {
        self.rows[index].iter().map(AsRef::as_ref).collect()
    }

    /// The lines that have the commonest number of fields.
    fn fitting(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(|&index| self.rows[index].len() == self.width)
    }

    fn is_table(&self) -> bool {
        let plain = self.lines.iter().filter(|line| !is_comment(line)).count();
        // Under a header with no comma, `2,3` is one number.
        let is_one_column = self
            .fitting()
            .all(|index| number::is_number(&self.lines[index]));
        let has_numbers = self
            .fitting()
            .flat_map(|index| self.fields(index))
            .any(number::is_present);
        // Any two words are divided by a space.
        let is_plausible = has_numbers || self.delimiter != Delimiter::Whitespace;
        self.width > 1 && 2 * self.fitting().count() > plain && is_plausible && !is_one_column
    }

    /// Whether the lines below the titles are numbers that do not line up in columns.
    fn is_loose(&self, titles: usize, choice: &ColumnChoice) -> bool {
        let (titles, rest) = self.lines.split_at(titles);
        let mut lines = rest.iter().filter(|line| !is_comment(line));
        let has_several = lines.clone().any(|line| !number::is_number(line));
        let is_numeric = lines.all(|line| {
            numbers::first_words(line)
                .into_iter()
                .all(number::is_number)
        });
        let has_no_columns = || {
            (rest.len() == 1 || self.delimiter == Delimiter::None)
                && !titles
                    .last()
                    .is_some_and(|title| titles::could_head(title, &rest[0]))
        };
        match choice.format {
            Some(format) => format == Format::Numbers && has_several,
            None => choice.column.is_none() && has_several && is_numeric && has_no_columns(),
        }
    }

    fn first_with_value(&self) -> usize {
        let is_value = |field: &str| !field.is_empty() && number::is_number(field);
        let mut plain = self
            .fitting()
            .filter(|&index| !is_comment(&self.lines[index]));
        plain
            .find(|&index| self.fields(index).into_iter().any(is_value))
            .unwrap_or(self.rows.len())
    }

    /// The likeliest header above the first number. A line with a number in it can be one only if
    /// it names the wanted column, as a row of years does.
    fn header(&self, wanted: Option<&str>) -> Option<usize> {
        let name = wanted.filter(|wanted| fields::column(wanted, &[], self.width).is_none());
        let has_name =
            |index| name.is_some_and(|name| fields::position(name, &self.fields(index)).is_some());
        let names = |index| {
            self.fields(index)
                .iter()
                .filter(|name| !name.is_empty())
                .count()
        };
        let data = self.first_with_value();
        let could_be = |&index: &usize| {
            let line = &self.lines[index];
            let is_remark = is_comment(line) && !matches!(self.delimiter, Delimiter::Byte(_));
            let is_words =
                names(index) > 0 && !is_remark && (self.width > 1 || titles::could_be_title(line));
            index <= data && (has_name(index) || (index < data && is_words))
        };
        // A row with `about 5` or `#REF!` for its number must be reported, and not head the rest.
        let is_broken_row = |index| {
            let mut words = self
                .fields(index)
                .into_iter()
                .flat_map(str::split_whitespace);
            words.any(|word| {
                word.starts_with(char::is_numeric)
                    || word.starts_with('#') && word.ends_with(['!', '?'])
            })
        };
        let candidates = self.fitting().take(titles::MAX_TITLES).filter(could_be);
        candidates.max_by_key(|&index| (has_name(index), names(index), !is_broken_row(index)))
    }

    fn only_numeric(&self, start: usize, names: &[&str]) -> Result<usize, String> {
        let first_row = start + usize::from(!names.is_empty());
        let is_numeric = |&column: &usize| {
            let cells = || {
                self.fitting()
                    .filter(|&index| index >= first_row)
                    .map(|index| &*self.rows[index][column])
            };
            let present = cells().filter(|cell| number::is_present(cell)).count();
            let text = cells().filter(|cell| !number::is_number(cell)).count();
            // R and pandas write row numbers under an empty name.
            present > text && names.get(column) != Some(&"")
        };
        match (0..self.width).filter(is_numeric).collect::<Vec<_>>()[..] {
            _ if self.width == 1 => Ok(0),
            [only] => Ok(only),
            [] => Err(format!("found no column of numbers; {}", self.offer(names))),
            _ => Err(format!(
                "several columns hold numbers; {}",
                self.offer(names)
            )),
        }
    }

    fn offer(&self, names: &[&str]) -> String {
        match names {
            [] => format!(
                "choose one from 1 to {} with --column, or pass --format numbers to take them all",
                self.width
            ),
            names => format!(
                "choose one of {} with --column",
                quote_all(names.iter().copied())
            ),
        }
    }
}
