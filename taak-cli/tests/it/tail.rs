use std::fmt::Display;

use approx::assert_abs_diff_eq;
use assert_cmd::Command;
use serde_json::Value;

use crate::support::{Scratch, fails, succeeds, taak};

fn tail(values: impl IntoIterator<Item: Display>, options: &str) -> Command {
    let lines: String = values.into_iter().map(|x| format!("{x}\n")).collect();
    let mut command = taak();
    command
        .arg("tail")
        .args(options.split_whitespace())
        .write_stdin(lines);
    command
}

fn json(values: impl IntoIterator<Item: Display>, options: &str) -> Value {
    serde_json::from_str(&succeeds(tail(values, options).arg("--json"))).unwrap()
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, epsilon: f64) {
    assert_abs_diff_eq!(value.as_f64().unwrap(), expected, epsilon = epsilon);
}

fn warns(report: &Value, words: &str) -> bool {
    report["warnings"].to_string().contains(words)
}

/// The rainfall example of Coles (2001): its 152 days over 30 mm, among dry ones.
fn rain() -> Vec<f64> {
    let fits = include_str!("../../../taak-stats/tests/reference/fits.txt");
    let mut lines = fits.lines().skip_while(|line| !line.starts_with("rain |"));
    let excesses = lines.nth(1).unwrap().split(' ');
    let mut days: Vec<f64> = excesses.map(|z| 30.0 + z.parse::<f64>().unwrap()).collect();
    days.resize(17_531, 0.0);
    days
}

/// Evenly spaced quantiles, shuffled, of a tail with shape 0.25 and scale 25.
fn pareto(count: u32) -> impl Iterator<Item = f64> {
    let survival = move |i: u32| (f64::from(i * 7919 % count) + 0.5) / f64::from(count);
    (0..count).map(move |i| 100.0 * (survival(i).powf(-0.25) - 1.0))
}

#[test]
fn the_rainfall_example_matches_evd() {
    let report = json(
        rain(),
        "--threshold 30 --per-year 365 --return-period 100 --level 106.3",
    );
    assert_eq!(report["exceedances"], 152);
    for (key, expected) in [
        ("threshold", 30.0),
        ("shape", 0.1845),
        ("shape_se", 0.1012),
        ("scale", 7.4403),
        ("scale_se", 0.9585),
        ("log_likelihood", -485.0937),
    ] {
        assert_near(&report[key], expected, 5e-5);
    }
    assert_near(
        &report["tests"]["anderson_darling"]["statistic"],
        0.3914,
        5e-5,
    );
    assert_near(&report["shape_interval"]["upper"], 0.415, 1e-3);
    // evd takes the share of wet days as known, which is all but true this far out.
    for (key, expected) in [("estimate", 106.3), ("lower", 80.9), ("upper", 185.0)] {
        assert_near(&report["return_levels"][0][key], expected, expected / 200.0);
    }
    assert_near(&report["levels"][0]["return_period"], 100.0, 0.2);
    assert_eq!(report["warnings"], serde_json::json!([]));

    let table = succeeds(&mut tail(rain(), "--threshold 30 --per-year 365"));
    assert!(
        table.contains("The tail is the 152 (0.87%) above 30."),
        "{table}"
    );
    assert!(table.contains("106.3  80.64 to 185.1"), "{table}");
}

#[test]
fn rounded_data_get_a_threshold_between_two_values_and_the_true_quantile() {
    let report = json(pareto(50_000).map(f64::round), "--quantile 0.9999");
    assert_eq!(report["threshold_choice"], "automatic");
    assert_eq!(report["threshold"].as_f64().unwrap().fract(), 0.5);
    assert_near(&report["quantiles"][0]["estimate"], 900.0, 10.0);
    let p_value = |tests: &Value| tests["anderson_darling"]["p_value"].as_f64().unwrap();
    assert!(p_value(&report["tests"]) < 0.05 && p_value(&report["tests"]["ties_spread"]) > 0.5);

    let on_a_value = json(pareto(50_000).map(f64::round), "--threshold 40");
    assert!(warns(&on_a_value, "try --threshold 40.5"));
}

#[test]
fn the_lower_tail_mirrors_the_upper() {
    let upper = json(pareto(2000), "--quantile 0.999");
    let lower = json(pareto(2000).map(|x| -x), "--lower --quantile 0.001");
    assert_eq!(lower["shape"], upper["shape"]);
    let top = upper["quantiles"][0]["upper"].as_f64().unwrap();
    assert_near(&lower["quantiles"][0]["lower"], -top, 1e-6);
    let given = json(
        pareto(2000).map(|x| -x),
        "--lower --threshold -1e2 --level -900",
    );
    assert_near(&given["levels"][0]["exceedance_probability"], 1e-4, 5e-5);
}

