//! The criterion suite: every hot path, in both widths.

mod fusion;
mod learned;
mod policies;
mod statistics;

use std::time::Duration;

use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(800))
        .sample_size(20)
        .nresamples(10_000)
        .noise_threshold(0.1)
        .configure_from_args();
    statistics::all::<f64>(&mut criterion);
    statistics::all::<f32>(&mut criterion);
    policies::all::<f64>(&mut criterion);
    policies::all::<f32>(&mut criterion);
    fusion::all(&mut criterion);
    learned::all(&mut criterion);
    criterion.final_summary();
}
