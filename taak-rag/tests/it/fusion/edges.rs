//! Awkward lists, and wrong settings.

use taak_rag::Direction::{Distance, Similarity};
use taak_rag::fusion::{Fusion, Method};
use taak_rag::policy::All;
use taak_rag::{Document, Error, Missing, Reason, Scored, Truncator, fuse};

use super::{Hit, METHODS, fused, ids, list};

const NAN: f64 = f64::NAN;

#[test]
fn no_lists_and_empty_lists_fuse_to_nothing() {
    for lists in [vec![], vec![Vec::<Hit>::new(); 2]] {
        let cut = Truncator::default().cut_items(&fuse(lists, |hit| hit.0).unwrap());
        assert_eq!(
            cut.map(|cut| (cut.k(), cut.reason())),
            Ok((0, Reason::Empty))
        );
    }
}

#[test]
fn an_empty_list_leaves_the_others_order_and_cut() {
    let own = list(50, 100, 1.0);
    for method in METHODS {
        assert_eq!(
            ids(&fused(&Fusion::new(method), &[vec![], own.clone()])),
            ids(&own)
        );
    }
    let kept = Truncator::default().select(fuse([vec![], own], |hit| hit.0).unwrap());
    assert_eq!(kept.unwrap().len(), 3);
}

#[test]
fn a_lone_result_and_equal_scores_count_as_their_lists_best() {
    let lists = [vec![(1, -3.0)], vec![(2, 7.0), (3, 7.0), (1, 7.0)]];
    let expected = |part: f64| [(1, 2.0 * part), (2, part), (3, part)];
    assert_eq!(fused(&Fusion::default(), &lists), expected(0.5));
    assert_eq!(fused(&Fusion::new(Method::MinMax), &lists), expected(1.0));
    assert_eq!(
        fused(&Fusion::new(Method::Distribution), &lists),
        expected(0.5)
    );
}

#[test]
fn lists_that_are_all_equal_are_kept_whole() {
    let lists = [vec![(1, 2.0), (2, 2.0)], vec![(2, 0.5), (1, 0.5)]];
    let cut = Truncator::default().cut_items(&fuse(lists, |hit| hit.0).unwrap());
    assert_eq!(
        cut.map(|cut| (cut.k(), cut.reason())),
        Ok((2, Reason::AllEqual))
    );
}

#[test]
fn a_repeated_id_counts_once_at_its_best_and_takes_no_depth() {
    let clean = vec![(1, 9.0), (2, 7.0), (3, 2.0)];
    let repeated = vec![(1, 8.0), (1, 9.0), (2, 7.0), (2, 7.0), (3, 2.0), (4, 1.0)];
    for method in METHODS {
        let with = |own: &Vec<Hit>| {
            fused(
                &Fusion::new(method).depth(3),
                &[own.clone(), list(3, 0, 1.0)],
            )
        };
        assert_eq!(with(&repeated), with(&clean));
    }
}

#[test]
fn scores_near_the_ends_of_the_range_do_not_overflow() {
    let lists = [
        vec![(1, 1e308), (2, 0.0), (3, -1e308)],
        vec![(3, 3e-310), (4, 1e-310)],
    ];
    for method in METHODS {
        let found = fused(&Fusion::new(method), &lists);
        assert_eq!(found.iter().filter(|hit| hit.1.is_finite()).count(), 4);
    }
}

#[test]
fn padding_is_no_result() {
    let padded = vec![(1, 0.1), (2, 0.4), (u32::MAX, f64::from(f32::MAX))];
    let fusion = Fusion::default().directions([Distance, Similarity]);
    assert_eq!(ids(&fused(&fusion, &[padded, vec![(1, 5.0)]])), [1, 2]);
}

