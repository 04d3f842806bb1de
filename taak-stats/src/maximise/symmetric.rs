//! Small symmetric matrices, and Cholesky's method.

use std::ops::{Index, IndexMut};

use super::dot;

/// A pivot below this share of its diagonal entry is lost to rounding.
const LOST: f64 = 1e-12;

/// A pivot below minus this share is negative for a better reason than rounding.
const NEGATIVE: f64 = 1e-7;

/// A symmetric matrix: `(i, j)` and `(j, i)` are one entry.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Symmetric {
    size: usize,
    /// The lower triangle, row after row.
    entries: Vec<f64>,
}

impl Symmetric {
    pub fn zero(size: usize) -> Self {
        let entries = vec![0.0; start(size)];
        Self { size, entries }
    }

    /// Row `i`, up to and including the diagonal.
    pub fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.entries[start(i)..start(i + 1)]
    }

    fn row(&self, i: usize) -> &[f64] {
        &self.entries[start(i)..start(i + 1)]
    }

    /// `aᵀ M b`.
    pub fn between(&self, a: &[f64], b: &[f64]) -> f64 {
        let pairs = (0..self.size).flat_map(|i| (0..self.size).map(move |j| (i, j)));
        pairs.map(|(i, j)| a[i] * self[(i, j)] * b[j]).sum()
    }

    pub(super) fn is_finite(&self) -> bool {
        self.entries.iter().all(|entry| entry.is_finite())
    }

    /// The inverse without the rows that are `held`, which come out as 0. `None` unless the rest
    /// is positive definite.
    pub fn inverse(&self, held: impl Fn(usize) -> bool) -> Option<Self> {
        let factor = self.factor(0.0, &held)?;
        let mut inverse = Self::zero(self.size);
        for i in (0..self.size).filter(|&i| !held(i)) {
            if factor.0[(i, i)].is_infinite() {
                return None;
            }
            let unit = (0..self.size).map(|j| f64::from(i == j)).collect();
            inverse
                .row_mut(i)
                .copy_from_slice(&factor.solve(unit)[..=i]);
        }
        Some(inverse)
    }

    /// The Cholesky factor after adding the share `damping` to the diagonal; `None` if that
    /// matrix is indefinite. An unknown that is `held`, or whose pivot is lost to rounding, as with
    /// twin features, gets an infinite pivot, which leaves it at 0.
    pub(super) fn factor(&self, damping: f64, held: impl Fn(usize) -> bool) -> Option<Factor> {
        let mut factor = self.clone();
        for i in 0..self.size {
            let (above, rest) = factor.entries.split_at_mut(start(i));
            let row = &mut rest[..=i];
            for j in 0..i {
                let above = &above[start(j)..start(j + 1)];
                row[j] = (row[j] - dot(&row[..j], above)) / above[j];
            }
            let size = row[i].abs();
            let pivot = row[i] + damping * size - dot(&row[..i], &row[..i]);
            row[i] = match pivot {
                _ if held(i) => f64::INFINITY,
                _ if pivot > LOST * size => pivot.sqrt(),
                _ if pivot >= -NEGATIVE * size => f64::INFINITY,
                _ => return None,
            };
        }
        Some(Factor(factor))
    }
}

/// The lower triangular `L` for which `L Lᵀ` is the matrix.
pub(super) struct Factor(Symmetric);

impl Factor {
    /// Solves `matrix · x = right`.
    pub fn solve(&self, right: Vec<f64>) -> Vec<f64> {
        let mut x = right;
        for i in 0..x.len() {
            let row = self.0.row(i);
            x[i] = (x[i] - dot(row, &x[..i])) / row[i];
        }
        for i in (0..x.len()).rev() {
            let row = self.0.row(i);
            x[i] /= row[i];
            for j in 0..i {
                x[j] -= row[j] * x[i];
            }
        }
        x
    }
}

fn start(row: usize) -> usize {
    row * (row + 1) / 2
}

impl Index<(usize, usize)> for Symmetric {
    type Output = f64;

    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.entries[start(i.max(j)) + i.min(j)]
    }
}

impl IndexMut<(usize, usize)> for Symmetric {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.entries[start(i.max(j)) + i.min(j)]
    }
}
