//! Policies compared on labelled runs, as tables, JSON and a page.

pub mod html;
pub mod json;
mod measure;
pub mod tables;

use taak_rag::metrics::RecallBase;

pub use self::measure::{Measured, Plan};

/// Everything that the reports show.
#[derive(Debug)]
pub struct Findings {
    /// What counts as relevant, in words.
    pub relevant: String,
    pub recall: RecallBase,
    pub runs: Vec<Measured>,
}
