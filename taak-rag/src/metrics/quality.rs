//! Precision, recall and F1 of one cut.

/// How good one cut is. A measure whose denominator is 0 is 0, as in trec_eval.
///
/// ```
/// let quality = taak_rag::metrics::Quality::new(3, 4, 6);
/// assert_eq!((quality.precision(), quality.recall(), quality.f1()), (0.75, 0.5, 0.6));
/// ```
///
/// With unknown labels the counts are of the labelled results, and each measure is the query's term
/// in an estimate of the mean: it says little alone, and may exceed 1.
#[derive(Debug, Clone, Copy)]
pub struct Quality {
    hits: usize,
    kept: usize,
    relevant: usize,
    cost: Option<f64>,
    ndcg: Option<f64>,
    estimate: Option<Estimate>,
}

/// Leaves out nDCG, so that a measured cut equals the one that [`new`](Self::new) makes of its counts.
impl PartialEq for Quality {
    fn eq(&self, other: &Self) -> bool {
        let key = |own: &Self| (own.hits, own.kept, own.relevant, own.cost, own.estimate);
        key(self) == key(other)
    }
}

/// Costs and estimates are never NaN.
impl Eq for Quality {}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Estimate {
    pub precision: f64,
    pub recall: f64,
    pub f1: f64,
}

impl Quality {
    /// A cut that keeps `kept` items, among them `hits` of the query's `relevant` ones. There
    /// cannot be more hits than either, so no more are counted.
    pub fn new(hits: usize, kept: usize, relevant: usize) -> Self {
        Self {
            hits: hits.min(kept).min(relevant),
            kept,
            relevant,
            cost: None,
            ndcg: None,
            estimate: None,
        }
    }

    pub(super) fn with(self, cost: Option<f64>, ndcg: Option<f64>) -> Self {
        Self { cost, ndcg, ..self }
    }

    pub(super) fn estimated(self, estimate: Estimate) -> Self {
        let estimate = Some(estimate);
        Self { estimate, ..self }
    }

    /// What the kept items cost, if the query has [costs](super::LabelledQuery::with_costs).
    pub fn cost(&self) -> Option<f64> {
        self.cost
    }

    /// The nDCG@10 of the kept items, in the order of their scores; `None` if labels are unknown.
    /// The ideal is that of all the judged documents, as in trec_eval.
    pub fn ndcg(&self) -> Option<f64> {
        self.ndcg
    }

    /// Whether every relevant item is kept; `None` if labels are unknown.
    pub fn is_complete(&self) -> Option<bool> {
        self.estimate
            .is_none()
            .then_some(self.hits == self.relevant)
    }

    /// How many items are kept.
    pub fn k(&self) -> usize {
        self.kept
    }

    /// How many of the kept items are relevant.
    pub fn hits(&self) -> usize {
        self.hits
    }

    /// How many relevant items there are to find.
    pub fn relevant(&self) -> usize {
        self.relevant
    }

    /// The share of the kept items that are relevant.
    pub fn precision(&self) -> f64 {
        let counted = || self.hits_over(self.kept as f64);
        self.estimate.map_or_else(counted, |own| own.precision)
    }

    /// The share of the relevant items that are kept.
    pub fn recall(&self) -> f64 {
        let counted = || self.hits_over(self.relevant as f64);
        self.estimate.map_or_else(counted, |own| own.recall)
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(&self) -> f64 {
        // One division, so that cuts of equal F1 compare as equal.
        let counted = || self.hits_over((self.kept as f64 + self.relevant as f64) / 2.0);
        self.estimate.map_or_else(counted, |own| own.f1)
    }

    fn hits_over(&self, total: f64) -> f64 {
        match self.hits {
            0 => 0.0,
            hits => hits as f64 / total,
        }
    }
}
