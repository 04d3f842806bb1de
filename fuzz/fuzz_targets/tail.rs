//! The analysis of a tail, in both widths, with rounding, censoring and times: it ends, and every
//! interval that it gives holds its estimate, so that none is NaN.

#![no_main]

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use taak_fuzz::Values;
use taak_stats::analysis::Options;
use taak_stats::{Observations, Real};

#[derive(Debug, Arbitrary)]
struct Input {
    is_lower: bool,
    /// The threshold, the cap and the level asked about are each the value at a position.
    threshold: Option<u8>,
    cap: Option<u8>,
    level: u8,
    /// The step is the distance between two values.
    step: Option<(u8, u8)>,
    /// A bit for each value.
    censored: Option<u64>,
    /// The bits lengthen the spacings, and the number is the duration that ends a cluster.
    times: Option<(u64, u8)>,
    values: Values,
}

fuzz_target!(|input: Input| {
    check::<f64>(&input);
    check::<f32>(&input);
});

fn check<T: Real>(input: &Input) {
    let values = input.values.to_vec::<T>();
    let size = values.len();
    let at = |position: u8| values[usize::from(position) % size];
    let bits = |word: u64| (0..size).map(move |i| word >> (i % 64) & 1 == 1);
    if size == 0 {
        return;
    }
    let mut options = Options::default()
        .threshold(input.threshold.map(|position| at(position).widen()))
        .quantiles([0.001, 0.5, 0.999])
        .return_periods([0.01, 3.0, 1000.0])
        .levels([at(input.level).widen()]);
    let mut observations = Observations::new(&values[..]);
    if input.is_lower {
        options = options.lower();
    }
    if let Some(position) = input.cap {
        observations = observations.censored_at(at(position));
    }
    if let Some((a, b)) = input.step {
        observations = observations.rounded_to((at(a) - at(b)).abs());
    }
    if let Some(word) = input.censored {
        observations = observations.censored(bits(word).collect::<Vec<_>>());
    }
    if let Some((word, duration)) = input.times {
        let times = bits(word).scan(0.0, |time, is_long| {
            *time += if is_long { 20.0 } else { 1.0 };
            Some(*time)
        });
        observations = observations.times(times.collect::<Vec<_>>(), 365.0);
        options = options.decluster_within(duration.into());
    }
    let Ok(analysis) = options.run(observations) else {
        return;
    };

    let quantiles = analysis.quantiles.iter();
    let intervals = [analysis.shape_interval, analysis.scale_interval]
        .into_iter()
        .chain(quantiles.flat_map(|row| [row.level, row.expected_shortfall]))
        .chain(analysis.return_levels.iter().map(|row| row.level))
        .chain(analysis.levels.iter().map(|row| row.return_period_interval));
    for interval in intervals {
        assert!(interval.contains(interval.estimate()), "{analysis:#?}");
    }
    assert!(
        (0.0..=1.0).contains(&analysis.tests.p_value().widen()),
        "{analysis:#?}"
    );
}
