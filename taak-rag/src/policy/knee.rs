//! The cut at the knee of the score curve.

use std::fmt;

pub use taak_stats::knee::Side;
use taak_stats::knee::farthest_rank;

use super::spelling::{Choices, Options, Spelled, Writer};
use crate::{Decision, Error, Policy, Ranked};

const SIDES: Choices<Side> = &[
    ("above", Side::Above),
    ("below", Side::Below),
    ("either", Side::Either),
];

/// `knee`: the first step of [`TailAware`](super::TailAware) alone. Keeps all up to the score
/// that lies farthest above the falling diagonal, which on a curve that only sags is the first.
///
/// Spelled `knee`, `knee:side=below` or `knee:side=either`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Knee {
    side: Side,
}

impl Default for Knee {
    fn default() -> Self {
        Self { side: Side::Above }
    }
}

impl Knee {
    /// On which side of the diagonal to look.
    pub fn side(mut self, side: Side) -> Self {
        self.side = side;
        self
    }

    pub(super) fn find(self, ranked: &Ranked) -> usize {
        farthest_rank(ranked.heights(), self.side, ranked.tolerance())
    }

    /// What [`side`](Self::side) set.
    pub fn get_side(&self) -> Side {
        self.side
    }
}

impl Policy for Knee {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        let knee = self.find(ranked);
        Ok(Decision::keep(knee).with_evidence(ranked, |evidence| evidence.knee = Some(knee)))
    }
}

impl Spelled for Knee {
    const NAME: &'static str = "knee";

    fn read(options: &mut Options<'_>) -> Result<Self, Error> {
        let side = options.choice("side", SIDES)?;
        Ok(side.map_or_else(Self::default, |side| Self { side }))
    }

    fn write(&self, out: &mut Writer<'_, '_>) -> fmt::Result {
        out.choice("side", self.side, SIDES)
    }
}

spelled!(Knee);
