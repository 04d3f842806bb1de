//! Measuring and calibrating with labels hidden, against the same with all of them.

use rand::RngExt;
use taak_rag::calibrate::{Calibrator, Target};
use taak_rag::metrics::{Evaluation, LabelledQuery, RecallBase, Unjudged};
use taak_rag::{Error, Truncator, Warning};

use crate::simulated::{RESULTS, evaluation, rng, searches};

/// Keeps each label with the `chance` of its rank, which counts from 1.
fn hidden(queries: &[LabelledQuery], chance: fn(f64) -> f64, seed: u64) -> Vec<LabelledQuery> {
    let mut rng = rng(seed);
    let hide = |query: &LabelledQuery| {
        let (mut labels, mut chances) = ([None; RESULTS], [0.0; RESULTS]);
        for (rank, at) in (1..).zip(query.rank(&Truncator::default()).unwrap().positions()) {
            chances[at] = chance(f64::from(rank));
            labels[at] = query.label(at).filter(|_| rng.random_bool(chances[at]));
        }
        let query = query.relabelled(&labels).unwrap();
        // Half the trials do not state the chances.
        if seed.is_multiple_of(2) {
            query
        } else {
            query.with_chances(&chances).unwrap()
        }
    };
    queries.iter().map(hide).collect()
}

fn by_rank(rank: f64) -> f64 {
    (3.0 / rank).min(1.0)
}

fn top_5(rank: f64) -> f64 {
    f64::from(rank <= 5.0)
}

fn as_complete(queries: &[LabelledQuery]) -> Vec<LabelledQuery> {
    let queries = queries.iter().cloned();
    queries
        .map(|own| own.unjudged(Unjudged::Irrelevant))
        .collect()
}

#[test]
fn estimates_are_unbiased_where_counting_is_not() {
    let queries = searches(100, &[1.5], 1);
    let measures = |queries: &[LabelledQuery]| {
        let top = evaluation(queries).fixed(5);
        [top.precision(), top.recall(), top.f1()]
    };
    let truth = measures(&queries);
    for states_chances in 0..2 {
        let mut bias = [0.0; 3];
        for trial in 0..12 {
            let estimates = measures(&hidden(&queries, by_rank, 2 * trial + states_chances));
            (0..3).for_each(|i| bias[i] += (estimates[i] - truth[i]) / 12.0);
        }
        assert!(bias.iter().all(|own| own.abs() < 0.02), "{bias:?}");
    }
    let counted = measures(&as_complete(&hidden(&queries, by_rank, 1)));
    assert!(counted[1] > truth[1] + 0.1);
}

#[test]
fn every_target_is_met_and_reported_as_with_all_the_labels() {
    let queries = searches(80, &[2.0], 2);
    let all = evaluation(&queries);
    for target in [Target::F1, Target::Match(5), Target::Spend(500.0)] {
        let calibrator = Calibrator::new(target);
        let best = all.measure(calibrator.learn(&queries).unwrap()).unwrap();
        let (mut f1_lost, mut recall_lost, mut overstated) = (0.0, 0.0, 0.0);
        for seed in 0..6 {
            let report = calibrator
                .cross_validate(&hidden(&queries, by_rank, seed))
                .unwrap();
            assert!(report.is_estimated() && report.warnings().is_empty());
            let truth = all.measure(report.policy()).unwrap();
            f1_lost += (best.f1() - truth.f1()) / 6.0;
            recall_lost += (best.recall() - truth.recall()) / 6.0;
            overstated += (report.calibrated().recall() - truth.recall()) / 6.0;
        }
        let lost = if target == Target::F1 {
            f1_lost
        } else {
            recall_lost
        };
        assert!(
            lost.abs() < 0.02 && overstated.abs() < 0.04,
            "{target}: {lost} {overstated}"
        );
    }
}

#[test]
fn what_needs_every_label_is_refused() {
    let queries = hidden(&searches(30, &[2.0], 3), by_rank, 1);
    let guarantee = Calibrator::new(Target::Recall(0.8))
        .learn(&queries)
        .unwrap_err();
    assert!(guarantee.to_string().contains("guaranteed"), "{guarantee}");
    let judged = Evaluation::new(&queries, &Truncator::default(), RecallBase::Judged);
    assert!(matches!(judged, Err(Error::PartialLabels { .. })));

    let only_relevant = LabelledQuery::partial(&[0.9, 0.5], &[Some(true), None]).unwrap();
    let refusal = Calibrator::default().learn(&vec![only_relevant.clone(); 5]);
    assert!(matches!(refusal, Err(Error::PartialLabels { .. })));
    for chances in [&[0.0, 1.0][..], &[1.5, 1.0], &[f64::NAN, 1.0], &[1.0]] {
        assert!(only_relevant.clone().with_chances(chances).is_err());
    }
}

#[test]
fn labels_that_look_partial_get_a_warning_and_complete_ones_none() {
    let queries = searches(40, &[1.5], 4);
    let warning = |queries: &[LabelledQuery]| evaluation(queries).warnings().first().cloned();
    assert_eq!(warning(&queries), None);
    let only_relevant = |own: &LabelledQuery| {
        let labels: Vec<_> = own.relevant().iter().map(|is| is.then_some(true)).collect();
        own.relabelled(&labels)
            .unwrap()
            .unjudged(Unjudged::Irrelevant)
    };
    assert_eq!(
        warning(&queries.iter().map(only_relevant).collect::<Vec<_>>()),
        None
    );

    let top = hidden(&queries, top_5, 0);
    assert!(matches!(
        warning(&as_complete(&top)),
        Some(Warning::LabelsStop { rank: 5, .. })
    ));
    assert!(matches!(
        warning(&top),
        Some(Warning::UnlabelledRanks { .. })
    ));
    let stated = warning(&hidden(&queries, top_5, 1));
    assert!(matches!(stated, Some(Warning::SampleOfFewer { .. })));
    let sample = as_complete(&hidden(&queries, |rank| rank.recip().max(0.1), 0));
    assert!(matches!(
        warning(&sample),
        Some(Warning::MostlyUnjudged { .. })
    ));
}
