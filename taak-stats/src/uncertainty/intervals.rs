//! Confidence intervals for the parameters and for the levels that follow from them.

use std::marker::PhantomData;

use super::profile::Region;
use crate::compare::wilson;
use crate::fit::Coarse;
use crate::tail::{Frame, mean_beyond};
use crate::{Bootstrap, Error, Fit, Gpd, Interval, Real, TailModel, brent, check, maximise};

/// Confidence intervals at one confidence level, from the profile likelihood or a bootstrap.
///
/// Made from a [`Fit`], they describe the excesses. Made from a [`TailModel`], the levels are in
/// the units of the data, and also allow for the share of values beyond the threshold being
/// estimated. That share is independent of the fit, so each end moves from the estimate by the root
/// of the sum of squares of what each would move it alone (Zou and Donner 2008).
///
/// # Examples
///
/// ```
/// let fit = taak_stats::fit(&[0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 6.0])?;
/// let intervals = fit.profile_intervals(0.95)?;
/// assert!(intervals.shape().contains(0.0)); // ten values cannot rule out an exponential tail
/// assert!(intervals.quantile(0.99)?.upper() > 100.0);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Intervals<T> {
    estimate: Gpd<f64>,
    frame: Frame,
    shifts: Shifts,
    method: Method,
    width: PhantomData<T>,
}

/// The ends of the intervals for the frame's two rates, as logarithms of ratios to the estimates.
/// A rate that is larger by such a shift adds it to the hazard of every level.
#[derive(Clone, Copy, Debug, Default)]
struct Shifts {
    exceedances: [f64; 2],
    events: [f64; 2],
}

#[derive(Clone, Debug)]
enum Method {
    Profile(Region),
    CoarseProfile(maximise::Region<Coarse>, Coarse),
    Bootstrap {
        replicates: Vec<Gpd<f64>>,
        confidence: f64,
    },
}

impl<T: Real> Intervals<T> {
    /// The interval for the shape.
    pub fn shape(&self) -> Interval<T> {
        self.of(Gpd::shape)
    }

    /// The interval for the scale.
    pub fn scale(&self) -> Interval<T> {
        self.of(Gpd::scale)
    }

    /// The interval for [`TailModel::quantile`].
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn quantile(&self, probability: T) -> Result<Interval<T>, Error> {
        let hazard = self.frame.quantile_hazard(probability)?;
        Ok(self.of_level(Gpd::excess_at, hazard, self.shifts.exceedances))
    }

    /// The interval for [`TailModel::expected_shortfall`]. Its far end is infinite when a shape
    /// of 1 is plausible.
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn expected_shortfall(&self, probability: T) -> Result<Interval<T>, Error> {
        let hazard = self.frame.quantile_hazard(probability)?;
        Ok(self.of_level(mean_beyond, hazard, self.shifts.exceedances))
    }

    /// The interval for [`TailModel::return_level`].
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn return_level(&self, period: T) -> Result<Interval<T>, Error> {
        let hazard = self.frame.period_hazard(period)?;
        Ok(self.of_level(Gpd::excess_at, hazard, self.shifts.events))
    }

    /// The interval for [`TailModel::exceedance_probability`].
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn exceedance_probability(&self, level: T) -> Result<Interval<T>, Error> {
        let rate = self.frame.exceedance_rate;
        let rate = self.of_rate(level, rate, self.shifts.exceedances)?;
        Ok(rate.map(|rate| rate))
    }

    /// The interval for [`TailModel::return_period`].
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn return_period(&self, level: T) -> Result<Interval<T>, Error> {
        let rate = self.of_rate(level, self.frame.event_rate, self.shifts.events)?;
        Ok(rate.map(f64::recip))
    }

    /// The same, taking the share of values beyond the threshold as known, as R's evd does. Near
    /// the threshold these intervals are far too narrow.
    #[must_use]
    pub fn with_known_share(self) -> Self {
        Self {
            shifts: Shifts::default(),
            ..self
        }
    }

    pub(crate) fn widen(self) -> Intervals<f64> {
        Intervals {
            estimate: self.estimate,
            frame: self.frame,
            shifts: self.shifts,
            method: self.method,
            width: PhantomData,
        }
    }

    fn of_level(
        &self,
        excess: fn(&Gpd<f64>, f64) -> f64,
        hazard: f64,
        shifts: [f64; 2],
    ) -> Interval<T> {
        let by_fit: Interval<f64> = self.of(|gpd| excess(gpd, hazard));
        let by_share = shifts.map(|shift| excess(&self.estimate, hazard + shift));
        (by_fit.add_error(by_share)).map(|excess| self.frame.threshold.level(excess))
    }

