//! The generalized extreme-value distribution.

use approx::assert_relative_eq;
use proptest::prelude::*;
use taak_stats::Gev;

use crate::maxima::scipy;
use crate::support::{assert_matches, numbers, seeded};

#[test]
fn functions_and_moments_match_scipy_and_exact_arithmetic() {
    for case in scipy()["functions"].as_array().unwrap() {
        let gev = Gev::new(1.0, 2.0, case["shape"].as_f64().unwrap()).unwrap();
        for row in case["rows"].as_array().unwrap() {
            let x = numbers(row)[0];
            let ours = [
                x,
                gev.ln_pdf(x),
                gev.cdf(x),
                gev.survival(x),
                gev.ln_survival(x),
            ];
            assert_matches(&ours, row, 1e-6);
        }
        let moments = [
            gev.mean(),
            gev.variance(),
            gev.skewness(),
            gev.excess_kurtosis(),
        ];
        let moments: Vec<f64> = moments.into_iter().flatten().collect();
        assert_matches(&moments, &case["moments"], 1e-9);
    }
}

#[test]
fn the_ends_and_what_lies_past_them() {
    let [bounded, gumbel, heavy] =
        [-1.0, 0.0, 0.5].map(|shape| Gev::new(1.0_f64, 2.0, shape).unwrap());
    assert_eq!((bounded.upper_end(), heavy.lower_end()), (3.0, -3.0));
    assert_eq!(
        (bounded.pdf(3.0), bounded.pdf(3.1), bounded.cdf(3.1)),
        (0.5, 0.0, 1.0)
    );
    assert_eq!(
        (heavy.pdf(-3.0), heavy.cdf(-4.0), heavy.return_period(-4.0)),
        (0.0, 0.0, 1.0)
    );
    assert_eq!(gumbel.ln_survival(2001.0), -1000.0);
    for gev in [bounded, gumbel, heavy] {
        assert_eq!(gev.quantile(0.0), Ok(gev.lower_end()));
        assert_eq!(gev.return_level(f64::INFINITY), Ok(gev.upper_end()));
        assert_eq!(
            [f64::NEG_INFINITY, -1e300, f64::INFINITY].map(|x| gev.pdf(x)),
            [0.0; 3]
        );
        assert!(
            [Gev::pdf, Gev::cdf, Gev::ln_survival]
                .iter()
                .all(|f| f(&gev, f64::NAN).is_nan())
        );
        assert!(gev.quantile(1.1).is_err() && gev.return_level(1.0).is_err());
    }
    assert!(Gev::new(f64::NAN, 1.0, 0.0).is_err() && Gev::gumbel(0.0, 0.0).is_err());
}

#[cfg(feature = "serde")]
#[test]
fn a_stored_distribution_is_checked() {
    let gev = Gev::new(1.0, 2.0, 0.25).unwrap();
    let stored = serde_json::to_string(&gev).unwrap();
    assert_eq!(serde_json::from_str::<Gev<f64>>(&stored).unwrap(), gev);
    assert!(serde_json::from_str::<Gev<f64>>(&stored.replace("2.0", "-2.0")).is_err());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_quantile_inverts_the_cdf_whose_slope_is_the_density(
        shape in prop_oneof![-1.5..2.0, -1e-9..1e-9],
        probability in 0.01..0.99,
    ) {
        let gev: Gev<f64> = Gev::new(-3.0, 0.5, shape).unwrap();
        let x = gev.quantile(probability).unwrap();
        assert_relative_eq!(gev.cdf(x), probability, max_relative = 1e-10);
        assert_relative_eq!(gev.inverse_survival(1.0 - probability).unwrap(), x, epsilon = 1e-9);
        let step = 1e-5 / gev.pdf(x);
        assert_relative_eq!(gev.cdf(x + step) - gev.cdf(x - step), 2e-5, max_relative = 1e-4);
        let narrow = Gev::new(-3.0, 0.5, shape as f32).unwrap();
        assert_relative_eq!(narrow.cdf(x as f32), probability as f32, epsilon = 1e-4);
    }
}
