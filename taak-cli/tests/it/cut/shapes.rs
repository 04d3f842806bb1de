//! A known ranking, written in many shapes: the cut is right, or the command speaks.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::ranking::{DISTANCES, FIRST_FOUR, SCORES, VOTES, id, ids};
use super::say;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Shape {
    Objects,
    Lines,
    Table,
    Pairs,
    Arrays,
}

#[derive(Debug, Clone)]
struct Case {
    shape: Shape,
    /// The path to the score in a result; `[]` is an array of one.
    score: &'static str,
    /// The path to the results in the value.
    envelope: &'static str,
    decoy: &'static str,
    is_distance: bool,
    stated: &'static str,
    padding: usize,
    queries: usize,
    /// Whether the queries' results follow each other in one list.
    is_flat: bool,
}

fn nest(path: &str, value: Value) -> Value {
    path.rsplit('.').fold(value, |inner, step| match step {
        "" => inner,
        "[]" => json!([inner]),
        name => json!({name: inner}),
    })
}

impl Case {
    fn results(&self) -> Vec<(String, f64)> {
        let (scores, pad) = match self.is_distance {
            true => (DISTANCES, 3.4028235e38),
            false => (SCORES, -3.4028235e38),
        };
        let padding = (10..10 + self.padding).map(|at| (id(at), pad));
        (0..10)
            .map(|at| (id(at), scores[at]))
            .chain(padding)
            .collect()
    }

    fn decoy(&self, at: usize) -> Value {
        match self.decoy {
            "topic" => (at % 3).into(),
            "question" | "rank" => (at + 1).into(),
            _ => VOTES[at % 10].into(),
        }
    }

    fn write(&self) -> String {
        let name = self.score.rsplit('.').next().unwrap();
        let is_lined = matches!(self.shape, Shape::Lines | Shape::Table);
        let copies = if self.is_flat || is_lined {
            self.queries
        } else {
            1
        };
        let results = vec![self.results(); copies].concat();
        let object = |(at, (id, score)): (usize, &(String, f64))| {
            let mut object = nest(self.score, (*score).into());
            object["id"] = id.as_str().into();
            let fields = object.as_object_mut().unwrap();
            fields.entry(self.decoy).or_insert(self.decoy(at));
            object
        };
        let objects = results.iter().enumerate().map(object);
        let list = match self.shape {
            Shape::Lines => return objects.map(|object| format!("{object}\n")).collect(),
            Shape::Table => {
                let row = |(at, (id, score))| format!("{id},{score},{}\n", self.decoy(at));
                let rows = String::from_iter(results.iter().cloned().enumerate().map(row));
                return format!("id,{name},{}\n{rows}", self.decoy);
            }
            Shape::Objects => objects.collect(),
            Shape::Pairs => json!(results),
            Shape::Arrays => {
                let (ids, scores): (Vec<_>, Vec<_>) = results.iter().cloned().unzip();
                json!({if self.decoy == "rank" { "names" } else { "ids" }: ids, name: scores})
            }
        };
        let value = match self.queries / copies {
            1 => list,
            queries => vec![list; queries].into(),
        };
        nest(self.envelope, value).to_string()
    }
}

fn cases() -> impl Strategy<Value = Case> {
    use Shape::{Arrays, Lines, Objects, Pairs, Table};
    let scores = &[
        "score",
        "_score",
        "scores",
        "similarity",
        "distance",
        "_rankingScore",
        "@search.score",
        "certainty",
        "meta.score",
        "extra.rerank.[].score",
    ];
    let naming = (
        select(&[Objects, Objects, Objects, Lines, Table, Pairs, Arrays][..]),
        select(&scores[..]),
        select(
            &[
                "",
                "hits.hits",
                "result.points",
                "data",
                "data.Get.Note",
                "value",
                "root.children",
            ][..],
        ),
        select(&["score", "votes", "year", "rank", "topic", "question"][..]),
    );
    let stated = select(&["", "--scores similarity", "--scores distance"][..]);
    let rest = (any::<bool>(), stated, 0..3usize, 1..4usize, any::<bool>());
    (naming, rest).prop_map(
        |((shape, score, envelope, decoy), (is_distance, stated, padding, queries, is_flat))| {
            Case {
                shape,
                score,
                envelope,
                decoy,
                is_distance,
                stated,
                padding,
                queries,
                is_flat,
            }
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_cut_is_right_or_the_command_speaks(case in cases()) {
        let input = case.write();
        let said = say(case.stated, &input);
        let is_right = said.succeeded && ids(&said.output) == vec![FIRST_FOUR; case.queries].join(" ");
        prop_assert!(is_right || said.messages.contains(" --"), "{input}\n{said:?}");

        let is_plain = matches!(case.score, "score" | "similarity")
            && matches!(case.decoy, "votes" | "year" | "rank")
            && matches!(case.shape, Shape::Objects | Shape::Lines | Shape::Table)
            && case.is_distance == case.stated.ends_with("distance")
            && case.queries == 1;
        prop_assert!(!is_plain || (is_right && said.messages.is_empty()), "{input}\n{said:?}");
    }
}
