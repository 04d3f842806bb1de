//! Guesses and options that the input contradicts. Each remedy is taken from the message and tried.

use serde_json::{Value, json};

use super::ranking::{DISTANCES, FIRST_FOUR, SCORES, VOTES, each, id, ids, table};
use super::{Said, say};
use crate::support::{Scratch, assert_mentions, fails, taak};

/// The command must mention `cause`; and with the first remedy that it offers, must keep `kept`
/// in silence.
#[track_caller]
fn assert_remedied(options: &str, input: &str, cause: &str, kept: &str) -> Said {
    let said = say(options, input);
    assert_mentions(&said.messages, [cause]);
    let remedied = say(&said.remedy(options), input);
    assert_eq!((&*ids(&remedied.output), &*remedied.messages), (kept, ""));
    said
}

#[track_caller]
fn assert_silent(options: &str, input: &str, kept: &str) {
    let said = say(options, input);
    assert_eq!((&*ids(&said.output), &*said.messages), (kept, ""));
}

fn hits(scores: &[f64]) -> Value {
    let hit = |(at, score)| json!({"id": id(at), "score": score});
    scores.iter().enumerate().map(hit).collect()
}

#[test]
fn a_list_that_is_sorted_by_another_field_says_so() {
    let replies = [
        each(|at| json!({"id": id(at), "score": VOTES[at], "_rankingScore": SCORES[at]})),
        each(|at| json!({"id": id(at), "score": VOTES[at], "distance": DISTANCES[at]})),
        each(|at| json!({"id": id(at), "score": 5, "$dist": DISTANCES[at]})),
        each(|at| json!({"id": id(at), "_score": VOTES[at], "rrf": SCORES[at]})),
        each(|at| {
            let more = json!({"certainty": SCORES[at].to_string()});
            json!({"id": id(at), "score": VOTES[at], "_additional": more})
        }),
    ];
    let replies = replies.map(|hits| json!({"hits": hits}).to_string());
    let rows = table("id,score,cosine", |at| {
        format!("{},{},{}", id(at), VOTES[at], SCORES[at])
    });
    for input in replies.iter().chain([&rows]) {
        assert_remedied("", input, "are sorted by", FIRST_FOUR);
        assert_eq!(say("--any-order", input).messages, "");
    }
    assert_remedied(
        "--score-field score",
        &replies[0],
        "are sorted by",
        FIRST_FOUR,
    );
}

#[test]
fn an_order_of_its_own_is_no_evidence() {
    let diversified = [0.9, 0.6, 0.85, 0.5, 0.2, 0.1];
    let ranked = |(at, score)| json!({"id": id(at), "rank": at, "year": 2000 + at, "score": score});
    let reply = Value::from_iter(diversified.iter().enumerate().map(ranked));
    assert_silent("--policy top:2", &reply.to_string(), "d01 d03");

    let reranked = each(|at| json!({"id": id(at), "score": SCORES[at], "rerank_score": VOTES[at]}));
    let options = "--policy top:1 --score-field rerank_score";
    assert_silent(options, &reranked.to_string(), "d06");

    let in_input_order = r#"[{"index": 0, "score": 0.1}, {"index": 1, "score": 0.9, "id": "d02"}]"#;
    assert_silent("--policy top:1", in_input_order, "d02");

    let shuffled = format!("{}\n{}", hits(&diversified), hits(&[0.1, 0.9]));
    assert_silent("--policy top:1", &shuffled, "d01 d02");
}

#[test]
fn an_order_that_contradicts_the_direction_says_so() {
    let named = |name: &str, values: [f64; 10]| each(|at| json!({"id": id(at), name: values[at]}));
    let arrays = json!({"ids": [each(|at| id(at).into())], "distances": [DISTANCES]});
    let mut approximate = DISTANCES;
    approximate.swap(7, 8);
    for (options, input) in [
        ("--scores distance", named("distance", SCORES).to_string()),
        ("--scores similarity", named("score", DISTANCES).to_string()),
        ("--scores similarity", arrays.to_string()),
        (
            "--scores distance",
            table("id,score", |at| format!("{},{}", id(at), SCORES[at])),
        ),
        ("", hits(&approximate).to_string()),
    ] {
        assert_remedied(options, &input, "contradicts their order", FIRST_FOUR);
        assert_eq!(say(&format!("{options} --any-order"), &input).messages, "");
    }
}

