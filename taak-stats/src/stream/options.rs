//! How a stream is watched.

use super::Spot;
use super::peaks::FEWEST;
use crate::{Error, Real, check};

/// No buffer is longer than this, so that a slip cannot fill the memory.
const LONGEST: f64 = 1e7;

/// How to start a [`Spot`].
///
/// ```
/// use taak_stats::stream::{Options, Spot};
///
/// let free_memory: Spot<f32> = Options::new(1e-5).lower().drift(500).start()?;
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Options {
    pub(super) risk: f64,
    lower: bool,
    pub(super) drift: usize,
    pub(super) warm_up: usize,
    pub(super) tail_share: f64,
    pub(super) memory: usize,
}

impl Options {
    /// `risk` is the share of ordinary values that may raise an alarm, such as 0.0001.
    pub fn new(risk: f64) -> Self {
        Self {
            risk,
            lower: false,
            drift: 0,
            warm_up: 1000,
            tail_share: (10.0 * risk).clamp(0.02, 0.5),
            memory: 1000,
        }
    }

    /// Watches for low values instead of high ones.
    pub fn lower(mut self) -> Self {
        self.lower = true;
        self
    }

    /// Judges each value by its distance from the mean of the `window` values before it. The
    /// warm-up begins once the window is full. With 0, the default, there is no drift.
    pub fn drift(mut self, window: usize) -> Self {
        self.drift = window;
        self
    }

    /// How many values set the threshold before any is judged; 1,000 by default. They should be
    /// ordinary ones, and typical of what follows.
    pub fn warm_up(mut self, values: usize) -> Self {
        self.warm_up = values;
        self
    }

    /// The share of the warm-up that is beyond the threshold. By default it is ten times the risk,
    /// but from 0.02 to 0.5.
    pub fn tail_share(mut self, share: f64) -> Self {
        self.tail_share = share;
        self
    }

    /// How many of the latest excesses are fitted; 1,000 by default. Fewer follow a change in the
    /// tail sooner, and give a less steady limit.
    pub fn memory(mut self, excesses: usize) -> Self {
        self.memory = excesses;
        self
    }

    /// A detector that has seen nothing yet.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless the risk is above 0 and at most half the tail's share,
    /// the warm-up and the memory each hold 10 excesses, and no length is over 10 million.
    pub fn start<T: Real>(self) -> Result<Spot<T>, Error> {
        self.check().map(|()| Spot::with(self))
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let fewest = FEWEST as f64;
        check::fraction("risk", self.risk)?;
        let share = check::fraction("tail share", self.tail_share)?;
        let expected = "at most half the tail share";
        check::parameter("risk", self.risk, expected, |risk| risk <= share / 2.0)?;
        let expected = "from 10 divided by the tail share (500 by default) to 10 million";
        check::parameter("warm-up", self.warm_up as f64, expected, |n| {
            (n * share).round() >= fewest && n <= LONGEST
        })?;
        check::parameter("memory", self.memory as f64, "from 10 to 10 million", |n| {
            (fewest..=LONGEST).contains(&n)
        })?;
        check::parameter("drift", self.drift as f64, "at most 10 million", |n| {
            n <= LONGEST
        })?;
        Ok(())
    }

    /// Turns the watched tail upwards, or back.
    #[inline]
    pub(super) fn orient(&self, value: f64) -> f64 {
        if self.lower { -value } else { value }
    }
}
