//! Items that carry a score.

use std::collections::BTreeMap;

use taak_stats::Real;

use crate::fusion::Joined;

/// An item with a retrieval score. Implement it for your own type, and a
/// [`Truncator`](crate::Truncator) selects among your values without copying them.
///
/// ```
/// use taak_rag::{Scored, Truncator};
///
/// struct Passage { text: &'static str, cosine: f32 }
///
/// impl Scored for Passage {
///     type Score = f32;
///
///     fn score(&self) -> Option<f32> {
///         Some(self.cosine)
///     }
///
///     fn cost(&self) -> Option<f64> {
///         Some(self.text.split_whitespace().count() as f64)
///     }
/// }
///
/// let passages = vec![
///     Passage { text: "three words here", cosine: 0.9 },
///     Passage { text: "and three more", cosine: 0.9 },
/// ];
/// assert_eq!(Truncator::default().budget(5.0).select(passages)?.len(), 1);
/// # Ok::<(), taak_rag::Error>(())
/// ```
pub trait Scored {
    /// `f32` or `f64`. Name the width that the retriever computed in, so that its rounding is
    /// not taken for a signal.
    type Score: Real;

    /// The score. `None` and NaN both mean that it is [missing](crate::Missing).
    fn score(&self) -> Option<Self::Score>;

    /// What the item takes from a [budget](crate::Truncator::budget), such as its tokens.
    fn cost(&self) -> Option<f64> {
        None
    }

    /// The lists that the item was fused from, and its number among their results. Only
    /// [`Fused`](crate::fusion::Fused), and a type that wraps it, has any.
    fn joined(&self) -> Option<(&Joined, usize)> {
        None
    }
}

/// The pair `(item, score)` that many search libraries return.
impl<D, T: Real> Scored for (D, T) {
    type Score = T;

    fn score(&self) -> Option<T> {
        Some(self.1)
    }
}

impl<D: Scored + ?Sized> Scored for &D {
    type Score = D::Score;

    fn score(&self) -> Option<D::Score> {
        D::score(self)
    }

    fn cost(&self) -> Option<f64> {
        D::cost(self)
    }

    fn joined(&self) -> Option<(&Joined, usize)> {
        D::joined(self)
    }
}

/// A ready-made search result, with a score of type `T` and metadata of type `M`.
///
/// ```
/// use taak_rag::Document;
///
/// let document = Document::new("doc-7", 0.83).with_text("Paris is in France.");
/// assert_eq!(document.score, Some(0.83));
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Document<T = f64, M = BTreeMap<String, String>> {
    /// The retriever's name for the document.
    pub id: String,
    /// The retriever's score, if it gave one.
    pub score: Option<T>,
    /// The passage.
    pub text: Option<String>,
    /// What the document takes from a budget.
    pub cost: Option<f64>,
    /// Anything else. It is carried along and never read.
    pub metadata: Option<M>,
}

impl<T: Real> Document<T> {
    /// A document with only an id and a score.
    pub fn new(id: impl Into<String>, score: T) -> Self {
        Self {
            id: id.into(),
            score: Some(score),
            text: None,
            cost: None,
            metadata: None,
        }
    }
}

impl<T, M> Document<T, M> {
    /// Sets the passage.
    #[must_use]
    pub fn with_text(mut self, text: impl Into<String>) -> Self {
        self.text = Some(text.into());
        self
    }

    /// Sets the cost.
    #[must_use]
    pub fn with_cost(mut self, cost: f64) -> Self {
        self.cost = Some(cost);
        self
    }

    /// Sets the metadata, of any type.
    #[must_use]
    pub fn with_metadata<N>(self, metadata: N) -> Document<T, N> {
        Document {
            id: self.id,
            score: self.score,
            text: self.text,
            cost: self.cost,
            metadata: Some(metadata),
        }
    }
}

impl<T: Real, M> Scored for Document<T, M> {
    type Score = T;

    fn score(&self) -> Option<T> {
        self.score
    }

    fn cost(&self) -> Option<f64> {
        self.cost
    }
}
