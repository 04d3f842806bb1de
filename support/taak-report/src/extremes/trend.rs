//! A trend, in words and as a table.

use taak_stats::trend::{Parameter, TrendFit};

use super::tables::{DIGITS, p_value};
use crate::{Table, printable, significant};

/// Such as `year = 1989, SOI = -0.16`.
pub(crate) fn setting(trend: &TrendFit<f64>) -> String {
    let settings = trend.at.iter().map(|setting| {
        format!(
            "{} = {}",
            printable(&setting.covariate),
            significant(setting.value, 7)
        )
    });
    settings.collect::<Vec<_>>().join(", ")
}

/// How the trend compares with none.
pub(crate) fn verdict(trend: &TrendFit<f64>) -> String {
    let [with, without] = [trend.aic, trend.constant_aic].map(|aic| significant(aic, 6));
    format!(
        "AIC {with} with the trend, {without} without; the likelihood-ratio test's p-value is {}.",
        p_value(trend.test.p_value)
    )
}

pub(crate) fn coefficients(trend: &TrendFit<f64>) -> Table {
    let mut table = Table::new(["trend", "estimate", "standard error", "p-value"]);
    let is_moving = |parameter| {
        (trend.coefficients.iter()).any(|row| row.parameter == parameter && row.covariate.is_some())
    };
    for row in trend
        .coefficients
        .iter()
        .filter(|row| is_moving(row.parameter))
    {
        let parameter = if row.parameter == Parameter::Location {
            "location"
        } else {
            "log scale"
        };
        let error = row.standard_error.map(|error| significant(error, DIGITS));
        table.row([
            match &row.covariate {
                Some(name) => format!("{parameter}, per unit of {name}"),
                None => format!("{parameter}, intercept"),
            },
            significant(row.estimate, DIGITS),
            error.unwrap_or_else(|| "none".to_owned()),
            row.test
                .map(|test| p_value(test.p_value))
                .unwrap_or_default(),
        ]);
    }
    table
}

/// An error in words, with what to type if it is a trend's.
pub(crate) fn refusal(error: &taak_stats::Error) -> String {
    match error {
        taak_stats::Error::Collinear { position, .. } => format!(
            "covariate {} of the trend is constant, or follows from the others; leave it out",
            position + 1
        ),
        taak_stats::Error::NotMaximumLikelihood => "a trend needs --estimator mle".to_owned(),
        _ => error.to_string(),
    }
}
