//! Block maxima, against what other software computed (see `tests/reference`).

mod analysis;
mod fit;
mod trend;

use serde_json::Value;
use taak_stats::Gev;

use crate::support::{numbers, uniforms};

pub fn scipy() -> Value {
    serde_json::from_str(include_str!("../../reference/gev_scipy.json")).unwrap()
}

fn evd() -> Value {
    serde_json::from_str(include_str!("../../reference/gev_r.json")).unwrap()
}

/// The samples that evd fitted, by name.
fn samples() -> [(&'static str, Vec<f64>); 3] {
    ["bounded", "light", "heavy"].map(|name| (name, numbers(&scipy()["samples"][name])))
}

/// Maxima of location 0 and scale 1.
pub fn draw(shape: f64, size: usize, seed: u64) -> Vec<f64> {
    let gev = Gev::new(0.0, 1.0, shape).unwrap();
    uniforms(seed)
        .map(|u| gev.quantile(u).unwrap())
        .take(size)
        .collect()
}
