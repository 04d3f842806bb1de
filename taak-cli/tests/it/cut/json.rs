//! The shapes that results take in JSON.

use serde_json::{Value, json};

use super::{counts, cut, refusal};
use crate::support::assert_mentions;

/// Checks that of three results the first two are kept and nothing else changes, however the
/// value is laid out. `shape` builds the value around the scores that it is given.
#[track_caller]
fn assert_keeps_two(options: &str, shape: impl Fn(&[f64]) -> Value) {
    let options = format!("--policy top:2 {options}");
    let (all, kept) = (shape(&[0.9, 0.8, 0.1]), shape(&[0.9, 0.8]));
    assert_eq!(
        cut(&options, format!("{all}\n{all}")),
        format!("{kept}\n{kept}\n")
    );
    assert_eq!(
        cut(&options, format!("{all:#}{all:#}")),
        format!("{kept:#}\n{kept:#}\n")
    );
}

fn each(scores: &[f64], result: impl Fn(usize, f64) -> Value) -> Value {
    scores
        .iter()
        .enumerate()
        .map(|(index, &score)| result(index, score))
        .collect()
}

#[test]
fn qdrant_searches_queries_and_batches_of_both() {
    let points = |scores: &[f64]| {
        each(
            scores,
            |id, score| json!({"id": id, "version": 3, "score": score, "payload": {"score": 5}, "vector": [0.1, 0.2]}),
        )
    };
    let response =
        |result| json!({"result": result, "status": "ok", "time": 0.001, "usage": {"cpu": 1}});
    assert_keeps_two("", |scores| response(points(scores)));
    assert_keeps_two("", |scores| response(json!({"points": points(scores)})));
    assert_keeps_two("", |scores| {
        response(json!([points(scores), [], points(scores)]))
    });
    assert_keeps_two("", |scores| {
        response(json!([{"points": []}, {"points": points(scores)}]))
    });
}

#[test]
fn elasticsearch_and_opensearch_searches_and_multi_searches() {
    let search = |scores: &[f64]| {
        let hits = each(
            scores,
            |id, score| json!({"_index": "docs", "_id": id.to_string(), "_score": score, "_source": {"query": id}}),
        );
        json!({
            "took": 4,
            "timed_out": false,
            "_shards": {"total": 1, "successful": 1, "skipped": 0, "failed": 0},
            "hits": {"total": {"value": 3, "relation": "eq"}, "max_score": 0.9, "hits": hits},
            "aggregations": {"best": {"hits": {"hits": [{"_score": 3}, {"_score": 2}, {"_score": 1}]}}},
        })
    };
    assert_keeps_two("", search);
    assert_keeps_two(
        "",
        |scores| json!({"took": 9, "responses": [search(scores), search(scores)]}),
    );
    assert_eq!(
        counts(
            "",
            r#"{"took": 1, "hits": {"max_score": null, "hits": []}}"#
        ),
        "1:0/0"
    );
}

#[test]
fn rerankers() {
    assert_keeps_two("", |scores| {
        let results = each(
            scores,
            |index, score| json!({"index": index, "relevance_score": score}),
        );
        json!({"id": "07734bd2", "results": results, "meta": {"billed_units": {"search_units": 1}}})
    });
    assert_keeps_two("", |scores| {
        each(
            scores,
            |index, score| json!({"index": index, "score": score}),
        )
    });
}

#[test]
fn plain_shapes() {
    let map = |scores: &[f64]| {
        (0..)
            .zip(scores)
            .map(|(id, &score)| (format!("d{id}"), score))
            .collect::<Value>()
    };
    let ids = |scores: &[f64]| each(scores, |id, _| json!(id));
    assert_keeps_two("", |scores| json!(scores));
    assert_keeps_two("", |scores| json!([scores, scores]));
    assert_keeps_two(
        "",
        |scores| json!({"query": "q", "scores": scores, "gold": [7, 8, 9]}),
    );
    assert_keeps_two(
        "",
        |scores| json!({"scores": scores, "ids": ids(scores), "texts": ids(scores)}),
    );
    assert_keeps_two(
        "",
        |scores| json!({"scores": [scores, scores], "ids": [ids(scores), ids(scores)]}),
    );
    assert_keeps_two("", |scores| {
        each(scores, |id, score| json!([format!("d{id}"), score]))
    });
    assert_keeps_two("", |scores| json!({"q1": map(scores), "q2": map(scores)}));
    assert_keeps_two("", |scores| json!({"q1": scores, "q2": scores}));
    assert_keeps_two(
        "",
        |scores| json!([{"qid": 1, "found": each(scores, |_, score| json!({"score": score}))}]),
    );
}

#[test]
fn options_lead_to_any_list_and_score() {
    let nested = |scores: &[f64]| each(scores, |_, score| json!({"extra": {"certainty": score}}));
    assert_keeps_two(
        "--score-field extra.certainty",
        |scores| json!({"data": {"Get": {"Page": nested(scores)}}}),
    );
    assert_keeps_two(
        "--list a.b",
        |scores| json!({"a": [{"b": scores}, {"b": scores}], "scores": [3, 2, 1]}),
    );
    assert_keeps_two(
        "--list *.b",
        |scores| json!({"x": {"b": scores}, "y": {"b": scores}}),
    );
    assert_keeps_two(
        "--score-field logits",
        |scores| json!({"query": "q", "logits": scores}),
    );
}

