//! Times one fitter for `run.py` or `maxima.py`.
//!
//! `taak-peers JOB` reads one list of numbers a line. It prints the seconds that one pass over
//! them takes, and then a line for each fit. `taak-peers lists NAME` prints a built-in workload.

mod bare;
mod maxima;
// The bare loop borrows the library's vector logarithm, so that neither has the better one.
#[allow(dead_code, unused)]
#[path = "../../../taak-stats/src/simd/mod.rs"]
mod simd;

use std::error::Error;
use std::hint::black_box;
use std::time::Duration;

use taak_rag::Truncator;
use taak_rag::policy::TailAware;
use taak_speed::{excesses, least_seconds, pools, real_lists, top_lists};
use taak_stats::gof::Statistic;
use taak_stats::{Estimator, Gpd, Real};

const BUDGET: Duration = Duration::from_secs(1);

type Fitter = fn(&[f64]) -> Option<(f64, f64)>;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["lists", name] => print_lists(name)?,
        ["cut"] => time_cuts(&read_lists()?)?,
        ["bare", ..] => bare::time(&read_lists()?)?,
        ["analysis"] => maxima::time_analysis(&read_lists()?)?,
        [name, "--gev"] => maxima::time_fits(name, &read_lists()?)?,
        [name] => time_fits(fitter(name)?, &read_lists()?, false),
        [name, "--test"] => time_fits(fitter(name)?, &read_lists()?, true),
        _ => return Err("this program is driven by run.py".into()),
    }
    Ok(())
}

fn read_lists() -> Result<Vec<Vec<f64>>, Box<dyn Error>> {
    let mut lists = Vec::new();
    for line in std::io::stdin().lines() {
        lists.push(line?.split(' ').map(str::parse).collect::<Result<_, _>>()?);
    }
    Ok(lists)
}

fn print_lists(name: &str) -> Result<(), Box<dyn Error>> {
    let lists = match name {
        "real" => real_lists(),
        "pools" => pools(100, 200),
        "deep" => top_lists(20, 1000),
        size => vec![excesses(size.parse()?)],
    };
    for list in lists {
        println!(
            "{}",
            Vec::from_iter(list.iter().map(f64::to_string)).join(" ")
        );
    }
    Ok(())
}

/// Times whole TAA-k cuts, and prints every candidate: its list, k, shape and scale.
fn time_cuts(lists: &[Vec<f64>]) -> Result<(), taak_rag::Error> {
    let truncator = Truncator::new(TailAware::default());
    let cut_all = || {
        lists
            .iter()
            .for_each(|list| drop(black_box(truncator.cut(list))))
    };
    println!("{}", least_seconds(BUDGET, cut_all));

    let truncator = truncator.evidence(true);
    for (index, list) in lists.iter().enumerate() {
        for fit in truncator
            .cut(list)?
            .evidence()
            .iter()
            .flat_map(|seen| &seen.curve)
        {
            println!("{index} {} {} {}", fit.k, fit.shape, fit.scale);
        }
    }
    Ok(())
}

fn fitter(name: &str) -> Result<Fitter, String> {
    fn ours(estimator: Estimator, sample: &[f64]) -> Option<(f64, f64)> {
        let fit = estimator.fit(sample).ok()?;
        Some((fit.shape(), fit.scale()))
    }

    Ok(match name {
        "taak" => |sample| ours(Estimator::MaximumLikelihood, sample),
        "careful" => |sample| ours(Estimator::CarefulMaximumLikelihood, sample),
        #[cfg(feature = "scirs2")]
        "scirs2-function" => |sample| {
            let fit = scirs2_stats::extreme_value::gpd_fit_mle(sample.into()).ok()?;
            Some((fit.xi, fit.sigma))
        },
        #[cfg(feature = "scirs2")]
        "scirs2-method" => |sample| {
            let fit = scirs2_stats::extreme_value::GpdModel::fit_mle(sample).ok()?;
            Some((fit.xi, fit.sigma))
        },
        _ => return Err(format!("no fitter is named {name}")),
    })
}

/// Times the fits, with W² if they are to be tested, and prints each shape and scale.
fn time_fits(fit: Fitter, samples: &[Vec<f64>], test: bool) {
    let fit_and_test = |sample: &Vec<f64>| {
        let (shape, scale) = fit(sample).unwrap_or((f64::NAN, f64::NAN));
        if test && let Ok(gpd) = Gpd::new(shape, scale) {
            black_box(Statistic::CramerVonMises.of(sample, &gpd)).ok();
        }
        (shape, scale)
    };
    let mut fits = Vec::new();
    let seconds = least_seconds(BUDGET, || fits = samples.iter().map(fit_and_test).collect());
    println!("{seconds}");
    for (shape, scale) in fits {
        println!("{shape} {scale}");
    }
}
