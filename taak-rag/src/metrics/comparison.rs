//! Several policies side by side, with the references that put them in proportion.

use taak_stats::Interval;
use taak_stats::compare::PairedBootstrap;

use super::{Evaluation, Outcome, Pool};
use crate::{Error, Policy};

/// The result of [`Evaluation::compare`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Comparison {
    queries: usize,
    best_fixed_k: usize,
    #[cfg_attr(feature = "serde", serde(rename = "policies"))]
    rows: Vec<Row>,
}

/// A policy, or a reference, in a [`Comparison`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Row {
    #[cfg_attr(feature = "serde", serde(rename = "policy"))]
    name: String,
    role: Role,
    #[cfg_attr(feature = "serde", serde(flatten))]
    outcome: Outcome,
    gain: Interval<f64>,
    complete: Option<f64>,
    ndcg: Option<f64>,
    relative_cost: Option<f64>,
}

/// Why a [`Row`] is in a comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Role {
    /// The caller asked for it.
    Policy,
    /// It is [`Evaluation::best_fixed_k`].
    BestFixedK,
    /// It is [`Evaluation::keep_all`].
    KeepAll,
    /// It is [`Evaluation::oracle`].
    Oracle,
}

impl Evaluation {
    /// Measures each named policy, then the best fixed k, keeping everything, and the oracle.
    ///
    /// # Errors
    ///
    /// As [`measure`](Self::measure).
    ///
    /// # Examples
    ///
    /// ```
    /// use taak_rag::metrics::{Evaluation, LabelledQuery, RecallBase};
    /// use taak_rag::{Spec, Truncator};
    ///
    /// let queries = [LabelledQuery::new(&[0.9, 0.8, 0.2], &[true, true, false])?];
    /// let evaluation = Evaluation::new(&queries, &Truncator::default(), RecallBase::Pool)?;
    /// let comparison = evaluation.compare([("mine", "top:1".parse::<Spec>()?)])?;
    /// let names: Vec<_> = comparison.rows().iter().map(|row| row.name()).collect();
    /// assert_eq!(names, ["mine", "best fixed k", "keep everything", "oracle"]);
    /// # Ok::<(), taak_rag::Error>(())
    /// ```
    pub fn compare(
        &self,
        policies: impl IntoIterator<Item = (impl Into<String>, impl Policy)>,
    ) -> Result<Comparison, Error> {
        let best_fixed_k = self.best_fixed_k();
        let baseline = self.fixed(best_fixed_k);
        let mut outcomes = Vec::new();
        for (name, policy) in policies {
            outcomes.push((name.into(), Role::Policy, self.measure(policy)?));
        }
        outcomes.extend([
            ("best fixed k".into(), Role::BestFixedK, baseline.clone()),
            ("keep everything".into(), Role::KeepAll, self.keep_all()),
            ("oracle".into(), Role::Oracle, self.oracle()),
        ]);
        let f1s: Vec<_> = outcomes.iter().map(|(.., own)| own.f1s()).collect();
        let gains = PairedBootstrap::default().intervals(&f1s, &baseline.f1s())?;
        let curve = self.fixed_curve(Pool::positions);
        let row = |((name, role, outcome), gain): ((_, _, Outcome), _)| Row {
            name,
            role,
            gain,
            complete: outcome.complete(),
            ndcg: outcome.ndcg(),
            relative_cost: outcome.cost_relative_to(&curve),
            outcome,
        };
        let rows = outcomes.into_iter().zip(gains).map(row).collect();
        Ok(Comparison {
            queries: self.positions().len(),
            best_fixed_k,
            rows,
        })
    }
}

impl Comparison {
    /// How many queries were measured.
    pub fn queries(&self) -> usize {
        self.queries
    }

    /// The k that every [gain](Row::gain) is measured from.
    pub fn best_fixed_k(&self) -> usize {
        self.best_fixed_k
    }

    /// The policies in the order given, and then the references.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }
}

impl Row {
    /// The name that the policy was given, or the reference's own.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether this is one of the caller's policies or a reference.
    pub fn role(&self) -> Role {
        self.role
    }

    /// Its cuts and their means.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// Its F1 less that of the best fixed k; see [`Outcome::gain_over`].
    pub fn gain(&self) -> Interval<f64> {
        self.gain
    }

    /// Its cost as a share of that of a fixed k; see [`Evaluation::relative_cost`].
    pub fn relative_cost(&self) -> Option<f64> {
        self.relative_cost
    }
}
