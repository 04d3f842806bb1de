//! A column chart in block characters.

use std::ops::Range;

const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const MOST_COLUMNS: usize = 60;
const WIDEST_RANK: usize = 4;

/// How a list's ranks share the columns of a line: several to a column, or several columns each.
#[derive(Debug, Clone, Copy)]
pub struct Columns {
    ranks: usize,
    ranks_per_column: usize,
    columns_per_rank: usize,
}

impl Columns {
    /// For a list of at least one rank.
    pub fn new(ranks: usize) -> Self {
        Self {
            ranks,
            ranks_per_column: ranks.div_ceil(MOST_COLUMNS),
            columns_per_rank: (MOST_COLUMNS / ranks).clamp(1, WIDEST_RANK),
        }
    }

    /// The ranks, from 0, that each column shows.
    pub fn iter(self) -> impl Iterator<Item = Range<usize>> {
        let firsts = (0..self.ranks).step_by(self.ranks_per_column);
        let groups = firsts.map(move |first| first..self.ranks.min(first + self.ranks_per_column));
        groups.flat_map(move |group| std::iter::repeat_n(group, self.columns_per_rank))
    }
}

/// `rows` lines, from the top, of columns with `heights` from 0 to 1. Even a height of 0 shows,
/// to tell it from none.
pub fn lines(heights: &[Option<f64>], rows: usize) -> impl Iterator<Item = Vec<char>> {
    let eighths = move |height: f64| 1 + (height * (8 * rows - 1) as f64).round() as usize;
    (0..rows).rev().map(move |row| {
        let filled = heights.iter().map(|height| height.map_or(0, eighths));
        let block = |filled: usize| EIGHTHS[filled.saturating_sub(8 * row).min(8)];
        filled.map(block).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_rise_by_eighths() {
        let lines = lines(&[Some(1.0), Some(0.6), Some(0.0), None], 2);
        let lines: Vec<String> = lines.map(String::from_iter).collect();
        assert_eq!(lines, ["█▂  ", "██▁ "]);
    }

    #[test]
    fn every_rank_is_in_some_column_of_a_line_that_fits() {
        for ranks in 1..200 {
            let columns: Vec<_> = Columns::new(ranks).iter().collect();
            assert!(columns.len() <= MOST_COLUMNS);
            assert!((0..ranks).all(|rank| columns.iter().any(|column| column.contains(&rank))));
        }
    }
}
