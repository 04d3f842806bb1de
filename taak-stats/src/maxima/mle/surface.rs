//! The likelihood in coordinates where its support is a box, with one vector pass a point.
//!
//! Scale the maxima to `0 ≤ z ≤ 1`. A GEV is whatever makes `u = ln(1 + (eᵖ − 1) z) / p`, which
//! also runs from 0 to 1, a Gumbel variable: `−ln F = exp(a − ρu)`. The shape is `p / ρ`, and
//!
//! ```text
//! ℓ = n (a + ln ρ + ln((eᵖ − 1) / p)) − (ρ + p) Σ u − eᵃ Σ exp(−ρu)
//! ```
//!
//! The parameters are the bend `p`, the slack `ρ + p` and the lift `a`. Every bend covers all the
//! data, and a shape of −1 is a slack of 0. At a given bend `ℓ` is concave, and the best lift has a
//! closed form, so two parameters stand for three with that lift.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::Gev;
use crate::maximise::{Expansion, LogLikelihood};
use crate::simd::{Lanes, WIDEST, exp_m1, ln_1p};

/// The range of the bend: from the boundary fit, within rounding, to short of overflow.
pub(crate) const BENDS: (f64, f64) = (-30.0, 600.0);

/// Below this `|p|` the closed forms cancel, and their series are used.
const SERIES_RADIUS: f64 = 1e-4;

/// Maxima scaled to run from 0 to 1.
#[derive(Clone, Debug)]
pub(crate) struct Scaled {
    /// Followed by zeros up to whole vectors.
    padded: Vec<f64>,
    count: usize,
    mean: f64,
}

impl Scaled {
    pub fn new(maxima: &[f64], smallest: f64, range: f64) -> Self {
        let length = maxima.len().next_multiple_of(WIDEST);
        let mut padded = Vec::with_capacity(length);
        padded.extend(maxima.iter().map(|maximum| (maximum - smallest) / range));
        padded.resize(length, 0.0);
        let count = maxima.len();
        let mean = padded.iter().sum::<f64>() / count as f64;
        Self {
            padded,
            count,
            mean,
        }
    }

    pub fn mean(&self) -> f64 {
        self.mean
    }

    pub fn values(&self) -> &[f64] {
        &self.padded[..self.count]
    }

    /// The likelihood around three parameters, or around two with the best lift.
    pub(super) fn expand(&self, level: Level, parameters: &[f64]) -> Option<Expansion> {
        let (bend, slack) = (parameters[0], parameters[1]);
        let (n, rate) = (self.count as f64, slack - bend);
        if rate <= 0.0 || !(BENDS.0..=BENDS.1).contains(&bend) {
            return None;
        }
        let [u, u1, u2, e, eu, euu, eu1, euu1, e_bend] =
            dispatch!(level, simd => self.sums(simd, bend, rate));
        let lift = parameters.get(2).copied().unwrap_or_else(|| (n / e).ln());
        let (weight, [stretch, stretch1, stretch2]) = (lift.exp(), ln_stretch(bend));

        // Derivatives by the bend (p) and the rate (r), with the other held.
        let by_p = n * stretch1 - u - slack * u1 + weight * rate * eu1;
        let by_r = n / rate - u + weight * eu;
        let mut pp = n * stretch2 - 2.0 * u1 - slack * u2 - weight * rate * e_bend;
        let mut pr = weight * (eu1 - rate * euu1) - u1;
        let mut rr = -n / (rate * rate) - weight * euu;
        let (pa, ra) = (weight * rate * eu1, weight * eu);

        let mut at = Expansion::zero(parameters.len());
        if parameters.len() == 2 {
            (pp, pr, rr) = (pp + pa * pa / n, pr + pa * ra / n, rr + ra * ra / n);
        } else {
            at.gradient[2] = n - weight * e;
            (at.information.row_mut(2)).copy_from_slice(&[ra - pa, -ra, weight * e]);
        }
        at.value = n * (lift + rate.ln() + stretch) - slack * u - weight * e;
        at.gradient[..2].copy_from_slice(&[by_p - by_r, by_r]);
        at.information[(0, 0)] = 2.0 * pr - pp - rr;
        (at.information.row_mut(1)).copy_from_slice(&[rr - pr, -rr]);
        Some(at)
    }

    /// The lift that is best at this bend and slack.
    pub(super) fn best_lift(&self, bend: f64, slack: f64) -> f64 {
        let sums = dispatch!(Level::new(), simd => self.sums(simd, bend, slack - bend));
        (self.count as f64 / sums[3]).ln()
    }

