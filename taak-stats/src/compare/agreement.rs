//! The agreement of two judges.

/// The counts of two judges' verdicts, yes or no, on the same items. Collect one from their pairs.
///
/// ```
/// use taak_stats::compare::Agreement;
///
/// let verdicts = [(true, true), (true, false), (false, false), (false, false)];
/// let agreement = Agreement::from_iter(verdicts);
/// assert_eq!((agreement.share(), agreement.kappa()), (Some(0.75), Some(0.5)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Agreement([[usize; 2]; 2]);

impl FromIterator<(bool, bool)> for Agreement {
    fn from_iter<I: IntoIterator<Item = (bool, bool)>>(verdicts: I) -> Self {
        let mut counts = [[0; 2]; 2];
        for (first, second) in verdicts {
            counts[usize::from(first)][usize::from(second)] += 1;
        }
        Self(counts)
    }
}

impl Agreement {
    /// How many items got these two verdicts.
    pub fn count(&self, first: bool, second: bool) -> usize {
        self.0[usize::from(first)][usize::from(second)]
    }

    /// How many items there are.
    pub fn items(&self) -> usize {
        self.0.as_flattened().iter().sum()
    }

    /// The share of the items with the same verdict from both, if there are any items.
    pub fn share(&self) -> Option<f64> {
        let alike = self.count(true, true) + self.count(false, false);
        (self.items() > 0).then(|| alike as f64 / self.items() as f64)
    }

    /// Cohen's κ (1960): 1 for full agreement, 0 for that of chance. There is none if all the
    /// verdicts are the same.
    pub fn kappa(&self) -> Option<f64> {
        let [[neither, second], [first, both]] = self.0.map(|row| row.map(|count| count as f64));
        let by_chance = (both + first) * (first + neither) + (both + second) * (second + neither);
        (by_chance > 0.0).then(|| 2.0 * (both * neither - first * second) / by_chance)
    }
}
