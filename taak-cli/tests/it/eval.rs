use std::fs;
use std::path::PathBuf;

use approx::assert_abs_diff_eq;
use assert_cmd::Command;
use serde_json::{Value, json};

use crate::support::{Scratch, fails, succeeds, taak};

/// `a` has two of its three relevant documents in the pool, and `b` has its one. Of the rest, `c`
/// retrieves nothing relevant, `d` has nothing relevant, `e` is not judged and `f` was not run.
const RUN: &str = "\
a Q0 d1 1 0.9 t\na Q0 d2 2 0.8 t\na Q0 d3 3 0.7 t\na Q0 d4 4 0.1 t
b Q0 d1 1 0.9 t\nb Q0 d2 2 0.3 t\nb Q0 d3 3 0.2 t
c Q0 d1 1 0.5 t\nd Q0 d1 1 0.5 t\ne Q0 d1 1 0.5 t\n";
const QRELS: &str = "\
a 0 d1 2\na 0 d3 1\na 0 d9 1\nb 0 d1 1\nb 0 d2 -1\nc 0 d9 1\nd 0 d1 0\nf 0 d1 1\n";

struct Files {
    scratch: Scratch,
    run: PathBuf,
    qrels: PathBuf,
}

impl Files {
    fn new(run: &str, qrels: &str) -> Self {
        let scratch = Scratch::new();
        let (run, qrels) = (scratch.file("run", run), scratch.file("qrels", qrels));
        Self {
            scratch,
            run,
            qrels,
        }
    }

    fn eval(&self, options: &str) -> Command {
        let mut command = taak();
        command
            .arg("eval")
            .arg(&self.run)
            .arg("--qrels")
            .arg(&self.qrels);
        command.args(options.split_whitespace());
        command
    }
}

fn as_json(command: &mut Command) -> Value {
    serde_json::from_str(&succeeds(command.arg("--json"))).unwrap()
}

#[track_caller]
fn assert_measures(row: &Value, expected: &[(&str, f64)]) {
    for (name, value) in expected {
        assert_abs_diff_eq!(row[name].as_f64().unwrap(), value, epsilon = 1e-12);
    }
}

#[test]
fn measures_match_a_calculation_by_hand() {
    let report = as_json(&mut Files::new(RUN, QRELS).eval("--policy top:2 --per-query"));
    let run = &report["runs"][0];
    let rows = run["policies"].as_array().unwrap();
    let roles: Vec<_> = rows.iter().map(|row| &row["role"]).collect();
    assert_eq!(roles, ["policy", "best-fixed-k", "keep-all", "oracle"]);
    assert_eq!(
        (&run["queries"], &run["best_fixed_k"]),
        (&json!(2), &json!(1))
    );

    // The oracle keeps 3 of `a` for F1 0.8 and 1 of `b` for 1; a fixed 1 gets 2/3 and 1.
    let f1 = (0.5 + 2.0 / 3.0) / 2.0;
    let means = [
        ("precision", 0.5),
        ("recall", 0.75),
        ("f1", f1),
        ("mean_k", 2.0),
    ];
    assert_measures(&rows[0], &means);
    assert_measures(&rows[0], &[("diff_k", 1.0), ("delta_f1", 0.9 - f1)]);
    let gain = [
        ("estimate", -0.25),
        ("lower", -1.0 / 3.0),
        ("upper", -1.0 / 6.0),
    ];
    assert_measures(&rows[0]["gain"], &gain);
    let first = json!({"query": "a", "k": 2, "precision": 0.5, "recall": 0.5, "f1": 0.5});
    assert_eq!(rows[0]["per_query"][0], first);
}

#[test]
fn costs_and_the_new_measures_match_a_calculation_by_hand() {
    let files = Files::new(RUN, QRELS);
    let costs = files
        .scratch
        .file("costs", "d1\t10\nd2\t20\nd3\t40\nd4\t80\n");
    let report = as_json(files.eval("--policy top:2 --costs").arg(&costs));
    // `a` keeps its grade 2, of an ideal 2, 1, 1; `b` keeps its all. A fixed 1 recalls as much.
    let ndcg = (2.0 / (2.0 + 1.0 / 3_f64.log2() + 0.5) + 1.0) / 2.0;
    let expected = [
        ("mean_cost", 30.0),
        ("complete", 0.5),
        ("ndcg", ndcg),
        ("relative_cost", 3.0),
    ];
    assert_measures(&report["runs"][0]["policies"][0], &expected);
    assert_measures(&report["mean"][0], &expected);
    let third = [("k", 3.0), ("mean_cost", 70.0), ("recall", 1.0)];
    assert_measures(&report["runs"][0]["fixed_k"][2], &third);
    let page = succeeds(files.eval("--html - --costs").arg(&costs));
    assert!(page.contains("Recall against mean cost"));
}

