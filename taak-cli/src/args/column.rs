//! How to read a column of numbers.

use std::path::Path;

use encoding_rs::Encoding;
use taak_formats::column::{Code, Column, ColumnChoice, Filter};
use taak_formats::error::{Error, Result};
use taak_formats::text::Source;
use taak_formats::time::TimeFormat;

use super::format::FormatArg;

#[derive(Debug, Clone, Default, clap::Args)]
pub struct ColumnArgs {
    /// The column or JSON field to read, by name, by a path such as data.v, or by number from 1 [default: the only one with numbers]
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    column: Option<String>,

    /// The column of dates or Unix times; or those of date and time, or of year, month, day and so on
    #[arg(
        long,
        value_name = "NAME",
        value_delimiter = ',',
        help_heading = "Input"
    )]
    time: Vec<String>,

    /// day-first, month-first, unix, unix-ms, unix-us, unix-ns, serial (a spreadsheet's days), year,
    /// or a strptime pattern [default: detected]
    #[arg(long, value_name = "FORMAT", requires = "time", help_heading = "Input")]
    time_format: Option<TimeFormat>,

    /// Read only the rows that pass, as in status=200; also !=, <, <=, > and >=. Repeatable
    #[arg(long = "where", value_name = "NAME=VALUE", help_heading = "Input")]
    filters: Vec<Filter>,

    /// Leave out the values written so, as in -9999,M; or read them as a number, as in T=0. Repeatable
    #[arg(
        long = "missing-code",
        value_name = "CODE",
        allow_hyphen_values = true,
        help_heading = "Input"
    )]
    codes: Vec<String>,

    /// What to do with an empty cell, NA or NaN
    #[arg(
        long,
        value_enum,
        value_name = "WHAT",
        default_value_t,
        help_heading = "Input"
    )]
    missing: Gaps,

    /// The format [default: detected]
    #[arg(long, value_enum, help_heading = "Input")]
    format: Option<FormatArg>,

    /// The encoding of a file with no byte-order mark [default: UTF-8, or else Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = super::encoding, help_heading = "Input")]
    encoding: Option<&'static Encoding>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Gaps {
    /// Stop, and say where
    #[default]
    Error,
    /// Leave it out
    Drop,
}

impl ColumnArgs {
    /// Reads a file, or standard input for no path or `-`, with the columns named in `beside`.
    pub fn read_with(&self, path: Option<&Path>, beside: &[&str]) -> Result<Column> {
        let choice = ColumnChoice {
            beside: beside.iter().map(|&name| name.into()).collect(),
            ..self.choice()?
        };
        Column::read(self.open(path)?, &choice)
    }

    pub fn has_time(&self) -> bool {
        !self.time.is_empty()
    }

    pub fn open(&self, path: Option<&Path>) -> Result<Source> {
        Source::open(path, self.encoding)
    }

    pub fn choice(&self) -> Result<ColumnChoice> {
        let codes = self.codes.iter().flat_map(|codes| Code::list(codes));
        let code = |code: &str| {
            code.parse()
                .map_err(|error| Error::usage(format_args!("--missing-code {code}: {error}")))
        };
        Ok(ColumnChoice {
            column: self.column.clone(),
            format: self.format.map(Into::into),
            drop_missing: self.missing == Gaps::Drop,
            codes: codes.map(code).collect::<Result<_>>()?,
            filters: self.filters.clone(),
            time: self.time.clone(),
            time_format: self.time_format.clone().unwrap_or_default(),
            beside: Vec::new(),
        })
    }
}
