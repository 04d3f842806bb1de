//! The paper's figure of W² against k, across queries.

use std::collections::BTreeMap;
use std::path::Path;

use taak_formats::output::write_file;
use taak_rag::Truncator;
use taak_rag::policy::{TailAware, Window};
use taak_report::{Axis, Chart, Colour, figure};

use crate::Result;
use crate::pools::Set;

/// So many of the first queries get a curve of their own.
const DRAWN_QUERIES: usize = 8;

/// The first set, the simulated one, is drawn large and alone.
pub fn draw(sets: &[Set], folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    let (simulated, real) = sets.split_at(1);
    for (sets, name, (width, height)) in [
        (simulated, "paper-w2-simulated.svg", (720, 340)),
        (real, "paper-w2-runs.svg", (340, 320)),
    ] {
        let charts = sets.iter().map(|set| Ok(chart(set)?.size(width, height)));
        let charts = charts.collect::<Result<Vec<_>>>()?;
        if !charts.is_empty() {
            write_file(&folder.join(name), figure(&charts, 3).as_bytes())?;
        }
    }
    Ok(())
}

fn chart(set: &Set) -> Result<Chart> {
    let truncator = Truncator::new(TailAware::default().window(Window::Exhaustive)).evidence(true);
    let mut chart = Chart::new(&set.name, Axis::whole("k"), Axis::log("W²"));
    let mut by_k = BTreeMap::<usize, Vec<f64>>::new();
    for (index, scores) in set.scores.iter().enumerate() {
        let cut = truncator.cut(scores)?;
        let curve = cut.evidence().map_or(&[][..], |evidence| &evidence.curve);
        for fit in curve {
            by_k.entry(fit.k).or_default().push(fit.statistic);
        }
        if index < DRAWN_QUERIES {
            let points = curve.iter().map(|fit| (fit.k as f64, fit.statistic));
            chart = chart.hairline(
                if index == 0 { "a query" } else { "" },
                Colour::Grey,
                points,
            );
        }
    }

    // W² is so skewed that the paper's mean ± standard deviation would reach below zero.
    let (mut means, mut middles) = (Vec::new(), Vec::new());
    for (k, mut values) in by_k {
        values.sort_by(f64::total_cmp);
        let (k, n) = (k as f64, values.len());
        means.push((k, values.iter().sum::<f64>() / n as f64));
        middles.push((k, values[n / 10], values[n - 1 - n / 10]));
    }
    Ok(chart
        .band("middle 80%", Colour::Blue, middles)
        .line("mean", Colour::Blue, means))
}
