//! What engines and databases write, which must be read rightly and in silence.

use serde_json::{Value, json};

use super::ranking::{DISTANCES, FIRST_FOUR, SCORES, VOTES, each, id, ids, table};
use super::{counts, refusal, say};
use crate::support::assert_mentions;

/// `reply` builds the value around the first so many results.
#[track_caller]
fn assert_keeps_four(options: &str, reply: impl Fn(usize) -> Value) {
    let said = say(options, &reply(10).to_string());
    assert_eq!(
        (said.output, &*said.messages),
        (format!("{}\n", reply(4)), "")
    );
}

fn first(count: usize, result: impl Fn(usize) -> Value) -> Value {
    (0..count).map(result).collect()
}

#[test]
fn pairs_and_triples_stay_whole() {
    let tuples: [fn(usize) -> Value; 8] = [
        |at| json!([VOTES[at].to_string(), SCORES[at].to_string()]),
        |at| json!([VOTES[at], SCORES[at]]),
        |at| json!([f64::from(VOTES[at]), SCORES[at]]),
        |at| json!([SCORES[at], VOTES[at]]),
        |at| json!([SCORES[at], id(at)]),
        |at| json!([VOTES[at], at + 1, SCORES[at]]),
        |at| json!([id(at), "some text", SCORES[at], at]),
        |at| json!([VOTES[at], (SCORES[at] * 1000.0).round() as u32]),
    ];
    for tuple in tuples {
        assert_keeps_four("", |count| first(count, tuple));
        assert_keeps_four(
            "",
            |count| json!({"1001": first(count, tuple), "1002": first(count, tuple)}),
        );
    }
    assert_keeps_four("--score-field 2 --scores distance", |count| {
        first(count, |at| json!([id(at), DISTANCES[at], SCORES[9 - at]]))
    });
    assert_eq!(
        counts("--policy top:1", "[[1, 0.5], [1, 0.3], [1, 0.2]]"),
        "1.1:1/2 1.2:1/2 1.3:1/2"
    );
}

#[test]
fn a_score_may_stand_in_an_array_inside_its_result() {
    let note = |at| json!({"title": id(at), "_additional": {"rerank": [{"score": SCORES[at]}]}});
    for path in ["", "_additional.rerank.score", "_additional.rerank.0.score"] {
        let options = if path.is_empty() {
            String::new()
        } else {
            format!("--score-field {path}")
        };
        assert_keeps_four(
            &options,
            |count| json!({"data": {"Get": {"Note": first(count, note)}}}),
        );
    }
    let stages = |count| {
        first(
            count,
            |at| json!({"id": id(at), "scores": {"bm25": 3, "dense": SCORES[at]}}),
        )
    };
    assert_mentions(
        &refusal("", stages(10).to_string()),
        ["--score-field", "scores.dense"],
    );
    assert_keeps_four("--score-field scores.dense", stages);
}

#[test]
fn what_stands_beside_the_hits_is_left_as_it_is() {
    let hit = |at| json!({"id": id(at), "relevance": SCORES[at]});
    assert_keeps_four("", |count| {
        let mut children = first(count, hit);
        let grouping = json!({"id": "group:root:0", "relevance": 9.0, "children": first(10, hit)});
        children.as_array_mut().unwrap().insert(0, grouping);
        json!({"root": {"id": "toplevel", "relevance": 1.0, "children": children}})
    });
    for header in [
        json!({"status": 0, "QTime": 7}),
        json!({"params": {"q": "tides"}}),
    ] {
        assert_keeps_four(
            "",
            |count| json!({"responseHeader": header, "response": {"docs": first(count, hit)}}),
        );
    }
}

#[test]
fn padding_is_no_result_and_a_pin_sets_no_scale() {
    let faiss = r#"{"ids": [4, 2, 9, 7, -1], "distances": [0.1, 0.11, 0.6, 0.61, 3.4028235e+38]}"#;
    assert_eq!(
        counts("--scores distance --policy relative:0.5", faiss),
        "1:2/4"
    );
    assert_mentions(
        &refusal("", "0.1 3.4028235e+38"),
        ["3.4028235e38", "--scores distance"],
    );
    assert_eq!(counts("--scores distance", "[Infinity, Infinity]"), "1:0/0");

    let mut hits = each(|at| json!({"_id": id(at), "_score": SCORES[at]}));
    hits.as_array_mut()
        .unwrap()
        .insert(0, json!({"_id": "d00", "_score": 1.7014124e38}));
    let said = say("", &json!({"hits": {"hits": hits}}).to_string());
    assert_eq!(
        (ids(&said.output), &*said.messages),
        (format!("d00 {FIRST_FOUR}"), "")
    );
}

