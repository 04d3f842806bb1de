//! Confidence intervals for a GEV's parameters and levels.

use std::marker::PhantomData;

use super::mle::surface::{self, BENDS, Scaled, Surface};
use super::{FitOptions, GevFit, mle};
use crate::gev::reduced_of_period;
use crate::maximise::{Peak, Region, Side};
use crate::trend::Slice;
use crate::{Bootstrap, Error, Gev, Interval, Real, brent, check, interval, order};

/// The reduced variates of periods from 1 block, within rounding, to 10¹⁵ blocks.
const REDUCED: (f64, f64) = (-3.6, 34.5);

/// Confidence intervals at one confidence level, from the profile likelihood or a bootstrap.
///
/// # Examples
///
/// ```
/// let fit = taak_stats::maxima::fit(&[3.1, 4.0, 3.6, 5.2, 3.3, 4.4, 3.8, 6.9, 3.5, 4.7, 2.8])?;
/// let intervals = fit.profile_intervals(0.95)?;
/// assert!(intervals.shape().contains(0.0)); // eleven values cannot rule out a Gumbel
/// assert!(intervals.return_level(100.0)?.upper() > 20.0);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GevIntervals<T> {
    estimate: Gev<f64>,
    options: FitOptions,
    /// The method's distributions are those of `(maximum − origin) / unit`.
    origin: f64,
    unit: f64,
    method: Method,
    width: PhantomData<T>,
}

#[derive(Clone, Debug)]
enum Method {
    Profile {
        /// Around the estimate, and around the boundary fit if that is plausible too.
        regions: Vec<Region<Surface<Scaled>>>,
        /// Whether large shapes stay plausible up to where the likelihood turns up without limit.
        is_open: bool,
    },
    Trend(Box<Slice>),
    Bootstrap {
        replicates: Vec<Gev<f64>>,
        confidence: f64,
    },
}

impl<T: Real> GevIntervals<T> {
    pub(super) fn of_trend(slice: Slice, options: FitOptions) -> Self {
        let (origin, unit) = slice.frame();
        Self {
            estimate: slice.estimate,
            options,
            origin,
            unit,
            method: Method::Trend(Box::new(slice)),
            width: PhantomData,
        }
    }

    /// The interval for the location.
    pub fn location(&self) -> Interval<T> {
        self.level(0.0)
    }

    /// The interval for the scale.
    pub fn scale(&self) -> Interval<T> {
        let [lower, upper] = self
            .ends(|gev| gev.scale().ln())
            .map(|ln| ln.exp() * self.unit);
        Interval::new(self.estimate.scale(), lower, upper)
    }

    /// The interval for the shape. In a very small sample its upper end can be infinite.
    pub fn shape(&self) -> Interval<T> {
        let [lower, upper] = self.ends(Gev::shape);
        let is_open = match &self.method {
            Method::Profile { is_open, .. } => *is_open,
            Method::Trend(slice) => slice.is_open(),
            Method::Bootstrap { .. } => false,
        };
        // A profile's search stops a hair short of the boundary.
        let lower = if (lower + 1.0).abs() < 1e-4 {
            -1.0
        } else {
            lower
        };
        let upper = if is_open { f64::INFINITY } else { upper };
        Interval::new(self.estimate.shape(), lower, upper)
    }

    /// The interval for [`GevFit::quantile`].
    ///
    /// # Errors
    ///
    /// Unless `probability` is between 0 and 1.
    pub fn quantile(&self, probability: T) -> Result<Interval<T>, Error> {
        check::fraction("probability", probability)?;
        Ok(self.level(self.options.reduced_of_quantile(probability)?))
    }

    /// The interval for [`GevFit::return_level`].
    ///
    /// # Errors
    ///
    /// Unless `period` is finite and above 1.
    pub fn return_level(&self, period: T) -> Result<Interval<T>, Error> {
        check::positive("return period", period)?;
        Ok(self.level(reduced_of_period(period)?))
    }

    /// The interval for [`GevFit::return_period`]: the periods whose intervals hold `level`.
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn return_period(&self, level: T) -> Result<Interval<T>, Error> {
        let level = self.options.oriented(level)?;
        let target = ((level - self.origin) / self.unit).asinh();
        let period = |side| {
            let end = |reduced| self.end(side, |gev| gev.value_at(reduced)).asinh();
            let miss = |reduced| (end(reduced) - target).clamp(-1e3, 1e3);
            let reduced = brent::root(miss, REDUCED.0, REDUCED.1, 1e-7);
            let reduced = reduced.unwrap_or_else(|| -miss(0.0) * f64::INFINITY);
            Gev::unchecked(0.0, 1.0, 0.0).return_period(reduced)
        };
        let estimate = self.estimate.return_period(level);
        let (lower, upper) = (period(Side::Upper), period(Side::Lower));
        Ok(Interval::new(
            estimate,
            lower.min(estimate),
            upper.max(estimate),
        ))
    }

