//! A threshold on a stream: which values are rarer than a chosen risk?
//!
//! This is SPOT, and with [`Options::drift`] DSPOT, of Siffer, Fouque, Termier and Largouët (2017),
//! "Anomaly Detection in Streams with Extreme Value Theory". The first values set a threshold. The
//! latest excesses over it are fitted as they arrive, and the fit's quantile at the risk is the
//! limit. Memory is bounded, and nothing is assumed of the body of the distribution.
//!
//! ```
//! use taak_stats::stream::{Spot, Verdict};
//!
//! // Exponential response times with a mean of 20 ms: one in 10,000 takes over 184 ms.
//! let times = (1..50_000).map(|i| -20.0 * (f64::from(i) * 0.618_033_988_75).fract().ln());
//! let mut spot = Spot::new(1e-4)?;
//! for time in times {
//!     spot.push(time)?;
//! }
//! assert!((spot.limit().unwrap() - 184.0).abs() < 10.0);
//! assert_eq!(spot.push(150.0)?, Verdict::Normal);
//! assert_eq!(spot.push(400.0)?, Verdict::Alarm);
//! # Ok::<(), taak_stats::Error>(())
//! ```
//!
//! It departs from the paper in three ways.
//!
//! - There, no alarm is fitted. But a tail fitted without its true extremes comes out too short,
//!   and gives ever more false alarms. Here an alarm is fitted if it comes alone and is near the
//!   limit. Wild values and bursts, which mark an incident, do not move the limit.
//! - The limit allows for the uncertainty of the fit, which matters while there are few excesses.
//! - With drift, an alarm counts towards the moving average as a value at the limit. So the alarms
//!   end some time after a lasting jump.

mod drift;
mod options;
mod peaks;
#[cfg(feature = "serde")]
mod stored;

use std::marker::PhantomData;

use drift::Window;
pub use options::Options;
use peaks::Peaks;

use crate::{Error, Real};

/// What a [`Spot`] makes of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Verdict {
    /// It belongs to the warm-up, and was not judged.
    Learning,
    /// It is within the limit.
    Normal,
    /// It is beyond the limit: rarer than the risk.
    Alarm,
}

/// Flags the values of a stream that are rarer than a risk. See [the module](self).
///
/// With the `serde` feature its whole state can be stored. The state has a format version, is
/// checked when it is read, and goes on exactly where it left off.
#[derive(Clone, Debug, PartialEq)]
pub struct Spot<T> {
    state: State,
    width: PhantomData<T>,
}

/// Values are negated for a lower tail, so that all here is about an upper one.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct State {
    #[cfg(feature = "serde")]
    version: stored::Version,
    options: Options,
    count: u64,
    window: Window,
    phase: Phase,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
enum Phase {
    Learning(Vec<f64>),
    Watching(Peaks),
}

impl<T: Real> Spot<T> {
    /// Watches for high values with the default [`Options`]. `risk` is the share of ordinary values
    /// that may raise an alarm.
    ///
    /// # Errors
    ///
    /// As [`Options::start`].
    pub fn new(risk: f64) -> Result<Self, Error> {
        Options::new(risk).start()
    }

    fn with(options: Options) -> Self {
        let state = State {
            #[cfg(feature = "serde")]
            version: stored::Version,
            options,
            count: 0,
            window: Window::default(),
            phase: Phase::Learning(Vec::new()),
        };
        Self {
            state,
            width: PhantomData,
        }
    }

    /// Judges a value against the present limit, and then learns from it.
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`], which leaves the state as it was.
    #[inline]
    pub fn push(&mut self, value: T) -> Result<Verdict, Error> {
        let state = &mut self.state;
        if !value.is_finite() {
            return Err(Error::NotFinite {
                position: state.count as usize,
                value: value.widen(),
            });
        }
        state.count = state.count.saturating_add(1);
        let (options, mean) = (&state.options, state.window.mean());
        let mut value = options.orient(value.widen());
        let residual = finite(value - mean);
        let verdict = match &mut state.phase {
            Phase::Watching(peaks) => {
                let verdict = peaks.push(residual, options);
                if verdict == Verdict::Alarm {
                    value = finite(mean + peaks.limit());
                }
                verdict
            }
            Phase::Learning(_) if state.window.len() < options.drift => Verdict::Learning,
            Phase::Learning(first) => {
                first.push(residual);
                if first.len() >= options.warm_up {
                    state.phase = Phase::Watching(Peaks::new(first, options));
                }
                Verdict::Learning
            }
        };
        state.window.push(value, options.drift);
        Ok(verdict)
    }

    /// The level that the next value must pass to raise an alarm; `None` during the warm-up.
    pub fn limit(&self) -> Option<T> {
        let State {
            options,
            window,
            phase,
            ..
        } = &self.state;
        match phase {
            Phase::Learning(_) => None,
            Phase::Watching(peaks) => {
                Some(T::narrow(options.orient(window.mean() + peaks.limit())))
            }
        }
    }

    /// How many values have been pushed.
    pub fn count(&self) -> u64 {
        self.state.count
    }

    /// The options that it was started with.
    pub fn options(&self) -> Options {
        self.state.options
    }
}

/// Keeps a sum or a difference of huge values in range.
#[inline]
fn finite(value: f64) -> f64 {
    value.clamp(f64::MIN, f64::MAX)
}
