//! Labels that the user trusts, to check the model against.

use std::fmt;
use std::path::Path;

use serde::Serialize;
use taak_formats::error::Result;
use taak_formats::sampled::Judgment;
use taak_formats::{Qrels, output, read_qrels};
use taak_rag::sample::Grades;
use taak_report::{percent, printable};

/// Below this κ, "slight" on the scale of Landis and Koch (1977), a judge is little better than chance.
const LEAST_KAPPA: f64 = 0.2;
/// On fewer pairs, κ is too uncertain to warn of.
const FEWEST_PAIRS: usize = 30;

#[derive(Debug)]
pub struct People {
    qrels: Qrels,
    min_grade: i64,
    /// The file names only relevant documents, as BEIR's do, so the others count as irrelevant.
    lists_only_relevant: bool,
}

/// How the model's labels compare with the people's.
#[derive(Debug, Serialize)]
pub struct Comparison {
    qrels: String,
    min_grade: i64,
    unjudged_are_irrelevant: bool,
    pairs: usize,
    share: f64,
    kappa: Option<f64>,
    only_model_relevant: usize,
    only_qrels_relevant: usize,
}

impl People {
    /// Unstated, the lowest relevant grade is the file's own; or 2 if its grades reach 3; or 1.
    pub fn read(path: &Path, min_grade: Option<i64>) -> Result<Self> {
        let qrels = read_qrels(path)?;
        let usual = 1 + i64::from(qrels.all_grades().any(|grade| grade >= 3));
        Ok(Self {
            min_grade: min_grade.or(qrels.min_grade()).unwrap_or(usual),
            lists_only_relevant: !qrels.is_sampled() && qrels.all_grades().all(|grade| grade > 0),
            qrels,
        })
    }

    fn label(&self, pair: &Judgment) -> Option<bool> {
        let grade = self.qrels.grades(&pair.query)?.get(&pair.document);
        let label = grade.map(|&grade| grade >= self.min_grade);
        label.or(self.lists_only_relevant.then_some(false))
    }

    pub(super) fn compare(&self, pairs: &[Judgment], grades: &Grades) -> Option<Comparison> {
        let agreement = grades.agreement(pairs.iter().map(|pair| self.label(pair)));
        let name = &self.qrels.name;
        let Some(share) = agreement.share() else {
            output::warn(format_args!(
                "{name} judges none of the graded pairs, so there is no agreement to give"
            ));
            return None;
        };
        if agreement.items() >= FEWEST_PAIRS
            && agreement.kappa().is_some_and(|kappa| kappa < LEAST_KAPPA)
        {
            output::warn(format_args!(
                "the judge agrees with {name} little more than chance would; try a stronger model"
            ));
        }
        Some(Comparison {
            qrels: name.clone(),
            min_grade: self.min_grade,
            unjudged_are_irrelevant: self.lists_only_relevant,
            pairs: agreement.items(),
            share,
            kappa: agreement.kappa(),
            only_model_relevant: agreement.count(true, false),
            only_qrels_relevant: agreement.count(false, true),
        })
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unjudged = match self.unjudged_are_irrelevant {
            true => "; unlisted is irrelevant",
            false => "",
        };
        let kappa = self
            .kappa
            .map(|kappa| format!(", Cohen's kappa {kappa:.2}"));
        write!(
            f,
            "Agreement with {} (relevant from grade {}{unjudged}):\n\
             {}% of {} pairs{}. Relevant only to the model: {}; only to those labels: {}.",
            printable(&self.qrels),
            self.min_grade,
            percent(self.share),
            self.pairs,
            kappa.unwrap_or_default(),
            self.only_model_relevant,
            self.only_qrels_relevant
        )
    }
}
