//! The policies that do not read the scores.

use std::fmt;

use super::spelling::{Options, Spelled, Writer};
use crate::{Decision, Error, Policy, Ranked};

/// `top:K`: keeps a fixed number. Among equal scores the earlier item wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Top {
    k: usize,
}

impl Top {
    /// Keeps the best `k`.
    pub fn new(k: usize) -> Self {
        Self { k }
    }

    /// How many it keeps.
    pub fn k(&self) -> usize {
        self.k
    }
}

impl Policy for Top {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        Ok(Decision::in_all(self.k, ranked))
    }
}

impl Spelled for Top {
    const NAME: &'static str = "top";

    fn read(options: &mut Options<'_>) -> Result<Self, Error> {
        let k = options.main("k").count("k")?;
        k.map(Self::new)
            .ok_or_else(|| options.error("say how many to keep, as in `top:10`"))
    }

    fn write(&self, out: &mut Writer<'_, '_>) -> fmt::Result {
        out.main(self.k)
    }
}

spelled!(Top);

/// `all`: keeps everything, so that only the limits cut.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct All;

impl Policy for All {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        Ok(Decision::keep(ranked.len()))
    }
}

impl Spelled for All {
    const NAME: &'static str = "all";

    fn read(_: &mut Options<'_>) -> Result<Self, Error> {
        Ok(Self)
    }

    fn write(&self, _: &mut Writer<'_, '_>) -> fmt::Result {
        Ok(())
    }
}

spelled!(All);
