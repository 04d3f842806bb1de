//! Numbers that stand for "missing".

use super::{Kind, Suspect, digits};
use crate::{Real, order};

/// The limits of integers of 16 and 32 bits, and their neighbours that formats reserve.
const INTEGER_LIMITS: [f64; 7] = [
    32_766.0,
    32_767.0,
    32_768.0,
    65_535.0,
    2_147_483_647.0,
    2_147_483_648.0,
    4_294_967_295.0,
];

/// The fill value of netCDF, and the largest float of each width.
const FILLS: [f64; 3] = [9.969_21e36, f32::MAX as f64, f64::MAX];

/// Fewer equal values than this are no heap.
const HEAP: usize = 5;

pub(super) fn codes<T: Real>(values: &[T]) -> Vec<Suspect> {
    let mut sorted: Vec<T> = values.iter().copied().filter(|x| x.is_finite()).collect();
    order::sort(&mut sorted);
    // A file can have several codes, which must not hide each other.
    let is_plain = |group: &&[T]| !is_spelled_as_code(group[0]);
    let groups = || sorted.chunk_by(|a, b| a == b);
    let (Some(low), Some(high)) = (groups().find(is_plain), groups().rfind(is_plain)) else {
        return Vec::new();
    };
    let (low, high) = (low[0].widen(), high[0].widen());

    let is_far = |value: f64| low < high && (low - value).max(value - high) > high - low;
    // Among whole numbers from 0 or 1 up, −1 is just the next one down.
    let is_only_negative = |value: f64| {
        let has_gap = || value < -1.0 || low > 1.0 || sorted.iter().any(|x| !x.fract().is_zero());
        value < 0.0 && low >= 0.0 && has_gap()
    };
    let mut found = Vec::new();
    let mut start = 0;
    for group in groups() {
        let (below, above) = (&sorted[..start], &sorted[start + group.len()..]);
        start += group.len();
        let value = group[0].widen();
        let is_odd = is_far(value) || is_only_negative(value) || is_heap(below, group, above);
        if is_odd && is_spelled_as_code(group[0]) {
            let (position, count) = (values.iter().position(|&x| x == group[0]), group.len());
            found.extend(position.map(|at| Suspect::at(values, at, Kind::Code { count })));
        }
    }
    found
}

/// Whether a group outnumbers all the values on one side of it, and dwarfs its neighbours.
fn is_heap<T: Real>(below: &[T], group: &[T], above: &[T]) -> bool {
    let neighbours = || {
        let before = below.chunk_by(|a, b| a == b).rev().take(3);
        before.chain(above.chunk_by(|a, b| a == b).take(3))
    };
    group.len() >= HEAP
        && group.len() > below.len().min(above.len())
        && neighbours().all(|neighbour| group.len() >= HEAP * neighbour.len())
}

fn is_spelled_as_code<T: Real>(value: T) -> bool {
    let (digits, power) = digits(value);
    let (size, is_negative) = (value.abs().widen(), value < T::zero());
    let is_run = |digit: char| digits.chars().all(|other| other == digit);
    // −9998 and 9997 are for other reasons why a value is missing.
    let is_nearly_nines = digits.len() >= 4 && digits.trim_start_matches('9').len() == 1;
    let shortest = if is_negative { 1 } else { 2 };
    let is_repeated = (is_run('9') && digits.len() >= shortest)
        || (digits.len() >= 3 && (is_run('8') || is_run('7')))
        || is_nearly_nines
        || digits == "99925"; // the null of well logs
    (is_repeated && size >= 9.0 && power <= 0)
        || value == -T::one()
        || INTEGER_LIMITS.contains(&size)
        || (digits == "1" && power >= 20)
        || FILLS.iter().any(|fill| (size / fill - 1.0).abs() < 1e-3)
}
