//! The values of a column one at a time, whatever the format, as soon as they have arrived.

use std::borrow::Cow;

use super::cell::{Cell, Cells};
use super::filter::Filter;
use super::pooled::Pooled;
use super::{Column, ColumnChoice, Row, json, sniff};
use crate::delimiter::Delimiter;
use crate::error::{Error, Result, quote, quote_all};
use crate::text::{Block, Fault, Reader, Source, is_comment};
use crate::{detect, number, numbers, output};

/// A finite value, in a row that passed the filters.
#[derive(Debug)]
pub struct Entry<'a> {
    pub value: f64,
    pub line: u64,
    /// The row as it was written.
    pub text: &'a str,
    /// The cells of the time, and then of the columns beside the values.
    pub(super) others: &'a [Cow<'a, str>],
}

/// Calls `visit` with each value, and returns what else is known of the column.
pub fn scan(
    source: Source,
    choice: &ColumnChoice,
    visit: impl FnMut(Entry<'_>) -> Result<()>,
) -> Result<Column> {
    let mut reader = Reader::new(source);
    let remarks = sniff::remarks(&mut reader)?;
    let is_json = detect::enter_json(&mut reader, choice.format)?;
    let (table, cells) = match is_json {
        true => (None, Cells::new(&[], Delimiter::None, &choice.codes)),
        false => sniff::table(&mut reader, choice, &remarks)?,
    };
    let mut name = match &table {
        Some(table) => table.names.get(table.value).cloned(),
        None => choice.column.clone().filter(|_| is_json),
    };
    let mut scan = Scan {
        choice,
        cells,
        visit,
        header: name.clone().filter(|_| !is_json),
        has_labels: table.as_ref().is_some_and(|table| table.width > 1),
        pooled: Pooled::default(),
        refused: vec![Vec::new(); choice.filters.len()],
        kept: 0,
        dropped: 0,
        stopped: None,
    };
    while let Some(block) = reader.next_records()? {
        let mut visit = |row: Row<'_>| scan.row(&block, row);
        let visited = match &table {
            Some(table) => table.rows(&block, visit),
            None if is_json => block
                .iter()
                .try_for_each(|record| json::rows(record, choice, &mut name, &mut visit)),
            None => loose_rows(&block, visit),
        };
        visited.map_err(|fault| scan.stopped.take().unwrap_or_else(|| block.locate(fault)))?;
    }

    let source = reader.name().to_string();
    if scan.kept == 0 {
        return Err(scan.nothing_in(&source));
    }
    if let Some(warning) = scan.pooled.warning() {
        output::warn(Error::file(&source, warning));
    }
    Ok(Column {
        source,
        name,
        unit: scan.cells.unit().map(String::from),
        dropped: scan.dropped,
        ..Column::default()
    })
}

fn loose_rows(
    block: &Block,
    mut visit: impl FnMut(Row<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut records = block.iter().filter(|(_, record)| !is_comment(record));
    records.try_for_each(|(at, record)| {
        numbers::spans(record)
            .map(|span| &record[span])
            .try_for_each(|text| {
                visit(Row {
                    at,
                    text,
                    value: text,
                    others: &[],
                    labels: (&[], &[]),
                    complaint: None,
                })
            })
    })
}

struct Scan<'a, V> {
    choice: &'a ColumnChoice,
    cells: Cells<'a>,
    visit: V,
    /// The column's name in a table.
    header: Option<String>,
    has_labels: bool,
    pooled: Pooled,
    /// Some of the cells that each filter has met in the rows left out.
    refused: Vec<Vec<String>>,
    kept: usize,
    dropped: usize,
    /// Why `visit` stopped.
    stopped: Option<Error>,
}

impl<V: FnMut(Entry<'_>) -> Result<()>> Scan<'_, V> {
    fn row(&mut self, block: &Block, row: Row<'_>) -> Result<(), Fault> {
        let (filtered, others) = row.others.split_at(self.choice.filters.len());
        if !Filter::all_pass(&self.choice.filters, filtered) {
            for (seen, cell) in self.refused.iter_mut().zip(filtered) {
                if self.kept == 0 && seen.len() < 20 && !seen.iter().any(|seen| seen == cell) {
                    seen.push(cell.to_string());
                }
            }
            return Ok(());
        }
        let line = block.line_at(row.at);
        let value = self.value(&row, others);
        let Some(value) = value.map_err(|message| Fault::new(row.at, message))? else {
            self.dropped += 1;
            return Ok(());
        };
        self.kept += 1;
        self.pooled.add(&row, value, self.choice);
        let entry = Entry {
            value,
            line,
            text: row.text,
            others,
        };
        (self.visit)(entry).map_err(|error| {
            self.stopped = Some(error);
            Fault::new(row.at, "")
        })
    }

    /// The row's value, or none if the row is to be left out.
    fn value(&mut self, row: &Row<'_>, others: &[Cow<'_, str>]) -> Result<Option<f64>, String> {
        let position = self.kept + self.dropped + 1;
        let missing = |what: String| match self.choice.drop_missing {
            true => Ok(None),
            false => Err(format!(
                "{what}; pass --missing drop to leave such values out"
            )),
        };
        // A column with no number in its first row is more likely the wrong one than a dirty one.
        let cell = self
            .cells
            .read(row.value)
            .map_err(|message| match &self.header {
                Some(name) if self.kept == 0 => format!(
                    "{message} (in column {}; --column chooses another)",
                    quote(name)
                ),
                _ => message,
            })?;
        if self.has_labels && is_called_total(&row.labels.1[0]) {
            return Err(format!(
                "this row looks like the total of the others; pass --where '1!={}' to leave it \
                 out, or rename it if it is data",
                row.labels.1[0]
            ));
        }
        let value = match (cell, row.complaint) {
            (Cell::Number(value), _) if value.is_finite() => value,
            (Cell::Number(value), _) => {
                return Err(format!(
                    "value {position} is {value}; every value must be finite"
                ));
            }
            (Cell::Coded, _) => return Ok(None),
            (Cell::Empty, Some(complaint)) if self.kept == 0 => return missing(complaint.into()),
            (Cell::Empty, _) => return missing(format!("value {position} is missing or NaN")),
        };
        for (cell, (name, _)) in
            std::iter::zip(others, self.choice.others().skip(self.choice.filters.len()))
        {
            if number::is_missing(cell) {
                let doubt = if self.kept == 0 && self.header.is_none() {
                    " (is that its whole path?)"
                } else {
                    ""
                };
                return missing(format!("value {position} has no {}{doubt}", quote(name)));
            }
        }
        Ok(Some(value))
    }

    fn nothing_in(&self, source: &str) -> Error {
        if self.dropped > 0 || self.refused.iter().all(Vec::is_empty) {
            return Error::data(format_args!("{source} holds no numbers"));
        }
        let seen = std::iter::zip(&self.choice.filters, &self.refused).map(|(filter, seen)| {
            format!(
                "{} is {}",
                quote(&filter.column),
                quote_all(seen.iter().map(String::as_str))
            )
        });
        let seen = seen.collect::<Vec<_>>().join("; ");
        Error::file(source, format_args!("no row passes --where; {seen}"))
    }
}

/// The analysis finds one grand total by arithmetic. A label also gives away a subtotal, or the
/// total of a few rows.
fn is_called_total(label: &str) -> bool {
    ["total", "totals", "grand total"]
        .iter()
        .any(|total| label.eq_ignore_ascii_case(total))
}
