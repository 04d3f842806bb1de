use approx::assert_relative_eq;
use taak_rag::policy::Surprise;
use taak_rag::{Error, Reason, Spec, Truncator};

/// Sixty whole-number scores, some tied, from a GPD of this shape; `lifted` of them are raised.
fn scores(seed: u32, shape: f64, lifted: u32) -> Vec<f64> {
    let score = |i: u32| {
        let survival = (f64::from((i + 1).pow(2) * (seed * 14 + 3) % 1009) + 0.5) / 1009.0;
        let noise = match shape {
            0.0 => -survival.ln(),
            _ => (survival.powf(-shape) - 1.0) / shape,
        };
        (100.0 * (noise + if i < lifted { 8.0 } else { 0.0 })).round()
    };
    (0..60).map(score).collect()
}

/// The expected values come from the documented rule written out in `data/surprise.py`.
#[test]
fn matches_a_plain_implementation() {
    let table = [
        (scores(1, 0.0, 0), 2, 1..=60, [0.070_205_9, 0.0, 104.6271]),
        (
            scores(2, 0.0, 6),
            6,
            4..=60,
            [0.015_336_3, 0.474_777, 74.3249],
        ),
        (
            scores(3, 0.3, 0),
            9,
            6..=58,
            [0.050_175_9, 0.064_938, 87.5305],
        ),
        (
            scores(4, 0.6, 3),
            3,
            1..=60,
            [0.050_426_1, 0.592_865, 100.6658],
        ),
        (
            scores(5, -0.5, 8),
            8,
            8..=59,
            [0.052_580_4, 0.205_548, 58.2308],
        ),
        (
            scores(6, 0.15, 12),
            12,
            10..=60,
            [0.045_446_4, 0.428_287, 96.7019],
        ),
    ];
    let truncator = Truncator::new(Surprise::default()).evidence(true);
    for (scores, k, window, expected) in table {
        let cut = truncator.cut(&scores).unwrap();
        let evidence = cut.evidence().unwrap();
        assert_eq!((cut.k(), &evidence.window), (k, &Some(window)));
        let fit = evidence.fit.unwrap();
        let found = [fit.statistic, fit.shape, fit.scale];
        assert_relative_eq!(found[..], expected[..], max_relative = 1e-5);

        let narrow: Vec<f32> = scores.iter().map(|&score| score as f32).collect();
        let huge: Vec<f64> = scores.iter().map(|score| (score - 700.0) * 1e304).collect();
        assert_eq!(truncator.cut(&narrow).unwrap().k(), k);
        assert_eq!(truncator.cut(&huge).unwrap().k(), k);
    }
}

#[test]
fn a_higher_threshold_keeps_fewer_but_always_the_best() {
    let k = |threshold| {
        let truncator = Truncator::new(Surprise::new(threshold).unwrap());
        truncator.cut(&scores(2, 0.0, 6)).unwrap().k()
    };
    assert!(k(0.5) > k(2.0) && k(2.0) > k(1e3));
    assert_eq!(k(1e3), 1);
}

#[test]
fn lists_with_little_to_fit_still_get_a_cut() {
    let cut = |scores: &[f64]| {
        let cut = Truncator::new(Surprise::default()).cut(scores).unwrap();
        (cut.k(), cut.reason())
    };
    assert_eq!(cut(&[0.9, 0.5, 0.1]), (3, Reason::TooFew));
    assert_eq!(cut(&[0.5; 20]), (20, Reason::AllEqual));
    let two_values = [0.9, 0.9, 0.0, 0.0, 0.0, 0.0, 0.0];
    assert_eq!(cut(&two_values), (2, Reason::Policy));
}

#[test]
fn the_window_ends_where_scores_vanish_beside_the_range() {
    let scores: Vec<f64> = (0..280).map(|decade| 0.1_f64.powi(decade)).collect();
    let truncator = Truncator::new(Surprise::default()).evidence(true);
    let cut = truncator.cut(&scores).unwrap();
    let window = cut.evidence().unwrap().window.clone().unwrap();
    assert!(*window.end() <= 17 && cut.k() < 17, "{window:?}");
}

#[test]
fn an_overlong_list_is_refused() {
    let scores: Vec<f64> = (0..2_001).rev().map(f64::from).collect();
    let refused = Truncator::new(Surprise::default()).cut(&scores);
    assert!(matches!(
        refused,
        Err(Error::TooManyScores { limit: 2_000, .. })
    ));
}

#[test]
fn its_spelling_reads_back() {
    for spelling in ["surprise", "surprise:threshold=2"] {
        assert_eq!(spelling.parse::<Spec>().unwrap().to_string(), spelling);
    }
    assert!("surprise:0".parse::<Spec>().is_err());
}
