//! The rules that choose k.
//!
//! | Spelling | Type | Keeps |
//! |---|---|---|
//! | `band` | [`Band`], the default | what is nearer to the best score than to the background |
//! | `taak` | [`TailAware`] | all above the tail that a generalized Pareto fits best |
//! | `knee` | [`Knee`] | all up to the knee of the score curve |
//! | `gap` | [`Gap`] | all above the largest gap, and a few more |
//! | `autocut` | [`Autocut`] | all above the first jump |
//! | `relative:0.5` | [`Relative`] | the upper part of the range of scores |
//! | `surprise` | [`Surprise`] | what would be surprising as noise |
//! | `top:10`, `all` | [`Top`], [`All`] | a fixed number; everything |
//!
//! Each parses from its spelling and prints as it. [`Spec`] holds any of them.

#[macro_use]
pub(crate) mod spelling;

mod autocut;
mod band;
mod decision;
mod fixed;
mod gap;
mod knee;
mod relative;
mod spec;
mod surprise;
mod tail_aware;

use std::sync::Arc;

pub use autocut::Autocut;
pub use band::Band;
pub(crate) use band::{Noise, score_at};
pub use decision::Decision;
pub use fixed::{All, Top};
pub use gap::Gap;
pub use knee::{Knee, Side};
pub use relative::Relative;
pub use spec::Spec;
pub use surprise::Surprise;
pub use tail_aware::{Excess, Pick, Statistic, TailAware, Window};

use crate::{Direction, Error, Ranked};

/// A rule that chooses k from the scores. The [`Truncator`](crate::Truncator) checks and sorts
/// them first, and applies the limits afterwards.
///
/// ```
/// use taak_rag::{Decision, Error, Policy, Ranked, Truncator};
///
/// struct AboveMean;
///
/// impl Policy for AboveMean {
///     fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
///         let mean = ranked.heights().iter().sum::<f64>() / ranked.len() as f64;
///         Ok(Decision::keep(ranked.count_reaching(mean)))
///     }
/// }
///
/// assert_eq!(Truncator::new(AboveMean).cut(&[9.0, 1.0, 8.0, 2.0])?.k(), 2);
/// # Ok::<(), Error>(())
/// ```
pub trait Policy: Send + Sync {
    /// Chooses k for a list of one score or more, which may all be equal.
    ///
    /// # Errors
    ///
    /// The policy cannot serve this list, for example because it is too long.
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error>;

    /// The direction of the scores that the policy was learned on, if it was. A truncator adopts
    /// it, and refuses the other.
    fn direction(&self) -> Option<Direction> {
        None
    }

    /// The depth that the policy was learned at, if it was. A truncator adopts it, and refuses
    /// any other.
    fn depth(&self) -> Option<usize> {
        None
    }

    /// The direction of each list that the policy was learned on, if it was. It refuses any others.
    fn directions(&self) -> Option<&[Direction]> {
        None
    }

    /// Whether the policy weighs each item's cost. If so, a truncator insists on costs, and calls
    /// [`decide_with_costs`](Self::decide_with_costs).
    fn needs_costs(&self) -> bool {
        false
    }

    /// As [`decide`](Self::decide), given the cost at each [position](Ranked::position): finite,
    /// and at least 0.
    ///
    /// # Errors
    ///
    /// As [`decide`](Self::decide).
    fn decide_with_costs(&self, ranked: &Ranked, _costs: &[f64]) -> Result<Decision, Error> {
        self.decide(ranked)
    }
}

macro_rules! policy_behind_pointer {
    ($($pointer:ty),*) => {$(
        impl<P: Policy + ?Sized> Policy for $pointer {
            fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
                P::decide(self, ranked)
            }

            fn direction(&self) -> Option<Direction> {
                P::direction(self)
            }

            fn depth(&self) -> Option<usize> {
                P::depth(self)
            }

            fn directions(&self) -> Option<&[Direction]> {
                P::directions(self)
            }

            fn needs_costs(&self) -> bool {
                P::needs_costs(self)
            }

            fn decide_with_costs(&self, ranked: &Ranked, costs: &[f64]) -> Result<Decision, Error> {
                P::decide_with_costs(self, ranked, costs)
            }
        }
    )*};
}

policy_behind_pointer!(&P, Box<P>, Arc<P>);
