//! Whether values that were given as a series are more likely to be annual maxima.

use crate::gof::{FittedTest, Statistic};
use crate::order;

/// The lengths of records of annual maxima, and the shapes that they have.
const SIZES: std::ops::RangeInclusive<usize> = 15..=200;
const SHAPES: std::ops::Range<f64> = -0.45..0.75;

/// Whether the values are as few as a record's years, and a GEV fits them well, and about as well as
/// a generalized Pareto distribution from their least does.
pub(crate) fn resembles_maxima(values: &[f64]) -> bool {
    let fits_better = || {
        let fit = super::fit(values).ok()?;
        let fit = fit.with_ties_spread().ok()?.unwrap_or(fit);
        let p_value = FittedTest::of_maxima(Statistic::AndersonDarling, &fit)
            .p_value()
            .ok()?;
        let (least, most) = order::extremes(&fit.maxima);
        let excesses = fit
            .maxima
            .iter()
            .map(|value| value - least + (most - least) * 1e-9);
        let rival = crate::fit(&excesses.collect::<Vec<_>>()).ok()?;
        // The rival gains by ending on a value, and in a short record by chance: by 4 at Uccle.
        let is_better = fit.log_likelihood > rival.log_likelihood - 6.0;
        Some(SHAPES.contains(&fit.gev.shape()) && p_value > 0.01 && is_better)
    };
    SIZES.contains(&values.len()) && fits_better() == Some(true)
}
