//! The generalized extreme-value distribution.

use crate::{Error, Gpd, Real, check};

/// The generalized extreme-value (GEV) distribution of a block's maximum:
/// `F(x) = exp(−(1 + shape · (x − location) / scale)^(−1 / shape))`.
///
/// A positive shape is the heavy-tailed Fréchet distribution, 0 is Gumbel's, and a negative shape
/// is the reversed Weibull, which stops at [`upper_end`](Self::upper_end). This is the sign
/// convention of R's evd and of [`Gpd`]. **SciPy's `genextreme` has the opposite:** `c = −shape`.
///
/// Every function is accurate through shape 0 and far into both tails. A function of a value
/// returns NaN for NaN, as the standard library's do.
///
/// # Examples
///
/// ```
/// use taak_stats::Gev;
///
/// let gev = Gev::new(10.0_f64, 2.0, 0.5)?;
/// assert!((gev.cdf(14.0) - (-0.25_f64).exp()).abs() < 1e-15);
/// assert!((gev.return_period(gev.return_level(100.0)?) - 100.0).abs() < 1e-12);
/// assert_eq!(gev.lower_end(), 6.0);
/// assert_eq!(gev.variance(), None);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[doc(alias("genextreme", "GeneralizedExtremeValue", "Frechet"))]
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Gev<T> {
    location: T,
    scale: T,
    shape: T,
}

impl<T: Real> Gev<T> {
    /// The distribution with this location (μ), scale (σ) and shape (ξ).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless all three are finite and the scale is positive.
    pub fn new(location: T, scale: T, shape: T) -> Result<Self, Error> {
        check::parameter("location", location, "finite", f64::is_finite)?;
        Gpd::new(shape, scale)?;
        Ok(Self::unchecked(location, scale, shape))
    }

    /// The Gumbel distribution, whose shape is 0.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    #[doc(alias("gumbel_r", "dgumbel"))]
    pub fn gumbel(location: T, scale: T) -> Result<Self, Error> {
        Self::new(location, scale, T::zero())
    }

    /// The location, μ.
    #[doc(alias = "loc")]
    pub fn location(&self) -> T {
        self.location
    }

    /// The scale, σ.
    pub fn scale(&self) -> T {
        self.scale
    }

    /// The shape, ξ.
    pub fn shape(&self) -> T {
        self.shape
    }

    /// The smallest possible value: `location − scale / shape` for a positive shape, otherwise −∞.
    #[doc(alias("min", "support"))]
    pub fn lower_end(&self) -> T {
        T::narrow(self.value_at(f64::NEG_INFINITY))
    }

    /// The largest possible value: `location − scale / shape` for a negative shape, otherwise ∞.
    #[doc(alias = "max")]
    pub fn upper_end(&self) -> T {
        T::narrow(self.value_at(f64::INFINITY))
    }

    /// The density.
    #[doc(alias = "dgev")]
    pub fn pdf(&self, value: T) -> T {
        T::narrow(self.widen().ln_pdf(value.widen()).exp())
    }

    /// The logarithm of the density; −∞ outside the support.
    #[doc(alias = "logpdf")]
    pub fn ln_pdf(&self, value: T) -> T {
        let reduced = self.reduced(value);
        if reduced == f64::NEG_INFINITY || value > self.upper_end() {
            return T::neg_infinity();
        }
        let power = 1.0 + self.shape.widen();
        // Shape −1 keeps a density at its end, where the product would be 0 · ∞.
        let decay = if power == 0.0 { 0.0 } else { power * reduced };
        let ln_pdf = -self.scale.widen().ln() - (-reduced).exp();
        T::narrow(if ln_pdf.is_infinite() {
            ln_pdf
        } else {
            ln_pdf - decay
        })
    }

    /// The probability of a maximum no larger than this.
    #[doc(alias = "pgev")]
    pub fn cdf(&self, value: T) -> T {
        T::narrow((-self.rate(value)).exp())
    }

    /// The probability of a larger maximum, accurate where `1 − cdf` would round to 0.
    #[doc(alias = "sf")]
    pub fn survival(&self, value: T) -> T {
        T::narrow(-(-self.rate(value)).exp_m1())
    }

