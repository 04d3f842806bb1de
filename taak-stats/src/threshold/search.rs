//! Chooses a threshold by ordered goodness-of-fit tests.

use super::{discrepancy, forward_stop};
use crate::gof::{FittedTest, Statistic, table};
use crate::scan::{Scanner, Tail};
use crate::tail::Recording;
use crate::ties::{self, Cell};
use crate::{Bootstrap, Error, Observations, Real, TailOptions, Threshold, check, order};

/// Spreading ties would make a tail of fewer different values look continuous when it is not.
const MIN_DISTINCT: usize = 5;

/// A rounding step above this share of the scale costs the table's test much of its power.
const COARSE: f64 = 0.25;

/// The automatic threshold choice of Bader, Yan and Zhang (2018).
///
/// It tests the fit beyond each of a series of thresholds, from the body outward, rejects the
/// leading ones by [`forward_stop`], and chooses the next. The candidates' numbers of exceedances
/// fall geometrically, from [`max_share`](Self::max_share) of the data to
/// [`min_exceedances`](Self::min_exceedances).
///
/// A candidate never splits a tie but lies halfway to the next value, and the tests see the ties
/// [spread](crate::Fit::with_ties_spread). That serves for fine rounding; for a coarse grid, or
/// censoring, use [`run_observations`](Self::run_observations).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Search {
    /// 1 for the upper tail and −1 for the lower, which is the upper tail of the negated values.
    sign: f64,
    statistic: Statistic,
    significance: f64,
    candidates: usize,
    max_share: f64,
    min_exceedances: usize,
    rule: Rule,
    bootstrap: Bootstrap,
}

/// How a [`Search`] chooses among its candidates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Rule {
    /// The first that [`forward_stop`] does not reject.
    #[default]
    ForwardStop,
    /// The one with the least expected quantile discrepancy (Murphy, Tawn and Varty 2025): the mean
    /// distance between fitted and observed quantiles, over resamples of the excesses. It weighs
    /// bias against variance, and takes a fit for each resample.
    #[doc(alias = "eqd")]
    #[cfg_attr(feature = "serde", serde(alias = "eqd"))]
    QuantileDiscrepancy,
}

/// One threshold that a [`Search`] tried.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Candidate<T> {
    /// The threshold.
    pub threshold: Threshold<T>,
    /// The number of values beyond it.
    pub exceedances: usize,
    /// The fitted shape.
    pub shape: T,
    /// The fitted scale.
    pub scale: T,
    /// The goodness-of-fit statistic.
    pub statistic: T,
    /// Its p-value. A shape past the table's end is given that of the last row.
    pub p_value: T,
    /// The expected quantile discrepancy, in the units of the data, if that is the [`Rule`].
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub discrepancy: Option<T>,
}

/// The outcome of a [`Search`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Selection<T> {
    candidates: Vec<Candidate<T>>,
    rejected: usize,
}

impl<T: Real> Selection<T> {
    /// The first candidate that was not rejected; `None` if every one was.
    pub fn chosen(&self) -> Option<&Candidate<T>> {
        self.candidates.get(self.rejected)
    }

    /// Every candidate, from the body outward. There is at least one.
    pub fn candidates(&self) -> &[Candidate<T>] {
        &self.candidates
    }

    /// How many of the leading candidates were rejected, or passed over for a better one.
    pub fn rejected(&self) -> usize {
        self.rejected
    }
}

impl Search {
    /// A search for where the upper tail begins.
    pub fn upper() -> Self {
        Self {
            sign: 1.0,
            statistic: Statistic::AndersonDarling,
            significance: 0.05,
            candidates: 40,
            max_share: 0.25,
            min_exceedances: 25,
            rule: Rule::default(),
            bootstrap: Bootstrap::default().resamples(100),
        }
    }

    /// A search for where the lower tail begins.
    pub fn lower() -> Self {
        Self {
            sign: -1.0,
            ..Self::upper()
        }
    }

    /// Sets how to choose; by default ForwardStop.
    #[must_use]
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Sets the resampling of each candidate, where there is any; by default 100 resamples.
    #[must_use]
    pub fn bootstrap(self, bootstrap: Bootstrap) -> Self {
        Self { bootstrap, ..self }
    }

    /// Sets the test; by default Anderson–Darling.
    #[must_use]
    pub fn statistic(self, statistic: Statistic) -> Self {
        Self { statistic, ..self }
    }

