//! The generalized Pareto distribution.

use crate::{Error, Real, check};

/// The generalized Pareto distribution of an excess `z ≥ 0` over a threshold:
/// `G(z) = 1 − (1 + shape · z / scale)^(−1 / shape)`.
///
/// A positive shape is a heavy tail, 0 is the exponential distribution, and a negative shape ends
/// at [`upper_end`](Self::upper_end). This is the sign convention of scipy and of R's evd.
///
/// Every function is accurate through shape 0 and far into the tail. A function of an excess
/// returns NaN for NaN, as the standard library's do.
///
/// # Examples
///
/// ```
/// use taak_stats::Gpd;
///
/// let gpd = Gpd::new(0.5_f64, 1.0)?;
/// assert!((gpd.cdf(2.0) - 0.75).abs() < 1e-15);
/// assert!((gpd.quantile(0.75)? - 2.0).abs() < 1e-15);
/// assert_eq!(gpd.mean(), Some(2.0));
/// assert_eq!(gpd.variance(), None);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[doc(alias("genpareto", "GeneralizedPareto"))]
pub struct Gpd<T> {
    shape: T,
    scale: T,
}

impl<T: Real> Gpd<T> {
    /// The distribution with this shape (ξ) and scale (σ).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless the shape is finite and the scale positive and finite.
    pub fn new(shape: T, scale: T) -> Result<Self, Error> {
        check::parameter("shape", shape, "finite", f64::is_finite)?;
        check::positive("scale", scale)?;
        Ok(Self { shape, scale })
    }

    /// The shape, ξ.
    #[doc(alias("xi"))]
    pub fn shape(&self) -> T {
        self.shape
    }

    /// The scale, σ.
    #[doc(alias("sigma"))]
    pub fn scale(&self) -> T {
        self.scale
    }

    /// The largest possible excess: `−scale / shape` for a negative shape, otherwise infinity.
    #[doc(alias("max", "support"))]
    pub fn upper_end(&self) -> T {
        if self.shape < T::zero() {
            -self.scale / self.shape
        } else {
            T::infinity()
        }
    }

    /// The density.
    #[doc(alias("dgpd"))]
    pub fn pdf(&self, excess: T) -> T {
        T::narrow(self.widen().ln_pdf(excess.widen()).exp())
    }

    /// The logarithm of the density; −∞ outside the support.
    #[doc(alias("logpdf"))]
    pub fn ln_pdf(&self, excess: T) -> T {
        if excess < T::zero() || excess > self.upper_end() {
            return T::neg_infinity();
        }
        let power = 1.0 + self.shape.widen();
        // Shape −1 is uniform up to and including its end, where the product would be 0 · ∞.
        let decay = if power == 0.0 && !excess.is_nan() {
            0.0
        } else {
            power * self.hazard(excess)
        };
        T::narrow(-self.scale.widen().ln() - decay)
    }

    /// The probability of an excess no larger than this.
    #[doc(alias("pgpd"))]
    pub fn cdf(&self, excess: T) -> T {
        T::narrow(-(-self.hazard(excess)).exp_m1())
    }

    /// The probability of a larger excess, accurate where `1 − cdf` would round to 0.
    #[doc(alias("sf"))]
    pub fn survival(&self, excess: T) -> T {
        T::narrow((-self.hazard(excess)).exp())
    }

    /// The logarithm of [`survival`](Self::survival), accurate where that would underflow.
    #[doc(alias("logsf"))]
    pub fn ln_survival(&self, excess: T) -> T {
        T::narrow(-self.hazard(excess))
    }

    /// The excess whose [`cdf`](Self::cdf) is `probability`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `probability` is from 0 to 1.
    #[doc(alias("ppf", "qgpd", "inverse_cdf"))]
    pub fn quantile(&self, probability: T) -> Result<T, Error> {
        let probability = check::probability("probability", probability)?;
        Ok(T::narrow(self.excess_at(-(-probability).ln_1p())))
    }

    /// The excess whose [`survival`](Self::survival) is `probability`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `probability` is from 0 to 1.
    #[doc(alias("isf"))]
    pub fn inverse_survival(&self, probability: T) -> Result<T, Error> {
        let probability = check::probability("probability", probability)?;
        Ok(T::narrow(self.excess_at(probability.ln().abs())))
    }

    /// The mean, which is finite for a shape below 1.
    pub fn mean(&self) -> Option<T> {
        self.moment(1.0, |xi, sigma| sigma / (1.0 - xi))
    }

