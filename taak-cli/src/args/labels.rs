//! Where the labels come from.

use std::path::PathBuf;

use taak_formats::error::{Error, Result};
use taak_formats::labels::Labels;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Labels")]
pub struct LabelArgs {
    /// Relevance judgements, in TREC or BEIR form; an unjudged result is not relevant
    #[arg(long, value_name = "FILE")]
    qrels: Option<PathBuf>,

    /// The lowest grade that counts as relevant
    #[arg(long, value_name = "G", default_value_t = 1)]
    #[arg(allow_negative_numbers = true, conflicts_with = "queries")]
    min_grade: i64,

    /// Instead of --qrels, questions with gold `answers` (BEIR JSONL): a passage that holds an
    /// answer is relevant
    #[arg(
        long,
        value_name = "FILE",
        requires = "corpus",
        conflicts_with = "qrels"
    )]
    queries: Option<PathBuf>,

    /// The passages to look for the answers in (BEIR JSONL)
    #[arg(
        long,
        value_name = "FILE",
        requires = "queries",
        conflicts_with = "qrels"
    )]
    corpus: Option<PathBuf>,
}

impl LabelArgs {
    /// Whether any labels were named.
    pub fn are_given(&self) -> bool {
        self.paths().next().is_some()
    }

    /// Whether the labels come from gold answers.
    pub fn are_answers(&self) -> bool {
        self.queries.is_some()
    }

    /// The files that were named.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.qrels, &self.queries, &self.corpus]
            .into_iter()
            .flatten()
    }

    pub fn read(&self) -> Result<Labels> {
        match (&self.qrels, &self.queries, &self.corpus) {
            (Some(qrels), ..) => Labels::from_qrels(qrels, self.min_grade),
            (None, Some(queries), Some(corpus)) => Labels::from_answers(queries, corpus),
            _ => Err(Error::usage(
                "labels are needed: give --qrels FILE, or --queries FILE with --corpus FILE",
            )),
        }
    }
}
