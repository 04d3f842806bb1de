use taak_formats::{Fields, Qrels, Run};

use super::source;
use crate::support::{assert_mentions, saved_every_way};

#[test]
fn trec_and_beir_forms_saved_in_every_way_give_the_same_grades() {
    for text in [
        "007 0 é 2\nb 0 x 0\n007 0 1e5 -1\n",
        "007\tQ0\té\t2\n007\tQ0\t1e5\t-1\nb\tQ0\tx\t0\n",
        "query-id\tcorpus-id\tscore\n007\té\t2\n007\t1e5\t-1\nb\tx\t0\n",
        "007\té\t2\n007\t1e5\t-1\nb\tx\t0\n",
        "Query ID;Doc ID;Relevance\n007;é;2,0\n007;1e5;-1,0\nb;x;0,0\n",
        r#"{"007": {"é": 2, "1e5": -1}, "b": {"x": 0}}"#,
        r#"{"query-id": "007", "corpus-id": "é", "score": 2}
           {"query-id": "007", "corpus-id": "1e5", "score": -1}
           {"query-id": "b", "corpus-id": "x", "score": 0}"#,
    ] {
        for (way, bytes) in saved_every_way(text) {
            let qrels =
                Qrels::read(source(bytes)).unwrap_or_else(|error| panic!("{way}: {text}: {error}"));
            let expected = [("é".into(), 2), ("1e5".into(), -1)].into_iter().collect();
            assert_eq!(
                (qrels.grades("007"), qrels.query_count()),
                (Some(&expected), 2),
                "{way}: {text}"
            );
        }
    }
}

#[test]
fn of_two_grades_the_higher_counts() {
    let qrels = Qrels::read(source("q 0 a 1\nq 0 a 2\nq 0 a 0\n")).unwrap();
    assert_eq!(qrels.grades("q").unwrap()["a"], 2);
}

#[test]
fn bad_qrels_are_refused_with_their_line() {
    for (text, words) in [
        ("q 0 a 1\nq 0 b\n", ["line 2", "cut off"]),
        ("q 0 a 1\nq 0 b 0.5\n", ["line 2", "whole number"]),
        ("q 0 a 1\nq 0 b NaN\n", ["line 2", "whole number"]),
        ("q 0 a yes\nq 0 b 1\n", ["line 1", "qrels"]),
        ("q Q0 a 1 0.5 run\n", ["line 1", "looks like a run"]),
        (r#"{"_id": "1", "text": "Who?"}"#, ["line 1", "--queries"]),
        ("doc,score\na,1\n", ["query", "column"]),
    ] {
        assert_mentions(&Qrels::read(source(text)).unwrap_err().to_string(), words);
    }
}

#[test]
fn a_run_with_no_judged_query_is_shown_an_id_from_each_side() {
    let qrels = Qrels::read(source("7 0 a 1\n")).unwrap();
    let run = |text| Run::read(source(text), None, &Fields::default()).unwrap();
    assert!(
        qrels
            .check_overlap(&run("8 Q0 a 1 1 run\n7 Q0 a 1 1 run\n"))
            .is_ok()
    );
    let message = qrels
        .check_overlap(&run("007 Q0 a 1 1 run\n"))
        .unwrap_err()
        .to_string();
    assert_mentions(&message, ["\"007\"", "\"7\""]);
}
