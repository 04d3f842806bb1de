//! Simulates a table behind `FittedTest::p_value`, for `gpd`, `gev` or `gumbel`, and prints it as
//! Rust source:
//!
//! ```sh
//! cargo run --release -p taak-stats --features rand --example simulate_table gev > table.rs
//! mv table.rs taak-stats/src/gof/table/gev.rs
//! ```

use rand::SeedableRng;
use rand::distr::{Distribution, Open01};
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_stats::gof::{FittedTest, Statistic};
use taak_stats::maxima::FitOptions;
use taak_stats::{Error, Gev, Gpd};

const SIZES: [usize; 6] = [15, 25, 50, 100, 250, 1000];
const LEVELS: [f64; 13] = [
    0.995, 0.97, 0.9, 0.8, 0.65, 0.5, 0.35, 0.2, 0.1, 0.05, 0.025, 0.01, 0.003,
];
const STATISTICS: [(Statistic, &str); 2] = [
    (Statistic::CramerVonMises, "CRAMER_VON_MISES"),
    (Statistic::AndersonDarling, "ANDERSON_DARLING"),
];

/// A distribution whose table is wanted.
struct Family {
    /// Samples of each size.
    samples: usize,
    /// Rows for interior fits. Each takes an equal share of them, in order of fitted shape.
    rows: usize,
    /// Draws and fits a sample of this size.
    trial: fn(usize, &mut Xoshiro256PlusPlus) -> Result<Outcome, Error>,
}

/// One sample's fit and statistics.
#[derive(Clone)]
struct Outcome {
    boundary: bool,
    shape: f64,
    statistics: [f64; 2],
}

/// A true shape from −1 to `most`, densest where the distributions change fastest.
fn any_shape(most: f64, rng: &mut Xoshiro256PlusPlus) -> f64 {
    let u: f64 = Open01.sample(rng);
    (most + 1.0) * u * u - 1.0
}

fn sorted(draws: impl Iterator<Item = f64>, size: usize) -> Vec<f64> {
    let mut sample: Vec<f64> = draws.take(size).collect();
    sample.sort_unstable_by(f64::total_cmp);
    sample
}

fn excesses(size: usize, rng: &mut Xoshiro256PlusPlus) -> Result<Outcome, Error> {
    let truth = Gpd::new(any_shape(4.0, rng), 1.0)?;
    let fit = taak_stats::fit(&sorted(truth.sample_iter(rng), size))?;
    Ok(Outcome {
        boundary: fit.is_boundary(),
        shape: fit.shape(),
        statistics: STATISTICS.map(|(kind, _)| FittedTest::new(kind, &fit).statistic()),
    })
}

fn maxima(
    options: FitOptions,
    shape: f64,
    size: usize,
    rng: &mut Xoshiro256PlusPlus,
) -> Result<Outcome, Error> {
    let fit = options.fit(&sorted(Gev::new(0.0, 1.0, shape)?.sample_iter(rng), size))?;
    Ok(Outcome {
        boundary: fit.is_boundary(),
        shape: fit.shape(),
        statistics: STATISTICS.map(|(kind, _)| FittedTest::of_maxima(kind, &fit).statistic()),
    })
}

impl Family {
    fn named(name: &str) -> Option<Self> {
        let family = |samples, rows, trial| {
            Some(Self {
                samples,
                rows,
                trial,
            })
        };
        match name {
            "gpd" => family(400_000, 12, excesses),
            "gev" => family(150_000, 12, |size, rng| {
                maxima(FitOptions::default(), any_shape(2.6, rng), size, rng)
            }),
            "gumbel" => family(50_000, 0, |size, rng| {
                maxima(FitOptions::default().gumbel(), 0.0, size, rng)
            }),
            _ => None,
        }
    }

    /// The boundary fits, or all of a Gumbel's, and then the groups of interior ones. A small
    /// sample with no fit has no test either, and is left out.
    fn simulate(&self, size: usize) -> Vec<Vec<Outcome>> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(size as u64);
        let trials = (0..self.samples).flat_map(|_| (self.trial)(size, &mut rng));
        let (first, mut interior): (Vec<_>, Vec<_>) =
            trials.partition(|outcome| outcome.boundary || self.rows == 0);
        interior.sort_by(|a, b| a.shape.total_cmp(&b.shape));
        let groups = interior.chunks(interior.len().div_ceil(self.rows.max(1)).max(1));
        std::iter::once(first)
            .chain(groups.map(<[_]>::to_vec))
            .collect()
    }
}

fn critical_values(group: &[Outcome], statistic: usize) -> [f64; LEVELS.len()] {
    let mut values: Vec<f64> = group.iter().map(|o| o.statistics[statistic]).collect();
    values.sort_unstable_by(|a, b| b.total_cmp(a));
    LEVELS.map(|level| values[(level * values.len() as f64) as usize])
}

fn main() -> Result<(), &'static str> {
    let name = std::env::args().nth(1).unwrap_or_default();
    let family = Family::named(&name).ok_or("name a distribution: gpd, gev or gumbel")?;
    let simulations = SIZES.map(|size| family.simulate(size));
    let (sizes, levels) = (SIZES.len(), LEVELS.len());
    let Family { samples, rows, .. } = family;

    println!("//! Written by `examples/simulate_table.rs` from {samples} samples of each size.");
    println!("#![allow(clippy::approx_constant, reason = \"simulated values\")]\n");
    if name == "gpd" {
        println!("pub(super) const SIZES: [usize; {sizes}] = {SIZES:?};\n");
        println!("pub(super) const LEVELS: [f64; {levels}] = {LEVELS:?};\n");
    }
    println!("/// By size, the median fitted shape of each row after the boundary's.");
    println!("pub(super) static SHAPES: [[f64; {rows}]; {sizes}] = [");
    for simulation in &simulations {
        let interior = simulation.iter().skip(1);
        let shapes: Vec<f64> = interior.map(|group| group[group.len() / 2].shape).collect();
        println!("    {shapes:.3?},");
    }
    println!("];");

    for (statistic, (_, name)) in STATISTICS.into_iter().enumerate() {
        let rows = rows + 1;
        println!("\npub(super) static {name}: [[[f64; {levels}]; {rows}]; {sizes}] = [");
        for (size, simulation) in SIZES.iter().zip(&simulations) {
            println!("    [ // n = {size}");
            for group in simulation {
                println!("        {:.4?},", critical_values(group, statistic));
            }
            println!("    ],");
        }
        println!("];");
    }
    Ok(())
}
