//! Samples that are rounded and censored as the data were, for the bootstrap.

use rand::distr::{Distribution, Open01};

use super::Coarse;
use crate::gof::Statistic;
use crate::{Bootstrap, Error, Fit, Gpd};

/// The statistics' distributions have reached their limit by this size, so a test draws no more.
const LARGE: usize = 1000;

/// Draws and fits samples, in units of the scale.
pub(crate) struct Imitation {
    gpd: Gpd<f64>,
    step: Option<f64>,
    /// Each limit, with the probability of a higher one.
    limits: Vec<(f64, f64)>,
}

impl Imitation {
    pub fn fit(&self, size: usize, rng: &mut impl rand::Rng) -> Result<Fit<f64>, Error> {
        let draw = |_| {
            let [survival, rank]: [f64; 2] = [(); 2].map(|()| Open01.sample(rng));
            let excess = self.gpd.excess_at(-survival.ln());
            let passed = self.limits.partition_point(|&(_, higher)| higher > rank);
            match self.limits.get(passed) {
                // Half a step keeps a limit from being rounded into the step before.
                Some(&(limit, _)) if limit <= excess => {
                    (limit + self.step.unwrap_or(0.0) / 2.0, true)
                }
                _ => (excess.clamp(f64::MIN_POSITIVE, f64::MAX), false),
            }
        };
        let (excesses, censored): (Vec<_>, Vec<_>) = (0..size).map(draw).unzip();
        Fit::of_coarse(excesses, &censored, self.step)
    }
}

impl Coarse {
    /// The limits are drawn from their Kaplan–Meier estimate (Efron 1981), in which it is the
    /// uncensored records that hide a limit. One level for all is the case of a single limit.
    pub fn imitation(&self, gpd: &Gpd<f64>) -> Result<Imitation, Error> {
        let mut higher = 1.0;
        let censored = self.at_risk().filter(|(_, group)| group.is_censored());
        let limits = censored.map(|(at_risk, group)| {
            higher *= 1.0 - group.count as f64 / at_risk as f64;
            (group.low * (self.unit / gpd.scale()), higher)
        });
        Ok(Imitation {
            gpd: Gpd::new(gpd.shape(), 1.0)?,
            step: self.step.map(|step| step / gpd.scale()),
            limits: limits.collect(),
        })
    }

    /// The p-value of the fit `gpd`, by Besag and Clifford's (1991) sequential bootstrap: it stops
    /// as soon as the p-value is sure to be above 5%, and is as valid as the full one.
    pub fn p_value(
        &self,
        kind: Statistic,
        gpd: &Gpd<f64>,
        bootstrap: Bootstrap,
    ) -> Result<f64, Error> {
        let (imitation, observed) = (self.imitation(gpd)?, self.distance(kind, gpd));
        let size = self.at_risk().next().map_or(0, |(size, _)| size);
        let distances = bootstrap.draw(|rng| {
            let replicate = imitation.fit(size.min(LARGE), rng).ok()?;
            Some(replicate.coarse?.distance(kind, &replicate.gpd))
        })?;
        let enough = (bootstrap.resamples / 20 + 1).max(10);
        let (mut as_large, mut drawn) = (0, 0);
        for distance in distances {
            // Small samples on a grid can be the very same.
            as_large += usize::from(distance >= observed * (1.0 - 1e-6));
            drawn += 1;
            if as_large == enough {
                return Ok(as_large as f64 / drawn as f64);
            }
        }
        Ok((as_large + 1) as f64 / (drawn + 1) as f64)
    }
}
