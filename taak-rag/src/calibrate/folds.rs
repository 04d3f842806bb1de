//! Holding queries out, by their positions, so that nothing is random.

/// The folds of a cross-validation.
pub(super) const FOLDS: usize = 5;

/// Where a bound needs unseen queries, one query in this many is fitted, and the rest set the
/// bound. A fit learns much from each query, while the bound's margin shrinks only slowly.
pub(super) const FIT_EVERY: usize = 4;

pub(super) fn outside_fold<T>(items: &[T], fold: usize, folds: usize) -> impl Iterator<Item = &T> {
    let numbered = items.iter().enumerate();
    let outside = numbered.filter(move |(position, _)| position % folds != fold);
    outside.map(|(_, item)| item)
}

/// How many items it takes for `needed` to remain when the first of every `step` is held out.
pub(super) fn with_one_held_out_in(step: usize, needed: usize) -> usize {
    needed.saturating_add(needed.div_ceil(step - 1))
}