    fn level(&self, reduced: f64) -> Interval<T> {
        let sign = self.options.sign();
        let ends = self.ends(|gev| gev.value_at(reduced));
        let [near, far] = ends.map(|end| sign * (self.origin + self.unit * end));
        Interval::new(
            sign * self.estimate.value_at(reduced),
            near.min(far),
            near.max(far),
        )
    }

    fn ends(&self, quantity: impl Fn(&Gev<f64>) -> f64) -> [f64; 2] {
        [Side::Lower, Side::Upper].map(|side| self.end(side, &quantity))
    }

    fn end(&self, side: Side, quantity: impl Fn(&Gev<f64>) -> f64) -> f64 {
        let farther = if side == Side::Upper {
            f64::max
        } else {
            f64::min
        };
        match &self.method {
            Method::Profile { regions, .. } => (regions.iter())
                .map(|region| region.end(side, |parameters| quantity(&surface::gev(parameters))))
                .fold(f64::NAN, farther),
            Method::Trend(slice) => slice.end(side, quantity),
            Method::Bootstrap {
                replicates,
                confidence,
            } => {
                let mut values: Vec<f64> = replicates.iter().map(quantity).collect();
                let central = Interval::<f64>::percentile(0.0, &mut values, *confidence);
                farther(central.lower(), central.upper())
            }
        }
    }
}

impl<T: Real> GevFit<T> {
    /// Profile-likelihood intervals at a `confidence` such as 0.95. See
    /// [`Fit::profile_intervals`](crate::Fit::profile_intervals).
    ///
    /// # Errors
    ///
    /// If `confidence` is not between 0 and 1, or the fit is not by maximum likelihood.
    #[doc(alias = "confint")]
    pub fn profile_intervals(&self, confidence: T) -> Result<GevIntervals<T>, Error> {
        let peak = self.require_maximum_likelihood()?;
        let cutoff = peak.value - interval::critical_value(confidence)?.powi(2) / 2.0;
        let (origin, top) = order::extremes(&self.maxima);
        let scaled = Scaled::new(&self.maxima, origin, top - origin);

        let (mut peaks, mut bends, mut is_open) = (vec![peak.clone()], (0.0, 0.0), false);
        if !self.options.is_gumbel {
            let reach = mle::reach(&scaled, peak, cutoff);
            (bends, is_open) = ((BENDS.0, reach.unwrap_or_else(|dip| dip)), reach.is_err());
            // The boundary can be plausible even when a dip separates it from the estimate.
            let boundary = mle::boundary(&scaled);
            if boundary.value > cutoff && !self.is_boundary() {
                peaks.push(Peak {
                    value: peak.value,
                    ..boundary
                });
            }
        }
        let surface = Surface { scaled, bends };
        let mut regions = peaks
            .iter()
            .map(|peak| Region::new(surface.clone(), peak, confidence));
        let first = regions.next().transpose()?;
        let regions = first.into_iter().chain(regions.flatten()).collect();
        Ok(self.intervals(origin, top - origin, Method::Profile { regions, is_open }))
    }

    /// Percentile intervals from a parametric bootstrap, for any estimator.
    ///
    /// # Errors
    ///
    /// As [`Fit::bootstrap_intervals`](crate::Fit::bootstrap_intervals).
    pub fn bootstrap_intervals(
        &self,
        confidence: T,
        bootstrap: Bootstrap,
    ) -> Result<GevIntervals<T>, Error> {
        let confidence = check::fraction("confidence", confidence)?;
        let replicates = self.replicate(bootstrap, |replicate| Some(replicate.gev))?;
        check::parameter(
            "fitted shape",
            self.gev.shape(),
            "nearer to 0 for samples drawn from it to be fitted",
            |_| replicates.len() == bootstrap.resamples,
        )?;
        let method = Method::Bootstrap {
            replicates,
            confidence,
        };
        Ok(self.intervals(self.gev.location(), self.gev.scale(), method))
    }

    fn intervals(&self, origin: f64, unit: f64, method: Method) -> GevIntervals<T> {
        GevIntervals {
            estimate: self.gev,
            options: self.options,
            origin,
            unit,
            method,
            width: PhantomData,
        }
    }
}
