//! `taak answer`: how often a language model answers rightly from each policy's context.

mod args;
mod case;
mod examiner;
mod grade;
mod method;
mod prompt;
mod schedule;
mod summary;
mod table;

use std::collections::BTreeMap;
use std::io::{self, Write};

use taak_formats::error::{Error, Result};
use taak_formats::output;
use taak_llm::chat::{Chat, Failure};
use taak_rag::Missing;

pub use self::args::Args;
use self::case::LeftOut;
use self::examiner::{Examiner, Trial};
use self::method::Plan;
use self::summary::Summary;

/// How many different causes of failure to spell out.
const MOST_CAUSES: usize = 5;

pub fn run(args: &Args) -> Result<()> {
    if args.input.missing() == Missing::Keep {
        return Err(Error::usage(
            "a result with no score has no place in a ranked context; use --missing drop",
        ));
    }
    let plan = Plan::new(args)?;
    let examiner = Examiner::new(args)?;
    let (cases, left_out) = case::load(args, &plan)?;
    warn_of_left_out(left_out);

    let trials = schedule::examine_all(&examiner, &cases, &plan.methods, &args.calls)?;
    let summary = Summary {
        model: &args.model.name,
        grade: args.grading.grade,
        questions: cases.len(),
        with_relevant: cases.iter().filter(|case| case.oracle.is_some()).count(),
        left_out,
        requests: examiner.reader.traffic(),
        judge_requests: examiner.judge.as_ref().map(Chat::traffic),
        methods: summary::rows(&plan.methods, &cases, &trials, args.per_query),
    };

    let mut out = output::stdout();
    if args.json {
        serde_json::to_writer_pretty(&mut out, &summary).map_err(io::Error::from)?;
        writeln!(out)?;
    } else {
        table::write(&summary, &mut out)?;
    }
    out.flush()?;

    warn_of_failures(&trials);
    if summary.methods.iter().all(|row| row.graded == 0) {
        return Err(Error::data("no question could be graded"));
    }
    Ok(())
}

fn warn_of_left_out(left_out: LeftOut) {
    for (count, why) in [
        (left_out.no_question, "they are not in --queries"),
        (left_out.no_answer, "they have no gold answer"),
    ] {
        if count > 0 {
            output::warn(format_args!("queries left out because {why}: {count}"));
        }
    }
}

fn warn_of_failures(trials: &[Vec<Trial>]) {
    let mut causes = BTreeMap::<String, usize>::new();
    for failure in trials
        .iter()
        .flatten()
        .filter_map(|trial| trial.result.as_ref().err())
    {
        let advice = match failure {
            Failure::Overlong => "; --depth and --max-k shorten it",
            _ => "",
        };
        *causes.entry(format!("{failure}{advice}")).or_default() += 1;
    }
    let mut causes: Vec<_> = causes.into_iter().collect();
    causes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    for (cause, count) in causes.iter().take(MOST_CAUSES) {
        output::warn(format_args!("{count} not graded: {cause}"));
    }
    if causes.len() > MOST_CAUSES {
        output::note("there were other causes too; --json --per-query lists them all");
    }
}
