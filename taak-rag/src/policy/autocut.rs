//! The cut at a jump in the scores.

use std::fmt;

use super::spelling::{Options, Spelled, Writer};
use crate::error::require;
use crate::{Decision, Error, Policy, Ranked};

/// `autocut`: Weaviate's rule. Measures how far each score sags below the straight line from the
/// best to the worst, and cuts before a strict local maximum of the sag, the first by default.
/// With too few such jumps it keeps everything.
///
/// Spelled `autocut` or `autocut:2`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Autocut {
    jumps: usize,
}

impl Default for Autocut {
    fn default() -> Self {
        Self { jumps: 1 }
    }
}

impl Autocut {
    /// Cuts at jump number `jumps`.
    ///
    /// # Errors
    ///
    /// `jumps` is 0.
    pub fn new(jumps: usize) -> Result<Self, Error> {
        require(jumps > 0, "jumps", 0.0, "at least 1")?;
        Ok(Self { jumps })
    }

    /// The number of the jump that it cuts at.
    pub fn jumps(&self) -> usize {
        self.jumps
    }
}

impl Policy for Autocut {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        let (heights, last) = (ranked.heights(), ranked.len() - 1);
        if last < 2 {
            return Ok(Decision::keep(ranked.len()));
        }
        let sag = |rank: usize| 1.0 - heights[rank] - rank as f64 / last as f64;
        let is_jump = |&rank: &usize| {
            // As in Weaviate, the last score is held against the two before it.
            let other = if rank == last { rank - 2 } else { rank + 1 };
            sag(rank) > sag(rank - 1).max(sag(other)) + ranked.tolerance()
        };
        let jump = (1..=last).filter(is_jump).nth(self.jumps - 1);
        Ok(Decision::keep(jump.unwrap_or(ranked.len())))
    }
}

impl Spelled for Autocut {
    const NAME: &'static str = "autocut";

    fn read(options: &mut Options<'_>) -> Result<Self, Error> {
        let jumps = options.main("jumps").count("jumps")?;
        jumps.map_or(Ok(Self::default()), Self::new)
    }

    fn write(&self, out: &mut Writer<'_, '_>) -> fmt::Result {
        if *self == Self::default() {
            return Ok(());
        }
        out.main(self.jumps)
    }
}

spelled!(Autocut);
