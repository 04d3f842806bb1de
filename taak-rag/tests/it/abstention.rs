//! Keeping nothing when the best score is unusually low.

use taak_rag::calibrate::{Calibrator, Target};
use taak_rag::metrics::LabelledQuery;
use taak_rag::{Direction, Error, Reason, Truncator};

use crate::simulated::{RESULTS, evaluation, searches};

fn list(best: f64) -> [f64; 6] {
    [0.0, 0.01, 0.3, 0.31, 0.32, 0.33].map(|drop| best - drop)
}

/// Unlabelled queries whose best scores are 1, 2 and so on.
fn log(count: u32, sign: f64) -> Vec<LabelledQuery> {
    let query =
        |best| LabelledQuery::partial(&list(f64::from(best)).map(|own| sign * own), &[None; 6]);
    (1..=count).map(query).collect::<Result<_, _>>().unwrap()
}

#[test]
fn it_refuses_below_the_conformal_quantile_and_else_cuts_as_the_default() {
    for (direction, sign) in [(Direction::Similarity, 1.0), (Direction::Distance, -1.0)] {
        // ⌊α(n + 1)⌋
        for (count, lowest) in [(19, 1.0), (38, 1.0), (39, 2.0), (100, 5.0)] {
            let calibrator = Calibrator::default().direction(direction).abstain(0.05);
            let policy = calibrator.learn(&log(count, sign)).unwrap();
            assert_eq!((policy.queries(), policy.abstains()), (0, Some(0.05)));
            let cut = |best| {
                let cut = Truncator::new(&policy).cut(&list(best).map(|own| sign * own));
                cut.map(|cut| (cut.k(), cut.reason())).unwrap()
            };
            assert_eq!(cut(lowest), (2, Reason::Policy));
            assert_eq!(cut(lowest - 1e-9), (0, Reason::Abstained));
        }
    }
}

#[test]
fn min_k_overrules_it() {
    let policy = Calibrator::default().abstain(0.05).learn(&log(19, 1.0));
    let cut = Truncator::new(policy.unwrap())
        .min_k(1)
        .cut(&list(0.0))
        .unwrap();
    assert_eq!((cut.k(), cut.reason()), (1, Reason::MinK));
}

#[test]
fn on_several_lists_it_keeps_the_bound_and_catches_what_has_no_signal() {
    let unlabelled = |own: &LabelledQuery| own.relabelled(&[None; RESULTS]).unwrap();
    let ordinary = evaluation(&searches(200, &[4.0, 4.0], 0));
    let off_topic = evaluation(&searches(20, &[0.0, 0.0], 0));
    let mut refused = [0.0; 2];
    for seed in 1..=40 {
        let log: Vec<_> = searches(26, &[4.0, 4.0], seed)
            .iter()
            .map(unlabelled)
            .collect();
        let policy = Calibrator::default().abstain(0.1).learn(&log).unwrap();
        for (share, queries) in refused.iter_mut().zip([&ordinary, &off_topic]) {
            let cuts = queries.measure(&policy).unwrap();
            let empty = cuts.queries().iter().filter(|cut| cut.k() == 0).count();
            *share += empty as f64 / cuts.queries().len() as f64 / 40.0;
        }
    }
    // Nineteen queries set the bound, which is then exactly 2/20; the error is about 0.02.
    assert!(
        (refused[0] - 0.1).abs() < 0.05 && refused[1] > 0.9,
        "{refused:?}"
    );
}

#[test]
fn it_goes_with_any_target_and_the_report_counts_its_loss() {
    let queries = searches(40, &[2.0], 1);
    for target in [
        Target::F1,
        Target::Recall(0.8),
        Target::Match(5),
        Target::Spend(400.0),
    ] {
        let [with, without] = [
            Calibrator::new(target).abstain(0.2),
            Calibrator::new(target),
        ]
        .map(|own| own.cross_validate(&queries).unwrap().calibrated().clone());
        let pairs = with.queries().iter().zip(without.queries());
        let changed: Vec<_> = pairs.filter(|(a, b)| a != b).map(|own| own.0.k()).collect();
        assert!((4..=12).contains(&changed.len()) && changed.iter().all(|&k| k == 0));
    }
}

#[test]
fn what_it_cannot_learn_from_is_refused() {
    let calibrator = Calibrator::default().abstain(0.05);
    let few = calibrator.learn(&log(18, 1.0));
    assert!(matches!(
        few,
        Err(Error::TooFewToAbstain { needed: 19, .. })
    ));
    let few = calibrator.cross_validate(&searches(23, &[2.0], 1));
    assert!(matches!(
        few,
        Err(Error::TooFewToAbstain {
            found: 23,
            needed: 24,
            ..
        })
    ));
    assert!(calibrator.cross_validate(&searches(24, &[2.0], 1)).is_ok());

    let normalised = calibrator.learn(&vec![log(1, 1.0).remove(0); 30]);
    assert!(normalised.unwrap_err().to_string().contains("raw scores"));
    for alpha in [0.0, 1.0, -0.1, f64::NAN] {
        assert!(
            Calibrator::default()
                .abstain(alpha)
                .learn(&log(30, 1.0))
                .is_err()
        );
    }
    let no_labels = Calibrator::new(Target::Match(3))
        .abstain(0.05)
        .learn(&log(30, 1.0));
    assert!(matches!(
        no_labels,
        Err(Error::TooFewQueries { found: 0, .. })
    ));
    let policy = calibrator.learn(&log(30, 1.0)).unwrap();
    assert_eq!(
        policy.probabilities(&list(5.0), None),
        Err(Error::NoProbabilities)
    );
}
