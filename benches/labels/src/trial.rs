//! One run, and the F1 of what some labels teach about its other queries.

use std::path::{Path, PathBuf};

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_formats::{Qrels, Query, Run, read_qrels};
use taak_rag::calibrate::Calibrator;
use taak_rag::metrics::{Evaluation, LabelledQuery, RecallBase};
use taak_rag::policy::Band;
use taak_rag::sample::{Sample, Sampler};
use taak_rag::{Direction, Error, Spec, Truncator};

use crate::{Result, adaptive, mean};

const DEPTH: usize = 100;
const FOLDS: usize = 4;
const SEEDS: u64 = 5;

/// In these collections grade 1 is only "related".
const GRADED: [&str; 3] = ["dl19", "dl23", "trec-covid"];

/// Which of the judge's labels a calibration gets.
#[derive(Debug, Clone, Copy)]
pub enum Labels {
    All,
    /// All those of this many queries.
    AllOf(usize),
    Sample(usize),
    Adaptive(usize),
}

pub struct Trial {
    /// Each best first, to the depth.
    queries: Vec<Query>,
    pub truth: Vec<LabelledQuery>,
}

impl Trial {
    pub fn read_all(folder: &Path, collection: &str, runs: &[PathBuf]) -> Result<Vec<Self>> {
        let qrels = read_qrels(&folder.join(format!("{collection}.qrels")))?;
        let reader = Truncator::default()
            .direction(Direction::Similarity)
            .depth(DEPTH);
        let read = |path: &PathBuf| {
            let mut queries = Run::open(path)?.queries;
            queries.retain(|query| qrels.grades(&query.id).is_some());
            for query in &mut queries {
                let ranked = reader.rank(&query.scores)?;
                let results = ranked
                    .positions()
                    .map(|at| (query.ids[at].clone(), query.scores[at]));
                (query.ids, query.scores) = results.unzip();
            }
            let mut trial = Self {
                queries,
                truth: Vec::new(),
            };
            let min_grade = 1 + i64::from(GRADED.contains(&collection));
            trial.truth = trial.judged_by(&qrels, min_grade, Some(false))?;
            Ok(trial)
        };
        runs.iter().map(read).collect()
    }

    /// What a judge who replays `qrels` would say of every result.
    pub fn judged_by(
        &self,
        qrels: &Qrels,
        min_grade: i64,
        unlisted: Option<bool>,
    ) -> Result<Vec<LabelledQuery>> {
        let judge = |query: &Query| {
            let label = |id: &str| Some(*qrels.grades(&query.id)?.get(id)? >= min_grade);
            let labels = query.ids.iter().map(|id| label(id).or(unlisted));
            Ok(LabelledQuery::partial(
                &query.scores,
                &Vec::from_iter(labels),
            )?)
        };
        self.queries.iter().map(judge).collect()
    }

    pub fn evaluation(&self) -> Result<Evaluation> {
        Ok(evaluation(&self.truth)?)
    }

    /// The true F1 of each query under the policy that `labels` of the other folds teach.
    pub fn f1(&self, judged: &[LabelledQuery], labels: Labels) -> Result<f64> {
        mean((0..SEEDS).map(|seed| {
            let mut order = Vec::from_iter(0..judged.len());
            order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
            let mut f1s = Vec::new();
            for fold in 0..FOLDS {
                let side = |queries: &[LabelledQuery], is_held_out| {
                    let own = (0..)
                        .zip(&order)
                        .filter(|(turn, _)| (turn % FOLDS == fold) == is_held_out);
                    Vec::from_iter(own.map(|(_, &at)| queries[at].clone()))
                };
                let seen = labels.of(side(judged, false), seed * FOLDS as u64 + fold as u64)?;
                let policy = match Calibrator::default().learn(&seen) {
                    // A user would be left with the default.
                    Err(Error::TooFewQueries { .. }) => Spec::from(Band::default()),
                    learned => learned?.into(),
                };
                let outcome = evaluation(&side(&self.truth, true))?.measure(policy)?;
                f1s.extend(outcome.queries().iter().map(|quality| quality.f1()));
            }
            mean(f1s.into_iter().map(Ok))
        }))
    }
}

impl Labels {
    fn of(self, mut judged: Vec<LabelledQuery>, seed: u64) -> Result<Vec<LabelledQuery>> {
        let draw = |calls| Sampler::new(calls).seed(seed).draw(&judged);
        match self {
            Self::All => Ok(judged),
            Self::AllOf(queries) => Ok(judged.drain(..).take(queries).collect()),
            Self::Sample(calls) => revealed(&draw(calls)?, &judged),
            Self::Adaptive(calls) => adaptive::labels(&draw(calls)?, &judged, seed),
        }
    }
}

/// `judged`, with only the sample's labels.
pub fn revealed(sample: &Sample, judged: &[LabelledQuery]) -> Result<Vec<LabelledQuery>> {
    let pairs = sample.pairs().iter();
    let labels = pairs.map(|pair| judged[pair.query].label(pair.result));
    Ok(sample.label(judged, &Vec::from_iter(labels))?)
}

fn evaluation(queries: &[LabelledQuery]) -> std::result::Result<Evaluation, Error> {
    Evaluation::new(queries, &Truncator::default(), RecallBase::Pool)
}
