//! `--time`. The expected seconds are those of `date -u -d … +%s`.

use taak_formats::time::{parse_duration, show};

use super::read_with;
use crate::support::assert_mentions;

const JANUARY_2: f64 = 1_704_153_600.0;
const JANUARY_31: f64 = 1_706_659_200.0;

fn times(texts: &[&str], options: &str) -> Result<Vec<f64>, String> {
    let rows: String = texts
        .iter()
        .map(|text| format!("\"{text}\",1.5\n"))
        .collect();
    let column = read_with(
        &format!("at,v\n{rows}"),
        &format!("--time at {options}"),
        &[],
    )?;
    Ok(column.times.unwrap())
}

#[track_caller]
fn assert_times(cases: &[[&str; 2]], expected: [f64; 2]) {
    let read = cases.iter().map(|texts| (texts, times(texts, "")));
    let wrong: Vec<_> = read
        .filter(|(_, times)| times.as_deref() != Ok(&expected))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_usual_spellings_of_a_date_agree() {
    let cases = [
        ["2024-01-02", "2024-01-31"],
        ["2024-01-31", "2024-01-02"],
        ["2024/1/2", "2024/1/31"],
        ["02/01/2024", "31/01/2024"],
        ["1/2/2024", "1/31/2024"],
        ["1/2/24", "1/31/24"],
        ["02.01.2024", "31.01.2024"],
        ["2 Jan 2024", "31 Jan 2024"],
        ["02-JAN-24", "31-JAN-24"],
        ["2 January 2024", "31 January 2024"],
        ["Jan 2, 2024", "Jan 31, 2024"],
        ["Tuesday, January 2, 2024", "Wednesday, January 31, 2024"],
        ["02JAN2024", "31JAN2024"],
        ["20240102", "20240131"],
        ["2024010200", "2024013100"],
        ["2024-01-01 24:00", "2024-01-31"],
        ["1704153600", "1706659200"],
        ["1704153600000", "1.7066592e12"],
        ["1704153600000000000", "1706659200000000000"],
    ];
    assert_times(&cases, [JANUARY_2, JANUARY_31]);
    assert_times(
        &[
            ["1897", "2024"],
            ["1897-01", "2024-01"],
            ["1897-00-00", "2024-01-00"],
            ["Jan 1897", "Jan 2024"],
            ["189701", "202401"],
        ],
        [-2_303_596_800.0, 1_704_067_200.0],
    );
}

#[test]
fn times_of_day_are_put_on_one_clock() {
    let cases = [
        ["2024-01-02T00:30:00Z", "2024-01-31T15:04:05+00:00"],
        ["2024-01-02 00:30", "2024-01-31 15:04:05.000"],
        ["2024-01-01T23:30:00-05:00", "2024-01-31T15:04:05-0400"],
        ["2024-01-02 00:30:00+01", "2024-01-31 14:04:05 UTC"],
        ["2024-01-02 00:30:00,000 CET", "2024-01-31 15:04:05,000 CET"],
        ["1/2/2024 12:30 AM", "1/31/2024 3:04:05 PM"],
        [
            "[02/Jan/2024:00:30:00 +0100]",
            "[31/Jan/2024:15:04:05 +0100]",
        ],
        [
            "Tue, 02 Jan 2024 00:30:00 GMT",
            "Wed, 31 Jan 2024 15:04:05 GMT",
        ],
        ["20240102T003000Z", "20240131T150405Z"],
        ["20240102003000", "20240131150405"],
    ];
    assert_times(&cases, [JANUARY_2 + 1800.0, JANUARY_31 + 54_245.0]);
}

#[test]
fn a_time_can_be_in_several_columns() {
    for (text, names) in [
        (
            "#YY MM DD hh mm v\n#yr mo dy hr mn m\n2024 01 02 00 30 1\n2024 01 31 15 00 2\n",
            "YY,MM,DD,hh,mm",
        ),
        ("d,m,y,t,v\n2,1,2024,0:30,1\n31,1,2024,15:00,2\n", "y,m,d,t"),
        (
            "date;time;v\n02.01.2024;00:30;1\n31.01.2024;15:00;2\n",
            "date,time",
        ),
    ] {
        let column = read_with(text, &format!("--time {names}"), &[]).unwrap();
        assert_eq!(
            column.times.unwrap(),
            [JANUARY_2 + 1800.0, JANUARY_31 + 54_000.0],
            "{text}"
        );
    }
}

#[test]
fn a_doubtful_time_is_refused_until_its_format_is_given() {
    for (texts, words, format) in [
        (
            ["01/01/2024", "02/01/2024"],
            ["line 3", "--time-format day-first"],
            "day-first",
        ),
        (
            ["01/01/2024", "01/02/2024"],
            ["swapped", "month-first"],
            "month-first",
        ),
        (["45292", "45293"], ["--time-format", "serial"], "serial"),
        (
            ["2024 day 1", "2024 day 2"],
            ["line 2", "--time-format"],
            "%Y day %j",
        ),
    ] {
        assert_mentions(&times(&texts, "").unwrap_err(), words);
        assert_eq!(
            times(&texts, &format!("--time-format {format}")),
            Ok(vec![JANUARY_2 - 86_400.0, JANUARY_2])
        );
    }
    for texts in [
        ["2023-02-28", "2023-02-29"],
        ["13/01/2024", "01/13/2024"],
        ["2024-01-02", ""],
        ["1704153600", "1e300"],
    ] {
        assert_mentions(&times(&texts, "").unwrap_err(), ["line 3"]);
    }
}

#[test]
fn durations_need_a_unit_and_times_show_as_dates() {
    for (text, seconds) in [
        ("48h", 172_800.0),
        ("2d", 172_800.0),
        ("1h 30min", 5400.0),
        ("1.5h", 5400.0),
        ("1w", 604_800.0),
    ] {
        assert_eq!(parse_duration(text), Ok(seconds));
    }
    for text in ["48", "-1h", "1 month", ""] {
        assert_mentions(&parse_duration(text).unwrap_err(), ["48h"]);
    }
    assert_eq!(
        [show(JANUARY_2), show(-1.0)],
        ["2024-01-02", "1969-12-31 23:59:59"]
    );
}
