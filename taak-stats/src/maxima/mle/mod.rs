//! The maximum-likelihood GEV: the highest peak of the likelihood over shapes from −1 up.
//!
//! The likelihood has no global maximum. It is unbounded below a shape of −1, and also as the shape
//! grows and the lower end closes on the smallest value. Between the two lie its peaks, and the
//! boundary fit, of shape −1, which ends at the largest value.
//!
//! On the [`surface`], each bend has one best fit, so the careful search walks along one line and
//! climbs every peak that it passes. The quick search climbs once, and hands over to the careful
//! one unless what it finds is an ordinary peak of a sample that fits.

pub(super) mod surface;

use surface::{BENDS, Scaled, Surface};

use crate::maximise::{LogLikelihood, Peak, maximise};

/// The quick search trusts a peak of these shapes, in a sample of at least this size.
const ORDINARY_SHAPES: std::ops::Range<f64> = -0.5..0.75;
const ORDINARY_SIZE: usize = 25;

/// The walk's step in the shape, near 0.
const STEP: f64 = 0.06;

/// Past this shape, a second peak comes only of the two smallest values lying close together.
const WILD_SHAPE: f64 = 3.0;

/// The fit as three parameters of the surface, or `None` if the likelihood has no peak.
pub(super) fn solve(scaled: &Scaled) -> Option<Peak> {
    let is_ordinary = |peak: &Peak| {
        peak.converged
            && ORDINARY_SHAPES.contains(&shape(peak))
            && peak.value > boundary(scaled).value
    };
    let quick =
        (scaled.values().len() >= ORDINARY_SIZE).then(|| climb(scaled, BENDS, guess(scaled)));
    match quick.flatten().filter(is_ordinary) {
        Some(peak) => Some(with_lift(scaled, peak)),
        None => solve_carefully(scaled),
    }
}

/// [`solve`], with no shortcut.
pub(super) fn solve_carefully(scaled: &Scaled) -> Option<Peak> {
    let gumbel = solve_gumbel(scaled)?;
    let mut peaks = Vec::new();
    for limit in [BENDS.0, last_bend(scaled)] {
        let mut before = Station::new(scaled, gumbel.clone());
        for next in walk(scaled, &gumbel, limit) {
            peaks.extend(peak_between(scaled, &before, &next));
            if shape(&next.best) > WILD_SHAPE && !peaks.is_empty() {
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
    let mut lowest = (peak.parameters[0], f64::INFINITY);
    for Station { best, .. } in walk(scaled, peak, last_bend(scaled)) {
        if best.value < cutoff {
            return Ok(best.parameters[0]);
        }
        // Near the boundary there is a dip before the peaks, not after them.
        if best.value < lowest.1 || shape(&best) < 0.0 {
            lowest = (best.parameters[0], best.value);
        }
    }
    Err(lowest.0)
}

/// The best fit at one bend, and the slope of the likelihood along the bends there.
struct Station {
    best: Peak,
    slope: f64,
}

impl Station {
    fn new(scaled: &Scaled, best: Peak) -> Self {
        let at = Surface {
            scaled,
            bends: BENDS,
        }
        .expand(&best.parameters[..2]);
        let slope = at.map_or(0.0, |at| at.gradient[0]);
        Self { best, slope }
    }
}

/// The stations after `from`, up to the bend `limit` or down to a shape of −1.
fn walk(scaled: &Scaled, from: &Peak, limit: f64) -> impl Iterator<Item = Station> {
    let (mut bend, mut slack) = (from.parameters[0], from.parameters[1]);
    std::iter::from_fn(move || {
        if bend == limit || (slack == 0.0 && limit < bend) {
            return None;
        }
        let rate = slack - bend;
        let step = (STEP * (rate + 2.0 * bend.max(0.0))).min(0.5 + bend.abs() / 4.0);
        bend = limit.clamp(bend - step, bend + step);
        let best = climb(scaled, (bend, bend), vec![bend, (rate + bend).max(0.0)])?;
        slack = best.parameters[1];
        Some(Station::new(scaled, best))
    })
}

/// The peak between neighbouring stations, if their slopes and heights show that there is one.
fn peak_between(scaled: &Scaled, a: &Station, b: &Station) -> Option<Peak> {
    let bend = |station: &Station| station.best.parameters[0];
    let (left, right) = if bend(a) < bend(b) { (a, b) } else { (b, a) };
    let (rises_from_left, rises_from_right) = (left.slope >= 0.0, right.slope <= 0.0);
    let start = if left.best.value >= right.best.value {
        rises_from_left.then_some(left)
    } else {
        rises_from_right.then_some(right)
    }?;
    let peak = climb(
        scaled,
        (bend(left), bend(right)),
        start.best.parameters[..2].to_vec(),
    )?;
    (peak.parameters[1] > 0.0).then_some(peak)
}

fn climb(scaled: &Scaled, bends: (f64, f64), start: Vec<f64>) -> Option<Peak> {
    maximise(&Surface { scaled, bends }, start)
}

fn with_lift(scaled: &Scaled, mut peak: Peak) -> Peak {
    let lift = scaled.best_lift(peak.parameters[0], peak.parameters[1]);
    peak.parameters.push(lift);
    peak
}

fn shape(peak: &Peak) -> f64 {
    peak.parameters[0] / (peak.parameters[1] - peak.parameters[0])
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
