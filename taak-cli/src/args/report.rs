//! How `tail` and `maxima` hand over their results.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use taak_formats::error::{Error, Result};
use taak_formats::{Column, output, time};
use taak_report::Page;
use taak_report::tail::Origin;
use taak_stats::{Observations, suspect};

#[derive(Debug, clap::Args)]
pub struct ReportArgs {
    /// Write JSON instead of tables
    #[arg(long, help_heading = "Output")]
    json: bool,

    /// Also write a page with the diagnostic plots
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    html: Option<PathBuf>,
}

impl ReportArgs {
    pub fn check(&self) -> Result<()> {
        if self.json && self.page_goes_to_stdout() {
            return Err(Error::usage(
                "--json and --html cannot both write to standard output; give --html a file",
            ));
        }
        Ok(())
    }

    pub fn write(
        &self,
        json: &impl serde::Serialize,
        text: &str,
        page: impl FnOnce() -> Result<Page>,
        warnings: &[String],
    ) -> Result<()> {
        if let Some(path) = &self.html {
            taak_report::save(path, &page()?.render())?;
        }
        let mut out = output::stdout();
        if self.json {
            serde_json::to_writer_pretty(&mut out, json).map_err(io::Error::from)?;
            writeln!(out)?;
        } else if !self.page_goes_to_stdout() {
            write!(out, "{text}")?;
        }
        out.flush()?;
        warnings.iter().for_each(output::warn);
        Ok(())
    }

    fn page_goes_to_stdout(&self) -> bool {
        self.html.as_deref() == Some(Path::new("-"))
    }
}

/// The values, with their times if they have any.
pub fn observations(column: &Column) -> Observations<f64> {
    let observations = Observations::new(column.values.as_slice());
    match &column.times {
        Some(times) => observations.times(times.as_slice(), time::YEAR),
        None => observations,
    }
}

pub fn origin(column: &Column) -> Origin {
    Origin {
        source: column.source.clone(),
        column: column.name.clone(),
        missing: column.dropped,
        lines: column.lines.clone(),
    }
}

/// The error of an analysis that failed, after a warning for each value that may be the cause.
pub fn refuse(column: &Column, reason: String) -> Error {
    let origin = origin(column);
    for suspect in suspect::find(&column.values) {
        output::warn(origin.suspect(&suspect));
    }
    Error::file(&column.source, reason)
}
