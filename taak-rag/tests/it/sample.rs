//! The choice of pairs to judge, and the way back from grades to labels.

use approx::assert_abs_diff_eq;
use taak_rag::fusion::Fusion;
use taak_rag::metrics::LabelledQuery;
use taak_rag::sample::{Grades, Sampler};
use taak_rag::{Direction, Error, Warning};

fn unlabelled(scores: &[f64]) -> LabelledQuery {
    LabelledQuery::partial(scores, &vec![None; scores.len()]).unwrap()
}

fn falling(queries: usize, length: u32) -> Vec<LabelledQuery> {
    vec![unlabelled(&Vec::from_iter((0..length).map(|rank| -f64::from(rank)))); queries]
}

#[test]
fn a_seed_fixes_the_pairs_and_a_larger_budget_adds_to_them() {
    let queries = falling(100, 50);
    let pairs = |calls, seed| {
        Sampler::new(calls)
            .seed(seed)
            .draw(&queries)
            .unwrap()
            .pairs()
            .to_vec()
    };
    assert_eq!(pairs(300, 1), pairs(600, 1)[..300]);
    assert_ne!(pairs(300, 1), pairs(300, 2));
}

#[test]
fn inverse_chances_count_the_results_without_bias() {
    let queries = falling(2000, 100);
    let sample = Sampler::new(20_000).draw(&queries).unwrap();
    for ranks in [0..5, 5..30, 30..100] {
        let inside = sample
            .pairs()
            .iter()
            .filter(|pair| ranks.contains(&pair.result));
        let estimate = inside.map(|pair| 1.0 / pair.chance).sum::<f64>() / 2000.0;
        assert_abs_diff_eq!(estimate / ranks.len() as f64, 1.0, epsilon = 0.02);
    }
}

#[test]
fn the_draw_follows_the_direction_and_the_depth() {
    let sampler = Sampler::new(600).direction(Direction::Distance).depth(2);
    let sample = sampler
        .draw(&[unlabelled(&[0.9, 0.1, 0.7, 0.3]), unlabelled(&[])])
        .unwrap();
    let drawn = sample
        .pairs()
        .iter()
        .map(|pair| (pair.query, pair.result, pair.chance));
    assert_eq!(Vec::from_iter(drawn), [(0, 1, 1.0), (0, 3, 1.0)]);
}

#[test]
fn of_several_lists_each_result_is_drawn_once() {
    let lists = [vec![("a", 9.0), ("b", 5.0)], vec![("b", 0.8), ("c", 0.1)]];
    let joined = Fusion::default().join(&lists, |hit| hit.0).unwrap();
    let queries = [LabelledQuery::joined(joined, &[None; 3]).unwrap()];
    let sample = Sampler::default().draw(&queries).unwrap();
    assert_eq!(
        Vec::from_iter(sample.pairs().iter().map(|pair| pair.result)),
        [0, 1, 2]
    );
}

#[test]
fn grades_go_back_to_their_results_and_a_failure_stays_unknown() {
    let queries = [unlabelled(&[0.2, 0.9, 0.5])
        .with_costs(&[1.0, 2.0, 3.0])
        .unwrap()];
    let sample = Sampler::default().draw(&queries).unwrap();
    let grades = Grades::new(vec![Some(2), None, Some(1)]).unwrap();
    assert_eq!((grades.counts(), grades.failed()), ([0, 1, 1, 0], 1));
    let labelled = &sample.label(&queries, &grades.labels()).unwrap()[0];
    assert_eq!(
        [0, 1, 2].map(|at| labelled.label(at)),
        [Some(false), Some(true), None]
    );
    assert_eq!(labelled.costs(), queries[0].costs());
}

#[test]
fn what_does_not_fit_is_refused() {
    let queries = falling(2, 3);
    let sample = Sampler::default().draw(&queries).unwrap();
    assert!(sample.label(&queries, &[None; 5]).is_err());
    assert!(sample.label(&queries[..1], &[None; 6]).is_err());
    assert!(sample.label(&falling(2, 2), &[None; 6]).is_err());
    assert!(Sampler::new(0).draw(&queries).is_err() && Grades::new(vec![Some(4)]).is_err());
    let refusal = Sampler::new(1).draw(&[unlabelled(&[1.0]), unlabelled(&[f64::NAN])]);
    assert!(matches!(refusal, Err(Error::InQuery { query: 1, .. })));
}

/// So many of each grade, and then of failures.
fn grades(counts: [usize; 5]) -> Grades {
    let kinds = [Some(0), Some(1), Some(2), Some(3), None]
        .into_iter()
        .zip(counts);
    Grades::new(
        kinds
            .flat_map(|(grade, count)| vec![grade; count])
            .collect(),
    )
    .unwrap()
}

#[test]
fn a_one_sided_or_failing_judge_is_reported() {
    for counts in [[2, 3, 45, 50, 0], [60, 39, 1, 0, 0]] {
        assert!(matches!(
            grades(counts).warnings()[..],
            [Warning::OneSidedJudge { .. }]
        ));
    }
    for counts in [[40, 0, 0, 40, 20], [0, 0, 0, 0, 9]] {
        assert!(matches!(
            grades(counts).warnings()[..],
            [Warning::Ungraded { .. }]
        ));
    }
    assert_eq!(grades([60, 39, 1, 0, 5]).min_grade(1).warnings(), []);
}

#[test]
fn agreement_is_over_the_pairs_that_both_judged() {
    // Of 50, 35 agree, where chance gives (25 · 30 + 25 · 20) / 50 = 25: κ = 10 / 25.
    let others = [
        (Some(true), 10),
        (Some(false), 15),
        (Some(true), 20),
        (Some(false), 5),
        (None, 3),
        (Some(true), 2),
    ];
    let others = others
        .into_iter()
        .flat_map(|(label, count)| vec![label; count]);
    let agreement = grades([25, 0, 0, 28, 2]).agreement(others);
    assert_eq!((agreement.items(), agreement.count(false, true)), (50, 10));
    assert_eq!(
        (agreement.share(), agreement.kappa()),
        (Some(0.7), Some(0.4))
    );
    assert_eq!(
        grades([2, 0, 0, 0, 0]).agreement([Some(false); 2]).kappa(),
        None
    );
}