#[test]
fn a_cap_is_reported_and_not_passed_off_as_a_fit() {
    let capped = || pareto(5000).map(|x| x.min(150.0));
    let report = json(capped(), "");
    assert_eq!(report["threshold_choice"], "fallback");
    assert!(warns(
        &report,
        "the most extreme value, 150, occurs 128 times"
    ));
    assert!(fails(&mut tail(capped(), ""), 0).contains("warning: no threshold passes"));
}

#[test]
fn bursts_are_noticed_and_declustering_counts_each_once() {
    let bursts = || pareto(1000).flat_map(|x| [0.99 * x, x, 0.98 * x, 0.0]);
    assert!(warns(&json(bursts(), "--threshold 50"), "pass --decluster"));
    let declustered = json(bursts(), "--threshold 50 --decluster 1");
    let single = json(pareto(1000), "--threshold 50");
    assert_eq!(declustered["clusters"], single["exceedances"]);
    assert_eq!(declustered["shape"], single["shape"]);
    assert_near(&json(bursts(), "--decluster 1")["shape"], 0.25, 0.05);
}

#[test]
fn a_boundary_fit_has_no_standard_errors_and_says_why() {
    let report = json(1..=5, "--threshold 0");
    assert_eq!(
        (&report["shape"], &report["scale"]),
        (&(-1.0).into(), &5.0.into())
    );
    assert!(report["boundary"] == true && report["shape_se"].is_null());
    assert!(warns(&report, "standard errors need a shape above -0.5"));
    assert_eq!(
        report["tests"]["cramer_von_mises"]["p_value_from"],
        "bootstrap"
    );
}

#[test]
fn other_estimators_get_seeded_bootstrap_intervals() {
    for estimator in ["pwm", "zhang-stephens"] {
        let run = |seed| {
            json(
                pareto(400),
                &format!("--estimator {estimator} --seed {seed}"),
            )
        };
        assert_near(&run(1)["shape"], 0.25, 0.05);
        assert_eq!(run(1), run(1));
        assert_ne!(run(1)["shape_interval"], run(2)["shape_interval"]);
    }
}

#[test]
fn what_is_short_of_the_threshold_is_read_from_the_values() {
    let options = "--threshold 900 --quantile 0.5,0.999 --return-period 4 --level 100";
    let report = json(1..=1000, options);
    assert!(report["quantiles"][0]["from"] == "data" && report["quantiles"][1]["from"] == "model");
    assert_near(&report["quantiles"][0]["estimate"], 500.5, 1e-9);
    assert_near(&report["return_levels"][0]["estimate"], 750.25, 1e-9);
    assert_near(&report["levels"][0]["exceedance_probability"], 0.9, 1e-9);
    assert!(succeeds(&mut tail(1..=1000, options)).contains("\n0.5 *"));
}

#[test]
fn the_remedies_for_a_coarse_grid_and_for_a_timeout_work() {
    let coarse = || pareto(5000).map(|x| (x / 25.0).round() * 25.0);
    assert!(warns(
        &json(coarse(), "--threshold 12.5"),
        "pass --rounded-to 25"
    ));
    let mended = json(coarse(), "--threshold 12.5 --rounded-to 25");
    assert_near(&mended["shape"], 0.25, 0.01);
    assert_eq!(mended["warnings"], serde_json::json!([]));

    let timeouts = || pareto(5000).map(|x| x.min(150.0 + x % 2.0));
    assert!(warns(&json(timeouts(), ""), "try --censored-at 150"));
    let mended = json(timeouts(), "--censored-at 150 --quantile 0.9999");
    assert_eq!(mended["censored"], 128);
    assert_near(&mended["quantiles"][0]["estimate"], 900.0, 15.0);
}

#[test]
fn the_quantile_discrepancy_brings_the_double_bootstrap() {
    let report = json(pareto(200), "--threshold-rule eqd");
    assert_eq!(report["intervals_from"], "double bootstrap");
    let candidates = report["candidates"].as_array().unwrap().iter();
    let discrepancy = |c: &&Value| c["discrepancy"].as_f64().unwrap().to_bits();
    assert_eq!(
        candidates.min_by_key(discrepancy).unwrap()["threshold"],
        report["threshold"]
    );
}

