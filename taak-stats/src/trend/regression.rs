//! The likelihood with a trend, on standardised values and covariates, and its highest peak.

use super::covariates::{Covariates, Parameter, mean};
use crate::maximise::{Expansion, LogLikelihood, Peak, Symmetric, Term, maximise};
use crate::{Error, Gev, check, order};

/// The parameters are a [`Term`]'s three, at the covariates' means, and then the slopes.
pub(super) const INTERCEPTS: usize = 3;

/// From a shape of −0.9 to the boundary, the log-likelihood gains far less than this.
const LAST_GAIN: f64 = 10.0;

/// A shape this far above both 1 and the constant fit's is on the likelihood's unbounded rise.
const WILD_RISE: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Gpd,
    Gev,
    Gumbel,
}

#[derive(Clone, Debug)]
pub(super) struct Regression {
    pub(super) family: Family,
    /// The constant fit, by whose location and scale the values are standardised.
    pub(super) constant: Gev<f64>,
    values: Vec<f64>,
    /// Each covariate's mean and half its range, by which it is standardised.
    pub(super) units: Vec<(f64, f64)>,
    /// A row of covariates for each value.
    design: Vec<f64>,
    pub(super) slopes: Vec<(Parameter, usize)>,
}

impl Regression {
    pub(super) fn new(
        family: Family,
        constant: Gev<f64>,
        values: &[f64],
        covariates: &Covariates,
    ) -> Result<Self, Error> {
        covariates.check(values.len())?;
        let Covariates {
            columns, slopes, ..
        } = covariates;
        let has_location = slopes.iter().any(|slope| slope.0 == Parameter::Location);
        if slopes.is_empty() || (has_location && family == Family::Gpd) {
            let reason = "a trend needs a covariate, and a tail has no location for one to act on";
            return Err(Error::Conflict { reason });
        }
        check::at_least(INTERCEPTS + slopes.len() + 1, values.len())?;
        let unit = |values: &[f64]| {
            let (least, most) = order::extremes(values);
            (mean(values), most / 2.0 - least / 2.0)
        };
        let units: Vec<_> = columns.iter().map(|column| unit(&column.values)).collect();
        let row = |i| {
            (columns.iter().zip(&units)).map(move |(c, (mean, unit))| (c.values[i] - mean) / unit)
        };
        let standard = |value| (value - constant.location()) / constant.scale();
        let regression = Self {
            family,
            constant,
            values: values.iter().map(standard).collect(),
            design: (0..values.len()).flat_map(row).collect(),
            units,
            slopes: slopes.clone(),
        };
        match regression.first_collinear() {
            Some(position) => Err(Error::Collinear { position }),
            None => Ok(regression),
        }
    }

    /// The first covariate that adds nothing to those before it on the same parameter.
    fn first_collinear(&self) -> Option<usize> {
        let slopes = &self.slopes;
        let mut products = Symmetric::zero(slopes.len());
        for (i, &(parameter, column)) in slopes.iter().enumerate() {
            for j in (0..=i).filter(|&j| slopes[j].0 == parameter) {
                products[(i, j)] = self.rows().map(|row| row[column] * row[slopes[j].1]).sum();
            }
            if !products[(i, i)].is_finite() || products.inverse(|j| j > i).is_none() {
                return Some(column);
            }
        }
        None
    }

    fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.design.chunks_exact(self.units.len())
    }

    /// Covariates in their own units as a row of the design.
    pub(super) fn row(&self, at: &[f64]) -> Result<Vec<f64>, Error> {
        check::same_length(self.units.len(), at.len())?;
        check::finite(at)?;
        Ok((at.iter().zip(&self.units))
            .map(|(x, (mean, unit))| (x - mean) / unit)
            .collect())
    }

    /// The distribution of a standardised value with this row. For excesses, its reduced variate is
    /// their hazard.
    pub(super) fn gev(&self, parameters: &[f64], row: &[f64]) -> Gev<f64> {
        let mut own = [parameters[0], parameters[1], parameters[2]];
        for (&(parameter, column), slope) in self.slopes.iter().zip(&parameters[INTERCEPTS..]) {
            own[parameter as usize] += slope * row[column];
        }
        Gev::unchecked(own[2], own[1].exp(), own[0])
    }

    pub(super) fn in_own_units(&self, standard: Gev<f64>) -> Gev<f64> {
        standard.rescaled(self.constant.location(), self.constant.scale())
    }

    /// Each standardised value, with its own distribution.
    pub(super) fn fitted(&self, parameters: &[f64]) -> impl Iterator<Item = (f64, Gev<f64>)> {
        let gevs = self.rows().map(|row| self.gev(parameters, row));
        self.values.iter().copied().zip(gevs)
    }

    /// For each parameter, which of a [`Term`]'s three it moves, and how fast with this row.
    pub(super) fn effects(&self, row: &[f64]) -> impl Iterator<Item = (usize, f64)> + Clone {
        let slopes = self
            .slopes
            .iter()
            .map(|&(parameter, column)| (parameter as usize, row[column]));
        (0..INTERCEPTS).map(|i| (i, 1.0)).chain(slopes)
    }

    /// The highest peak, or the boundary fit, with the slope `dropped` held at 0.
    pub(super) fn solve(&self, dropped: Option<usize>) -> Option<Peak> {
        let climb = |shapes, start| {
            maximise(
                &Restricted {
                    regression: self,
                    shapes,
                    dropped,
                },
                start,
            )
        };
        let at_its_shape = |start: Vec<f64>| climb((start[0], start[0]), start);
        let constant = |shape: f64, scale: f64| {
            let slopes = self.slopes.iter().map(|_| 0.0);
            [shape, scale.ln(), 0.0]
                .into_iter()
                .chain(slopes)
                .collect::<Vec<f64>>()
        };
        // At shape 0 every start is in the support, however strong the trend.
        let (least, most) = order::extremes(&self.values);
        let light = at_its_shape(constant(0.0, (-least / 5.0).max(most / 50.0).max(1.0)));
        let light = light.filter(|peak| peak.converged)?;
        if self.family == Family::Gumbel {
            return Some(light);
        }

        let heights = (self.fitted(&light.parameters))
            .map(|(value, gev)| (value - gev.location()) / gev.scale());
        let mut short = light.parameters.clone();
        (short[0], short[1]) = (-0.9, short[1] + heights.fold(1.0, f64::max).ln());
        let short = at_its_shape(short)?;

        let shapes = self.bounds(0);
        let from_short = (short.value > light.value - LAST_GAIN).then(|| short.parameters.clone());
        let starts = [
            light.parameters,
            constant(self.constant.shape().max(-0.9), 1.0),
        ];
        let best = (starts.into_iter().chain(from_short))
            .filter_map(|start| climb(shapes, start))
            .filter(|peak| {
                peak.converged && shapes.0 < peak.parameters[0] && peak.parameters[0] < shapes.1
            })
            .max_by(|a, b| a.value.total_cmp(&b.value));
        let to_beat = best.as_ref().map_or(light.value, |peak| peak.value);
        if short.value + LAST_GAIN < to_beat {
            return best;
        }

        // At shape −1 nothing keeps a climb off the edge of the support, so it is approached by
        // steps that leave each distribution's end where it is.
        let lowered = |peak: &Peak, shape: f64| {
            let mut parameters = peak.parameters.clone();
            parameters[1] += (shape / parameters[0]).ln();
            parameters[0] = shape;
            parameters
        };
        let mut boundary = (2..9).fold(short, |peak, digits| {
            at_its_shape(lowered(&peak, 0.1_f64.powi(digits) - 1.0)).unwrap_or(peak)
        });
        boundary.parameters = lowered(&boundary, -1.0);
        if boundary.value > to_beat {
            Some(boundary)
        } else {
            best
        }
    }
}

impl LogLikelihood for Regression {
    fn expand(&self, parameters: &[f64]) -> Option<Expansion> {
        let ln_density = match self.family {
            Family::Gpd => Term::ln_gpd_density,
            Family::Gev | Family::Gumbel => Term::ln_gev_density,
        };
        let mut sum = Expansion::zero(parameters.len());
        for ((value, gev), row) in self.fitted(parameters).zip(self.rows()) {
            let term = ln_density(value - gev.location(), gev.shape(), gev.scale())?;
            sum.value += term.value;
            for (i, (a, x)) in self.effects(row).enumerate() {
                sum.gradient[i] += term.gradient[a] * x;
                for (entry, (b, y)) in sum.information.row_mut(i).iter_mut().zip(self.effects(row))
                {
                    *entry -= term.hessian[a][b] * x * y;
                }
            }
        }
        Some(sum)
    }

    fn bounds(&self, index: usize) -> (f64, f64) {
        match (index, self.family) {
            (0, Family::Gumbel) | (2, Family::Gpd) => (0.0, 0.0),
            (0, _) => (-1.0, self.constant.shape().max(1.0) + WILD_RISE),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }
}

/// The likelihood over some shapes, and perhaps without one slope.
struct Restricted<'a> {
    regression: &'a Regression,
    shapes: (f64, f64),
    dropped: Option<usize>,
}

impl LogLikelihood for Restricted<'_> {
    fn expand(&self, parameters: &[f64]) -> Option<Expansion> {
        self.regression.expand(parameters)
    }

    fn bounds(&self, index: usize) -> (f64, f64) {
        match index {
            0 => self.shapes,
            _ if self
                .dropped
                .is_some_and(|slope| index == INTERCEPTS + slope) =>
            {
                (0.0, 0.0)
            }
            _ => self.regression.bounds(index),
        }
    }
}
