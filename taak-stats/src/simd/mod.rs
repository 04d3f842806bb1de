//! What the vector kernels need beyond `fearless_simd`: one trait over both widths, `ln` and `exp`.
//!
//! A kernel is either `#[inline(always)]`, so that it takes the instruction set of its caller, or
//! wraps its body in `vectorized!`, so that it is compiled once for each instruction set.

mod math;

use fearless_simd::prelude::*;
pub(crate) use math::{exp, exp_m1, ln, ln_1p, split};

use crate::Real;

/// The `f64` lanes of the widest vector.
pub(crate) const WIDEST: usize = 8;

/// Compiles `body` with the instructions of `simd`, whatever function it stands in.
macro_rules! vectorized {
    ($simd:expr, $body:expr) => {
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

/// A float width, with its native vector and the constants that follow from its precision.
pub(crate) trait Width: Real + SimdFloatElement {
    type Vector<S: Simd>: SimdFloat<S, Element = Self>;

    /// The bits that the significand stores, and the exponent's bias.
    const FRACTION_BITS: u32;
    const BIAS: f64;
    /// How many terms the series for `ln` and `exp` take to reach full precision.
    const LN_TERMS: usize;
    const EXP_TERMS: usize;
    /// `FACTORS` numbers between `1/EXTREME` and `EXTREME` multiply with no overflow or underflow.
    const FACTORS: usize;
    const EXTREME: f64;
    /// Below this `|θ|`, the profile's closed forms cancel, and its series is used.
    const SERIES_RADIUS: f64;
    /// A Newton step this small leaves an error of about its square.
    const LAST_STEP: f64;
}

impl Width for f64 {
    type Vector<S: Simd> = S::f64s;

    const FRACTION_BITS: u32 = 52;
    const BIAS: f64 = 1023.0;
    const LN_TERMS: usize = 10;
    const EXP_TERMS: usize = 12;
    const FACTORS: usize = 8;
    const EXTREME: f64 = 1e30;
    const SERIES_RADIUS: f64 = 1.0 / 32.0;
    const LAST_STEP: f64 = 1e-5;
}

impl Width for f32 {
    type Vector<S: Simd> = S::f32s;

    const FRACTION_BITS: u32 = 23;
    const BIAS: f64 = 127.0;
    const LN_TERMS: usize = 4;
    const EXP_TERMS: usize = 7;
    const FACTORS: usize = 4;
    const EXTREME: f64 = 1e9;
    const SERIES_RADIUS: f64 = 0.25;
    const LAST_STEP: f64 = 3e-3;
}

/// A native vector of `f32` or `f64`.
pub(crate) trait Lanes<S: Simd>: SimdFloat<S, Element: Width> {
    /// A vector like this one with `value` in every lane.
    #[inline(always)]
    fn all(self, value: f64) -> Self {
        Self::splat(self.token(), Real::narrow(value))
    }
}

impl<S: Simd, V: SimdFloat<S, Element: Width>> Lanes<S> for V {}

/// The instruction sets that this machine can run, for tests to hold each against the plain code.
#[cfg(test)]
pub(crate) fn levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;

    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let between = [
        best.as_sse4_2().map(Level::Sse4_2),
        best.as_avx2().map(Level::Avx2),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let between: [Option<Level>; 0] = [];
    let ends = [Level::baseline(), best];
    ends.into_iter()
        .chain(between.into_iter().flatten())
        .collect()
}
