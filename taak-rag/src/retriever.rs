//! The traits that plug any search into a truncator.

use std::fmt;

use crate::policy::Band;
use crate::{Error, Policy, Scored, Truncator};

/// A blocking search for queries of type `Q`. Any `Fn(&Q, usize) -> Result<Vec<D>, E>` is one.
pub trait Retriever<Q: ?Sized = str> {
    /// One result.
    type Item;
    /// The search's own error.
    type Error;

    /// The best results for `query`, at most `limit` of them.
    ///
    /// # Errors
    ///
    /// Whatever the search fails with.
    fn retrieve(&self, query: &Q, limit: usize) -> Result<Vec<Self::Item>, Self::Error>;

    /// The results for a policy to read, down to `depth` in each list that they come from. Only a
    /// retriever of several lists, such as [`Hybrid`](crate::fusion::Hybrid), has more than `depth`.
    ///
    /// # Errors
    ///
    /// Whatever the search fails with.
    fn retrieve_pool(&self, query: &Q, depth: usize) -> Result<Vec<Self::Item>, Self::Error> {
        self.retrieve(query, depth)
    }
}

/// An async search, on any runtime or none. Any `AsyncFn(&Q, usize) -> Result<Vec<D>, E>` is one.
pub trait AsyncRetriever<Q: ?Sized = str> {
    /// One result.
    type Item;
    /// The search's own error.
    type Error;

    /// The best results for `query`, at most `limit` of them. The future is `Send` when the
    /// search's own is.
    ///
    /// # Errors
    ///
    /// Whatever the search fails with.
    fn retrieve_async(
        &self,
        query: &Q,
        limit: usize,
    ) -> impl Future<Output = Result<Vec<Self::Item>, Self::Error>>;

    /// As [`Retriever::retrieve_pool`].
    ///
    /// # Errors
    ///
    /// Whatever the search fails with.
    fn retrieve_pool_async(
        &self,
        query: &Q,
        depth: usize,
    ) -> impl Future<Output = Result<Vec<Self::Item>, Self::Error>> {
        self.retrieve_async(query, depth)
    }
}

impl<Q: ?Sized, D, E, F: Fn(&Q, usize) -> Result<Vec<D>, E>> Retriever<Q> for F {
    type Item = D;
    type Error = E;

    fn retrieve(&self, query: &Q, limit: usize) -> Result<Vec<D>, E> {
        self(query, limit)
    }
}

impl<Q: ?Sized, D, E, F: AsyncFn(&Q, usize) -> Result<Vec<D>, E>> AsyncRetriever<Q> for F {
    type Item = D;
    type Error = E;

    fn retrieve_async(&self, query: &Q, limit: usize) -> impl Future<Output = Result<Vec<D>, E>> {
        self(query, limit)
    }
}

/// A retriever that fetches a pool from another and returns what the cut keeps.
/// [`Truncator::wrap`] makes one.
///
/// ```
/// use std::convert::Infallible;
/// use taak_rag::{Document, Truncator};
///
/// let index = |_query: &str, limit: usize| {
///     let scores = [0.90, 0.89, 0.40, 0.39, 0.38, 0.37, 0.36, 0.35].into_iter().take(limit);
///     Ok::<_, Infallible>(scores.map(|score| Document::new("id", score)).collect())
/// };
/// let retriever = Truncator::default().wrap(index).pool(50);
/// assert_eq!(retriever.search("capital of France")?.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Adaptive<R, P = Band> {
    pub(crate) inner: R,
    pub(crate) truncator: Truncator<P>,
    pub(crate) pool: usize,
}

impl<P: Policy> Truncator<P> {
    /// Puts this truncator behind `retriever`. The pool is the depth, if there is one, or 100.
    pub fn wrap<R>(self, retriever: R) -> Adaptive<R, P> {
        Adaptive {
            inner: retriever,
            pool: self.default_pool(),
            truncator: self,
        }
    }
}

impl<R, P: Policy> Adaptive<R, P> {
    /// How many results to fetch for the policy to read.
    pub fn pool(mut self, pool: usize) -> Self {
        self.pool = pool;
        self
    }

    /// The wrapped retriever.
    pub fn inner(&self) -> &R {
        &self.inner
    }

    /// The results that the cut keeps, however many they are.
    ///
    /// # Errors
    ///
    /// The search or the cut failed.
    pub fn search<Q: ?Sized>(&self, query: &Q) -> Result<Vec<R::Item>, RetrieveError<R::Error>>
    where
        R: Retriever<Q, Item: Scored>,
    {
        self.retrieve(query, usize::MAX)
    }

    /// The results that the cut keeps, however many they are, from an async retriever.
    ///
    /// # Errors
    ///
    /// The search or the cut failed.
    pub async fn search_async<Q: ?Sized>(
        &self,
        query: &Q,
    ) -> Result<Vec<R::Item>, RetrieveError<R::Error>>
    where
        R: AsyncRetriever<Q, Item: Scored>,
    {
        self.retrieve_async(query, usize::MAX).await
    }

    /// How many results a search fetches. An adapter calls this before it pays for one.
    ///
    /// # Errors
    ///
    /// The pool is empty or shallower than the policy was learned at, or the truncator fails
    /// [`validate`](Truncator::validate).
    pub fn checked_pool(&self) -> Result<usize, Error> {
        crate::error::require(self.pool > 0, "pool", 0.0, "at least 1")?;
        self.truncator.validate()?;
        match self.truncator.policy().depth() {
            Some(learned) if self.pool < learned => Err(Error::DepthMismatch {
                learned,
                requested: self.pool,
            }),
            _ => Ok(self.pool),
        }
    }
}

impl<Q: ?Sized, R: Retriever<Q, Item: Scored>, P: Policy> Retriever<Q> for Adaptive<R, P> {
    type Item = R::Item;
    type Error = RetrieveError<R::Error>;

    fn retrieve(&self, query: &Q, limit: usize) -> Result<Vec<R::Item>, Self::Error> {
        let pool = self.inner.retrieve_pool(query, self.checked_pool()?);
        let pool = pool.map_err(RetrieveError::Retriever)?;
        Ok(self.truncator.at_most(limit).select(pool)?)
    }
}

impl<Q: ?Sized, R: AsyncRetriever<Q, Item: Scored>, P: Policy> AsyncRetriever<Q>
    for Adaptive<R, P>
{
    type Item = R::Item;
    type Error = RetrieveError<R::Error>;

    async fn retrieve_async(&self, query: &Q, limit: usize) -> Result<Vec<R::Item>, Self::Error> {
        let size = self.checked_pool()?;
        let pool = self.inner.retrieve_pool_async(query, size).await;
        let pool = pool.map_err(RetrieveError::Retriever)?;
        Ok(self.truncator.at_most(limit).select(pool)?)
    }
}

/// Why an [`Adaptive`] retriever failed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum RetrieveError<E> {
    /// The wrapped retriever's own error, untouched.
    Retriever(E),
    /// Its results could not be cut.
    Cut(Error),
}

impl<E> From<Error> for RetrieveError<E> {
    fn from(error: Error) -> Self {
        Self::Cut(error)
    }
}

impl<E: fmt::Display> fmt::Display for RetrieveError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Retriever(error) => error.fmt(f),
            Self::Cut(error) => error.fmt(f),
        }
    }
}

impl<E: std::error::Error> std::error::Error for RetrieveError<E> {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Retriever(error) => error.source(),
            Self::Cut(error) => error.source(),
        }
    }
}
