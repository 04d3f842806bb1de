//! The analysis of a tail, as text, JSON and a page.

mod advice;
mod charts;
mod tables;

use serde::Serialize;
use taak_stats::Error;
use taak_stats::analysis::TailAnalysis;

pub use advice::refusal;

use crate::Page;
use crate::extremes::GOOD_FIT;
pub use crate::extremes::Origin;

type Analysis = TailAnalysis<f64>;

/// Serialized, this is the JSON output.
#[derive(Debug, Serialize)]
pub struct Report<'a> {
    #[serde(flatten)]
    origin: &'a Origin,
    #[serde(flatten)]
    analysis: &'a Analysis,
    /// Each with its place and the option to type.
    pub warnings: Vec<String>,
}

impl<'a> Report<'a> {
    pub fn new(analysis: &'a Analysis, origin: &'a Origin) -> Self {
        let warnings = analysis.warnings.iter();
        Self {
            origin,
            analysis,
            warnings: warnings
                .map(|warning| advice::warning(warning, origin))
                .collect(),
        }
    }

    /// The tables for a terminal, without the warnings.
    pub fn text(&self) -> String {
        let overview = tables::overview(self.analysis, self.origin).join("\n") + "\n";
        let tables = tables::results(self.analysis).chain([tables::tests(&self.analysis.tests)]);
        let append = |text, table| format!("{text}\n{table}");
        let text = tables.fold(overview, append);
        match tables::trend(self.analysis) {
            Some((sentences, tables)) => {
                tables.fold(format!("{text}\n{}\n", sentences.join("\n")), append)
            }
            None => text,
        }
    }

    pub fn page(&self) -> Result<Page, Error> {
        let Self {
            analysis, origin, ..
        } = *self;
        let side = analysis.tail.pick("upper", "lower");
        let mut page = Page::new(format!("The {side} tail of {}", origin.subject()));
        page.paragraph(tables::overview(analysis, origin).join(" "));
        for warning in &self.warnings {
            page.paragraph(format!("Warning: {warning}."));
        }
        for table in tables::results(analysis) {
            page.table(&table);
        }
        if let Some((sentences, tables)) = tables::trend(analysis) {
            page.heading("With a trend").paragraph(sentences.join(" "));
            for table in tables {
                page.table(&table);
            }
        }
        page.heading("Does the model fit?")
            .paragraph(GOOD_FIT)
            .table(&tables::tests(&analysis.tests))
            .charts(charts::of_fit(analysis)?);
        if let Some(plots) = analysis.threshold_plots() {
            page.heading("Is the threshold far enough out?")
                .paragraph(
                    "Beyond a good threshold the p-values are no longer small, the mean excess runs \
                     straight, and the shape and the modified scale stay level within their bands.",
                )
                .charts(charts::of_thresholds(analysis, &plots));
        }
        Ok(page)
    }
}
