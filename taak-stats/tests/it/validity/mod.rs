//! Simulations that check that p-values and intervals mean what they say. They run only when
//! optimised; `benches/validity/README.md` has the command and the full-size results.

mod intervals;
mod maxima;
mod p_values;
mod thresholds;

use taak_stats::{Observations, TailModel, TailOptions, Threshold};

use crate::support::uniforms;

/// The seeds of `samples` samples, or of `VALIDITY_SCALE` times as many.
fn seeds(shape: f64, size: usize, samples: u64) -> impl Iterator<Item = u64> {
    let scale = std::env::var("VALIDITY_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (0..samples * scale).map(move |i| shape.to_bits() ^ (size as u64) << 32 ^ i)
}

/// In percent, how often each event happens.
fn rates<const N: usize>(outcomes: impl Iterator<Item = [bool; N]>) -> [f64; N] {
    let outcomes: Vec<[bool; N]> = outcomes.collect();
    let count = |event: usize| outcomes.iter().filter(|outcome| outcome[event]).count();
    std::array::from_fn(|event| 100.0 * count(event) as f64 / outcomes.len() as f64)
}

#[track_caller]
fn expect<const N: usize>(what: &str, rates: [f64; N], low: f64, high: f64) {
    println!("{what}: {rates:.1?}");
    assert!(
        rates.iter().all(|rate| (low..=high).contains(rate)),
        "{what}"
    );
}

/// A distribution, by its quantile function.
type Law = fn(f64) -> f64;

/// Student's t with 4 degrees of freedom, whose tail nears a shape of 1/4 only slowly.
fn student(p: f64) -> f64 {
    let root = (4.0 * p * (1.0 - p)).sqrt();
    (2.0 * ((root.acos() / 3.0).cos() / root - 1.0).max(0.0).sqrt()).copysign(p - 0.5)
}

fn pareto(p: f64) -> f64 {
    5.0 * ((1.0 - p).powf(-0.2) - 1.0)
}

fn sample(law: Law, size: usize, seed: u64) -> Vec<f64> {
    uniforms(seed).take(size).map(law).collect()
}

/// The middle of the step that holds `value`.
fn rounded(value: f64, step: f64) -> f64 {
    ((value / step).floor() + 0.5) * step
}

/// `excesses`, of which four in five have a limit, as claims do.
fn with_limits(excesses: Vec<f64>, seed: u64) -> Observations<f64> {
    let limits = uniforms(!seed).map(|u| [1.0, 2.0, 3.0, 6.0, f64::MAX][(5.0 * u) as usize]);
    let records = excesses
        .into_iter()
        .zip(limits)
        .map(|(z, limit)| (z.min(limit), z >= limit));
    let (values, flags): (Vec<f64>, Vec<bool>) = records.unzip();
    Observations::new(values).censored(flags)
}

fn above_zero(observations: &Observations<f64>) -> TailModel<f64> {
    let options = TailOptions::default();
    options
        .fit_observations(observations, Threshold::Above(0.0))
        .unwrap()
}
