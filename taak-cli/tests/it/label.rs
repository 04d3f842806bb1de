//! `taak label`, against servers that these tests start on loopback.

use std::fs;

use assert_cmd::Command;
use serde_json::{Value, json};

use crate::answer::server::{Call, Response, Server};
use crate::support::{Scratch, assert_mentions, fails, succeeds, taak};

const QUERIES: usize = 20;
const DEPTH: usize = 30;

/// Passage P ranks Pth for every question, and question Q has `1 + Q % 6` relevant ones, which
/// stand clear of the rest.
struct Collection(Scratch);

fn is_relevant(question: usize, passage: usize) -> bool {
    passage <= question % 6
}

impl Collection {
    fn new() -> Self {
        let scratch = Scratch::new();
        let entry = |id: String, text: String| json!({"_id": id, "text": text}).to_string() + "\n";
        let questions = (0..QUERIES).map(|q| entry(format!("q{q}"), format!("ask<{q}>")));
        let passages = (0..DEPTH).map(|p| entry(format!("0{p}"), format!("=text<{p}>")));
        let pairs = || (0..QUERIES).flat_map(|q| (0..DEPTH).map(move |p| (q, p)));
        let score = |q, p| 100 * usize::from(is_relevant(q, p)) + DEPTH - p;
        let run = pairs().map(|(q, p)| format!("q{q} Q0 0{p} {p} {} t\n", score(q, p)));
        let qrels = pairs().filter(|&(q, p)| is_relevant(q, p));
        scratch.file("queries.jsonl", String::from_iter(questions));
        scratch.file("corpus.jsonl", String::from_iter(passages));
        scratch.file("run.trec", String::from_iter(run));
        scratch.file(
            "true.qrels",
            String::from_iter(qrels.map(|(q, p)| format!("q{q} 0 0{p} 1\n"))),
        );
        Self(scratch)
    }

    fn taak(&self, line: &str) -> Command {
        let mut command = taak();
        command
            .current_dir(self.0.path(""))
            .env_remove("TAAK_API_KEY");
        command.args(line.split_whitespace());
        command
    }

    fn bare(&self, options: &str) -> Command {
        self.taak(&format!(
            "label run.trec --queries queries.jsonl --corpus corpus.jsonl {options}"
        ))
    }

    fn label(&self, server: &Server, options: &str) -> Command {
        self.bare(&format!(
            "--endpoint {} --model tiny -o out.qrels {options}",
            server.url
        ))
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path(name)).unwrap()
    }

    /// Runs the command that `report` ends with, and gives the F1 of its policy on the true labels.
    fn follow(&self, report: &str) -> f64 {
        let next = report.lines().last().unwrap();
        succeeds(&mut self.taak(next.strip_prefix("taak ").unwrap()));
        let lists = next["taak calibrate ".len()..]
            .split(" --qrels")
            .next()
            .unwrap();
        let kept = succeeds(&mut self.taak(&format!("cut {lists} --policy policy.json")));
        let ids =
            |line: &str| Vec::from_iter(line.split(' ').step_by(2).take(2).map(str::to_owned));
        let truth = Vec::from_iter(self.read("true.qrels").lines().map(ids));
        let hits = kept
            .lines()
            .filter(|line| truth.contains(&ids(line)))
            .count();
        2.0 * hits as f64 / (truth.len() + kept.lines().count()) as f64
    }
}

fn number_after(text: &str, opening: &str) -> usize {
    let (_, rest) = text.split_once(opening).unwrap();
    rest.split_once('>').unwrap().0.parse().unwrap()
}

/// 3 or 1, so that labels read with the usual lowest grade of 1 would all be relevant.
fn true_grade(text: &str) -> &'static str {
    match is_relevant(number_after(text, "ask<"), number_after(text, "text<")) {
        true => "3",
        false => "1",
    }
}

fn honest(call: &Call) -> Response {
    Response::says(true_grade(call.prompt()))
}

