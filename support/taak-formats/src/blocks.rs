//! An input's blocks, with each query's rows brought together if they are not.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;

use crate::error::Result;
use crate::limits::{self, Held, MAX_RESULTS};
use crate::text::{BLOCK_BYTES, Block, Reader};
use crate::{Layout, Rows};

#[derive(Debug)]
pub struct Blocks {
    pub reader: Reader,
    pub layout: Layout,
    gathered: Option<Gathered>,
}

impl Blocks {
    pub fn new(reader: Reader, layout: Layout) -> Self {
        Self {
            reader,
            layout,
            gathered: None,
        }
    }

    /// The rows, if they name their queries and so may be scattered.
    pub fn named_rows(&self) -> Option<&Rows> {
        match &self.layout {
            Layout::Rows(rows) if !self.layout.is_one_query() => Some(rows),
            _ => None,
        }
    }

    /// Reads all the rest into memory, so that the blocks have whole queries.
    pub fn gather(&mut self) -> Result<()> {
        if let Some(rows) = self.named_rows().cloned() {
            self.gathered = Some(Gathered::read(&mut self.reader, &rows)?);
        }
        Ok(())
    }
}

impl Iterator for Blocks {
    type Item = Result<Block>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.gathered {
            Some(gathered) => gathered.next().map(Ok),
            None => self.layout.next_block(&mut self.reader).transpose(),
        }
    }
}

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

/// A whole input in memory, which gives its rows query by query.
#[derive(Debug)]
struct Gathered {
    name: Arc<str>,
    text: String,
    queries: indexmap::map::IntoValues<String, Vec<Stored>>,
    records_before: u64,
}

#[derive(Debug)]
struct Stored {
    /// The limit on memory keeps offsets within 32 bits.
    span: Range<u32>,
    line: u64,
}

impl Gathered {
    /// Queries keep the order in which they first appear, and each query's rows keep theirs.
    fn read(reader: &mut Reader, rows: &Rows) -> Result<Self> {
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
            records_before: 0,
        })
    }
}

impl Iterator for Gathered {
    type Item = Block;

    fn next(&mut self) -> Option<Self::Item> {
        let mut block = Block::new(self.name.clone(), String::new(), 1);
        block.records_before = self.records_before;
        while block.text.len() < BLOCK_BYTES
            && let Some(rows) = self.queries.next()
        {
            for Stored { span, line } in rows {
                block.push(&self.text[span.start as usize..span.end as usize], line);
            }
        }
        self.records_before += block.records.len() as u64;
        (!block.records.is_empty()).then_some(block)
    }
}
