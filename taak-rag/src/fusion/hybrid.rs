//! Several searches as one retriever.

use std::hash::Hash;

use futures_util::future::{try_join, try_join_all, try_join3, try_join4, try_join5};

use super::{Fused, Fusion};
use crate::{AsyncRetriever, RetrieveError, Retriever, Scored};

/// A retriever that asks several others and fuses their results. They come as a tuple of two to
/// five, or as a `Vec`, and share one type of item and one of error. Blocking searches run in turn,
/// and async ones at once. If one fails, so does the whole.
///
/// ```
/// use std::convert::Infallible;
/// use taak_rag::Truncator;
/// use taak_rag::fusion::Hybrid;
///
/// type Hit = (u64, f32);
/// let keyword = |_: &str, _: usize| -> Result<Vec<Hit>, Infallible> {
///     Ok(vec![(1, 14.2), (2, 13.1), (3, 4.4), (4, 4.2), (5, 4.1), (6, 4.0)])
/// };
/// let vector = |_: &str, _: usize| -> Result<Vec<Hit>, Infallible> {
///     Ok(vec![(2, 0.83), (1, 0.80), (7, 0.33), (3, 0.32), (8, 0.31), (9, 0.30)])
/// };
/// let retriever = Truncator::default().wrap(Hybrid::new((keyword, vector), |hit: &Hit| hit.0));
/// assert_eq!(retriever.search("tides")?.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Each search is asked for as many results as this one is. Behind a
/// [`Truncator`](crate::Truncator) that is the pool, and the policy sees every result of every list.
#[derive(Debug, Clone)]
#[must_use]
pub struct Hybrid<S, I> {
    searches: S,
    id: I,
    fusion: Fusion,
}

impl<S, I> Hybrid<S, I> {
    /// Joins the results of `searches` by the key that `id` reads from each.
    pub fn new(searches: S, id: I) -> Self {
        Self {
            searches,
            id,
            fusion: Fusion::default(),
        }
    }

    /// Sets the method, the weights and each list's direction.
    pub fn fusion(mut self, fusion: Fusion) -> Self {
        self.fusion = fusion;
        self
    }

    /// The searches.
    pub fn searches(&self) -> &S {
        &self.searches
    }

    fn fuse<D: Scored, K: Hash + Eq, E>(
        &self,
        lists: Lists<D, E>,
    ) -> Result<Vec<Fused<D>>, RetrieveError<E>>
    where
        I: Fn(&D) -> K,
    {
        let lists = lists.map_err(RetrieveError::Retriever)?;
        Ok(self.fusion.fuse(lists, &self.id)?)
    }
}

impl<Q: ?Sized, S, I, K> Retriever<Q> for Hybrid<S, I>
where
    S: Searches<Q, Item: Scored>,
    I: Fn(&S::Item) -> K,
    K: Hash + Eq,
{
    type Item = Fused<S::Item>;
    type Error = RetrieveError<S::Error>;

    fn retrieve(&self, query: &Q, limit: usize) -> Result<Vec<Self::Item>, Self::Error> {
        let mut fused = self.retrieve_pool(query, limit)?;
        fused.truncate(limit);
        Ok(fused)
    }

    fn retrieve_pool(&self, query: &Q, depth: usize) -> Result<Vec<Self::Item>, Self::Error> {
        self.fuse(self.searches.each(query, depth))
    }
}

impl<Q: ?Sized, S, I, K> AsyncRetriever<Q> for Hybrid<S, I>
where
    S: AsyncSearches<Q, Item: Scored>,
    I: Fn(&S::Item) -> K,
    K: Hash + Eq,
{
    type Item = Fused<S::Item>;
    type Error = RetrieveError<S::Error>;

    async fn retrieve_async(
        &self,
        query: &Q,
        limit: usize,
    ) -> Result<Vec<Self::Item>, Self::Error> {
        let mut fused = self.retrieve_pool_async(query, limit).await?;
        fused.truncate(limit);
        Ok(fused)
    }

    async fn retrieve_pool_async(
        &self,
        query: &Q,
        depth: usize,
    ) -> Result<Vec<Self::Item>, Self::Error> {
        self.fuse(self.searches.each(query, depth).await)
    }
}

type Lists<D, E> = Result<Vec<Vec<D>>, E>;

// These two are public only so that they can stand in bounds; nothing exports them.

#[diagnostic::on_unimplemented(
    note = "give a tuple of 2 to 5 retrievers, or a Vec, with the same `Item` and `Error`"
)]
pub trait Searches<Q: ?Sized> {
    type Item;
    type Error;

    fn each(&self, query: &Q, limit: usize) -> Lists<Self::Item, Self::Error>;
}

#[diagnostic::on_unimplemented(
    note = "give a tuple of 2 to 5 async retrievers, or a Vec, with the same `Item` and `Error`"
)]
pub trait AsyncSearches<Q: ?Sized> {
    type Item;
    type Error;

    fn each(&self, query: &Q, limit: usize)
    -> impl Future<Output = Lists<Self::Item, Self::Error>>;
}

impl<Q: ?Sized, R: Retriever<Q>> Searches<Q> for Vec<R> {
    type Item = R::Item;
    type Error = R::Error;

    fn each(&self, query: &Q, limit: usize) -> Lists<R::Item, R::Error> {
        self.iter().map(|own| own.retrieve(query, limit)).collect()
    }
}

impl<Q: ?Sized, R: AsyncRetriever<Q>> AsyncSearches<Q> for Vec<R> {
    type Item = R::Item;
    type Error = R::Error;

    fn each(&self, query: &Q, limit: usize) -> impl Future<Output = Lists<R::Item, R::Error>> {
        try_join_all(self.iter().map(|own| own.retrieve_async(query, limit)))
    }
}

macro_rules! searches_in_tuple {
    ($join:ident: $($search:ident $nth:tt),+) => {
        impl<Q: ?Sized, T, E, $($search: Retriever<Q, Item = T, Error = E>),+> Searches<Q>
            for ($($search),+)
        {
            type Item = T;
            type Error = E;

            fn each(&self, query: &Q, limit: usize) -> Lists<T, E> {
                Ok(vec![$(self.$nth.retrieve(query, limit)?),+])
            }
        }

        impl<Q: ?Sized, T, E, $($search: AsyncRetriever<Q, Item = T, Error = E>),+> AsyncSearches<Q>
            for ($($search),+)
        {
            type Item = T;
            type Error = E;

            async fn each(&self, query: &Q, limit: usize) -> Lists<T, E> {
                let lists = $join($(self.$nth.retrieve_async(query, limit)),+).await?;
                Ok(vec![$(lists.$nth),+])
            }
        }
    };
}

searches_in_tuple!(try_join: A 0, B 1);
searches_in_tuple!(try_join3: A 0, B 1, C 2);
searches_in_tuple!(try_join4: A 0, B 1, C 2, D 3);
searches_in_tuple!(try_join5: A 0, B 1, C 2, D 3, F 4);
