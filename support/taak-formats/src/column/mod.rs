//! One column of numbers from a table, from JSON, or from a file of nothing else.

mod json;
mod sniff;

use self::sniff::Shape;

use super::detect::{self, Format};

use super::limits::Held;
use super::number;
use super::numbers;
use super::text::{Fault, Reader, Source, is_comment};
use crate::error::{Error, Result, quote};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Column {
    /// The file, as messages name it.
    pub source: String,
    pub name: Option<String>,
    /// Finite, and in the input's order.
    pub values: Vec<f64>,
    /// How many missing values were left out.
    pub dropped: usize,
}

#[derive(Debug, Clone, Default)]
pub struct ColumnChoice {
    /// A name, or a number from 1. Without it, there must be just one column of numbers.
    pub column: Option<String>,
    pub format: Option<Format>,
    pub drop_missing: bool,
}

impl Column {
    pub fn read(source: Source, choice: &ColumnChoice) -> Result<Self> {
        let mut reader = Reader::new(source);
        let mut values = Values {
            choice,
            column: Self::default(),
            held: Held::default(),
        };
        if detect::enter_json(&mut reader, choice.format)? {
            values.column.name.clone_from(&choice.column);
            for_each_record(&mut reader, |record, start| {
                json::read(record, start, &mut values)
            })?;
        } else {
            values.read_text(&mut reader)?;
        }
        let source = reader.name().to_string();
        if values.column.values.is_empty() {
            return Err(Error::data(format_args!("{source} holds no numbers")));
        }
        Ok(Self {
            source,
            ..values.column
        })
    }
}

/// Whether a row is a spreadsheet's total, which would pass for the most extreme value of all.
fn is_total(row: &str) -> bool {
    let label = row
        .trim_start_matches(['"', ' '])
        .split(['"', ',', ';', '\t', '|'])
        .next()
        .unwrap_or_default();
    ["total", "totals", "grand total"]
        .iter()
        .any(|total| label.trim().eq_ignore_ascii_case(total))
}

/// A column as it fills.
struct Values<'a> {
    choice: &'a ColumnChoice,
    column: Column,
    held: Held,
}

impl Values<'_> {
    fn read_text(&mut self, reader: &mut Reader) -> Result<()> {
        match sniff::shape(reader, self.choice)? {
            Shape::Table(table, name) => {
                // A column with no number in its first row is more likely the wrong one than a dirty one.
                let advice = name.as_ref().map_or(String::new(), |name| {
                    format!(" (in column {}; --column chooses another)", quote(name))
                });
                self.column.name = name;

                for_each_record(reader, |record, start| {
                    let advice = if self.column.values.is_empty() {
                        &*advice
                    } else {
                        ""
                    };
                    let fault = |message| Fault::new(start, format_args!("{message}{advice}"));
                    match table.row(record).map_err(fault)? {
                        Some(_) if is_total(record) => Err(Fault::new(
                            start,
                            "this row looks like the total of the others; delete it, or rename it if it is data",
                        )),
                        Some(row) => self.push(row.score, start),
                        None => Ok(()),
                    }
                })
            }
            Shape::Loose(mark) => for_each_record(reader, |record, start| {
                numbers::spans(record)
                    .filter(|_| !is_comment(record))
                    .try_for_each(|span| {
                        let value = number::parse(&record[span], mark);
                        self.push(value.map_err(|message| Fault::new(start, message))?, start)
                    })
            }),
        }
    }

    fn push(&mut self, value: f64, at: usize) -> Result<(), Fault> {
        let Column {
            values, dropped, ..
        } = &mut self.column;
        let position = values.len() + *dropped + 1;
        if value.is_finite() {
            self.held
                .add(size_of::<f64>())
                .map_err(|message| Fault::new(at, message))?;
            values.push(value);
        } else if value.is_infinite() {
            return Err(Fault::new(
                at,
                format_args!("value {position} is {value}; every value must be finite"),
            ));
        } else if self.choice.drop_missing {
            *dropped += 1;
        } else {
            let message = format!(
                "value {position} is missing or NaN; pass --missing drop to leave such values out"
            );
            return Err(Fault::new(at, message));
        }
        Ok(())
    }
}

fn for_each_record(
    reader: &mut Reader,
    mut visit: impl FnMut(&str, usize) -> Result<(), Fault>,
) -> Result<()> {
    while let Some(block) = reader.next_records()? {
        let visited = block
            .iter()
            .try_for_each(|(start, record)| visit(record, start));
        visited.map_err(|fault| block.locate(fault))?;
    }
    Ok(())
}
