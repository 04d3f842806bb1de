use approx::assert_relative_eq;
use assert_cmd::Command;
use serde_json::Value;
use taak_formats::time::{DAY, show};

use crate::support::{assert_mentions, fails, succeeds, taak};

/// Each year's wettest day at Uccle, 1938 to 1972, in mm: Sneyers (1977), by way of R's evd.
const UCCLE: &str = "\
    33.8 27.7 60 24 72.3 50.7 18.7 41.2 26.6 27.2 23.8 19.8 34.3 28.2 51.1 37.5 34.3 22.2 35.6 \
    34.2 24.3 20.3 48 32.4 59.6 60.4 27 45.8 39.8 21.6 19.7 54.4 29.1 41.6 26";

/// Each year's highest sea level at Fremantle, 1897 to 1989, in m: Coles (2001), by way of R's ismev.
const FREMANTLE: &str = "\
    1.58 1.71 1.4 1.34 1.43 1.19 1.55 1.34 1.37 1.46 1.92 1.37 1.19 1.4 1.28 1.52 1.52 1.58 1.49 \
    1.65 1.37 1.49 1.46 1.34 1.74 1.62 1.46 1.71 1.74 1.55 1.43 1.62 1.49 1.58 1.34 1.37 1.62 \
    1.31 1.43 1.49 1.55 1.71 1.49 1.46 1.52 1.58 1.65 1.49 1.52 1.52 1.49 1.62 1.86 1.58 1.62 \
    1.46 1.43 1.46 1.62 1.68 1.83 1.62 1.46 1.58 1.77 1.62 1.71 1.46 1.6 1.5 1.6 1.9 1.7 1.4 1.8 \
    1.37 1.46 1.61 1.43 1.67 1.62 1.57 1.56 1.46 1.7 1.51";
const UNRECORDED: [i32; 7] = [1902, 1907, 1910, 1911, 1913, 1926, 1942];

fn command(name: &str, input: &str, options: &str) -> Command {
    let mut command = taak();
    command
        .arg(name)
        .args(options.split_whitespace())
        .write_stdin(input.to_owned());
    command
}

fn json(name: &str, input: &str, options: &str) -> Value {
    serde_json::from_str(&succeeds(command(name, input, options).arg("--json"))).unwrap()
}

#[track_caller]
fn assert_near<const N: usize>(report: &Value, expected: [(&str, f64); N]) {
    for (path, value) in expected {
        let found = report.pointer(path).and_then(Value::as_f64);
        assert_relative_eq!(found.unwrap(), value, max_relative = 1e-4);
    }
}

fn fremantle() -> String {
    let years = (1897..).filter(|year| !UNRECORDED.contains(year));
    let rows = years
        .zip(FREMANTLE.split(' '))
        .map(|(year, level)| format!("{year},{level}\n"));
    "year,level\n".to_owned() + &rows.collect::<String>()
}

/// The days from June 1970 to the end of 2004: dry, but for Uccle's maxima on each 1 November.
fn daily() -> String {
    let mut maxima = UCCLE.split(' ');
    let rows = (151..12_784).map(|day| {
        let date = show(f64::from(day) * DAY);
        let rain = date.ends_with("11-01").then(|| maxima.next()).flatten();
        format!("{date},{}\n", rain.unwrap_or("0"))
    });
    "date,mm\n".to_owned() + &rows.collect::<String>()
}

#[test]
fn uccle_matches_evd_and_tail_points_here() {
    let input = UCCLE.replace(' ', "\n");
    let report = json("maxima", &input, "--return-period 100 --level 102.5237");
    assert_near(
        &report,
        [
            ("/location", 28.38318),
            ("/scale", 9.029499),
            ("/shape", 0.231535),
            ("/log_likelihood", -136.9071),
            ("/return_levels/0/estimate", 102.5237),
            ("/return_levels/0/lower", 65.71432),
            // evd reads 369.03 off a mesh; this is the root of the same profile, by SciPy.
            ("/return_levels/0/upper", 369.0988),
            ("/levels/0/return_period", 100.0),
        ],
    );
    assert_eq!(report["warnings"].to_string(), "[]");
    assert_mentions(
        &json("tail", &input, "")["warnings"].to_string(),
        ["taak maxima"],
    );
}