#[test]
fn a_default_policy_that_refuses_is_skipped_and_a_chosen_one_is_not() {
    let line = |rank: u32| format!("a Q0 d{rank} {rank} {} t\n", 1.0 / f64::from(rank));
    let files = Files::new(&(1..=2100).map(line).collect::<String>(), QRELS);
    let short = files.scratch.file("short", RUN);
    assert!(fails(&mut files.eval(""), 0).contains("skipping surprise"));
    let report = as_json(files.eval("").arg(short));
    let count = |rows: &Value| rows.as_array().unwrap().len();
    let [long, short] = [0, 1].map(|run| count(&report["runs"][run]["policies"]));
    assert_eq!([long, short, count(&report["mean"])], [10, 11, 10]);
    assert!(fails(&mut files.eval("--policy surprise"), 1).contains("--depth"));
}

#[test]
fn fused_runs_are_measured_as_the_run_that_fuse_writes() {
    let runs = ["data/2wiki.bm25.trec", "data/2wiki.minilm.trec"];
    let options = ["eval", "--qrels", "data/2wiki.qrels", "--policy", "top:7"];
    let fused = succeeds(taak().arg("fuse").args(runs));
    let afterwards = as_json(taak().args(options).write_stdin(fused));
    let at_once = as_json(taak().args(options).args([runs[0], "--with", runs[1]]));
    assert_eq!(at_once["mean"], afterwards["mean"]);
    assert_eq!(at_once["runs"][0]["depth"], 100);
}

#[test]
fn a_table_of_estimates_has_no_oracle() {
    let sample = [
        "eval",
        "data/2wiki.minilm.trec",
        "--policy",
        "band",
        "--unjudged",
        "unknown",
    ];
    let scratch = Scratch::new();
    let run = fs::read_to_string(crate::support::repository().join(sample[1])).unwrap();
    let label = |line: &str| {
        let fields: Vec<_> = line.split(' ').collect();
        format!(
            "{} 0 {} {}\n",
            fields[0],
            fields[2],
            u8::from(fields[3].len() == 1)
        )
    };
    let qrels: String = run.lines().step_by(3).map(label).collect();
    let table = succeeds(
        taak()
            .args(sample)
            .arg("--qrels")
            .arg(scratch.file("qrels", qrels)),
    );
    assert!(
        table.contains("estimated from a sample") && table.contains("\nband "),
        "{table}"
    );
    assert!(!table.contains("\noracle "), "{table}");
}

#[test]
fn the_table_accounts_for_every_query_and_shows_the_references() {
    let table = succeeds(&mut Files::new(RUN, QRELS).eval(""));
    for expected in [
        "2 queries",
        "left out: 1 with no labels, 1 labelled but not in the run, \
         1 with no document judged relevant, 1 with nothing relevant in the pool",
        "\nband ",
        "\nbest fixed k (1) ",
        "\nkeep everything ",
        "\noracle ",
    ] {
        assert!(table.contains(expected), "{expected} in\n{table}");
    }
}

#[test]
fn options_change_what_is_relevant_and_what_is_recalled() {
    let files = Files::new(RUN, QRELS);
    for (options, recall, mean_k) in [
        ("", 1.0, 3.5),
        ("--recall judged", (2.0 / 3.0 + 1.0 + 0.0) / 3.0, 8.0 / 3.0),
        ("--min-grade 2", 1.0, 4.0),
        ("--depth 2", 1.0, 2.0),
        ("--max-k 2", 0.75, 2.0),
        ("--max-k 2 --scores distance", 0.25, 2.0),
    ] {
        let report = as_json(files.eval(options).args(["--policy", "all"]));
        assert_measures(
            &report["mean"][0],
            &[("recall", recall), ("mean_k", mean_k)],
        );
    }
}

#[test]
fn each_run_counts_once_in_the_mean() {
    let files = Files::new(RUN, QRELS);
    let other = files
        .scratch
        .file("other", "b Q0 d2 1 0.9 t\nb Q0 d1 2 0.8 t\n");
    let report = as_json(files.eval("--policy top:1").arg(other));
    assert_measures(&report["runs"][1]["policies"][0], &[("precision", 0.0)]);
    assert_measures(&report["mean"][0], &[("precision", 0.5)]);
}

#[test]
fn a_repeated_document_counts_once_with_a_warning() {
    let repeated = Files::new(&format!("{RUN}a Q0 d1 5 0.05 t\n"), QRELS);
    let clean = as_json(&mut Files::new(RUN, QRELS).eval(""));
    assert_eq!(as_json(&mut repeated.eval(""))["mean"], clean["mean"]);
    let warning = fails(&mut repeated.eval(""), 0);
    assert!(
        warning.contains("warning") && warning.contains("d1"),
        "{warning}"
    );
}

