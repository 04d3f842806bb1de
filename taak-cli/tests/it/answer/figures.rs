//! The figures, against values worked out by hand.

use approx::assert_abs_diff_eq;
use serde_json::{Value, json};

use super::{Quiz, Response, Server, asked, counts, honest};
use crate::support::{fails, succeeds, taak};

#[track_caller]
fn assert_figures(object: &Value, expected: &[(&str, f64)]) {
    for &(name, value) in expected {
        assert_abs_diff_eq!(object[name].as_f64().expect(name), value, epsilon = 1e-6);
    }
}

#[test]
fn each_policy_is_measured_on_its_own_context() {
    let report = Quiz::new().report(&Server::new(honest), "--policy top:1 --policy top:3");
    let [first, second] = [&report["methods"][0], &report["methods"][1]];
    assert_eq!(
        [counts(first), counts(second)],
        [[1, 4, 0, 0], [3, 4, 0, 0]]
    );
    // scipy.stats.binomtest(3, 4).proportion_ci(method="wilson")
    let wilson = [
        ("estimate", 0.75),
        ("lower", 0.300_641_8),
        ("upper", 0.954_412_7),
    ];
    assert_figures(&second["accuracy"], &wilson);
    assert_figures(&second["gain"], &[("estimate", 0.5)]);
    assert!(first["gain"].is_null());
    // F1 is 1/2 for three questions and 0 for the last; the oracles keep 1, 2, 3 and 4.
    assert_figures(second, &[("f1", 0.375), ("diff_k", 1.0), ("calls", 4.0)]);
    assert_figures(
        second,
        &[
            ("mean_k", 3.0),
            ("mean_words", 12.0),
            ("mean_prompt_tokens", 10.0),
        ],
    );
}

#[test]
fn self_route_is_measured_on_the_final_context_and_charged_for_both_calls() {
    let report = Quiz::new().report(&Server::new(honest), "--self-route top:1 --per-query");
    let route = &report["methods"][0];
    assert_eq!(counts(route), [4, 4, 0, 0]);
    // The first question is answered from one passage, the others from all four.
    assert_figures(
        route,
        &[
            ("calls", 7.0),
            ("mean_k", 3.25),
            ("mean_prompt_tokens", 17.5),
        ],
    );
    assert_figures(route, &[("f1", (1.0 + 3.0 * 0.4) / 4.0), ("diff_k", 0.75)]);
    let second = json!({
        "query": "q2", "outcome": "graded", "reply": "It is gem2.", "correct": true,
        "k": 4, "words": 16, "prompt_tokens": [10, 10], "f1": 0.4, "diff_k": 2,
    });
    assert_eq!(route["per_query"][1], second);
}

#[test]
fn the_depth_bounds_the_pool_and_the_limits_only_the_short_context() {
    let options = "--policy all --self-route all --depth 3 --max-k 1";
    let report = Quiz::new().report(&Server::new(honest), options);
    assert_eq!(counts(&report["methods"][0]), [1, 4, 0, 0]);
    assert_eq!(counts(&report["methods"][1]), [3, 4, 0, 0]);
    assert_eq!(report["with_relevant"], 3);
}

#[test]
fn qrels_replace_the_answers_as_labels_and_accuracy_needs_none() {
    let (quiz, server) = (Quiz::new(), Server::new(honest));
    quiz.0.file("qrels", "q2 0 d1 1\nq2 0 d2 2\nq3 0 d9 1\n");
    for (grade, f1) in [(1, json!(2.0 / 3.0)), (2, json!(0.0)), (3, Value::Null)] {
        let report = quiz.report(
            &server,
            &format!("--policy top:1 --qrels qrels --min-grade {grade}"),
        );
        assert_eq!(report["methods"][0]["f1"], f1);
        assert_eq!(counts(&report["methods"][0]), [1, 4, 0, 0]);
    }
}

#[test]
fn tokens_are_unknown_when_the_server_does_not_count_them() {
    let body = r#"{"choices": [{"message": {"content": "gem1"}}]}"#;
    let report = Quiz::new().report(
        &Server::new(|_| Response::new(200, "", body)),
        "--policy top:1",
    );
    assert_eq!(counts(&report["methods"][0]), [1, 4, 0, 0]);
    assert!(report["methods"][0]["mean_prompt_tokens"].is_null());
}

