//! Some whole records, which a thread can parse without the rest of the input.

use std::cell::Cell;
use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use crate::error::Error;

#[derive(Debug, Default)]
pub struct Block {
    pub name: Arc<str>,
    pub text: String,
    /// Where each record lies in `text`, without its line end. Blank records are left out.
    pub records: Vec<Range<usize>>,
    /// How many records of the input came before these.
    pub records_before: u64,
    /// Whether the input ends with the last record, and no line end follows it.
    pub ends_abruptly: bool,
    /// Offsets in `text` with their lines in the input, from which other lines are counted.
    anchors: Vec<(usize, u64)>,
    /// The last answer of `line_at`, so that walking through a block takes linear time.
    last_counted: Cell<(usize, u64)>,
}

/// Something wrong at an offset in a text.
#[derive(Debug)]
pub struct Fault {
    pub at: usize,
    pub message: String,
}

impl Fault {
    pub fn new(at: usize, message: impl Display) -> Self {
        Self {
            at,
            message: message.to_string(),
        }
    }
}

impl Block {
    /// A block with no records yet, whose `text` begins on `line`.
    pub fn new(name: Arc<str>, text: String, line: u64) -> Self {
        Self {
            name,
            text,
            anchors: vec![(0, line)],
            ..Self::default()
        }
    }

    /// Adds a record that was on `line` of the input.
    pub fn push(&mut self, record: &str, line: u64) {
        let start = self.text.len();
        self.text.push_str(record);
        self.records.push(start..self.text.len());
        self.anchors.push((start, line));
    }

    /// Each record, with its offset in `text`.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &str)> {
        self.records
            .iter()
            .map(|span| (span.start, &self.text[span.clone()]))
    }

    /// The line of the input that holds the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> u64 {
        let after = self
            .anchors
            .partition_point(|&(anchor, _)| anchor <= offset);
        let (anchor, last) = (self.anchors[after - 1], self.last_counted.get());
        let (from, line) = if anchor.0 < last.0 && last.0 <= offset {
            last
        } else {
            anchor
        };
        let line = line + count_lines(&self.text.as_bytes()[from..offset]);
        self.last_counted.set((offset, line));
        line
    }

    pub fn locate(&self, fault: Fault) -> Error {
        self.error(fault.at, fault.message)
    }

    pub fn error(&self, offset: usize, message: impl Display) -> Error {
        Error::at(&self.name, self.line_at(offset), message)
    }
}

pub fn count_lines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
