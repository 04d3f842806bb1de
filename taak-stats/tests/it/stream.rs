use proptest::prelude::*;
use taak_stats::stream::{Options, Spot, Verdict};
use taak_stats::{Error, Gpd, Real};

use crate::support::{draw, narrowed, negated, seeded};

fn verdicts<T: Real>(spot: &mut Spot<T>, values: &[T]) -> Vec<Verdict> {
    values
        .iter()
        .map(|&value| spot.push(value).unwrap())
        .collect()
}

fn alarms<T: Real>(spot: &mut Spot<T>, values: &[T]) -> usize {
    let verdicts = verdicts(spot, values).into_iter();
    verdicts
        .filter(|&verdict| verdict == Verdict::Alarm)
        .count()
}

fn few() -> ProptestConfig {
    ProptestConfig {
        cases: 24,
        ..seeded()
    }
}

/// Small, so that short streams fill every buffer.
fn small(drift: usize) -> Options {
    Options::new(0.01)
        .tail_share(0.25)
        .warm_up(40)
        .memory(20)
        .drift(drift)
}

#[test]
fn the_limit_is_the_true_quantile_and_false_alarms_come_at_the_risk() {
    for shape in [-0.3, 0.0, 0.5] {
        let (values, mut spot) = (draw(shape, 201_000, 1), Spot::new(1e-3).unwrap());
        let count = alarms(&mut spot, &values);
        let risk = Gpd::new(shape, 1.0)
            .unwrap()
            .survival(spot.limit().unwrap());
        assert!((150..260).contains(&count), "{shape}: {count} for 200");
        assert!((0.7e-3..1.4e-3).contains(&risk), "{shape}: {risk}");
        assert!(alarms(&mut Spot::new(1e-3).unwrap(), &narrowed(&values)).abs_diff(count) <= 2);
    }
}

#[test]
fn an_incident_is_flagged_throughout_and_does_not_raise_the_limit() {
    let mut spot = Spot::new(1e-4).unwrap();
    verdicts(&mut spot, &draw(0.1, 20_000, 2));
    let limit = spot.limit().unwrap();
    assert_eq!(alarms(&mut spot, &[1e6; 500]), 500);
    assert_eq!(alarms(&mut spot, &[1.05 * limit; 500]), 500);
    assert_eq!(spot.limit(), Some(limit));
}

#[test]
fn drift_is_followed_and_so_in_time_is_a_jump() {
    let rising = draw(0.0, 30_000, 3)
        .into_iter()
        .zip(0..)
        .map(|(x, at)| x + f64::from(at) / 1000.0);
    let rising: Vec<_> = rising.collect();
    let mut spot = Options::new(1e-3).drift(100).start().unwrap();
    assert!((15..50).contains(&alarms(&mut spot, &rising)));
    assert_eq!(spot.push(45.0), Ok(Verdict::Alarm));

    let jumped: Vec<_> = draw(0.0, 4000, 4).iter().map(|x| x + 60.0).collect();
    assert_eq!(alarms(&mut spot, &jumped[..50]), 50);
    verdicts(&mut spot, &jumped[50..2000]);
    assert!(alarms(&mut spot, &jumped[2000..]) < 10);
}

#[test]
fn after_a_constant_warm_up_a_record_is_an_alarm() {
    let mut spot = Spot::new(1e-4).unwrap();
    assert_eq!(
        verdicts(&mut spot, &[0.0; 1001])[999..],
        [Verdict::Learning, Verdict::Normal]
    );
    assert_eq!(
        verdicts(&mut spot, &[3.0, 3.0]),
        [Verdict::Alarm, Verdict::Normal]
    );
}

#[test]
fn bad_options_and_values_are_refused() {
    let good = Options::new(1e-3);
    for options in [
        Options::new(0.0),
        Options::new(f64::NAN),
        Options::new(0.4),
        good.warm_up(100),
        good.memory(3),
        good.drift(usize::MAX),
    ] {
        assert!(
            matches!(options.start::<f64>(), Err(Error::InvalidParameter { .. })),
            "{options:?}"
        );
    }
    let mut spot = good.start().unwrap();
    spot.push(1.0).unwrap();
    let before = spot.clone();
    assert!(matches!(
        spot.push(f64::NAN),
        Err(Error::NotFinite { position: 1, .. })
    ));
    assert_eq!(spot, before);
}

