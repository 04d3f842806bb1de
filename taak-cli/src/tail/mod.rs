//! `taak tail`: peaks over threshold for a column of any numbers.

mod analysis;
mod args;
mod charts;
mod checks;
mod levels;
mod summary;
mod tables;
mod trials;
mod warnings;

use std::io::{self, Write};
use std::path::Path;

use analysis::Analysis;
use summary::Summary;
use taak_formats::error::{Error, Result};
use taak_formats::output;
use taak_report::{self, Page};

pub use args::Args;

pub fn run(args: &Args) -> Result<()> {
    args.check()?;
    let column = args.column.read(args.file.as_deref())?;
    let analysis = Analysis::new(&column, args)?;
    let refused = |error| Error::file(&column.source, error);
    let summary = Summary::new(&analysis).map_err(refused)?;

    if let Some(path) = &args.html {
        let page = page(&analysis, &summary).map_err(refused)?;
        taak_report::save(path, &page.render())?;
    }
    let mut out = output::stdout();
    if args.json {
        serde_json::to_writer_pretty(&mut out, &summary).map_err(io::Error::from)?;
        writeln!(out)?;
    } else if args.html.as_deref() != Some(Path::new("-")) {
        writeln!(out, "{}", tables::overview(&summary).join("\n"))?;
        for table in tables::results(&summary).chain([tables::tests(&summary)]) {
            write!(out, "\n{table}")?;
        }
    }
    out.flush()?;
    summary.warnings.iter().for_each(output::warn);
    Ok(())
}

fn page(analysis: &Analysis, summary: &Summary) -> Result<Page, taak_stats::Error> {
    let subject = summary.column.unwrap_or(summary.source);
    let side = summary.tail.pick("upper", "lower");
    let mut page = Page::new(format!("The {side} tail of {subject}"));
    page.paragraph(tables::overview(summary).join(" "));
    for warning in &summary.warnings {
        page.paragraph(format!("Warning: {warning}."));
    }
    for table in tables::results(summary) {
        page.table(&table);
    }
    page.heading("Does the model fit?")
        .paragraph(
            "In a good fit the dots follow the line, and the most extreme few scatter the most. \
             A p-value under 0.05 is evidence against the fit.",
        )
        .table(&tables::tests(summary))
        .charts(charts::of_fit(analysis)?);
    if let Some(trials) = &analysis.trials {
        page.heading("Is the threshold far enough out?")
            .paragraph(
                "Beyond a good threshold the p-values are no longer small, the mean excess runs \
                 straight, and the shape and the modified scale stay level within their bands.",
            )
            .charts(charts::of_thresholds(analysis, trials)?);
    }
    Ok(page)
}
