//! Measures the policies on one run.

use taak_formats::Run;
use taak_formats::error::{Result, describe_refusal};
use taak_formats::labels::{Labels, LeftOut};
use taak_formats::output;
use taak_rag::metrics::{Comparison, Evaluation, RecallBase, Role, Row};
use taak_rag::{Ranked, Spec, Truncator};

use crate::printable;

/// What to measure on every run.
#[derive(Debug)]
pub struct Plan {
    pub policies: Vec<(String, Spec)>,
    pub truncator: Truncator<Spec>,
    /// Whether the user chose none, so that one which refuses the lists can be skipped.
    pub are_defaults: bool,
    pub recall: RecallBase,
    /// Whether to measure a range of fixed k, which only the JSON and the page show.
    pub wants_curve: bool,
}

/// One run's results.
#[derive(Debug)]
pub struct Measured {
    pub name: String,
    /// The id of each measured query.
    pub ids: Vec<String>,
    pub left_out: LeftOut,
    /// Whether the measures are estimated from a sample of labels.
    pub is_estimated: bool,
    /// The length of the longest list.
    pub depth: usize,
    pub comparison: Comparison,
    /// What a fixed k gives, for a range of k.
    pub fixed: Vec<FixedK>,
}

#[derive(Debug, serde::Serialize)]
pub struct FixedK {
    pub k: usize,
    pub mean_k: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_cost: Option<f64>,
    pub recall: f64,
    pub f1: f64,
}

impl Plan {
    pub fn measure(&self, mut run: Run, labels: &Labels) -> Result<Measured> {
        let labelled = labels.join(&mut run, self.truncator.get_direction())?;
        let locate = |error| match error {
            taak_rag::Error::NothingRelevant { .. } => labels.nothing_relevant(&run, &labelled),
            other => labelled.error(&run, other),
        };
        let evaluation = Evaluation::new(&labelled.queries, &self.truncator, self.recall);
        let evaluation = evaluation.map_err(locate)?;
        labels.warn(evaluation.warnings());
        let comparison = self.compare(&evaluation, &run.name).map_err(locate)?;
        let id = |position: usize| run.queries[labelled.positions[position]].id.clone();
        let measured = Measured {
            name: run.name.clone(),
            ids: evaluation.positions().map(id).collect(),
            left_out: LeftOut {
                nothing_relevant_in_pool: evaluation.left_out(),
                ..labelled.left_out
            },
            is_estimated: evaluation.is_estimated(),
            depth: longest_joined(&run).unwrap_or(evaluation.depth()),
            comparison,
            fixed: match self.wants_curve {
                true => fixed_curve(&evaluation),
                false => Vec::new(),
            },
        };
        // Freeing millions of ids takes a tenth of the time, and nothing waits for it.
        let _ = std::thread::Builder::new().spawn(move || drop((run, labelled, evaluation)));
        Ok(measured)
    }

    fn compare(&self, evaluation: &Evaluation, run: &str) -> Result<Comparison, taak_rag::Error> {
        let mut policies: Vec<_> = self.policies.iter().collect();
        loop {
            let bar = output::progress(policies.len() as u64, "measuring");
            bar.set_message(printable(run));
            let mut begun = 0;
            let counted = bar.wrap_iter(policies.iter()).inspect(|_| begun += 1);
            match evaluation.compare(counted.map(|(name, policy)| (name, policy))) {
                Err(taak_rag::Error::InQuery { source, .. }) if self.are_defaults => {
                    bar.finish_and_clear();
                    let (name, _) = policies.remove(begun - 1);
                    let why = describe_refusal(&source);
                    output::note(format_args!("{run}: skipping {name}: {why}"));
                }
                outcome => return outcome,
            }
        }
    }
}

/// The length of the longest list that was fused, if any were.
fn longest_joined(run: &Run) -> Option<usize> {
    let joined = run.queries.iter().filter_map(|query| query.joined.as_ref());
    joined
        .flat_map(|joined| joined.lists())
        .map(Ranked::len)
        .max()
}

impl Measured {
    /// The rows for people to read. An oracle that picks among estimates finds mostly their noise.
    pub fn shown_rows(&self) -> impl Iterator<Item = &Row> {
        let rows = self.comparison.rows().iter();
        rows.filter(|row| !self.is_estimated || row.role() != Role::Oracle)
    }

    pub fn has_costs(&self) -> bool {
        self.shown_rows()
            .any(|row| row.outcome().mean_cost().is_some())
    }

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
    let point = |k| {
        let outcome = evaluation.fixed(k);
        FixedK {
            k,
            mean_k: outcome.mean_k(),
            mean_cost: outcome.mean_cost(),
            recall: outcome.recall(),
            f1: outcome.f1(),
        }
    };
    std::iter::successors(Some(1), next).map(point).collect()
}