fn json_of(command: &mut Command) -> Value {
    serde_json::from_str(&succeeds(command.arg("--json"))).unwrap()
}

#[test]
fn the_command_that_it_ends_with_learns_the_right_cut() {
    for options in ["--depth 25", "--with run.trec --scores similarity"] {
        let (collection, server) = (Collection::new(), Server::new(honest));
        let report =
            succeeds(&mut collection.label(&server, &format!("--calls 150 --no-cache {options}")));
        let next = format!("taak calibrate run.trec {options} --qrels out.qrels -o policy.json\n");
        assert!(report.ends_with(&next), "{report}");
        assert_eq!(server.calls().len(), 150);
        for line in collection.read("out.qrels").lines() {
            assert!(
                matches!(Vec::from_iter(line.split(' '))[..], [_, _, _, "1" | "3"]),
                "{line}"
            );
        }
        assert!(collection.follow(&report) > 0.95);
    }
}

#[test]
fn a_dry_run_counts_what_is_left_to_pay_and_a_second_run_pays_nothing() {
    let (collection, server) = (Collection::new(), Server::new(honest));
    let planned = json_of(&mut collection.bare("--calls 40 --dry-run"));
    succeeds(&mut collection.label(&server, "--dry-run"));
    assert!(!collection.0.path(".taak-cache").exists() && !collection.0.path("out.qrels").exists());

    succeeds(&mut collection.label(&server, "--calls 40"));
    let tokens: usize = server
        .calls()
        .iter()
        .map(|call| call.prompt().len().div_ceil(4))
        .sum();
    assert_eq!(
        (&planned["calls"], &planned["prompt_tokens"]),
        (&json!(40), &json!(tokens))
    );
    let more = json_of(&mut collection.label(&server, "--calls 60 --dry-run"));
    assert_eq!([&more["calls"], &more["cached"]], [20, 40]);
    let first = collection.read("out.qrels");
    succeeds(&mut collection.label(&server, "--calls 40"));
    assert_eq!(
        (server.calls().len(), collection.read("out.qrels")),
        (40, first)
    );
}

#[test]
fn a_stopped_run_writes_nothing_and_resumes() {
    let collection = Collection::new();
    let server = Server::new(|call| {
        if call.number == 5 {
            Response::error(402, "")
        } else {
            honest(call)
        }
    });
    let mut command = collection.label(&server, "--calls 20 --concurrency 1");
    assert_mentions(&fails(&mut command, 1), ["resumes"]);
    assert!(!collection.0.path("out.qrels").exists());
    assert_eq!(json_of(&mut command)["requests"]["sent"], 15);
}

#[test]
fn an_unreadable_grade_is_a_failure_and_one_bad_question_stops_nothing() {
    let collection = Collection::new();
    let server = Server::new(|call| match number_after(call.prompt(), "ask<") {
        7 => Response::error(400, "filtered"),
        8 => Response::says("I would rather not."),
        _ => honest(call),
    });
    let report = json_of(&mut collection.label(&server, "--calls 200 --concurrency 1 --no-cache"));
    assert_eq!([&report["failed"], &report["grades"][0]], [20, 0]);
    let qrels = collection.read("out.qrels");
    assert!(qrels.lines().count() == 180 && !qrels.contains("q8 "));

    let server = Server::new(|_| Response::says("relevant"));
    let message = fails(&mut collection.label(&server, "--concurrency 1"), 1);
    assert_mentions(&message, ["10 pairs in a row", "\"relevant\""]);
    assert_mentions(
        &fails(&mut collection.label(&server, "--calls 3"), 1),
        ["no pair"],
    );
    assert_eq!(collection.read("out.qrels"), qrels);
}

#[test]
fn a_judge_that_can_grade_is_not_given_up_on_for_unreadable_replies() {
    let server = Server::new(|call| Response::says(if call.number < 2 { "2" } else { "?" }));
    let report = json_of(&mut Collection::new().label(&server, "--calls 30 --concurrency 1"));
    assert_eq!(report["failed"], 28);
}