    /// The logarithm of [`survival`](Self::survival), accurate where that would underflow.
    #[doc(alias = "logsf")]
    pub fn ln_survival(&self, value: T) -> T {
        let reduced = self.reduced(value);
        let rate = (-reduced).exp();
        T::narrow(match rate {
            ..f64::EPSILON => -reduced,
            ..1.0 => (-(-rate).exp_m1()).ln(),
            _ => (-(-rate).exp()).ln_1p(),
        })
    }

    /// The value whose [`cdf`](Self::cdf) is `probability`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `probability` is from 0 to 1.
    #[doc(alias("ppf", "qgev", "inverse_cdf"))]
    pub fn quantile(&self, probability: T) -> Result<T, Error> {
        let probability = check::probability("probability", probability)?;
        Ok(T::narrow(self.value_at(reduced_below(probability))))
    }

    /// The value whose [`survival`](Self::survival) is `probability`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `probability` is from 0 to 1.
    #[doc(alias = "isf")]
    pub fn inverse_survival(&self, probability: T) -> Result<T, Error> {
        let probability = check::probability("probability", probability)?;
        Ok(T::narrow(self.value_at(reduced_beyond(probability))))
    }

    /// The level that one block in `period` passes, on average.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `period` is above 1.
    pub fn return_level(&self, period: T) -> Result<T, Error> {
        Ok(T::narrow(self.value_at(reduced_of_period(period)?)))
    }

    /// The inverse of [`return_level`](Self::return_level); infinite from the upper end on.
    pub fn return_period(&self, level: T) -> T {
        T::narrow(self.widen().survival(level.widen()).recip())
    }

    /// The mean, which is finite for a shape below 1.
    pub fn mean(&self) -> Option<T> {
        let Gev {
            location, scale, ..
        } = self.widen();
        self.moment(1, |mean| location + scale * mean)
    }

    /// The variance, which is finite for a shape below 1/2.
    #[doc(alias = "var")]
    pub fn variance(&self) -> Option<T> {
        self.moment(2, |variance| variance * self.scale.widen().powi(2))
    }

    /// The skewness, which is finite for a shape below 1/3.
    pub fn skewness(&self) -> Option<T> {
        self.moment(3, |third| {
            third / standard_moment(self.shape.widen(), 2).powf(1.5)
        })
    }

    /// The kurtosis less 3, which is finite for a shape below 1/4.
    pub fn excess_kurtosis(&self) -> Option<T> {
        self.moment(4, |fourth| {
            fourth / standard_moment(self.shape.widen(), 2).powi(2) - 3.0
        })
    }

    fn moment(&self, order: i32, formula: impl FnOnce(f64) -> f64) -> Option<T> {
        let shape = self.shape.widen();
        (shape * f64::from(order) < 1.0).then(|| T::narrow(formula(standard_moment(shape, order))))
    }

    /// For parameters that are known to be valid, or whose results are checked instead.
    pub(crate) fn unchecked(location: T, scale: T, shape: T) -> Self {
        Self {
            location,
            scale,
            shape,
        }
    }

    /// The same distribution in `f64`.
    pub(crate) fn widen(&self) -> Gev<f64> {
        Gev::unchecked(
            self.location.widen(),
            self.scale.widen(),
            self.shape.widen(),
        )
    }

    /// Gumbel's reduced variate, −ln(−ln cdf), from which the other functions follow. Above the
    /// location it is a generalized Pareto hazard; below, that of the mirrored shape.
    pub(crate) fn reduced(&self, value: T) -> f64 {
        let excess = value.widen() - self.location.widen();
        self.on_the_side_of(excess, Gpd::hazard)
    }

    /// The inverse of [`reduced`](Self::reduced).
    pub(crate) fn value_at(&self, reduced: f64) -> f64 {
        self.location.widen() + self.on_the_side_of(reduced, Gpd::excess_at)
    }

