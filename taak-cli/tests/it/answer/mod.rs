//! `taak answer`, against servers that these tests start on loopback.

mod cache;
mod faults;
mod figures;
mod grading;
mod inputs;
mod key;
pub mod server;
mod servers;

use assert_cmd::Command;
use serde_json::{Value, json};

use self::server::{Call, Response, Server};
use crate::support::{Scratch, succeeds, taak};

/// Four questions over four passages of four words. Question N's answer is in passage N, and
/// every question ranks the passages 1, 2, 3, 4, so the top k answer exactly k questions.
struct Quiz(Scratch);

impl Quiz {
    fn new() -> Self {
        let scratch = Scratch::new();
        let lines = |line: fn(usize) -> String| (1..=4).map(|n| line(n) + "\n").collect::<String>();
        let passage = |n| {
            json!({"_id": format!("d{n}"), "title": "Boxes", "text": format!("box{n} holds gem{n}")})
                .to_string()
        };
        let question = |n| {
            json!({"_id": format!("q{n}"), "text": format!("What is in box{n}?"), "answers": [format!("gem{n}")]})
                .to_string()
        };
        let results = |n| {
            format!("q{n} Q0 d3 3 .2 t\nq{n} Q0 d1 1 .9 t\nq{n} Q0 d4 4 .1 t\nq{n} Q0 d2 2 .8 t")
        };
        scratch.file("corpus.jsonl", lines(passage));
        scratch.file("queries.jsonl", lines(question));
        scratch.file("run.trec", lines(results));
        Self(scratch)
    }

    /// The command with no endpoint, run in the quiz's folder.
    fn bare(&self) -> Command {
        let mut command = taak();
        command
            .current_dir(self.0.path(""))
            .env_remove("TAAK_API_KEY");
        command.args("answer run.trec --corpus corpus.jsonl --queries queries.jsonl".split(' '));
        command
    }

    fn command(&self, server: &Server, options: &str) -> Command {
        let mut command = self.bare();
        command.args(["--endpoint", &server.url, "--model", "tiny"]);
        command.args(options.split_whitespace());
        command
    }

    #[track_caller]
    fn report(&self, server: &Server, options: &str) -> Value {
        serde_json::from_str(&succeeds(self.command(server, options).arg("--json"))).unwrap()
    }

    fn cache_files(&self) -> Vec<std::path::PathBuf> {
        let entries = std::fs::read_dir(self.0.path(".taak-cache")).unwrap();
        entries.map(|entry| entry.unwrap().path()).collect()
    }
}

/// The number of the question that a call asks.
fn asked(call: &Call) -> usize {
    let (_, rest) = call.prompt().split_once("What is in box").unwrap();
    rest[..1].parse().unwrap()
}

/// A model that knows exactly what its passages say.
fn honest(call: &Call) -> Response {
    let gem = format!("gem{}", asked(call));
    if call.prompt().contains(&gem) {
        Response::says(&format!("It is {gem}."))
    } else if call.prompt().contains("unanswerable") {
        Response::says("Unanswerable")
    } else {
        Response::says("sand")
    }
}

/// A method's correct, graded, failed and overlong questions.
fn counts(method: &Value) -> [u64; 4] {
    ["correct", "graded", "failed", "overlong"].map(|name| method[name].as_u64().unwrap())
}