    /// Sets ForwardStop's level; by default 0.05. A larger one gives thresholds farther out.
    #[must_use]
    pub fn significance(self, significance: f64) -> Self {
        Self {
            significance,
            ..self
        }
    }

    /// Sets the most thresholds to try; by default 40.
    #[must_use]
    pub fn candidates(self, candidates: usize) -> Self {
        Self { candidates, ..self }
    }

    /// Sets the largest share of the data that may count as the tail; by default 0.25.
    /// [`min_exceedances`](Self::min_exceedances) wins over it.
    #[must_use]
    pub fn max_share(self, max_share: f64) -> Self {
        Self { max_share, ..self }
    }

    /// Sets the fewest values that a tail may have; by default 25, and at least 15.
    #[must_use]
    pub fn min_exceedances(self, min_exceedances: usize) -> Self {
        Self {
            min_exceedances,
            ..self
        }
    }

    /// Tests the candidate thresholds of `values`, which may be in any order.
    ///
    /// # Errors
    ///
    /// If a setting is out of range or a value is not finite, or if no threshold leaves enough
    /// values, or enough different ones, to test.
    pub fn run<T: Real>(&self, values: &[T]) -> Result<Selection<T>, Error> {
        check::finite(values)?;
        let (ascending, cells) = self.locate(values.iter().copied())?;
        self.select(self.test_exact(&ascending, &cells)?)
    }

    /// The same for values that may be rounded or censored. The numbers of exceedances that the
    /// settings name are then of uncensored values.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run), or if the parts of the observations are out of range or do not pair
    /// up. [`Rule::QuantileDiscrepancy`] needs exact values.
    pub fn run_observations<T: Real>(
        &self,
        observations: &Observations<T>,
    ) -> Result<Selection<T>, Error> {
        let Observations { values, recording } = observations;
        recording.check(values)?;
        let side = self.side(T::zero());
        let uncensored = || (0..values.len()).filter(|&i| !recording.read(values, i, side).1);
        if recording.step.is_none() && uncensored().count() == values.len() {
            return self.run(values);
        }
        if self.rule == Rule::QuantileDiscrepancy {
            return Err(Error::Conflict {
                reason: "the quantile discrepancy cannot judge rounded or censored values",
            });
        }
        let (ascending, cells) = self.locate(uncensored().map(|i| values[i]))?;
        let thresholds = cells.iter().map(|cell| self.threshold(&ascending, cell));
        let tested = thresholds.filter_map(|at| self.test_coarse(values, recording, at));
        self.select(tested.collect())
    }

    /// The values in outward order, and the cells that lie just short of the candidates.
    fn locate<T: Real>(
        &self,
        values: impl Iterator<Item = T>,
    ) -> Result<(Vec<f64>, Vec<Cell>), Error> {
        self.check_settings()?;
        let mut ascending: Vec<f64> = values.map(|x| self.sign * x.widen()).collect();
        check::at_least(self.min_exceedances.saturating_add(1), ascending.len())?;
        order::sort(&mut ascending);
        let cells = self.threshold_cells(&ascending);
        Ok((ascending, cells))
    }

    fn test_exact<T: Real>(
        &self,
        ascending: &[f64],
        cells: &[Cell],
    ) -> Result<Vec<Candidate<T>>, Error> {
        let spread = ties::spread(ascending);
        let tails = cells.iter().map(|cell| Tail::above(cell.last));
        let mut scanner = Scanner::new();
        let fits = scanner.scan(&spread, tails, self.statistic)?;

        let mut candidates = Vec::new();
        for cell in cells {
            let Some(fit) = fits.iter().find(|fit| fit.tail() == Tail::above(cell.last)) else {
                continue;
            };
            let fitted = (!fit.is_boundary()).then(|| fit.shape());
            let p_value =
                table::p_value(self.statistic, fit.exceedances(), fitted, fit.statistic());
            let discrepancy = (self.rule == Rule::QuantileDiscrepancy)
                .then(|| discrepancy::expected(&spread[cell.last..], self.bootstrap));
            candidates.push(Candidate {
                threshold: self.threshold(ascending, cell),
                exceedances: ascending.len() - 1 - cell.last,
                shape: T::narrow(fit.shape()),
                scale: T::narrow(fit.scale()),
                statistic: T::narrow(fit.statistic()),
                p_value: T::narrow(p_value),
                discrepancy: discrepancy.transpose()?.map(T::narrow),
            });
        }
        Ok(candidates)
    }

