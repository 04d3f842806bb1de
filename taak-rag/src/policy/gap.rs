//! The cut at the largest gap.

use std::fmt;

use super::spelling::{Options, Spelled, Writer};
use crate::{Decision, Error, Policy, Ranked};

/// `gap`: Adaptive-k (Taguchi et al. 2025). Cuts at the first largest gap between neighbouring
/// scores, not counting the last tenth of the gaps, and then keeps a buffer of 5 more.
///
/// Spelled `gap` or `gap:buffer=0`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Gap {
    buffer: usize,
}

impl Default for Gap {
    fn default() -> Self {
        Self { buffer: 5 }
    }
}

impl Gap {
    /// How many to keep beyond the gap. As a fixed count, it may split a tie.
    pub fn buffer(mut self, buffer: usize) -> Self {
        self.buffer = buffer;
        self
    }

    /// What [`buffer`](Self::buffer) set.
    pub fn get_buffer(&self) -> usize {
        self.buffer
    }
}

impl Policy for Gap {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        if ranked.is_flat() {
            return Ok(Decision::keep(ranked.len()));
        }
        let ignored = (ranked.len() - 1) / 10;
        let heights = &ranked.heights()[..ranked.len() - ignored];
        let gaps = || heights.windows(2).map(|pair| pair[0] - pair[1]);
        let largest = gaps().fold(0.0, f64::max) - ranked.tolerance();
        let above = 1 + gaps().take_while(|&gap| gap < largest).count();
        let k = ranked.through_tie(above).saturating_add(self.buffer);
        Ok(Decision::exactly(k))
    }
}

impl Spelled for Gap {
    const NAME: &'static str = "gap";

    fn read(options: &mut Options<'_>) -> Result<Self, Error> {
        let buffer = options.main("buffer").count("buffer")?;
        Ok(buffer.map_or_else(Self::default, |buffer| Self { buffer }))
    }

    fn write(&self, out: &mut Writer<'_, '_>) -> fmt::Result {
        out.option("buffer", self.buffer, Self::default().buffer)
    }
}

spelled!(Gap);
