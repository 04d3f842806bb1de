//! The readers of runs, qrels, columns and BEIR files on any bytes: what they accept is whole, and
//! does not depend on how a pipe divides the bytes. The first byte chooses the reader.

#![no_main]

use std::collections::HashSet;
use std::fmt::Debug;

use libfuzzer_sys::fuzz_target;
use taak_formats::error::Result;
use taak_formats::text::Source;
use taak_formats::{Column, ColumnChoice, Fields, Passage, Qrels, Question, Run};
use taak_fuzz::pipe;
use taak_rag::Direction;

fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else {
        return;
    };
    let input = Input {
        bytes,
        piece: usize::from(choice >> 3) + 1,
    };
    match choice % 8 {
        0 | 1 => check_run(&input),
        2 => check_qrels(&input),
        3 => check_column(&input, None),
        4 => check_column(&input, Some("score")),
        5 => check_column(&input, Some("2")),
        6 => _ = input.read(Question::read_all),
        _ => {
            _ = input
                .read(|source| Ok(Passage::read_all(source, &HashSet::from(["a"]))?.remove("a")))
        }
    }
});

struct Input<'a> {
    bytes: &'a [u8],
    piece: usize,
}

impl Input<'_> {
    /// Reads the bytes whole and in pieces. The results are compared as text, where NaN is NaN.
    fn read<T: Debug>(&self, reader: impl Fn(Source) -> Result<T>) -> Option<T> {
        let [whole, pieces] =
            [usize::MAX, self.piece].map(|piece| pipe(self.bytes, piece).and_then(&reader).ok());
        assert_eq!(format!("{whole:?}"), format!("{pieces:?}"));
        whole
    }
}

fn check_run(input: &Input<'_>) {
    let Some(mut run) = input.read(|source| Run::read(source, None, &Fields::default())) else {
        return;
    };
    run.drop_repeats(Direction::Similarity);
    assert_distinct(run.queries.iter().map(|query| &query.id));
    for query in &run.queries {
        assert!(query.ids.is_empty() || query.ids.len() == query.scores.len());
        assert_distinct(query.ids.iter());
    }
}

fn check_qrels(input: &Input<'_>) {
    let [whole, pieces] =
        [usize::MAX, input.piece].map(|piece| pipe(input.bytes, piece).and_then(Qrels::read).ok());
    assert_eq!(whole, pieces);
    assert!(whole.is_none_or(|qrels| qrels.query_count() > 0));
}

fn check_column(input: &Input<'_>, column: Option<&str>) {
    let choice = ColumnChoice {
        column: column.map(String::from),
        drop_missing: true,
        // Every other size of piece also reads times.
        time: Vec::from_iter(input.piece.is_multiple_of(2).then(|| "1".into())),
        ..ColumnChoice::default()
    };
    if let Some(column) = input.read(|source| Column::read(source, &choice)) {
        assert!(!column.values.is_empty() && column.values.iter().all(|value| value.is_finite()));
    }
}

fn assert_distinct(mut names: impl Iterator<Item = impl Eq + std::hash::Hash>) {
    let mut seen = HashSet::new();
    assert!(names.all(|name| seen.insert(name)));
}
