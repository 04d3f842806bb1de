//! Learning a policy from labelled queries.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_rag::calibrate::{Calibrated, Calibrator, Target, Winner};
use taak_rag::metrics::{Evaluation, LabelledQuery, RecallBase};
use taak_rag::{Direction, Error, Missing, Policy, Spec, Truncator};

const DEPTH: usize = 20;
const RECALL: Target = Target::Recall(0.9);

/// Queries with one to six relevant results, whose scores overlap the others'.
fn queries(count: usize, seed: u64) -> Vec<LabelledQuery> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let query = |_| {
        let relevant = rng.random_range(1..=6);
        let labels: Vec<bool> = (0..DEPTH).map(|item| item < relevant).collect();
        let score = |&label: &bool| 0.9 * f64::from(label) + rng.random::<f64>().powi(2);
        LabelledQuery::new(&labels.iter().map(score).collect::<Vec<_>>(), &labels).unwrap()
    };
    (0..count).map(query).collect()
}

fn mapped(queries: &[LabelledQuery], map: impl Fn(f64) -> f64) -> Vec<LabelledQuery> {
    let query = |query: &LabelledQuery| {
        let scores: Vec<_> = query.scores().iter().map(|&score| map(score)).collect();
        LabelledQuery::new(&scores, query.relevant()).unwrap()
    };
    queries.iter().map(query).collect()
}

fn ks(policy: &Calibrated, queries: &[LabelledQuery]) -> Vec<usize> {
    let truncator = Truncator::new(policy);
    let k = |query: &LabelledQuery| truncator.cut(query.scores()).unwrap().k();
    queries.iter().map(k).collect()
}

fn learn(target: Target, queries: &[LabelledQuery]) -> Calibrated {
    Calibrator::new(target).learn(queries).unwrap()
}

/// Falling scores, of which those at `ranks` are relevant.
fn relevant_at(ranks: impl Fn(usize) -> bool) -> LabelledQuery {
    let scores: Vec<f64> = (0..DEPTH).map(|rank| 1.0 / (60 + rank) as f64).collect();
    LabelledQuery::new(&scores, &(0..DEPTH).map(ranks).collect::<Vec<_>>()).unwrap()
}

#[test]
fn it_beats_a_fixed_k_when_the_scores_tell() {
    let queries = queries(60, 1);
    let for_f1 = Calibrator::new(Target::F1)
        .cross_validate(&queries)
        .unwrap();
    assert!(for_f1.calibrated().f1() > for_f1.fixed().f1() + 0.03);
    let for_recall = Calibrator::new(RECALL).cross_validate(&queries).unwrap();
    assert_eq!(for_recall.winner(), Winner::Calibrated);
}

#[test]
fn it_owns_up_when_a_fixed_k_is_as_good() {
    let queries = vec![relevant_at(|rank| rank < 3); 20];
    for target in [Target::F1, RECALL] {
        let report = Calibrator::new(target).cross_validate(&queries).unwrap();
        assert_eq!((report.winner(), report.fixed_k()), (Winner::FixedK, 3));
        assert_eq!(report.fixed().f1(), 1.0);
    }
}

#[test]
fn cross_validation_cuts_each_query_by_the_other_folds() {
    let queries = queries(23, 2);
    for target in [Target::F1, RECALL] {
        let report = Calibrator::new(target).cross_validate(&queries).unwrap();
        for (position, cut) in report.calibrated().queries().iter().enumerate() {
            let others = (0..queries.len()).filter(|other| other % 5 != position % 5);
            let others: Vec<_> = others.map(|other| queries[other].clone()).collect();
            let expected = ks(&learn(target, &others), &queries[position..=position]);
            assert_eq!([cut.k()], *expected);
        }
    }
}

#[test]
fn the_recall_guarantee_holds_on_average_from_few_queries() {
    let unseen = queries(100, 0);
    let unseen = Evaluation::new(&unseen, &Truncator::default(), RecallBase::Pool).unwrap();
    let recall = |seed| {
        let policy = learn(Target::Recall(0.8), &queries(16, seed));
        unseen.measure(policy).unwrap().recall()
    };
    let mean = (1..=100).map(recall).sum::<f64>() / 100.0;
    // Twelve queries set the bound, so it may overshoot by 2/13.
    assert!((0.8..0.8 + 2.0 / 13.0).contains(&mean), "{mean}");
}

#[test]
fn the_bound_uses_only_queries_that_the_model_has_not_seen() {
    // Were the fitted queries in the bound, their last rank would have to be kept.
    let query = |position| relevant_at(|rank| rank == 0 || position % 4 == 0 && rank == DEPTH - 1);
    let queries: Vec<_> = (0..12).map(query).collect();
    assert_eq!(ks(&learn(RECALL, &queries), &queries[..1]), [1]);
}

#[test]
fn too_few_queries_are_refused_with_the_number_that_is_enough() {
    let all = queries(170, 3);
    let cases = [
        (Target::F1, 4, 5),
        (RECALL, 12, 15),
        (Target::Recall(0.99), 132, 165),
    ];
    let needed = |error: Error| match error {
        Error::TooFewQueries { needed, .. } => needed,
        other => panic!("{other}"),
    };
    for (target, to_learn, to_validate) in cases {
        let calibrator = Calibrator::new(target);
        assert_eq!(needed(calibrator.learn(&[]).unwrap_err()), to_learn);
        assert!(calibrator.learn(&all[..to_learn - 1]).is_err());
        assert!(calibrator.learn(&all[..to_learn]).is_ok());
        let refusal = calibrator.cross_validate(&all[..to_validate - 1]);
        assert_eq!(needed(refusal.unwrap_err()), to_validate);
        assert!(calibrator.cross_validate(&all[..to_validate]).is_ok());
    }
}

