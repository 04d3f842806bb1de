use taak_stats::Threshold;
use taak_stats::suspect::{Kind, dominant, find, total};

use crate::support::{draw, narrowed, negated};

fn rounded(values: &[f64], decimals: i32) -> Vec<f64> {
    let power = 10_f64.powi(decimals);
    values.iter().map(|x| (x * power).round() / power).collect()
}

fn near_fifty() -> Vec<f64> {
    let values: Vec<_> = draw(-0.2, 500, 1).iter().map(|x| 45.0 + 4.0 * x).collect();
    rounded(&values, 1)
}

#[test]
fn a_code_is_found_with_its_position_in_either_width() {
    for code in [
        9999.0, -9999.0, 999.9, 99.0, -9.0, -1.0, -8888.0, -32768.0, 1e20, 9.96921e36,
    ] {
        let mut values = near_fifty();
        values[17] = code;
        for found in [find(&values), find(&narrowed(&values))] {
            let found: Vec<_> = found
                .iter()
                .map(|s| (s.position, s.value, s.kind))
                .collect();
            assert_eq!(found, [(17, code, Kind::Code { count: 1 })]);
        }
    }
}

#[test]
fn codes_do_not_hide_each_other_and_a_heap_is_found_inside_a_heavy_tail() {
    let mut values = near_fifty();
    values.extend([-9999.0, -999.0, -9999.0, f64::NAN]);
    let found: Vec<_> = find(&values).iter().map(ToString::to_string).collect();
    assert_eq!(
        found,
        [
            "-9999 occurs 2 times and looks like a code for a missing value",
            "-999 looks like a code for a missing value"
        ]
    );

    let mut heavy = rounded(&draw(0.5, 2000, 2), 2);
    heavy.push(250.0);
    heavy.extend([99.0; 20]);
    assert_eq!(find(&heavy)[0].kind, Kind::Code { count: 20 });
}

#[test]
fn nines_that_belong_to_the_data_are_no_code() {
    let percentages: Vec<f64> = (0..1000).map(|i| f64::from(i % 100)).collect();
    let frosts: Vec<f64> = (0..1000).map(|i| f64::from(i % 20 - 1)).collect();
    for values in [percentages, frosts, vec![99.0; 30], vec![]] {
        assert_eq!(find(&values), []);
    }
}

#[test]
fn a_total_of_unrounded_parts_is_found_wherever_it_stands() {
    for (size, decimals, position) in [(8, 2, 8), (40, 1, 0), (2000, 0, 2000), (2000, 2, 700)] {
        let mut values: Vec<_> = draw(0.3, size, 3).iter().map(|x| 10.0 * x).collect();
        values.insert(position, values.iter().sum());
        let values = rounded(&values, decimals);
        assert_eq!(total(&values), Some(position), "{size}");
        assert_eq!(total(&negated(&values)), Some(position), "{size}");
        assert_eq!(total(&narrowed(&values)), Some(position), "{size}");
    }
}

#[test]
fn a_total_is_found_among_gains_and_losses_and_above_a_mean() {
    let mut returns: Vec<_> = draw(0.0, 300, 4).iter().map(|x| x - 1.0).collect();
    returns.push(returns.iter().sum());
    assert_eq!(total(&rounded(&returns, 3)), Some(300));

    let mut losses = rounded(&draw(0.2, 50, 5), 2);
    let sum: f64 = losses.iter().sum();
    losses.extend([f64::NAN, sum, sum / 50.0]);
    assert_eq!(total(&losses), Some(51));
}

#[test]
fn chance_sums_are_no_total() {
    let halves: Vec<f64> = (0..40).map(|i| 0.5_f64.powi(i)).collect();
    let shares = vec![0.5, 0.15, 0.12, 0.1, 0.08, 0.05];
    for values in [
        halves,
        shares,
        vec![1.0, 2.0, 3.0],
        vec![0.0; 9],
        vec![f64::MAX; 9],
    ] {
        assert_eq!(total(&values), None, "{values:?}");
    }
}

#[test]
fn a_slipped_decimal_point_is_dominant_in_either_tail() {
    let mut values = draw(0.1, 2000, 6);
    values[123] = 500.0;
    let upper = dominant(&values, Threshold::Above(2.0)).unwrap();
    let lower = dominant(&negated(&values), Threshold::Below(-2.0)).unwrap();
    assert_eq!((upper.position, upper.value), (123, 500.0));
    assert_eq!((lower.position, lower.kind), (123, upper.kind));
    assert_eq!(dominant(&values, Threshold::Above(400.0)), None);
}

#[test]
fn true_samples_seldom_raise_an_alarm() {
    const SAMPLES: u64 = 150;
    for shape in [-0.4, 0.0, 0.5, 1.0, 2.0] {
        for size in [25, 200] {
            let alarms = (0..SAMPLES).filter(|&seed| {
                let values = draw(shape, size, seed);
                let whole: Vec<_> = values.iter().map(|x| (10.0 * x).round()).collect();
                !find(&whole).is_empty() || dominant(&values, Threshold::Above(0.0)).is_some()
            });
            let alarms = alarms.count() as u64;
            assert!(
                alarms * 50 <= SAMPLES,
                "shape {shape}, size {size}: {alarms}"
            );
        }
    }
}