#[test]
fn a_generous_judge_is_warned_of_and_measured_against_trusted_labels() {
    let collection = Collection::new();
    let options = "--calls 50 --qrels true.qrels --json --no-cache";
    let output = collection
        .label(&Server::new(|_| Response::says("3")), options)
        .output()
        .unwrap();
    assert_mentions(
        &String::from_utf8(output.stderr).unwrap(),
        ["nearly all", "chance"],
    );
    let generous: Value = serde_json::from_slice(&output.stdout).unwrap();

    let output = collection
        .label(&Server::new(honest), options)
        .output()
        .unwrap();
    assert_eq!(String::from_utf8(output.stderr).unwrap(), "");
    let sound: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        [&sound, &generous].map(|report| &report["agreement"]["kappa"]),
        [1.0, 0.0]
    );
    assert_eq!(
        generous["agreement"]["only_model_relevant"],
        sound["grades"][1]
    );
}

#[test]
fn the_prompt_can_be_replaced() {
    let (collection, server) = (Collection::new(), Server::new(honest));
    collection.0.file("prompt.txt", "P {passage} Q {question}");
    succeeds(&mut collection.label(&server, "--calls 1 --depth 1 --prompt prompt.txt"));
    assert!(
        server.calls()[0]
            .prompt()
            .starts_with("P \"=text<0>\" Q \"ask<")
    );
    collection.0.file("prompt.txt", "Q {question}");
    assert_mentions(
        &fails(&mut collection.label(&server, "--prompt prompt.txt"), 1),
        ["{passage}"],
    );
}

#[test]
fn a_sheet_that_is_partly_filled_in_calibrates_and_is_never_overwritten() {
    let collection = Collection::new();
    let mut command = collection.bare("--calls 200 --sheet sheet.csv");
    let [_, report] = [(); 2].map(|()| succeeds(&mut command));
    let fill = |(number, row): (usize, &str)| match number {
        1..=150 => row.replace(",,", &format!(",{},", true_grade(row))) + "\n",
        _ => format!("{row}\n"),
    };
    let filled = String::from_iter(collection.read("sheet.csv").lines().enumerate().map(fill));
    assert!(filled.contains("\"'=text<") && !filled.contains("\"=text<"));
    collection.0.file("sheet.csv", &filled);
    assert!(collection.follow(&report) > 0.95);
    assert_mentions(&fails(&mut command, 2), ["not a blank sheet"]);
}

#[test]
fn every_fault_shows_before_the_first_call() {
    let (collection, server) = (Collection::new(), Server::new(honest));
    let to =
        |output: &str| collection.bare(&format!("--endpoint {} --model m -o {output}", server.url));
    for (mut command, code, expected) in [
        (collection.bare("-o out.qrels"), 2, "--endpoint"),
        (
            collection.bare("-o out.qrels --sheet s.csv"),
            2,
            "--endpoint",
        ),
        (collection.label(&server, "--calls 0"), 2, "--calls"),
        (
            collection.label(&server, "--missing keep"),
            2,
            "--missing drop",
        ),
        (collection.label(&server, "--qrels none"), 1, "none"),
        (to("true.qrels"), 2, "exists"),
        (to("run.trec"), 2, "exists"),
        (to("no/folder.qrels"), 1, "no/folder.qrels"),
    ] {
        assert_mentions(&fails(&mut command, code), [expected]);
    }
    for (run, expected) in [
        ("q1 Q0 7 1 .9 t\n", "no passage \"7\""),
        ("q1 Q0 00 1 NaN t\n", "line 1"),
    ] {
        collection.0.file("run.trec", run);
        assert_mentions(&fails(&mut to("out.qrels"), 1), [expected]);
    }
    assert!(server.calls().is_empty());
}
