//! Finds the reasons to doubt an analysis.

use super::{Basis, Choice, TailAnalysis, Warning, heap};
use crate::maxima::resembles_maxima;
use crate::{Real, suspect};

/// With fewer values in the tail than this, the large-sample theory is only a guide.
const FEW: usize = 25;

/// Rounding biases a fit by about `(step / scale)² / 10`, and its standard error is about `1 / √n`.
/// At this value of `(step / scale)² √n` the bias is a quarter of a standard error.
const COARSE: f64 = 3.0;

/// Gaps of this share of the time change a return period enough to ask whether they are gaps.
const LONG_GAPS: f64 = 0.2;

impl<T: Real> TailAnalysis<T> {
    pub(super) fn review(&self) -> Vec<Warning> {
        let (basis, fit) = (&self.basis, self.model().fit());
        let (count, shape) = (fit.sample_size(), fit.gpd.shape());
        let lacks_errors = self.estimator.is_maximum_likelihood() && self.shape_se.is_none();
        let found = [
            self.poor_fit(),
            (self.censored == 0)
                .then(|| heap::find(&basis.outward, self.exceedances, basis.sign()))
                .flatten(),
            (count < FEW).then_some(Warning::FewValues { count }),
            lacks_errors.then_some(Warning::NoStandardErrors { shape }),
            (fit.log_likelihood == f64::NEG_INFINITY).then_some(Warning::DataPastTheEnd),
            basis.threshold_on_rounded_value(),
            basis.coarse_step().map(|step| Warning::CoarseGrid { step }),
            basis.off_grid(),
            basis.censored_short_of_threshold(),
            self.clustering(),
            self.long_gaps(),
            self.like_maxima(),
        ];
        basis
            .suspects()
            .chain(found.into_iter().flatten())
            .collect()
    }

    fn poor_fit(&self) -> Option<Warning> {
        if self.threshold_choice == Choice::Fallback {
            return Some(Warning::NoThresholdPasses);
        }
        (self.tests.p_value().widen() < 0.05).then_some(Warning::PoorFit)
    }

    fn clustering(&self) -> Option<Warning> {
        // For independent values the estimate is 1, give or take about 2/√n.
        let limit = (1.0 - 4.0 / (self.exceedances as f64).sqrt()).min(0.8);
        let extremal_index = self.extremal_index.widen();
        (self.clusters.is_none() && extremal_index < limit)
            .then_some(Warning::Clustered { extremal_index })
    }

    fn long_gaps(&self) -> Option<Warning> {
        let time = self.time_observed?;
        let share = time.years_in_gaps / (time.years + time.years_in_gaps);
        (share > LONG_GAPS).then_some(Warning::LongGaps { share })
    }

    fn like_maxima(&self) -> Option<Warning> {
        let is_like = match self.per_year {
            Some(per_year) => (0.7..1.3).contains(&per_year),
            None => resembles_maxima(&self.basis.outward),
        };
        is_like.then_some(Warning::LikeMaxima)
    }
}

impl<T: Real> Basis<T> {
    fn is_censored(&self, position: usize) -> bool {
        let (values, recording) = (&self.data.values, &self.data.recording);
        recording.read(values, position, self.model.threshold()).1
    }

    fn suspects(&self) -> impl Iterator<Item = Warning> {
        let mut found = suspect::find(&self.data.values);
        let dominant = suspect::dominant(&self.data.values, self.model.threshold());
        let is_new = |new: &suspect::Suspect| found.iter().all(|old| old.value != new.value);
        found.extend(dominant.filter(is_new));
        let found = found.into_iter();
        found
            .filter(|suspect| !self.is_censored(suspect.position))
            .map(Warning::from)
    }

    /// The outward values that are short of `level` or at it, and those beyond it.
    fn split(&self, level: T) -> (&[f64], &[f64]) {
        let level = self.sign() * level.widen();
        (self.outward).split_at(self.outward.partition_point(|&value| value <= level))
    }

    /// Values rounded to the threshold are left out though half of them were beyond it, so every
    /// excess comes out half a step too large.
    fn threshold_on_rounded_value(&self) -> Option<Warning> {
        let (fit, threshold) = (self.model.fit(), self.model.threshold().value());
        let level = self.sign() * threshold.widen();
        let ([.., at, _], &[next, again, ..]) = self.split(threshold) else {
            return None;
        };
        let matters = next - level > fit.gpd.scale() / (fit.sample_size() as f64).sqrt();
        let better = self.sign() * level.midpoint(next);
        (matters && *at == level && next == again)
            .then_some(Warning::ThresholdOnRoundedValue { better })
    }

    /// The step of a grid that biases the fit, or did bias the search and so drove it outward.
    pub(super) fn coarse_step(&self) -> Option<f64> {
        let given = self.data.recording.step.map_or(0.0, T::widen);
        let fit = self.model.fit();
        let own = (self.model.threshold(), fit.scale(), fit.sample_size());
        let innermost = self
            .trials
            .as_ref()
            .map(|trials| trials.selection.candidates()[0]);
        let innermost = innermost.map(|c| (c.threshold, c.scale, c.exceedances));
        [Some(own), innermost]
            .into_iter()
            .flatten()
            .find_map(|(threshold, scale, size)| {
                let step = grid_step::<T>(self.split(threshold.value()).1)?;
                let coarseness = (step / scale.widen()).powi(2) * (size as f64).sqrt();
                (coarseness > COARSE && step > 1.5 * given).then_some(step)
            })
    }

    fn off_grid(&self) -> Option<Warning> {
        let step = self.data.recording.step?.widen();
        let threshold = self.model.threshold();
        let is_off = |&(position, value): &(usize, T)| {
            let steps = threshold.widen().excess(value.widen()) / step;
            // Far enough out, the floats themselves are too coarse to tell.
            let is_precise = (value * T::epsilon()).widen().abs() < step / 8.0;
            is_precise && (steps.fract() - 0.5).abs() > 0.25 && !self.is_censored(position)
        };
        let (position, value) = threshold
            .exceedances(&self.data.values)
            .ok()?
            .find(is_off)?;
        let value = value.widen();
        Some(Warning::OffGrid { position, value })
    }

    fn censored_short_of_threshold(&self) -> Option<Warning> {
        let flags = self.data.recording.flags.as_ref()?.iter();
        let is_short = |value| !self.model.threshold().is_exceeded_by(value);
        let flagged = self.data.values.iter().zip(flags);
        let count = flagged
            .filter(|&(&value, &flag)| flag && is_short(value))
            .count();
        (count > 0).then_some(Warning::CensoredShortOfThreshold { count })
    }
}

/// The least of the first gaps in an ascending tail, if it begins with ties.
fn grid_step<T: Real>(tail: &[f64]) -> Option<f64> {
    let groups: Vec<&[f64]> = tail.chunk_by(|a, b| a == b).take(4).collect();
    let is_tied = groups.get(..2)?.iter().all(|group| group.len() > 1);
    let gaps = groups.windows(2).map(|pair| pair[1][0] - pair[0][0]);
    let step = gaps.min_by(f64::total_cmp).filter(|_| is_tied)?;
    // The subtraction leaves noise in the digits that the values did not have.
    let noise = 4.0 * T::epsilon().widen() * tail[0].abs().max(step);
    let mut shortened = (0..17).filter_map(|digits| format!("{step:.digits$e}").parse().ok());
    shortened.find(|short: &f64| (short - step).abs() <= noise)
}
