//! What a labelling would cost, and what came of it. These types are the JSON output too.

use std::fmt;

use serde::Serialize;
use taak_report::{Table, percent, printable};

use super::people::Comparison;
use crate::chat::Traffic;

#[derive(Debug, Serialize)]
pub struct Estimate {
    pub pairs: usize,
    pub queries: usize,
    /// Those that are not in the cache.
    pub calls: usize,
    pub cached: usize,
    /// Of those calls, from their length.
    pub prompt_tokens: usize,
}

#[derive(Debug, Serialize)]
pub struct Summary {
    pub model: String,
    pub pairs: usize,
    pub queries: usize,
    /// How many pairs got each grade, from 0.
    pub grades: [usize; 4],
    pub failed: usize,
    pub min_grade: u8,
    pub agreement: Option<Comparison>,
    pub requests: Traffic,
    /// Of the replies, cached or not, for which the server counted them.
    pub prompt_tokens: Option<u64>,
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{} pairs from {} queries, of which {} are in the cache.\n\
             Grading them takes {} calls and about {} prompt tokens. Nothing was sent.",
            self.pairs, self.queries, self.cached, self.calls, self.prompt_tokens
        )
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = Table::new(["grade", "counts as", "pairs", "%"]).text_columns(2);
        let grades = (0..).zip(self.grades).map(|(grade, count): (u8, _)| {
            let meaning = if grade < self.min_grade {
                "irrelevant"
            } else {
                "relevant"
            };
            (grade.to_string(), meaning, count)
        });
        for (grade, meaning, count) in grades.chain([("failed".into(), "unknown", self.failed)]) {
            let share = percent(count as f64 / self.pairs as f64);
            table.row([grade, meaning.into(), count.to_string(), share]);
        }
        let (pairs, queries, model) = (self.pairs, self.queries, printable(&self.model));
        writeln!(
            f,
            "{pairs} pairs from {queries} queries, graded by {model}.\n\n{table}"
        )?;
        if let Some(agreement) = &self.agreement {
            writeln!(f, "{agreement}")?;
        }
        let tokens = self
            .prompt_tokens
            .map(|tokens| format!(" Prompt tokens: {tokens}."));
        writeln!(
            f,
            "Requests: {}.{}",
            self.requests,
            tokens.unwrap_or_default()
        )
    }
}
