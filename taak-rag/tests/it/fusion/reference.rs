//! Fused scores against other implementations, and against their definition.

use std::collections::HashMap;

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use taak_rag::fusion::{Fusion, Method};
use taak_rag::{Direction, Truncator};

use super::{Hit, METHODS, fused};

type Expected = (String, Vec<f64>, HashMap<u32, f64>);

#[test]
fn scores_are_those_of_ranx_qdrant_and_numpy() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../data/fusion.json")).unwrap();
    assert_eq!(cases.len(), 3);
    for case in cases {
        let lists: Vec<Vec<(String, f64)>> = serde_json::from_value(case["lists"].clone()).unwrap();
        let hit = |(id, score): &(String, f64)| (id.parse().unwrap(), *score);
        let lists: Vec<Vec<Hit>> = lists
            .iter()
            .map(|list| list.iter().map(hit).collect())
            .collect();
        let expected: Vec<Expected> = serde_json::from_value(case["expected"].clone()).unwrap();
        for (method, weights, scores) in expected {
            let fusion = Fusion::new(method.parse().unwrap()).weights(weights);
            let found = fused(&fusion, &lists);
            assert_eq!(found.len(), scores.len());
            assert!(found.is_sorted_by(|a, b| a.1 >= b.1));
            for (id, score) in found {
                assert_abs_diff_eq!(score, scores[&id], epsilon = 1e-12);
            }
        }
    }
}

#[test]
fn a_method_reads_back_as_it_prints() {
    for method in METHODS.into_iter().chain([Method::Rrf { k: 0 }]) {
        assert_eq!(method.to_string().parse(), Ok(method));
    }
    for wrong in ["", "sum", "rrf:", "rrf:-1", "rrf:1.5"] {
        let message = wrong.parse::<Method>().unwrap_err().to_string();
        assert!(message.contains("`min-max`"), "{message}");
    }
}

/// With ties, repeated ids and empty lists, in any order.
fn lists() -> impl Strategy<Value = Vec<Vec<Hit>>> {
    let hit = (0..25_u32, (-40..40).prop_map(|step| f64::from(step) / 4.0));
    prop::collection::vec(prop::collection::vec(hit, 0..20), 0..4)
}

fn similarities(method: Method) -> Fusion {
    Fusion::new(method).direction(Direction::Similarity)
}

fn by_id(hits: Vec<Hit>) -> HashMap<u32, f64> {
    hits.into_iter().collect()
}

fn plain_rrf(lists: &[Vec<Hit>], depth: usize) -> HashMap<u32, f64> {
    let mut sums = HashMap::new();
    for list in lists {
        let (mut list, mut seen) = (list.clone(), Vec::new());
        list.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (id, _) in list {
            if !seen.contains(&id) && seen.len() < depth {
                seen.push(id);
                *sums.entry(id).or_default() += 1.0 / (60 + seen.len()) as f64;
            }
        }
    }
    sums
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(12),
        failure_persistence: None,
        ..ProptestConfig::with_cases(200)
    })]

    #[test]
    fn the_join_is_the_plain_one(lists in lists(), depth in 1..25_usize) {
        let found = fused(&similarities(Method::RRF).depth(depth), &lists);
        prop_assert_eq!(found.len(), by_id(found.clone()).len());
        prop_assert_eq!(by_id(found), plain_rrf(&lists, depth));
    }

    #[test]
    fn results_are_in_the_order_of_a_stable_sort(lists in lists(), method in prop::sample::select(&METHODS)) {
        let joined = similarities(method).join(&lists, |hit| hit.0).unwrap();
        let first_seen = |result| joined.shares(result).next().map(|share| (share.list, share.rank));
        let keys = (0..joined.len()).map(|result| (-joined.scores()[result], first_seen(result)));
        prop_assert!(keys.is_sorted());
    }

    #[test]
    fn units_and_direction_change_nothing(lists in lists(), method in prop::sample::select(&METHODS)) {
        let turn = |list: &Vec<Hit>| list.iter().map(|&(id, score)| (id, 64.0 - 8.0 * score)).collect();
        let turned: Vec<_> = lists.iter().map(turn).collect();
        let distances = Fusion::new(method).direction(Direction::Distance);
        let expected = by_id(fused(&similarities(method), &lists));
        for (id, score) in fused(&distances, &turned) {
            prop_assert!((score - expected[&id]).abs() < 1e-9);
        }
    }

    #[test]
    fn shares_add_up_and_point_at_the_callers_scores(lists in lists(), method in prop::sample::select(&METHODS)) {
        let joined = similarities(method).join(&lists, |hit| hit.0).unwrap();
        for (result, (list, position)) in joined.sources().enumerate() {
            let id = lists[list][position].0;
            let sum: f64 = joined.shares(result).map(|share| share.part).sum();
            prop_assert_eq!(sum, joined.scores()[result]);
            for share in joined.shares(result) {
                let own = lists[share.list].iter().filter(|hit| hit.0 == id);
                prop_assert_eq!(own.map(|hit| hit.1).reduce(f64::max), Some(share.score));
            }
        }
    }

    #[test]
    fn a_truncators_depth_applies_to_each_list(lists in lists(), depth in 1..15_usize) {
        let scores = |fusion: Fusion, truncator: Truncator| {
            let joined = fusion.join(&lists, |hit| hit.0).unwrap();
            truncator.rank_joined(&joined).unwrap().scores().to_vec()
        };
        let (fusion, truncator) = (similarities(Method::Heights), Truncator::default());
        let before = scores(fusion.clone().depth(depth), truncator.clone());
        prop_assert_eq!(before, scores(fusion, truncator.depth(depth)));
    }
}