#[test]
fn a_search_that_found_nothing_has_no_results() {
    for (options, reply) in [
        (
            "",
            r#"{"root": {"id": "toplevel", "relevance": 1.0, "fields": {"totalCount": 0}}}"#,
        ),
        (
            "--list root.children",
            r#"{"root": {"relevance": 1.0, "fields": {"totalCount": 9}}}"#,
        ),
        (
            "--score-field _additional.score",
            r#"{"data": {"Get": {"Note": []}}}"#,
        ),
        (
            "",
            r#"{"responseHeader": {"status": 0, "QTime": 1}, "response": {"docs": []}}"#,
        ),
        ("", r#"{"message": "success", "code": 0, "data": []}"#),
        ("", r#"{"@odata.context": "docs", "value": []}"#),
    ] {
        assert_eq!(counts(options, reply), "1:0/0");
        let said = say(options, reply);
        assert_eq!((said.output, &*said.messages), (format!("{reply}\n"), ""));
    }
    let failed = say(
        "",
        r#"{"code": 1100, "message": "no such index", "data": []}"#,
    );
    assert_mentions(&failed.messages, ["no such index"]);
}

#[test]
fn a_servers_error_is_reported_in_its_own_words() {
    for reply in [
        json!({"status": {"error": "no such index"}, "time": 0.1}),
        json!({"error": {"root_cause": [{"type": "x", "reason": "no such index"}]}, "status": 404}),
        json!({"code": 100, "message": "no such index"}),
        json!({"success": false, "errors": ["no such index"]}),
        json!({"responseHeader": {"status": 400, "QTime": 1}, "error": {"msg": "no such index"}}),
        json!({"id": "07734bd2", "message": "no such index"}),
        json!({"data": {"Get": {"Note": null}}, "errors": [{"message": "no such index", "path": ["Get"]}]}),
        json!({"root": {"relevance": 1.0, "fields": {"totalCount": 0}, "errors": [{"message": "no such index"}]}}),
        json!({"detail": [{"loc": ["body"], "msg": "no such index"}]}),
    ] {
        for options in ["", "--list hits"] {
            assert_mentions(
                &refusal(options, reply.to_string()),
                ["server", "no such index"],
            );
        }
    }
}

#[test]
fn a_failed_query_of_a_batch_is_passed_on() {
    let batch = |count| {
        let found = json!({"hits": {"hits": first(count, |at| json!({"_score": SCORES[at]}))}});
        json!({"responses": [{"error": {"reason": "no such index"}, "status": 404}, found]})
    };
    for options in ["", "--list responses.hits.hits"] {
        let said = say(options, &batch(10).to_string());
        assert_eq!(said.output, format!("{}\n", batch(4)));
        assert_mentions(&said.messages, ["query \"1.1\"", "no such index"]);
    }
}

#[test]
fn tables_that_are_drawn_with_rules_are_read() {
    for (top, header, row, bottom) in [
        (
            "",
            " id  | score\n-----+------",
            " ID | X",
            "(10 rows)\n\nTime: 0.4 ms",
        ),
        ("", " id  │ score\n─────┼──────", " ID │ X", "(10 Zeilen)"),
        ("", "| id | score |\n|:---|------:|", "| ID | X |", ""),
        (
            "+---+---+\n",
            "| id | score |\n+---+---+",
            "| ID | X |",
            "+---+---+\n10 rows in set (0.00 sec)",
        ),
        (
            "",
            "id   score\n---  -----",
            "ID  X",
            "\n(10 rows affected)",
        ),
        (
            "┌───┬───┐\n",
            "│ id │ score │\n│ varchar │ double │\n├───┼───┤",
            "│ ID │ X │",
            "├───┴───┤\n│ 10 rows  2 columns │\n└───────┘",
        ),
    ] {
        let row = |at| {
            row.replace("ID", &id(at))
                .replace('X', &SCORES[at].to_string())
        };
        let said = say("", &format!("{top}{}{bottom}\n", table(header, row)));
        let kept = format!("{header}\n{}\n", Vec::from_iter((0..4).map(row)).join("\n"));
        assert_eq!((said.output, &*said.messages), (kept, ""));
    }
}

#[test]
fn a_comment_is_skipped_even_if_it_reads_like_a_row() {
    for comment in [
        "# BM25 with k1 0.9 (default)",
        "#BM25 run with k1 0.9 only",
        "// a b c 1 d",
    ] {
        let run = format!("q Q0 a 1 0.5 run\n{comment}\nq Q0 b 2 0.4 run\n");
        assert_eq!(counts("--policy all", run), "q:2/2");
    }
    assert_eq!(
        counts(
            "--policy all",
            "query,id,score\nq,a,2\n# k1, b, 0.9\n# of moons,a,1\n"
        ),
        "q:1/1 # of moons:1/1"
    );
}

#[test]
fn a_run_may_have_its_worst_result_first_if_its_ranks_say_so() {
    let row = |rank: usize| format!("q Q0 {} {} {} run", id(rank), rank + 1, SCORES[rank]);
    let said = say("", &table("", |at| row(9 - at)));
    assert_eq!(
        (&*ids(&said.output), &*said.messages),
        ("d04 d03 d02 d01", "")
    );
    assert_eq!(counts("", "1 1 a 1 3 t\n"), "1:1/1");
}

#[test]
fn a_map_may_be_in_the_order_of_a_heap() {
    let (rising, mixed) = (
        r#"{"a": 1, "b": 2, "c": 3, "d": 4, "e": 9}"#,
        r#"{"a": 1, "b": 9, "c": 3}"#,
    );
    let said = say(
        "--policy top:1",
        &format!(r#"{{"q1": {rising}, "q2": {mixed}}}"#),
    );
    assert_eq!(
        (&*said.output, &*said.messages),
        ("{\"q1\": {\"e\": 9}, \"q2\": {\"b\": 9}}\n", "")
    );

    let alone = say("--policy top:1", &format!(r#"{{"q1": {rising}}}"#));
    assert_eq!(alone.output, "{\"q1\": {\"e\": 9}}\n");
    assert_mentions(&alone.messages, ["--scores distance"]);
}
