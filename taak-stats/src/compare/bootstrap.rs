//! The paired bootstrap.

use rand::SeedableRng;
use rand::distr::uniform::{UniformSampler, UniformUsize};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Error, Interval, Real, check};

/// How many comparisons share one pass over the draws.
const SIDE_BY_SIDE: usize = 4;

/// A percentile bootstrap interval for the mean difference between two measurements of the same
/// cases. It is seeded: the same input gives the same interval.
///
/// With fewer than about 30 pairs, percentile intervals come out somewhat too narrow.
///
/// # Examples
///
/// ```
/// use taak_stats::compare::PairedBootstrap;
///
/// let after = [0.61, 0.35, 0.92, 0.48, 0.77, 0.30];
/// let before = [0.55, 0.31, 0.90, 0.41, 0.76, 0.22];
/// let gain = PairedBootstrap::default().interval(&after, &before)?;
/// assert!(gain.lower() > 0.0);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PairedBootstrap {
    confidence: f64,
    resamples: usize,
    seed: u64,
}

/// 95% confidence, from 2,000 resamples with seed 0.
impl Default for PairedBootstrap {
    fn default() -> Self {
        Self {
            confidence: 0.95,
            resamples: 2000,
            seed: 0,
        }
    }
}

impl PairedBootstrap {
    /// Sets the confidence level, between 0 and 1.
    #[must_use]
    pub fn confidence(mut self, confidence: f64) -> Self {
        self.confidence = confidence;
        self
    }

    /// Sets how many resamples to draw, from 19 to 10 million.
    #[must_use]
    pub fn resamples(mut self, resamples: usize) -> Self {
        self.resamples = resamples;
        self
    }

    /// Sets the seed of the resampling.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The mean of `first[i] − second[i]`, with its interval. One pair says nothing of the spread,
    /// so both ends are then infinite.
    ///
    /// # Errors
    ///
    /// When the slices are empty or differ in length, a value is not finite, or a setting is out
    /// of range.
    pub fn interval<T: Real>(&self, first: &[T], second: &[T]) -> Result<Interval<T>, Error> {
        Ok(self.intervals(&[first], second)?[0])
    }

    /// The [`interval`](Self::interval) of each of `firsts` against `second`. They share their
    /// draws, which is quicker than one at a time and gives the same.
    ///
    /// # Errors
    ///
    /// As [`interval`](Self::interval).
    pub fn intervals<T: Real>(
        &self,
        firsts: &[impl AsRef<[T]>],
        second: &[T],
    ) -> Result<Vec<Interval<T>>, Error> {
        let (mut intervals, pairs) = (Vec::new(), second.len());
        for firsts in firsts.chunks(SIDE_BY_SIDE) {
            // Each pair's share of half the mean: no sum of n of these can overflow.
            let divisor = 2.0 * pairs as f64;
            let mut shares = vec![[0.0; SIDE_BY_SIDE]; pairs];
            for (lane, first) in firsts.iter().map(AsRef::as_ref).enumerate() {
                self.check(first, second)?;
                for (share, (a, b)) in shares.iter_mut().zip(first.iter().zip(second)) {
                    share[lane] = a.widen() / divisor - b.widen() / divisor;
                }
            }
            let halves = self.resampled_sums(&shares);
            intervals.extend((0..firsts.len()).map(|lane| {
                let estimate = 2.0 * shares.iter().map(|share| share[lane]).sum::<f64>();
                if pairs == 1 {
                    return Interval::new(estimate, f64::NEG_INFINITY, f64::INFINITY);
                }
                let mut means: Vec<f64> = halves.iter().map(|half| 2.0 * half[lane]).collect();
                Interval::percentile(estimate, &mut means, self.confidence)
            }));
        }
        Ok(intervals)
    }

    /// The sums of each resample of `rows`.
    fn resampled_sums<const N: usize>(&self, rows: &[[f64; N]]) -> Vec<[f64; N]> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let mut resampled = vec![[0.0; N]; self.resamples];
        for sums in &mut resampled {
            let mut own = [0.0; N];
            for _ in 0..rows.len() {
                // `random_range` draws the same, but is not inlined.
                let at = UniformUsize::sample_single(0, rows.len(), &mut rng).unwrap_or_default();
                own = std::array::from_fn(|lane| own[lane] + rows[at][lane]);
            }
            *sums = own;
        }
        resampled
    }

    /// The sum of `first` over the sum of `second`, with its interval, for amounts that are not
    /// negative. Two sums of 0 are equal, and have the ratio 1.
    ///
    /// ```
    /// let bootstrap = taak_stats::compare::PairedBootstrap::default();
    /// let share = bootstrap.ratio(&[1.0, 3.0, 4.0], &[4.0, 4.0, 8.0])?;
    /// assert!(share.contains(0.5) && share.lower() >= 0.25 && share.upper() <= 0.75);
    /// # Ok::<(), taak_stats::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`interval`](Self::interval).
    pub fn ratio<T: Real>(&self, first: &[T], second: &[T]) -> Result<Interval<T>, Error> {
        let (confidence, pairs) = (self.check(first, second)?, first.len());
        let shares = |(a, b): (&T, &T)| [a, b].map(|value| value.widen() / pairs as f64);
        let shares: Vec<_> = first.iter().zip(second).map(shares).collect();
        let ratio = |[above, below]: [f64; 2]| if above == below { 1.0 } else { above / below };
        let estimate = ratio([0, 1].map(|i| shares.iter().map(|share| share[i]).sum()));
        if pairs == 1 {
            return Ok(Interval::new(estimate, 0.0, f64::INFINITY));
        }
        let mut ratios = Vec::from_iter(self.resampled_sums(&shares).into_iter().map(ratio));
        Ok(Interval::percentile(estimate, &mut ratios, confidence))
    }

    /// Gives the confidence level.
    fn check<T: Real>(&self, first: &[T], second: &[T]) -> Result<f64, Error> {
        let confidence = check::fraction("confidence", self.confidence)?;
        check::resamples(self.resamples)?;
        check::same_length(first.len(), second.len())?;
        check::at_least(1, first.len())?;
        check::finite(first)?;
        check::finite(second)?;
        Ok(confidence)
    }
}
