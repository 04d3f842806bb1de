//! A [tantivy](https://docs.rs/tantivy) collector that returns as many hits as the query deserves.

use tantivy::collector::{Collector, SegmentCollector};
use tantivy::query::Weight;
use tantivy::schema::Schema;
use tantivy::{DocAddress, SegmentOrdinal, SegmentReader, TantivyError};

use super::select_best_first;
use crate::policy::Band;
use crate::{Policy, Real, Truncator};

/// Cuts the hits of a [`TopDocs`](tantivy::collector::TopDocs) collector, and stands in its place.
///
/// The cut is made once, after the segments are merged, so it does not depend on how the index is
/// split. The inner collector does the searching, with its block-max pruning.
///
/// A cut that fails is a [`TantivyError::InvalidArgument`]. Hits have no cost, so for a
/// [budget](Truncator::budget), load the documents and [select](Truncator::select) among those.
///
/// ```
/// use taak_rag::Truncator;
/// use taak_rag::adapters::tantivy::AdaptiveCollector;
/// use tantivy::collector::TopDocs;
/// use tantivy::query::Query;
/// use tantivy::{DocAddress, Searcher};
///
/// fn search(searcher: &Searcher, query: &dyn Query) -> tantivy::Result<Vec<(f32, DocAddress)>> {
///     let pool = TopDocs::with_limit(100).order_by_score();
///     searcher.search(query, &AdaptiveCollector::new(pool, Truncator::default().max_k(20)))
/// }
/// ```
#[derive(Debug, Clone)]
pub struct AdaptiveCollector<C, P = Band> {
    pool: C,
    truncator: Truncator<P>,
}

impl<C, P> AdaptiveCollector<C, P> {
    /// Cuts what `pool` collects: `TopDocs` with `order_by_score` or `tweak_score`. Its limit is
    /// how many hits the policy reads; for a calibrated policy, make it the depth learned at:
    /// a list of under half of that is logged as a warning.
    pub fn new(pool: C, truncator: Truncator<P>) -> Self {
        Self { pool, truncator }
    }
}

type SegmentFruit<C> = <<C as Collector>::Child as SegmentCollector>::Fruit;

impl<C, P, T> Collector for AdaptiveCollector<C, P>
where
    C: Collector<Fruit = Vec<(T, DocAddress)>>,
    P: Policy,
    T: Real,
{
    type Fruit = Vec<(T, DocAddress)>;
    type Child = C::Child;

    fn check_schema(&self, schema: &Schema) -> tantivy::Result<()> {
        self.pool.check_schema(schema)
    }

    fn for_segment(
        &self,
        segment: SegmentOrdinal,
        reader: &SegmentReader,
    ) -> tantivy::Result<Self::Child> {
        self.pool.for_segment(segment, reader)
    }

    fn requires_scoring(&self) -> bool {
        self.pool.requires_scoring()
    }

    // The provided method would score every match, where `TopDocs` skips hopeless blocks.
    fn collect_segment(
        &self,
        weight: &dyn Weight,
        segment: SegmentOrdinal,
        reader: &SegmentReader,
    ) -> tantivy::Result<SegmentFruit<C>> {
        self.pool.collect_segment(weight, segment, reader)
    }

    fn merge_fruits(&self, segments: Vec<SegmentFruit<C>>) -> tantivy::Result<Self::Fruit> {
        let hits = self.pool.merge_fruits(segments)?;
        select_best_first(&self.truncator, hits, |&(score, _)| score)
            .map_err(|error| TantivyError::InvalidArgument(error.to_string()))
    }
}
