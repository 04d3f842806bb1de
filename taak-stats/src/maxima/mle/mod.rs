//! The maximum-likelihood GEV: the highest peak of the likelihood over shapes from −1 up.
//!
//! The likelihood has no global maximum. It is unbounded below a shape of −1, and also as the shape
//! grows and the lower end closes on the smallest value. Between the two lie its peaks, and the
//! boundary fit, of shape −1, which ends at the largest value.
//!
//! On the [`surface`], each bend has one best fit, so the careful search walks along one line and
//! climbs every peak that it passes. The quick search climbs once, and hands over to the careful
//! one unless it finds a peak that fits the sample well.

pub(super) mod surface;

use fearless_simd::Level;
use surface::{BENDS, Scaled, Surface};

use crate::gev::reduced_below;
use crate::maximise::{Peak, maximise};

/// The quick search trusts a peak in a sample of at least this size, if at each of some evenly
/// spaced quantiles the share of the values below is off by less than chance allows, within
/// `MISFITS`. A second, higher peak needs a mixture, which fits worse: the property tests bear that
/// out, but it is not proved.
const ORDINARY_SIZE: usize = 25;
const QUANTILES: u32 = 16;
const MISFITS: (f64, f64) = (0.06, 0.11);

/// The walk's step in the shape, near 0.
const STEP: f64 = 0.08;

/// A station is this near, in log-likelihood a value, before its last correction.
const NEAR: f64 = 1e-4;

/// Past this shape, a second peak comes only of the two smallest values lying close together.
const WILD_SHAPE: f64 = 3.0;

/// The fit as three parameters of the surface, or `None` if the likelihood has no peak.
pub(super) fn solve(scaled: &Scaled) -> Option<Peak> {
    let is_large = scaled.values().len() >= ORDINARY_SIZE;
    let quick = is_large.then(|| summit(scaled, guess(scaled))).flatten();
    let quick = quick.map(|peak| with_lift(scaled, peak));
    let is_ordinary = |peak: &Peak| peak.value > boundary(scaled).value && fits(scaled, peak);
    quick
        .filter(is_ordinary)
        .or_else(|| solve_carefully(scaled))
}

fn fits(scaled: &Scaled, peak: &Peak) -> bool {
    let (gev, values) = (surface::gev(&peak.parameters), scaled.values());
    let allowed = (0.8 / (values.len() as f64).sqrt()).clamp(MISFITS.0, MISFITS.1);
    let is_near = |share: f64| {
        let quantile = gev.value_at(reduced_below(share));
        let below = values.iter().filter(|&&z| z <= quantile).count();
        (below as f64 / values.len() as f64 - share).abs() < allowed
    };
    gev.shape() < WILD_SHAPE && (1..QUANTILES).all(|i| is_near(f64::from(i) / f64::from(QUANTILES)))
}

/// [`solve`], with no shortcut.
pub(super) fn solve_carefully(scaled: &Scaled) -> Option<Peak> {
    let gumbel = solve_gumbel(scaled)?;
    let mut peaks = Vec::new();
    for limit in [BENDS.0, last_bend(scaled)] {
        let mut stations = walk(scaled, &gumbel, limit);
        let mut before = stations.next()?;
        for next in stations {
            peaks.extend(before.peak_before(next, scaled));
            if next.shape() > WILD_SHAPE && !peaks.is_empty() {
                break;
            }
            before = next;
        }
    }
    let boundary = boundary(scaled);
    match peaks.into_iter().max_by(|a, b| a.value.total_cmp(&b.value)) {
        Some(peak) if peak.value > boundary.value => Some(with_lift(scaled, peak)),
        // A boundary that even the Gumbel beats is only the far side of the unbounded rise.
        _ => (boundary.value >= gumbel.value).then_some(boundary),
    }
}

/// The best fit of shape 0.
pub(super) fn solve_gumbel(scaled: &Scaled) -> Option<Peak> {
    let peak = climb(scaled, (0.0, 0.0), vec![0.0, 1.0 / scaled.mean()])?;
    Some(with_lift(scaled, peak))
}

/// The fit of shape −1: the distance below the largest value is exponential.
pub(super) fn boundary(scaled: &Scaled) -> Peak {
    let scale = 1.0 - scaled.mean();
    Peak {
        parameters: vec![BENDS.0, 0.0, -scale.ln()],
        value: -(scaled.values().len() as f64) * (scale.ln() + 1.0),
        converged: true,
    }
}