#[test]
fn a_bad_score_is_named_by_its_list_and_position() {
    let rising = (0..6).map(|id| (id, f64::from(id))).collect();
    for (bad, words) in [
        (
            vec![(1, 2.0), (2, NAN)],
            "list 1: the score at position 1 is missing",
        ),
        (
            vec![(1, f64::INFINITY)],
            "list 1: the score at position 0 is inf",
        ),
        (rising, "list 1: the scores rise"),
    ] {
        let error = fuse([list(5, 0, 1.0), bad], |hit| hit.0).unwrap_err();
        assert!(error.to_string().starts_with(words), "{error}");
    }
}

#[test]
fn missing_scores_are_dropped_or_kept_on_request() {
    let lists = [vec![(7, NAN), (8, NAN), (1, 2.0)], vec![(8, 0.5)]];
    let with = |missing| Fusion::default().missing(missing);
    assert_eq!(fused(&with(Missing::Drop), &lists), [(1, 0.5), (8, 0.5)]);

    let all = with(Missing::Keep).fuse(lists, |hit| hit.0).unwrap();
    assert_eq!((all.len(), all[2].0, all[2].score()), (3, 7, None));
    let cut = Truncator::new(All)
        .missing(Missing::Keep)
        .cut_items(&all)
        .unwrap();
    assert_eq!((cut.k(), cut.missing()), (3, 1));
    assert!(matches!(
        Truncator::new(All).cut_items(&all),
        Err(Error::MissingScore { .. })
    ));
}

#[test]
fn settings_that_do_not_fit_are_refused() {
    let fusion = Fusion::default;
    for (wrong, words) in [
        (
            fusion().weights([1.0]),
            "`weights` has 1 values for 2 lists",
        ),
        (fusion().directions([Distance; 3]), "`directions` has 3"),
        (fusion().weights([1.0, -1.0]), "`weights` is -1"),
        (fusion().weights([1.0, NAN]), "`weights` is NaN"),
        (fusion().weights([0.0, 0.0]), "above 0"),
        (fusion().depth(0), "`depth` is 0"),
    ] {
        let error = wrong
            .join(&[[(1, 1.0)], [(2, 1.0)]], |hit| hit.0)
            .unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn fields_of_one_list_fuse_as_lists_do_and_keep_their_numbers() {
    let (cosine, rerank) = ([0.3, 0.9, 0.8, 0.2], [NAN, -1.0, 4.0, NAN]);
    let joined = Fusion::default().join_fields(&[cosine, rerank]).unwrap();
    let lists = [(0..).zip(cosine).collect(), vec![(1, -1.0), (2, 4.0)]];
    for (id, score) in fused(&Fusion::default(), &lists) {
        assert_eq!(joined.scores()[id as usize], score);
    }
    let cut = Truncator::default()
        .max_k(1)
        .cut_joined(&joined, None)
        .unwrap();
    assert_eq!(cut.indices().collect::<Vec<_>>(), [2]);

    let join = |fields: &[&[f64]]| Fusion::default().join_fields(fields).unwrap_err();
    assert_eq!(join(&[&[1.0, NAN], &[1.0, NAN]]).position(), Some(1));
    assert!(
        join(&[&[1.0, 0.5], &[1.0]])
            .to_string()
            .contains("1 scores for 2 results")
    );
}

#[test]
fn filtered_results_keep_their_scores_costs_and_lists() {
    let document = |&(id, score): &Hit| Document::new(id.to_string(), score).with_cost(10.0);
    let lists = [list(40, 100, 1.0), list(40, 200, 0.01)];
    let lists = lists.map(|list| list.iter().map(document).collect());
    let mut hits = fuse(lists, |hit| hit.id.clone()).unwrap();
    hits.retain(|hit| hit.id != "0");
    let kept = Truncator::default().budget(15.0).select(hits).unwrap();
    assert_eq!((kept.len(), kept[0].id.as_str()), (1, "1"));
    assert_eq!(
        kept[0].shares().map(|share| share.rank).collect::<Vec<_>>(),
        [1, 1]
    );
}
