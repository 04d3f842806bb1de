use taak_formats::error::Result;
use taak_formats::{Fields, Run};
use taak_rag::Direction;

use super::source;
use crate::support::{assert_mentions, saved_every_way};

fn read(bytes: impl Into<Vec<u8>>) -> Result<Run> {
    Run::read(source(bytes), None, &Fields::default())
}

fn spelled(run: &Run) -> String {
    let queries = run
        .queries
        .iter()
        .map(|query| format!("{} {:?} {:?}", query.id, query.ids, query.scores));
    queries.collect::<Vec<_>>().join("; ")
}

#[test]
fn every_format_saved_in_every_way_gives_the_same_run() {
    for text in [
        "007 Q0 é 1 0.9 run\nb Q0 1e5 1 0.7 run\n007 Q0 NaN 2 0.5 run\n",
        "Score;Query;Doc\n0,9;007;é\n0,5;007;NaN\n0,7;b;1e5\n",
        r#"{"qid": "007", "docid": "é", "score": 0.9}
           {"qid": "b", "docid": 1e5, "score": 0.7}
           {"qid": "007", "docid": "NaN", "score": "0.5"}"#,
        r#"{"query": "007", "ids": ["\u00e9", "NaN"], "scores": [0.9, 0.5]}
           {"query": "b", "results": [{"id": "1e5", "score": 0.7}]}"#,
        r#"{"007": {"é": 0.9, "NaN": 0.5},
            "b": {"1e5": 0.7}}"#,
    ] {
        for (way, bytes) in saved_every_way(text) {
            let expected = r#"007 ["é", "NaN"] [0.9, 0.5]; b ["1e5"] [0.7]"#;
            assert_eq!(spelled(&read(bytes).unwrap()), expected, "{way}: {text}");
        }
    }
}

#[test]
fn a_repeated_document_keeps_its_best_score() {
    let run = read("q Q0 a 1 0.2 run\nq Q0 b 2 0.5 run\nq Q0 a 3 0.9 run\n").unwrap();
    for (direction, expected) in [
        (Direction::Similarity, r#"q ["b", "a"] [0.5, 0.9]"#),
        (Direction::Distance, r#"q ["a", "b"] [0.2, 0.5]"#),
    ] {
        let mut run = run.clone();
        run.drop_repeats(direction);
        assert_eq!(spelled(&run), expected);
    }
}

#[test]
fn ids_are_all_there_or_all_absent() {
    let message = read(".9 .5")
        .unwrap()
        .require_ids()
        .unwrap_err()
        .to_string();
    assert_mentions(&message, ["no document ids", "--id-field"]);
    let message = read("query,doc,score\nq,a,2\nq,,1\n")
        .unwrap_err()
        .to_string();
    assert_mentions(&message, ["line 2", "some have none"]);
}

#[test]
fn two_lists_for_one_query_are_not_mixed() {
    let line = "{\"query\": \"q\", \"scores\": [1]}\n";
    assert_mentions(
        &read(line.repeat(2)).unwrap_err().to_string(),
        ["line 2", "on line 1"],
    );
}

#[test]
fn a_refused_score_is_reported_at_its_own_line() {
    for score in ["NaN", "inf"] {
        let run = read(format!("a Q0 x 1 2 r\nb Q0 x 1 2 r\na Q0 y 2 {score} r\n")).unwrap();
        let refusal = taak_rag::cut(&run.queries[0].scores).unwrap_err();
        assert_mentions(
            &run.error(&run.queries[0], refusal).to_string(),
            ["line 3", "position 2"],
        );
    }
}

#[test]
fn qrels_in_place_of_a_run_are_recognised() {
    for qrels in ["1 0 184 2\n1 0 29 1\n", "q1 0 d1 2\n"] {
        assert_mentions(&read(qrels).unwrap_err().to_string(), ["looks like qrels"]);
    }
}

#[test]
fn an_empty_run_is_an_error() {
    assert_eq!(read("\n").unwrap_err().to_string(), "sample is empty");
}
