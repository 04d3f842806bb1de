//! How many results each query gives, and which.

/// The usual number of judgments from one query. Fewer spread the budget over more queries, but
/// say too little of any one query's recall.
const PER_QUERY: usize = 10;

/// Shares `budget` evenly among as many of the first lists as it takes. Short lists give all.
pub(super) fn quotas(lengths: &[usize], budget: usize) -> Vec<usize> {
    let (mut quotas, mut left) = (Vec::new(), budget);
    let mut room = 0;
    for &length in lengths {
        if room >= budget {
            break;
        }
        room += length.min(PER_QUERY);
        quotas.push(0);
    }
    let mut open: Vec<usize> = (0..quotas.len()).collect();
    while left > 0 && !open.is_empty() {
        open.retain(|&list| quotas[list] < lengths[list]);
        for &list in open.iter().take(left) {
            quotas[list] += 1;
            left -= 1;
        }
    }
    quotas
}

/// Draws `quota` of `length` ranks, from 0, each with its chance: in proportion to 1/rank, and at
/// most 1. The draw is systematic (Madow 1949) from a `start` in [0, 1), so every stretch of the
/// list gets its share.
pub(super) fn ranks(length: usize, quota: usize, start: f64) -> Vec<(usize, f64)> {
    let size = |rank: usize| 1.0 / (rank + 1) as f64;
    let mut drawn = Vec::with_capacity(quota);
    let mut total: f64 = (0..length).rev().map(size).sum();
    let mut rank = 0;
    while rank < quota && (quota == length || (quota - rank) as f64 * size(rank) >= total) {
        drawn.push((rank, 1.0));
        total -= size(rank);
        rank += 1;
    }
    let scale = (quota - rank) as f64 / total;
    let mut reach = start;
    for rank in rank..length {
        let chance = (scale * size(rank)).min(1.0);
        reach += chance;
        // The second test undoes rounding, which could leave the last draw just out of reach.
        if drawn.len() < quota && (reach >= 1.0 || length - rank == quota - drawn.len()) {
            drawn.push((rank, chance));
            reach -= 1.0;
        }
    }
    drawn
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn each_rank_is_drawn_as_often_as_its_chance_says() {
        // 3 of 4: the first is certain, and 1/2, 1/3 and 1/4 share two draws.
        let expected = [1.0, 12.0 / 13.0, 8.0 / 13.0, 6.0 / 13.0];
        let mut shares = [0.0; 4];
        for step in 0..1300 {
            for (rank, chance) in ranks(4, 3, (f64::from(step) + 0.5) / 1300.0) {
                assert_abs_diff_eq!(chance, expected[rank], epsilon = 1e-12);
                shares[rank] += 1.0 / 1300.0;
            }
        }
        assert_abs_diff_eq!(&shares[..], &expected[..], epsilon = 1e-9);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(3),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_budget_is_spent_exactly(
            lengths in prop::collection::vec(0..40_usize, 0..20),
            budget in 0..300_usize,
            start in prop_oneof![Just(0.0), 0.0..1.0, Just(1.0 - f64::EPSILON)],
        ) {
            let draws = lengths.iter().zip(quotas(&lengths, budget));
            let drawn: Vec<_> = draws.flat_map(|(&length, quota)| ranks(length, quota, start)).collect();
            prop_assert_eq!(drawn.len(), budget.min(lengths.iter().sum()));
            prop_assert!(drawn.iter().all(|&(_, chance)| chance > 0.0 && chance <= 1.0));
        }
    }
}
