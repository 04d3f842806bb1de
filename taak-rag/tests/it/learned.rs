//! Calibrating on several lists, and for a cost.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use taak_rag::calibrate::{Calibrated, Calibrator, Target, Winner};
use taak_rag::fusion::{Fusion, Method};
use taak_rag::metrics::LabelledQuery;
use taak_rag::{Direction, Document, Error, Missing, Policy, Reason, Truncator};

use crate::simulated::{RESULTS, evaluation, joined, searches};

const HYBRID: &[f64] = &[1.5, 2.5];

fn learn(target: Target, queries: &[LabelledQuery]) -> Calibrated {
    Calibrator::new(target).learn(queries).unwrap()
}

#[test]
fn it_learns_to_ignore_a_list_of_noise() {
    let queries = searches(20, &[0.0, 3.0], 1);
    let report = Calibrator::default().cross_validate(&queries).unwrap();
    assert!(report.calibrated().f1() > report.band().f1() + 0.1);
    assert_eq!(report.policy(), &learn(Target::F1, &queries));
}

#[test]
fn probabilities_are_calibrated_on_new_queries() {
    let policy = learn(Target::F1, &searches(150, HYBRID, 2));
    // For each third of the scale: the probabilities, their variances and the labels, summed.
    let mut sums = [[0.0; 3]; 3];
    for query in searches(150, HYBRID, 3) {
        let probabilities = policy.probabilities_joined(&joined(&query), query.costs());
        for (p, &label) in probabilities.unwrap().into_iter().zip(query.relevant()) {
            let sums = &mut sums[(3.0 * p).min(2.0) as usize];
            *sums = [
                sums[0] + p,
                sums[1] + p * (1.0 - p),
                sums[2] + f64::from(label),
            ];
        }
    }
    for [expected, variance, found] in sums {
        // The fit is about as noisy as the test.
        let error = (2.0 * variance).sqrt();
        assert!(
            found > 30.0 && (found - expected).abs() < 3.0 * error,
            "{sums:?}"
        );
    }
}

#[test]
fn match_gives_the_recall_of_rank_fusion_for_less() {
    let queries = searches(100, HYBRID, 4);
    let report = Calibrator::new(Target::Match(5))
        .cross_validate(&queries)
        .unwrap();
    let (mut recall, mut cost) = (0.0, 0.0);
    for query in &queries {
        let top = joined(query).with_method(Method::RRF).ranked();
        let relevant = query.relevant().iter().filter(|&&is| is).count() as f64;
        for at in top.positions().take(5) {
            recall += f64::from(query.relevant()[at]) / relevant / 100.0;
            cost += query.costs().unwrap()[at] / 100.0;
        }
    }
    approx::assert_relative_eq!(report.fixed().recall(), recall, epsilon = 1e-12);
    approx::assert_relative_eq!(report.fixed_curve()[4].0, cost, epsilon = 1e-9);
    approx::assert_relative_eq!(report.fixed_curve()[4].1, recall, epsilon = 1e-12);

    // One relevant result more or less is worth at most 1/100.
    let seen = evaluation(&queries).measure(report.policy()).unwrap();
    assert!((recall - 1e-9..recall + 0.01).contains(&seen.recall()));
    assert!((report.calibrated().recall() - recall).abs() < 0.02);
    assert!(report.calibrated().mean_cost().unwrap() < 0.8 * cost);
    assert_eq!(report.winner(), Winner::Calibrated);
}

#[test]
fn spend_stays_just_within_the_mean_cost_of_all_the_queries() {
    for signals in [HYBRID, &[2.0]] {
        let mut queries = searches(40, signals, 5);
        let all = evaluation(&queries);
        for query in &mut queries[20..] {
            *query = query.relabelled(&[None; RESULTS]).unwrap();
        }
        let spent = all.measure(learn(Target::Spend(500.0), &queries)).unwrap();
        assert!((495.0..=500.0).contains(&spent.mean_cost().unwrap()));
        let refusal = Calibrator::new(Target::Spend(50.0)).learn(&queries);
        assert!(matches!(refusal, Err(Error::SpendTooLow { .. })));
    }
}

#[test]
fn without_costs_a_result_costs_one_and_one_list_keeps_its_order() {
    let plain = |own: &LabelledQuery| LabelledQuery::new(own.scores(), own.relevant()).unwrap();
    let queries: Vec<_> = searches(40, &[2.0], 6).iter().map(plain).collect();
    let policy = learn(Target::Spend(4.0), &queries);
    assert!(!policy.needs_costs());
    assert_eq!(evaluation(&queries).measure(&policy).unwrap().mean_k(), 4.0);
    for scores in queries.iter().map(LabelledQuery::scores) {
        let cut = Truncator::new(&policy).cut(scores).unwrap();
        let reaching = scores.iter().filter(|&&own| Some(own) >= cut.threshold());
        assert_eq!(reaching.count(), cut.k());
    }
}

#[test]
fn the_recall_guarantee_holds_for_several_lists() {
    let unseen = evaluation(&searches(30, HYBRID, 0));
    let recall = |seed| {
        let policy = learn(Target::Recall(0.8), &searches(16, HYBRID, seed));
        unseen.measure(policy).unwrap().recall()
    };
    let mean = (1..=30).map(recall).sum::<f64>() / 30.0;
    assert!((0.8..0.8 + 2.0 / 13.0).contains(&mean), "{mean}");
}

