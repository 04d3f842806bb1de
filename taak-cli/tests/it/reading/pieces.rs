//! A pipe delivers its bytes in pieces of any size, and what is read must not depend on them.

use std::io::{self, Cursor, Read};

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use taak_formats::text::Source;
use taak_formats::{Fields, Run};

use crate::support::saved_every_way;

struct Trickle {
    bytes: Cursor<Vec<u8>>,
    piece: usize,
}

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let piece = self.piece.min(buffer.len());
        self.bytes.read(&mut buffer[..piece])
    }
}

/// The run or the error, as text so that NaN equals itself.
fn read(bytes: &[u8], piece: usize) -> String {
    taak_formats::output::hush();
    let source = Source::new(
        "pipe",
        Trickle {
            bytes: Cursor::new(bytes.to_vec()),
            piece,
        },
        None,
    );
    format!(
        "{:?}",
        source.and_then(|source| Run::read(source, None, &Fields::default()))
    )
}

const SAMPLES: [&str; 5] = [
    "a Q0 é 1 0.9 run\na Q0 € 2 0.5 run\n# note\nb Q0 x 1 0.7 run\nc Q0 x 1 0.7 run\n",
    "query,doc,score\na,\"é\n\"\"x\",0.9\n,,\na,y,0.5\nb,x,0.7\n",
    "{\"qid\": 1, \"id\": \"é\\\"}\", \"score\": 1}\n{\"qid\": 2, \"id\": \"x\", \"score\": NaN}\n",
    "{\n\"hits\": [\n{\"id\": \"]é\", \"score\": 1}\n]\n}[2, 1]\n",
    ".9 .8 .1\n.5 .4\n",
];

#[test]
fn a_first_piece_that_is_only_a_line_end_does_not_hide_the_encoding() {
    let utf16: Vec<_> = "\n.9 .8"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert!(read(&utf16, 1).contains("[0.9, 0.8]"));
}

#[test]
fn carriage_returns_between_pieces_are_all_counted() {
    assert!(read(b"      \r\r\r\r17", 1).contains("line: 5"));
}

#[test]
fn what_follows_the_header_is_framed_alike_however_much_has_arrived() {
    let table = b"doc,score\n\r\"a,1\n";
    assert_eq!(read(table, 1), read(table, usize::MAX));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn small_pieces_read_as_one_large_piece_does(
        (_, bytes) in select(SAMPLES.into_iter().flat_map(saved_every_way).collect::<Vec<_>>()),
        piece in 1..9usize,
        lost in prop_oneof![Just(0), 0..12usize],
    ) {
        let bytes = &bytes[..bytes.len() - lost];
        prop_assert_eq!(read(bytes, piece), read(bytes, usize::MAX));
    }
}
