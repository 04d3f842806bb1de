//! Samples, and the values that other software computed for them (see `tests/reference`).

use proptest::test_runner::{Config, RngSeed};
use rand::{SeedableRng, distr::Distribution};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;
use taak_stats::{Gpd, Interval, TailModel, Threshold};

pub const TEN_POINTS: [f64; 10] = [0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 6.0];

pub fn scipy() -> Value {
    serde_json::from_str(include_str!("../reference/scipy.json")).unwrap()
}

pub fn r() -> Value {
    serde_json::from_str(include_str!("../reference/r.json")).unwrap()
}

pub fn sample(name: &str) -> Vec<f64> {
    let samples: Value = serde_json::from_str(include_str!("../reference/samples.json")).unwrap();
    numbers(&samples[name])
}

/// The samples that scipy and R fitted above 10, by name, each with our model of it.
pub fn models() -> [(&'static str, TailModel<f64>); 3] {
    ["bounded", "exponential", "heavy"].map(|name| {
        let model = TailModel::new(&sample(name), Threshold::Above(10.0));
        (name, model.unwrap())
    })
}

/// Every number in `value`, however nested.
pub fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        number => vec![number.as_f64().expect("a number")],
    }
}

#[track_caller]
pub fn assert_matches(actual: &[f64], expected: &Value, relative: f64) {
    let expected = numbers(expected);
    approx::assert_relative_eq!(
        actual,
        &expected[..],
        epsilon = 0.0,
        max_relative = relative
    );
}

pub struct ReferenceFit {
    pub name: &'static str,
    pub excesses: Vec<f64>,
    pub shape: f64,
    pub scale: f64,
    pub log_likelihood: f64,
    pub cramer_von_mises: f64,
    pub anderson_darling: Option<f64>,
    pub standard_errors: Option<(f64, f64)>,
}

pub fn reference_fits() -> Vec<ReferenceFit> {
    let text = include_str!("../reference/fits.txt");
    let lines: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).collect();
    let parse = |pair: &[&'static str]| {
        let (name, values) = pair[0].split_once(" | ").unwrap();
        let values: Vec<Option<f64>> = values.split(' ').map(|x| x.parse().ok()).collect();
        ReferenceFit {
            name,
            excesses: pair[1].split(' ').map(|x| x.parse().unwrap()).collect(),
            shape: values[0].unwrap(),
            scale: values[1].unwrap(),
            log_likelihood: values[2].unwrap(),
            cramer_von_mises: values[3].unwrap(),
            anderson_darling: values[4],
            standard_errors: values[5].zip(values[6]),
        }
    };
    lines.chunks(2).map(parse).collect()
}

pub fn uniforms(seed: u64) -> impl Iterator<Item = f64> {
    rand::distr::Open01.sample_iter(Xoshiro256PlusPlus::seed_from_u64(seed))
}

/// A generalized Pareto sample of scale 1, by a route that needs no feature.
pub fn draw(shape: f64, size: usize, seed: u64) -> Vec<f64> {
    let gpd = Gpd::new(shape, 1.0).unwrap();
    let draws = uniforms(seed).map(|u| gpd.quantile(u).unwrap());
    draws.take(size).collect()
}

pub fn narrowed(values: &[f64]) -> Vec<f32> {
    values.iter().map(|&value| value as f32).collect()
}

pub fn negated(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| -value).collect()
}

pub fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The named sample's excesses over 10.
pub fn excesses(name: &str) -> Vec<f64> {
    let excesses = sample(name).into_iter().map(|value| value - 10.0);
    excesses.filter(|&excess| excess > 0.0).collect()
}

pub fn ends(interval: Interval<f64>) -> [f64; 2] {
    [interval.lower(), interval.upper()]
}

/// What scipy and pyextremes make of rounded, censored and dated values.
pub fn recorded() -> Value {
    serde_json::from_str(include_str!("../reference/observations.json")).unwrap()
}
