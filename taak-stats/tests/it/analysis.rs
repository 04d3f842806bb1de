//! The analysis of a tail in one call.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use taak_stats::analysis::{Choice, Options, Source, TailAnalysis, Warning};
use taak_stats::threshold::{Rule, Search};
use taak_stats::{Error, Interval, Observations};

use crate::support::*;

const YEAR: f64 = 365.2425;

fn warnings(values: impl Into<Observations<f64>>) -> Vec<Warning> {
    TailAnalysis::new(values).unwrap().warnings
}

/// Ten years of six-hourly bursts, with their times in days.
fn storms() -> (Vec<f64>, Vec<f64>) {
    let (mut state, mut value) = (1_u64, 0.0_f64);
    let next = |i: u32| {
        state = state * 16_807 % 2_147_483_647;
        value = (0.9 * value).max((state as f64 / 2_147_483_647.0).powf(-0.2));
        (value, f64::from(i) / 4.0)
    };
    (0..14_610).map(next).unzip()
}

#[test]
fn a_dated_series_matches_pyextremes() {
    let (values, days) = storms();
    let options = Options::default().threshold(2.2).decluster_within(2.0);
    let options = options.return_periods([1.0, 10.0, 100.0]);
    let analysis = options
        .run(Observations::new(&values[..]).times(&days[..], YEAR))
        .unwrap();
    let expected = &recorded()["dated"];
    assert_eq!(expected["clusters"], analysis.clusters.unwrap());
    let clusters = taak_stats::cluster::within(&values, &days, analysis.model().threshold(), 2.0);
    let peaks: f64 = clusters.unwrap().iter().map(|cluster| cluster.peak).sum();
    assert_matches(&[peaks], &expected["sum_of_peaks"], 1e-12);
    // pyextremes stops its optimiser at four digits.
    assert_matches(&[analysis.shape, analysis.scale], &expected["fit"], 5e-4);
    let levels: Vec<f64> = analysis
        .return_levels
        .iter()
        .map(|row| row.level.estimate())
        .collect();
    assert_matches(&levels, &expected["return_levels"], 5e-4);
}

#[test]
fn gaps_are_not_time_observed_but_weekends_and_chance_are() {
    let per_year = |days: Vec<f64>| {
        let observations = Observations::new(draw(0.1, days.len(), 1)).times(days, YEAR);
        let analysis = Options::default().threshold(2.0).run(observations).unwrap();
        (
            analysis.per_year.unwrap(),
            analysis.time_observed.unwrap().gaps,
        )
    };
    let days = |is_kept: fn(u32) -> bool| {
        (0..3652)
            .filter(|&day| is_kept(day))
            .map(f64::from)
            .collect()
    };
    assert_eq!(
        per_year(days(|day| !(1000..2000).contains(&day))),
        (YEAR, 1)
    );
    assert_relative_eq!(per_year(days(|day| day * day % 101 > 9)).0, YEAR);
    assert_relative_eq!(per_year(days(|day| day / 365 % 2 == 0)).0, YEAR);

    let (weekdays, gaps) = per_year(days(|day| day % 7 < 5 && !(700..1400).contains(&day)));
    assert_relative_eq!(weekdays, YEAR * 5.0 / 7.0, max_relative = 0.002);
    assert_eq!(gaps, 1);

    // Three claims a day at random, known only by their dates, with two years lost.
    let waits = draw(0.0, 9000, 2).into_iter().enumerate();
    let dates = waits.scan(0.0, |day, (i, wait)| {
        *day += if i == 4000 { 730.0 } else { wait / 3.0 };
        Some(day.floor())
    });
    let (claims, gaps) = per_year(dates.collect());
    assert_relative_eq!(claims, 3.0 * YEAR, max_relative = 0.03);
    assert_eq!(gaps, 1);
}

#[test]
fn times_that_say_nothing_are_refused() {
    let at = |times: [f64; 10]| {
        Options::default()
            .threshold(0.0)
            .run(Observations::new(TEN_POINTS).times(times, 1.0))
    };
    assert!(matches!(at([3.0; 10]), Err(Error::Conflict { .. })));
    assert!(matches!(
        at(TEN_POINTS.map(|t| -t)),
        Err(Error::NotSorted { position: 1, .. })
    ));
}

