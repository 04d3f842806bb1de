//! Simulated pools in which the relevant results stand well apart.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_report::percent;

use crate::Result;
use crate::policies::{RIVALS, measure};
use crate::runs::{Run, best_first};
use crate::table::Table;

const POOLS: usize = 1000;
const SIZE: usize = 200;

/// Relevant scores are N(5, 1), and the others N(0, 1).
const SEPARATION: f64 = 5.0;

pub fn well_separated(_: &[Run]) -> Result<Table> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut table = Table::new(["F1, with relevant of 200"].into_iter().chain(RIVALS));
    for relevant in [1, 5, 20, 100] {
        let mut result = |item: usize| {
            let mean = if item < relevant { SEPARATION } else { 0.0 };
            (mean + rng.sample::<f64, _>(StandardNormal), item < relevant)
        };
        let pools = (0..POOLS).map(|_| best_first((0..SIZE).map(&mut result).collect()));
        let run = Run {
            folder: std::path::PathBuf::new(),
            name: "simulated".to_owned(),
            collection: "simulated".to_owned(),
            queries: pools.collect::<Result<_>>()?,
        };
        let f1s = RIVALS.iter().map(|spec| measure(&run, spec, SIZE));
        let cells = f1s.map(|outcome| Ok(percent(outcome?.f1())));
        table.row(relevant, cells.collect::<Result<Vec<_>>>()?);
    }
    Ok(table)
}
