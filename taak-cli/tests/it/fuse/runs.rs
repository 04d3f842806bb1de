//! Runs whose queries and documents do not line up.

use std::fs;

use super::{KEYWORD, VECTOR, both, command, run, sorted};
use crate::support::{Scratch, assert_mentions, fails, repository, saved_every_way, succeeds};

fn fuse<const N: usize>(runs: [&str; N], options: &[&str]) -> assert_cmd::Command {
    let mut fuse = command(["fuse"]);
    fuse.args(runs).args(options);
    fuse
}

fn fuse_texts(runs: &[impl AsRef<[u8]>], options: &[&str]) -> (String, String) {
    let scratch = Scratch::new();
    let named = ["a.trec", "b.trec", "c.trec"].iter().zip(runs);
    both(fuse([], options).args(named.map(|(name, run)| scratch.file(name, run))))
}

#[test]
fn every_result_is_written_once_best_first() {
    let runs = [
        run(&[("q", &["a", "b", "c"])]),
        run(&[("q", &["007", "a"])]),
    ];
    let (out, messages) = fuse_texts(&runs, &["--method", "min-max", "--weights", "1,0.5"]);
    let expected =
        "q Q0 a 1 1.0 taak\nq Q0 b 2 0.625 taak\nq Q0 007 3 0.5 taak\nq Q0 c 4 0.0 taak\n";
    assert_eq!((out.as_str(), messages.as_str()), (expected, ""));

    let (out, _) = fuse_texts(&runs, &["--method", "rrf:0", "--depth", "1"]);
    assert_eq!(out, "q Q0 a 1 1.0 taak\nq Q0 007 2 1.0 taak\n");
}

#[test]
fn the_order_of_queries_and_lines_changes_nothing() {
    let expected = succeeds(&mut fuse([KEYWORD, VECTOR], &[]));
    let text = fs::read_to_string(repository().join(VECTOR)).unwrap();
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let backwards: String = lines.chunks(100).rev().flatten().copied().collect();
    let scattered: String = (0..100)
        .flat_map(|rank| lines.iter().skip(rank).step_by(100))
        .copied()
        .collect();
    let scratch = Scratch::new();
    for text in [backwards, scattered] {
        assert!(succeeds(fuse([KEYWORD], &[]).arg(scratch.file("run", &text))) == expected);
        assert!(succeeds(fuse([KEYWORD, "-"], &[]).write_stdin(text)) == expected);
    }
}

#[test]
fn a_query_that_some_runs_lack_is_fused_from_the_others() {
    let orders: [&[&str]; 5] = [
        &["1", "2", "3", "4"],
        &["4", "2"],
        &["5", "3", "1", "6"],
        &["6", "5", "2"],
        &[],
    ];
    let text = |order: &[&str]| run(&Vec::from_iter(order.iter().map(|&id| (id, &["d"][..]))));
    for first in 0..orders.len() {
        for step in 1..3 {
            let chosen = [0, 1, 2].map(|nth| orders[(first + nth * step) % orders.len()]);
            let (out, _) = fuse_texts(&chosen.map(text), &["--method", "min-max"]);
            let expected = ["1", "2", "3", "4", "5", "6"].into_iter().filter_map(|id| {
                let lists = chosen.iter().filter(|order| order.contains(&id)).count();
                (lists > 0).then(|| format!("{id} Q0 d 1 {lists}.0 taak"))
            });
            assert_eq!(sorted(&out), expected.collect::<Vec<_>>(), "{chosen:?}");
        }
    }
}

#[test]
fn runs_that_do_not_line_up_are_spoken_of() {
    let first = run(&[("1", &["a", "b"]), ("2", &["c"])]);
    for (second, words) in [
        (
            run(&[("1", &["b"])]),
            ["note", "b.trec lacks 1 of the 2", "\"2\""],
        ),
        (
            run(&[("1", &["doc-a"]), ("2", &["doc-c"])]),
            ["warning", "no document id", "\"doc-a\""],
        ),
        (run(&[("q1", &["a"])]), ["warning", "no query", "\"q1\""]),
        (
            run(&[("1", &["a", "a"]), ("2", &["c"])]),
            ["warning", "twice", "\"a\" in query \"1\""],
        ),
        (String::new(), ["warning", "b.trec", "empty"]),
    ] {
        assert_mentions(&fuse_texts(&[&first, &second], &[]).1, words);
    }
}

#[test]
fn a_run_is_read_however_it_was_saved() {
    let [first, second] =
        [["é", "b", "c"], ["b", "é", "d"]].map(|ids| run(&[("1", &ids), ("2", &ids)]));
    let (expected, _) = fuse_texts(&[&first, &second], &[]);
    for (way, bytes) in saved_every_way(&second) {
        assert_eq!(
            fuse_texts(&[first.as_bytes(), &bytes], &[]).0,
            expected,
            "{way}"
        );
    }
}

#[test]
fn a_bad_score_is_placed_in_its_own_run() {
    let bad = "q Q0 a 1 3 t\nq Q0 b 2 NaN t\n";
    let message = fails(fuse([KEYWORD, "-"], &[]).write_stdin(bad), 1);
    assert_mentions(&message, ["standard input, line 2", "--missing"]);
    let kept = succeeds(fuse([KEYWORD, "-"], &["--missing", "keep"]).write_stdin(bad));
    assert!(kept.ends_with("q Q0 a 1 0.5 taak\nq Q0 b 2 NaN taak\n"));
}

#[test]
fn options_that_do_not_fit_the_runs_are_bad_usage() {
    for (mut wrong, words) in [
        (fuse([KEYWORD], &[]), "second run"),
        (fuse(["-", "-"], &[]), "standard input"),
        (
            fuse([KEYWORD, VECTOR], &["--weights", "1"]),
            "--weights has 1",
        ),
        (fuse([KEYWORD, VECTOR], &["--weights", "-1,2"]), "-1"),
        (
            fuse(
                [KEYWORD, VECTOR],
                &["--scores", "distance,distance,distance"],
            ),
            "--scores has 3",
        ),
        (fuse([KEYWORD, VECTOR], &["--method", "borda"]), "min-max"),
        (
            fuse([KEYWORD, VECTOR], &["--policy", "band"]),
            "taak calibrate",
        ),
    ] {
        assert_mentions(&fails(&mut wrong, 2), [words]);
    }
}
