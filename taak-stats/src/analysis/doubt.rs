//! What the choice of a threshold adds to the intervals.

use rand::RngExt;

use super::{Options, Question, Trials};
use crate::tail::Frame;
use crate::threshold::Rule;
use crate::uncertainty::sample;
use crate::{Error, Gpd, Interval, Intervals, Observations, Real, TailModel, TailOptions};

/// The second fit has this many times fewer uncensored values, but no fewer than `FEWEST`.
const THINNING: usize = 4;
const FEWEST: usize = 50;

/// The resamples of the data, those within each one's search, and the samples from each one's fit.
const OUTER: usize = 100;
const INNER: usize = 20;

/// A second opinion, which an interval must hold as well.
#[derive(Clone, Debug)]
pub(super) enum Doubt {
    /// The fit beyond a threshold farther out.
    ///
    /// A search stops where the misfit is just too small to detect, so the bias there is a
    /// standard error or two, however many values there are. With a quarter of the exceedances the
    /// standard error doubles and the bias shrinks, so that interval covers nearly as it should.
    Farther(Box<Intervals<f64>>),
    /// Murphy, Tawn and Varty's double bootstrap: each resample of the data chooses its own
    /// threshold, and samples from its fit are fitted again. It sees how the choice varies, but not
    /// the bias that all the choices share, so it is not enough alone.
    Replicates(Vec<(Frame, Gpd<f64>)>, f64),
}

impl Doubt {
    pub fn all<T: Real>(
        data: &Observations<T>,
        trials: &Trials<T>,
        model: &TailModel<T>,
        options: &Options,
    ) -> Result<Vec<Self>, Error> {
        let mut doubts = Vec::from_iter(Self::farther(data, trials, model, options));
        if options.rule == Rule::QuantileDiscrepancy {
            let replicates = double_bootstrap(data, trials, model, options)?;
            if !replicates.is_empty() {
                doubts.push(Self::Replicates(replicates, options.confidence));
            }
        }
        Ok(doubts)
    }

    /// `None` if the threshold is already as far out as the data allow.
    fn farther<T: Real>(
        data: &Observations<T>,
        trials: &Trials<T>,
        model: &TailModel<T>,
        options: &Options,
    ) -> Option<Self> {
        let beyond = |level| model.threshold().is_exceeded_by(level);
        let candidates = trials.selection.candidates().iter();
        let (size, censored) = (model.fit().sample_size(), model.fit().censored());
        let wanted = censored + ((size - censored) / THINNING).max(FEWEST);
        let mut farther = candidates.filter(|c| beyond(c.threshold.value()));
        let candidate = farther.rfind(|c| c.exceedances >= wanted)?;
        let model =
            (options.fitting()).fit_recorded(&data.values, &data.recording, candidate.threshold);
        let intervals = model.and_then(|model| super::intervals(&model, options));
        intervals.ok().map(Box::new).map(Self::Farther)
    }

    /// [`Error::OutsideTail`] if the question is about values short of a threshold that it tried.
    pub fn interval(&self, question: Question) -> Result<Interval<f64>, Error> {
        match self {
            Self::Farther(intervals) => question.interval(intervals),
            Self::Replicates(replicates, confidence) => {
                let estimates = replicates
                    .iter()
                    .map(|(frame, gpd)| question.estimate(frame, gpd));
                let mut estimates: Vec<f64> = estimates.collect::<Result<_, _>>()?;
                Ok(Interval::percentile(
                    estimates[0],
                    &mut estimates,
                    *confidence,
                ))
            }
        }
    }
}

fn double_bootstrap<T: Real>(
    data: &Observations<T>,
    trials: &Trials<T>,
    model: &TailModel<T>,
    options: &Options,
) -> Result<Vec<(Frame, Gpd<f64>)>, Error> {
    let values = &trials.peaks.as_ref().unwrap_or(data).values;
    let own = model.frame();
    // Peaks stand for their clusters, and other values each for themselves.
    let cluster_size = own.exceedance_rate / own.event_rate;
    let weight = if trials.peaks.is_some() {
        cluster_size
    } else {
        1.0
    };
    let replicates = options.bootstrap().resamples(OUTER).draw(|rng| {
        let draw = |_| values[rng.random_range(0..values.len())];
        let resample: Vec<T> = (0..values.len()).map(draw).collect();
        let search = trials
            .search
            .bootstrap(options.bootstrap().resamples(INNER).seed(rng.random()));
        let threshold = search.run(&resample).ok()?.chosen()?.threshold;
        let fitting = TailOptions::default().estimator(options.estimator);
        let model = fitting.fit(&resample, threshold).ok()?;
        let size = model.exceedances();
        let exceedance_rate = weight * size as f64 / data.values.len() as f64;
        let frame = Frame {
            threshold: threshold.widen(),
            exceedance_rate,
            event_rate: exceedance_rate / cluster_size,
        };
        let refit = |_| {
            let fit = (options.estimator).fit_owned::<f64>(sample(&model.fit().gpd, size, rng));
            Some((frame, fit.ok()?.gpd))
        };
        Some((0..INNER).filter_map(refit).collect::<Vec<_>>())
    })?;
    Ok(replicates.flatten().collect())
}
