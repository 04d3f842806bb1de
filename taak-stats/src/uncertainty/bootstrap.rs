//! The seeded parametric bootstrap.

use rand::SeedableRng;
use rand::distr::{Distribution, Open01};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Error, Fit, Gpd, Real, check};

/// The most samples drawn for each one that is wanted.
const MOST_TRIES: usize = 30;

/// About how many values one bootstrap may draw, so that a large tail takes seconds.
const MOST_DRAWS: usize = 10_000_000;

/// A parametric bootstrap: draws samples from a fitted distribution and fits each in the same way.
/// The same seed gives the same result.
///
/// # Examples
///
/// ```
/// use taak_stats::{Bootstrap, Estimator};
///
/// let excesses = [0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 6.0];
/// let fit = Estimator::ZhangStephens.fit(&excesses)?;
/// let intervals = fit.bootstrap_intervals(0.9, Bootstrap::default().seed(7).resamples(499))?;
/// assert!(intervals.shape().contains(fit.shape()));
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bootstrap {
    pub(crate) seed: u64,
    pub(crate) resamples: usize,
}

impl Default for Bootstrap {
    fn default() -> Self {
        Self {
            seed: 0,
            resamples: 999,
        }
    }
}

impl Bootstrap {
    /// Sets the seed; by default 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of samples; by default 999, and from 19 to 10 million. No p-value is below
    /// `1 / (resamples + 1)`.
    #[must_use]
    pub fn resamples(self, resamples: usize) -> Self {
        Self { resamples, ..self }
    }

    /// With as many resamples, from 99 to 999, as are affordable for samples of this size.
    pub(crate) fn affordable(self, size: usize) -> Self {
        self.resamples((MOST_DRAWS / size).clamp(99, 999))
    }

    /// What `summary` makes of the fits to samples drawn from `fit`. A fit for which it gives
    /// `None` is replaced by another, up to a limit.
    ///
    /// The samples are in units of `fit`'s scale, so that the data's own cannot push a draw out
    /// of range.
    pub(crate) fn run<T: Real, S>(
        self,
        fit: &Fit<T>,
        summary: impl Fn(&Fit<f64>) -> Option<S>,
    ) -> Result<Vec<S>, Error> {
        // A replicate's own error would name values that the caller never gave.
        let too_extreme = Error::InvalidParameter {
            name: "fitted shape",
            value: fit.gpd.shape(),
            expected: "nearer to 0 for samples drawn from it to be fitted",
        };
        let standard = Gpd::new(fit.gpd.shape(), 1.0)?;
        let imitation = fit.coarse.as_ref().map(|coarse| coarse.imitation(&fit.gpd));
        let imitation = imitation.transpose()?;
        let replicates = self.draw(|rng| {
            if let Some(imitation) = &imitation {
                return summary(&imitation.fit(fit.sample_size(), rng).ok()?).map(Ok);
            }
            match fit
                .estimator()
                .fit_owned(sample(&standard, fit.sample_size(), rng))
            {
                Ok(replicate) => summary(&replicate).map(Ok),
                Err(_) => Some(Err(too_extreme)),
            }
        });
        let replicates: Vec<S> = replicates?.collect::<Result<_, _>>()?;
        if replicates.is_empty() && imitation.is_some() {
            return Err(too_extreme);
        }
        Ok(replicates)
    }

    /// What `replicate` makes of a seeded generator, once for each resample. A `None` is replaced
    /// by another try, up to a limit.
    pub(crate) fn draw<S>(
        self,
        mut replicate: impl FnMut(&mut Xoshiro256PlusPlus) -> Option<S>,
    ) -> Result<impl Iterator<Item = S>, Error> {
        check::resamples(self.resamples)?;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let tries = 0..self.resamples * MOST_TRIES;
        Ok(tries
            .filter_map(move |_| replicate(&mut rng))
            .take(self.resamples))
    }
}

/// Excesses drawn from `gpd`, kept within the range that a fit accepts.
pub(crate) fn sample(gpd: &Gpd<f64>, size: usize, rng: &mut impl rand::Rng) -> Vec<f64> {
    let excess = |survival: f64| {
        gpd.excess_at(-survival.ln())
            .clamp(f64::MIN_POSITIVE, f64::MAX)
    };
    Open01.sample_iter(rng).take(size).map(excess).collect()
}
