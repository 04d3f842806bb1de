//! Logarithm and exponential on vectors, to a few units in the last place.
//!
//! They serve only positive normal arguments and finite results; the kernels keep within that.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

use fearless_simd::prelude::*;

use super::{Lanes, Width};

/// The power of two whose last place is 1: added to it, a small whole number shows in the low bits.
#[inline(always)]
fn integer_carrier<S: Simd, V: Lanes<S>>(like: V) -> V {
    like.all((1_u64 << V::Element::FRACTION_BITS) as f64)
}

/// `to_bits`, which the vector crate leaves as a call unless the build has link-time optimisation.
#[inline(always)]
fn bits<S: Simd, V: Lanes<S>>(x: V) -> V::Bits {
    x.bitcast()
}

/// `x` as a significand in `[1, 2)` and a power of two.
#[inline(always)]
pub(crate) fn split<S: Simd, V: Lanes<S>>(x: V) -> (V, V) {
    let carrier = integer_carrier(x);
    let exponent_field = bits(x.all(f64::INFINITY));
    let significand = (bits(x) & !exponent_field) | bits(x.all(1.0));
    let exponent = (bits(x) >> V::Element::FRACTION_BITS) | bits(carrier);
    let offset = carrier + x.all(V::Element::BIAS);
    (significand.bitcast(), exponent.bitcast::<V>() - offset)
}

#[inline(always)]
pub(crate) fn ln<S: Simd, V: Lanes<S>>(x: V) -> V {
    ln_1p(x - x.all(1.0), x)
}

/// `ln(1 + u)`, given both `u` and `1 + u`, so that whichever is the more exact can be used.
#[inline(always)]
pub(crate) fn ln_1p<S: Simd, V: Lanes<S>>(u: V, one_plus_u: V) -> V {
    let (significand, exponent) = split(one_plus_u);
    let high = significand.simd_gt(u.all(SQRT_2));
    let significand = high.select(significand * u.all(0.5), significand);
    let exponent = high.select(exponent + u.all(1.0), exponent);
    let f = exponent
        .simd_eq(u.all(0.0))
        .select(u, significand - u.all(1.0));

    // ln(1 + f) = 2 atanh(s) = 2(s + s³/3 + s⁵/5 + …), with |s| < 0.172.
    let s = f / (f + u.all(2.0));
    let square = s * s;
    let mut sum = u.all(0.0);
    for k in (0..V::Element::LN_TERMS).rev() {
        sum = sum.mul_add(square, u.all(2.0 / (2 * k + 1) as f64));
    }
    exponent.mul_add(u.all(LN_2), s * sum)
}

/// `eˣ − 1` for `x` up to 80. The error is relative near 0, and absolute far below it.
#[inline(always)]
pub(crate) fn exp_m1<S: Simd, V: Lanes<S>>(x: V) -> V {
    let (power, excess) = exp_parts(x.max(x.all(-80.0)));
    power.mul_add(excess, power - x.all(1.0))
}

/// `eˣ`, where that is a normal number. The relative error grows with `|x|`.
#[inline(always)]
pub(crate) fn exp<S: Simd, V: Lanes<S>>(x: V) -> V {
    let (power, excess) = exp_parts(x);
    power.mul_add(excess, power)
}

/// A power of two, and the share by which `eˣ` exceeds it.
#[inline(always)]
fn exp_parts<S: Simd, V: Lanes<S>>(x: V) -> (V, V) {
    const INVERSE_FACTORIALS: [f64; 13] = {
        let mut table = [1.0; 13];
        let mut k = 1;
        while k < table.len() {
            table[k] = table[k - 1] / k as f64;
            k += 1;
        }
        table
    };

    let offset = integer_carrier(x) + x.all(V::Element::BIAS);
    let biased = x.mul_add(x.all(LOG2_E), offset);
    let power: V = (bits(biased) << V::Element::FRACTION_BITS).bitcast();
    let rest = (biased - offset).mul_add(x.all(-LN_2), x);

    let mut sum = x.all(0.0);
    for k in (1..=V::Element::EXP_TERMS).rev() {
        sum = sum.mul_add(rest, x.all(INVERSE_FACTORIALS[k]));
    }
    (power, sum * rest)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use fearless_simd::dispatch;

    use super::*;
    use crate::simd::levels;

    fn agree_with_std<S: Simd, T: Width>(simd: S) {
        let close = 16.0 * T::epsilon().widen();
        for step in -2000..2000 {
            let x = T::narrow((f64::from(step) / 100.0).exp());
            let (vector, x) = (T::Vector::<S>::splat(simd, x), x.widen());
            let ln_1p = ln_1p(vector, vector + T::one())[0].widen();
            let (ln, exp_m1) = (ln(vector)[0].widen(), exp_m1(-vector)[0].widen());
            assert_relative_eq!(ln, x.ln(), epsilon = 0.0, max_relative = close);
            assert_relative_eq!(ln_1p, x.ln_1p(), epsilon = 0.0, max_relative = close);
            assert_relative_eq!(exp_m1, (-x).exp_m1(), epsilon = 0.0, max_relative = close);
        }
    }

    #[test]
    fn every_instruction_set_agrees_with_the_standard_library() {
        for level in levels() {
            dispatch!(level, simd => agree_with_std::<_, f64>(simd));
            dispatch!(level, simd => agree_with_std::<_, f32>(simd));
        }
    }
}