    /// With `e = exp(−ρu)` and primes for derivatives by the bend, the sums of `u`, `u′`, `u″`,
    /// and of `e` times 1, `u`, `u²`, `u′`, `uu′` and `ρu′² − u″`.
    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S, bend: f64, rate: f64) -> [f64; 9] {
        let zero = S::f64s::splat(simd, 0.0);
        let (one, p, rate) = (zero.all(1.0), zero.all(bend), zero.all(rate));
        let (growth, theta) = (zero.all(bend.exp()), zero.all(bend.exp_m1()));
        let inverse = zero.all(bend.recip());
        let mut sums = [zero; 9];
        for chunk in self.padded.chunks_exact(S::f64s::LEN) {
            let z = S::f64s::from_slice(simd, chunk);
            let (u, u1, u2);
            if bend.abs() < SERIES_RADIUS {
                let spread = z * (one - z);
                u2 = spread * (one - z - z) * zero.all(1.0 / 3.0);
                u1 = u2.mul_add(p, spread * zero.all(0.5));
                u = (u1 - u2 * p * zero.all(0.5)).mul_add(p, z);
            } else {
                let base = growth.mul_add(z, one - z);
                let share = growth * z / base;
                u = ln_1p(theta * z, base) * inverse;
                u1 = (share - u) * inverse;
                u2 = (share * (one - share) - u1 - u1) * inverse;
            }
            let e = exp_m1(-rate * u) + one;
            let (eu, eu1) = (e * u, e * u1);
            let e_bend = rate * eu1 * u1 - e * u2;
            let terms = [u, u1, u2, e, eu, eu * u, eu1, eu1 * u, e_bend];
            for (sum, term) in sums.iter_mut().zip(&terms) {
                *sum += *term;
            }
        }
        let mut totals = [0.0; 9];
        for (total, sum) in totals.iter_mut().zip(&sums) {
            *total = sum.reduce_sum();
        }
        // A padding zero adds 1 to Σe, and nothing to the rest.
        totals[3] -= (self.padded.len() - self.count) as f64;
        totals
    }
}

/// The likelihood over a range of bends.
#[derive(Clone, Debug)]
pub(crate) struct Surface<Z> {
    pub scaled: Z,
    pub bends: (f64, f64),
}

impl<Z: std::borrow::Borrow<Scaled>> LogLikelihood for Surface<Z> {
    fn expand(&self, parameters: &[f64]) -> Option<Expansion> {
        self.scaled.borrow().expand(Level::new(), parameters)
    }

    fn bounds(&self, index: usize) -> (f64, f64) {
        let (any, positive) = ((f64::NEG_INFINITY, f64::INFINITY), (0.0, f64::INFINITY));
        [self.bends, positive, any][index]
    }

    /// The last step squares the error, which leaves the parameters right to about 10 digits.
    fn tolerance(&self, _value: f64) -> f64 {
        1e-11 * self.scaled.borrow().count as f64
    }
}

/// The distribution of the scaled maxima at these three parameters.
pub(crate) fn gev(parameters: &[f64]) -> Gev<f64> {
    let (bend, rate) = (parameters[0], parameters[1] - parameters[0]);
    let u = parameters[2] / rate;
    let location = u * stretch(bend * u) / stretch(bend);
    let scale = (bend * u).exp() / (rate * stretch(bend));
    Gev::unchecked(location, scale, bend / rate)
}

/// `(eᵖ − 1) / p`.
pub(crate) fn stretch(p: f64) -> f64 {
    if p == 0.0 { 1.0 } else { p.exp_m1() / p }
}

/// The logarithm of [`stretch`], and its first two derivatives.
fn ln_stretch(p: f64) -> [f64; 3] {
    if p.abs() < SERIES_RADIUS {
        return [p / 2.0 + p * p / 24.0, 0.5 + p / 12.0, 1.0 / 12.0];
    }
    let theta = p.exp_m1();
    let slope = p.exp() / theta;
    [
        (theta / p).ln(),
        slope - 1.0 / p,
        1.0 / (p * p) - slope / theta,
    ]
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::maximise::differentiate;
    use crate::simd::levels;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn every_instruction_set_agrees_with_the_plain_density(
            mut values in prop::collection::vec(0.0..1.0, 1..30),
            bend in prop_oneof![-6.0..9.0, -2e-4..2e-4, Just(0.0)],
            margin in 0.5..6.0,
            lift in -1.0..3.0,
        ) {
            values.extend([0.0, 1.0]);
            let scaled = Scaled::new(&values, 0.0, 1.0);
            let slack = f64::max(bend, 0.0) * 2.0 + margin;
            let plain = |p: &[f64]| values.iter().map(|&z| gev(p).ln_pdf(z)).sum::<f64>();
            let concentrated = |p: &[f64]| plain(&[p[0], p[1], scaled.best_lift(p[0], p[1])]);
            let (two, three) = ([bend, slack], [bend, slack, lift]);
            let cases = [
                (&two[..], differentiate(concentrated, &two)),
                (&three[..], differentiate(plain, &three)),
            ];
            for (at, plain) in &cases {
                for level in levels() {
                    let fast = scaled.expand(level, at).unwrap();
                    assert_relative_eq!(fast.value, plain.value, epsilon = 1e-9, max_relative = 1e-10);
                    for (i, j) in (0..at.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                        assert_relative_eq!(fast.gradient[i], plain.gradient[i], epsilon = 1e-5, max_relative = 1e-5);
                        let (fast, plain) = (fast.information[(i, j)], plain.information[(i, j)]);
                        assert_relative_eq!(fast, plain, epsilon = 5e-3, max_relative = 1e-3);
                    }
                }
            }
        }
    }
}
