//! Standard errors from the observed information.

use crate::maximise::cubic_remainder;
use crate::{Error, Fit, Real};

/// The covariance of a maximum-likelihood shape and scale: the inverse of the observed information.
///
/// # Examples
///
/// ```
/// let fit = taak_stats::fit(&[0.1_f64, 0.2, 0.3, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 6.0])?;
/// assert!((fit.covariance()?.shape_se() - 0.4454).abs() < 1e-4);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Covariance<T> {
    shape_se: T,
    scale_se: T,
    correlation: T,
}

impl<T: Real> Covariance<T> {
    /// The standard error of the shape.
    pub fn shape_se(&self) -> T {
        self.shape_se
    }

    /// The standard error of the scale.
    pub fn scale_se(&self) -> T {
        self.scale_se
    }

    /// The correlation between the two estimates.
    pub fn correlation(&self) -> T {
        self.correlation
    }

    /// The covariance matrix, shape first.
    pub fn matrix(&self) -> [[T; 2]; 2] {
        let cross = self.correlation * self.shape_se * self.scale_se;
        [
            [self.shape_se.powi(2), cross],
            [cross, self.scale_se.powi(2)],
        ]
    }
}

impl<T: Real> Fit<T> {
    /// The standard errors and covariance of the estimates.
    ///
    /// # Errors
    ///
    /// The reason that there are none: [`Error::Irregular`] when the shape is −0.5 or less, and
    /// [`Error::NotMaximumLikelihood`] for another estimator's fit.
    #[doc(alias("vcov", "std.errors"))]
    pub fn covariance(&self) -> Result<Covariance<T>, Error> {
        self.require_maximum_likelihood()?;
        let (shape, scale) = (self.gpd.shape(), self.gpd.scale());
        if shape <= -0.5 {
            return Err(Error::Irregular { shape });
        }

        let [by_shape, cross, by_scale] = match &self.coarse {
            Some(coarse) => coarse.information(&self.gpd).ok_or(Error::FlatLikelihood)?,
            None => self.information(),
        };
        let determinant = by_shape * by_scale - cross * cross;
        if determinant > 0.0 && by_shape > 0.0 {
            Ok(Covariance {
                shape_se: T::narrow((by_scale / determinant).sqrt()),
                scale_se: T::narrow((by_shape / determinant).sqrt() * scale),
                correlation: T::narrow(-cross / (by_shape * by_scale).sqrt()),
            })
        } else {
            Err(Error::FlatLikelihood)
        }
    }

    /// Minus the second derivatives, with the scale measured in units of itself.
    fn information(&self) -> [f64; 3] {
        let (shape, scale) = (self.gpd.shape(), self.gpd.scale());
        let (mut by_shape, mut cross, mut by_scale) = (0.0, 0.0, 0.0);
        for &excess in &self.excesses {
            let r = 1.0 / (scale / excess + shape);
            let y = shape * r;
            let remainder = cubic_remainder(y, shape * self.gpd.hazard(excess));
            by_shape += r * r * (2.0 * r * remainder - 1.0);
            cross += r * (r + y - 1.0);
            by_scale += (1.0 + shape) * r * (2.0 - y) - 1.0;
        }
        [by_shape, cross, by_scale]
    }
}
