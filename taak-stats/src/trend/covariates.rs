//! What a trend may depend on.

use crate::{Error, check};

/// Named series that pair up with the values, each acting on the location, the log scale or both.
#[derive(Clone, Debug, Default, PartialEq)]
#[doc(alias("nsloc", "exog"))]
pub struct Covariates {
    pub(super) columns: Vec<Column>,
    /// The parameter of each slope, and its column.
    pub(super) slopes: Vec<(Parameter, usize)>,
    settings: Vec<Setting>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Column {
    pub name: String,
    pub values: Vec<f64>,
}

/// A parameter of a distribution with a trend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Parameter {
    /// The shape, which is constant.
    Shape,
    /// The natural logarithm of the scale.
    LogScale,
    /// The location.
    Location,
}

/// One value of a covariate.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Setting {
    /// The covariate's name.
    pub covariate: String,
    /// Its value.
    pub value: f64,
}

impl Covariates {
    /// Lets a GEV's location depend on these values.
    #[must_use]
    pub fn location(self, name: impl Into<String>, values: impl Into<Vec<f64>>) -> Self {
        self.add(Parameter::Location, name.into(), values.into())
    }

    /// Lets the logarithm of the scale depend on these values. The same name with the same values
    /// is one covariate, also when it acts on the location too.
    #[must_use]
    pub fn scale(self, name: impl Into<String>, values: impl Into<Vec<f64>>) -> Self {
        self.add(Parameter::LogScale, name.into(), values.into())
    }

    /// Sets the value of a covariate at which an analysis reports its levels. By default it is the
    /// last value of one that only rises or only falls, as time does, and the mean of any other.
    #[must_use]
    pub fn at(mut self, name: impl Into<String>, value: f64) -> Self {
        let covariate = name.into();
        self.settings.push(Setting { covariate, value });
        self
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty() && self.settings.is_empty()
    }

    fn add(mut self, parameter: Parameter, name: String, values: Vec<f64>) -> Self {
        let column = Column { name, values };
        let index = self.columns.iter().position(|other| *other == column);
        let slope = (parameter, index.unwrap_or(self.columns.len()));
        self.columns.extend(index.is_none().then_some(column));
        if !self.slopes.contains(&slope) {
            self.slopes.push(slope);
        }
        self
    }

    /// Every column is finite and has `size` values.
    pub(crate) fn check(&self, size: usize) -> Result<(), Error> {
        self.columns.iter().try_for_each(|column| {
            check::same_length(size, column.values.len())?;
            check::finite(&column.values)
        })
    }

    /// The covariates of groups of values, such as blocks: the mean over each group's positions.
    pub(crate) fn over<G: ExactSizeIterator<Item = usize>>(
        &self,
        groups: impl Iterator<Item = G> + Clone,
    ) -> Self {
        let mean = |values: &[f64], group: G| {
            // Measured from the first value, the mean of a constant is exact.
            let (count, mut members) = (group.len() as f64, group.map(|i| values[i]));
            let first = members.next().unwrap_or(f64::NAN);
            first + members.map(|value| (value - first) / count).sum::<f64>()
        };
        let column = |Column { name, values }: &Column| Column {
            name: name.clone(),
            values: groups.clone().map(|group| mean(values, group)).collect(),
        };
        Self {
            columns: self.columns.iter().map(column).collect(),
            slopes: self.slopes.clone(),
            settings: self.settings.clone(),
        }
    }

    /// The value of each covariate at which to report.
    pub(crate) fn settings(&self) -> Result<Vec<Setting>, Error> {
        let is_known = |setting: &Setting| self.columns.iter().any(|c| c.name == setting.covariate);
        if !self.settings.iter().all(is_known) {
            let reason = "a value is set for a name that is no covariate";
            return Err(Error::Conflict { reason });
        }
        let setting = |Column { name, values }: &Column| {
            let given = self
                .settings
                .iter()
                .rfind(|setting| setting.covariate == *name);
            let is_like_time = values.is_sorted() || values.iter().rev().is_sorted();
            let last = values.last().copied().filter(|_| is_like_time);
            let value = given.map(|setting| setting.value).or(last);
            Setting {
                covariate: name.clone(),
                value: value.unwrap_or_else(|| mean(values)),
            }
        };
        Ok(self.columns.iter().map(setting).collect())
    }
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().map(|value| value / values.len() as f64).sum()
}