    /// The variance, which is finite for a shape below 1/2.
    #[doc(alias("var"))]
    pub fn variance(&self) -> Option<T> {
        self.moment(2.0, |xi, sigma| {
            let mean = sigma / (1.0 - xi);
            mean * (mean / (1.0 - 2.0 * xi))
        })
    }

    /// The skewness, which is finite for a shape below 1/3.
    pub fn skewness(&self) -> Option<T> {
        self.moment(3.0, |xi, _| {
            // In quarters, so that nothing overflows at the lowest shapes.
            let q = xi / 4.0;
            4.0 * ((0.25 + q) / (0.25 - 3.0 * q)) * (0.25 - 2.0 * q).sqrt()
        })
    }

    /// The kurtosis less 3, which is finite for a shape below 1/4.
    pub fn excess_kurtosis(&self) -> Option<T> {
        self.moment(4.0, |xi, _| {
            let q = xi / 4.0;
            let ratio = (0.25 - 2.0 * q) / (0.25 - 3.0 * q);
            // (2ξ² + ξ + 3)/(1 − 4ξ), divided out so that ξ² cannot overflow.
            3.0 * ratio * (3.375 / (1.0 - 4.0 * xi) - xi / 2.0 - 0.375) - 3.0
        })
    }

    fn moment(&self, order: f64, formula: impl FnOnce(f64, f64) -> f64) -> Option<T> {
        let Gpd { shape, scale } = self.widen();
        (shape * order < 1.0).then(|| T::narrow(formula(shape, scale)))
    }

    /// The same distribution in `f64`.
    pub(crate) fn widen(&self) -> Gpd<f64> {
        Gpd {
            shape: self.shape.widen(),
            scale: self.scale.widen(),
        }
    }

    /// The cumulative hazard, −ln survival, from which the other functions follow.
    pub(crate) fn hazard(&self, excess: T) -> f64 {
        if excess <= T::zero() {
            return 0.0;
        }
        if excess >= self.upper_end() {
            return f64::INFINITY;
        }
        let Gpd { shape, scale } = self.widen();
        let excess = excess.widen();
        let standard = excess / scale;
        let growth = shape * standard;
        if shape == 0.0 || growth.abs() < f64::EPSILON {
            standard
        } else if growth < -0.5 {
            // Near the upper end, 1 + growth would lose its digits to the rounding of `growth`.
            (shape.mul_add(excess, scale).max(0.0) / scale).ln() / shape
        } else if growth.is_infinite() {
            (shape.ln() + excess.ln() - scale.ln()) / shape
        } else {
            growth.ln_1p() / shape
        }
    }

    /// The inverse of [`hazard`](Self::hazard).
    pub(crate) fn excess_at(&self, hazard: f64) -> f64 {
        let Gpd { shape, scale } = self.widen();
        let exponent = shape * hazard;
        if shape == 0.0 || exponent.abs() < f64::EPSILON {
            return scale * hazard;
        }
        let standard = exponent.exp_m1() / shape;
        if standard.is_infinite() && shape > 0.0 {
            // A small scale can bring the product back into range.
            (exponent + scale.ln() - shape.ln()).exp()
        } else {
            (scale * standard).min(self.widen().upper_end())
        }
    }
}

impl Gpd<f64> {
    /// The nearest distribution in `T`, whose range must hold the parameters.
    pub(crate) fn narrow<T: Real>(&self) -> Gpd<T> {
        Gpd {
            shape: T::narrow(self.shape),
            scale: T::narrow(self.scale),
        }
    }
}

/// Draws an excess by inversion.
///
/// ```
/// use rand::{SeedableRng, distr::Distribution};
///
/// let rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
/// let sample: Vec<f64> = taak_stats::Gpd::new(0.2, 1.0)?.sample_iter(rng).take(100).collect();
/// assert!(sample.iter().all(|&excess| excess > 0.0));
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[cfg(feature = "rand")]
impl<T: Real> rand::distr::Distribution<T> for Gpd<T> {
    fn sample<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> T {
        let survival: f64 = rand::distr::Open01.sample(rng);
        T::narrow(self.excess_at(-survival.ln()))
    }
}

/// Checks the parameters as [`Gpd::new`] does.
#[cfg(feature = "serde")]
impl<'de, T: Real + serde::Deserialize<'de>> serde::Deserialize<'de> for Gpd<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(rename = "Gpd")]
        struct Unchecked<T> {
            shape: T,
            scale: T,
        }

        let Unchecked { shape, scale } = Unchecked::deserialize(deserializer)?;
        Self::new(shape, scale).map_err(serde::de::Error::custom)
    }
}
