//! Adapters for search libraries, each behind the feature of its name.
//!
//! Any other library plugs in as a [`Retriever`](crate::Retriever), in about ten lines.
//!
//! An adapter refuses scores whose [order contradicts their direction](crate::Direction::check_best_first).
//! It sends a [`Warning`], such as that of a [short pool](Truncator::check_pool_size), to the
//! [`log`] crate, once in a process for each kind.

#[cfg(feature = "rig")]
pub mod rig;
#[cfg(feature = "tantivy")]
pub mod tantivy;

use std::mem::{Discriminant, discriminant};
use std::sync::Mutex;

use crate::ranked::Buffer;
use crate::{Error, Policy, Real, Truncator, Warning};

/// Selects among results that their library promises to return best first.
fn select_best_first<D, T: Real>(
    truncator: &Truncator<impl Policy>,
    results: Vec<D>,
    score: impl Fn(&D) -> T,
) -> Result<Vec<D>, Error> {
    let scores: Buffer<T> = results.iter().map(score).collect();
    let direction = truncator.get_direction();
    let order = direction.check_best_first(&scores)?;
    let size = truncator.check_pool_size(scores.len());
    order.iter().chain(&size).for_each(warn_once);
    Ok(truncator.cut(&scores)?.apply(results))
}

/// A collector is often built for each search, so it cannot be the one to remember.
fn warn_once(warning: &Warning) {
    static SAID: Mutex<Vec<Discriminant<Warning>>> = Mutex::new(Vec::new());
    if let Ok(mut said) = SAID.lock()
        && !said.contains(&discriminant(warning))
    {
        said.push(discriminant(warning));
        log::warn!("{warning}");
    }
}
