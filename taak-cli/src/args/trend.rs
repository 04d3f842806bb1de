//! The covariates of a trend.

use taak_formats::error::{Error, Result};
use taak_stats::trend::Covariates;

use super::number::finite;

#[derive(Debug, clap::Args)]
pub struct TrendArgs {
    /// Give the levels at this value of a trend's column; a date is a decimal year [default: the last if it runs one way, as time does, or else the mean]
    #[arg(long, value_name = "NAME=X", value_parser = setting, value_delimiter = ',', help_heading = "Trend")]
    at: Vec<(String, f64)>,
}

fn setting(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text
        .rsplit_once('=')
        .ok_or("expected a name and a value, such as year=2050")?;
    Ok((name.trim().to_owned(), finite(value)?))
}

impl TrendArgs {
    /// The covariates of these names, whose `columns` come in the same order.
    pub fn covariates(
        &self,
        location: &[String],
        scale: &[String],
        columns: &[Vec<f64>],
    ) -> Result<Covariates> {
        let mut covariates = Covariates::default();
        let names = || location.iter().chain(scale);
        for (i, (name, values)) in names().zip(columns).enumerate() {
            let add = if i < location.len() {
                Covariates::location
            } else {
                Covariates::scale
            };
            covariates = add(covariates, name, values.as_slice());
        }
        for (wanted, value) in &self.at {
            let name = names().find(|name| name.eq_ignore_ascii_case(wanted));
            let unknown =
                || Error::usage(format_args!("--at names {wanted}, but --trend does not"));
            covariates = covariates.at(name.ok_or_else(unknown)?, *value);
        }
        Ok(covariates)
    }
}
