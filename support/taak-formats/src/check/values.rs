//! Values that stand among the scores and are none.

use taak_rag::Direction;

use super::Doubt;
use crate::list::Form;
use crate::{Fields, List};

/// From here up, the library knows padding and pins by their values.
const SENTINELS_FROM: f64 = 1e38;

/// The smallest of the usual codes, and how many times the scores it must be to stand out as one.
const SMALLEST_CODE: f64 = 999.0;
const CODE_RATIO: f64 = 100.0;

/// Whether a value is neither missing, nor padding, nor a pin.
pub fn is_score(value: f64) -> bool {
    value.abs() < SENTINELS_FROM
}

pub const RANKS_ARE_NO_SCORES: &str = "ranks are no scores, and cannot show where the relevant \
    results end; have the engine write its scores";

/// Whether the values are 0, 1, 2 and so on, or the same from 1.
pub fn is_count(values: &[f64]) -> bool {
    matches!(values, [0.0 | 1.0, ..]) && values.array_windows().all(|[a, b]| b - a == 1.0)
}

pub fn examine(list: &mut List, fields: &Fields, is_sheet: bool) {
    let padding = match fields.direction.unwrap_or_default() {
        Direction::Similarity => f64::NEG_INFINITY,
        Direction::Distance => f64::INFINITY,
    };
    if let Some(smallest) = fields.sentinel {
        let marks = list
            .scores
            .iter_mut()
            .filter(|score| score.abs() >= smallest);
        marks.for_each(|score| *score = f64::MAX.copysign(*score));
    }
    if fields.drop_self {
        list.own.drain(..).for_each(|at| list.scores[at] = padding);
    }
    // The best of some probabilities may well equal the sum of the rest.
    let found = (is_sheet && !fields.any_order).then(|| total(&list.scores));
    if let Some(at) = found.flatten().filter(|&at| at > 0 || !list.is_named) {
        let total = std::mem::replace(&mut list.scores[at], padding);
        let message = format!(
            "{total} is the sum of the other scores, so this row is left out as their total; \
             if it is a result, pass --any-order"
        );
        list.doubt(Doubt::Total, list.spans[at].start, message);
    }
    if list.form != Form::Bare
        && list.scores.len() >= 5
        && is_count(&list.scores)
        && !fields.any_order
    {
        let message = format!("the scores only count the results: {RANKS_ARE_NO_SCORES}");
        list.doubt(Doubt::Ranks, list.start, message);
    }
    if let Some(at) = outsized(&list.scores) {
        let value = list.scores[at];
        let message = format!(
            "the score {value} dwarfs the others and would decide the cut; if such values are \
             masks, pins or separators and no scores, pass --sentinel {}",
            value.abs()
        );
        list.doubt(Doubt::Outsized, list.spans[at].start, message);
    }
}

/// The position of a score that is the sum of the others.
pub fn total(scores: &[f64]) -> Option<usize> {
    taak_stats::suspect::total(scores).filter(|&at| is_score(scores[at]))
}

/// The position of the least of some values that are far larger than all the others.
fn outsized(scores: &[f64]) -> Option<usize> {
    if !scores
        .iter()
        .fold(false, |any, score| any | (score.abs() >= SMALLEST_CODE))
    {
        return None;
    }
    let sizes = || {
        scores
            .iter()
            .map(|score| score.abs())
            .filter(|&size| is_score(size))
    };
    let divide = sizes().reduce(f64::max)? / CODE_RATIO;
    let least = sizes().filter(|&size| size > divide).reduce(f64::min)?;
    let others = || sizes().filter(|&size| size > 0.0 && size <= divide);
    let stands_out = least >= SMALLEST_CODE.max(CODE_RATIO * others().reduce(f64::max)?);
    let position = scores.iter().position(|score| score.abs() == least);
    position.filter(|_| stands_out && others().count() >= 3)
}
