//! Hands out the records of a source in blocks, as soon as they have arrived.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use super::block::{Block, count_lines};
use super::frame::{Framer, Framing};
use super::source::Source;
use crate::error::{Error, Result};
use crate::limits::{self, MAX_RECORD_BYTES, MAX_RESULTS};

const GLIMPSE_BYTES: usize = 1 << 20;

#[derive(Debug)]
pub struct Reader {
    source: Source,
    framing: Framing,
    framer: Framer,
    pending: Pending,
}

/// What has been read and not yet handed out.
#[derive(Debug, Default)]
struct Pending {
    text: String,
    records: Vec<Range<usize>>,
    /// Where in `text` the record begins that has not ended yet.
    open_record: usize,
    lines_before: u64,
    records_before: u64,
    /// The query of the last record looked at, and how many `records` have been looked at.
    last_query: (Option<String>, usize),
    state: State,
}

#[derive(Debug, Default)]
enum State {
    #[default]
    Reading,
    Ended {
        abruptly: bool,
    },
    /// Reported only after the records before the fault have been handed out.
    Failed {
        line: u64,
        message: String,
    },
}

impl Reader {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            framing: Framing::Lines,
            framer: Framer::Lines,
            pending: Pending::default(),
        }
    }

    pub fn name(&self) -> &Arc<str> {
        self.source.name()
    }

    pub fn can_rewind(&self) -> bool {
        self.source.can_rewind()
    }

    /// Reads again from the start of the line with this number.
    pub fn rewind_to(&mut self, line: u64) -> Result<()> {
        self.source.rewind()?;
        self.pending = Pending::default();
        let framing = self.framing;
        self.reframe(Framing::Lines);
        while self.peek(0)?.is_some() && self.line_of(0) < line {
            let indices = Vec::from_iter(0..self.pending.records.len());
            self.skip(indices.partition_point(|&index| self.line_of(index) < line));
        }
        self.reframe(framing);
        Ok(())
    }

    /// The record that is `index` places ahead, which stays to be handed out.
    pub fn peek(&mut self, index: usize) -> Result<Option<&str>> {
        while self.pending.records.len() <= index && self.read_more()? {}
        let Pending { text, records, .. } = &self.pending;
        Ok(records.get(index).map(|span| &text[span.clone()]))
    }

    /// A copy of a peeked record, or of as much of a long one as it takes to tell its kind.
    pub fn glimpse(&mut self, index: usize) -> Result<Option<String>> {
        let start = |record: &str| record[..record.floor_char_boundary(GLIMPSE_BYTES)].to_owned();
        Ok(self.peek(index)?.map(start))
    }

    /// The line on which a peeked record begins, or the next one will.
    pub fn line_of(&self, index: usize) -> u64 {
        let Pending {
            records,
            open_record,
            ..
        } = &self.pending;
        self.line_at(records.get(index).map_or(*open_record, |span| span.start))
    }

    /// Bad data in a peeked record.
    pub fn error(&self, index: usize, message: impl Display) -> Error {
        Error::at(self.name(), self.line_of(index), message)
    }

    /// Drops some peeked records.
    pub fn skip(&mut self, count: usize) {
        if count > 0 {
            self.take(count);
        }
        self.pending.records_before = 0;
    }

    /// Drops the records at the front that pass `test`, all but the last of them.
    pub fn skip_to_last(&mut self, test: impl Fn(&str) -> bool) -> Result<()> {
        while self.peek(0)?.is_some_and(&test) && self.peek(1)?.is_some_and(&test) {
            let Pending { text, records, .. } = &self.pending;
            self.skip(
                records
                    .iter()
                    .take_while(|&span| test(&text[span.clone()]))
                    .count()
                    - 1,
            );
        }
        Ok(())
    }

    /// Divides what has not been handed out, and all that follows, in another way.
    pub fn reframe(&mut self, framing: Framing) {
        (self.framing, self.framer) = (framing, Framer::new(framing));
        self.pending.records.clear();
        self.pending.open_record = 0;
        self.frame(0);
    }

    /// All the records that have arrived.
    pub fn next_records(&mut self) -> Result<Option<Block>> {
        self.peek(0)?;
        let count = self.pending.records.len();
        Ok((count > 0).then(|| self.take(count)))
    }

    /// The records of all the queries that have arrived whole. A record without a query stays
    /// with the one before it.
    pub fn next_queries(
        &mut self,
        mut query_of: impl FnMut(&str) -> Option<Cow<'_, str>>,
    ) -> Result<Option<Block>> {
        loop {
            if let Some(count) = self.pending.start_of_last_query(&mut query_of) {
                return Ok(Some(self.take(count)));
            }
            // Only a bound on memory: some records may be empty rows, and the parser counts exactly.
            if self.pending.records.len() > 2 * MAX_RESULTS {
                return Err(self.error(0, limits::too_many_results()));
            }
            if !self.read_more()? {
                return self.next_records();
            }
        }
    }

    /// Reads once. Returns false if the input had already ended.
    fn read_more(&mut self) -> Result<bool> {
        match &self.pending.state {
            State::Reading => {}
            State::Ended { .. } => return Ok(false),
            State::Failed { line, message } => return Err(Error::at(self.name(), *line, message)),
        }
        if self.pending.text.len() > MAX_RECORD_BYTES {
            let message = format!(
                "a line, a JSON value or the rows of one query run past {} MiB, which is the limit",
                MAX_RECORD_BYTES >> 20
            );
            return Err(self.error(0, message));
        }
        let from = self.pending.text.len();
        match self.source.read_into(&mut self.pending.text) {
            Ok(true) => {}
            Ok(false) => {
                let text = &mut self.pending.text;
                let abruptly = !text.is_empty() && !text.ends_with('\n');
                text.push('\n');
                self.pending.state = State::Ended { abruptly };
            }
            Err(message) => self.fail(self.pending.text.len(), message),
        }
        self.frame(from);
        Ok(true)
    }

    /// Finds the records that end in `text[from..]`.
    fn frame(&mut self, from: usize) {
        let Pending {
            text,
            records,
            open_record,
            ..
        } = &mut self.pending;
        let mut close = |end: usize| {
            if let Some(record) = trim(text, *open_record..end) {
                records.push(record);
            }
            *open_record = end;
        };
        let framed = self
            .framer
            .feed(&text.as_bytes()[from..], |end| close(from + end));
        let unclosed = trim(text, *open_record..text.len());
        match (framed, unclosed, &self.pending.state) {
            (Err(message), ..) => self.fail(self.pending.open_record, message),
            (_, Some(record), State::Ended { .. }) => {
                let what = match self.framing {
                    Framing::Quoted(_) => "a quote that opens here",
                    _ => "the JSON that begins here",
                };
                let last = self.line_at(record.end);
                let message = format!("{what} is not closed by line {last}; is the file cut off?");
                self.fail(record.start, message);
            }
            _ => {}
        }
    }

    fn fail(&mut self, offset: usize, message: String) {
        self.pending.state = State::Failed {
            line: self.line_at(offset),
            message,
        };
    }

    fn line_at(&self, offset: usize) -> u64 {
        1 + self.pending.lines_before + count_lines(&self.pending.text.as_bytes()[..offset])
    }

    /// Hands out one or more records. All text after the last of them stays, so that what is left
    /// does not depend on how much more has arrived.
    fn take(&mut self, count: usize) -> Block {
        let pending = &mut self.pending;
        let end = pending.records[count - 1].end;
        let rest = pending.text.split_off(end);
        let text = std::mem::replace(&mut pending.text, rest);
        let later = pending
            .records
            .drain(count..)
            .map(|span| span.start - end..span.end - end);
        let later = later.collect();

        let mut block = Block::new(self.source.name().clone(), text, pending.lines_before + 1);
        block.records = std::mem::replace(&mut pending.records, later);
        block.records_before = pending.records_before;
        block.ends_abruptly =
            pending.records.is_empty() && matches!(pending.state, State::Ended { abruptly: true });

        pending.open_record -= end;
        pending.lines_before += count_lines(block.text.as_bytes());
        pending.records_before += count as u64;
        pending.last_query.1 = pending.last_query.1.saturating_sub(count);
        block
    }
}

