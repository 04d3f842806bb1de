//! `taak fuse`, and `--with` and `--costs` on other commands.

mod costs;
mod formats;
mod runs;
mod with;

use assert_cmd::Command;

use crate::support::taak;

const KEYWORD: &str = "data/2wiki.bm25.trec";
const VECTOR: &str = "data/2wiki.minilm.trec";
const WORDS: &str = "data/2wiki.words";
const QRELS: &str = "data/2wiki.qrels";

fn command<const N: usize>(args: [&str; N]) -> Command {
    let mut command = taak();
    command.args(args);
    command
}

/// The standard output and the standard error of a command that must succeed.
#[track_caller]
fn both(command: &mut Command) -> (String, String) {
    let output = command.assert().success().get_output().clone();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (text(output.stdout), text(output.stderr))
}

/// A TREC run in which each query has these documents, with falling scores.
fn run(queries: &[(&str, &[&str])]) -> String {
    let lines = queries.iter().flat_map(|(query, documents)| {
        let ranked = (1..).zip(*documents);
        ranked.map(move |(rank, id)| format!("{query} Q0 {id} {rank} {} t\n", 20 - rank * rank))
    });
    lines.collect()
}

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}
