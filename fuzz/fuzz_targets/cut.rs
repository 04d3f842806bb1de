//! `taak cut` on any bytes: the output does not depend on how a pipe divides them, k is within
//! bounds, and JSON stays valid. The first byte chooses the options.

#![no_main]

use libfuzzer_sys::fuzz_target;
use serde_json::Value;
use taak_formats::Format;
use taak_formats::cut::{Options, cut};
use taak_fuzz::pipe;
use taak_rag::{Direction, Missing, Truncator};

fn options(choice: u8, summary: bool) -> Options {
    let truncator = Truncator::new("top:2".parse().unwrap());
    let (mut fields, mut format) = (taak_formats::Fields::default(), None);
    // The higher bits, which also size the pieces, switch on the options that go with any other.
    let keep_going = choice >> 6 == 1;
    if choice >> 6 == 2 {
        (fields.batched, fields.drop_self, fields.keep_ids) = (true, true, true);
        (fields.sentinel, fields.also_cut) = (Some(100.0), Some(vec!["a".into(), "a.b".into()]));
    }
    let truncator = match choice % 8 {
        0 => truncator,
        1 => {
            fields.direction = Some(Direction::Distance);
            truncator
                .missing(Missing::Keep)
                .direction(Direction::Distance)
        }
        2 => {
            (fields.score, fields.query) = (Some("a.b".into()), Some("c".into()));
            truncator.missing(Missing::Drop)
        }
        3 => {
            fields.list = Some("a.*.b".into());
            truncator.floor(0.5)
        }
        4 => {
            fields.cost = Some("tokens".into());
            truncator.budget(9.0)
        }
        5 => {
            (fields.score, fields.query) = (Some("2".into()), Some("1".into()));
            format = Some(Format::Csv);
            truncator
        }
        other => {
            format = Some(if other == 6 {
                Format::Jsonl
            } else {
                Format::Numbers
            });
            truncator
        }
    };
    Options {
        truncator,
        format,
        fields,
        costs: None,
        summary,
        keep_going,
        threads: Some(1),
    }
}

fuzz_target!(|data: &[u8]| {
    let Some((&choice, input)) = data.split_first() else {
        return;
    };
    let [write, summarise] = &[false, true].map(|summary| options(choice, summary));
    let kept = run(write, input, usize::MAX);
    assert_eq!(kept, run(write, input, usize::from(choice >> 3) + 1));
    let summary = run(summarise, input, usize::MAX);
    assert_eq!(kept.is_some(), summary.is_some());

    let (Some(kept), Some(summary)) = (kept, summary) else {
        return;
    };
    for line in summary
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
    {
        let count = |field| line[field].as_u64().unwrap_or(0);
        assert!(count("k") <= count("n"), "{line}");
        // Pins are kept however many they are.
        let is_pin = line["threshold"]
            .as_f64()
            .is_some_and(|score| score.abs() > 1e38);
        assert!(is_pin || count("k") <= 2 + count("missing"), "{line}");
    }
    let is_json = |text: &[u8]| {
        serde_json::from_slice::<Value>(text)
            .is_ok_and(|value| value.is_array() || value.is_object())
    };
    let is_read_as_json = ![5, 7].contains(&(choice % 8)) && is_json(input);
    assert!(
        !is_read_as_json || kept.is_empty() || is_json(kept.as_bytes()),
        "{kept}"
    );
});

/// The output, unless the input is refused.
fn run(options: &Options, input: &[u8], piece: usize) -> Option<String> {
    let mut output = Vec::new();
    cut(pipe(input, piece).ok()?, options.clone(), &mut output).ok()?;
    Some(String::from_utf8(output).unwrap())
}
