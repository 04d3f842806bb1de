//! Every policy under every limit, in both widths: k is within bounds, the kept scores are the
//! best, and neither the order of the input nor the direction of the scores changes the cut.

#![no_main]

use std::sync::LazyLock;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use taak_fuzz::Values;
use taak_rag::calibrate::{Calibrator, Target};
use taak_rag::metrics::LabelledQuery;
use taak_rag::{Cut, Direction, Missing, Real, Spec, Truncator};

/// The policies that count their results come first: only they may split a tie.
const COUNTING: usize = 3;

static POLICIES: LazyLock<Vec<Spec>> = LazyLock::new(|| {
    let spelled = include_str!("../seeds/policies.txt")
        .lines()
        .map(|spec| spec.parse().unwrap());
    spelled
        .chain([Target::F1, Target::Recall(0.9)].map(calibrated))
        .collect()
});

/// A policy learned from queries whose first few results are relevant and stand out a little.
fn calibrated(target: Target) -> Spec {
    let query = |number: u32| {
        let relevant: Vec<_> = (0..64).map(|rank| rank <= number % 7).collect();
        let score = |(rank, &is_relevant): (u8, _)| {
            f64::from(is_relevant) / 4.0 + 1.0 / f64::from(rank + 2)
        };
        LabelledQuery::new(
            &(0..).zip(&relevant).map(score).collect::<Vec<_>>(),
            &relevant,
        )
        .unwrap()
    };
    Calibrator::new(target)
        .learn(&(0..40).map(query).collect::<Vec<_>>())
        .unwrap()
        .into()
}

#[derive(Debug, Arbitrary)]
struct Case {
    policy: u8,
    min_k: Option<u8>,
    max_k: Option<u8>,
    floor: Option<f32>,
    budget: Option<u8>,
    values: Values,
}

fuzz_target!(|case: Case| {
    check::<f64>(&case);
    check::<f32>(&case);
});

fn check<T: Real>(case: &Case) {
    let index = usize::from(case.policy) % POLICIES.len();
    let policy = &POLICIES[index];
    let plain = Truncator::new(policy)
        .direction(Direction::Similarity)
        .missing(Missing::Drop);
    let mut scores = case.values.to_vec::<T>();
    let is_refused = scores.contains(&T::infinity());
    let any = plain.cut(&scores);
    assert_eq!(any.is_err(), is_refused, "{policy} on {scores:?}");
    let is_padding = |at: usize| scores[at] == T::neg_infinity();
    assert!(!any.is_ok_and(|cut| cut.indices().any(is_padding)));
    // From here on every value is a score: none is infinite, padding or a pin.
    let is_sentinel = |score: &T| matches!(score.widen().abs(), 1.7e38..3.5e38 | 1.79e308..);
    scores.retain(|score| !is_sentinel(score));

    let cut = plain.cut(&scores).unwrap();
    assert_keeps_the_best(&cut, &scores, index < COUNTING);
    assert!(
        cut.k() > 0 || scores.iter().all(|score| score.is_nan()),
        "{policy} on {scores:?}"
    );

    let mut sorted: Vec<T> = case.values.sorted().into_iter().rev().collect();
    sorted.retain(|score| !is_sentinel(score));
    let explained = plain.clone().evidence(true).cut(&sorted).unwrap();
    assert_eq!(explained.k(), cut.k(), "{policy} on {scores:?}");
    if !matches!(policy, Spec::Calibrated(_)) {
        let distances: Vec<T> = scores.iter().map(|&score| -score).collect();
        let mirrored = plain
            .clone()
            .direction(Direction::Distance)
            .cut(&distances)
            .unwrap();
        assert!(
            mirrored.indices().eq(cut.indices()),
            "{policy} on {scores:?}"
        );
    }
    check_limits(case, plain, &sorted, cut.k());
}

fn check_limits<T: Real>(case: &Case, mut truncator: Truncator<&Spec>, sorted: &[T], free: usize) {
    let mut expected = free;
    if let Some(min_k) = case.min_k.map(usize::from) {
        truncator = truncator.min_k(min_k);
        expected = expected.max(min_k).min(sorted.len());
    }
    if let Some(max_k) = case.max_k.map(usize::from) {
        truncator = truncator.max_k(max_k);
        expected = expected.min(max_k);
    }
    if let Some(floor) = case.floor.map(f64::from) {
        truncator = truncator.floor(floor);
        expected = expected.min(sorted.iter().filter(|score| score.widen() >= floor).count());
    }
    if let Some(budget) = case.budget {
        truncator = truncator.budget(budget.into());
        expected = expected.min(usize::from(budget) / 2);
    }
    if truncator.validate().is_ok() {
        let cut = truncator
            .cut_with_costs(sorted, &vec![2.0; sorted.len()])
            .unwrap();
        assert_eq!(cut.k(), expected, "{truncator:?} on {sorted:?}");
        assert_keeps_the_best(&cut, sorted, true);
    }
}

fn assert_keeps_the_best<T: Real>(cut: &Cut, scores: &[T], may_split_a_tie: bool) {
    let worst_kept = cut
        .indices()
        .map(|index| scores[index].widen())
        .reduce(f64::min);
    assert_eq!(cut.threshold(), worst_kept, "{cut:?} of {scores:?}");
    assert!(cut.k() <= cut.n() && cut.n() == scores.len());
    let Some(worst_kept) = worst_kept else { return };
    for (index, score) in scores
        .iter()
        .enumerate()
        .filter(|(_, score)| !score.is_nan())
    {
        let score = score.widen();
        let is_fair =
            cut.keeps(index) || score < worst_kept || (may_split_a_tie && score == worst_kept);
        assert!(is_fair, "{cut:?} of {scores:?}");
    }
}
