//! Feeds the same streams, which hold no anomaly, to taak and to libspot.

use cpu_time::ThreadTime;
use libspot::{SpotConfig, SpotDetector, SpotStatus};
use rand::SeedableRng;
use rand::distr::{Distribution, Open01};
use rand_distr::{Exp1, LogNormal, Pareto, StandardNormal, StudentT};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use taak_stats::stream::{Options, Verdict};

const RISK: f64 = 1e-4;
const STREAMS: u64 = 20;
const LENGTH: usize = 200_000;

type Draw = fn(&mut Rng, usize) -> f64;

const SOURCES: [(&str, Draw); 8] = [
    ("Normal", |rng, _| normal(rng)),
    ("Exponential", |rng, _| Exp1.sample(rng)),
    ("Log-normal", |rng, _| log_normal(rng)),
    ("Student's t, 4 degrees", |rng, _| {
        StudentT::new(4.0).unwrap().sample(rng)
    }),
    ("Pareto, shape 0.5", |rng, _| {
        Pareto::new(1.0, 2.0).unwrap().sample(rng)
    }),
    ("Uniform", |rng, _| Open01.sample(rng)),
    ("Log-normal in whole numbers", |rng, _| {
        (5.0 * log_normal(rng)).round()
    }),
    ("Normal on a wave", |rng, at| {
        normal(rng) + 5.0 * (at as f64 / 5000.0).sin()
    }),
];

fn normal(rng: &mut Rng) -> f64 {
    StandardNormal.sample(rng)
}

fn log_normal(rng: &mut Rng) -> f64 {
    LogNormal::new(0.0, 1.0).unwrap().sample(rng)
}

/// The warm-up, the share of it in the tail, and the excesses kept.
#[derive(Clone, Copy)]
struct Setting(usize, f64, usize);

/// taak's defaults; and libspot's, with a warm-up that gives as many excesses. libspot refits at
/// every excess, and would take too long with the first.
const SETTINGS: [Setting; 2] = [Setting(1000, 0.02, 1000), Setting(10_000, 0.002, 200)];

fn taak(values: &[f64], Setting(warm_up, share, memory): Setting, drift: usize) -> usize {
    let options = Options::new(RISK).warm_up(warm_up).tail_share(share);
    let mut spot = options.memory(memory).drift(drift).start().unwrap();
    let is_alarm = |value: &&f64| spot.push(**value) == Ok(Verdict::Alarm);
    values.iter().filter(is_alarm).count()
}

fn libspot(values: &[f64], Setting(warm_up, share, memory): Setting) -> usize {
    let config = SpotConfig {
        q: RISK,
        level: 1.0 - share,
        max_excess: memory,
        ..SpotConfig::default()
    };
    let mut spot = SpotDetector::new(config).unwrap();
    spot.fit(&values[..warm_up]).unwrap();
    let is_alarm = |value: &&f64| matches!(spot.step(**value), Ok(SpotStatus::Anomaly));
    values[warm_up..].iter().filter(is_alarm).count()
}

/// The alarms as a multiple of the risk, and the CPU time for a value.
fn measure(streams: &[Vec<f64>], warm_up: usize, alarms: impl Fn(&[f64]) -> usize) -> String {
    let start = ThreadTime::now();
    let alarms: usize = streams.iter().map(|values| alarms(values)).sum();
    let time = start.elapsed().as_nanos() as f64 / (streams.len() * LENGTH) as f64;
    let expected = RISK * (streams.len() * (LENGTH - warm_up)) as f64;
    format!("{:.2} ({time:.0} ns)", alarms as f64 / expected)
}

fn main() {
    println!("| Stream | taak, A | taak, B | libspot, B | taak, A, drift 100 |");
    println!("|---|--:|--:|--:|--:|");
    for (name, draw) in SOURCES {
        let stream = |seed| {
            let mut rng = Rng::seed_from_u64(seed);
            (0..LENGTH).map(|at| draw(&mut rng, at)).collect()
        };
        let streams: Vec<Vec<f64>> = (0..STREAMS).map(stream).collect();
        let [a, b] = SETTINGS;
        let cells = [
            measure(&streams, a.0, |values| taak(values, a, 0)),
            measure(&streams, b.0, |values| taak(values, b, 0)),
            measure(&streams, b.0, |values| libspot(values, b)),
            measure(&streams, a.0, |values| taak(values, a, 100)),
        ];
        println!("| {name} | {} |", cells.join(" | "));
    }
}
