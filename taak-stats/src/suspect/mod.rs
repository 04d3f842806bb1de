//! Values that are probably not measurements: codes for "missing", a spreadsheet's total, or a
//! slip that decides the whole tail.
//!
//! A heavy tail has wild values by nature, so size alone never makes a value suspect.
//!
//! ```
//! use taak_stats::suspect::{self, Kind};
//!
//! let levels = [48.2, 51.7, -9999.0, 50.3, 49.9, -9999.0, 53.1];
//! let found = suspect::find(&levels);
//! assert_eq!((found[0].position, found[0].kind), (2, Kind::Code { count: 2 }));
//!
//! assert_eq!(suspect::total(&[12.41, 30.15, 7.02, 19.88, 69.45]), Some(4));
//! ```

mod code;
mod dominant;
mod total;

use std::fmt;

pub use dominant::dominant;
pub use total::total;

use crate::Real;
use crate::error::Brief;

/// A value to look at before trusting a fit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Suspect {
    /// Where it first occurs, from 0.
    pub position: usize,
    /// The value, with the decimal digits that it has in its own width.
    pub value: f64,
    /// What is odd about it.
    pub kind: Kind,
}

/// What is odd about a [`Suspect`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Kind {
    /// It is spelled like a code for a missing value, and stands apart from the other values.
    Code {
        /// How often it occurs.
        count: usize,
    },
    /// It is the [`total()`] of the other values.
    Total,
    /// It is [`dominant()`].
    #[non_exhaustive]
    Dominant {
        /// How many times farther beyond the threshold a far quantile lies with it than without.
        factor: f64,
    },
}

impl Suspect {
    fn at<T: Real>(values: &[T], position: usize, kind: Kind) -> Self {
        let value = values[position];
        Self {
            position,
            value: value.to_string().parse().unwrap_or(value.widen()),
            kind,
        }
    }
}

impl fmt::Display for Suspect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const CODE: &str = "looks like a code for a missing value";
        let value = Brief(self.value);
        match self.kind {
            Kind::Code { count: 1 } => write!(f, "{value} {CODE}"),
            Kind::Code { count } => write!(f, "{value} occurs {count} times and {CODE}"),
            Kind::Total => write!(
                f,
                "{value} is the sum of the other values, so it looks like their total"
            ),
            Kind::Dominant { factor } => write!(
                f,
                "{value} lies far beyond the tail of the other values, and by itself puts the far \
                 quantiles {} times as far out",
                Brief((factor * 10.0).round() / 10.0)
            ),
        }
    }
}

/// The likely codes among `values`, and their [`total()`], in the order of their positions. Values
/// that are not finite are passed over.
///
/// A code is a run of nines, eights or sevens (`-9999`, `99.9`), a limit of an integer type, the
/// fill value of a scientific format, or −1. It must also lie far outside the other values, be the
/// only negative one, or form a heap near their end.
pub fn find<T: Real>(values: &[T]) -> Vec<Suspect> {
    let mut found = code::codes(values);
    found.extend(total(values).map(|position| Suspect::at(values, position, Kind::Total)));
    found.sort_by_key(|suspect| suspect.position);
    found
}

/// The shortest decimal spelling of a finite value's size, as whole digits and the power of ten of
/// the last: 12.50 is `("125", -1)`.
fn digits<T: Real>(value: T) -> (String, i32) {
    let text = value.abs().to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let all = [whole, fraction].concat();
    let zeros = all.len() - all.trim_end_matches('0').len();
    let power = zeros as i32 - fraction.len() as i32;
    (all.trim_matches('0').to_owned(), power)
}
