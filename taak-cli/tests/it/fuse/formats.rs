//! Inputs that are not TREC runs.

use serde_json::{Value, json};

use super::command;
use crate::support::{Scratch, assert_mentions, fails, succeeds};

fn lines(text: &str) -> Vec<Value> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn a_reply_and_a_table_of_distances_give_json_lines_with_their_results_whole() {
    let scratch = Scratch::new();
    let hits = json!([{"_id": "a b", "_score": 9, "_source": {"text": "x\n  y"}}, {"_id": "c", "_score": 1}]);
    let reply = scratch.file(
        "reply.json",
        format!("{:#}", json!({"hits": {"hits": hits}})),
    );
    let table = scratch.file(
        "near.csv",
        "id,distance,text\nd,0.25,\"so, \"\"near\"\"\"\nc,0.5,\na b,1.25,\n",
    );
    let mut fuse = command(["fuse", "--method", "min-max", "--weights", "2,1"]);
    fuse.arg(reply).arg(table);
    assert_mentions(
        &fails(&mut fuse, 1),
        ["near.csv", "--scores similarity,distance"],
    );

    let out = succeeds(fuse.args(["--scores", "similarity,distance"]));
    let row = json!({"id": "d", "distance": "0.25", "text": "so, \"near\""});
    let expected = [
        json!({"query": "1", "id": "a b", "rank": 1, "score": 2.0, "result": hits[0]}),
        json!({"query": "1", "id": "d", "rank": 2, "score": 1.0, "result": row}),
        json!({"query": "1", "id": "c", "rank": 3, "score": 0.75, "result": hits[1]}),
    ];
    assert_eq!(lines(&out), expected);
    let again = succeeds(command(["cut", "--policy", "top:1"]).write_stdin(out));
    assert_eq!(lines(&again), expected[..1]);
}

#[test]
fn replies_without_queries_are_paired_by_their_lines() {
    let scratch = Scratch::new();
    let reply = |id| {
        format!(
            "{}\n",
            json!({"results": [{"id": id, "score": 2}, {"id": "x", "score": 1}]})
        )
    };
    let file = scratch.file("replies.jsonl", reply("a") + &reply("b"));
    let mut fuse = command(["fuse", "--depth", "1", "-"]);
    let out = succeeds(fuse.arg(file).write_stdin(reply("a") + &reply("b")));
    let found = lines(&out)
        .into_iter()
        .map(|line| json!([line["query"], line["id"], line["score"]]));
    assert_eq!(
        found.collect::<Vec<_>>(),
        [json!(["1", "a", 1.0]), json!(["2", "b", 1.0])]
    );
}

#[test]
fn score_fields_of_one_list_need_no_ids_and_may_have_gaps() {
    let table = "cosine,rerank\n0.75,1\n0.5,3\n0.25,\n";
    let fuse = || {
        command([
            "fuse",
            "--score-field",
            "cosine",
            "--with-field",
            "rerank",
            "--method",
            "min-max",
        ])
    };
    let out = succeeds(fuse().arg("-").write_stdin(table));
    let found = lines(&out)
        .into_iter()
        .map(|line| json!([line["id"], line["score"]]));
    assert_eq!(
        found.collect::<Vec<_>>(),
        [json!(["2", 1.5]), json!(["1", 1.0]), json!(["3", 0.0])]
    );
    assert_eq!(
        succeeds(fuse().arg(Scratch::new().file("hits.csv", table))),
        out
    );

    let unscored = "id,cosine,rerank\na,0.5,1\nb,,\n";
    assert_mentions(
        &fails(fuse().arg("-").write_stdin(unscored), 1),
        ["line 3", "--missing"],
    );
}

#[test]
fn separate_runs_need_ids() {
    let message = fails(
        command(["fuse", "-", super::VECTOR]).write_stdin("0.9 0.8 0.1"),
        1,
    );
    assert_mentions(&message, ["standard input", "--id-field"]);
}