proptest! {
    #![proptest_config(few())]

    #[test]
    fn the_verdicts_follow_the_limit_in_any_units_and_either_tail(seed: u64, shape in -0.9..1.5, drift in 0_usize..8, power in -200..200) {
        let values = draw(shape, 300, seed);
        let mut spot = small(drift).start().unwrap();
        let mut expected = Vec::new();
        for &value in &values {
            let judge = |limit| if value > limit { Verdict::Alarm } else { Verdict::Normal };
            expected.push(spot.limit().map_or(Verdict::Learning, judge));
            prop_assert_eq!(spot.push(value).ok(), expected.last().copied());
        }
        let scaled: Vec<_> = negated(&values).iter().map(|x| x * 2_f64.powi(power)).collect();
        prop_assert_eq!(verdicts(&mut small(drift).lower().start().unwrap(), &scaled), expected);
    }

    #[test]
    fn any_finite_values_leave_a_limit(values in prop::collection::vec(prop::num::f64::ANY, 200), drift in 0_usize..4) {
        let mut spot = small(drift).start().unwrap();
        for value in values {
            prop_assert_eq!(spot.push(value).is_ok(), value.is_finite());
        }
        prop_assert!(spot.limit().is_some_and(|limit| !limit.is_nan()));
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde_json::{Value, from_str, from_value, json, to_string};

    use super::*;

    /// Written by hand; every later release must read it.
    fn version_1() -> Value {
        json!({
            "version": 1,
            "options": {"risk": 0.01, "lower": true, "drift": 2, "warm_up": 40, "tail_share": 0.25, "memory": 20},
            "count": 50,
            "window": {"parts": [-4.0, -6.0], "next": 1, "mean": -10.0},
            "phase": {"watching": {
                "threshold": 1.0, "limit": 3.0, "reach": 5.0, "excesses": [0.5, 2.0],
                "among": 48.0, "fresh": 0, "calm": 9
            }}
        })
    }

    #[test]
    fn version_1_opens_and_a_damaged_or_later_state_does_not() {
        assert_eq!(
            from_value::<Spot<f32>>(version_1()).unwrap().limit(),
            Some(7.0)
        );
        for (path, value, word) in [
            ("/version", json!(2), "version 2"),
            ("/options/risk", json!(-1), "risk"),
            ("/window/next", json!(2), "damaged"),
            ("/window/parts", json!([1.0]), "damaged"),
            ("/phase/watching/limit", json!(0.0), "damaged"),
            ("/phase/watching/excesses/0", json!(-1), "damaged"),
            ("/phase", json!({"learning": vec![0; 40]}), "damaged"),
        ] {
            let mut state = version_1();
            *state.pointer_mut(path).unwrap() = value;
            let error = from_value::<Spot<f64>>(state).unwrap_err().to_string();
            assert!(error.contains(word), "{path}: {error}");
        }
    }

    #[test]
    fn the_state_does_not_grow() {
        let mut spot = small(5).start().unwrap();
        verdicts(&mut spot, &draw(0.2, 20_000, 5));
        assert!(to_string(&spot).unwrap().len() < 1000);
    }

    proptest! {
        #![proptest_config(few())]

        #[test]
        fn a_stored_state_goes_on_where_it_left_off(seed: u64, stop in 0_usize..200, drift in 0_usize..8) {
            let (values, mut spot) = (draw(0.2, 300, seed), small(drift).start().unwrap());
            verdicts(&mut spot, &values[..stop]);
            let mut copy: Spot<f64> = from_str(&to_string(&spot).unwrap()).unwrap();
            prop_assert_eq!(verdicts(&mut copy, &values[stop..]), verdicts(&mut spot, &values[stop..]));
            prop_assert_eq!(copy, spot);
        }
    }
}
