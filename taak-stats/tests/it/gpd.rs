use approx::assert_relative_eq;
use proptest::prelude::*;
use taak_stats::{Error, Gpd};

use crate::support::{assert_matches, numbers, scipy, seeded};

#[test]
fn every_function_matches_scipy() {
    for expected in scipy()["distributions"].as_array().unwrap() {
        let gpd = Gpd::new(expected["shape"].as_f64().unwrap(), 2.0).unwrap();
        let check = |input: &str, name: &str, f: &dyn Fn(f64) -> f64| {
            let actual: Vec<f64> = numbers(&expected[input]).into_iter().map(f).collect();
            assert_matches(&actual, &expected[name], 1e-12);
        };
        check("excesses", "pdf", &|z| gpd.pdf(z));
        check("excesses", "cdf", &|z| gpd.cdf(z));
        check("excesses", "survival", &|z| gpd.survival(z));
        check("probabilities", "quantile", &|p| gpd.quantile(p).unwrap());
        check("probabilities", "inverse_survival", &|p| {
            gpd.inverse_survival(p).unwrap()
        });
        let moments = [
            gpd.mean(),
            gpd.variance(),
            gpd.skewness(),
            gpd.excess_kurtosis(),
        ];
        let finite: Vec<f64> = moments.into_iter().flatten().collect();
        assert_matches(&finite, &expected["moments"], 1e-12);
    }
}

#[test]
fn a_vanishing_shape_is_the_exponential_distribution() {
    for shape in [0.0, -0.0, 1e-17, -1e-17, 5e-324] {
        let gpd = Gpd::new(shape, 2.0).unwrap();
        for z in [1e-300_f64, 1e-5, 1.0, 40.0] {
            let survival = (-z / 2.0).exp();
            assert_relative_eq!(gpd.survival(z), survival, max_relative = 1e-13);
            assert_relative_eq!(gpd.pdf(z), survival / 2.0, max_relative = 1e-13);
            assert_relative_eq!(gpd.ln_pdf(z), -z / 2.0 - 2_f64.ln(), max_relative = 1e-13);
            assert_relative_eq!(gpd.cdf(z) / -(-z / 2.0).exp_m1(), 1.0, epsilon = 1e-13);
        }
        assert_relative_eq!(gpd.quantile(0.5).unwrap(), 4_f64.ln());
        assert_relative_eq!(gpd.inverse_survival(0.5).unwrap(), 4_f64.ln());
        assert_eq!((gpd.mean(), gpd.variance()), (Some(2.0), Some(4.0)));
        assert_eq!(gpd.skewness(), Some(2.0));
        assert_eq!(gpd.excess_kurtosis(), Some(6.0));
    }
}

#[test]
fn the_moments_of_the_lowest_shapes_follow_their_asymptotes() {
    for size in [1e100_f64, 1e200, f64::MAX] {
        let gpd = Gpd::new(-size, 1.0).unwrap();
        let skewness = -(8.0_f64 / 9.0).sqrt() * size.sqrt();
        assert_relative_eq!(gpd.skewness().unwrap(), skewness, max_relative = 1e-14);
        let kurtosis = gpd.excess_kurtosis().unwrap();
        assert_relative_eq!(kurtosis, size, max_relative = 1e-14);
    }
    let variance = Gpd::new(-1e150, 1e308).unwrap().variance().unwrap();
    assert_relative_eq!(variance, 5e165, max_relative = 1e-14);
}

#[test]
fn the_far_tail_neither_overflows_nor_underflows() {
    assert_eq!(Gpd::new(0.0, 1.0).unwrap().ln_survival(1e6), -1e6);
    // Survival is (1 + 2z/σ)^(−1/2), and here 2z/σ is 1e400.
    let gpd = Gpd::new(2.0, 2e-200).unwrap();
    assert_relative_eq!(gpd.survival(1e200) * 1e200, 1.0, epsilon = 1e-12);
    let level = gpd.inverse_survival(1e-200).unwrap();
    assert_relative_eq!(level, 1e200, max_relative = 1e-12);
}

