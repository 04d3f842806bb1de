//! The L-moment estimator of Hosking, Wallis and Wood (1985), with the shape as an exact root.

use std::f64::consts::LN_2;

use super::mle::surface::stretch;
use crate::gev::standard_moment;
use crate::{Gev, brent, order};

/// An L-skewness of −1 or 1 has no distribution; these shapes come within 10⁻⁶ of it.
const SHAPES: (f64, f64) = (-21.0, 1.0 - 1e-6);

/// Matches the mean, the L-scale and, unless the shape is to be 0, the L-skewness. `None` if every
/// value but one is the same, which no distribution matches.
pub(super) fn estimate(scaled: &[f64], is_gumbel: bool) -> Option<Gev<f64>> {
    let ascending = order::ascending(scaled).ok()?;
    let n = ascending.len() as f64;
    let (mut mean, mut spread, mut skew) = (0.0, 0.0, 0.0);
    for (i, value) in ascending.iter().enumerate() {
        let one_below = i as f64 / (n - 1.0);
        let two_below = one_below * (i as f64 - 1.0) / (n - 2.0);
        mean += value / n;
        spread += value * (2.0 * one_below - 1.0) / n;
        skew += value * (6.0 * (two_below - one_below) + 1.0) / n;
    }

    // (base^shape − 1) / shape
    let rise = |ln_base: f64, shape: f64| ln_base * stretch(ln_base * shape);
    let miss = |shape| 2.0 * rise(3_f64.ln(), shape) / rise(LN_2, shape) - 3.0 - skew / spread;
    let shape = if is_gumbel {
        0.0
    } else {
        brent::root(miss, SHAPES.0, SHAPES.1, 1e-14)?
    };
    let scale = spread / (rise(LN_2, shape) * libm::tgamma(1.0 - shape));
    Gev::new(mean - scale * standard_moment(shape, 1), scale, shape).ok()
}
