//! `taak calibrate`, and the files that it writes.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;

use assert_cmd::Command;
use serde_json::Value;

use crate::support::{Scratch, fails, repository, succeeds, taak};

/// A run whose query `q` has its best `relevant(q)` of ten results relevant, and well apart.
fn labelled(queries: usize, sign: f64, relevant: fn(usize) -> usize) -> Scratch {
    let (mut run, mut qrels) = (String::new(), String::new());
    for query in 0..queries {
        for rank in 0..10 {
            let grade = u8::from(rank < relevant(query));
            let score = sign * (f64::from(grade) - 0.01 * rank as f64);
            writeln!(run, "q{query} Q0 d{rank} {rank} {score} run").unwrap();
            writeln!(qrels, "q{query} 0 d{rank} {grade}").unwrap();
        }
    }
    let scratch = Scratch::new();
    scratch.file("run.trec", run);
    scratch.file("qrels.txt", qrels);
    scratch
}

fn in_folder(scratch: &Scratch, line: &str) -> Command {
    let mut command = taak();
    command.current_dir(scratch.path("")).args(line.split(' '));
    command
}

fn calibrate(scratch: &Scratch, options: &str) -> Command {
    in_folder(
        scratch,
        &format!("calibrate run.trec --qrels qrels.txt {options}"),
    )
}

fn ks(scratch: &Scratch) -> Vec<u64> {
    let mut cut = in_folder(scratch, "cut run.trec --summary --policy p.json");
    let k = |line: &str| serde_json::from_str::<Value>(line).unwrap()["k"].as_u64();
    succeeds(&mut cut).lines().filter_map(k).collect()
}

#[test]
fn the_file_cuts_where_the_labels_end() {
    for (sign, options) in [(1.0, "-o p.json"), (-1.0, "-o p.json --scores distance")] {
        let scratch = labelled(21, sign, |query| 1 + query % 3);
        succeeds(&mut calibrate(&scratch, options));
        assert_eq!(ks(&scratch), [1, 2, 3].repeat(7));
    }
}

#[test]
fn the_file_is_refused_with_another_depth_or_direction() {
    let scratch = labelled(10, 1.0, |_| 2);
    succeeds(&mut calibrate(&scratch, "-o p.json --depth 8"));
    for (option, named) in [
        ("--depth 5", "depth 8"),
        ("--scores distance", "similarity"),
    ] {
        let line = format!("cut run.trec --policy p.json {option}");
        let message = fails(&mut in_folder(&scratch, &line), 2);
        assert!(message.contains(named), "{message}");
    }
}

#[test]
fn it_says_when_it_is_no_better() {
    let fixed = labelled(20, 1.0, |_| 2);
    for options in ["-o p.json", "-o p.json --target recall:0.9"] {
        let report = succeeds(&mut calibrate(&fixed, options));
        assert!(report.contains("no better than a fixed k"), "{report}");
        assert!(report.contains("--policy top:2"), "{report}");
    }
    let varied = labelled(21, 1.0, |query| 1 + query % 3);
    let report = succeeds(&mut calibrate(&varied, "-o p.json"));
    assert!(report.contains("no better than the default"), "{report}");
}

#[test]
fn the_report_as_json_counts_what_was_left_out() {
    let scratch = labelled(12, 1.0, |query| if query < 2 { 0 } else { 2 });
    let report = succeeds(&mut calibrate(&scratch, "-o p.json --json"));
    let report: Value = serde_json::from_str(&report).unwrap();
    assert_eq!(report["queries"], 10);
    assert_eq!(report["left_out"]["nothing_relevant"], 2);
    assert_eq!(report["fixed"]["f1"], 1.0);
    assert_eq!(report["winner"], "fixed-k");
}

#[test]
fn a_dash_sends_only_the_policy_to_standard_output() {
    let scratch = labelled(10, 1.0, |_| 2);
    scratch.file("p.json", succeeds(&mut calibrate(&scratch, "-o -")));
    assert_eq!(ks(&scratch), [2; 10]);
}

#[test]
fn too_few_queries_leave_an_older_file_intact() {
    let scratch = labelled(14, 1.0, |_| 2);
    let older = scratch.file("p.json", "older");
    let message = fails(&mut calibrate(&scratch, "-o p.json --target recall:0.9"), 1);
    assert!(message.contains("at least 15"), "{message}");
    assert_eq!(fs::read_to_string(older).unwrap(), "older");
}

#[test]
fn bad_usage_is_explained() {
    let scratch = labelled(10, 1.0, |_| 2);
    for (options, named) in [
        ("-o p.json --target recall:90", "0.9"),
        ("-o p.json --target ndcg", "recall:0.9"),
        ("-o p.json --missing keep", "--missing drop"),
        ("-o ./run.trec", "overwrite"),
        ("-o qrels.txt", "overwrite"),
    ] {
        let message = fails(&mut calibrate(&scratch, options), 2);
        assert!(message.contains(named), "{message}");
    }
}

