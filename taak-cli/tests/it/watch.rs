use crate::support::{Scratch, assert_mentions, fails, succeeds, taak};

/// Rows of exponential times with a mean of 20, evenly spread, and none over 170.
fn log(rows: std::ops::Range<u32>) -> String {
    let time = |row| -20.0 * (f64::from(row) * 0.618_033_988_75).fract().max(2e-4).ln();
    rows.map(|row| format!("{{\"ms\": {:.1}}}\n", time(row)))
        .collect()
}

#[test]
fn an_alarm_shows_its_line_and_row_and_the_state_goes_on() {
    let scratch = Scratch::new();
    let watch = |text: String| {
        let mut command = taak();
        command
            .args(["watch", "--state"])
            .arg(scratch.path("state.json"))
            .write_stdin(text);
        command
    };
    let early = watch(log(1..600)).output().unwrap();
    assert_mentions(
        &String::from_utf8_lossy(&early.stderr),
        ["no value was judged", "599"],
    );

    // Without the state, the slow request would be in the warm-up.
    let alarms = succeeds(&mut watch(
        log(600..1200) + "{\"ms\": 900}\n" + &log(1200..1300),
    ));
    let fields: Vec<_> = alarms.trim_end().split('\t').collect();
    assert!(
        matches!(fields[..], ["601", "900", _, "{\"ms\": 900}"]),
        "{alarms}"
    );

    assert_mentions(
        &fails(watch(log(1..9)).arg("--lower"), 1),
        ["state.json", "--lower"],
    );
    assert_mentions(
        &fails(watch(log(1..9)).args(["--risk", "2"]), 2),
        ["risk", "between 0 and 1"],
    );
}
