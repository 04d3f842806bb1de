//! Checks on the results of a live search, which every adapter makes before it cuts them.

use crate::{Direction, Error, Policy, Real, Truncator, Warning};

/// In a shorter list that has been reordered, the worst result too often leads by chance.
const FEWEST_TO_DOUBT: usize = 10;

impl Direction {
    /// Checks this direction against the order of a search's results. A search returns its best
    /// first, which exposes a wrong direction in a list of any length.
    ///
    /// A list that goes both ways passes, since a diversity ranker may have reordered it. Those
    /// leave a good result in front, so there is a warning if the worst is.
    ///
    /// ```
    /// use taak_rag::Direction;
    ///
    /// assert!(Direction::Similarity.check_best_first(&[0.2, 1.4]).is_err());
    /// assert_eq!(Direction::Distance.check_best_first(&[0.2, 1.4, 0.3]), Ok(None));
    /// ```
    ///
    /// # Errors
    ///
    /// The scores are sorted worst first.
    pub fn check_best_first<T: Real>(self, scores: &[T]) -> Result<Option<Warning>, Error> {
        let oriented = scores.iter().map(|score| self.orient(score.widen()));
        let mut scores = oriented.filter(|score| !score.is_nan());
        if Self::of_order(scores.clone()) == Some(Self::Distance) {
            return Err(Error::WorstFirst { direction: self });
        }
        let is_long = scores.clone().count() >= FEWEST_TO_DOUBT;
        let first = scores.next();
        let worst_leads = is_long && scores.all(|score| Some(score) > first);
        Ok(worst_leads.then_some(Warning::WorstLeads { direction: self }))
    }
}

impl<P: Policy> Truncator<P> {
    /// Warns if a search's `found` results are under half of the depth that the policy was learned
    /// at. They can still be cut, but a guarantee of recall does not carry over to them. An empty
    /// search says nothing of the pool.
    pub fn check_pool_size(&self, found: usize) -> Option<Warning> {
        let learned = self.policy().depth()?;
        let is_short = (1..learned.div_ceil(2)).contains(&found);
        is_short.then_some(Warning::ShortPool { learned, found })
    }
}
