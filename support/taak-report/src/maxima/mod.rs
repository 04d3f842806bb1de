//! The analysis of block maxima, as text, JSON and a page. Its times are seconds since 1970.

mod advice;
mod charts;
mod tables;

use serde::Serialize;
use taak_stats::Error;
use taak_stats::maxima::{Block, MaximaAnalysis};

pub use advice::refusal;

use crate::Page;
pub use crate::extremes::Origin;
use crate::extremes::tables::tests;

type Analysis = MaximaAnalysis<f64>;

/// Serialized, this is the JSON output.
#[derive(Debug, Serialize)]
pub struct Report<'a> {
    #[serde(flatten)]
    origin: &'a Origin,
    /// How many were fitted.
    blocks: usize,
    #[serde(flatten)]
    analysis: &'a Analysis,
    /// Each with its place and the option to type.
    pub warnings: Vec<String>,
    /// The blocks, unless they are the input again.
    maxima: Option<&'a [Block<f64>]>,
}

impl<'a> Report<'a> {
    pub fn new(analysis: &'a Analysis, origin: &'a Origin) -> Self {
        let warnings = analysis.warnings.iter();
        Self {
            origin,
            blocks: analysis.blocks.len(),
            analysis,
            warnings: warnings
                .map(|warning| advice::warning(warning, analysis, origin))
                .collect(),
            maxima: is_cut(analysis).then_some(&analysis.blocks),
        }
    }

    /// The tables for a terminal, without the warnings.
    pub fn text(&self) -> String {
        let overview = tables::overview(self.analysis, self.origin).join("\n") + "\n";
        let tables = tables::results(self.analysis).chain([tests(&self.analysis.tests)]);
        tables.fold(overview, |text, table| format!("{text}\n{table}"))
    }

    pub fn page(&self) -> Result<Page, Error> {
        let Self {
            analysis, origin, ..
        } = *self;
        let mut page = Page::new(format!(
            "The {} of {}",
            extremes(analysis),
            origin.subject()
        ));
        page.paragraph(tables::overview(analysis, origin).join(" "));
        for warning in &self.warnings {
            page.paragraph(format!("Warning: {warning}."));
        }
        for table in tables::results(analysis) {
            page.table(&table);
        }
        let adjusted = analysis.trend.as_ref().map(|trend| {
            let setting = crate::extremes::trend::setting(trend);
            format!(" In all but the record, the values are adjusted to {setting}.")
        });
        page.heading("Does the model fit?")
            .paragraph(crate::extremes::GOOD_FIT.to_owned() + &adjusted.unwrap_or_default())
            .table(&tests(&analysis.tests))
            .charts(charts::all(analysis)?);
        Ok(page)
    }
}

fn is_cut(analysis: &Analysis) -> bool {
    analysis.blocks.len() < analysis.observations
}

fn extremes(analysis: &Analysis) -> &'static str {
    analysis.tail.pick("maxima", "minima")
}
