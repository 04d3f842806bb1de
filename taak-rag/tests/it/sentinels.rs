//! Padding is no result, and a pin is kept without setting the scale.

use taak_rag::{Cut, Direction, Error, Reason, Spec, Truncator};

const DISTANCES: [f64; 8] = [0.09, 0.1, 0.12, 0.13, 0.58, 0.586, 0.592, 0.598];
const BM25: [f64; 8] = [18.2, 18.0, 17.6, 17.4, 8.4, 8.28, 8.16, 8.04];
const SPECS: [&str; 7] = [
    "band",
    "knee",
    "gap",
    "autocut",
    "relative:0.5",
    "taak",
    "all",
];

fn truncator(spec: &str) -> Truncator<Spec> {
    Truncator::new(spec.parse().unwrap())
}

fn kept(cut: Result<Cut, Error>) -> Vec<usize> {
    cut.unwrap().indices().collect()
}

#[test]
fn padding_changes_no_cut() {
    for pad in [
        f64::INFINITY,
        f64::MAX,
        f32::MAX.into(),
        3.4028235e38,
        3.40282e38,
    ] {
        for spec in SPECS {
            let distances = truncator(spec).direction(Direction::Distance).min_k(2);
            let padded = [&DISTANCES[..], &[pad; 3]].concat();
            assert_eq!(distances.cut(&padded), distances.cut(&DISTANCES), "{spec}");

            let masked = [&BM25[..], &[-pad]].concat();
            assert_eq!(truncator(spec).cut(&masked), truncator(spec).cut(&BM25));
        }
    }
}

#[test]
fn a_mask_may_stand_anywhere_and_in_either_width() {
    let scores = [
        0.9,
        f32::MIN,
        0.89,
        f32::NEG_INFINITY,
        0.4,
        0.39,
        0.38,
        0.37,
    ];
    assert_eq!(kept(taak_rag::cut(&scores)), [0, 2]);
}

#[test]
fn nothing_but_padding_is_no_results() {
    let distances = Truncator::default().direction(Direction::Distance).min_k(1);
    let cut = distances.cut(&[f32::MAX; 5]).unwrap();
    assert_eq!((cut.k(), cut.n(), cut.reason()), (0, 0, Reason::Empty));
}

#[test]
fn padded_distances_need_their_direction_however_few() {
    for scores in [&[0.1, 0.2, f32::MAX][..], &[f32::MAX; 2]] {
        let error = taak_rag::cut(scores).unwrap_err();
        assert!(matches!(error, Error::LooksLikeDistances { .. }));
    }
}

#[test]
fn a_pin_is_kept_with_the_results_that_would_be_kept_without_it() {
    for pin in [1.7014124e38, f32::MAX.into(), f64::MAX] {
        let pinned = [&[pin][..], &BM25].concat();
        assert_eq!(kept(taak_rag::cut(&pinned)), [0, 1, 2, 3, 4]);
        assert_eq!(kept(truncator("top:3").cut(&pinned)), [0, 1, 2]);
        assert_eq!(kept(truncator("top:1").cut(&[pin, pin, 0.5])), [0]);
        assert_eq!(kept(truncator("band").max_k(1).cut(&pinned)), [0]);
    }
}

#[test]
fn the_largest_float_is_a_score_among_others_of_its_size() {
    let cut = truncator("all").cut(&[f64::MAX, 1e308, -1e308, f64::MIN]);
    assert_eq!(cut.unwrap().k(), 4);
}

#[test]
fn pins_are_kept_besides_what_the_policy_keeps_and_whatever_the_floor() {
    let pin = 1.7014124e38;
    let pinned = [&[pin, pin], &BM25[..]].concat();
    for spec in SPECS {
        let k = |scores: &[f64]| truncator(spec).cut(scores).unwrap().k();
        assert_eq!(k(&pinned), 2 + k(&BM25), "{spec}");
        let cut = truncator(spec).floor(100.0).cut(&pinned).unwrap();
        assert_eq!((cut.k(), cut.threshold()), (2, Some(pin)), "{spec}");
    }
}