/// The bend at which, going on from `peak`, the likelihood has fallen to `cutoff`; or as an error,
/// the bend at which it turns up again without having done so.
pub(super) fn reach(scaled: &Scaled, peak: &Peak, cutoff: f64) -> Result<f64, f64> {
    let mut lowest = (peak.parameters[0] + 1.0, f64::INFINITY);
    for station in walk(scaled, peak, last_bend(scaled)).skip(1) {
        if station.value < cutoff {
            return Ok(station.bend);
        }
        // Near the boundary there is a dip before the peaks, not after them.
        if station.value < lowest.1 || station.shape() < 0.0 {
            lowest = (station.bend, station.value);
        }
    }
    Err(lowest.0)
}

/// The best fit at one bend.
#[derive(Clone, Copy)]
struct Station {
    bend: f64,
    slack: f64,
    value: f64,
    /// How fast the value changes with the bend, and how fast the slack does.
    slope: f64,
    drift: f64,
}

impl Station {
    /// From a good guess at the `slack`, this takes one pass.
    fn new(scaled: &Scaled, bend: f64, slack: f64) -> Option<Self> {
        let corrected = |slack: f64| {
            let at = scaled.expand(Level::new(), &[bend, slack])?;
            let (cross, curvature) = (at.information[(0, 1)], at.information[(1, 1)]);
            let step = (at.gradient[1] / curvature).max(-slack);
            let gain = step * (at.gradient[1] - curvature * step / 2.0);
            (gain < NEAR * scaled.values().len() as f64).then_some(Self {
                bend,
                slack: slack + step,
                value: at.value + gain,
                slope: at.gradient[0] - cross * step,
                drift: -cross / curvature,
            })
        };
        corrected(slack)
            .or_else(|| corrected(climb(scaled, (bend, bend), vec![bend, slack])?.parameters[1]))
    }

    fn shape(self) -> f64 {
        self.bend / (self.slack - self.bend)
    }

    /// The peak on the way to `next`, if the higher of the two rises toward the other.
    fn peak_before(self, next: Self, scaled: &Scaled) -> Option<Peak> {
        let (high, low) = if self.value >= next.value {
            (self, next)
        } else {
            (next, self)
        };
        let rises = high.slope * (low.bend - high.bend) >= 0.0;
        summit(scaled, rises.then(|| vec![high.bend, high.slack])?)
    }
}

/// The stations from `start` on, up to the bend `limit` or down to a shape of −1.
fn walk(scaled: &Scaled, start: &Peak, limit: f64) -> impl Iterator<Item = Station> {
    let first = Station::new(scaled, start.parameters[0], start.parameters[1]);
    std::iter::successors(
        first,
        move |&Station {
                  bend, slack, drift, ..
              }| {
            if bend == limit || (slack == 0.0 && limit < bend) {
                return None;
            }
            let rate = slack - bend;
            let step = (STEP * (rate + 2.0 * bend.max(0.0))).min(0.5 + bend.abs() / 4.0);
            let next = limit.clamp(bend - step, bend + step);
            let guess = (slack + drift * (next - bend))
                .max(next + rate / 2.0)
                .max(0.0);
            Station::new(scaled, next, guess)
        },
    )
}

/// The peak above `start`, unless the climb runs off to either end.
fn summit(scaled: &Scaled, start: Vec<f64>) -> Option<Peak> {
    let is_inside = |p: &[f64]| BENDS.0 < p[0] && p[0] < BENDS.1 && p[1] > 0.0;
    climb(scaled, BENDS, start).filter(|peak| peak.converged && is_inside(&peak.parameters))
}

fn climb(scaled: &Scaled, bends: (f64, f64), start: Vec<f64>) -> Option<Peak> {
    maximise(&Surface { scaled, bends }, start)
}

fn with_lift(scaled: &Scaled, mut peak: Peak) -> Peak {
    let lift = scaled.best_lift(peak.parameters[0], peak.parameters[1]);
    peak.parameters.push(lift);
    peak
}

/// A Gumbel sample's range and mean are known roughly; the bend moves the mean to where it belongs.
fn guess(scaled: &Scaled) -> Vec<f64> {
    let ln_n = (scaled.values().len() as f64).ln();
    let below_mean = ln_n.ln() + 0.7;
    let mean = scaled.mean();
    let bend = 2.0 * (below_mean / ln_n * (1.0 - mean) / mean).ln();
    let rate = ln_n + below_mean;
    let bend = bend.clamp(-rate / 2.0, rate);
    vec![bend, rate + bend]
}

/// Well past the bend that puts the lower end as near the smallest value as the next value is,
/// the likelihood is convex, and has no more peaks.
fn last_bend(scaled: &Scaled) -> f64 {
    let above = scaled.values().iter().filter(|&&z| z > 0.0);
    (10.0 - above.fold(1.0, |least: f64, &z| least.min(z)).ln()).min(BENDS.1)
}
