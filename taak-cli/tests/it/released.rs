//! Value stability: the commands of `released/commands.txt` print what the release printed.

#![cfg(unix)]

use std::path::Path;
use std::{env, fs};

use approx::relative_eq;
use assert_cmd::Command;
use serde_json::{Value, json};

use crate::support::{Scratch, repository, succeeds};

/// The release's intervals for a tail were too narrow, and have been corrected.
const CORRECTED_IN_TAILS: [&str; 3] = ["lower", "upper", "intervals_from"];

#[test]
fn commands_print_what_the_release_printed() {
    let folder = repository().join("taak-cli/tests/released");
    let read = |path: &Path| fs::read_to_string(path).unwrap();
    let recorded = |name: &str| read(&folder.join(name));
    let scratch = Scratch::new();
    scratch.file("run", read(&repository().join("data/2wiki.minilm.trec")));
    scratch.file("qrels", read(&repository().join("data/2wiki.qrels")));
    for policy in ["f1.json", "recall.json"] {
        scratch.file(policy, recorded(policy));
    }
    let binaries = Path::new(env!("CARGO_BIN_EXE_taak")).parent().unwrap();
    let search_path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());

    let commands = recorded("commands.txt");
    for line in commands.lines().filter(|line| !line.starts_with('#')) {
        let (name, command) = line.split_once(' ').unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-ec", command]).env("PATH", &search_path);
        let (old, new) = (
            recorded(name),
            succeeds(shell.current_dir(scratch.path(""))),
        );
        let holds = match name.split_once('.').unwrap() {
            (stem, "json") => {
                let [old, new] = [&old, &new].map(|text| serde_json::from_str(text).unwrap());
                extends(&new, &old, stem.starts_with("tail"))
            }
            (_, "table") => {
                let mut lines = new.lines();
                old.lines().all(|old| lines.any(|new| new.starts_with(old)))
            }
            (_, "flags") => {
                let flags: Vec<_> = new.lines().collect();
                old.lines().all(|old| flags.contains(&old))
            }
            _ => old == new,
        };
        assert!(holds, "{name} was\n{old}\nand is\n{new}");
    }
}

/// Whether all that `old` holds is in `new`, but for the last digits, which vary by processor.
fn extends(new: &Value, old: &Value, is_tail: bool) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old.iter().all(|(key, old)| {
            let is_corrected = is_tail && CORRECTED_IN_TAILS.contains(&key.as_str());
            new.get(key)
                .is_some_and(|new| is_corrected || extends(new, old, is_tail))
        }),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(a, b)| extends(a, b, is_tail))
        }
        _ => match (new.as_f64(), old.as_f64()) {
            (Some(new), Some(old)) => relative_eq!(new, old, max_relative = 1e-7, epsilon = 1e-12),
            _ => new == old,
        },
    }
}

#[test]
fn a_lost_field_or_a_changed_value_is_noticed() {
    let old = json!({"a": [{"k": 1}], "lower": 2});
    assert!(extends(
        &json!({"a": [{"k": 1, "n": 3}], "lower": 2}),
        &old,
        false
    ));
    assert!(!extends(
        &json!({"a": [{"k": 1.001}], "lower": 2}),
        &old,
        true
    ));
    assert!(!extends(&json!({"a": [{"k": 1}], "lower": 3}), &old, false));
    assert!(!extends(&json!({"a": [{"k": 1}]}), &old, true));
}
