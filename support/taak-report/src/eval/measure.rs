//! Measures the policies on one run.

use indicatif::ProgressBar;
use taak_formats::Run;
use taak_formats::error::Result;
use taak_formats::labels::{Labels, LeftOut};
use taak_formats::output;
use taak_rag::metrics::{Comparison, Evaluation, Outcome, RecallBase, Role, Row};
use taak_rag::{Decision, Direction, Policy, Ranked, Spec, Truncator};

use crate::printable;

/// What to measure on every run.
#[derive(Debug)]
pub struct Plan {
    pub policies: Vec<(String, Spec)>,
    pub truncator: Truncator<Spec>,
    pub direction: Direction,
    pub recall: RecallBase,
}

/// One run's results.
#[derive(Debug)]
pub struct Measured {
    pub name: String,
    /// The id of each measured query.
    pub ids: Vec<String>,
    pub left_out: LeftOut,
    /// The length of the longest pool.
    pub depth: usize,
    pub comparison: Comparison,
    /// What a fixed k gives, for a range of k.
    pub fixed: Vec<FixedK>,
}

#[derive(Debug)]
pub struct FixedK {
    pub mean_k: f64,
    pub recall: f64,
    pub f1: f64,
}

impl Plan {
    pub fn measure(&self, mut run: Run, labels: &Labels) -> Result<Measured> {
        let labelled = labels.join(&mut run, self.direction)?;
        let locate = |error| match error {
            taak_rag::Error::NothingRelevant { .. } => labels.nothing_relevant(&run, &labelled),
            other => labelled.error(&run, other),
        };
        let evaluation = Evaluation::new(&labelled.queries, &self.truncator, self.recall);
        let evaluation = evaluation.map_err(locate)?;
        let cuts = self.policies.len() * evaluation.positions().len();
        let bar = &output::progress(cuts as u64, "measuring");
        bar.set_message(printable(&run.name));
        let policies = self.policies.iter();
        let comparison =
            evaluation.compare(policies.map(|(name, policy)| (name, Counted { policy, bar })));
        let id = |position: usize| run.queries[labelled.positions[position]].id.clone();
        Ok(Measured {
            name: run.name.clone(),
            ids: evaluation.positions().map(id).collect(),
            left_out: LeftOut {
                nothing_relevant_in_pool: evaluation.left_out(),
                ..labelled.left_out
            },
            depth: evaluation.depth(),
            comparison: comparison.map_err(locate)?,
            fixed: fixed_curve(&evaluation),
        })
    }
}

/// A policy that moves a progress bar on with each cut.
struct Counted<'a> {
    policy: &'a Spec,
    bar: &'a ProgressBar,
}

/// The plan's truncator already has any depth and direction that the policy was learned with.
impl Policy for Counted<'_> {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, taak_rag::Error> {
        self.bar.inc(1);
        self.policy.decide(ranked)
    }
}

impl Measured {
    /// The rows of this role. Each reference has exactly one.
    pub fn rows(&self, role: Role) -> impl Iterator<Item = &Row> {
        let rows = self.comparison.rows().iter();
        rows.filter(move |row| row.role() == role)
    }

    /// A row's name, with the k of the best fixed k.
    pub fn label(&self, row: &Row) -> String {
        match row.role() {
            Role::BestFixedK => format!("{} ({})", row.name(), self.comparison.best_fixed_k()),
            _ => row.name().to_owned(),
        }
    }
}

/// Every small k and then steps of a tenth, which is smooth on a logarithmic axis.
fn fixed_curve(evaluation: &Evaluation) -> Vec<FixedK> {
    let depth = evaluation.depth();
    let next = |&k: &usize| (k < depth).then(|| depth.min(k + (k / 10).max(1)));
    let outcomes = std::iter::successors(Some(1), next).map(|k| evaluation.fixed(k));
    let point = |outcome: Outcome| FixedK {
        mean_k: outcome.mean_k(),
        recall: outcome.recall(),
        f1: outcome.f1(),
    };
    outcomes.map(point).collect()
}