#[test]
fn quantiles_short_of_the_threshold_match_scipy_s_quantile_test() {
    for row in recorded()["order_statistics"].as_array().unwrap() {
        let [size, probability, estimate, lower, upper] = numbers(row)[..] else {
            panic!()
        };
        let values: Vec<f64> = (1..=size as u32).map(f64::from).collect();
        let options = Options::default()
            .threshold(size - 20.0)
            .quantiles([probability]);
        let analysis = options.run(&values).unwrap();
        let quantile = analysis.quantiles[0];
        assert_eq!(
            (quantile.from, ends(quantile.level)),
            (Source::Data, [lower, upper])
        );
        assert_relative_eq!(quantile.level.estimate(), estimate, max_relative = 1e-12);
        assert_relative_eq!(
            quantile.expected_shortfall.estimate(),
            estimate.midpoint(size),
            max_relative = 0.01
        );
        let level = analysis
            .return_level(1.0 / (1.0 - probability))
            .unwrap()
            .level;
        assert_eq!(ends(level), [lower, upper]);

        let options = Options::default().lower().threshold(20.0 - size);
        let mirrored = options
            .run(negated(&values))
            .unwrap()
            .quantile(1.0 - probability);
        assert_eq!(ends(mirrored.unwrap().level), [-upper, -lower]);
    }
}

#[test]
fn short_of_the_threshold_a_cluster_still_counts_once() {
    let single = draw(0.2, 1000, 1);
    let bursts: Vec<f64> = single
        .iter()
        .flat_map(|&x| [0.999 * x, x, 0.0, 0.0])
        .collect();
    let options = Options::default().threshold(4.0).decluster(1);
    let analysis = options.return_periods([2.0, 40.0]).run(bursts).unwrap();
    let row = analysis.return_levels[0];
    let passing = single.iter().filter(|&&x| x >= row.level.estimate());
    assert_eq!(
        (row.period, row.from, passing.count()),
        (40.0, Source::Data, 100)
    );
    let rarity = analysis.rarity(row.level.estimate().next_down()).unwrap();
    assert_relative_eq!(rarity.return_period, 40.0);
    assert!(matches!(
        analysis.warnings[..],
        [
            ..,
            Warning::PeriodTooShort { period: 2.0, .. },
            Warning::PeriodsCountValues
        ]
    ));
}

#[test]
fn a_chosen_threshold_widens_the_intervals_and_leaves_the_estimates() {
    let values = draw(0.2, 2000, 3);
    for rule in [Rule::ForwardStop, Rule::QuantileDiscrepancy] {
        let values = &values[..if rule == Rule::ForwardStop { 2000 } else { 200 }];
        let options = Options::default().quantiles([0.9999]);
        let chosen = options.clone().rule(rule).run(values).unwrap();
        let given = options.threshold(chosen.threshold).run(values).unwrap();
        assert_eq!(
            (chosen.threshold_choice, given.threshold_choice),
            (Choice::Automatic, Choice::Given)
        );
        let [wide, narrow] = [chosen, given].map(|analysis| analysis.quantiles[0].level);
        assert_eq!(wide.estimate(), narrow.estimate());
        assert!(wide.lower() <= narrow.lower() && wide.upper() >= narrow.upper() && wide != narrow);
    }
}

#[test]
fn the_quantile_discrepancy_finds_where_a_tail_begins() {
    let body = uniforms(1).take(200).map(|u| 0.5 + u / 2.0);
    let values: Vec<f64> = body
        .chain(draw(0.1, 1000, 2).iter().map(|z| 1.0 + z / 2.0))
        .collect();
    let search = Search::upper()
        .rule(Rule::QuantileDiscrepancy)
        .max_share(1.0);
    let selection = search
        .candidates(12)
        .min_exceedances(300)
        .run(&values)
        .unwrap();
    assert_abs_diff_eq!(
        selection.chosen().unwrap().threshold.value(),
        1.0,
        epsilon = 0.15
    );
}

#[test]
fn a_jittered_cap_is_noticed_and_censoring_recovers_the_tail() {
    let logged = std::iter::zip(draw(0.2, 4000, 3), uniforms(2));
    let logged: Vec<f64> = logged.map(|(z, u)| z.min(5.0 + 0.1 * u)).collect();
    let heap = warnings(&logged)
        .into_iter()
        .find_map(|warning| match warning {
            Warning::HeapNearTheEnd { from, .. } => Some(from),
            _ => None,
        });
    assert_abs_diff_eq!(heap.unwrap(), 5.0, epsilon = 0.05);
    let analysis = TailAnalysis::new(Observations::new(logged).censored_at(heap.unwrap())).unwrap();
    let truth = 5.0 * (1000_f64.powf(0.2) - 1.0);
    assert!(analysis.quantile(0.999).unwrap().level.contains(truth));
    assert_eq!(analysis.warnings, []);
}

