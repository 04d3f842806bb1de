//! How slow is the one-in-a-million request, judging from 20,000?
//!
//! ```sh
//! cargo run -p taak-stats --features rand --example latency
//! ```

use rand::{SeedableRng, distr::Distribution};
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_stats::analysis::Options;
use taak_stats::{Error, Gpd, Observations};

const TIMEOUT: f64 = 300.0;

/// Simulated response times in whole milliseconds, up to a timeout. One request in ten misses the cache.
fn response_times() -> Result<Vec<f64>, Error> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let (hit, miss) = (Gpd::new(-0.5, 10.0)?, Gpd::new(0.2, 30.0)?);
    let response_time = |request: u32| -> f64 {
        if request.is_multiple_of(10) {
            40.0 + miss.sample(&mut rng)
        } else {
            20.0 + hit.sample(&mut rng)
        }
    };
    let logged = |time: f64| time.round().min(TIMEOUT);
    Ok((0..20_000).map(response_time).map(logged).collect())
}

fn main() -> Result<(), Error> {
    let times = Observations::new(response_times()?).rounded_to(1.0);
    let options = Options::default().return_periods([1e3, 1e4, 1e6]);
    let analysis = options.run(times.censored_at(TIMEOUT))?;

    let (count, threshold, censored) =
        (analysis.exceedances, analysis.threshold, analysis.censored);
    println!("The tail is the {count} requests slower than {threshold} ms; {censored} timed out.");
    let (shape, p_value) = (analysis.shape, analysis.tests.p_value());
    println!("Its shape is {shape:.2}, and the fit's p-value is {p_value:.2}.");
    for row in &analysis.return_levels {
        let (one_in, level) = (row.period, row.level);
        let (estimate, lower, upper) = (level.estimate(), level.lower(), level.upper());
        println!("One request in {one_in} needs over {estimate:.0} ms ({lower:.0} to {upper:.0}).");
    }
    let period = analysis.rarity(1000.0)?.return_period;
    println!("A timeout of one second would cut off one request in {period:.0}.");
    for warning in &analysis.warnings {
        println!("Warning: {warning}.");
    }
    Ok(())
}