#[test]
fn the_table_shows_the_same_figures() {
    let (quiz, server) = (Quiz::new(), Server::new(honest));
    let table = succeeds(&mut quiz.command(&server, "--self-route top:1"));
    let row = table
        .lines()
        .find(|line| line.contains("self-route"))
        .unwrap();
    let cells: Vec<_> = row.split_whitespace().collect();
    assert_eq!(
        cells.join(" "),
        "self-route top:1 100.0 51.0 to 100.0 - 3.2 13 18 7 55.0 0.8 0 0"
    );
    assert!(table.contains("7 sent, 0 from the cache"), "{table}");
}

#[test]
fn the_request_holds_the_kept_passages_best_first_and_the_params() {
    let (quiz, server) = (Quiz::new(), Server::new(honest));
    quiz.report(&server, "--policy top:3 --limit 1");
    let options = "--policy top:2 --scores distance --limit 1 \
                   --param temperature=null --param max_tokens=9 --param effort=low";
    quiz.report(&server, options);
    let [plain, tuned] = &server.calls()[..] else {
        panic!("{:?}", server.calls())
    };

    assert_eq!(plain.request_line, "POST /v1/chat/completions HTTP/1.1");
    let messages = json!([{"role": "user", "content": plain.prompt()}]);
    assert_eq!(
        plain.body,
        json!({"model": "tiny", "temperature": 0, "messages": messages})
    );
    let gems = |prompt: &str| {
        prompt
            .split("gem")
            .skip(1)
            .map(|rest| &rest[..1])
            .collect::<String>()
    };
    assert_eq!([gems(plain.prompt()), gems(tuned.prompt())], ["123", "43"]);
    assert_eq!(tuned.body.get("temperature"), None);
    assert_eq!(
        [&tuned.body["max_tokens"], &tuned.body["effort"]],
        [&json!(9), &json!("low")]
    );
}

#[cfg(unix)]
#[test]
fn the_corpus_may_be_a_pipe() {
    let (quiz, server) = (Quiz::new(), Server::new(honest));
    let path = quiz.0.path("corpus.jsonl");
    let corpus = std::fs::read(&path).unwrap();
    std::fs::remove_file(&path).unwrap();
    std::os::unix::fs::symlink("/dev/stdin", &path).unwrap();
    let table = succeeds(quiz.command(&server, "--policy all").write_stdin(corpus));
    assert!(table.contains("in the pool (4)"), "{table}");
}

#[test]
fn several_runs_are_fused_and_the_depth_applies_to_each() {
    let (quiz, server) = (Quiz::new(), Server::new(honest));
    let own = (1..=4).map(|n| format!("q{n} Q0 d{n} 1 9 t\n"));
    quiz.0.file("own.trec", String::from_iter(own));
    let report = quiz.report(&server, "--with own.trec --depth 1 --policy all");
    assert_eq!(counts(&report["methods"][0]), [4, 4, 0, 0]);
    assert_eq!(report["methods"][0]["mean_k"], 1.75);
}

#[test]
fn a_learned_policy_gets_the_lists_and_costs_that_it_gets_in_cut() {
    let (quiz, server) = (Quiz::new(), Server::new(honest));
    let own = |n| {
        format!(
            "q{n} Q0 d{} 1 9 t\nq{n} Q0 d{} 2 3 t\n",
            1 + n % 4,
            1 + (n + 1) % 4
        )
    };
    let first = |n| format!("q{n} Q0 d1 1 .9 t\nq{n} Q0 d2 2 .8 t\nq{n} Q0 d3 3 .2 t\n");
    let label = |n| format!("q{n} 0 d{} 1\n", 1 + n % 4);
    let files: [(_, &dyn Fn(usize) -> String); 3] =
        [("own.trec", &own), ("run.trec", &first), ("qrels", &label)];
    for (name, lines) in files {
        quiz.0.file(name, String::from_iter((1..=20).map(lines)));
    }
    quiz.0.file("costs.tsv", "d1\t90\nd2\t10\nd3\t50\nd4\t5\n");
    let lists = "--with own.trec --costs costs.tsv";
    let run = |line: String| succeeds(taak().current_dir(quiz.0.path("")).args(line.split(' ')));
    run(format!(
        "calibrate run.trec {lists} --qrels qrels --target spend:70 -o p.json"
    ));
    let kept = run(format!("cut run.trec {lists} --policy p.json"));

    quiz.report(&server, &format!("{lists} --policy p.json"));
    for call in server.calls() {
        for n in 1..=4 {
            let is_kept = kept.contains(&format!("q{} Q0 d{n} ", asked(&call)));
            assert_eq!(call.prompt().contains(&format!("gem{n}")), is_kept);
        }
    }
    assert_eq!(server.calls().len(), 4);
    let message = fails(
        &mut quiz.command(&server, "--with own.trec --policy p.json"),
        2,
    );
    assert!(message.contains("--costs"), "{message}");
}
