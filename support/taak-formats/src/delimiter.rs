//! Splits a row of a table into its fields.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};

use super::text::Framing;

/// What stands for `|` in a table that is drawn with lines.
const BOX_BARS: [char; 4] = ['│', '┃', '┆', '║'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Delimiter {
    /// Any run of spaces and tabs, with no quoting, as in TREC files.
    Whitespace,
    /// One character, with the quoting of CSV.
    Byte(u8),
    /// A row is one field.
    None,
}

impl Delimiter {
    pub const TAB: Self = Self::Byte(b'\t');
    pub const SEMICOLON: Self = Self::Byte(b';');
    pub const COMMA: Self = Self::Byte(b',');

    /// The delimiters to try, the ones that are rarest inside a field first.
    pub const ALL: [Self; 5] = [
        Self::TAB,
        Self::SEMICOLON,
        Self::Byte(b'|'),
        Self::COMMA,
        Self::Whitespace,
    ];

    pub fn framing(self) -> Framing {
        match self {
            Self::Byte(byte) => Framing::Quoted(byte),
            Self::Whitespace | Self::None => Framing::Lines,
        }
    }

    pub fn split(self, row: &str) -> Vec<Cow<'_, str>> {
        // No header is this wide, and a line of nothing but delimiters must not fill the memory.
        const MOST: usize = 100_000;
        let mut fields = Vec::new();
        self.for_each_field(row, |index, field| {
            fields.extend((index < MOST).then_some(field))
        });
        fields
    }

    /// Calls `visit` with the index and the text of each field, trimmed and unquoted.
    pub fn for_each_field<'a>(self, row: &'a str, mut visit: impl FnMut(usize, Cow<'a, str>)) {
        let mut borrow = |(index, field): (usize, &'a str)| visit(index, field.into());
        match self {
            Self::Whitespace => row.split_ascii_whitespace().enumerate().for_each(borrow),
            Self::None => borrow((0, row.trim().trim_matches('"'))),
            Self::Byte(b'|') if !row.contains('|') && row.contains(BOX_BARS) => {
                row.split(BOX_BARS)
                    .map(str::trim)
                    .enumerate()
                    .for_each(borrow);
            }
            Self::Byte(byte) if !row.contains('"') => {
                // For short fields, a test of each character is quicker than a search.
                row.split([char::from(byte)])
                    .map(str::trim)
                    .enumerate()
                    .for_each(borrow);
            }
            Self::Byte(byte) => CSV_READERS.with_borrow_mut(|readers| {
                let reader = readers.entry(byte).or_insert_with(|| csv_reader(byte));
                unquote(reader, row, |index, field| {
                    visit(index, field.to_owned().into())
                });
            }),
        }
    }
}

thread_local! {
    /// One for each delimiter met so far: building a reader takes far longer than reading a row.
    static CSV_READERS: RefCell<BTreeMap<u8, csv_core::Reader>> = RefCell::default();
}

fn unquote(reader: &mut csv_core::Reader, row: &str, mut visit: impl FnMut(usize, &str)) {
    reader.reset();
    // Unquoting only shortens a field, so the buffer cannot fill up.
    let (mut rest, mut buffer) = (row.as_bytes(), vec![0; row.len() + 1]);
    let (mut index, mut filled) = (0, 0);
    loop {
        let (result, used, written) = reader.read_field(rest, &mut buffer[filled..]);
        (rest, filled) = (&rest[used..], filled + written);
        match result {
            ReadFieldResult::InputEmpty => {}
            ReadFieldResult::Field { .. } => {
                visit(index, String::from_utf8_lossy(&buffer[..filled]).trim());
                (index, filled) = (index + 1, 0);
            }
            ReadFieldResult::OutputFull | ReadFieldResult::End => break,
        }
    }
}

pub fn csv_reader(delimiter: u8) -> csv_core::Reader {
    ReaderBuilder::new()
        .delimiter(delimiter)
        .terminator(Terminator::Any(b'\n'))
        .build()
}