#[test]
fn fremantle_s_trend_matches_evd_and_is_suggested() {
    let options = "--column level --trend year --at year=1896";
    assert_near(
        &json("maxima", &fremantle(), options),
        [
            ("/location", 1.38019),
            ("/scale", 0.1243258),
            ("/shape", -0.1253084),
            ("/log_likelihood", 49.91281),
            ("/trend/constant_log_likelihood", 43.56663),
            ("/trend/coefficients/1/estimate", 0.002032175),
        ],
    );
    let text = succeeds(&mut command("maxima", &fremantle(), options));
    assert_mentions(&text, ["year = 1896", "location, per unit of year"]);
    let constant = json("maxima", &fremantle(), "--column level --time year");
    assert_mentions(&constant["warnings"].to_string(), ["--trend"]);
    assert_eq!(constant["blocks_per_year"], 1.0);
    let unknown = fails(
        &mut command("maxima", &fremantle(), "--column level --at year=1"),
        2,
    );
    assert_mentions(&unknown, ["--at", "--trend"]);
}

#[test]
fn a_tail_s_trend_follows_a_growing_scale() {
    // Each excess comes once in year 0 and, e times as large, once in year 10.
    let excesses = (0..60).map(|i| -((f64::from(i) + 0.5) / 60.0).ln());
    let rows = excesses.map(|z| format!("0,{z}\n0,-1\n10,{}\n", z * 1_f64.exp()));
    let input = "year,x\n".to_owned() + &rows.collect::<String>();
    let options = "--column x --threshold 0 --trend year --quantile 0.99 --at year=";
    let [early, late] = [0, 10].map(|year| json("tail", &input, &format!("{options}{year}")));
    let level = early["trend"]["quantiles"][0]["estimate"].as_f64().unwrap();
    assert_near(
        &late["trend"],
        [
            ("/coefficients/1/estimate", 0.1),
            ("/quantiles/0/estimate", level * 1_f64.exp()),
        ],
    );
}

#[test]
fn a_dated_series_is_cut_into_years_and_short_ones_are_named() {
    let calendar = json("maxima", &daily(), "--time date");
    assert_eq!(
        (&calendar["blocks"], &calendar["maxima"][0]["extreme"]),
        (&34.into(), &27.7.into())
    );
    assert_mentions(
        &calendar["warnings"].to_string(),
        ["1970-01-01 (58% observed)", "--min-coverage"],
    );
    assert_near(
        &json("maxima", &daily(), "--time date --min-coverage 0.5"),
        [("/shape", 0.231535)],
    );

    let water = json("maxima", &daily(), "--time date --first-month oct");
    assert_eq!(
        (&water["blocks"], &water["maxima"][0]["extreme"]),
        (&34.into(), &33.8.into())
    );
    assert_mentions(&water["warnings"].to_string(), ["1969-10-01", "2004-10-01"]);
}

#[test]
fn refusals_say_what_to_type() {
    let refusal = |options, code| fails(&mut command("maxima", &daily(), options), code);
    assert_mentions(&refusal("--column mm", 1), ["--block", "--time"]);
    assert_mentions(&refusal("--column mm --block year", 2), ["--time"]);
    assert_mentions(&refusal("--column mm --block 9000", 1), ["shorter --block"]);
    assert_mentions(
        &refusal("--time date --trend date --estimator l-moments", 1),
        ["--estimator mle"],
    );
}

#[test]
fn the_page_has_its_four_plots() {
    let page = succeeds(&mut command(
        "maxima",
        &fremantle(),
        "--column level --lower --trend year --html -",
    ));
    assert_eq!(page.matches("<svg").count(), 4);
    assert_mentions(&page, ["The minima of level", "adjusted to year = 1989"]);
}
