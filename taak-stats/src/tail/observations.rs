//! Values, with what is known of how they were recorded.

use std::cmp::Ordering;

use crate::{Error, Real, Threshold, check};

/// Values within this share of a step are the same point of a grid.
const FUZZ: f64 = 1e-3;

/// Values, with how they were recorded: rounded, censored, or at known times.
///
/// # Examples
///
/// ```
/// use taak_stats::{Gpd, Observations, TailOptions, Threshold};
///
/// // Response times in whole milliseconds, which stop at a timeout of 12.
/// let truth = Gpd::new(0.2_f64, 1.1)?;
/// let logged: Vec<f64> = (0..5000)
///     .map(|i| Ok(truth.quantile((f64::from(i) + 0.5) / 5000.0)?.round().min(12.0)))
///     .collect::<Result<_, _>>()?;
///
/// let observations = Observations::new(logged).rounded_to(1.0).censored_at(12.0);
/// let model = TailOptions::default().fit_observations(&observations, Threshold::Above(0.5))?;
/// assert!((model.fit().shape() - 0.2).abs() < 0.01);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "CensoredData")]
pub struct Observations<T> {
    pub(crate) values: Vec<T>,
    pub(crate) recording: Recording<T>,
}

/// All of [`Observations`] but the values. The default is exact values with no times.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Recording<T> {
    pub step: Option<T>,
    pub cap: Option<T>,
    pub flags: Option<Vec<bool>>,
    pub times: Option<Vec<f64>>,
    /// The length of a year in the unit of the times.
    pub year: f64,
}

impl<T: Real> Observations<T> {
    /// Exact values, in the order in which they occurred if that is known.
    pub fn new(values: impl Into<Vec<T>>) -> Self {
        Self {
            values: values.into(),
            recording: Recording::default(),
        }
    }

    /// Each value stands for any within half a `step` of it.
    ///
    /// A threshold moves to the edge between the steps on either side of it, and levels describe
    /// the values before rounding. If they were rounded down, add half a step to each level.
    #[must_use]
    pub fn rounded_to(mut self, step: T) -> Self {
        self.recording.step = Some(step);
        self
    }

    /// A value at or beyond `level`, such as a timeout, is only known to have reached it.
    #[must_use]
    pub fn censored_at(mut self, level: T) -> Self {
        self.recording.cap = Some(level);
        self
    }

    /// A value whose flag is true, such as a claim at its policy's limit, stands for one at least
    /// as extreme. The limits must not depend on the true values.
    #[must_use]
    pub fn censored(mut self, flags: impl Into<Vec<bool>>) -> Self {
        self.recording.flags = Some(flags.into());
        self
    }

    /// When each value occurred, in ascending order and in any unit, of which `year` make a year:
    /// 365.2425 for days.
    #[must_use]
    pub fn times(mut self, times: impl Into<Vec<f64>>, year: f64) -> Self {
        (self.recording.times, self.recording.year) = (Some(times.into()), year);
        self
    }

    /// The values as they were given.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The observations at `positions`, without their times.
    pub(crate) fn select(&self, positions: impl Iterator<Item = usize> + Clone) -> Self {
        let Recording { step, cap, .. } = self.recording;
        let flags = self.recording.flags.as_ref();
        Self {
            values: positions.clone().map(|i| self.values[i]).collect(),
            recording: Recording {
                step,
                cap,
                flags: flags.map(|flags| positions.map(|i| flags[i]).collect()),
                ..Recording::default()
            },
        }
    }
}

impl<T: Real> From<Vec<T>> for Observations<T> {
    fn from(values: Vec<T>) -> Self {
        Self::new(values)
    }
}

impl<T: Real, V: AsRef<[T]> + ?Sized> From<&V> for Observations<T> {
    fn from(values: &V) -> Self {
        Self::new(values.as_ref())
    }
}

impl<T: Real> Recording<T> {
    /// The values are finite, and the rest is in range and pairs up with them.
    pub fn check(&self, values: &[T]) -> Result<(), Error> {
        check::finite(values)?;
        if let Some(step) = self.step {
            check::positive("rounding step", step)?;
        }
        if let Some(cap) = self.cap {
            check::parameter("censoring level", cap, "finite", f64::is_finite)?;
        }
        if let Some(flags) = &self.flags {
            check::same_length(values.len(), flags.len())?;
        }
        if let Some(times) = &self.times {
            check::same_length(values.len(), times.len())?;
            check::finite(times)?;
            check::sorted(times, |a, b| a <= b)?;
            check::positive("length of a year", self.year)?;
        }
        Ok(())
    }

    /// What is known of the value at `position`, for a tail on the `side` of a threshold: a level,
    /// and whether it is only a bound.
    pub fn read(&self, values: &[T], position: usize, side: Threshold<T>) -> (T, bool) {
        let value = values[position];
        match self.cap {
            Some(cap) if !side.at(value).is_exceeded_by(cap) => (cap, true),
            _ => (
                value,
                self.flags.as_ref().is_some_and(|flags| flags[position]),
            ),
        }
    }

    /// `threshold`, moved to the edge of a step if the values are rounded.
    pub fn align(&self, values: &[T], threshold: Threshold<T>) -> Result<Threshold<T>, Error> {
        let Some(step) = self.step.map(T::widen) else {
            return Ok(threshold);
        };
        let wide = threshold.widen();
        let excesses = threshold.exceedances(values)?;
        let excesses = excesses.map(|(_, value)| wide.excess(value.widen()));
        let Some(nearest) = excesses.min_by(f64::total_cmp) else {
            return Ok(threshold);
        };
        let steps = (nearest / step - FUZZ).ceil();
        let shift = nearest - (steps - 0.5) * step;
        Ok(match shift.abs().partial_cmp(&(FUZZ * step)) {
            Some(Ordering::Greater) => threshold.at(T::narrow(wide.level(shift))),
            _ => threshold,
        })
    }
}
