//! How to read a column of numbers.

use std::path::Path;

use encoding_rs::Encoding;
use taak_formats::error::Result;
use taak_formats::text::Source;
use taak_formats::{Column, ColumnChoice};

use super::format::FormatArg;

#[derive(Debug, Clone, Default, clap::Args)]
pub struct ColumnArgs {
    /// The column or JSON field to read, by name or by number from 1 [default: the only one with numbers]
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    column: Option<String>,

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
    /// Reads a file, or standard input for no path or `-`.
    pub fn read(&self, path: Option<&Path>) -> Result<Column> {
        let choice = ColumnChoice {
            column: self.column.clone(),
            format: self.format.map(Into::into),
            drop_missing: self.missing == Gaps::Drop,
        };
        Column::read(Source::open(path, self.encoding)?, &choice)
    }
}
