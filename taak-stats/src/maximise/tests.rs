//! Holds the general methods against the generalized Pareto distribution's own, which share no
//! step with them.

use approx::assert_relative_eq;

use super::*;
use crate::tail::mean_beyond;
use crate::{Fit, Gpd};

struct Excesses(Vec<f64>);

impl LogLikelihood for Excesses {
    fn expand(&self, parameters: &[f64]) -> Option<Expansion> {
        let term = |&excess| Term::ln_gpd_density(excess, parameters[0], parameters[1].exp());
        Some(self.0.iter().map(term).sum::<Option<Term>>()?.expansion(2))
    }

    fn bounds(&self, index: usize) -> (f64, f64) {
        ([-1.0, f64::NEG_INFINITY][index], f64::INFINITY)
    }
}

/// Evenly spaced quantiles, with their fit.
fn samples() -> impl Iterator<Item = (Excesses, Fit<f64>)> {
    let shapes = [-0.9, -0.6, -0.3, 0.0, 0.3, 1.0, 2.0].into_iter();
    let cases = shapes.flat_map(|shape| [10, 30, 300].map(|size| (shape, size)));
    cases.map(|(shape, size)| {
        let gpd = Gpd::new(shape, 1.0).unwrap();
        let at = |i| gpd.quantile((f64::from(i) + 0.5) / f64::from(size));
        let excesses: Vec<f64> = (0..size).map(|i| at(i).unwrap()).collect();
        let fit = crate::fit(&excesses).unwrap();
        (Excesses(excesses), fit)
    })
}

#[test]
fn derivatives_agree_with_differences() {
    let shapes = [-0.4, -1e-9, 0.0, 0.01, 0.7].into_iter();
    for (shape, value) in shapes.flat_map(|shape| [-0.5, 0.3, 2.5].map(|value| (shape, value))) {
        let term = |p: &[f64]| Term::ln_gev_density(value - p[2], p[0], p[1].exp()).unwrap();
        let at = [shape, 0.2, 0.1];
        let (exact, rough) = (
            term(&at).expansion(3),
            differentiate(|p| term(p).value, &at),
        );
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            assert_relative_eq!(exact.gradient[i], rough.gradient[i], epsilon = 1e-5);
            let (exact, rough) = (exact.information[(i, j)], rough.information[(i, j)]);
            assert_relative_eq!(exact, rough, epsilon = 1e-5, max_relative = 1e-5);
        }
    }
}

#[test]
fn the_peak_and_its_covariance_are_the_fit_s() {
    for (excesses, fit) in samples().filter(|(_, fit)| fit.shape() > -0.5) {
        let peak = maximise(&excesses, vec![0.1, 1.0]).unwrap();
        assert!(peak.converged);
        assert_relative_eq!(peak.parameters[0], fit.shape(), epsilon = 1e-7);
        assert_relative_eq!(peak.value, fit.log_likelihood(), epsilon = 1e-9);
        let variance = covariance(&excesses, &peak.parameters).unwrap()[(0, 0)];
        let shape_se = fit.covariance().unwrap().shape_se();
        assert_relative_eq!(variance.sqrt(), shape_se, max_relative = 1e-6);
    }
}

#[test]
fn ranges_are_those_of_the_exact_outline() {
    for (excesses, fit) in samples() {
        let peak = Peak {
            parameters: vec![fit.shape(), fit.scale().ln()],
            value: fit.log_likelihood(),
            converged: true,
        };
        let region = Region::new(excesses, &peak, 0.95).unwrap();
        let exact = fit.profile_intervals(0.95).unwrap();
        let gpd = |p: &[f64]| Gpd::new(p[0], p[1].exp()).unwrap();
        let hazard = 1000_f64.ln();
        let level = region.range(|p| gpd(p).excess_at(hazard));
        let shortfall = region.end(Side::Upper, |p| mean_beyond(&gpd(p), hazard));
        let pairs = [
            (region.parameter(0).0, exact.shape().lower()),
            (region.parameter(0).1, exact.shape().upper()),
            (level.0, exact.quantile(0.999).unwrap().lower()),
            (level.1, exact.quantile(0.999).unwrap().upper()),
            (shortfall, exact.expected_shortfall(0.999).unwrap().upper()),
        ];
        for (found, exact) in pairs {
            assert_relative_eq!(found, exact, epsilon = 1e-5, max_relative = 1e-5);
        }
    }
}
