//! The choices that TAA-k leaves open.

use std::fmt;
use std::sync::Arc;

use crate::Error;
use crate::error::require;

/// How far from the knee to search: the paper's Δ, for a list of N scores.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Window {
    /// `sqrt-log`: ⌈√(N ln N)⌉, the paper's choice.
    #[default]
    SqrtLog,
    /// `sqrt`: ⌈√N⌉.
    Sqrt,
    /// A whole number. With 0, also spelled `none`, the cut is the knee.
    Fixed(usize),
    /// `exhaustive`: every k.
    Exhaustive,
    /// A function of N; see [`Window::custom`]. It has no spelling, so it cannot be stored.
    #[non_exhaustive]
    Custom(Arc<dyn Fn(usize) -> usize + Send + Sync>),
}

impl Window {
    /// Your own function from N to Δ.
    pub fn custom(reach: impl Fn(usize) -> usize + Send + Sync + 'static) -> Self {
        Self::Custom(Arc::new(reach))
    }

    pub(super) fn reach(&self, n: usize) -> usize {
        let size = n as f64;
        match self {
            Self::SqrtLog => (size * size.ln()).sqrt().ceil() as usize,
            Self::Sqrt => size.sqrt().ceil() as usize,
            Self::Fixed(reach) => *reach,
            Self::Exhaustive => n,
            Self::Custom(reach) => reach(n),
        }
    }
}

impl From<usize> for Window {
    fn from(reach: usize) -> Self {
        Self::Fixed(reach)
    }
}

impl PartialEq for Window {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Fixed(a), Self::Fixed(b)) => a == b,
            (Self::Custom(a), Self::Custom(b)) => Arc::ptr_eq(a, b),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SqrtLog => f.pad("sqrt-log"),
            Self::Sqrt => f.pad("sqrt"),
            Self::Fixed(reach) => fmt::Display::fmt(reach, f),
            Self::Exhaustive => f.pad("exhaustive"),
            Self::Custom(_) => f.pad("custom"),
        }
    }
}

impl fmt::Debug for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Window({self})")
    }
}

/// How the scores below a candidate cut k become excesses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Excess {
    /// `reflected`: how far each lies below the last score kept, as in the paper.
    #[default]
    Reflected,
    /// `over-lowest`: how far each lies above the lowest score. This suits a top-N list better,
    /// whose scores crowd toward the bottom.
    OverLowest,
}

/// How the fit of a tail is measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Statistic {
    /// `cvm`: Cramér–von Mises W².
    #[default]
    CramerVonMises,
    /// `ad`: Anderson–Darling A², without the points at which the fitted CDF is 1.
    AndersonDarling,
    /// `integral`: W² divided by the tail's length, the bare integral that the paper prints.
    Integral,
}

/// Which candidate becomes the cut.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Pick {
    /// `argmin`: the first with the least statistic.
    #[default]
    Argmin,
    /// `stable`: the earliest stable minimum; see [`Pick::stable`].
    #[non_exhaustive]
    Stable {
        /// How far above the least a statistic may be, as a share of it.
        tolerance: f64,
        /// How many candidates in a row must be so close.
        run: usize,
    },
}

impl Pick {
    /// The first candidate that starts a `run` whose statistics are all at most `1 + tolerance`
    /// times the least. If there is no such run, the argmin.
    ///
    /// # Errors
    ///
    /// `tolerance` is negative or not finite, or `run` is 0.
    pub fn stable(tolerance: f64, run: usize) -> Result<Self, Error> {
        let in_range = tolerance >= 0.0 && tolerance.is_finite();
        require(in_range, "tolerance", tolerance, "finite and at least 0")?;
        require(run > 0, "run", 0.0, "at least 1")?;
        Ok(Self::Stable { tolerance, run })
    }

    /// The index of the chosen one. Statistics within `rounding` of each other are equal.
    pub(super) fn among(self, statistics: &[f64], rounding: f64) -> Option<usize> {
        let least = statistics.iter().copied().reduce(f64::min)?;
        let first_run = |tolerance: f64, run: usize| {
            let bound = least * (1.0 + tolerance) + rounding;
            let mut length = 0;
            let last = statistics.iter().position(|&statistic| {
                length = if statistic <= bound { length + 1 } else { 0 };
                length >= run.max(1)
            });
            last.map(|last| last + 1 - length)
        };
        match self {
            Self::Argmin => first_run(0.0, 1),
            Self::Stable { tolerance, run } => first_run(tolerance, run).or(first_run(0.0, 1)),
        }
    }
}
