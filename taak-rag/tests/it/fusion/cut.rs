//! The default policy on fused lists.

use approx::assert_relative_eq;
use taak_rag::fusion::{Fusion, Method};
use taak_rag::policy::Band;
use taak_rag::{Cut, Truncator};

use super::Hit;

/// Scores that fall as an exponential tail does, so that the height of rank r is near
/// 1 − ln r / ln 200.
fn tail(size: u32) -> Vec<Hit> {
    (1..=size)
        .map(|rank| (rank, -f64::from(rank).ln()))
        .collect()
}

fn cut(width: f64, fusion: Fusion, lists: &[Vec<Hit>]) -> Cut {
    let truncator = Truncator::new(Band::new(width).unwrap()).evidence(true);
    truncator
        .cut_joined(&fusion.join(lists, |hit| hit.0).unwrap(), None)
        .unwrap()
}

#[test]
fn the_edge_is_the_best_score_over_the_cube_root_of_the_crowd() {
    let height = |rank: u32| 1.0 - f64::from(rank).ln() / 200_f64.ln();
    let crowd: f64 = (1..=100).map(|rank| height(rank).powi(2)).sum();
    let edge = |lists: &[Vec<Hit>]| {
        let cut = cut(1.0, Fusion::default(), lists);
        assert_eq!(cut.evidence().unwrap().background, Some(0.0));
        cut.evidence().unwrap().edge.unwrap()
    };
    assert_relative_eq!(
        edge(&[tail(100), tail(100)]),
        1.0 / crowd.cbrt(),
        epsilon = 0.002
    );
    assert_relative_eq!(
        edge(&[tail(100), tail(1)]),
        1.0 / crowd.sqrt().cbrt(),
        epsilon = 0.002
    );
}

#[test]
fn a_list_that_counts_alone_is_cut_as_it_would_be_by_itself() {
    // Band's own example keeps 13 of these.
    for (fusion, lists) in [
        (Fusion::default(), vec![tail(100)]),
        (Fusion::default(), vec![vec![], tail(100)]),
        (
            Fusion::default().weights([0.0, 2.0]),
            vec![tail(5), tail(100)],
        ),
        (Fusion::new(Method::MinMax), vec![tail(100), tail(100)]),
    ] {
        assert_eq!(cut(1.0, fusion, &lists).k(), 13);
    }
}

#[test]
fn a_wider_band_keeps_more() {
    let ks =
        [0.0, 0.5, 1.0, 2.0].map(|width| cut(width, Fusion::default(), &[tail(100), tail(40)]).k());
    assert!(
        ks.is_sorted_by(|a, b| a < b) && ks[0] == 1 && ks[3] == 100,
        "{ks:?}"
    );
}
