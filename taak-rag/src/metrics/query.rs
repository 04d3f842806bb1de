//! One query's results with their labels.

use std::sync::Arc;

use super::ndcg::{self, Gains};
use super::width::Width;
use crate::error::require;
use crate::fusion::Joined;
use crate::limits::check_costs;
use crate::{Error, Policy, Ranked, Real, Truncator};

/// What a result with no label is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Unjudged {
    /// Not relevant, as trec_eval has it: the labels name every relevant result.
    Irrelevant,
    /// It may be either: the labels are a sample, and measures are estimates.
    Unknown,
}

/// One query's results, in any order, and what is known of their relevance. A clone is cheap.
///
/// ```
/// use taak_rag::metrics::LabelledQuery;
///
/// // The first result was sure to be labelled; each of the others had a chance of a half.
/// let query = LabelledQuery::partial(&[0.9, 0.7, 0.4], &[Some(true), None, Some(false)])?
///     .with_chances(&[1.0, 0.5, 0.5])?
///     .with_costs(&[120.0, 85.0, 240.0])?;
/// assert_eq!(query.label(1), None);
/// # Ok::<(), taak_rag::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct LabelledQuery {
    results: Results,
    relevant: Arc<[bool]>,
    /// `None` if every result is.
    judged: Option<Arc<[bool]>>,
    unjudged: Unjudged,
    costs: Option<Arc<[f64]>>,
    chances: Option<Arc<[f64]>>,
    gains: Option<Arc<Gains>>,
    judged_relevant: usize,
}

#[derive(Debug, Clone, PartialEq)]
enum Results {
    One(Arc<[f64]>, Width),
    Joined(Joined),
}

impl LabelledQuery {
    /// Pairs each score with its label. The scores are checked when they are first ranked.
    ///
    /// # Errors
    ///
    /// The labels are not as many as the scores.
    pub fn new<T: Real>(scores: &[T], relevant: &[bool]) -> Result<Self, Error> {
        Self::of(Results::one(scores), relevant)
    }

    /// As [`new`](Self::new), with `None` for a label that is unknown. A query with no label at all
    /// is never measured, but a calibration still learns from it when to abstain, and what it costs.
    ///
    /// # Errors
    ///
    /// The labels are not as many as the scores.
    pub fn partial<T: Real>(scores: &[T], labels: &[Option<bool>]) -> Result<Self, Error> {
        Self::of(Results::one(scores), labels)
    }

    /// Several lists, with a label for each of their results, by its number in `joined`.
    ///
    /// # Errors
    ///
    /// The labels are not as many as the results.
    pub fn joined(joined: Joined, labels: &[Option<bool>]) -> Result<Self, Error> {
        Self::of(Results::Joined(joined), labels)
    }

    fn of<L: Copy + Into<Option<bool>>>(results: Results, labels: &[L]) -> Result<Self, Error> {
        if results.scores().len() != labels.len() {
            return Err(Error::LabelCount {
                scores: results.scores().len(),
                labels: labels.len(),
            });
        }
        let labels = labels.iter().map(|&label| label.into());
        let relevant: Arc<[bool]> = labels.clone().map(|label| label == Some(true)).collect();
        let judged = labels.map(|label| label.is_some());
        Ok(Self {
            results,
            judged_relevant: count(&relevant),
            relevant,
            judged: (!judged.clone().all(|is| is)).then(|| judged.collect()),
            unjudged: Unjudged::Unknown,
            costs: None,
            chances: None,
            gains: None,
        })
    }

    /// Says what a label of `None` means. Unstated, it is [`Unjudged::Unknown`].
    #[must_use]
    pub fn unjudged(mut self, unjudged: Unjudged) -> Self {
        self.unjudged = unjudged;
        self
    }

    /// Gives each result a cost, such as its tokens.
    ///
    /// # Errors
    ///
    /// The costs are not as many as the results, or one is negative or not finite.
    pub fn with_costs(mut self, costs: &[f64]) -> Result<Self, Error> {
        check_costs(self.relevant.len(), costs)?;
        self.costs = Some(costs.into());
        Ok(self)
    }

    /// Gives the chance with which each result was drawn for labelling. Only those of labelled
    /// results are read, but every result must have had some chance. Unstated, a result's chance is
    /// taken to be the share of the results at its rank that are labelled.
    ///
    /// # Errors
    ///
    /// The chances are not as many as the results, or one is not above 0 and at most 1.
    pub fn with_chances(mut self, chances: &[f64]) -> Result<Self, Error> {
        let (name, given) = ("the number of chances", chances.len());
        let expected = "the number of results";
        require(given == self.relevant.len(), name, given as f64, expected)?;
        for (position, &chance) in chances.iter().enumerate() {
            let is_sound = chance.is_normal() && (0.0..=1.0).contains(&chance);
            let is_sound = is_sound || !self.is_judged(position);
            require(is_sound, "chance", chance, "above 0 and at most 1")?;
        }
        self.chances = Some(chances.into());
        Ok(self)
    }

