//! Flags slow requests as they come, while the usual response time swells and falls with the load.
//!
//! ```sh
//! cargo run -p taak-stats --example watch
//! ```

use rand::SeedableRng;
use rand::distr::{Distribution, Open01};
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_stats::stream::{Options, Verdict};
use taak_stats::{Error, Gpd};

fn main() -> Result<(), Error> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let delay = Gpd::new(0.1, 5.0)?;
    let mut spot = Options::new(1e-5).drift(200).start()?;

    for request in 0..200_000 {
        let load = 100.0 + 60.0 * (f64::from(request) / 10_000.0).sin();
        // At a quiet hour, three requests stall for a time that a busy hour would hide.
        let stall = if (110_000..110_003).contains(&request) {
            150.0
        } else {
            0.0
        };
        let time = load + stall + delay.quantile(Open01.sample(&mut rng))?;

        let limit = spot.limit();
        if let (Verdict::Alarm, Some(limit)) = (spot.push(time)?, limit) {
            println!("Request {request} took {time:.0} ms, against a limit of {limit:.0}.");
        }
    }
    Ok(())
}