#[test]
fn queries_with_nothing_relevant_within_the_depth_are_left_out() {
    let mut queries = vec![relevant_at(|rank| rank == 1); 6];
    queries.insert(2, relevant_at(|rank| rank == 15));
    let calibrator = Calibrator::default().depth(10);
    let report = calibrator.cross_validate(&queries).unwrap();
    assert_eq!((report.queries(), report.left_out()), (6, 1));
    assert_eq!(calibrator.learn(&queries).unwrap().queries(), 6);
}

#[test]
fn when_everything_is_relevant_everything_is_kept() {
    let queries = vec![relevant_at(|_| true); 12];
    for target in [Target::F1, RECALL] {
        assert_eq!(ks(&learn(target, &queries), &queries[..1]), [DEPTH]);
    }
}

#[test]
fn the_depth_is_adopted_and_another_is_refused() {
    let queries = vec![relevant_at(|_| true); 5];
    let at = |depth| Calibrator::default().depth(depth).learn(&queries).unwrap();
    assert_eq!(at(1000).depth(), Some(DEPTH));
    let (truncator, scores) = (Truncator::new(at(10)), queries[0].scores());
    assert_eq!(truncator.cut(scores).unwrap().k(), 10);
    assert_eq!(truncator.cut(&scores[..4]).unwrap().k(), 4);
    let refusal = truncator.depth(15).cut(scores);
    assert!(matches!(refusal, Err(Error::DepthMismatch { .. })));
}

#[test]
fn distances_and_other_units_learn_the_same_cuts() {
    let plain = queries(20, 4);
    let expected = ks(&learn(Target::F1, &plain), &plain);
    for unit in [1e-300, 1e300] {
        let scaled = mapped(&plain, |score| (score - 1.0) * unit);
        assert_eq!(ks(&learn(Target::F1, &scaled), &scaled), expected);
    }
    let distances = mapped(&plain, |score| 2.0 - score);
    let calibrator = Calibrator::default().direction(Direction::Distance);
    let policy = calibrator.learn(&distances).unwrap();
    assert_eq!(ks(&policy, &distances), expected);
    let refusal = Truncator::new(policy).direction(Direction::Similarity);
    assert!(matches!(
        refusal.validate(),
        Err(Error::DirectionMismatch { .. })
    ));
}

#[test]
fn a_missing_score_is_refused_with_its_query_unless_dropped() {
    let mut queries = queries(6, 5);
    queries[2] = LabelledQuery::new(&[0.9, f64::NAN], &[true, false]).unwrap();
    let refusal = Calibrator::default().learn(&queries);
    assert!(matches!(refusal, Err(Error::InQuery { query: 2, .. })));
    let lenient = Calibrator::default().missing(Missing::Drop);
    assert_eq!(lenient.cross_validate(&queries).unwrap().queries(), 6);
}

#[test]
fn targets_and_policies_read_back_from_their_spellings() {
    assert_eq!("F1".parse(), Ok(Target::F1));
    assert_eq!(" recall: .9".parse(), Ok(RECALL));
    assert_eq!("Match: 10".parse(), Ok(Target::Match(10)));
    assert_eq!("spend:7.5".parse(), Ok(Target::Spend(7.5)));
    for bad in [
        "match:0",
        "match:2.5",
        "spend:0",
        "spend:inf",
        "",
        "recall",
        "recall:1",
        "recall:90",
        "recall:nan",
        "f1:1",
    ] {
        assert!(bad.parse::<Target>().is_err(), "{bad}");
    }
    assert!(
        Calibrator::new(Target::Recall(1.0))
            .learn(&queries(9, 6))
            .is_err()
    );

    for target in [Target::F1, RECALL] {
        let spec = Spec::from(learn(target, &queries(12, 6)));
        assert_eq!(spec.to_string().parse(), Ok(spec));
    }
    let bare = "calibrated".parse::<Spec>().unwrap_err().to_string();
    assert!(bare.contains("labelled queries"), "{bare}");
}

fn hostile_query() -> impl Strategy<Value = LabelledQuery> {
    let extremes = prop::sample::select(vec![0.0, 1.0, 5e-324, f64::MAX, -1.7e308]);
    let score = prop_oneof![-1.0..1.0, extremes, prop::num::f64::NORMAL];
    prop::collection::vec((score, any::<bool>()), 1..8).prop_map(|mut results| {
        results[0].1 = true;
        let (scores, labels): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        LabelledQuery::new(&scores, &labels).unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_finite_scores_give_a_policy_that_reads_back_and_keeps_something(
        queries in prop::collection::vec(hostile_query(), 8),
        target in prop::sample::select(vec![Target::F1, Target::Recall(0.6)]),
    ) {
        let calibrator = Calibrator::new(target).direction(Direction::Similarity);
        let policy = calibrator.learn(&queries[..5]).unwrap();
        prop_assert!(ks(&policy, &queries).iter().all(|&k| k >= 1));
        prop_assert_eq!(policy.to_string().parse(), Ok(policy));
    }
}
