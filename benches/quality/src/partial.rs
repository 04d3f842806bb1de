//! What is lost by hiding all but a sample of the labels, as `taak label` draws it.

use taak_rag::calibrate::{Calibrator, Target};
use taak_rag::metrics::LabelledQuery;
use taak_rag::sample::Sampler;

use crate::Result;
use crate::calibration::split;
use crate::hybrid::by_collection;
use crate::learned::{MATCH, against_top, policy_depth};
use crate::runs::{DEPTH, Run, evaluation, mean};
use crate::table::Table;

const LABELS: usize = 600;

fn sample(queries: &[LabelledQuery], labels: usize, seed: u64) -> Result<Vec<LabelledQuery>> {
    let sample = Sampler::new(labels).seed(seed).draw(queries)?;
    let pairs = sample.pairs().iter();
    let labels: Vec<_> = pairs
        .map(|own| queries[own.query].label(own.result))
        .collect();
    Ok(sample.label(queries, &labels)?)
}

/// Learned from half the queries, and measured with all the labels of the others.
pub fn learning(runs: &[Run]) -> Result<Table> {
    let header = [
        "F1, all labels",
        "600",
        "300",
        "`match:10` from 600: recall gained",
        "Words",
    ];
    let trial = |run: &Run, seed| {
        let (seen, unseen) = split(run, |n| n / 2, seed)?;
        let f1 = |seen: &[LabelledQuery]| -> Result<f64> {
            let policy = Calibrator::new(Target::F1).learn(seen)?;
            Ok(evaluation(&unseen, policy_depth(&policy))?
                .measure(policy)?
                .f1())
        };
        let (more, fewer) = (
            sample(&seen, LABELS, seed)?,
            sample(&seen, LABELS / 2, seed)?,
        );
        let [gain, words] = against_top(&Calibrator::new(MATCH).learn(&more)?, &unseen)?;
        Ok([f1(&seen)?, f1(&more)?, f1(&fewer)?, gain, words])
    };
    by_collection(runs, header, |run| {
        mean((0..10).map(|seed| trial(run, seed)))
    })
}

/// The error of the estimates for the fused top 10: its mean, and for recall its root mean square.
pub fn estimates(runs: &[Run]) -> Result<Table> {
    let header = ["Bias of precision", "Recall", "F1", "Error of one recall"];
    by_collection(runs, header, |run| {
        let truth = evaluation(&run.queries, DEPTH)?.fixed(10);
        let [precision, recall, f1, squares] = mean((0..50).map(|seed| {
            let own = evaluation(&sample(&run.queries, LABELS, seed)?, DEPTH)?.fixed(10);
            let recall = own.recall() - truth.recall();
            Ok([
                own.precision() - truth.precision(),
                recall,
                own.f1() - truth.f1(),
                recall * recall,
            ])
        }))?;
        Ok([precision, recall, f1, squares.sqrt()])
    })
}
