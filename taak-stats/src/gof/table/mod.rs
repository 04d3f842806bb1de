//! The null distributions of the statistics under a maximum-likelihood fit.
//!
//! Rows are indexed by the *fitted* shape: each holds the critical values among simulated samples
//! whose fit came out near that shape. That is the distribution that applies once a fit is in
//! hand, and it stays right in small samples, where the fitted shape is far from the true one.

#[rustfmt::skip]
mod gev;
#[rustfmt::skip]
mod gpd;
#[rustfmt::skip]
mod gumbel;

use gpd::{LEVELS, SIZES};

use super::Statistic;

pub(crate) const MIN_SAMPLE_SIZE: usize = SIZES[0];

/// The values that the statistic exceeds with the probabilities in `LEVELS`.
type Row = [f64; LEVELS.len()];

/// One distribution's critical values. Each size has a row for the boundary fit, or for the only
/// shape that there is, and then one for each of its `shapes`.
pub(super) struct Table {
    pub max_shape: f64,
    shapes: &'static [f64],
    cramer_von_mises: &'static [Row],
    anderson_darling: &'static [Row],
}

macro_rules! table {
    ($simulated:ident, $max_shape:expr) => {
        Table {
            max_shape: $max_shape,
            shapes: $simulated::SHAPES.as_flattened(),
            cramer_von_mises: $simulated::CRAMER_VON_MISES.as_flattened(),
            anderson_darling: $simulated::ANDERSON_DARLING.as_flattened(),
        }
    };
}

pub(super) static GPD: Table = table!(gpd, 3.0);
pub(super) static GEV: Table = table!(gev, 2.0);
pub(super) static GUMBEL: Table = table!(gumbel, 0.0);

/// [`Table::p_value`] for the generalized Pareto distribution.
pub(crate) fn p_value(kind: Statistic, size: usize, shape: Option<f64>, statistic: f64) -> f64 {
    GPD.p_value(kind, size, shape, statistic)
}

impl Table {
    /// The p-value of `statistic`, for a fitted `shape` or, with `None`, the boundary fit.
    /// A size or shape past the table's edge is treated as at the edge.
    pub fn p_value(&self, kind: Statistic, size: usize, shape: Option<f64>, statistic: f64) -> f64 {
        let rows = match kind {
            Statistic::CramerVonMises => self.cramer_von_mises,
            Statistic::AndersonDarling => self.anderson_darling,
        };
        let at_size = |i: usize| {
            let (rows, shapes) = (part(rows, i), part(self.shapes, i));
            let shape = shape.filter(|_| !shapes.is_empty());
            shape.map_or(rows[0], |shape| interpolate(shapes, shape, |j| rows[j + 1]))
        };
        let nodes = SIZES.map(|size| -1.0 / (size as f64).sqrt());
        let critical = interpolate(&nodes, -1.0 / (size as f64).sqrt(), at_size);
        survival(&critical, statistic)
    }
}

/// The entries for the `i`-th size.
fn part<E>(entries: &[E], i: usize) -> &[E] {
    let each = entries.len() / SIZES.len();
    &entries[i * each..][..each]
}

/// The row at `x`, linear between ascending `nodes` and constant past them.
fn interpolate(nodes: &[f64], x: f64, row: impl Fn(usize) -> Row) -> Row {
    let i = segment(nodes, x);
    let weight = ((x - nodes[i]) / (nodes[i + 1] - nodes[i])).clamp(0.0, 1.0);
    let (low, high) = (row(i), row(i + 1));
    std::array::from_fn(|level| low[level] + weight * (high[level] - low[level]))
}

/// The start of the pair of neighbouring nodes that is nearest to `x`.
fn segment(nodes: &[f64], x: f64) -> usize {
    nodes[1..nodes.len() - 1].partition_point(|&node| node <= x)
}

fn survival(critical: &Row, statistic: f64) -> f64 {
    let last = LEVELS.len() - 1;
    if statistic > critical[last] {
        // The tail is exponential. Its rate is measured over several levels, to steady it.
        let from = last - 3;
        let rate = (LEVELS[from] / LEVELS[last]).ln() / (critical[last] - critical[from]);
        return LEVELS[last] * (-rate * (statistic - critical[last])).exp();
    }
    // The log-odds are close to linear in the statistic's logarithm.
    let i = segment(critical, statistic);
    let weight = (statistic / critical[i]).ln() / (critical[i + 1] / critical[i]).ln();
    let [low, high] = [LEVELS[i], LEVELS[i + 1]].map(|p| (p / (1.0 - p)).ln());
    1.0 / (1.0 + (-low - weight * (high - low)).exp())
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn rows_and_nodes_rise() {
        let rises = |values: &[f64]| values.is_sorted_by(|a, b| a < b);
        for table in [&GPD, &GEV, &GUMBEL] {
            let mut rows = table.cramer_von_mises.iter().chain(table.anderson_darling);
            assert!(rows.all(|row| row[0] > 0.0 && rises(row)));
            for shapes in (0..SIZES.len()).map(|i| part(table.shapes, i)) {
                assert!(rises(shapes));
                assert!(shapes.last().is_none_or(|&last| last > table.max_shape));
            }
        }
    }

    #[test]
    fn a_critical_value_gives_back_its_level() {
        for (&critical, level) in gpd::ANDERSON_DARLING[2][4].iter().zip(LEVELS) {
            let shape = Some(gpd::SHAPES[2][3]);
            let p = p_value(Statistic::AndersonDarling, SIZES[2], shape, critical);
            assert_relative_eq!(p, level, max_relative = 1e-9);
        }
    }
}