    /// Gives [nDCG](super::Quality::ndcg) graded gains: the grade of each result, and those of all
    /// the query's `judged` documents, retrieved or not. Unstated, a relevant result gains 1.
    ///
    /// # Errors
    ///
    /// The grades are not as many as the results.
    pub fn with_grades(mut self, grades: &[i64], judged: &[i64]) -> Result<Self, Error> {
        let (name, given) = ("the number of grades", grades.len());
        let expected = "the number of results";
        require(given == self.relevant.len(), name, given as f64, expected)?;
        let [grades, judged] = [grades, judged].map(|all| all.iter().map(|&grade| grade as f64));
        self.gains = Some(Arc::new(Gains::new(grades, judged)));
        Ok(self)
    }

    /// States how many documents are relevant in all, retrieved or not, for
    /// [`RecallBase::Judged`](super::RecallBase::Judged). Unstated, the labels name them all.
    ///
    /// # Errors
    ///
    /// `total` is less than the number of results that are labelled relevant.
    pub fn judged_relevant(mut self, total: usize) -> Result<Self, Error> {
        let expected = "at least the number of results labelled relevant";
        let is_enough = total >= count(&self.relevant);
        require(is_enough, "judged_relevant", total as f64, expected)?;
        self.judged_relevant = total;
        Ok(self)
    }

    /// The scores, in the order given; of several lists, the fused scores.
    pub fn scores(&self) -> &[f64] {
        self.results.scores()
    }

    /// Whether each result is labelled relevant.
    pub fn relevant(&self) -> &[bool] {
        &self.relevant
    }

    /// Whether the result at `position` is relevant, if that is known.
    pub fn label(&self, position: usize) -> Option<bool> {
        let relevant = *self.relevant.get(position)?;
        (self.unjudged == Unjudged::Irrelevant || self.is_judged(position)).then_some(relevant)
    }

    /// The cost of each result, if they were given.
    pub fn costs(&self) -> Option<&[f64]> {
        self.costs.as_deref()
    }

    /// The results as `truncator` would show them to its policy.
    ///
    /// # Errors
    ///
    /// As [`Truncator::rank`] or [`Truncator::rank_joined`].
    pub fn rank(&self, truncator: &Truncator<impl Policy>) -> Result<Ranked, Error> {
        match &self.results {
            Results::One(scores, width) => width.rank(truncator, scores),
            Results::Joined(joined) => truncator.rank_joined(joined),
        }
    }

    /// The same results and costs with other labels.
    ///
    /// # Errors
    ///
    /// The labels are not as many as the results.
    pub fn relabelled(&self, labels: &[Option<bool>]) -> Result<Self, Error> {
        let costs = self.costs.clone();
        Self::of(self.results.clone(), labels).map(|query| Self { costs, ..query })
    }

    /// Whether someone gave the result a label.
    pub(super) fn is_judged(&self, position: usize) -> bool {
        self.judged.as_ref().is_none_or(|judged| judged[position])
    }

    /// The nDCG@10 of the results at these positions, in this order.
    pub(super) fn ndcg(&self, positions: impl Iterator<Item = usize>) -> f64 {
        match &self.gains {
            Some(gains) => gains.ndcg(positions),
            None => ndcg::binary(positions.map(|at| self.relevant[at]), self.judged_relevant),
        }
    }

    /// None matter if the unjudged results count as irrelevant.
    pub(crate) fn chances(&self) -> Option<&[f64]> {
        let chances = self.chances.as_deref();
        chances.filter(|_| self.unjudged == Unjudged::Unknown)
    }

    pub(super) fn width(&self) -> Width {
        match self.results {
            Results::One(_, width) => width,
            Results::Joined(_) => Width::F64,
        }
    }

    pub(super) fn relevant_in_all(&self) -> usize {
        self.judged_relevant
    }
}

impl Results {
    fn one<T: Real>(scores: &[T]) -> Self {
        let widened = scores.iter().map(|score| score.widen());
        Self::One(widened.collect(), Width::of::<T>())
    }

    fn scores(&self) -> &[f64] {
        match self {
            Self::One(scores, _) => scores,
            Self::Joined(joined) => joined.scores(),
        }
    }
}

fn count(labels: &[bool]) -> usize {
    labels.iter().filter(|&&relevant| relevant).count()
}
