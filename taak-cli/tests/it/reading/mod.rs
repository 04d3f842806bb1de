//! The readers that `eval`, `calibrate`, `explain`, `answer` and `tail` share.

mod beir;
mod columns;
mod pieces;
mod qrels;
mod runs;

use std::io::Cursor;

use taak_formats::text::Source;

fn source(bytes: impl Into<Vec<u8>>) -> Source {
    taak_formats::output::hush();
    Source::new("sample", Cursor::new(bytes.into()), None).unwrap()
}
