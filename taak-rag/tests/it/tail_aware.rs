//! TAA-k against independent implementations.

use approx::assert_relative_eq;
use taak_rag::policy::{Excess, Pick, Side, Statistic, TailAware, Window};
use taak_rag::{Error, Reason, Truncator};

fn numbers(line: &str) -> Vec<f64> {
    let words = line.split_whitespace();
    words.map(|word| word.parse().unwrap()).collect()
}

/// Each simulated pool's expected cut and scores.
fn pools() -> impl Iterator<Item = (usize, Vec<f64>)> {
    let rows = include_str!("../data/pools.txt").lines().skip(1);
    rows.map(numbers)
        .map(|row| (row[0] as usize, row[1..].to_vec()))
}

fn real_lists() -> Vec<Vec<f64>> {
    let rows = include_str!("../data/real_lists.txt").lines().skip(1);
    rows.map(numbers).collect()
}

#[test]
fn cuts_simulated_pools_as_the_reference_does() {
    let truncator = Truncator::new(TailAware::default());
    for (expected, scores) in pools() {
        let narrow: Vec<f32> = scores.iter().map(|&score| score as f32).collect();
        assert_eq!(truncator.cut(&scores).unwrap().k(), expected);
        assert_eq!(truncator.cut(&narrow).unwrap().k(), expected);
    }
}

#[test]
fn every_option_cuts_as_the_scipy_implementation_does() {
    let mut lists: Vec<_> = pools().take(8).map(|pool| pool.1).collect();
    lists.extend(real_lists());
    for row in include_str!("../data/taak_options.tsv").lines() {
        let (spec, expected) = row.split_once('\t').unwrap();
        let truncator = Truncator::new(spec.parse::<TailAware>().unwrap());
        let cut = |scores: &Vec<f64>| truncator.cut(scores).unwrap().k() as f64;
        let cuts: Vec<_> = lists.iter().map(cut).collect();
        assert_eq!(cuts, numbers(expected), "{spec}");
    }
}

#[test]
fn each_option_can_be_read_back() {
    let spec = "taak:delta=3,n_min=9,side=below,excess=over-lowest,statistic=ad,pick=stable,run=2";
    let policy: TailAware = spec.parse().unwrap();
    assert_eq!(policy.get_window(), &Window::Fixed(3));
    assert_eq!(policy.get_min_tail(), 9);
    assert_eq!(policy.get_side(), Side::Below);
    assert_eq!(policy.get_excess(), Excess::OverLowest);
    assert_eq!(policy.get_statistic(), Statistic::AndersonDarling);
    assert_eq!(Ok(policy.get_pick()), Pick::stable(0.5, 2));
}

#[test]
fn a_callers_window_function_gets_the_list_length() {
    let custom = TailAware::default().window(Window::custom(|n| n / 50));
    let fixed = TailAware::default().window(Window::Fixed(4));
    let cut =
        |policy: &TailAware, scores: &[f64]| Truncator::new(policy).evidence(true).cut(scores);
    for (_, scores) in pools() {
        assert_eq!(cut(&custom, &scores), cut(&fixed, &scores));
    }
}

#[test]
fn the_evidence_shows_the_knee_window_and_curve() {
    let scores = [9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0];
    let truncator = Truncator::new(TailAware::default());
    assert_eq!(truncator.cut(&scores).unwrap().evidence(), None);

    let cut = truncator.evidence(true).cut(&scores).unwrap();
    let evidence = cut.evidence().unwrap();
    assert_eq!((evidence.knee, &evidence.window), (Some(1), &Some(1..=3)));
    assert_eq!(evidence.fit, Some(evidence.curve[0]));
    for (candidate, tail) in evidence.curve.iter().zip([7.0, 6.0, 5.0]) {
        // Evenly spaced excesses fit the uniform, and each misses by 1/(2n): W² = 1/(3n).
        assert!(candidate.boundary);
        assert_eq!((candidate.shape, candidate.scale), (-1.0, tail));
        assert_relative_eq!(candidate.statistic, 1.0 / (3.0 * tail), epsilon = 1e-14);
    }
}

#[test]
fn falls_back_and_says_so() {
    let cut = |scores: &[f64]| {
        let cut = Truncator::new(TailAware::default()).cut(scores).unwrap();
        (cut.k(), cut.reason())
    };
    assert_eq!(cut(&[0.9, 0.8, 0.3, 0.2, 0.1]), (5, Reason::TooFew));
    let flat_tail = [0.9, 0.9, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1];
    assert_eq!(cut(&flat_tail), (2, Reason::KneeFallback));
}

#[test]
fn refuses_an_exhaustive_search_of_a_huge_list() {
    let scores: Vec<f64> = (0..30_000).map(|rank| -f64::from(rank)).collect();
    let error = Truncator::new(TailAware::default().window(Window::Exhaustive)).cut(&scores);
    assert!(matches!(
        error,
        Err(Error::TooManyScores { limit: 20_000, .. })
    ));
}

#[test]
fn refuses_sooner_when_the_tails_span_hundreds_of_orders_of_magnitude() {
    let scores: Vec<f64> = (0..2000)
        .map(|i| 10_f64.powf(-0.14 * f64::from(i)))
        .collect();
    let cut = |spec: &str| Truncator::new(spec.parse::<TailAware>().unwrap()).cut(&scores);
    let wide = cut("taak:window=exhaustive,excess=over-lowest");
    assert!(matches!(wide, Err(Error::TooManyScores { limit: 894, .. })));
    assert!(cut("taak:window=exhaustive").is_ok());
}
