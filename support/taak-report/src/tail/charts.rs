//! The diagnostic plots.

use taak_stats::analysis::ThresholdPlots;
use taak_stats::diagnostics::{self, Point};
use taak_stats::threshold::{Candidate, Selection};
use taak_stats::{Error, Interval, Threshold};

use super::Analysis;
use super::tables::period_heading;
use crate::extremes::charts::{self, axis_for};
use crate::extremes::tables::interval_heading;
use crate::{Axis, Chart, Colour};

const MOST_BINS: usize = 30;

/// Smaller p-values are drawn at this one.
const SMALLEST_P: f64 = 1e-4;

pub(super) fn of_fit(analysis: &Analysis) -> Result<[Chart; 4], Error> {
    let qq = diagnostics::qq(analysis.model());
    Ok([
        return_levels(analysis)?,
        density(analysis, &qq),
        charts::qq(&qq),
        charts::pp(&diagnostics::pp(analysis.model())),
    ])
}

pub(super) fn of_thresholds(analysis: &Analysis, plots: &ThresholdPlots<f64>) -> Vec<Chart> {
    let (selection, used) = (&plots.selection, analysis.threshold);
    let thresholds = selection.candidates().iter().map(|c| c.threshold.value());
    let across = axis_for("threshold", thresholds.chain([used]));
    let banded = |title: &str, series: Vec<(Threshold<f64>, Interval<f64>)>| {
        let points = || series.iter().map(|(threshold, y)| (threshold.value(), y));
        let band = points().map(|(x, y)| (x, y.lower(), y.upper()));
        let chart = Chart::new(title, across.clone(), Axis::linear(title.to_lowercase()))
            .band(interval_heading(analysis.confidence), Colour::Blue, band)
            .line("", Colour::Blue, points().map(|(x, y)| (x, y.estimate())));
        (!series.is_empty()).then_some(chart)
    };
    let means = plots.mean_excess.iter().map(|p| (p.threshold, p.mean));
    let shapes = plots.stability.iter().map(|p| (p.threshold, p.shape));
    let scales = plots
        .stability
        .iter()
        .map(|p| (p.threshold, p.modified_scale));
    let charts = [
        Some(
            discrepancies(selection, across.clone())
                .unwrap_or_else(|| p_values(selection, across.clone())),
        ),
        banded("Mean excess", means.collect()),
        banded("Shape", shapes.collect()),
        banded("Modified scale", scales.collect()),
    ];
    let mark = |chart: Chart| chart.vertical("threshold used", Colour::Orange, used);
    charts.into_iter().flatten().map(mark).collect()
}

fn return_levels(analysis: &Analysis) -> Result<Chart, Error> {
    let (model, unit) = (analysis.model(), analysis.per_year.unwrap_or(1.0));
    // A hair beyond the threshold's own period, which rounding could put short of it.
    let shortest = model.return_period(analysis.threshold)? * (1.0 + 1e-12) / unit;
    let periods = charts::periods(shortest, 10.0 * analysis.observations as f64 / unit);
    let curve = periods.map(|period| Ok((period, analysis.return_level(period)?.level)));
    let curve: Vec<_> = curve.collect::<Result<_, Error>>()?;
    let observed = diagnostics::return_levels(model).into_iter();
    let observed: Vec<_> = observed.map(|p| (p.period / unit, p.observed)).collect();
    let heading = period_heading(analysis);
    Ok(charts::return_levels(
        heading,
        analysis.confidence,
        &curve,
        &observed,
    ))
}

/// A histogram of the tail under the fitted density, short of the sparse last fiftieth.
fn density(analysis: &Analysis, points: &[Point<f64>]) -> Chart {
    let (start, gpd) = (analysis.threshold, analysis.model().fit().gpd());
    let outward = analysis.tail.pick(1.0, -1.0);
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
        let height = (within(far) - below) / (count + analysis.censored) as f64 / width;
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

fn p_values(selection: &Selection<f64>, across: Axis) -> Chart {
    let dot = |c: &Candidate<f64>| (c.threshold.value(), c.p_value.max(SMALLEST_P));
    let (rejected, kept) = selection.candidates().split_at(selection.rejected());
    let up = Axis::log(format!("p-value, at least {SMALLEST_P}")).including(1.0);
    Chart::new("Anderson–Darling tests", across, up)
        .horizontal("0.05", Colour::Grey, 0.05)
        .points("rejected", Colour::Red, rejected.iter().map(dot))
        .points("not rejected", Colour::Blue, kept.iter().map(dot))
}

fn discrepancies(selection: &Selection<f64>, across: Axis) -> Option<Chart> {
    let dot = |c: &Candidate<f64>| Some((c.threshold.value(), c.discrepancy?));
    let dots: Vec<_> = selection
        .candidates()
        .iter()
        .map(dot)
        .collect::<Option<_>>()?;
    let chart = Chart::new(
        "Expected quantile discrepancy",
        across,
        Axis::linear("discrepancy"),
    );
    Some(chart.points("", Colour::Blue, dots))
}
