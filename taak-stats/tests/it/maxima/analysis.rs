//! The one-call analysis, and its blocks.

use approx::assert_relative_eq;
use taak_stats::analysis::{TailAnalysis, Warning};
use taak_stats::maxima::{Blocks, GevEstimator, MaximaAnalysis, Options};
use taak_stats::{Error, Observations};

use super::{draw, evd, samples};
use crate::support::{assert_matches, narrowed, uniforms};

/// Thirty years of 100 days, each with a value at these times.
fn by_year(times: impl Iterator<Item = f64>) -> MaximaAnalysis<f64> {
    let times: Vec<f64> = times.collect();
    let edges = (0..=30).map(|year| f64::from(year * 100)).collect();
    let data = Observations::new(draw(0.0, times.len(), 1)).times(times, 100.0);
    Options::default()
        .blocks(Blocks::Edges(edges))
        .run(data)
        .unwrap()
}

fn years_left_out(analysis: &MaximaAnalysis<f64>) -> Vec<f64> {
    analysis
        .left_out
        .iter()
        .map(|block| block.start.unwrap() / 100.0)
        .collect()
}

fn days(keep: impl Fn(&i32) -> bool) -> impl Iterator<Item = f64> {
    (0..3000).filter(keep).map(f64::from)
}

#[test]
fn the_results_match_r_in_both_widths() {
    for (name, sample) in samples() {
        let analysis = MaximaAnalysis::new(&sample).unwrap();
        let century = analysis
            .return_levels
            .iter()
            .find(|row| row.period == 100.0)
            .unwrap()
            .level;
        assert_matches(
            &[century.estimate(), century.lower(), century.upper()],
            &evd()[name]["century"],
            1e-4,
        );
        let rarity = analysis.rarity(century.estimate()).unwrap();
        assert_relative_eq!(rarity.exceedance_probability, 0.01, max_relative = 1e-9);
        let narrow = MaximaAnalysis::new(narrowed(&sample)).unwrap();
        assert_relative_eq!(f64::from(narrow.shape), analysis.shape, epsilon = 1e-5);
    }
}

#[test]
fn blocks_by_size_or_key_keep_each_extreme_and_drop_a_short_one() {
    let values = draw(0.1, 307, 2);
    let least = |block: &[f64]| block.iter().copied().reduce(f64::min);
    let expected: Vec<_> = values.chunks_exact(10).map(least).collect();
    let keys = (0..307).map(|i| 2000 - i / 10).collect();
    for blocks in [Blocks::Size(10), Blocks::Keys(keys)] {
        let options = Options::default().lower().blocks(blocks).per_year(40.0);
        let analysis = options.run(&values).unwrap();
        assert!(
            analysis
                .blocks
                .iter()
                .map(|block| block.extreme)
                .eq(expected.clone())
        );
        assert_eq!(analysis.left_out[0].coverage, 0.7);
        assert!(matches!(
            analysis.warnings[0],
            Warning::BlocksLeftOut { count: 1, .. }
        ));
        let decade = analysis.return_level(10.0).unwrap().level.estimate();
        assert_eq!(Ok(decade), analysis.fit().return_level(40.0));
        assert_eq!(
            options.min_coverage(0.5).run(&values).unwrap().blocks.len(),
            31
        );
    }
    let refusal = |blocks| Options::default().blocks(blocks).run(&values).unwrap_err();
    let returning = Blocks::Keys((0..307).map(|i| i % 30).collect());
    assert!(matches!(
        refusal(returning),
        Error::NotSorted { position: 30, .. }
    ));
    assert!(matches!(
        refusal(Blocks::Size(0)),
        Error::InvalidParameter { .. }
    ));
    assert!(matches!(
        refusal(Blocks::Edges(vec![0.0, 1.0])),
        Error::Conflict { .. }
    ));
}

#[test]
fn a_year_that_is_short_sparse_or_empty_is_left_out() {
    let is_lost =
        |day: &i32| matches!(day, ..30 | 500..600 | 920..935) || (day / 100 == 20 && day % 2 == 0);
    let analysis = by_year(days(|day| !is_lost(day)));
    assert_eq!(years_left_out(&analysis), [0.0, 5.0, 20.0]);
    assert_eq!(analysis.blocks_per_year, Some(1.0));
}

#[test]
fn seasons_weekends_faster_sampling_and_random_events_are_no_gaps() {
    let hourly = (0..24_000).map(|hour| 2000.0 + f64::from(hour) / 24.0);
    let mut events: Vec<f64> = uniforms(3).take(450).map(|u| 3000.0 * u).collect();
    events.sort_by(f64::total_cmp);
    for analysis in [
        by_year(days(|day| day % 100 < 40)),
        by_year(days(|day| day % 7 < 5)),
        by_year(days(|&day| day < 2000).chain(hourly)),
        by_year(events.into_iter()),
        by_year((0..30).map(|year| f64::from(year * 100 + year * 37 % 100))),
    ] {
        assert_eq!(years_left_out(&analysis), [0.0; 0]);
    }
}

#[test]
fn warnings_name_a_drift_a_grid_a_misfit_and_a_short_record() {
    let warnings = |values: Vec<f64>| MaximaAnalysis::new(values).unwrap().warnings;
    let steady = draw(0.1, 80, 4);
    let changed = |change: fn(f64, f64) -> f64| {
        warnings(
            (0..)
                .zip(&steady)
                .map(|(i, &x)| change(f64::from(i), x))
                .collect(),
        )
    };
    assert_eq!(changed(|_, x| x), []);
    assert!(matches!(
        changed(|i, x| x + i / 30.0)[..],
        [Warning::Drift { .. }]
    ));
    assert!(matches!(
        changed(|_, x| x.round())[..],
        [.., Warning::CoarseGrid { .. }]
    ));
    assert!(changed(|i, x| x + i % 2.0 * 20.0).contains(&Warning::PoorFit));
    assert!(
        warnings(steady[..12].to_vec())
            .iter()
            .any(|w| matches!(w, Warning::FewValues { .. }))
    );
}

#[test]
fn l_moments_answer_where_the_likelihood_has_no_peak() {
    let floods = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.3, 1.0, 2.0, 7.0];
    assert!(MaximaAnalysis::new(&floods).is_err());
    let analysis = Options::default()
        .estimator(GevEstimator::LMoments)
        .run(&floods)
        .unwrap();
    assert_eq!((analysis.intervals_from, analysis.aic), ("bootstrap", None));
}

#[test]
fn the_analysis_of_a_tail_recognises_maxima() {
    let is_told = |values: Vec<f64>| {
        TailAnalysis::new(values)
            .unwrap()
            .warnings
            .contains(&Warning::LikeMaxima)
    };
    assert!(samples().into_iter().all(|(_, maxima)| is_told(maxima)));
    assert!(!is_told(crate::support::draw(0.1, 150, 5)) && !is_told(draw(0.1, 2000, 6)));
}
