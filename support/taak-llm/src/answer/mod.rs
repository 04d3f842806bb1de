//! How often a language model answers rightly from each policy's context.

mod case;
mod examiner;
mod grade;
mod method;
mod prompt;
mod summary;
mod table;

use std::io::{self, Write};

use taak_formats::error::{Error, Result};
use taak_formats::output;

pub use self::case::{Cases, Sources};
pub use self::examiner::Examiner;
pub use self::grade::Grading;
pub use self::method::{Method, Plan};
use self::summary::Summary;
use crate::calls::warn_of_failures;
use crate::chat::{Chat, Failure};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Table,
    Json,
    /// With each question's reply and result.
    JsonPerQuery,
}

/// Asks every question under every method, and reports to `out`.
pub fn run(
    examiner: &Examiner,
    cases: &Cases,
    methods: &[Method],
    form: Form,
    mut out: impl Write,
) -> Result<()> {
    let Cases { cases, left_out } = cases;
    let calls = &examiner.calls;
    let trials = calls.work_through(cases, "questions", |case| examiner.examine(case, methods))?;
    let summary = Summary {
        model: examiner.reader.model(),
        grade: examiner.grading,
        questions: cases.len(),
        with_relevant: cases.iter().filter(|case| case.oracle.is_some()).count(),
        left_out: *left_out,
        requests: examiner.reader.traffic(),
        judge_requests: examiner.judge.as_ref().map(Chat::traffic),
        methods: summary::rows(methods, cases, &trials, form == Form::JsonPerQuery),
    };
    if form == Form::Table {
        table::write(&summary, &mut out)?;
    } else {
        serde_json::to_writer_pretty(&mut out, &summary).map_err(io::Error::from)?;
        writeln!(out)?;
    }
    out.flush()?;

    let failures = trials.iter().flatten();
    let causes = failures.filter_map(|trial| match trial.result.as_ref().err()? {
        failure @ Failure::Overlong => Some(format!("{failure}; --depth and --max-k shorten it")),
        failure => Some(failure.to_string()),
    });
    if warn_of_failures(causes) {
        output::note("there were other causes too; --json --per-query lists them all");
    }
    if summary.methods.iter().all(|row| row.graded == 0) {
        return Err(Error::data("no question could be graded"));
    }
    Ok(())
}