    /// The table is lenient with such values, since what they hide cannot count against the fit.
    /// So where it does not reject, and the grid hides much, the bootstrap decides.
    fn test_coarse<T: Real>(
        &self,
        values: &[T],
        recording: &Recording<T>,
        threshold: Threshold<T>,
    ) -> Option<Candidate<T>> {
        let model = TailOptions::default().fit_recorded(values, recording, threshold);
        let model = model.ok()?;
        let fit = model.fit();
        let test = FittedTest::new(self.statistic, fit);
        let (statistic, shape) = (test.statistic(), fit.gpd.shape());
        let fitted = (!fit.is_boundary()).then_some(shape);
        let size = fit.sample_size();
        let mut p_value = T::narrow(table::p_value(
            self.statistic,
            size,
            fitted,
            statistic.widen(),
        ));
        let hides_much = |step: T| step.widen() > COARSE * fit.gpd.scale();
        if p_value.widen() > 0.01 && recording.step.is_some_and(hides_much) {
            p_value = test.bootstrap_p_value(self.bootstrap).ok()?;
        }
        Some(Candidate {
            threshold: model.threshold(),
            exceedances: model.exceedances(),
            shape: fit.shape(),
            scale: fit.scale(),
            statistic,
            p_value,
            discrepancy: None,
        })
    }

    fn select<T: Real>(&self, candidates: Vec<Candidate<T>>) -> Result<Selection<T>, Error> {
        let discrepancy = |&i: &usize| candidates[i].discrepancy.map_or(0.0, T::widen);
        let least = (0..candidates.len()).min_by(|a, b| discrepancy(a).total_cmp(&discrepancy(b)));
        let least = least.ok_or(Error::TooManyTies {
            exceedances: self.min_exceedances,
            distinct: MIN_DISTINCT,
        })?;
        let p_values: Vec<f64> = candidates.iter().map(|c| c.p_value.widen()).collect();
        let rejected = match self.rule {
            Rule::ForwardStop => forward_stop(&p_values, self.significance)?,
            Rule::QuantileDiscrepancy => least,
        };
        Ok(Selection {
            candidates,
            rejected,
        })
    }

    fn check_settings(&self) -> Result<(), Error> {
        check::fraction("significance", self.significance)?;
        check::probability("largest share", self.max_share)?;
        check::positive("number of candidates", self.candidates as f64)?;
        let fewest = self.min_exceedances as f64;
        check::parameter("fewest exceedances", fewest, "at least 15", |n| {
            n >= table::MIN_SAMPLE_SIZE as f64
        })?;
        Ok(())
    }

    /// The cells that lie just below the candidate thresholds, ascending.
    fn threshold_cells(&self, ascending: &[f64]) -> Vec<Cell> {
        let beyond = |cell: &Cell| ascending.len() - 1 - cell.last;
        let mut usable: Vec<Cell> = ties::cells(ascending).collect();
        usable.truncate(usable.len().saturating_sub(MIN_DISTINCT));
        usable.retain(|cell| beyond(cell) >= self.min_exceedances);
        let Some(outermost) = usable.len().checked_sub(1) else {
            return usable;
        };

        let fewest = self.min_exceedances as f64;
        let most = (self.max_share * ascending.len() as f64).max(fewest);
        let count = self.candidates.min(ascending.len());
        let mut cells: Vec<Cell> = (0..count)
            .map(|i| {
                let progress = i as f64 / (count - 1).max(1) as f64;
                let wanted = (most * (fewest / most).powf(progress)).round() as usize;
                let first_within = usable.partition_point(|cell| beyond(cell) > wanted);
                usable[first_within.min(outermost)]
            })
            .collect();
        cells.dedup_by_key(|cell| cell.last);
        cells
    }

    /// The threshold at the upper edge of `cell`, in the caller's orientation and width.
    fn threshold<T: Real>(&self, ascending: &[f64], cell: &Cell) -> Threshold<T> {
        // Between adjacent floats, the edge can round up to the next value and so exclude it.
        let edge = Some(T::narrow(cell.upper_edge()))
            .filter(|edge| edge.widen() < ascending[cell.last + 1])
            .unwrap_or(T::narrow(ascending[cell.last]));
        self.side(edge)
    }

    fn side<T: Real>(&self, outward: T) -> Threshold<T> {
        if self.sign > 0.0 {
            Threshold::Above(outward)
        } else {
            Threshold::Below(T::zero() - outward)
        }
    }
}
