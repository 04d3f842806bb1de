//! The diagnostic plots.

use taak_report::{Axis, Chart, Colour};
use taak_stats::diagnostics::{self, Point};
use taak_stats::threshold::{self, Candidate, Selection};
use taak_stats::{Error, Interval, Threshold};

use super::analysis::Analysis;
use super::tables::{interval_heading, period_heading};
use super::trials::Trials;

/// About the most dots in a chart, so that a million rows make a small page.
const MOST_DOTS: usize = 500;

const MOST_BINS: usize = 30;

/// Points along the return-level curve.
const CURVE_POINTS: usize = 24;

/// Smaller p-values are drawn at this one.
const SMALLEST_P: f64 = 1e-4;

pub(super) fn of_fit(analysis: &Analysis) -> Result<[Chart; 4], Error> {
    let qq = diagnostics::qq(&analysis.model);
    let pp = diagnostics::pp(&analysis.model);
    Ok([
        return_levels(analysis)?,
        density(analysis, &qq),
        against_model("Quantiles (QQ)", &qq, |whose| {
            axis_for(
                &format!("{whose} level"),
                qq.iter().map(|point| point.observed),
            )
        }),
        against_model("Probabilities (PP)", &pp, |whose| {
            Axis::linear(format!("{whose} probability"))
        }),
    ])
}

pub(super) fn of_thresholds(
    analysis: &Analysis,
    Trials { values, selection }: &Trials,
) -> Result<[Chart; 4], Error> {
    let confidence = analysis.args.confidence;
    let thresholds = || selection.candidates().iter().map(|c| c.threshold);
    let means = threshold::mean_excess(values, thresholds(), confidence)?;
    let fits = threshold::stability(values, thresholds(), confidence)?;

    let used = analysis.model.threshold().value();
    let across = axis_for(
        "threshold",
        thresholds().map(Threshold::value).chain([used]),
    );
    let banded = |title: &str, series: Vec<(Threshold<f64>, Interval<f64>)>| {
        let series = || series.iter().map(|(threshold, y)| (threshold.value(), y));
        let band = series().map(|(x, y)| (x, y.lower(), y.upper()));
        Chart::new(title, across.clone(), Axis::linear(title.to_lowercase()))
            .band(interval_heading(confidence), Colour::Blue, band)
            .line("", Colour::Blue, series().map(|(x, y)| (x, y.estimate())))
    };
    let means = means.iter().map(|point| (point.threshold, point.mean));
    let shapes = fits.iter().map(|point| (point.threshold, point.shape));
    let scales = fits.iter().map(|p| (p.threshold, p.modified_scale));
    let charts = [
        p_values(selection, across.clone()),
        banded("Mean excess", means.collect()),
        banded("Shape", shapes.collect()),
        banded("Modified scale", scales.collect()),
    ];
    Ok(charts.map(|chart| chart.vertical("threshold used", Colour::Orange, used)))
}

fn return_levels(analysis: &Analysis) -> Result<Chart, Error> {
    let Analysis { args, model, .. } = analysis;
    let unit = args.period_unit();
    let shortest = model.return_period(model.threshold().value())?;
    let longest = 10.0 * model.observations() as f64;
    let mut curve = Vec::new();
    for i in 0..=CURVE_POINTS {
        let period = shortest * (longest / shortest).powf(i as f64 / CURVE_POINTS as f64);
        curve.push((period / unit, analysis.intervals.return_level(period)?));
    }
    let band = curve.iter().map(|(x, y)| (*x, y.lower(), y.upper()));
    let line = curve.iter().map(|(x, y)| (*x, y.estimate()));
    let observed = diagnostics::return_levels(model);
    let dots = thinned(&observed).map(|point| (point.period / unit, point.observed));

    let reach = curve.iter().flat_map(|(_, y)| [y.lower(), y.upper()]);
    let periods = Axis::log(period_heading(args.per_year));
    Ok(
        Chart::new("Return levels", periods, axis_for("level", reach))
            .band(interval_heading(args.confidence), Colour::Blue, band)
            .line("model", Colour::Blue, line)
            .points("observed", Colour::Ink, dots),
    )
}

/// A histogram of the tail under the fitted density, short of the sparse last fiftieth.
fn density(analysis: &Analysis, points: &[Point<f64>]) -> Chart {
    let (start, gpd) = (
        analysis.model.threshold().value(),
        analysis.model.fit().gpd(),
    );
    let outward = analysis.args.side().pick(1.0, -1.0);
    let excesses: Vec<f64> = points
        .iter()
        .map(|p| outward * (p.observed - start))
        .collect();
    let count = excesses.len();
    let reach = excesses[count - 1 - count / 50];

    // Bins that hold a whole number of rounding steps do not alternate between high and low.
    let gaps = excesses.windows(2).map(|pair| pair[1] - pair[0]);
    let step = gaps.filter(|&gap| gap > 0.0).fold(reach, f64::min);
    let wanted = reach / count.isqrt().min(MOST_BINS) as f64;
    let width = wanted + (-wanted).rem_euclid(step);
    let within = |excess: f64| excesses.partition_point(|&z| z <= excess + step / 4.0) as f64;
    let bins = (reach / width).ceil().min(MOST_BINS as f64);
    let bars = (0..bins as usize).map(|bin| {
        let (near, far) = (bin as f64 * width, (bin + 1) as f64 * width);
        let below = if bin == 0 { 0.0 } else { within(near) };
        let height = (within(far) - below) / count as f64 / width;
        (start + outward * near, start + outward * far, height)
    });
    let curve = (0..=100).map(|i| {
        let excess = bins * width * f64::from(i) / 100.0;
        (start + outward * excess, gpd.pdf(excess))
    });
    Chart::new("Density", Axis::linear("level"), Axis::linear("density"))
        .bars("observed", Colour::Grey, bars)
        .line("model", Colour::Blue, curve)
}

fn against_model(title: &str, points: &[Point<f64>], axis: impl Fn(&str) -> Axis) -> Chart {
    let diagonal = [points.first(), points.last()].into_iter().flatten();
    let dots = thinned(points).map(|point| (point.model, point.observed));
    Chart::new(title, axis("model"), axis("observed"))
        .line("", Colour::Blue, diagonal.map(|p| (p.model, p.model)))
        .points("", Colour::Ink, dots)
}

fn p_values(selection: &Selection<f64>, across: Axis) -> Chart {
    let dot = |c: &Candidate<f64>| (c.threshold.value(), c.p_value.max(SMALLEST_P));
    let (rejected, kept) = selection.candidates().split_at(selection.rejected());
    let up = Axis::log(format!("p-value, at least {SMALLEST_P}")).including(1.0);
    Chart::new("Anderson–Darling tests", across, up)
        .horizontal("0.05", Colour::Grey, 0.05)
        .points("rejected", Colour::Red, rejected.iter().map(dot))
        .points("not rejected", Colour::Blue, kept.iter().map(dot))
}

/// Logarithmic for positive values that span a factor of 50, where a heavy tail would otherwise
/// crowd everything into a corner.
fn axis_for(label: &str, values: impl Iterator<Item = f64>) -> Axis {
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