#[test]
fn a_rising_reply_of_any_length_is_refused() {
    for scores in [&[0.1, 0.7][..], &[0.09, 0.6, 0.61, 0.67]] {
        let pairs = Value::from_iter(
            scores
                .iter()
                .enumerate()
                .map(|(at, score)| json!([id(at), score])),
        );
        for reply in [json!({"result": {"points": hits(scores)}}), pairs] {
            let reply = reply.to_string();
            assert!(!assert_remedied("--policy top:1", &reply, "as distances do", "d01").succeeded);
            let last = id(scores.len() - 1);
            assert_silent(
                "--policy top:1 --scores similarity --any-order",
                &reply,
                &last,
            );
        }
    }
    let rows = "id,score\nd01,0.1\nd02,0.6\nd03,0.7\n";
    assert_remedied("--policy top:1", rows, "as distances do", "d01");
    assert_eq!(say("--policy top:1", "0.1 0.6 0.7").messages, "");
}

#[test]
fn a_score_that_jumps_back_starts_another_query() {
    let twice = format!("{FIRST_FOUR} {FIRST_FOUR}");
    for scores in [SCORES, DISTANCES] {
        let both = [hits(&scores), hits(&scores)].map(|hits| hits.as_array().unwrap().clone());
        let reply = json!({"code": 0, "data": both.concat()}).to_string();
        assert_remedied("", &reply, "another query", &twice);
    }
    let rows = |need| {
        table("need,id,score", |at| {
            format!("{need},{},{}", id(at), SCORES[at])
        })
    };
    let said = assert_remedied("", &(rows("a") + &rows("b")), "another query", &twice);
    assert_mentions(&said.messages, ["--query-field need"]);
}

#[test]
fn a_field_that_only_has_the_name_of_a_query_is_none() {
    let topic = |at: usize| ["tides", "moon", "ships"][at % 3];
    for (name, input) in [
        (
            "question",
            table("id,question,similarity", |at| {
                format!("{},Why {at}?,{}", id(at), SCORES[at])
            }),
        ),
        (
            "topic",
            table("id,topic,score", |at| {
                format!("{},{},{}", id(at), topic(at), SCORES[at])
            }),
        ),
        (
            "q",
            table("", |at| {
                json!({"id": id(at), "q": at, "score": SCORES[at]}).to_string()
            }),
        ),
        (
            "topic",
            each(|at| json!({"id": id(at), "topic": topic(at), "score": SCORES[at]})).to_string(),
        ),
    ] {
        let said = say("", &input);
        assert_eq!(ids(&said.output), FIRST_FOUR);
        assert_mentions(&said.messages, [&*format!("--query-field {name}")]);
        assert_silent("--query-field=", &input, FIRST_FOUR);
    }
    let log = table("id,query,score", |at| {
        format!("{},why {at},{}", id(at), SCORES[at])
    });
    assert_remedied("", &log, "one result", FIRST_FOUR);

    let sorted_by_score = table("qid,id,score", |at| {
        format!("{},{},{}", at % 2, id(at), SCORES[at])
    });
    let file = Scratch::new();
    let file = file.file("run.csv", sorted_by_score);
    assert_eq!(fails(taak().arg("cut").arg(file), 0), "");
}

#[test]
fn a_value_that_dwarfs_the_scores_is_pointed_out() {
    let masked = hits(&[&SCORES[..], &[-1e9]].concat());
    assert_remedied("", &masked.to_string(), "dwarfs", FIRST_FOUR);
    let boosted = hits(&[&[1_000_001.0, 1e6], &SCORES[..]].concat());
    assert_remedied(
        "",
        &boosted.to_string(),
        "dwarfs",
        &format!("{FIRST_FOUR} d05 d06"),
    );
    let pinned = table("id,score\nd00,inf", |at| {
        format!("{},{}", id(at), SCORES[at])
    });
    assert_remedied("", &pinned, "is inf", &format!("d00 {FIRST_FOUR}"));
}

