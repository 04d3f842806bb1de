//! The likelihood of rounded and censored excesses: a density for each exact one, and the
//! probability of its interval for each other. The parameters are the shape and the scale's logarithm.

use super::{Coarse, Group};
use crate::maximise::{self, Expansion, LogLikelihood, Peak, Region, Term};
use crate::{Error, Gpd, Real};

/// Across a step of this relative width, a difference of hazards has fewer good digits than the
/// density at the middle.
const NARROW: f64 = 1e-5;

/// A pool spans at most one in this many of the records that reach it.
const POOLS: usize = 200;

impl LogLikelihood for Coarse {
    fn expand(&self, parameters: &[f64]) -> Option<Expansion> {
        let (shape, scale) = (parameters[0], parameters[1].exp());
        let term = |group: &Group| Some(group.ln_probability(shape, scale)? * group.count as f64);
        let sum: Option<Term> = self.groups.iter().map(term).sum();
        Some(sum?.expansion(2))
    }

    fn bounds(&self, index: usize) -> (f64, f64) {
        ([-1.0, f64::NEG_INFINITY][index], f64::INFINITY)
    }
}

impl Group {
    fn ln_probability(&self, shape: f64, scale: f64) -> Option<Term> {
        let width = self.high - self.low;
        if width <= NARROW * self.low {
            let mut density = Term::ln_gpd_density(self.low + width / 2.0, shape, scale)?;
            density.value += if width > 0.0 { width.ln() } else { 0.0 };
            return Some(density);
        }
        let near = Term::hazard(self.low, shape, scale)?;
        // With no hazard, the far end is past the end of the tail.
        let Some(far) = Term::hazard(self.high, shape, scale) else {
            return Some(near * -1.0);
        };
        let across = far - near;
        let slope = across.value.exp_m1().recip();
        let ln_within = (-(-across.value).exp_m1()).ln();
        Some(across.map(ln_within, slope, -slope * (1.0 + slope)) - near)
    }
}

impl Coarse {
    /// The maximum over shapes from −1 up, with its log-likelihood.
    ///
    /// One climb starts near the exponential distribution and one on the boundary, where a small
    /// sample often has a second peak.
    pub(super) fn solve(&self) -> Option<(Gpd<f64>, f64)> {
        let last = self.groups.last()?;
        let end = if last.is_censored() {
            2.0 * last.low
        } else {
            last.low.midpoint(last.high) * (1.0 + 1e-12)
        };
        let inner = maximise::maximise(self, vec![0.1, 0.3])?;
        let size: usize = self.groups.iter().map(|group| group.count).sum();
        let is_clear = inner.converged && inner.parameters[0] > -0.5 && size >= 50;
        let outer = (!is_clear).then(|| maximise::maximise(self, vec![-1.0, end.ln()]));
        let best = outer.flatten().filter(|outer| outer.value >= inner.value);
        let best = best.unwrap_or(inner);

        let exact = self.groups.iter().filter(|group| group.low == group.high);
        let densities: usize = exact.map(|group| group.count).sum();
        let log_likelihood = best.value - densities as f64 * self.unit.ln();
        Some((self.gpd(&best.parameters)?, log_likelihood))
    }

    /// The distribution with these parameters, in the units of the data.
    pub fn gpd(&self, parameters: &[f64]) -> Option<Gpd<f64>> {
        Gpd::new(parameters[0], parameters[1].exp() * self.unit).ok()
    }

    fn parameters(&self, gpd: &Gpd<f64>) -> Vec<f64> {
        vec![gpd.shape(), (gpd.scale() / self.unit).ln()]
    }

    /// The observed information at `gpd`: by the shape, by both, and by the scale's logarithm.
    pub fn information(&self, gpd: &Gpd<f64>) -> Option<[f64; 3]> {
        let information = self.expand(&self.parameters(gpd))?.information;
        Some([(0, 0), (0, 1), (1, 1)].map(|index| information[index]))
    }

    /// The parameters that are not rejected, when `gpd` is the fit.
    pub fn region<T: Real>(&self, gpd: &Gpd<f64>, confidence: T) -> Result<Region<Self>, Error> {
        let mut parameters = self.parameters(gpd);
        // A tail that ends at the largest excess must still hold it after the change of units.
        parameters[1] += 1e-12;
        let pooled = self.pooled();
        let value = pooled
            .expand(&parameters)
            .ok_or(Error::FlatLikelihood)?
            .value;
        let peak = Peak {
            parameters,
            value,
            converged: true,
        };
        Region::new(pooled, &peak, confidence)
    }

    /// Nearly the same likelihood from a few thousand groups at most, since each end of an interval
    /// takes dozens of passes. Neighbours that span little hazard are moved to their mean.
    fn pooled(&self) -> Self {
        let mut groups: Vec<Group> = Vec::new();
        // For each kind of group, its open pool and how many records had reached that.
        let mut open = [None::<(usize, usize)>; 2];
        for (at_risk, group) in self.at_risk() {
            let open = &mut open[usize::from(group.is_censored())];
            let is_near =
                |&(_, reached): &(usize, usize)| reached - at_risk + group.count <= reached / POOLS;
            let Some((pool, _)) = open.filter(is_near) else {
                *open = Some((groups.len(), at_risk));
                groups.push(*group);
                continue;
            };
            let pool = &mut groups[pool];
            pool.count += group.count;
            let shift = (group.low - pool.low) * group.count as f64 / pool.count as f64;
            (pool.low, pool.high) = (pool.low + shift, pool.high + shift);
        }
        Self { groups, ..*self }
    }
}
