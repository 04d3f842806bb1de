//! One policy's cuts of all the queries, and their means.

use std::sync::Arc;

use super::Quality;

/// One way of cutting, measured on every query of an [`Evaluation`](super::Evaluation). Each
/// figure is a mean over the queries, and the shares run from 0 to 1.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    /// Never empty.
    pub(super) cuts: Vec<Quality>,
    pub(super) oracle: Arc<[Quality]>,
}

impl Outcome {
    /// Each query's cut, in the order of [`Evaluation::positions`](super::Evaluation::positions).
    pub fn queries(&self) -> &[Quality] {
        &self.cuts
    }

    /// The mean precision.
    pub fn precision(&self) -> f64 {
        self.mean(|cut, _| cut.precision())
    }

    /// The mean recall.
    pub fn recall(&self) -> f64 {
        self.mean(|cut, _| cut.recall())
    }

    /// The mean F1, which is not the F1 of the mean precision and recall.
    pub fn f1(&self) -> f64 {
        self.mean(|cut, _| cut.f1())
    }

    /// The mean number of items kept.
    pub fn mean_k(&self) -> f64 {
        self.mean(|cut, _| cut.k() as f64)
    }

    /// The mean cost of the items kept, if every query has costs.
    pub fn mean_cost(&self) -> Option<f64> {
        self.mean_if_known(Quality::cost)
    }

    /// The share of the queries with every relevant item kept; `None` if labels are unknown.
    pub fn complete(&self) -> Option<f64> {
        self.mean_if_known(|cut| cut.is_complete().map(f64::from))
    }

    /// The mean [nDCG@10](Quality::ndcg); `None` if labels are unknown.
    pub fn ndcg(&self) -> Option<f64> {
        self.mean_if_known(Quality::ndcg)
    }

    /// Diff-k (Song et al.): the mean distance between k and the oracle's k.
    pub fn diff_k(&self) -> f64 {
        self.mean(|cut, oracle| cut.k().abs_diff(oracle.k()) as f64)
    }

    /// ΔF1 (Song et al.): how far the mean F1 falls short of the oracle's.
    pub fn delta_f1(&self) -> f64 {
        self.mean(|cut, oracle| oracle.f1() - cut.f1())
    }

    /// This mean F1 less that of `other`, an outcome on the same queries, with a 95% paired
    /// bootstrap interval. The resampling is seeded, so the result repeats.
    ///
    /// # Errors
    ///
    /// The two outcomes are not of as many queries.
    #[cfg(feature = "rand")]
    pub fn gain_over(&self, other: &Self) -> Result<taak_stats::Interval<f64>, crate::Error> {
        let bootstrap = taak_stats::compare::PairedBootstrap::default();
        Ok(bootstrap.interval(&self.f1s(), &other.f1s())?)
    }

    /// Its cost as a share of that of the same recall on a `curve` of costs and recalls.
    pub(super) fn cost_relative_to(&self, curve: &[(f64, f64)]) -> Option<f64> {
        let (cost, recall) = (
            self.mean_cost().unwrap_or_else(|| self.mean_k()),
            self.recall(),
        );
        // The curve adds up the same recalls in another order.
        let at = curve.partition_point(|point| point.1 < recall * (1.0 - 1e-9));
        let below = at.checked_sub(1).map_or((0.0, 0.0), |at| curve[at]);
        let above = curve.get(at)?;
        let part = ((recall - below.1) / (above.1 - below.1)).min(1.0);
        let fixed = below.0 + part * (above.0 - below.0);
        (recall > 0.0 && fixed > 0.0).then(|| cost / fixed)
    }

    #[cfg(feature = "rand")]
    pub(super) fn f1s(&self) -> Vec<f64> {
        self.cuts.iter().map(Quality::f1).collect()
    }

    fn mean_if_known(&self, of: impl Fn(&Quality) -> Option<f64>) -> Option<f64> {
        let total: Option<f64> = self.cuts.iter().map(of).sum();
        Some(total? / self.cuts.len() as f64)
    }

    fn mean(&self, of: impl Fn(&Quality, &Quality) -> f64) -> f64 {
        let pairs = self.cuts.iter().zip(self.oracle.iter());
        pairs.map(|(cut, oracle)| of(cut, oracle)).sum::<f64>() / self.cuts.len() as f64
    }
}

/// Writes the means, under the names of their methods.
#[cfg(feature = "serde")]
impl serde::Serialize for Outcome {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let means = [
            ("precision", self.precision()),
            ("recall", self.recall()),
            ("f1", self.f1()),
            ("mean_k", self.mean_k()),
            ("diff_k", self.diff_k()),
            ("delta_f1", self.delta_f1()),
        ];
        let cost = self.mean_cost().map(|cost| ("mean_cost", cost));
        serializer.collect_map(means.into_iter().chain(cost))
    }
}