#[test]
fn a_total_row_is_found_by_arithmetic() {
    let rows = table("id;score", |at| format!("{};{}", id(at), SCORES[at]));
    let sheet = format!("{rows}Summe;5.99\n");
    let said = say("", &sheet);
    assert_eq!(ids(&said.output), FIRST_FOUR);
    assert_mentions(
        &said.messages,
        ["line 12", "sum of the other", "--any-order"],
    );
    assert_eq!(
        say("--any-order --policy top:1", &sheet).output,
        "id;score\nSumme;5.99\n"
    );

    let rows = table("query,id,score", |at| {
        format!("q,{},{}", id(at), SCORES[at])
    });
    assert_mentions(
        &say("", &format!("{rows}All,,5.99\n")).messages,
        ["line 12", "sum of all"],
    );
}

fn run_that_finds(first: &str, query: &str) -> String {
    let rows = table("", |at| {
        format!("{query} Q0 {} {} {} run", id(at), at + 2, SCORES[at])
    });
    format!("{query} Q0 {first} 1 9.0 run{rows}")
}

#[test]
fn a_query_that_finds_itself_is_pointed_out() {
    assert_remedied("", &run_that_finds("q7", "q7"), "own id", FIRST_FOUR);
    let mut map = Value::from_iter((0..10).map(|at| (id(at), SCORES[at])));
    map["q7"] = 9.0.into();
    assert_remedied("", &json!({"q7": map}).to_string(), "own id", FIRST_FOUR);

    let numbered = (1..30).map(|query| run_that_finds("7", &query.to_string()));
    assert_eq!(say("", &String::from_iter(numbered)).messages, "");
}

#[test]
fn every_command_checks_its_input() {
    let scratch = Scratch::new();
    let queries = || (0..20).map(|query| format!("q{query}"));
    let run = String::from_iter(queries().map(|query| run_that_finds(&query, &query)));
    let judged =
        queries().flat_map(|query| (0..4).map(move |at| format!("{query} 0 {} 1\n", id(at))));
    let qrels = scratch.file("qrels", String::from_iter(judged));
    let (run, policy) = (scratch.file("run", run), scratch.path("policy.json"));
    let [run, qrels, policy] = [&run, &qrels, &policy].map(|path| path.to_str().unwrap());
    for command in [
        &["eval", run, "--qrels", qrels][..],
        &["calibrate", run, "--qrels", qrels, "-o", policy],
        &["explain", run, "--query", "q1"],
        &["fuse", run, run],
    ] {
        assert_mentions(
            &fails(taak().args(command), 0),
            ["--drop-self", "20 queries"],
        );
        let remedied = fails(taak().args(command).arg("--drop-self"), 0);
        assert!(!remedied.contains("own id"), "{remedied}");
        let backwards = taak().args(command).args(["--scores", "distance"]).output();
        assert_mentions(
            &String::from_utf8(backwards.unwrap().stderr).unwrap(),
            ["contradicts"],
        );
    }
    let fused = taak()
        .args(["fuse", run, run, "--drop-self"])
        .output()
        .unwrap();
    assert!(fused.stdout.starts_with(b"q0 Q0 d01 1 "));
}

#[test]
fn groups_go_by_their_best_hit() {
    let pair = |at: usize| {
        Value::from_iter([at, at + 1].map(|at| json!({"id": id(at), "score": SCORES[at]})))
    };
    let groups = || Value::from_iter((0..5).map(|nth| json!({"id": nth, "hits": pair(2 * nth)})));
    let reply = json!({"result": {"groups": groups()}}).to_string();
    assert_silent("--policy top:2", &reply, FIRST_FOUR);
    assert_silent(
        "--policy top:2 --score-field hits[0].score",
        &reply,
        FIRST_FOUR,
    );
    assert_silent(
        "--policy top:1 --list result.groups.hits",
        &reply,
        "d01 d03 d05 d07 d09",
    );

    let files = json!({"files": groups()}).to_string();
    assert_remedied("--policy top:2", &files, "as groups", FIRST_FOUR);
    assert_silent("--policy top:1 --any-order", &files, "d01 d03 d05 d07 d09");
}

