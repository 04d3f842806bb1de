//! Finds a cap, such as a timeout or a saturated sensor, which hides the very values that the fit
//! is about.

use super::Warning;

/// A heap is compared with a stretch this many times as wide, just short of it.
const WIDER: f64 = 4.0;

/// A heap is at least this many times as dense as that stretch.
const DENSER: f64 = 3.0;

/// The log-likelihood ratio that a heap needs. By Chernoff's bound, a density that does not rise
/// reaches it in one window in three million.
const SURE: f64 = 15.0;

/// `outward` ascends, and is the values times `sign`; the last `exceedances` are the tail.
pub(crate) fn find(outward: &[f64], exceedances: usize, sign: f64) -> Option<Warning> {
    let mut groups = outward[outward.len() - exceedances..]
        .chunk_by(|a, b| a == b)
        .rev();
    let (last, before) = (groups.next()?, groups.next()?);
    if last.len() >= 5 && last.len() >= 3 * before.len() {
        let (value, count) = (sign * last[0], last.len());
        return Some(Warning::HeapAtTheEnd { value, count });
    }
    let heap = densest(outward)?;
    Some(Warning::HeapNearTheEnd {
        from: sign * heap[0],
        to: sign * heap[heap.len() - 1],
        count: heap.len(),
    })
}

/// The surest heap in the last quarter of the values, with few stragglers beyond it. It is not
/// sought in the tail alone, since a search may well put the threshold inside it.
fn densest(ascending: &[f64]) -> Option<&[f64]> {
    let size = ascending.len();
    let gaps = ascending[size / 2..]
        .windows(2)
        .map(|pair| pair[1] - pair[0]);
    let step = gaps.filter(|&gap| gap > 0.0).min_by(f64::total_cmp)?;
    let short_of = |level: f64| ascending.partition_point(|&value| value < level);

    let mut best = (SURE, None);
    let ranks = std::iter::successors(Some(5), |rank| Some(rank + rank / 200 + 1));
    for rank in ranks.take_while(|&rank| rank <= size / 4) {
        let near = ascending[size - rank];
        let start = short_of(near);
        let stragglers = std::iter::successors(Some(0), |count| Some(2 * count + 1));
        for skipped in stragglers.take_while(|&count| count <= rank / 5) {
            let heap = &ascending[start..size - skipped];
            let width = heap[heap.len() - 1] - near + step;
            let before = (start - short_of(near - WIDER * width - step / 2.0)) as f64;
            if (heap.len() as f64) * WIDER < DENSER * before || start < size / 2 {
                continue;
            }
            let (count, total) = (heap.len() as f64, heap.len() as f64 + before);
            let term = |found: f64, share: f64| found * (found.max(1.0) / (share * total)).ln();
            let ratio = term(count, 1.0 / (1.0 + WIDER)) + term(before, WIDER / (1.0 + WIDER));
            if ratio > best.0 {
                best = (ratio, Some(heap));
            }
        }
    }
    best.1
}
