//! taak-stats: fits, tests, the knee and the scan.

use std::any::type_name;
use std::hint::black_box;

use criterion::Criterion;
use taak_speed::{excesses, in_width, pools, real_lists, scans, top_lists};
use taak_stats::analysis::TailAnalysis;
use taak_stats::gof::{FittedTest, Statistic};
use taak_stats::knee::{self, Side};
use taak_stats::maxima::{self, MaximaAnalysis};
use taak_stats::scan::Scanner;
use taak_stats::stream::Options;
use taak_stats::trend::Covariates;
use taak_stats::{Estimator, Observations, Real, TailOptions, Threshold, fit};

const STATISTICS: [(&str, Statistic); 2] = [
    ("cvm", Statistic::CramerVonMises),
    ("ad", Statistic::AndersonDarling),
];

/// The largest of every ten excesses.
fn maxima_of(size: usize) -> Vec<f64> {
    let largest = |block: &[f64]| block.iter().copied().fold(0.0, f64::max);
    excesses(10 * size).chunks(10).map(largest).collect()
}

pub fn all<T: Real>(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group(type_name::<T>());

    for (name, estimator, size) in [
        ("mle", Estimator::MaximumLikelihood, 100),
        ("mle", Estimator::MaximumLikelihood, 10_000),
        ("mle", Estimator::MaximumLikelihood, 1_000_000),
        ("careful", Estimator::CarefulMaximumLikelihood, 100),
        ("pwm", Estimator::ProbabilityWeightedMoments, 100),
        ("zhang-stephens", Estimator::ZhangStephens, 100),
    ] {
        let sample = in_width::<T>(&excesses(size));
        group.bench_function(format!("fit/{name}/{size}"), |bencher| {
            bencher.iter(|| estimator.fit(black_box(&sample)).unwrap());
        });
    }

    let exact = Observations::new(in_width::<T>(&excesses(10_000)));
    for (name, observations) in [
        ("exact", exact.clone()),
        ("rounded", exact.clone().rounded_to(T::narrow(0.1))),
        ("censored", exact.censored_at(T::narrow(5.0))),
    ] {
        group.bench_function(format!("tail/{name}/10000"), |bencher| {
            let (options, threshold) = (TailOptions::default(), Threshold::Above(T::zero()));
            bencher.iter(|| {
                options
                    .fit_observations(black_box(&observations), threshold)
                    .unwrap()
            });
        });
        group.bench_function(format!("analysis/{name}/10000"), |bencher| {
            bencher.iter(|| TailAnalysis::new(black_box(observations.clone())).unwrap());
        });
    }

    let fitted = fit(&in_width::<T>(&excesses(100))).unwrap();
    for (name, statistic) in STATISTICS {
        group.bench_function(format!("test/{name}/100"), |bencher| {
            bencher.iter(|| {
                FittedTest::new(statistic, black_box(&fitted))
                    .p_value()
                    .unwrap()
            });
        });
    }

    let stream = in_width::<T>(&excesses(100_000));
    for drift in [0, 100] {
        let mut spot = Options::new(1e-4).drift(drift).start().unwrap();
        group.bench_function(format!("stream/drift-{drift}"), |bencher| {
            let mut values = stream.iter().cycle();
            bencher.iter(|| spot.push(black_box(*values.next().unwrap())));
        });
    }

    for size in [15, 50, 100_000] {
        let sample = in_width::<T>(&maxima_of(size));
        group.bench_function(format!("maxima/fit/{size}"), |bencher| {
            bencher.iter(|| maxima::fit(black_box(&sample)).unwrap());
        });
    }
    let century = in_width::<T>(&maxima_of(100));
    group.bench_function("maxima/analysis/100", |bencher| {
        bencher.iter(|| MaximaAnalysis::<T>::new(black_box(&century)).unwrap());
    });
    let years: Vec<f64> = (1900..2000).map(f64::from).collect();
    let (constant, by_year) = (
        maxima::fit(&century).unwrap(),
        Covariates::default().location("year", years),
    );
    group.bench_function("maxima/trend/100", |bencher| {
        bencher.iter(|| black_box(&constant).trend(&by_year).unwrap());
    });

    let curve = in_width::<T>(&real_lists()[0]);
    group.bench_function("knee/100", |bencher| {
        bencher.iter(|| knee::of_ranked(black_box(&curve), Side::Either).unwrap());
    });

    for (workload, lists) in [
        ("real-100", real_lists()),
        ("pool-200", pools(100, 200)),
        ("top-1000", top_lists(20, 1000)),
    ] {
        let (scans, mut scanner) = (scans::<T>(&lists), Scanner::new());
        for (name, statistic) in STATISTICS {
            group.bench_function(format!("scan/{name}/{workload}"), |bencher| {
                let mut scans = scans.iter().cycle();
                bencher.iter(|| {
                    let (sorted, tails) = scans.next().unwrap();
                    black_box(scanner.scan(sorted, tails.iter().copied(), statistic)).unwrap();
                });
            });
        }
    }
}