#[test]
fn the_ends_of_the_support_are_exact() {
    let uniform = Gpd::new(-1.0, 5.0).unwrap();
    assert_relative_eq!(uniform.pdf(5.0), 0.2);
    assert_eq!([-1.0, 5.1].map(|z| uniform.pdf(z)), [0.0, 0.0]);
    assert_eq!([-1.0, 5.0, 6.0].map(|z| uniform.cdf(z)), [0.0, 1.0, 1.0]);
    assert_eq!([0.0, 1.0].map(|p| uniform.quantile(p)), [Ok(0.0), Ok(5.0)]);

    for shape in [0.0, 0.5] {
        let unbounded = Gpd::new(shape, 1.0).unwrap();
        assert_eq!(unbounded.quantile(1.0), Ok(f64::INFINITY));
        assert_eq!(unbounded.cdf(f64::INFINITY), 1.0);
        assert_eq!(unbounded.pdf(f64::INFINITY), 0.0);
    }
    for gpd in [-1.0, 0.0, 0.5].map(|shape| Gpd::new(shape, 1.0).unwrap()) {
        assert!(gpd.cdf(f64::NAN).is_nan() && gpd.pdf(f64::NAN).is_nan());
    }
}

#[test]
fn parameters_and_probabilities_are_checked() {
    for (shape, scale) in [(f64::NAN, 1.0), (0.0, 0.0), (0.0, f64::INFINITY)] {
        let refused = Gpd::new(shape, scale);
        assert!(matches!(refused, Err(Error::InvalidParameter { .. })));
    }
    let error = Gpd::new(0.0, 1.0).unwrap().quantile(99.0).unwrap_err();
    let message = "the probability is 99; it must be from 0 to 1";
    assert_eq!(error.to_string(), message);
}

#[cfg(feature = "rand")]
#[test]
fn samples_follow_the_distribution() {
    use rand::{SeedableRng, distr::Distribution};
    use taak_stats::gof::{SpecifiedTest, Statistic};

    for shape in [-0.7_f32, 0.0, 1.2] {
        let gpd = Gpd::new(shape, 3.0).unwrap();
        let rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let sample: Vec<f32> = gpd.sample_iter(rng).take(5000).collect();
        let test = SpecifiedTest::new(Statistic::AndersonDarling, &sample, &gpd);
        assert!(test.unwrap().p_value() > 0.01);
    }
}

#[cfg(feature = "serde")]
#[test]
fn deserializing_checks_the_parameters() {
    let gpd = Gpd::new(0.5, 2.0).unwrap();
    let json = serde_json::to_string(&gpd).unwrap();
    assert_eq!(serde_json::from_str::<Gpd<f64>>(&json).unwrap(), gpd);
    assert!(serde_json::from_str::<Gpd<f64>>(r#"{"shape":0,"scale":-1}"#).is_err());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_quantile_inverts_the_cdf(shape in -1.5..4.0, power in -200..200, p in 0.0..0.999) {
        let gpd = Gpd::new(shape, 10_f64.powi(power)).unwrap();
        assert_relative_eq!(gpd.cdf(gpd.quantile(p).unwrap()), p, max_relative = 1e-11);
    }

    #[test]
    fn inverse_survival_inverts_survival(shape in 0.0..2.0, power in -150..0) {
        let (gpd, p) = (Gpd::new(shape, 1.0).unwrap(), 10_f64.powi(power));
        assert_relative_eq!(gpd.survival(gpd.inverse_survival(p).unwrap()) / p, 1.0, epsilon = 1e-12);
    }

    #[test]
    fn the_density_is_the_slope_of_the_cdf(shape in -1.5..4.0, p in 0.01..0.99) {
        let gpd = Gpd::new(shape, 2.0).unwrap();
        let z: f64 = gpd.quantile(p).unwrap();
        let slope = (gpd.cdf(z * (1.0 + 1e-7)) - gpd.cdf(z * (1.0 - 1e-7))) / (2e-7 * z);
        assert_relative_eq!(gpd.pdf(z), slope, max_relative = 1e-5);
    }

    #[test]
    fn f32_agrees_with_f64(shape in -1.0..4.0_f32, p in 0.0..0.99_f32) {
        let (single, double) = (Gpd::new(shape, 2.0).unwrap(), Gpd::new(shape.into(), 2.0).unwrap());
        let z = single.quantile(p).unwrap();
        assert_relative_eq!(f64::from(z), double.quantile(p.into()).unwrap(), max_relative = 1e-6);
        assert_relative_eq!(f64::from(single.pdf(z)), double.pdf(z.into()), max_relative = 1e-6);
        assert_relative_eq!(f64::from(single.cdf(z)), double.cdf(z.into()), max_relative = 1e-6);
    }
}
