//! Cuts a series into blocks, and judges how much of each was observed.

use std::ops::Range;

use crate::{Error, Real, check, order};

/// How a series is cut into blocks, of which only the most extreme value is fitted.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Blocks {
    /// The values are the maxima already.
    #[default]
    AsGiven,
    /// This many values in a row.
    Size(usize),
    /// Values in a row with the same key, such as their year. There is a key for each value.
    Keys(Vec<i64>),
    /// The values whose [times](crate::Observations::times) are from one of these ascending edges to
    /// short of the next.
    Edges(Vec<f64>),
}

/// One block of a series.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Block<T> {
    /// The positions of its values, from 0.
    pub positions: Range<usize>,
    /// Its first edge, or else its first value's time, if there are times.
    pub start: Option<f64>,
    /// Its most extreme value, unless it is empty.
    pub extreme: Option<T>,
    /// How much of it was observed, as a share of what is usual in the series, up to 1. Between
    /// edges that is the time outside gaps, and otherwise the number of values.
    pub coverage: f64,
}

impl Blocks {
    /// The blocks of `values`, whose `times` are known to ascend and to pair up with them.
    pub(super) fn cut<T: Real>(
        &self,
        values: &[T],
        times: Option<&[f64]>,
        is_lower: bool,
    ) -> Result<Vec<Block<T>>, Error> {
        let size = values.len();
        let bounds: Vec<usize> = match self {
            Self::AsGiven => (0..=size).collect(),
            Self::Size(count) => {
                check::parameter("block size", *count as f64, "at least 1", |count| {
                    count >= 1.0
                })?;
                (0..size).step_by(*count).chain([size]).collect()
            }
            Self::Keys(keys) => bounds_of_keys(keys, size)?,
            Self::Edges(edges) => bounds_in_time(edges, times)?,
        };
        let ranges: Vec<Range<usize>> = bounds.windows(2).map(|pair| pair[0]..pair[1]).collect();
        let counts = || {
            ranges
                .iter()
                .map(|range| range.len() as f64)
                .collect::<Vec<_>>()
        };
        let (observed, usual) = match (self, times) {
            (Self::Size(count), _) => (counts(), Some(*count as f64)),
            (Self::Edges(edges), Some(times)) => (
                shares_observed(edges, times, &ranges).unwrap_or_else(counts),
                None,
            ),
            _ => (counts(), None),
        };
        let usual =
            usual.unwrap_or_else(|| upper_median(observed.iter().copied().filter(|&x| x > 0.0)));

        let farther = if is_lower { T::min } else { T::max };
        let block = |(i, positions): (usize, Range<usize>)| Block {
            start: match self {
                Self::Edges(edges) => Some(edges[i]),
                _ => times.map(|times| times[positions.start]),
            },
            extreme: values[positions.clone()].iter().copied().reduce(farther),
            coverage: (observed[i] / usual).min(1.0),
            positions,
        };
        Ok(ranges.iter().cloned().enumerate().map(block).collect())
    }
}

fn bounds_of_keys(keys: &[i64], size: usize) -> Result<Vec<usize>, Error> {
    check::same_length(size, keys.len())?;
    let starts: Vec<usize> = (0..size)
        .filter(|&i| i == 0 || keys[i] != keys[i - 1])
        .collect();
    let mut seen = std::collections::HashSet::new();
    if let Some(&position) = starts.iter().find(|&&i| !seen.insert(keys[i])) {
        let value = keys[position] as f64;
        return Err(Error::NotSorted { position, value });
    }
    Ok(starts.into_iter().chain([size]).collect())
}

fn bounds_in_time(edges: &[f64], times: Option<&[f64]>) -> Result<Vec<usize>, Error> {
    check::finite(edges)?;
    check::sorted(edges, |a, b| a < b)?;
    let conflict = |reason| Error::Conflict { reason };
    let times = times.ok_or(conflict("blocks between edges need the values' times"))?;
    let bounds: Vec<usize> = edges
        .iter()
        .map(|edge| times.partition_point(|time| time < edge))
        .collect();
    if bounds.first() != Some(&0) || bounds.last() != Some(&times.len()) {
        return Err(conflict("some times lie outside the edges of the blocks"));
    }
    Ok(bounds)
}

/// The share of each block's time that is not in a gap; `None` if the times say no more than which
/// block a value is in, as bare years do.
fn shares_observed(edges: &[f64], times: &[f64], ranges: &[Range<usize>]) -> Option<Vec<f64>> {
    // Where the sampling changes, a few dense blocks must not make all the others look sparse.
    let mut by_block: Vec<f64> = ranges
        .iter()
        .filter_map(|range| longest_pause(&times[range.clone()]))
        .collect();
    order::sort(&mut by_block);
    let longest = by_block
        .get(by_block.len() * 3 / 4)?
        .max(longest_pause(times)?);

    let share = |(range, ends): (&Range<usize>, &[f64])| {
        let inside = &times[range.clone()];
        let spacings = ends[..1]
            .iter()
            .chain(inside)
            .zip(inside.iter().chain(&ends[1..]));
        let observed: f64 = spacings.map(|(from, to)| (to - from).min(longest)).sum();
        if inside.is_empty() {
            0.0
        } else {
            observed / (ends[1] - ends[0])
        }
    };
    Some(ranges.iter().zip(edges.windows(2)).map(share).collect())
}

/// The longest spacing that is no gap: the step of a regular series, and 5.5 mean spacings between
/// events that come at random, which exceed it once in 250 times.
fn longest_pause(times: &[f64]) -> Option<f64> {
    let spacings = times.windows(2).map(|pair| pair[1] - pair[0]);
    let mut spacings: Vec<f64> = spacings.filter(|&spacing| spacing > 0.0).collect();
    order::sort(&mut spacings);
    let (usual, long) = (
        spacings.get(spacings.len() / 2)?,
        spacings[spacings.len() * 9 / 10],
    );
    Some(usual + 3.0 * (long - usual))
}

/// The middle value, or the larger of two; 1 if there is none.
pub(super) fn upper_median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    order::sort(&mut values);
    values.get(values.len() / 2).copied().unwrap_or(1.0)
}
