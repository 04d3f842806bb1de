mod agencies;
mod dates;

use taak_formats::column::Code;
use taak_formats::error::Result;
use taak_formats::{Column, ColumnChoice, Format};

use super::source;
use crate::support::{assert_mentions, saved_every_way};

fn read(bytes: impl Into<Vec<u8>>, column: Option<&str>) -> Result<Column> {
    let choice = ColumnChoice {
        column: column.map(String::from),
        ..ColumnChoice::default()
    };
    Column::read(source(bytes), &choice)
}

/// Reads as the command does, with these options.
fn read_with(text: &str, options: &str, beside: &[&str]) -> std::result::Result<Column, String> {
    let mut choice = ColumnChoice::default();
    for option in options.split("--").skip(1) {
        match option.trim().split_once(' ').unwrap() {
            ("column", name) => choice.column = Some(name.into()),
            ("missing", _) => choice.drop_missing = true,
            ("missing-code", codes) => choice
                .codes
                .extend(Code::list(codes).map(|code| code.parse().unwrap())),
            ("where", filter) => choice.filters.push(filter.parse().unwrap()),
            ("time", names) => choice.time = names.split(',').map(String::from).collect(),
            ("time-format", format) => choice.time_format = format.parse().unwrap(),
            other => panic!("{other:?}"),
        }
    }
    choice.beside = beside.iter().map(|&name| name.into()).collect();
    Column::read(source(text), &choice).map_err(|error| error.to_string())
}

#[test]
fn a_line_like_a_run_chooses_no_column_in_another_table() {
    let notes = "x 0 a 1 7 y,5\nx 0 b 2 8 y,6\n";
    assert_eq!(read(notes, None).unwrap().values, [5.0, 6.0]);
    assert!(read("q 0 a 0 1 2\nq1 0 b -1\n a 0\n", None).is_err());
}

#[test]
fn every_layout_saved_in_every_way_gives_the_same_values() {
    for (text, column) in [
        (
            "Date,Pluie été\n1914-01-01,0.0\n1914-01-02,2.3\n1914-01-03,31\n",
            None,
        ),
        (
            "Date;Rain\n01.01.1914;0,0\n02.01.1914;2,3\n03.01.1914;31\n",
            None,
        ),
        ("Day\tRain (mm)\n1\t0\n2\t2.3\n3\t31\n", Some("rain mm")),
        ("day   rain\n1     0\n2     2.3\n3     31\n", Some("RAIN")),
        ("\"\",\"x\"\n\"1\",0\n\"2\",2.3\n\"3\",31\n", None),
        ("place,2019,2020\na,1,0\nb,1,2.3\nc,1,31\n", Some("2020")),
        ("Rain,Note\n0,\"dry,\nwarm\"\n2.3,\n31,wet\n", None),
        ("1914,0\n1915,2.3\n1916,31\n", Some("2")),
        ("Place,Exeter\nDay,Rain\nMon,0\nTue,2.3\nWed,31\n", None),
        ("Daily rain\n0\n2.3\n31\n", None),
        ("Rain\n0,0\n2,3\n31,0\n", None),
        ("0\n2.3\n3.1e1\n", None),
        ("0 2.3 31\n", None),
        ("0, 2.3,\n31\n", None),
        ("q Q0 a 1 0 run\nq Q0 b 2 2.3 run\nq Q0 c 3 31 run\n", None),
        ("q Q0 a,1 1 0 r\nq Q0 b,2 2 2.3 r\nq Q0 c,3 3 31 r\n", None),
        ("[0,\n2.3, 31]", None),
        (r#"{"place": "é", "rain": [0, 2.3, 31]}"#, None),
        (
            r#"[{"day": 1, "rain": 0}, {"day": 2, "rain": 2.3}, {"day": 3, "rain": 31}]"#,
            Some("rain"),
        ),
        (
            "{\"at\": {\"ms\": 0}}\n{\"at\": {\"ms\": 2.3}}\n{\"at\": {\"ms\": 31}}\n",
            Some("at.ms"),
        ),
    ] {
        for (way, bytes) in saved_every_way(text) {
            let values = read(bytes, column)
                .map(|column| column.values)
                .map_err(|error| error.to_string());
            assert_eq!(values, Ok(vec![0.0, 2.3, 31.0]), "{way}: {text}");
        }
    }
}

#[test]
fn the_column_keeps_the_name_that_the_file_gives_it() {
    let column = read("Report,\nDay,Rain\n1,5\n", Some("rain")).unwrap();
    assert_eq!(
        (column.name.as_deref(), column.values),
        (Some("Rain"), vec![5.0])
    );
}

#[test]
fn a_missing_value_is_an_error_or_is_counted() {
    let choice = ColumnChoice {
        drop_missing: true,
        ..ColumnChoice::default()
    };
    for (text, line) in [
        ("day,rain\nMon,\nTue,5\n", "line 2"),
        ("rain\nNA\n5\n", "line 2"),
        ("5\n\"\"\n", "line 2"),
        ("5 NaN", "line 1"),
        ("[5,\nnull]", "line 2"),
    ] {
        assert_mentions(
            &read(text, None).unwrap_err().to_string(),
            [line, "--missing drop"],
        );
        let column = Column::read(source(text), &choice).unwrap();
        assert_eq!((column.values, column.dropped), (vec![5.0], 1), "{text}");
    }
}

#[test]
fn a_doubtful_column_is_not_guessed() {
    for (text, column, words) in [
        ("day,rain\n1,5\n", None, ["\"day\", \"rain\"", "--column"]),
        ("day,rain\n1,5\n", Some("snow"), ["\"snow\"", "\"rain\""]),
        (
            "1914 5.5\n1915 6.5\n",
            None,
            ["from 1 to 2", "--format numbers"],
        ),
        ("rain\n5\n12 mm\n", None, ["line 3", "12 mm"]),
        ("5 mm\n6\n7\n", None, ["line 2", "5 mm"]),
        (
            "loss\n\"1,234\"\n\"2,500\"\n",
            None,
            ["line 2", "ambiguous"],
        ),
        (
            "day,rain\nMon,5\nTue,6\nTotal,11\n",
            None,
            ["line 4", "total"],
        ),
        (
            "day,rain\nMon,about 5\nTue,6\nWed,7\n",
            None,
            ["line 2", "about 5"],
        ),
        (
            "day,rain\nMon,\nTue,\n",
            None,
            ["line 1", "no column of numbers"],
        ),
        ("rain\nabout 5\n6\n", None, ["line 2", "about 5"]),
        ("rain\n#REF!\n6\n", None, ["line 2", "#REF!"]),
        (
            "day,rain\nMon,5\n",
            Some("day"),
            ["column \"day\"", "--column"],
        ),
        ("rain\n5\ninf\n", None, ["line 3", "finite"]),
        ("day,rain\nMon,5\nTue,6\nWe", None, ["line 4", "cut off"]),
        ("rain\n", None, ["sample", "no numbers"]),
        ("", None, ["sample", "no numbers"]),
        ("", Some("rain"), ["sample", "no numbers"]),
    ] {
        assert_mentions(&read(text, column).unwrap_err().to_string(), words);
    }
    let all = ColumnChoice {
        format: Some(Format::Numbers),
        ..ColumnChoice::default()
    };
    assert_eq!(
        Column::read(source("1 2\n3 4\n"), &all).unwrap().values,
        [1.0, 2.0, 3.0, 4.0]
    );
}
