//! Times GEV fits, and a whole analysis of annual maxima.

use std::error::Error;

use taak_speed::least_seconds;
use taak_stats::Observations;
use taak_stats::maxima::{Blocks, FitOptions, GevEstimator, Options};

use crate::BUDGET;

/// Prints the seconds that the fits take, and each shape, scale and location.
pub fn time_fits(name: &str, samples: &[Vec<f64>]) -> Result<(), String> {
    fn ours(estimator: GevEstimator, sample: &[f64]) -> Option<[f64; 3]> {
        let fit = FitOptions::default()
            .estimator(estimator)
            .fit(sample)
            .ok()?;
        Some([fit.shape(), fit.scale(), fit.location()])
    }

    let fit: fn(&[f64]) -> Option<[f64; 3]> = match name {
        "taak" => |sample| ours(GevEstimator::MaximumLikelihood, sample),
        "careful" => |sample| ours(GevEstimator::CarefulMaximumLikelihood, sample),
        #[cfg(feature = "scirs2")]
        "scirs2-function" => |sample| {
            let fit = scirs2_stats::extreme_value::gev_fit_mle(sample.into()).ok()?;
            Some([fit.xi, fit.sigma, fit.mu])
        },
        #[cfg(feature = "scirs2")]
        "scirs2-method" => |sample| {
            let (fit, _) = scirs2_stats::extreme_value::GEV::fit(sample).ok()?;
            Some([fit.xi, fit.sigma, fit.mu])
        },
        _ => return Err(format!("no fitter is named {name}")),
    };
    let mut fits = Vec::new();
    let seconds = least_seconds(BUDGET, || {
        fits = samples.iter().map(|sample| fit(sample)).collect()
    });
    println!("{seconds}");
    for [shape, scale, location] in fits.into_iter().map(|fit| fit.unwrap_or([f64::NAN; 3])) {
        println!("{shape} {scale} {location}");
    }
    Ok(())
}

/// From a daily series, the days on which its years begin, and some return periods: prints the
/// seconds that the analysis takes, and each level with its interval.
pub fn time_analysis(lists: &[Vec<f64>]) -> Result<(), Box<dyn Error>> {
    let [values, edges, periods] = lists else {
        return Err("expected values, edges and periods".into());
    };
    let days: Vec<f64> = (0..values.len()).map(|day| day as f64).collect();
    let options = Options::default()
        .blocks(Blocks::Edges(edges.clone()))
        .return_periods(&**periods);
    let analyse = || options.run(Observations::new(&**values).times(&*days, 365.2425));
    println!("{}", least_seconds(BUDGET, analyse));
    for level in analyse()?.return_levels.iter().map(|row| row.level) {
        println!("{} {} {}", level.estimate(), level.lower(), level.upper());
    }
    Ok(())
}