    /// How often `level` is passed, when the threshold is passed at `rate`.
    fn of_rate(&self, level: T, rate: f64, shifts: [f64; 2]) -> Result<Interval<f64>, Error> {
        let excess = self.frame.excess(level)?;
        let mut hazard: Interval<f64> = self.of(|gpd| gpd.hazard(excess));
        if hazard.lower().is_infinite() {
            // Past the fitted end there is no slope to follow, so invert the levels' interval.
            let gap =
                |hazard| (self.of::<f64>(|gpd| gpd.excess_at(hazard)).upper() / excess).atan();
            let least = brent::root(|hazard| gap(hazard) - 1_f64.atan(), 0.0, 100.0, 1e-6);
            hazard = Interval::new(f64::INFINITY, least.unwrap_or(f64::INFINITY), f64::INFINITY);
        }
        let by_share = [shifts[1], shifts[0]].map(|shift| hazard.estimate() - shift);
        Ok((hazard.add_error(by_share)).map(|hazard| (rate * (-hazard).exp()).min(1.0)))
    }

    pub(crate) fn of<U: Real>(&self, quantity: impl Fn(&Gpd<f64>) -> f64) -> Interval<U> {
        let estimate = quantity(&self.estimate);
        match &self.method {
            Method::Profile(region) => {
                let (lower, upper) = region.range(estimate, quantity);
                Interval::new(estimate, lower, upper)
            }
            Method::CoarseProfile(region, coarse) => {
                let at = |parameters: &[f64]| coarse.gpd(parameters).as_ref().map(&quantity);
                let (lower, upper) = region.range(|parameters| at(parameters).unwrap_or(estimate));
                Interval::new(estimate, lower.min(estimate), upper.max(estimate))
            }
            Method::Bootstrap {
                replicates,
                confidence,
            } => {
                let mut values: Vec<f64> = replicates.iter().map(quantity).collect();
                Interval::percentile(estimate, &mut values, *confidence)
            }
        }
    }
}

impl<T: Real> Fit<T> {
    /// Profile-likelihood intervals at a `confidence` such as 0.95.
    ///
    /// They are skewed as the likelihood is, so for far quantiles they are much better than a
    /// multiple of the standard error. At shapes of −0.5 and less their coverage is approximate
    /// even in large samples.
    ///
    /// # Errors
    ///
    /// If `confidence` is not between 0 and 1, or the fit is not by maximum likelihood.
    #[doc(alias("confint"))]
    pub fn profile_intervals(&self, confidence: T) -> Result<Intervals<T>, Error> {
        Ok(self.intervals(match &self.coarse {
            None => Method::Profile(Region::new(self, confidence)?),
            Some(coarse) => {
                Method::CoarseProfile(coarse.region(&self.gpd, confidence)?, coarse.clone())
            }
        }))
    }

    /// Percentile intervals from a parametric bootstrap, for any estimator.
    ///
    /// # Errors
    ///
    /// If `confidence` is not between 0 and 1, or the number of resamples is out of range, or
    /// the shape is too extreme to simulate.
    pub fn bootstrap_intervals(
        &self,
        confidence: T,
        bootstrap: Bootstrap,
    ) -> Result<Intervals<T>, Error> {
        let in_own_units = |replicate: &Fit<f64>| {
            let scale = replicate.scale() * self.gpd.scale();
            Gpd::new(replicate.shape(), scale.clamp(0_f64.next_up(), f64::MAX)).ok()
        };
        Ok(self.intervals(Method::Bootstrap {
            confidence: check::fraction("confidence", confidence)?,
            replicates: bootstrap.run(self, in_own_units)?,
        }))
    }

    fn intervals(&self, method: Method) -> Intervals<T> {
        Intervals {
            estimate: self.gpd,
            frame: Frame::EXCESSES,
            shifts: Shifts::default(),
            method,
            width: PhantomData,
        }
    }
}

impl<T: Real> TailModel<T> {
    /// [`Fit::profile_intervals`], with levels in the units of the data.
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn profile_intervals(&self, confidence: T) -> Result<Intervals<T>, Error> {
        self.framed(self.fit().profile_intervals(confidence)?, confidence)
    }

    /// [`Fit::bootstrap_intervals`], with levels in the units of the data.
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn bootstrap_intervals(
        &self,
        confidence: T,
        bootstrap: Bootstrap,
    ) -> Result<Intervals<T>, Error> {
        let intervals = self.fit().bootstrap_intervals(confidence, bootstrap)?;
        self.framed(intervals, confidence)
    }

    fn framed(&self, intervals: Intervals<T>, confidence: T) -> Result<Intervals<T>, Error> {
        let shifts = |count: usize, design_effect: f64| {
            // Values that are all beyond the threshold are excesses by design, not by chance.
            if count == self.observations() {
                return Ok([0.0; 2]);
            }
            let effective = |count: usize| (count as f64 / design_effect).ceil() as usize;
            let trials = effective(self.observations());
            let share = wilson(effective(count), trials, confidence.widen())?;
            Ok([share.lower(), share.upper()].map(|end| (end / share.estimate()).ln()))
        };
        Ok(Intervals {
            frame: self.frame(),
            shifts: Shifts {
                exceedances: shifts(self.exceedances(), self.design_effect)?,
                events: shifts(self.fit().sample_size(), 1.0)?,
            },
            ..intervals
        })
    }
}