    fn on_the_side_of(&self, x: f64, function: impl Fn(&Gpd<f64>, f64) -> f64) -> f64 {
        let sign = 1_f64.copysign(x);
        match Gpd::new(sign * self.shape.widen(), self.scale.widen()) {
            Ok(gpd) if !x.is_nan() => sign * function(&gpd, x.abs()),
            _ => f64::NAN,
        }
    }

    /// −ln cdf: how often in a block the value is passed.
    fn rate(&self, value: T) -> f64 {
        (-self.reduced(value)).exp()
    }
}

impl Gev<f64> {
    /// The nearest distribution in `T`, whose range must hold the parameters.
    pub(crate) fn narrow<T: Real>(&self) -> Gev<T> {
        let [location, scale, shape] = [self.location, self.scale, self.shape].map(T::narrow);
        Gev::unchecked(location, scale, shape)
    }

    /// The distribution of `origin + unit · x`, for a positive unit.
    pub(crate) fn rescaled(&self, origin: f64, unit: f64) -> Self {
        Self::unchecked(origin + unit * self.location, unit * self.scale, self.shape)
    }

    /// Draws a maximum by inversion.
    pub(crate) fn draw<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let probability = rand::distr::Distribution::sample(&rand::distr::Open01, rng);
        self.value_at(reduced_below(probability))
    }
}

/// The reduced variate that a maximum stays at or below with this probability.
pub(crate) fn reduced_below(probability: f64) -> f64 {
    -probability.ln().abs().ln()
}

/// The reduced variate that a maximum passes with this probability.
pub(crate) fn reduced_beyond(probability: f64) -> f64 {
    -(-probability).ln_1p().abs().ln()
}

/// The reduced variate that one block in `period` passes.
pub(crate) fn reduced_of_period<T: Real>(period: T) -> Result<f64, Error> {
    let period = check::parameter("return period", period, "more than 1 block", |t| t > 1.0)?;
    Ok(reduced_beyond(period.recip()))
}

/// At location 0 and scale 1, the mean (order 1) or a central moment.
pub(crate) fn standard_moment(shape: f64, order: i32) -> f64 {
    let gamma = |k: i32| libm::tgamma(1.0 - f64::from(k) * shape);
    if shape.abs().powi(order) > 1e-4 {
        let g = gamma(1);
        let difference = match order {
            1 => g - 1.0,
            2 => gamma(2) - g * g,
            3 => gamma(3) - g * (3.0 * gamma(2) - 2.0 * g * g),
            _ => gamma(4) - g * (4.0 * gamma(3) - g * (6.0 * gamma(2) - 3.0 * g * g)),
        };
        return difference / shape.powi(order);
    }
    // Those differences cancel near shape 0. There the trapezoid rule over the reduced variate,
    // whose density is smooth and dies fast at both ends, is exact to rounding.
    let standard = Gev::unchecked(0.0, 1.0, shape);
    let centre = if order == 1 {
        0.0
    } else {
        standard_moment(shape, 1)
    };
    let nodes = (-16..320).map(|i| f64::from(i) / 4.0);
    let term = |y: f64| (standard.value_at(y) - centre).powi(order) * (-y - (-y).exp()).exp();
    nodes.map(term).sum::<f64>() / 4.0
}

/// Draws a maximum by inversion.
///
/// ```
/// use rand::{SeedableRng, distr::Distribution};
///
/// let rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
/// let gev = taak_stats::Gev::new(0.0, 1.0, 0.5)?;
/// assert!(gev.sample_iter(rng).take(100).all(|maximum: f64| maximum > -2.0));
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[cfg(feature = "rand")]
impl<T: Real> rand::distr::Distribution<T> for Gev<T> {
    fn sample<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> T {
        T::narrow(self.widen().draw(rng))
    }
}

/// Checks the parameters as [`Gev::new`] does.
#[cfg(feature = "serde")]
impl<'de, T: Real + serde::Deserialize<'de>> serde::Deserialize<'de> for Gev<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(rename = "Gev")]
        struct Unchecked<T> {
            location: T,
            scale: T,
            shape: T,
        }

        let Unchecked {
            location,
            scale,
            shape,
        } = Unchecked::deserialize(deserializer)?;
        Self::new(location, scale, shape).map_err(serde::de::Error::custom)
    }
}
