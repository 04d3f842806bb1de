//! What the default would score had its constants been chosen without each collection.
//!
//! The shipped rule has no settings for them, so this is a twin of it, checked against it on every
//! list before it is used.

use taak_rag::metrics::Quality;
use taak_rag::{Ranked, Truncator};
use taak_report::percent;

use crate::Result;
use crate::runs::{DEPTH, Run, collections, mean};
use crate::table::Table;

/// The constants are chosen for the sum of the F1 at these depths.
const DEPTHS: [usize; 2] = [DEPTH, 20];

#[derive(Clone, Copy)]
struct Constants {
    /// How far the band reaches toward the background.
    reach: f64,
    horizon: f64,
    /// How many times a result's own drop counts against it.
    gap_weight: f64,
    /// Where the spacings start and end, in tenths of the list.
    noise: (usize, usize),
    within_share: f64,
}

const SHIPPED: Constants = Constants {
    reach: 0.5,
    horizon: 200.0,
    gap_weight: 1.0,
    noise: (4, 9),
    within_share: 1.0 / 7.0,
};

fn grid() -> Vec<Constants> {
    let mut grid = vec![SHIPPED];
    let mut vary = |values: &[f64], set: fn(&mut Constants, f64)| {
        let pairs = grid
            .iter()
            .flat_map(|&own| values.iter().map(move |&v| (own, v)));
        let varied = pairs.map(|(mut own, value)| {
            set(&mut own, value);
            own
        });
        grid = varied.collect();
    };
    vary(&[0.3, 0.4, 0.5, 0.6], |own, v| own.reach = v);
    vary(&[100.0, 200.0, 500.0, 1000.0], |own, v| own.horizon = v);
    vary(&[0.0, 0.5, 1.0, 2.0], |own, v| own.gap_weight = v);
    vary(&[1.0, 4.0, 6.0], |own, v| own.noise.0 = v as usize);
    vary(&[7.0, 9.0], |own, v| own.noise.1 = v as usize);
    vary(&[0.1, 1.0 / 7.0, 0.2], |own, v| own.within_share = v);
    grid
}

impl Constants {
    fn k(&self, ranked: &Ranked) -> usize {
        let (h, n, tolerance) = (ranked.heights(), ranked.len(), ranked.tolerance());
        if ranked.is_flat() {
            return n;
        }
        let (first, last) = ((n * self.noise.0 / 10).max(1), n * self.noise.1 / 10);
        let spacings = (first..=last).map(|i| i as f64 * (h[i - 1] - h[i]));
        let scale = spacings.sum::<f64>() / (last + 1 - first) as f64;
        let background = h[last] - scale * (self.horizon / (last + 1) as f64).ln();
        let between_groups = self.between_groups(&h[..=last], tolerance);
        let edge = between_groups.unwrap_or(1.0 - self.reach * (1.0 - background));
        let is_out = |&i: &usize| h[i] - self.gap_weight * (h[i - 1] - h[i]) < edge - tolerance;
        ranked.through_tie((1..n).find(is_out).unwrap_or(n))
    }

    fn between_groups(&self, heights: &[f64], tolerance: f64) -> Option<f64> {
        let (n, sum) = (heights.len() as f64, heights.iter().sum::<f64>());
        let total: f64 = heights.iter().map(|h| (h - sum / n).powi(2)).sum();
        let mut to_beat = total * (1.0 - self.within_share * (n - 2.0) / n) * (1.0 - tolerance);
        let (mut above, mut midpoint) = (0.0, None);
        for split in 1..heights.len() {
            above += heights[split - 1];
            let m = split as f64;
            let (upper, lower) = (above / m, (sum - above) / (n - m));
            let between = (upper - lower).powi(2) * m * (n - m) / n;
            if total > 0.0 && between > to_beat {
                (to_beat, midpoint) = (between * (1.0 + tolerance), Some(upper.midpoint(lower)));
            }
        }
        midpoint
    }
}

/// The run's mean F1 at `depth` under each of the constants.
fn f1s(run: &Run, depth: usize, grid: &[Constants]) -> Result<Vec<f64>> {
    let (band, queries) = (Truncator::default().depth(depth), run.usable(depth)?);
    let mut means = vec![0.0; grid.len()];
    for query in &queries {
        let ranked = band.rank(query.scores())?;
        if SHIPPED.k(&ranked) != band.cut(query.scores())?.k() {
            return Err(format!("{}: the twin no longer cuts as `band` does", run.name).into());
        }
        let hits = |k: usize| query.relevant()[..k].iter().filter(|&&hit| hit).count();
        let relevant = hits(ranked.len());
        for (constants, mean) in grid.iter().zip(&mut means) {
            let k = constants.k(&ranked);
            *mean += Quality::new(hits(k), k, relevant).f1() / queries.len() as f64;
        }
    }
    Ok(means)
}

/// A collection's F1 at both depths, under each of the constants.
fn scores(runs: &[Run], grid: &[Constants]) -> Result<Vec<[f64; 2]>> {
    let mut scores = vec![[0.0; 2]; grid.len()];
    for run in runs {
        for (column, depth) in DEPTHS.into_iter().enumerate() {
            for (score, f1) in scores.iter_mut().zip(f1s(run, depth, grid)?) {
                score[column] += f1 / runs.len() as f64;
            }
        }
    }
    Ok(scores)
}

pub fn left_out(runs: &[Run]) -> Result<Table> {
    let grid = grid();
    let under = |grid: &[Constants]| -> Result<Vec<_>> {
        collections(runs).map(|runs| scores(runs, grid)).collect()
    };
    let (shipped, all) = (under(&[SHIPPED])?, under(&grid)?);
    let best_without = |left_out: Option<usize>| {
        let others = (0..all.len()).filter(|&other| Some(other) != left_out);
        let total = |choice: usize| others.clone().flat_map(|at| all[at][choice]).sum::<f64>();
        let best = (0..grid.len()).max_by(|&a, &b| total(a).total_cmp(&total(b)));
        best.unwrap_or_default()
    };

    let mut table = Table::new(["Constants", "F1 at depth 100", "F1 at depth 20"]);
    let shipped = mean(shipped.iter().map(|own| Ok(own[0])))?;
    table.row(
        "shipped, chosen with every collection in view",
        shipped.map(percent),
    );
    if all.len() > 1 {
        let unseen = mean((0..all.len()).map(|at| Ok(all[at][best_without(Some(at))])))?;
        table.row(
            "chosen without the collection measured",
            unseen.map(percent),
        );
    }
    Ok(table.with_note(format!("{} sets of constants.", grid.len())))
}
