//! Where the labels come from.

use std::path::PathBuf;

use taak_formats::error::{Error, Result};
use taak_formats::labels::Labels;
use taak_rag::metrics::Unjudged;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Labels")]
pub struct LabelArgs {
    /// Relevance judgements, in TREC or BEIR form, or a filled sheet from `taak label`
    #[arg(long, value_name = "FILE")]
    qrels: Option<PathBuf>,

    /// The lowest grade that counts as relevant [default: 1, or what `taak label` recorded]
    #[arg(long, value_name = "G")]
    #[arg(allow_negative_numbers = true, conflicts_with = "queries")]
    min_grade: Option<i64>,

    /// What a result with no label is [default: irrelevant; unknown for labels from `taak label`]
    #[arg(long, value_name = "WHAT", requires = "qrels")]
    unjudged: Option<UnjudgedArg>,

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

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum UnjudgedArg {
    /// The labels name every relevant result, as trec_eval takes them
    Irrelevant,
    /// The labels are a sample, and the measures are estimated from it
    Unknown,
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
        let unjudged = self.unjudged.map(|stated| match stated {
            UnjudgedArg::Irrelevant => Unjudged::Irrelevant,
            UnjudgedArg::Unknown => Unjudged::Unknown,
        });
        match (&self.qrels, &self.queries, &self.corpus) {
            (Some(qrels), ..) => Ok(Labels::from_qrels(qrels, self.min_grade)?.unjudged(unjudged)),
            (None, Some(queries), Some(corpus)) => Labels::from_answers(queries, corpus),
            _ => Err(Error::usage(
                "labels are needed: give --qrels FILE, or --queries FILE with --corpus FILE",
            )),
        }
    }
}
