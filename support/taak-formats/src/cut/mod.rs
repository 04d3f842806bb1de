//! Keeps each query's relevant results, in the format that they came in.

mod cutter;
mod kept;

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use taak_rag::{Spec, Truncator};

use self::cutter::{Answers, Cutter};
use crate::blocks::{Blocks, Seen};
use crate::check::{Checker, Judge};
use crate::error::{Error, Result, quote};
use crate::pipeline::{group, in_order, usual_threads};
use crate::text::{Block, Reader, Source};
use crate::{Costs, Fields, Format, List, detect};

/// How to read the input, and how to cut it.
#[derive(Debug, Clone)]
pub struct Options {
    pub truncator: Truncator<Spec>,
    pub format: Option<Format>,
    pub fields: Fields,
    pub costs: Option<Costs>,
    /// Whether to write a line of JSON for each query, and not its results.
    pub summary: bool,
    /// Whether each line is a request, and a bad one is answered with its error.
    pub keep_going: bool,
    pub threads: Option<usize>,
}

/// Cuts each list of `source`. If the input goes wrong, the queries before the fault have been written.
pub fn cut(source: Source, options: Options, out: &mut impl Write) -> Result<()> {
    let Options {
        truncator,
        format,
        mut fields,
        costs,
        summary,
        keep_going,
        threads,
    } = options;
    let threads = threads.unwrap_or_else(usual_threads);

    fields.keep_ids |= costs.is_some();
    let mut reader = Reader::new(source);
    let layout = match keep_going {
        true => detect::requests(&mut reader, format, &fields)?,
        false => detect(&mut reader, format, &fields)?,
    };
    let blocks = Arc::new(Mutex::new(Blocks::new(reader, layout.clone())));
    let seen = group(&blocks, threads)?;
    if let Some(header) = layout.header().filter(|_| !summary) {
        writeln!(out, "{header}")?;
    }
    let checker = Checker { layout, fields };
    let mut writer = Writer {
        judge: Judge::new(&checker),
        seen,
        failures: keep_going.then_some(0),
    };
    let cutter = Cutter {
        checker,
        truncator,
        costs,
        summary,
        note: Default::default(),
    };
    let write = |answers| writer.write(answers, out).map(ControlFlow::Continue);
    let outcome = in_order(threads, &blocks, move |block| cutter.answer(block), write);
    out.flush()?;
    match writer.failures {
        Some(count @ 1..) if outcome.is_ok() => Err(Error::data(format_args!(
            "{count} of the requests got an error for an answer"
        ))),
        _ => outcome,
    }
}

/// The part of the work that goes in the input's order.
struct Writer {
    judge: Judge,
    seen: Option<Seen>,
    /// How many units were answered with an error, if that is how they are answered.
    failures: Option<usize>,
}

impl Writer {
    /// Writes a block's answers at once, for a caller that waits for them before it sends more.
    fn write(&mut self, answers: Answers, out: &mut impl Write) -> Result<()> {
        for (lists, answer) in answers.units {
            match (
                self.admit(&lists, &answers.block).and(answer),
                &mut self.failures,
            ) {
                (Ok(answer), _) => out.write_all(&answers.text[answer])?,
                (Err(error), Some(failures)) => {
                    *failures += 1;
                    writeln!(out, "{}", serde_json::json!({"error": error.to_string()}))?;
                }
                (Err(error), None) => return Err(error),
            }
        }
        Ok(out.flush()?)
    }

    fn admit(&mut self, lists: &[List], block: &Block) -> Result<()> {
        if let Some(seen) = &mut self.seen
            && let Some(list) = lists.iter().find(|list| !seen.insert(&list.query))
        {
            return Err(block.error(
                list.start,
                format_args!(
                    "query {} returns after other queries, and a pipe cannot be read again; pass the input \
                     as a file, or group it by query first (for a TREC run: sort -s -k1,1)",
                    quote(&list.query)
                ),
            ));
        }
        self.judge.weigh(lists, block)
    }
}
