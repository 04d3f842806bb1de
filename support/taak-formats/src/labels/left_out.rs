//! The queries that cannot be measured.

use std::fmt;

use serde::Serialize;

/// How many queries were not measured, by reason.
#[derive(Debug, Default, Clone, Copy, Serialize)]
pub struct LeftOut {
    pub not_labelled: usize,
    pub not_in_run: usize,
    pub yes_no: usize,
    pub no_answer: usize,
    pub nothing_relevant: usize,
    /// Known only once the results are ranked and cut to the depth.
    pub nothing_relevant_in_pool: usize,
}

impl fmt::Display for LeftOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reasons = [
            (self.not_labelled, "with no labels"),
            (self.not_in_run, "labelled but not in the run"),
            (self.yes_no, "with a yes or no answer"),
            (self.no_answer, "with no gold answer"),
            (self.nothing_relevant, "with no document judged relevant"),
            (
                self.nothing_relevant_in_pool,
                "with nothing relevant in the pool",
            ),
        ];
        let given = reasons.iter().filter(|(count, _)| *count > 0);
        let given: Vec<_> = given.map(|(count, why)| format!("{count} {why}")).collect();
        if given.is_empty() {
            f.write_str("none left out")
        } else {
            write!(f, "left out: {}", given.join(", "))
        }
    }
}
