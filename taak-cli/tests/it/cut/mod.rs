//! `taak cut`, from its arguments to its output.

mod evidence;
mod files;
mod formats;
mod grouping;
mod json;
mod limits;
mod options;
mod ranking;
mod replies;
mod shapes;
mod streams;

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::{fails, succeeds, taak};

/// Four scores well above six others, so that any sound policy keeps four.
const CLIFF: [&str; 10] = [
    "0.9", "0.89", "0.88", "0.87", "0.4", "0.39", "0.38", "0.37", "0.36", "0.35",
];

/// What `taak cut` writes for an input from a pipe.
#[track_caller]
fn cut(options: &str, input: impl Into<Vec<u8>>) -> String {
    succeeds(
        taak()
            .arg("cut")
            .args(options.split_whitespace())
            .write_stdin(input),
    )
}

/// What `taak cut` says of bad data from a pipe.
#[track_caller]
fn refusal(options: &str, input: impl Into<Vec<u8>>) -> String {
    fails(
        taak()
            .arg("cut")
            .args(options.split_whitespace())
            .write_stdin(input),
        1,
    )
}

/// All that `taak cut` has to say of an input from a pipe.
#[derive(Debug)]
struct Said {
    succeeded: bool,
    output: String,
    messages: String,
}

fn say(options: &str, input: &str) -> Said {
    let words = options
        .split_whitespace()
        .map(|word| word.trim_matches('\''));
    let run = taak()
        .arg("cut")
        .args(words)
        .write_stdin(input)
        .output()
        .unwrap();
    assert!(matches!(run.status.code(), Some(0 | 1)), "{run:?}");
    Said {
        succeeded: run.status.success(),
        output: String::from_utf8(run.stdout).unwrap(),
        messages: String::from_utf8(run.stderr).unwrap(),
    }
}

impl Said {
    /// The first options that the messages offer, after those of `options` that they do not replace.
    fn remedy(&self, options: &str) -> String {
        let pairs = |text: &str| {
            let mut words = text
                .split_whitespace()
                .map(|word| word.trim_end_matches(';'))
                .peekable();
            let mut pairs = Vec::new();
            while let Some(option) = words.next_if(|word| word.starts_with("--")) {
                let is_flag = ["--batched", "--drop-self"].contains(&option);
                let value = words.next_if(|_| !is_flag).unwrap_or_default();
                pairs.push((option.to_owned(), value.to_owned()));
            }
            pairs
        };
        let offered = &self.messages[self.messages.find(" --").expect(&self.messages)..];
        let merged = BTreeMap::from_iter([pairs(options), pairs(offered)].concat());
        merged
            .iter()
            .map(|(option, value)| format!("{option} {value} "))
            .collect()
    }
}

#[track_caller]
fn summaries(options: &str, input: impl Into<Vec<u8>>) -> Vec<Value> {
    let output = cut(&format!("--summary {options}"), input);
    output
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The summary of each query as `query:k/n`.
#[track_caller]
fn counts(options: &str, input: impl Into<Vec<u8>>) -> String {
    let count = |line: &Value| {
        format!(
            "{}:{}/{}",
            line["query"].as_str().unwrap(),
            line["k"],
            line["n"]
        )
    };
    summaries(options, input)
        .iter()
        .map(count)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The rows of two queries, `q1` and `q2`, that have the first `count` scores of the cliff.
fn rows(count: usize, row: impl Fn(&str, usize, &str) -> String) -> String {
    let numbered = || (1..).zip(&CLIFF[..count]);
    let of_query = |query| numbered().map(move |(rank, score)| (query, rank, score));
    let rows = ["q1", "q2"].into_iter().flat_map(of_query);
    rows.map(|(query, rank, score)| row(query, rank, score) + "\n")
        .collect()
}

fn trec(count: usize) -> String {
    rows(count, |query, rank, score| {
        format!("{query} Q0 café{rank} {rank} {score} run")
    })
}

fn csv(count: usize) -> String {
    let rows = rows(count, |query, rank, score| {
        format!("{query},café{rank},{score}")
    });
    format!("query,doc,score\n{rows}")
}

fn jsonl(count: usize) -> String {
    rows(count, |query, rank, score| {
        format!(r#"{{"query": "{query}", "id": "café{rank}", "score": {score}}}"#)
    })
}

/// A run of several blocks, in which query `q` has `q % 7 + 1` scores far above its others.
fn long_run(queries: usize) -> String {
    let row = |query: usize, rank: usize| {
        let level = if rank <= query % 7 { 0.9 } else { 0.3 };
        format!(
            "{query} Q0 d{rank} {rank} {:.4} run\n",
            level - rank as f64 / 1000.0
        )
    };
    (0..queries)
        .flat_map(|query| (0..40).map(move |rank| row(query, rank)))
        .collect()
}
