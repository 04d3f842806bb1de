//! Finds the delimiter, the header and the columns of a table whose names could be anything.

use super::ColumnChoice;
use super::cell::{Cells, Quantity};
use super::header::{Header, Search};
use super::sample::{Head, Sample};
use super::table::Table;
use crate::delimiter::Delimiter;
use crate::detect::{self, Format, titles};
use crate::error::{Result, quote, quote_all};
use crate::text::{Reader, is_comment};
use crate::{fields, number, numbers, output};

/// The comments at the top that could be a header or its units, the lowest first.
pub fn remarks(reader: &mut Reader) -> Result<Vec<String>> {
    let mut count = 0;
    while count < 10_000 && reader.peek(count)?.is_some_and(is_comment) {
        count += 1;
    }
    let lowest = (0..count).rev().take(titles::MAX_TITLES);
    lowest
        .filter_map(|index| reader.glimpse(index).transpose())
        .collect()
}

/// Finds the table, or none if there are only numbers, any number to a line. Leaves `reader` at the
/// first row of data.
pub fn table<'a>(
    reader: &mut Reader,
    choice: &'a ColumnChoice,
    remarks: &[String],
) -> Result<(Option<Table>, Cells<'a>)> {
    let head = Head::of(reader)?;
    let lines = &head.records;
    let sample = delimiters(choice.format, lines)
        .map(|delimiter| Sample::new(lines, delimiter, &choice.codes))
        .find(Sample::is_table)
        .unwrap_or_else(|| Sample::new(lines, Delimiter::None, &choice.codes));

    let titles = lines
        .iter()
        .take_while(|line| titles::could_be_title(line))
        .count();
    if lines.is_empty() || is_loose(&sample, titles, choice) {
        titles::skip(reader, head.lines_above(titles))?;
        let words: Vec<_> = lines
            .iter()
            .flat_map(|line| numbers::first_words(line))
            .collect();
        return Ok((
            None,
            Cells::new(&words, Delimiter::Whitespace, &choice.codes),
        ));
    }

    let others = choice.others().map(|(name, _)| name);
    let search = Search {
        sample: &sample,
        wanted: choice.column.as_deref().into_iter().chain(others).collect(),
        remarks,
    };
    let header = search.header().unwrap_or_default();
    let start = header.at.unwrap_or(sample.first_with_value(0).min(titles));
    let place = |message| reader.error(head.lines_above(start), message);
    let columns = Columns {
        search: &search,
        names: header.names.iter().map(String::as_str).collect(),
        first_row: start + usize::from(header.at.is_some()),
    };
    let others = choice
        .others()
        .map(|(name, option)| columns.named(name, option));
    let others = others.collect::<Result<Vec<_>, _>>().map_err(place)?;
    // A line may look like a run's in a table that is divided otherwise.
    let run = lines.get(start).and_then(|line| {
        let run = detect::trec_run(line)?;
        let is_alike = run.delimiter.split(line) == sample.rows[start];
        (is_alike && run.score < sample.width).then_some(run)
    });
    let value = match (choice.column.as_deref(), run) {
        (None | Some("score"), Some(run)) => run.score,
        (Some(wanted), _) => columns.named(wanted, Some("--column")).map_err(place)?,
        (None, _) => {
            let (value, doubt) = columns.only_numeric(&others).map_err(place)?;
            doubt.into_iter().map(place).for_each(output::warn);
            value
        }
    };

    let first_row = header.at.map_or(start, |at| search.first_row(at, value));
    enter(reader, &head, &header, start..first_row, sample.delimiter)?;
    let values: Vec<_> = sample.cells(first_row, value).collect();
    let table = Table {
        delimiter: sample.delimiter,
        width: sample.width,
        names: header.names,
        heading: [remarks, &lines[start..first_row]].concat(),
        value,
        others,
    };
    Ok((
        Some(table),
        Cells::new(&values, sample.delimiter, &choice.codes),
    ))
}

/// R divides quoted fields by one space.
fn delimiters(format: Option<Format>, lines: &[String]) -> impl Iterator<Item = Delimiter> {
    let is_quoted = lines.iter().any(|line| line.contains("\" "))
        && lines
            .iter()
            .all(|line| !line.contains("  ") && line.trim() == line);
    // The ids of a run may hold commas.
    let is_run = |line: &&String| line.contains(" Q0 ") && detect::trec_run(line).is_some();
    let guess = || (2 * lines.iter().filter(is_run).count() > lines.len()).then_some(Format::Trec);
    Format::delimiters(format.or_else(guess))
        .iter()
        .map(move |&delimiter| match delimiter {
            Delimiter::Whitespace if is_quoted => Delimiter::Byte(b' '),
            other => other,
        })
}

