//! The file of costs.

use assert_cmd::Command;

use super::{command, run};
use crate::support::{Scratch, assert_mentions, fails, saved_every_way, succeeds};

const COSTS: &str = "é\t40\n007\t2.5\nc\t900\n";

fn cut(scratch: &Scratch, costs: impl AsRef<[u8]>) -> Command {
    let mut cut = command(["cut", "--policy", "all", "--budget", "50", "--costs"]);
    cut.arg(scratch.file("costs", costs));
    cut.arg(scratch.file("run", run(&[("q", &["é", "007", "c"])])));
    cut
}

#[test]
fn a_budget_is_spent_by_id_on_one_run_or_several() {
    let scratch = Scratch::new();
    assert_eq!(
        succeeds(&mut cut(&scratch, COSTS)),
        run(&[("q", &["é", "007"])])
    );
    let other = scratch.file("other", run(&[("q", &["007", "c"])]));
    let kept = succeeds(
        cut(&scratch, COSTS)
            .args(["--method", "min-max", "--with"])
            .arg(other),
    );
    assert_eq!(kept, "q Q0 007 1 1.625 taak\nq Q0 é 2 1.0 taak\n");
}

#[test]
fn costs_are_read_however_they_were_saved() {
    let others = [
        (
            "a header",
            "doc_id\tcl100k_tokens\né\t40\n007\t2.5\nc\t900\n",
        ),
        ("commas", "id,tokens\n\"é\",40\n007,2.5\nc,900\n,\n"),
        ("semicolons", "é;40\n007;2,5\nc;900\n"),
        ("spaces", "é  40\n007 2.5\nc 900\nc 900\n"),
    ];
    let others = others.map(|(way, text)| (way, text.into()));
    let scratch = Scratch::new();
    for (way, bytes) in saved_every_way(COSTS).into_iter().chain(others) {
        assert_eq!(
            succeeds(&mut cut(&scratch, bytes)).lines().count(),
            2,
            "{way}"
        );
    }
}

#[test]
fn bad_costs_are_placed() {
    let scratch = Scratch::new();
    for (costs, words) in [
        ("é\t40\nc\t9\n", ["\"007\"", "query \"q\""]),
        ("é\t40\n007\t-1\n", ["line 2", "at least 0"]),
        ("é\t-1\n007\t1\n", ["line 1", "at least 0"]),
        ("é\t40\n007\tmany\n", ["line 2", "\"many\""]),
        ("é\t40\n007\n", ["line 2", "a tab"]),
        ("é\t40\né\t41\n", ["line 2", "40 above"]),
        ("q\té\t40\n", ["line 1", "two fields"]),
        ("", ["costs", "has no costs"]),
    ] {
        assert_mentions(&fails(&mut cut(&scratch, costs), 1), words);
    }
}