impl Pending {
    /// Where the last query begins, unless it is the only one. Walking back from the end looks at
    /// one query's records, and leaves all the others to the thread that parses them.
    fn start_of_last_query(
        &mut self,
        query_of: &mut impl FnMut(&str) -> Option<Cow<'_, str>>,
    ) -> Option<usize> {
        let looked_at = std::mem::replace(&mut self.last_query.1, self.records.len());
        let mut backwards = (looked_at..self.records.len())
            .rev()
            .filter_map(|index| Some((index, query_of(&self.text[self.records[index].clone()])?)));
        let (mut start, last) = backwards.next()?;
        let before = self.last_query.0.replace(last.to_string());
        for (index, query) in backwards {
            if query != last {
                return Some(start);
            }
            start = index;
        }
        (start > 0 && before.is_some_and(|before| before != last)).then_some(start)
    }
}

/// A record without its line ends, or nothing if it is blank. A byte-order mark goes too: joining
/// files with `cat` leaves one in the middle.
#[inline(always)]
fn trim(text: &str, span: Range<usize>) -> Option<Range<usize>> {
    match text.as_bytes()[span.clone()] {
        [b'!'..=b'~', .., b' '..=b'~', b'\n'] => Some(span.start..span.end - 1),
        _ => trim_any(text, span),
    }
}

fn trim_any(text: &str, span: Range<usize>) -> Option<Range<usize>> {
    let record = text[span.clone()].trim_start_matches(['\n', '\r', '\u{feff}']);
    let start = span.end - record.len();
    let record = record.trim_end_matches(['\n', '\r']);
    (!record.trim_start().is_empty()).then(|| start..start + record.len())
}
