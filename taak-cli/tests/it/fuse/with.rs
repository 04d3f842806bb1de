//! Cutting and explaining fused runs.

use std::collections::HashSet;

use super::{KEYWORD, QRELS, VECTOR, WORDS, both, command};
use crate::support::{Scratch, assert_mentions, fails, succeeds};

/// The lines of `whole` that `kept` has, which must be all of `kept`, in its order.
#[track_caller]
fn assert_part_of(kept: &str, whole: &str) {
    let lines: HashSet<_> = kept.lines().collect();
    assert!(
        whole
            .lines()
            .filter(|line| lines.contains(line))
            .eq(kept.lines())
    );
    assert!((80..whole.lines().count() / 2).contains(&lines.len()));
}

#[test]
fn cut_writes_what_fuse_would_less_what_is_cut() {
    let whole = succeeds(&mut command(["fuse", KEYWORD, VECTOR, "--depth", "50"]));
    let mut cut = command(["cut", KEYWORD, "--with", VECTOR, "--depth", "50"]);
    let kept = succeeds(&mut cut);
    assert_part_of(&kept, &whole);

    let summaries = succeeds(cut.arg("--summary"));
    let count = |field: &str| {
        let lines = summaries
            .lines()
            .map(|line| line.parse::<serde_json::Value>().unwrap());
        lines
            .map(|line| line[field].as_u64().unwrap() as usize)
            .sum::<usize>()
    };
    assert_eq!(
        [count("k"), count("n")],
        [kept.lines().count(), whole.lines().count()]
    );
}

#[test]
fn a_learned_policy_gives_probabilities_and_wants_its_lists_and_costs() {
    let scratch = Scratch::new();
    let path = scratch.path("policy.json");
    let policy = path.to_str().unwrap();
    let mut calibrate = command(["calibrate", KEYWORD, "--with", VECTOR, "--qrels", QRELS]);
    succeeds(calibrate.args([
        "--depth", "20", "--costs", WORDS, "--target", "match:10", "-o", policy,
    ]));
    let learned = ["--policy", policy, "--costs", WORDS];

    let whole = succeeds(command(["fuse", KEYWORD, VECTOR]).args(learned));
    let rows: Vec<Vec<_>> = whole
        .lines()
        .map(|line| line.split(' ').collect())
        .collect();
    for query in rows.chunk_by(|a, b| a[0] == b[0]) {
        let scores: Vec<f64> = query.iter().map(|row| row[4].parse().unwrap()).collect();
        assert!(query.len() <= 40 && scores.is_sorted_by(|a, b| a >= b));
        assert!(scores.iter().all(|score| (0.0..=1.0).contains(score)));
    }
    let kept = succeeds(command(["cut", KEYWORD, "--with", VECTOR]).args(learned));
    assert_part_of(&kept, &whole);

    let explained = succeeds(command(["explain", KEYWORD, "--with", VECTOR]).args(learned));
    assert_mentions(&explained, ["probability", "cost"]);
    assert_mentions(
        &fails(command(["cut", KEYWORD]).args(learned), 2),
        ["2 lists", "--with"],
    );
    let no_costs = fails(
        &mut command(["fuse", KEYWORD, VECTOR, "--policy", policy]),
        2,
    );
    assert_mentions(&no_costs, ["--costs"]);
}

#[test]
fn explain_shows_what_each_list_gave() {
    let scratch = Scratch::new();
    let keyword = scratch.file("keyword", "q Q0 a 1 9 t\nq Q0 b 2 5 t\nq Q0 c 3 1 t\n");
    let vector = scratch.file("<vector>", "q Q0 b 1 0.25 t\nq Q0 d 2 0.75 t\n");
    let mut explain = command([
        "explain",
        "--method=min-max",
        "--scores=similarity,distance",
        "--policy=top:2",
    ]);
    let text = succeeds(explain.arg(keyword).arg("--with").arg(vector));
    let row = text
        .lines()
        .find(|line| line.starts_with("keep  b"))
        .unwrap();
    assert_mentions(row, ["1.5", "0.5 (#2, 5)", "1 (#1, 0.25)"]);
    assert_mentions(
        &text,
        ["keyword: best score 9; 2 of its 3 kept, 1 in no other list"],
    );

    let picture = succeeds(explain.args(["-o", "-"]));
    assert_mentions(&picture, ["What each list gave", "&lt;vector&gt;"]);
}

#[test]
fn the_scores_of_rank_fusion_get_a_note_and_heights_do_not() {
    for (method, notes) in [("rrf", 1), ("heights", 0)] {
        let fused = succeeds(&mut command(["fuse", KEYWORD, VECTOR, "--method", method]));
        for name in ["cut", "explain"] {
            let (_, messages) = both(command([name]).write_stdin(fused.clone()));
            assert_eq!(
                messages.matches("--with").count(),
                notes,
                "{name}: {messages}"
            );
        }
    }
}
