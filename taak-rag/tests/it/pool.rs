//! The checks on a live search's results.

use taak_rag::Direction::{Distance, Similarity};
use taak_rag::calibrate::{Calibrator, Target};
use taak_rag::metrics::LabelledQuery;
use taak_rag::{Error, Truncator, Warning};

#[test]
fn a_list_sorted_worst_first_is_refused_at_any_length() {
    for length in [2, 3, 4, 100] {
        let mut rising: Vec<f32> = (0..length).map(|rank| rank as f32).collect();
        rising.extend([f32::NAN, length as f32 - 1.0]);
        let falling: Vec<f32> = rising.iter().map(|score| -score).collect();
        for (scores, right, wrong) in [
            (rising, Distance, Similarity),
            (falling, Similarity, Distance),
        ] {
            assert_eq!(right.check_best_first(&scores), Ok(None));
            let refused = wrong.check_best_first(&scores);
            assert!(matches!(refused, Err(Error::WorstFirst { .. })));
        }
    }
}

#[test]
fn an_order_that_says_nothing_passes() {
    for scores in [&[][..], &[0.5], &[0.5; 20], &[0.1, 0.9, 0.5]] {
        assert_eq!(Similarity.check_best_first(scores), Ok(None));
        assert_eq!(Distance.check_best_first(scores), Ok(None));
    }
}

#[test]
fn a_reordered_list_is_doubted_only_if_its_worst_leads() {
    let best_at_the_ends = [0.1, 0.3, 0.5, 0.7, 0.9, 1.0, 0.8, 0.6, 0.4, 0.2];
    assert_eq!(Distance.check_best_first(&best_at_the_ends), Ok(None));
    let doubt = Similarity.check_best_first(&best_at_the_ends);
    assert!(matches!(doubt, Ok(Some(Warning::WorstLeads { .. }))));
}

#[test]
fn a_calibrated_policy_warns_of_a_pool_under_half_its_depth() {
    let scores: Vec<f64> = (0..20).map(|rank| -f64::from(rank)).collect();
    let relevant: Vec<bool> = (0..20).map(|rank| rank < 3).collect();
    let queries = vec![LabelledQuery::new(&scores, &relevant).unwrap(); 30];
    let truncator = Truncator::new(Calibrator::new(Target::F1).learn(&queries).unwrap());
    let warns = |found| truncator.check_pool_size(found).is_some();
    assert_eq!(
        [0, 1, 9, 10, 50].map(warns),
        [false, true, true, false, false]
    );
    assert_eq!(Truncator::default().check_pool_size(1), None);
}
