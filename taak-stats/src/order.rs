//! Order statistics.

use std::borrow::Cow;

use crate::{Error, Real, check};

/// The values, checked to be finite, in ascending order; borrowed if they already are.
pub(crate) fn ascending<T: Real>(values: &[T]) -> Result<Cow<'_, [T]>, Error> {
    check::finite(values)?;
    let mut values = Cow::Borrowed(values);
    if !values.is_sorted() {
        sort(values.to_mut());
    }
    Ok(values)
}

pub(crate) fn sort<T: Real>(values: &mut [T]) {
    values.sort_unstable_by(|a, b| a.widen().total_cmp(&b.widen()));
}

/// The smallest and the largest of finite values.
pub(crate) fn extremes<T: Real>(values: &[T]) -> (f64, f64) {
    // Plain comparisons in independent lanes vectorise, where one chain of `min` calls does not.
    const LANES: usize = 8;
    let (mut lows, mut highs) = ([T::infinity(); LANES], [T::neg_infinity(); LANES]);
    let mut take = |chunk: &[T]| {
        for ((low, high), &value) in lows.iter_mut().zip(&mut highs).zip(chunk) {
            *low = if value < *low { value } else { *low };
            *high = if value > *high { value } else { *high };
        }
    };
    let (chunks, rest) = values.as_chunks::<LANES>();
    chunks.iter().for_each(|chunk| take(chunk));
    take(rest);
    let low = lows.into_iter().fold(T::infinity(), T::min);
    let high = highs.into_iter().fold(T::neg_infinity(), T::max);
    (low.widen(), high.widen())
}

/// The quantile of a non-empty ascending sample, interpolated as R and numpy do by default.
pub(crate) fn quantile(ascending: &[f64], probability: f64) -> f64 {
    let position = probability * (ascending.len() - 1) as f64;
    let below = ascending[position.floor() as usize];
    let above = ascending[position.ceil() as usize];
    if below == above {
        below
    } else {
        below * (1.0 - position.fract()) + above * position.fract()
    }
}

#[cfg(test)]
mod tests {
    use super::extremes;

    #[test]
    fn extremes_are_found_in_any_position() {
        for (length, position) in (2..30).flat_map(|n| (0..n).map(move |i| (n, i))) {
            let mut values = vec![0.0_f32; length];
            (values[position], values[(position + 1) % length]) = (-1.0, 2.0);
            assert_eq!(extremes(&values), (-1.0, 2.0));
        }
    }
}