#[test]
fn other_lists_and_missing_costs_are_refused_but_not_another_method() {
    let queries = searches(10, HYBRID, 7);
    let truncator = Truncator::new(learn(Target::Match(5), &queries));
    let (lists, costs) = (joined(&queries[0]), queries[0].costs());
    let cut = |lists| truncator.cut_joined(&lists, costs);
    let kept = |lists| cut(lists).unwrap().indices().collect::<Vec<_>>();
    assert_eq!(kept(lists.with_method(Method::RRF)), kept(lists.clone()));

    let scores = queries[0].scores();
    let three = cut(Fusion::default().join_fields(&[scores; 3]).unwrap());
    assert!(matches!(three, Err(Error::ListsMismatch { given: 3, .. })));
    let one = truncator.cut_with_costs(scores, costs.unwrap());
    assert!(matches!(one, Err(Error::ListsMismatch { given: 1, .. })));
    let turned = Fusion::default().directions([Direction::Similarity, Direction::Distance]);
    let turned = cut(turned.join_fields(&[scores; 2]).unwrap());
    assert!(matches!(turned, Err(Error::InList { list: 1, .. })));
    let free = truncator.cut_joined(&lists, None);
    assert!(matches!(free, Err(Error::PolicyNeedsCost { .. })));

    let mixed = [queries, searches(1, &[2.0], 7)].concat();
    let refusal = Calibrator::default().learn(&mixed);
    assert!(matches!(refusal, Err(Error::InQuery { query: 10, .. })));
}

#[test]
fn limits_apply_to_a_set_that_is_no_prefix() {
    let policy = learn(Target::Spend(600.0), &searches(40, &[2.0], 8));
    let scores = [3.0, 2.6, 2.5, 2.4, 0.5, 0.2, 0.0, -0.3, -0.6, -1.0];
    let costs = [50.0, 1e6, 50.0, 50.0, 1e6, 1e6, 1e6, 1e6, 1e6, 1e6];
    let documents =
        (0..10).map(|at| Document::new(at.to_string(), scores[at]).with_cost(costs[at]));
    let documents: Vec<_> = documents.collect();
    let plain = || Truncator::new(&policy);
    let p = policy.probabilities(&scores, Some(&costs)).unwrap();
    assert!(p[0] > p[1] && p[2] > p[3], "{p:?}");
    for (truncator, kept, reason) in [
        (plain(), vec![0, 2, 3], Reason::Policy),
        (plain().min_k(5), vec![0, 1, 2, 3, 4], Reason::MinK),
        (plain().max_k(2), vec![0, 2], Reason::MaxK),
        (plain().floor(2.45), vec![0, 2], Reason::Floor),
        (plain().budget(120.0), vec![0, 2], Reason::Budget),
    ] {
        let cut = truncator.cut_items(&documents).unwrap();
        assert_eq!(cut.threshold(), kept.last().map(|&at| scores[at]));
        assert_eq!((cut.indices().collect(), cut.reason()), (kept, reason));
    }
}

#[test]
fn rivals_share_what_a_policy_was_learned_with() {
    let calibrator = Calibrator::default()
        .depth(7)
        .direction(Direction::Distance);
    let policy = calibrator.learn(&searches(9, &[-3.0], 9)).unwrap();
    let shared = Truncator::default().shared_with([&policy]);
    assert_eq!(shared.get_depth(), Some(7));
    assert_eq!(shared.get_direction(), Direction::Distance);
    let stated = Truncator::default().depth(9).shared_with([&policy]);
    assert!(stated.with_policy(policy).validate().is_err());
}

fn hostile_query() -> impl Strategy<Value = LabelledQuery> {
    let extremes = prop::sample::select(vec![0.0, 1.0, 5e-324, 1e37, -1e37, f64::NAN]);
    let score = prop_oneof![-1.0..1.0, extremes];
    let cost = prop::sample::select(vec![0.0, 5e-324, 1.0, 7.0, 1e300]);
    let result = (
        score.clone(),
        score,
        cost,
        prop::option::weighted(0.9, any::<bool>()),
    );
    prop::collection::vec(result, 0..8).prop_map(|mut results| {
        results.extend([(0.5, 0.5, 1.0, Some(true)), (0.1, 0.2, 1.0, Some(false))]);
        let (a, b, costs, labels): (Vec<_>, Vec<_>, Vec<_>, Vec<_>) = results.into_iter().collect();
        let fusion = Fusion::default().direction(Direction::Similarity);
        let joined = fusion.missing(Missing::Drop).join_fields(&[a, b]).unwrap();
        let query = LabelledQuery::joined(joined, &labels).unwrap();
        query.with_costs(&costs).unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_lists_costs_and_labels_give_a_report_and_a_policy_that_reads_back(
        queries in prop::collection::vec(hostile_query(), 6),
        target in prop::sample::select(vec![Target::F1, Target::Match(2), Target::Spend(1e301)]),
    ) {
        let calibrator = Calibrator::new(target).missing(Missing::Drop);
        let report = calibrator.cross_validate(&queries).unwrap();
        let cuts = report.calibrated();
        prop_assert!(cuts.queries().iter().all(|cut| cut.k() >= 1));
        prop_assert!(cuts.recall() <= 1.0 + 1e-9 && cuts.f1().is_finite());
        prop_assert_eq!(&report.policy().to_string().parse::<Calibrated>().unwrap(), report.policy());
    }
}
