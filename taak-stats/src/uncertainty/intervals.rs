//! Confidence intervals for the parameters and for the levels that follow from them.

use std::marker::PhantomData;

use super::profile::Region;
use crate::tail::{Frame, mean_beyond};
use crate::{Bootstrap, check};
use crate::{Error, Fit, Gpd, Interval, Real, TailModel};

/// Confidence intervals at one confidence level, from the profile likelihood or a bootstrap.
///
/// Made from a [`TailModel`], its levels are in the units of the data, and treat the share of
/// values beyond the threshold as known. Made from a [`Fit`], they describe the excesses.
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
    method: Method,
    width: PhantomData<T>,
}

#[derive(Clone, Debug)]
enum Method {
    Profile(Region),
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
        Ok(self.of_level(|gpd| gpd.excess_at(hazard)))
    }

    /// The interval for [`TailModel::expected_shortfall`]. Its far end is infinite when a shape
    /// of 1 is plausible.
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn expected_shortfall(&self, probability: T) -> Result<Interval<T>, Error> {
        let hazard = self.frame.quantile_hazard(probability)?;
        Ok(self.of_level(|gpd| mean_beyond(gpd, hazard)))
    }

    /// The interval for [`TailModel::return_level`].
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn return_level(&self, period: T) -> Result<Interval<T>, Error> {
        let hazard = self.frame.period_hazard(period)?;
        Ok(self.of_level(|gpd| gpd.excess_at(hazard)))
    }

    fn of_level(&self, excess: impl Fn(&Gpd<f64>) -> f64) -> Interval<T> {
        let excess: Interval<f64> = self.of(excess);
        let [estimate, near, far] = [excess.estimate(), excess.lower(), excess.upper()]
            .map(|excess| self.frame.threshold.level(excess));
        Interval::new(estimate, near.min(far), near.max(far))
    }

    fn of<U: Real>(&self, quantity: impl Fn(&Gpd<f64>) -> f64) -> Interval<U> {
        let estimate = quantity(&self.estimate);
        match &self.method {
            Method::Profile(region) => {
                let (lower, upper) = region.range(estimate, quantity);
                Interval::new(estimate, lower, upper)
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
    pub fn profile_intervals(&self, confidence: T) -> Result<Intervals<T>, Error> {
        Ok(self.intervals(Method::Profile(Region::new(self, confidence)?)))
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
        Ok(Intervals {
            frame: self.frame(),
            ..self.fit().profile_intervals(confidence)?
        })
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
        Ok(Intervals {
            frame: self.frame(),
            ..self.fit().bootstrap_intervals(confidence, bootstrap)?
        })
    }
}
