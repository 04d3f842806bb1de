//! The input checks that every public function shares. Each is written so that NaN fails it.

use crate::{Error, Real};

/// Every value is finite.
pub(crate) fn finite<T: Real>(values: &[T]) -> Result<(), Error> {
    match first_failure(values.iter().map(|value| value.is_finite())) {
        None => Ok(()),
        Some(position) => Err(Error::NotFinite {
            position,
            value: values[position].widen(),
        }),
    }
}

/// Every neighbouring pair satisfies `in_order`.
pub(crate) fn sorted<T: Real>(values: &[T], in_order: impl Fn(T, T) -> bool) -> Result<(), Error> {
    let pairs = values.iter().zip(values.get(1..).unwrap_or_default());
    match first_failure(pairs.map(|(&a, &b)| in_order(a, b))) {
        None => Ok(()),
        Some(pair) => Err(Error::NotSorted {
            position: pair + 1,
            value: values[pair + 1].widen(),
        }),
    }
}

/// Why a sum over values that should be finite and falling went wrong. There is at least one.
#[cold]
pub(crate) fn fault_in_falling<T: Real>(values: &[T]) -> Error {
    let checked = finite(values).and_then(|()| sorted(values, |a, b| a >= b));
    checked.err().unwrap_or(Error::RangeTooWide {
        smallest: values[values.len() - 1].widen(),
        largest: values[0].widen(),
    })
}

/// The position of the first `false`. The usual answer, none, takes one pass that has no early
/// exit, so that it vectorises.
#[inline]
fn first_failure(mut passes: impl Iterator<Item = bool> + Clone) -> Option<usize> {
    if passes.clone().fold(true, |all, pass| all & pass) {
        None
    } else {
        passes.position(|pass| !pass)
    }
}

/// There are at least `needed` values.
pub(crate) fn at_least(needed: usize, found: usize) -> Result<(), Error> {
    if found >= needed {
        Ok(())
    } else {
        Err(Error::TooFew { needed, found })
    }
}

/// Two inputs that pair up are equally long.
pub(crate) fn same_length(left: usize, right: usize) -> Result<(), Error> {
    if left == right {
        Ok(())
    } else {
        Err(Error::LengthMismatch { left, right })
    }
}

/// Every value of the row at `position` is finite.
pub(crate) fn finite_row<T: Real>(position: usize, row: &[T]) -> Result<(), Error> {
    match row.iter().map(|x| x.widen()).find(|x| !x.is_finite()) {
        None => Ok(()),
        Some(value) => Err(Error::NotFinite { position, value }),
    }
}

/// A bootstrap's size. Fewer cannot give a p-value of 5%, and more would only fill the memory.
pub(crate) fn resamples(count: usize) -> Result<(), Error> {
    let (name, expected) = ("number of resamples", "from 19 to 10 million");
    parameter(name, count as f64, expected, |n| (19.0..=1e7).contains(&n)).map(drop)
}

/// Passes `value` on, widened, if it is `valid`.
pub(crate) fn parameter<T: Real>(
    name: &'static str,
    value: T,
    expected: &'static str,
    valid: impl FnOnce(f64) -> bool,
) -> Result<f64, Error> {
    let value = value.widen();
    if valid(value) {
        Ok(value)
    } else {
        Err(Error::InvalidParameter {
            name,
            value,
            expected,
        })
    }
}

/// A probability, 0 and 1 included.
pub(crate) fn probability<T: Real>(name: &'static str, value: T) -> Result<f64, Error> {
    parameter(name, value, "from 0 to 1", |p| (0.0..=1.0).contains(&p))
}

/// A finite number above 0.
pub(crate) fn positive<T: Real>(name: &'static str, value: T) -> Result<f64, Error> {
    parameter(name, value, "positive and finite", |x| {
        x > 0.0 && x.is_finite()
    })
}

/// A probability, 0 and 1 excluded.
pub(crate) fn fraction<T: Real>(name: &'static str, value: T) -> Result<f64, Error> {
    parameter(name, value, "between 0 and 1", |p| p > 0.0 && p < 1.0)
}
