//! Finds out whether each query's rows are together, and brings them together if they are not.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex};

use indexmap::IndexMap;

use super::pipeline::{Blocks, in_order};
use crate::Rows;
use crate::error::Result;
use crate::limits::{self, Held, MAX_RESULTS};
use crate::text::{BLOCK_BYTES, Block, Reader};

/// The queries met so far, at eight bytes each however long their names are.
#[derive(Debug, Default)]
pub struct Seen {
    hasher: RandomState,
    hashes: HashSet<u64>,
}

impl Seen {
    /// Whether the query is new. Among a million queries, the odds are 1 in 30 million that a new
    /// one is taken for an old one, which costs a file time and makes a pipe stop with an error.
    pub fn insert(&mut self, query: &str) -> bool {
        self.hashes.insert(self.hasher.hash_one(query))
    }
}

/// Reads only the queries of the rows, until one returns or the input ends.
pub fn is_grouped(blocks: &Arc<Mutex<Blocks>>, rows: &Rows, threads: usize) -> Result<bool> {
    let rows = rows.clone();
    let queries_in = move |block: Block| rows.queries_in(&block);
    let (mut seen, mut is_grouped) = (Seen::default(), true);
    in_order(threads, blocks, queries_in, |queries| {
        is_grouped = queries.iter().all(|query| seen.insert(query));
        Ok(if is_grouped {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        })
    })?;
    Ok(is_grouped)
}

/// A whole input in memory, which gives its rows query by query.
#[derive(Debug)]
pub struct Gathered {
    name: Arc<str>,
    text: String,
    queries: indexmap::map::IntoValues<String, Vec<Stored>>,
}

#[derive(Debug)]
struct Stored {
    /// The limit on memory keeps offsets within 32 bits.
    span: Range<u32>,
    line: u64,
}

impl Gathered {
    /// Queries keep the order in which they first appear, and each query's rows keep theirs.
    pub fn read(reader: &mut Reader, rows: &Rows) -> Result<Self> {
        let (mut text, mut queries) = (String::new(), IndexMap::<String, Vec<Stored>>::new());
        let mut held = Held::default();
        while let Some(block) = reader.next_queries(|record| rows.query_of(record))? {
            for (start, record) in block.iter() {
                let row = rows
                    .row(record, start)
                    .map_err(|fault| block.locate(fault))?;
                let Some(query) = row.and_then(|row| row.query) else {
                    continue;
                };
                let mut size = record.len() + size_of::<Stored>();
                let stored = match queries.get_mut(&*query) {
                    Some(stored) => stored,
                    None => {
                        size += query.len() + 4 * Held::PER_STRING;
                        queries.entry(query.into_owned()).or_default()
                    }
                };
                held.add(size)
                    .map_err(|message| block.error(start, message))?;
                if stored.len() == MAX_RESULTS {
                    return Err(block.error(start, limits::too_many_results()));
                }
                text.try_reserve(record.len())
                    .map_err(|_| block.error(start, "out of memory"))?;
                let from = text.len() as u32;
                text.push_str(record);
                stored.push(Stored {
                    span: from..text.len() as u32,
                    line: block.line_at(start),
                });
            }
            rows.check_end(&block)?;
        }
        Ok(Self {
            name: reader.name().clone(),
            text,
            queries: queries.into_values(),
        })
    }
}

impl Iterator for Gathered {
    type Item = Result<Block>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut block = Block::new(self.name.clone(), String::new(), 1);
        while block.text.len() < BLOCK_BYTES
            && let Some(rows) = self.queries.next()
        {
            for Stored { span, line } in rows {
                block.push(&self.text[span.start as usize..span.end as usize], line);
            }
        }
        (!block.records.is_empty()).then_some(Ok(block))
    }
}