/// Moves past the titles, and the records of the header and its units.
fn enter(
    reader: &mut Reader,
    head: &Head,
    header: &Header,
    heading: std::ops::Range<usize>,
    delimiter: Delimiter,
) -> Result<()> {
    titles::skip(reader, head.lines_above(heading.start))?;
    let lines_above = |record| head.lines_above(record) - head.lines_above(heading.start);
    for record in heading.clone() {
        let text = &head.records[record];
        let role = match record == heading.start {
            true if reader.peek(0)?.is_some_and(|line| line.len() > text.len()) => {
                return Err(reader.error(0, "the header runs past 1 MiB, which is the limit"));
            }
            true if header.is_doubtful => "the header",
            false if !is_comment(text) => "a row of units",
            _ => continue,
        };
        output::note(reader.error(
            lines_above(record),
            format_args!("took {} for {role}", quote(text)),
        ));
    }
    reader.skip(lines_above(heading.end));
    reader.reframe(delimiter.framing());
    Ok(())
}

/// Whether the lines below the titles are numbers that do not line up in columns.
fn is_loose(sample: &Sample<'_>, titles: usize, choice: &ColumnChoice) -> bool {
    let (titles, rest) = sample.lines.split_at(titles);
    let mut lines = rest.iter().filter(|line| !is_comment(line));
    let has_several = lines.clone().any(|line| !sample.is_readable(line));
    let is_numeric = lines.all(|line| {
        numbers::first_words(line)
            .into_iter()
            .all(|word| sample.is_readable(word))
    });
    let has_no_columns = || {
        (rest.len() == 1 || sample.delimiter == Delimiter::None)
            && !titles
                .last()
                .is_some_and(|title| titles::could_head(title, &rest[0]))
    };
    choice.others().next().is_none()
        && match choice.format {
            Some(format) => format == Format::Numbers && has_several,
            None => choice.column.is_none() && has_several && is_numeric && has_no_columns(),
        }
}

struct Columns<'a> {
    search: &'a Search<'a>,
    names: Vec<&'a str>,
    first_row: usize,
}

impl Columns<'_> {
    fn named(&self, name: &str, option: Option<&str>) -> Result<usize, String> {
        fields::column(name, &self.names, self.search.sample.width)
            .ok_or_else(|| format!("found no column {}; {}", quote(name), self.offer(option)))
    }

    /// The column of numbers that has no other use, and any reason to doubt it.
    fn only_numeric(&self, others: &[usize]) -> Result<(usize, Option<String>), String> {
        let sample = self.search.sample;
        let holding = |is_value: fn(&str) -> bool| -> Vec<usize> {
            let is_mostly = |&column: &usize| {
                let cells = sample.cells(self.first_row, column);
                let text = cells
                    .clone()
                    .filter(|cell| !sample.is_readable(cell) && !is_value(cell));
                // R and pandas write row numbers under an empty name.
                cells.filter(|cell| is_value(cell)).count() > text.count()
                    && self.names.get(column) != Some(&"")
            };
            (0..sample.width)
                .filter(|column| !others.contains(column))
                .filter(is_mostly)
                .collect()
        };
        let bare = holding(number::is_present);
        let mut with_units = holding(|cell| Quantity::of(cell).is_some());
        with_units.retain(|column| !bare.contains(column));
        let is_index = |column| {
            let numbers = sample
                .cells(self.first_row, column)
                .map(|cell| cell.parse::<u64>().ok());
            numbers
                .collect::<Option<Vec<_>>>()
                .is_some_and(|numbers| numbers.is_sorted())
        };
        let offer = self.offer(Some("--column"));
        match (&bare[..], &with_units[..]) {
            _ if sample.width == 1 => Ok((0, None)),
            (&[only], []) | ([], &[only]) => Ok((only, None)),
            (&[bare], &[only]) if is_index(bare) => Ok((only, None)),
            (&[bare], _) => Ok((
                bare,
                Some(format!(
                    "read column {}, though another holds numbers with a unit; {offer}",
                    bare + 1
                )),
            )),
            ([], []) => Err(format!("found no column of numbers; {offer}")),
            _ => Err(format!("several columns hold numbers; {offer}")),
        }
    }

    fn offer(&self, option: Option<&str>) -> String {
        let with = option.map_or(String::new(), |option| format!(" with {option}"));
        let remarked = self.search.in_remarks().last().unwrap_or_default().names;
        let names = match self.names[..] {
            [] => remarked.iter().map(String::as_str).collect(),
            _ => self.names.clone(),
        };
        let width = self.search.sample.width;
        match (&names[..], option) {
            ([], Some("--column")) => format!(
                "choose one from 1 to {width}{with}, or pass --format numbers to take them all"
            ),
            ([], _) => format!("choose one from 1 to {width}{with}"),
            _ => format!("choose one of {}{with}", quote_all(names)),
        }
    }
}
