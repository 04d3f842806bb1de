//! What a careful analyst would point out about an analysis of maxima.

use super::{GevFit, MaximaAnalysis};
use crate::analysis::{Warning, heap};
use crate::{Real, suspect};

/// With fewer blocks than this, the large-sample theory is only a guide.
const FEW: usize = 25;

/// Steady maxima show a drift this sure in one record of a hundred.
const DRIFT: f64 = 0.01;

impl<T: Real> MaximaAnalysis<T> {
    /// `constant` is the fit to the maxima as they are, with no trend.
    pub(super) fn review(&self, values: &[T], constant: &GevFit<T>) -> Vec<Warning> {
        let (count, shape) = (self.blocks.len(), self.shape.widen());
        let (ascending, left_out) = (constant.ascending(), self.left_out.len());
        let has_no_errors = self.aic.is_some() && self.scale_se.is_none();
        let found = [
            (left_out > 0).then_some(Warning::BlocksLeftOut { count: left_out }),
            (self.tests.p_value().widen() < 0.05).then_some(Warning::PoorFit),
            heap::find(&ascending, count, constant.options.sign()),
            coarse_grid(&ascending, self.scale.widen()),
            drift(&constant.maxima, &ascending).filter(|_| self.trend.is_none()),
            (count < FEW).then_some(Warning::FewValues { count }),
            has_no_errors.then_some(Warning::NoStandardErrors { shape }),
            self.log_likelihood
                .is_infinite()
                .then_some(Warning::DataPastTheEnd),
        ];
        let suspects = suspect::find(values).into_iter().map(Warning::from);
        suspects.chain(found.into_iter().flatten()).collect()
    }
}

/// Rounding adds a twelfth of the step's square to the variance, which at half the scale is 1%.
fn coarse_grid(ascending: &[f64], scale: f64) -> Option<Warning> {
    let gaps = || ascending.windows(2).map(|pair| pair[1] - pair[0]);
    let step = gaps().filter(|&gap| gap > 0.0).min_by(f64::total_cmp)?;
    let is_tied = 2 * gaps().filter(|&gap| gap == 0.0).count() >= ascending.len();
    (is_tied && step > scale / 2.0).then_some(Warning::CoarseGrid { step })
}

/// Spearman's test of the maxima against their order, unless they were listed by size.
fn drift(maxima: &[f64], ascending: &[f64]) -> Option<Warning> {
    if maxima.is_sorted() || maxima.iter().rev().is_sorted() {
        return None;
    }
    let n = maxima.len() as f64;
    let (mut cross, mut squares) = (0.0, 0.0);
    for (i, maximum) in maxima.iter().enumerate() {
        let below = ascending.partition_point(|other| other < maximum);
        let rank = ((below + ascending.partition_point(|other| other <= maximum)) as f64 - n) / 2.0;
        cross += rank * (i as f64 - (n - 1.0) / 2.0);
        squares += rank * rank;
    }
    let z = cross / (squares * n * (n + 1.0) / 12.0).sqrt();
    let p_value = libm::erfc(z.abs() * std::f64::consts::FRAC_1_SQRT_2);
    (p_value < DRIFT).then_some(Warning::Drift { p_value })
}
