//! What a judge made of a sample.

use taak_stats::compare::Agreement;

use crate::error::require;
use crate::{Error, Warning};

const HIGHEST: u8 = 3;

/// A sample leans to the top ranks, where a sound judge finds from a tenth to two thirds relevant.
const FEWEST_RELEVANT: f64 = 0.02;
const MOST_RELEVANT: f64 = 0.85;

/// Failures need not be random, so more than this share of them could bias the labels.
const MOST_FAILED: f64 = 0.1;

/// A grade from 0 to 3 for each pair of a [`Sample`](super::Sample), or `None` where the judge failed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Grades {
    grades: Vec<Option<u8>>,
    min_grade: u8,
}

impl Grades {
    /// Grades of which 2 and 3 are relevant, as in TREC's deep learning track.
    ///
    /// # Errors
    ///
    /// A grade is above 3.
    pub fn new(grades: Vec<Option<u8>>) -> Result<Self, Error> {
        let highest = grades.iter().flatten().copied().max().unwrap_or_default();
        require(highest <= HIGHEST, "grade", highest.into(), "from 0 to 3")?;
        Ok(Self {
            grades,
            min_grade: 2,
        })
    }

    /// Sets the lowest relevant grade: 1 for a judge that says 0 or 1.
    #[must_use]
    pub fn min_grade(mut self, min_grade: u8) -> Self {
        self.min_grade = min_grade;
        self
    }

    /// Whether each pair is relevant, for [`Sample::label`](super::Sample::label).
    pub fn labels(&self) -> Vec<Option<bool>> {
        let label = |grade: &Option<u8>| grade.map(|grade| grade >= self.min_grade);
        self.grades.iter().map(label).collect()
    }

    /// How many pairs got each grade.
    pub fn counts(&self) -> [usize; 4] {
        [0, 1, 2, 3].map(|grade| self.count(Some(grade)))
    }

    /// How many pairs got no grade.
    pub fn failed(&self) -> usize {
        self.count(None)
    }

    /// How the labels compare with another judge's `labels` of the same pairs, where both have one.
    pub fn agreement(&self, labels: impl IntoIterator<Item = Option<bool>>) -> Agreement {
        let both = self.labels().into_iter().zip(labels);
        both.filter_map(|(own, other)| own.zip(other)).collect()
    }

    /// Signs that the judge is not to be trusted.
    pub fn warnings(&self) -> Vec<Warning> {
        let (pairs, failed, min_grade) = (self.grades.len(), self.failed(), self.min_grade);
        let graded = pairs - failed;
        let relevant = self.counts().iter().skip(min_grade.into()).sum();
        let share = relevant as f64 / graded as f64;
        let mut warnings = Vec::new();
        if share <= FEWEST_RELEVANT || share >= MOST_RELEVANT {
            warnings.push(Warning::OneSidedJudge {
                relevant,
                graded,
                min_grade,
            });
        }
        if failed as f64 > MOST_FAILED * pairs as f64 {
            warnings.push(Warning::Ungraded { failed, pairs });
        }
        warnings
    }

    fn count(&self, grade: Option<u8>) -> usize {
        self.grades.iter().filter(|&&own| own == grade).count()
    }
}