#[test]
fn it_replaces_an_older_policy_but_not_a_run() {
    let scratch = labelled(10, 1.0, |_| 2);
    let other = scratch.file("other.trec", "q Q0 d 1 0.5 run\n");
    let message = fails(&mut calibrate(&scratch, "-o other.trec"), 2);
    assert!(message.contains("is not a policy"), "{message}");
    assert_eq!(fs::read_to_string(other).unwrap(), "q Q0 d 1 0.5 run\n");
    succeeds(&mut calibrate(&scratch, "-o mine.policy"));
    succeeds(&mut calibrate(&scratch, "-o mine.policy"));
}

#[test]
fn a_lack_of_queries_says_where_they_went() {
    let scratch = labelled(10, 1.0, |query| usize::from(query < 3));
    for (options, named) in [
        ("-o p.json", "7 with no document judged relevant"),
        ("-o p.json --min-grade 2", "check --min-grade"),
    ] {
        let message = fails(&mut calibrate(&scratch, options), 1);
        assert!(message.contains(named), "{message}");
    }
}

/// The sample's two runs, with `options` after them.
fn hybrid(command: &str, options: &str, policy: &std::path::Path) -> Command {
    let line = format!("{command} data/2wiki.minilm.trec --with data/2wiki.bm25.trec {options}");
    let mut command = taak();
    command.args(line.split(' ')).arg(policy);
    command
}

#[test]
fn a_saving_in_tokens_is_reported_and_is_what_cut_gives() {
    let scratch = Scratch::new();
    let policy = scratch.path("policy.json");
    let options =
        "--depth 20 --qrels data/2wiki.qrels --costs data/2wiki.words --target spend:300 -o";
    let mut command = hybrid("calibrate", options, &policy);
    let report = succeeds(command.arg("--html").arg(scratch.path("page.html")));
    let last = report.lines().last().unwrap();
    assert!(
        last.contains(" your top 4 (") && last.contains("% of the tokens ("),
        "{last}"
    );
    assert!(
        fs::read_to_string(scratch.path("page.html"))
            .unwrap()
            .contains(last)
    );

    let kept = succeeds(&mut hybrid(
        "cut",
        "--costs data/2wiki.words --policy",
        &policy,
    ));
    let words = fs::read_to_string(repository().join("data/2wiki.words")).unwrap();
    let words: HashMap<_, _> = words
        .lines()
        .filter_map(|line| line.split_once('\t'))
        .collect();
    let cost = |line: &str| {
        words[line.split(' ').nth(2).unwrap()]
            .parse::<f64>()
            .unwrap()
    };
    let mean = kept.lines().map(cost).sum::<f64>() / 80.0;
    assert!((295.0..=300.0).contains(&mean), "{mean}");
    assert!(fails(&mut hybrid("cut", "--policy", &policy), 2).contains("--costs"));
}

#[test]
fn no_saving_is_called_that() {
    let scratch = labelled(10, 1.0, |_| 3);
    let report = succeeds(&mut calibrate(&scratch, "--target match:3 -o policy.json"));
    let expected = "No saving over a fixed k: the recall of your top 3 (+0.0, from +0.0 to +0.0), \
                    from 100% of the results (100% to 100%).";
    assert_eq!(report.lines().last(), Some(expected));
}

#[test]
fn abstention_needs_no_labels() {
    let scratch = Scratch::new();
    let lines = |best: f64| format!("q{best} Q0 a 1 {best} run\nq{best} Q0 b 2 -1 run\n");
    scratch.file(
        "log.trec",
        String::from_iter((1..=19).map(f64::from).map(lines)),
    );
    scratch.file("new.trec", lines(0.5) + &lines(1.5));
    let line = "calibrate log.trec --abstain 0.05 -o policy.json";
    assert!(succeeds(&mut in_folder(&scratch, line)).contains("at most 5%"));
    let kept = succeeds(&mut in_folder(
        &scratch,
        "cut new.trec --policy policy.json",
    ));
    assert!(
        kept.starts_with("q1.5 ") && !kept.contains("q0.5"),
        "{kept}"
    );

    let with = |option: &str| in_folder(&scratch, &format!("{line} {option}"));
    assert!(fails(&mut with("--target match:1"), 2).contains("--qrels"));
    let too_small = &line.replace("0.05", "0.01");
    assert!(fails(&mut in_folder(&scratch, too_small), 1).contains("at least 99"));
}

#[test]
fn labels_of_the_top_few_get_a_warning_until_the_rest_are_explained() {
    let scratch = labelled(30, 1.0, |query| 2 + query % 5);
    let qrels = fs::read_to_string(scratch.path("qrels.txt")).unwrap();
    let is_top = |line: &&str| line.split(' ').nth(2) < Some("d4");
    scratch.file(
        "qrels.txt",
        qrels.lines().filter(is_top).collect::<Vec<_>>().join("\n"),
    );
    let said = |options: &str| {
        let output = calibrate(&scratch, options).output().unwrap();
        String::from_utf8([output.stderr, output.stdout].concat()).unwrap()
    };
    assert!(said("-o p.json").contains("use --unjudged unknown"));
    assert!(!said("-o p.json --unjudged irrelevant").contains("warning"));
    assert!(said("-o p.json --unjudged unknown").contains("the figures are estimates"));
    assert!(said("-o p.json --unjudged unknown --target recall:0.8").contains("no recall can be"));
}
