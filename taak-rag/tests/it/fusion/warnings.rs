//! Lists that share no ids, and scores that come from rank fusion.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_rag::Warning;
use taak_rag::fusion::{Fusion, Overlap, rank_fusion_warning};

use super::Hit;

#[test]
fn a_list_is_isolated_until_it_shares_one_result() {
    let mut overlap = Overlap::default();
    let mut add = |ids: [&[u32]; 3]| {
        let lists = ids.map(|ids| ids.iter().map(|&id| (id, 1.0)).collect::<Vec<Hit>>());
        overlap.add(&Fusion::default().join(&lists, |hit| hit.0).unwrap());
        (overlap.isolated().collect::<Vec<_>>(), overlap.warning())
    };
    assert_eq!(add([&[1], &[], &[]]), (vec![], None));
    let (isolated, warning) = add([&[1, 2], &[2], &[9]]);
    assert_eq!(isolated, [2]);
    assert!(matches!(
        warning,
        Some(Warning::NoSharedIds { list: 2, .. })
    ));
    assert_eq!(add([&[1], &[2], &[1]]), (vec![], None));
    assert_eq!(add([&[1], &[2], &[3]]), (vec![], None));
}

/// The best `count` sums of `weight / (first + rank)` over lists of 50 that partly overlap.
fn rank_fusion(weights: &[f64], first: f64, count: usize, seed: u64) -> Vec<f64> {
    let (mut rng, mut sums) = (Xoshiro256PlusPlus::seed_from_u64(seed), vec![0.0; 120]);
    for weight in weights {
        let mut ids: Vec<usize> = (0..sums.len()).collect();
        ids.shuffle(&mut rng);
        for (rank, &id) in (0..50).zip(&ids) {
            sums[id] += weight / (first + f64::from(rank));
        }
    }
    sums.sort_by(|a, b| b.total_cmp(a));
    sums.retain(|&sum| sum > 0.0);
    sums.into_iter().take(count).collect()
}

fn rounded(scores: &[f64], places: i32) -> Vec<f64> {
    let scale = 10_f64.powi(places);
    scores
        .iter()
        .map(|score| (score * scale).round() / scale)
        .collect()
}

#[test]
fn rank_fusion_is_recognised_as_engines_write_it() {
    let engines: [(&[f64], f64, usize); 8] = [
        (&[1.0], 61.0, 10),
        (&[1.0, 1.0], 61.0, 10),
        (&[1.0, 1.0], 60.0, 100),
        (&[1.0, 1.0, 1.0], 61.0, 100),
        (&[1.0, 1.0], 2.0, 10),
        (&[0.5, 0.5], 61.0, 20),
        (&[0.75, 0.25], 60.0, 30),
        (&[30.5, 30.5], 61.0, 10),
    ];
    for (seed, (weights, first, count)) in (0..).zip(engines) {
        let scores = rank_fusion(weights, first, count, seed);
        let narrow: Vec<f32> = scores.iter().map(|&score| score as f32).collect();
        let found = [rank_fusion_warning(&scores), rank_fusion_warning(&narrow)];
        assert!(found.iter().all(Option::is_some), "{scores:?}");
    }
    let printed = rounded(&rank_fusion(&[1.0, 1.0], 61.0, 100, 9), 6);
    assert_eq!(rank_fusion_warning(&printed), Some(Warning::RankFusion));
}

#[test]
fn other_scores_are_not_taken_for_it() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    for (low, high) in [(0.006, 0.033), (0.0, 1.0), (0.3, 0.5), (0.0, 1e-4)] {
        for places in (1..=9).flat_map(|places| [places; 5]) {
            let scores: Vec<f64> = (0..40).map(|_| rng.random_range(low..high)).collect();
            assert_eq!(rank_fusion_warning(&rounded(&scores, places)), None);
        }
    }
    for scores in [
        &[][..],
        &[f64::NAN],
        &[0.5, 0.25, 0.2, 0.1, 0.05],
        &[5e-324, 1.0],
        &[4.0, 3.0, 2.0, 1.0],
    ] {
        assert_eq!(rank_fusion_warning(scores), None);
    }
}