#[test]
fn a_column_can_say_which_values_are_censored() {
    let rows = |flag: &'static str| {
        let row = move |x: f64| format!("{},{}", x.min(150.0), if x < 150.0 { "0" } else { flag });
        std::iter::once("loss,capped".to_owned()).chain(pareto(2000).map(row))
    };
    let options = "--threshold 30 --column loss --censored-by capped";
    let by_level = json(pareto(2000), "--threshold 30 --censored-at 150");
    assert_eq!(json(rows("true"), options)["shape"], by_level["shape"]);
    assert!(fails(&mut tail(rows("2"), options), 1).contains("line 2: --censored-by needs"));
}

#[test]
fn dates_give_years_without_the_gaps_and_clusters_by_duration() {
    // Each burst lasts two days, a burst comes every fourth day, and 500 days are lost.
    let bursts = pareto(1000)
        .flat_map(|x| [x, 0.9 * x, 0.0, 0.0])
        .zip(10_000..);
    let kept = bursts.filter(|(_, day)| !(11_000..11_500).contains(day));
    let (values, days): (Vec<f64>, Vec<i64>) = kept.unzip();
    let rows = std::iter::zip(&days, &values).map(|(day, x)| format!("{},{x}", day * 86_400));
    let rows = std::iter::once("time,flow".to_owned()).chain(rows);
    let dated = json(rows, "--time time --threshold 50 --decluster 48h");
    let counted = json(&values, "--per-year 365.2425 --threshold 50 --decluster 2");
    assert_eq!(dated["time_observed"]["gaps"], 1);
    assert_eq!(dated["clusters"], counted["clusters"]);
    let century = counted["return_levels"][2]["estimate"].as_f64().unwrap();
    assert_near(&dated["return_levels"][2]["estimate"], century, 1e-6);
}

#[test]
fn missing_values_stop_the_command_or_are_counted() {
    let rows = ["day,mm", "mon,1", "tue,NA", "wed,2", "thu,7"];
    assert!(fails(&mut tail(rows, "--threshold 0"), 1).contains("line 3"));
    let report = json(rows, "--threshold 0 --missing drop");
    assert!(report["observations"] == 3 && report["missing"] == 1);
}

#[test]
fn refusals_say_what_to_do() {
    for (options, code, words) in [
        (
            "--threshold 20",
            1,
            "no value exceeds 20; the largest is 3; pass a lower",
        ),
        ("--threshold 2", 1, "cannot fit the values above 2: too few"),
        ("--threshold 0 --decluster 1", 1, "they form one cluster"),
        ("", 1, "pass --threshold"),
        ("--threshold nan", 2, "expected a finite number"),
        ("--quantile 99", 2, "such as 0.99"),
        ("--decluster 48h", 2, "pass --time"),
        ("--rounded-to 1 --estimator pwm", 2, "leave out --estimator"),
        (
            "--censored-at 2 --threshold-rule eqd",
            2,
            "leave out --threshold-rule",
        ),
        ("--json --html -", 2, "give --html a file"),
    ] {
        let message = fails(&mut tail(1..=3, options), code);
        assert!(message.contains(words), "{options}: {message}");
    }
}

#[test]
fn the_page_has_every_plot_stays_small_and_escapes_names() {
    let scratch = Scratch::new();
    let path = scratch.path("tail.html");
    let rows = pareto(100_000).map(|x| x.to_string());
    let rows = std::iter::once("</text><script>".to_owned()).chain(rows);
    succeeds(tail(rows, "--html").arg(&path));
    let page = std::fs::read_to_string(path).unwrap();
    assert_eq!(page.matches("<svg").count(), 8);
    assert!(page.len() < 300_000);
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script"));
}

#[test]
fn constant_values_are_not_told_to_try_another_threshold() {
    for options in ["", "--threshold 0"] {
        let message = fails(&mut tail([0.5; 20], options), 1);
        assert!(
            message.contains("no spread: every value is 0.5"),
            "{message}"
        );
        assert!(!message.contains("--threshold"), "{message}");
    }
}

#[test]
fn the_text_flags_a_boundary_fit() {
    assert!(succeeds(&mut tail(1..=5, "--threshold 0")).contains("on the boundary"));
    assert!(!succeeds(&mut tail(rain(), "--threshold 30")).contains("on the boundary"));
}

#[test]
fn a_return_period_that_was_meant_in_years_gets_a_hint() {
    let options = "--threshold 30 --return-period 10";
    assert!(warns(&json(rain(), options), "--per-year"));
    let in_years = format!("{options},0.001 --per-year 365");
    assert!(!warns(&json(rain(), &in_years), "--per-year"));
}
