//! Adaptive k for any [rig](https://docs.rs/rig-core) vector store.
//!
//! With this feature, [`Truncator::wrap`](crate::Truncator::wrap) turns a [`VectorStoreIndex`]
//! into another, which an agent takes as dynamic context or as a tool.
//!
//! ```
//! use rig_core::vector_store::VectorStoreIndex;
//! use taak_rag::Truncator;
//!
//! fn adaptive(index: impl VectorStoreIndex) -> impl VectorStoreIndex {
//!     Truncator::default().wrap(index).pool(50)
//! }
//! ```
//!
//! A request's `samples` becomes the most to return, and the wrapped index is asked for the
//! [pool](Adaptive::pool), with the request's own filter and threshold. Some backends allow fewer
//! than the usual 100: rig-vectorize passes the pool on as Cloudflare's `topK`, which is capped, and
//! rig-mongodb cannot exceed a `num_candidates` that you set. Set the pool to what yours allows, and
//! calibrate at that depth.
//!
//! rig leaves the direction of a score to the backend. For one that reports distances, state
//! [`Direction::Distance`](crate::Direction::Distance); the wrong direction is an error. A cut
//! that fails is a [`VectorStoreError::DatastoreError`] that holds the [`Error`](crate::Error).

use std::cell::Cell;

use rig_core::vector_store::request::SearchFilter;
use rig_core::vector_store::{
    VectorSearchIdResult, VectorSearchRequest, VectorSearchResult, VectorStoreError,
    VectorStoreIndex,
};
use rig_core::wasm_compat::WasmCompatSend;
use serde::de::DeserializeOwned;

use super::select_best_first;
use crate::{Adaptive, Policy};

impl<I: VectorStoreIndex, P: Policy> VectorStoreIndex for Adaptive<I, P> {
    type Filter = I::Filter;

    async fn top_n<T: DeserializeOwned + WasmCompatSend>(
        &self,
        request: VectorSearchRequest<I::Filter>,
    ) -> Result<Vec<VectorSearchResult<T>>, VectorStoreError> {
        let search = |request| self.inner.top_n(request);
        self.search_pool(request, search, |result| result.score)
            .await
    }

    async fn top_n_ids(
        &self,
        request: VectorSearchRequest<I::Filter>,
    ) -> Result<Vec<VectorSearchIdResult>, VectorStoreError> {
        let search = |request| self.inner.top_n_ids(request);
        self.search_pool(request, search, |result| result.score)
            .await
    }
}

impl<I: VectorStoreIndex, P: Policy> Adaptive<I, P> {
    /// Runs `search` for the whole pool, and keeps no more of it than `request` asked for.
    async fn search_pool<D, S: Future<Output = Result<Vec<D>, VectorStoreError>>>(
        &self,
        request: VectorSearchRequest<I::Filter>,
        search: impl FnOnce(VectorSearchRequest<I::Filter>) -> S,
        score: impl Fn(&D) -> f64,
    ) -> Result<Vec<D>, VectorStoreError> {
        let limit = usize::try_from(request.samples()).unwrap_or(usize::MAX);
        let size = self.checked_pool().map_err(VectorStoreError::datastore)?;
        let pool = search(with_samples(request, size as u64)).await?;
        select_best_first(&self.truncator.at_most(limit), pool, score)
            .map_err(VectorStoreError::datastore)
    }
}

/// The same request, for another number of results.
fn with_samples<F: SearchFilter>(
    request: VectorSearchRequest<F>,
    samples: u64,
) -> VectorSearchRequest<F> {
    let mut builder = VectorSearchRequest::builder()
        .query(request.query())
        .samples(samples);
    if let Some(threshold) = request.threshold() {
        builder = builder.threshold(threshold);
    }
    // A filter need not be `Clone`, and `map_filter` is the only way to move one out.
    let filter = Cell::new(None);
    request.map_filter(|own| filter.set(Some(own)));
    if let Some(filter) = filter.into_inner() {
        builder = builder.filter(filter);
    }
    builder.build()
}