#[test]
fn errors_name_the_cause() {
    let missing_score = RUN.replace("b Q0 d2 2 0.3", "b Q0 d2 2 NaN");
    for (run, qrels, options, code, expected) in [
        (RUN, "x7 0 d1 1\n", "", 1, "x7"),
        (RUN, QRELS, "--min-grade 3", 1, "check --min-grade"),
        (RUN, "a 0 doc-1 1\n", "", 1, "documents like \"d1\""),
        (&missing_score, QRELS, "", 1, "line 6: query \"b\""),
        (RUN, QRELS, "--missing keep", 2, "--missing drop"),
    ] {
        let message = fails(&mut Files::new(run, qrels).eval(options), code);
        assert!(message.contains(expected), "{expected} in {message}");
    }
    assert!(fails(taak().arg("eval").write_stdin(RUN), 2).contains("--qrels"));
}

#[test]
fn gold_answers_label_the_passages_that_hold_them() {
    let scratch = Scratch::new();
    let queries = r#"{"_id": "a", "text": "Where?", "answers": ["the Hague"]}
{"_id": "b", "text": "Is it?", "answers": ["yes"]}
{"_id": "c", "text": "Who?", "answers": []}
{"_id": "d", "text": "When?", "answers": ["1921"]}
{"_id": "a", "text": "Where?", "answers": ["Den Haag"]}
"#;
    let corpus = r#"{"_id": "d1", "title": "Haguenau", "text": "A town, yes, of 19210 people."}
{"_id": "d2", "title": "", "text": "She lived in THE HAGUE."}
{"_id": "d3", "title": "The Hague", "text": "A city."}
"#;
    let eval = |corpus: &str| {
        let mut command = taak();
        command.args(["eval", "--policy", "top:2"]).write_stdin(RUN);
        command
            .arg("--queries")
            .arg(scratch.file("queries.jsonl", queries));
        command
            .arg("--corpus")
            .arg(scratch.file("corpus.jsonl", corpus));
        command
    };
    assert!(fails(&mut eval(corpus), 1).contains("no passage \"d4\""));

    let corpus = format!("{corpus}{}\n", r#"{"_id": "d4", "text": "Nothing."}"#);
    let run = &as_json(&mut eval(&corpus))["runs"][0];
    assert_measures(&run["policies"][0], &[("precision", 0.5), ("recall", 0.5)]);
    for reason in [
        "yes_no",
        "no_answer",
        "not_labelled",
        "nothing_relevant_in_pool",
    ] {
        assert_eq!(run["left_out"][reason], 1, "{reason}");
    }
}

#[test]
fn the_page_is_self_contained_and_keeps_ids_as_text() {
    let rename = |text: &str| text.replace("a ", "</text><script> ");
    let files = Files::new(&rename(RUN), &rename(QRELS));
    let path = files.scratch.path("report.html");
    succeeds(files.eval("--html").arg(&path));
    let page = fs::read_to_string(path).unwrap();
    for expected in [
        "Recall against mean k",
        "The spread of k",
        "The worst queries for band",
        "&lt;/text&gt;&lt;script&gt;",
    ] {
        assert!(page.contains(expected), "{expected}");
    }
    for unwanted in ["<script", "src=", "href=", "url("] {
        assert!(!page.contains(unwanted), "{unwanted}");
    }
}

#[test]
fn a_page_never_replaces_a_run() {
    let files = Files::new(RUN, QRELS);
    let message = fails(files.eval("--html").arg(&files.run), 2);
    assert!(message.contains("not a page"), "{message}");
    assert_eq!(fs::read_to_string(&files.run).unwrap(), RUN);
}

#[test]
fn a_calibrated_policy_sets_the_depth_for_all() {
    let scratch = Scratch::new();
    let policy = scratch.path("policy.json");
    let on_sample = |name: &str| {
        let mut command = taak();
        command.args([
            name,
            "data/2wiki.minilm.trec",
            "--qrels",
            "data/2wiki.qrels",
        ]);
        command
    };
    succeeds(
        on_sample("calibrate")
            .args(["--depth", "20", "-o"])
            .arg(&policy),
    );

    let mut eval = on_sample("eval");
    eval.args(["--policy", "all", "--policy"]).arg(&policy);
    assert_measures(&as_json(&mut eval)["mean"][0], &[("mean_k", 20.0)]);
    assert!(fails(eval.args(["--depth", "50"]), 2).contains("depth 20"));
}
