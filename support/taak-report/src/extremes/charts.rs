//! The plots by which a fitted distribution is judged.

use taak_stats::Interval;
use taak_stats::diagnostics::Point;

use super::tables::interval_heading;
use crate::{Axis, Chart, Colour};

/// About the most dots in a chart, so that a million rows make a small page.
pub(crate) const MOST_DOTS: usize = 500;

/// Points along the return-level curve.
const CURVE_POINTS: usize = 24;

/// The periods at which to draw the return levels.
pub(crate) fn periods(shortest: f64, longest: f64) -> impl Iterator<Item = f64> {
    let at = move |i| shortest * (longest / shortest).powf(i as f64 / CURVE_POINTS as f64);
    (0..=CURVE_POINTS).map(at)
}

/// The model's level at each period of `curve`, and the `observed` periods and levels, ascending.
pub(crate) fn return_levels(
    period_heading: &str,
    confidence: f64,
    curve: &[(f64, Interval<f64>)],
    observed: &[(f64, f64)],
) -> Chart {
    let band = curve.iter().map(|(x, y)| (*x, y.lower(), y.upper()));
    let line = curve.iter().map(|(x, y)| (*x, y.estimate()));
    let reach = curve.iter().flat_map(|(_, y)| [y.lower(), y.upper()]);
    Chart::new(
        "Return levels",
        Axis::log(period_heading),
        axis_for("level", reach),
    )
    .band(interval_heading(confidence), Colour::Blue, band)
    .line("model", Colour::Blue, line)
    .points("observed", Colour::Ink, thinned(observed).copied())
}

pub(crate) fn qq(points: &[Point<f64>]) -> Chart {
    let levels = || points.iter().map(|point| point.observed);
    against_model("Quantiles (QQ)", points, |whose| {
        axis_for(&format!("{whose} level"), levels())
    })
}

pub(crate) fn pp(points: &[Point<f64>]) -> Chart {
    against_model("Probabilities (PP)", points, |whose| {
        Axis::linear(format!("{whose} probability"))
    })
}

fn against_model(title: &str, points: &[Point<f64>], axis: impl Fn(&str) -> Axis) -> Chart {
    let diagonal = [points.first(), points.last()].into_iter().flatten();
    let dots = thinned(points).map(|point| (point.model, point.observed));
    Chart::new(title, axis("model"), axis("observed"))
        .line("", Colour::Blue, diagonal.map(|p| (p.model, p.model)))
        .points("", Colour::Ink, dots)
}

/// Logarithmic for positive values that span a factor of 50, where a heavy tail would otherwise
/// crowd everything into a corner.
pub(crate) fn axis_for(label: &str, values: impl Iterator<Item = f64>) -> Axis {
    let empty = (f64::INFINITY, f64::NEG_INFINITY);
    let (least, most) = values.fold(empty, |(least, most), x| (least.min(x), most.max(x)));
    if least > 0.0 && most > 50.0 * least {
        Axis::log(label)
    } else {
        Axis::linear(label)
    }
}

/// From the extreme inward: every one of the last points, then ever fewer.
fn thinned<T>(points: &[T]) -> impl Iterator<Item = &T> {
    let widest = points.len().div_ceil(MOST_DOTS / 2);
    let next = move |&rank: &usize| Some(rank + (rank / 40).clamp(1, widest.max(1)));
    std::iter::successors(Some(1), next)
        .map_while(|rank| points.get(points.len().checked_sub(rank)?))
}
