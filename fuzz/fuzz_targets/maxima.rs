//! The GEV, in both widths: no other estimator beats the fit, and nothing in an analysis, with or
//! without blocks and a trend, is NaN or outside its own interval.

#![no_main]

use libfuzzer_sys::fuzz_target;
use taak_fuzz::Values;
use taak_stats::Real;
use taak_stats::maxima::{Blocks, FitOptions, GevEstimator, Options, fit};
use taak_stats::trend::Covariates;

fuzz_target!(|input: (u8, Values)| {
    let (choice, values) = input;
    check_fit(&values.to_vec());
    check_analysis::<f64>(choice, &values.to_vec());
    check_analysis::<f32>(choice, &values.to_vec());
});

fn check_fit(maxima: &[f64]) {
    let Ok(quick) = fit(maxima) else { return };
    let careful = FitOptions::default().estimator(GevEstimator::CarefulMaximumLikelihood);
    let best = careful.fit(maxima).unwrap().log_likelihood();
    let slack = 1e-7 * (best.abs() + maxima.len() as f64);
    assert!(quick.shape() >= -1.0, "{quick:?}");
    assert!(
        quick.log_likelihood() >= best - slack,
        "{maxima:?}: {quick:?} against {best}"
    );
    if let Ok(gumbel) = FitOptions::default().gumbel().fit(maxima) {
        assert!(
            gumbel.log_likelihood() <= best + slack,
            "{maxima:?}: {gumbel:?} beats {quick:?}"
        );
    }
}

fn check_analysis<T: Real>(choice: u8, values: &[T]) {
    let has = |bit: u8| choice >> bit & 1 == 1;
    let mut options = Options::default().return_periods([50.0]);
    options = if has(0) { options.lower() } else { options };
    options = if has(1) { options.gumbel() } else { options };
    options = if has(2) {
        options.blocks(Blocks::Size(3))
    } else {
        options
    };
    let years: Vec<f64> = (0..values.len()).map(|i| 1900.0 + i as f64).collect();
    let mut trend = Covariates::default();
    trend = if has(3) {
        trend.location("year", &*years)
    } else {
        trend
    };
    trend = if has(4) {
        trend.scale("year", years)
    } else {
        trend
    };

    let Ok(analysis) = options.run_with_trend(values, &trend) else {
        return;
    };
    let parameters = [
        analysis.location_interval,
        analysis.scale_interval,
        analysis.shape_interval,
    ];
    for interval in parameters
        .into_iter()
        .chain([analysis.return_levels[0].level])
    {
        assert!(
            interval.contains(interval.estimate()),
            "{choice} {values:?}: {interval:?}"
        );
    }
    assert!(
        (0.0..=1.0).contains(&analysis.tests.p_value().widen()),
        "{choice} {values:?}"
    );
}