#[test]
fn a_cut_inside_a_result_is_pointed_out() {
    let chunks = |at| json!({"id": id(at), "chunks": [{"score": SCORES[at]}, {"score": 0.1}]});
    for input in [
        table("", |at| chunks(at).to_string()),
        each(|at| json!({"id": id(at), "scores": [SCORES[at], 0.1]})).to_string(),
    ] {
        assert_remedied("", &input, "--score-field", FIRST_FOUR);
    }
    assert_eq!(say("--query-field id", &chunks(0).to_string()).messages, "");
    assert_mentions(
        &say("", "[12, 0.91]\n[7, 0.9]").messages,
        ["id and score", "--any-order"],
    );
    assert_eq!(say("--any-order", "[12, 0.91]").messages, "");
}

#[test]
fn ranks_that_contradict_the_direction_say_so() {
    let by_id = [3, 7, 0, 9, 5, 1, 8, 2, 6, 4];
    let row = |at: usize| format!("q Q0 {} {} {} run", id(at), at + 1, DISTANCES[at]);
    assert_remedied(
        "",
        &table("", |at| row(by_id[at])),
        "are ranked worst first",
        "d04 d01 d02 d03",
    );
    assert_remedied(
        "",
        &table("", |at| row(9 - at)),
        "are ranked worst first",
        "d04 d03 d02 d01",
    );
}

#[test]
fn parallel_arrays_never_fall_out_of_step_in_silence() {
    let names = each(|at| id(at).into());
    for input in [
        json!({"names": names, "scores": SCORES}),
        json!({"names": [names], "scores": [SCORES]}),
        json!({"meta": {"names": names}, "scores": SCORES}),
        json!({"names": names, "results": each(|at| json!({"score": SCORES[at]}))}),
        json!({
            "name": Value::from_iter((0..10).map(|at| (at.to_string(), id(at)))),
            "score": Value::from_iter((0..10).map(|at| (at.to_string(), SCORES[at]))),
        }),
    ] {
        assert_remedied("", &input.to_string(), "out of step", FIRST_FOUR);
        assert_silent("--also-cut=", &input.to_string(), &ids(&names.to_string()));
    }
    let chroma =
        json!({"ids": [VOTES], "uris": [names], "included": ["uris"], "distances": [DISTANCES]});
    assert_silent("--scores distance", &chroma.to_string(), FIRST_FOUR);

    let faiss = json!({"D": [SCORES], "I": [VOTES]}).to_string();
    let remedied = say(&say("", &faiss).remedy(""), &faiss);
    assert_eq!(
        remedied.output,
        format!("{}\n", json!({"D": [SCORES[..4]], "I": [VOTES[..4]]}))
    );
}

#[test]
fn a_table_with_no_header_is_told_which_column_has_its_scores() {
    let rows: [fn(usize) -> String; 3] = [
        |at| format!("1001\t{}\t{}\t{}", VOTES[at], at + 1, SCORES[at]),
        |at| format!("1001 {} {} {at}", VOTES[at], SCORES[at]),
        |at| format!("q1,{},{},{}", id(at), at + 1, SCORES[at]),
    ];
    for row in rows {
        let input = table("", row);
        let remedied = say(&say("", &input).remedy(""), &input);
        assert_eq!(
            remedied.output,
            String::from_iter((0..4).map(|at| row(at) + "\n"))
        );
    }
    let ranks = table("", |at| format!("1001\t{}\t{}", VOTES[at], at + 1));
    for options in ["", "--query-field 1 --score-field 3 --scores distance"] {
        assert_mentions(&say(options, &ranks).messages, ["ranks are no scores"]);
    }
}