#[test]
fn no_cap_is_seen_in_tails_that_are_bounded_or_rounded() {
    for seed in 0..12 {
        let shape = [-1.0, -0.5, 0.0, 1.0][seed as usize % 4];
        let values = draw(shape, 1500, seed);
        let rounded: Vec<f64> = values.iter().map(|z| (z * 200.0).floor()).collect();
        let found = [warnings(values), warnings(rounded)].concat();
        assert!(
            !found
                .iter()
                .any(|w| matches!(w, Warning::HeapNearTheEnd { .. })),
            "{found:?}"
        );
    }
}

#[test]
fn a_coarse_grid_is_named_and_a_wrong_step_is_too() {
    let tenths = draw(0.2, 3000, 1)
        .into_iter()
        .map(|z| (z.round() + 70.0) / 10.0);
    let tenths = narrowed(&tenths.collect::<Vec<_>>());
    let run = |observations| {
        Options::default()
            .threshold(7.05)
            .run(observations)
            .unwrap()
    };
    let unaware = run(Observations::new(&tenths[..]));
    assert!(
        matches!(
            unaware.warnings[..],
            [Warning::CoarseGrid { step: 0.1, .. }]
        ),
        "{:?}",
        unaware.warnings
    );
    assert!(unaware.tests.anderson_darling.p_value < 0.001 && unaware.tests.p_value() > 0.05);

    let with_step = |step| run(Observations::new(&tenths[..]).rounded_to(step));
    assert!(with_step(0.1).shape_interval.contains(0.2) && with_step(0.1).warnings.is_empty());
    assert!(with_step(0.01).warnings.contains(&unaware.warnings[0]));
    assert!(
        with_step(0.2)
            .warnings
            .iter()
            .any(|w| matches!(w, Warning::OffGrid { .. }))
    );
}

#[test]
fn a_suspect_is_named_with_its_position_unless_it_is_censored() {
    let mut values = draw(0.0, 500, 1);
    values[17] = 9999.0;
    let positions = |found: Vec<Warning>| {
        found
            .iter()
            .filter_map(Warning::position)
            .collect::<Vec<_>>()
    };
    assert_eq!(positions(warnings(&values)), [17]);
    assert!(positions(warnings(Observations::new(values).censored_at(4.0))).is_empty());
}

#[cfg(feature = "serde")]
#[test]
fn options_and_results_serialize() {
    let json = r#"{"lower": true, "estimator": "pwm", "threshold": -1, "return_periods": [2]}"#;
    let options: Options = serde_json::from_str(json).unwrap();
    let analysis = options.run(narrowed(&negated(&draw(0.2, 200, 1)))).unwrap();
    let json = serde_json::to_value(&analysis).unwrap();
    assert!(json["tail"] == "lower" && json["estimator"] == "pwm");
    assert_eq!(json["return_levels"][0]["from"], "data");
    let last = json["findings"].as_array().unwrap().last().unwrap();
    assert_eq!(last["kind"], "periods_count_values");
    assert!(serde_json::from_str::<Options>(r#"{"treshold": 1}"#).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 30, ..seeded() })]

    #[test]
    fn every_interval_holds_its_estimate_and_the_lower_tail_mirrors_the_upper(
        shape in -1.2..1.5, size in 40..600_usize, run_length in 0..3_usize, cap in 0.9..30.0, seed: u64,
    ) {
        let values = draw(shape, size, seed);
        let run = |options: Options, sign: f64, probabilities: [f64; 3]| {
            let values: Vec<f64> = values.iter().map(|value| sign * value).collect();
            let options = options.decluster(run_length).quantiles(probabilities).levels([sign * 0.1, sign * 3.0]);
            options.run(Observations::new(values).censored_at(sign * cap))
        };
        let Ok(upper) = run(Options::default(), 1.0, [0.5, 0.875, 0.9990234375]) else { return Ok(()) };
        let lower = run(Options::default().lower(), -1.0, [0.5, 0.125, 0.0009765625]).unwrap();
        let holds = |interval: Interval<f64>| interval.contains(interval.estimate());
        for (a, b) in upper.quantiles.iter().zip(&lower.quantiles) {
            prop_assert!(holds(a.level) && holds(a.expected_shortfall), "{a:?}");
            prop_assert!(approx::relative_eq!(a.level.upper(), -b.level.lower(), max_relative = 1e-6));
        }
        for (a, b) in upper.levels.iter().zip(&lower.levels) {
            prop_assert!(holds(a.exceedance_probability_interval) && holds(a.return_period_interval), "{a:?}");
            prop_assert_eq!(a.return_period_interval, b.return_period_interval);
        }
    }
}
