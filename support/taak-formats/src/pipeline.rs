//! Works through blocks on several threads, and hands over the results in the input's order.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;

use crate::blocks::{Blocks, Seen};
use crate::error::Result;
use crate::text::Block;

/// How many blocks for each thread may be ahead of the one being written. This bounds the memory.
const BLOCKS_AHEAD: usize = 3;

/// Reading is done by one thread at a time, and cannot keep many more than these busy.
const MOST_THREADS_UNASKED: usize = 8;

/// A place in the output, which will get the result of a block, or nothing at the input's end.
type Slot<T> = Receiver<Option<Result<T>>>;

pub fn usual_threads() -> usize {
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    cores.min(MOST_THREADS_UNASKED)
}

/// Skims a file's queries, and gathers its rows if one returns. A pipe can be read only once, so
/// for that it gives the means to notice as it is read.
pub fn group(blocks: &Arc<Mutex<Blocks>>, threads: usize) -> Result<Option<Seen>> {
    let Some(rows) = lock(blocks).named_rows().cloned() else {
        return Ok(None);
    };
    let (mut seen, mut is_grouped) = (Seen::default(), true);
    if !lock(blocks).reader.can_rewind() {
        return Ok(Some(seen));
    }
    let first_line = lock(blocks).reader.line_of(0);
    let queries_in = move |block: Block| rows.queries_in(&block);
    in_order(threads, blocks, queries_in, |queries| {
        is_grouped = queries.iter().all(|query| seen.insert(query));
        Ok(match is_grouped {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        })
    })?;
    lock(blocks).reader.rewind_to(first_line)?;
    if !is_grouped {
        lock(blocks).gather()?;
    }
    Ok(None)
}

/// Gives `finish` the result of `work` on each block, until it has had enough or there is an error.
///
/// The threads take turns to read, so no thread does only that, and each works on a block that is
/// in its own cache. They are not joined: after an error one of them may be waiting on a pipe
/// that stays open. None starts another read once this has returned.
pub fn in_order<T: Send + 'static>(
    threads: usize,
    blocks: &Arc<Mutex<impl Iterator<Item = Result<Block>> + Send + 'static>>,
    work: impl Fn(Block) -> T + Send + Sync + 'static,
    mut finish: impl FnMut(T) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let work = Arc::new(work);
    let (queue, slots) = mpsc::sync_channel(BLOCKS_AHEAD * threads);
    let spawn = |_: &usize| {
        let (blocks, work, queue) = (Arc::clone(blocks), Arc::clone(&work), queue.clone());
        thread::Builder::new()
            .spawn(move || serve(&blocks, &*work, &queue))
            .is_ok()
    };
    let is_alone = threads == 1 || (0..threads).take_while(spawn).count() == 0;
    drop(queue);
    let next = || {
        if is_alone {
            return lock(blocks).next().map(|block| block.map(&*work));
        }
        let filled = slots.recv().and_then(|slot| slot.recv());
        filled.expect("a thread fills each slot that it queues")
    };
    while let Some(result) = next() {
        if finish(result?)?.is_break() {
            break;
        }
    }
    Ok(())
}

fn serve<T>(
    blocks: &Mutex<impl Iterator<Item = Result<Block>>>,
    work: &impl Fn(Block) -> T,
    queue: &SyncSender<Slot<T>>,
) {
    loop {
        let (filler, slot) = mpsc::sync_channel(1);
        let block = {
            // Queueing under the lock puts the slots in the order of the blocks.
            let mut blocks = lock(blocks);
            if queue.send(slot).is_err() {
                return;
            }
            blocks.next()
        };
        let is_last = !matches!(block, Some(Ok(_)));
        if filler.send(block.map(|block| block.map(work))).is_err() || is_last {
            return;
        }
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no thread panics while it reads")
}