#[test]
fn any_element_can_be_dropped() {
    for (floor, kept) in [
        (0, "[ 1 , 3 , 2 ]"),
        (2, "[ 3 , 2 ]"),
        (3, "[ 3 ]"),
        (4, "[]"),
    ] {
        assert_eq!(
            cut(&format!("--policy all --floor {floor}"), "[ 1 , 3 , 2 ]"),
            format!("{kept}\n")
        );
    }
    let unsorted = r#"{"ids": ["a", "b", "c"], "scores": [0.5, 0.1, 0.9]}"#;
    assert_eq!(
        cut("--policy top:2", unsorted),
        "{\"ids\": [\"a\", \"c\"], \"scores\": [0.5, 0.9]}\n"
    );
}

#[test]
fn queries_are_named_by_the_value_or_numbered() {
    let lines = r#"{"query": "text", "query_id": 7, "scores": [1]}
        {"scores": [1]}
        {"result": [[{"score": 1}], []]}
        [{"qid": "a", "score": 2}, {"qid": "b", "score": 1}, {"qid": "a", "score": 1}]"#;
    assert_eq!(
        counts("--policy all", lines),
        "7:1/1 2:1/1 3.1:1/1 3.2:0/0 a:2/2 b:1/1"
    );
}

#[test]
fn a_topic_is_the_query_of_a_row_but_not_of_a_hit_in_a_response() {
    let (a, b) = (
        r#"{"topic": "a", "score": 2}"#,
        r#"{"topic": "b", "score": 1}"#,
    );
    assert_eq!(counts("--policy all", format!("{a}\n{b}")), "a:1/1 b:1/1");
    assert_eq!(
        counts("--policy all", format!("{{\"hits\": [{a}, {b}]}}")),
        "1:2/2"
    );
}

#[test]
fn a_query_may_have_no_results_under_any_name() {
    let lines =
        "{\"query\": \"a\", \"found\": []}\n{\"query\": \"b\", \"found\": [{\"score\": 1}]}";
    assert_eq!(counts("", lines), "a:0/0 b:1/1");
    let unscored = r#"{"query": "a", "found": [{"weight": 1}], "tags": []}"#;
    assert_mentions(&refusal("", unscored), ["--score-field"]);
    let keyed = r#"{"d1": {"score": 0.9}, "d2": {"score": 0.1}}"#;
    assert_mentions(&refusal("", keyed), ["keyed by id", "array"]);
}

#[test]
fn nan_as_python_writes_it_is_a_missing_score() {
    let line = r#"{"query": "NaN \" NaN", "scores": [0.9, NaN, 0.8]}"#;
    assert_mentions(&refusal("", line), ["position 2", "--missing drop"]);
    assert_eq!(
        cut("--policy all --missing keep", line),
        format!("{line}\n")
    );
    assert_eq!(
        cut("--policy all --missing drop", line),
        line.replace("NaN, ", "") + "\n"
    );
    assert_mentions(&refusal("", "[1, Infinity]"), ["position 2 is inf"]);
}

#[test]
fn a_result_without_a_score_is_missing_even_if_it_is_the_first() {
    let lines = "{\"id\": \"a\"}\n{\"id\": \"b\", \"score\": 1}\n";
    assert_mentions(&refusal("", lines), ["line 1", "position 1 is missing"]);
    assert_eq!(counts("--missing keep", lines), "1:2/2");
    assert_mentions(
        &refusal("--missing drop", "{\"id\": \"a\", \"weight\": 1}"),
        ["\"weight\"", "--score-field"],
    );
}

#[test]
fn what_cannot_be_told_is_refused() {
    for (input, words) in [
        (
            r#"{"a": [{"score": 1}], "b": [{"score": 1}], "n": 2}"#,
            ["\"a\" or \"b\"", "--list"],
        ),
        (
            r#"{"responses": [{"hits": {"hits": [{"_score": 1}]}}, {"weight": 1}]}"#,
            ["\"weight\"", "found no"],
        ),
        (
            r#"{"ids": ["a"], "scores": [2, 1]}"#,
            ["\"ids\"", "2 scores"],
        ),
        (
            r#"{"ids": [["a"]], "distances": [[1]]}"#,
            ["\"distances\"", "--scores distance"],
        ),
        (
            "{\"score\": 2}\n{\"query\": \"q\", \"score\": 1}",
            ["line 2", "names its query"],
        ),
        (
            "{\"query\": \"q\", \"score\": 2}\n{\"score\": 1}",
            ["line 2", "found no query"],
        ),
        ("[\n1,\n2,\n]", ["line 4", "trailing comma"]),
        ("[1, true]", ["line 1", "\"true\" is not a number"]),
    ] {
        assert_mentions(&refusal("", input), words);
    }
    assert_mentions(
        &refusal("--list hits", r#"{"results": [1]}"#),
        ["\"hits\"", "\"results\""],
    );
}
