//! Keeps each query's relevant results, in the format that they came in.

mod cutter;
mod grouping;
mod kept;
mod pipeline;

use std::io::Write;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::thread;

use taak_rag::{Spec, Truncator};

use self::cutter::{Answers, Cutter};
use self::grouping::{Gathered, Seen};
use self::pipeline::{Blocks, in_order, lock};
use crate::error::{Result, quote};
use crate::text::{Reader, Source};
use crate::{Fields, Format, Layout, detect};

/// Reading is done by one thread at a time, and cannot keep many more than these busy.
const MOST_THREADS_UNASKED: usize = 8;

/// How to read the input, and how to cut it.
#[derive(Debug, Clone)]
pub struct Options {
    pub truncator: Truncator<Spec>,
    pub format: Option<Format>,
    pub fields: Fields,
    /// Whether to write a line of JSON for each query, and not its results.
    pub summary: bool,
    pub threads: Option<usize>,
}

/// Cuts each list of `source`. If the input goes wrong, the queries before the fault have been written.
pub fn cut(source: Source, options: Options, out: &mut impl Write) -> Result<()> {
    let Options {
        truncator,
        format,
        fields,
        summary,
        threads,
    } = options;
    let cores = || thread::available_parallelism().map_or(1, NonZero::get);
    let threads = threads.unwrap_or_else(|| cores().min(MOST_THREADS_UNASKED));

    let mut reader = Reader::new(source);
    let layout = detect(&mut reader, format, &fields)?;
    let order = Order::of(reader, &layout, threads)?;
    if let Some(header) = layout.header().filter(|_| !summary) {
        writeln!(out, "{header}")?;
    }
    let cutter = Cutter {
        layout,
        truncator,
        summary,
        budgeted: fields.cost.is_some(),
    };
    let work = move |block| cutter.answer(block);
    let mut seen = matches!(order, Order::Unknown(_)).then(Seen::default);
    let write = |answers| write(answers, seen.as_mut(), out).map(ControlFlow::Continue);
    match order {
        Order::Together(blocks) | Order::Unknown(blocks) => in_order(threads, &blocks, work, write),
        Order::Scattered(blocks) => in_order(threads, &Arc::new(Mutex::new(blocks)), work, write),
    }?;
    Ok(out.flush()?)
}

/// Whether the rows of each query are next to each other, with the blocks to cut.
enum Order {
    Together(Arc<Mutex<Blocks>>),
    Scattered(Gathered),
    /// A pipe can be read only once, so its order shows only as it is cut.
    Unknown(Arc<Mutex<Blocks>>),
}

impl Order {
    fn of(reader: Reader, layout: &Layout, threads: usize) -> Result<Self> {
        let (can_rewind, first_line) = (reader.can_rewind(), reader.line_of(0));
        let blocks = Arc::new(Mutex::new(Blocks {
            reader,
            layout: layout.clone(),
        }));
        let rows = match layout {
            Layout::Rows(rows) if !layout.is_one_query() => rows,
            _ => return Ok(Self::Together(blocks)),
        };
        if !can_rewind {
            return Ok(Self::Unknown(blocks));
        }
        let is_grouped = grouping::is_grouped(&blocks, rows, threads)?;
        lock(&blocks).reader.rewind_to(first_line)?;
        if is_grouped {
            return Ok(Self::Together(blocks));
        }
        let gathered = Gathered::read(&mut lock(&blocks).reader, rows)?;
        Ok(Self::Scattered(gathered))
    }
}

/// Writes a block's answers at once, for a caller that waits for them before it sends more.
fn write(answers: Answers, seen: Option<&mut Seen>, out: &mut impl Write) -> Result<()> {
    let Answers {
        block,
        text,
        queries,
        outcome,
    } = answers;
    let returned = seen.and_then(|seen| queries.iter().find(|query| !seen.insert(&query.name)));
    out.write_all(&text[..returned.map_or(text.len(), |query| query.answer_start)])?;
    out.flush()?;
    let Some(query) = returned else {
        return outcome;
    };
    Err(block.error(
        query.start,
        format_args!(
            "query {} returns after other queries, and a pipe cannot be read again; pass the input \
             as a file, or group it by query first (for a TREC run: sort -s -k1,1)",
            quote(&query.name)
        ),
    ))
}
