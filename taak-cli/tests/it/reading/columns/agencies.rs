//! Files as agencies and load testers write them.

use super::read_with;
use crate::support::{Scratch, assert_mentions, taak};

/// Collects every case that fails, so that one run shows them all.
#[track_caller]
fn assert_read(cases: &[(&str, &str)], expected: &[f64]) {
    let read = |&(text, options)| {
        (
            text,
            read_with(text, options, &[]).map(|column| column.values),
        )
    };
    let wrong: Vec<_> = cases
        .iter()
        .map(read)
        .filter(|(_, values)| values.as_deref() != Ok(expected))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_header_is_found_under_comments_above_units_and_among_numbers() {
    let cases = [
        (
            "# USGS\n#\nagency_cd\tpeak_va\n5s\t8s\nUSGS\t1.5\nUSGS\t20\nUSGS\t3\n",
            "",
        ),
        (
            "agency_cd\tpeak_va\n5s\t8s\nUSGS\t1.5\nUSGS\t20\nUSGS\t3\n",
            "--column peak_va",
        ),
        (
            "#YY MM mm WVHT\n#yr mo mn m\n2020 1 0 1.5\n2020 1 1 20\n#YY MM mm WVHT\n#yr mo mn m\n2020 1 2 3\n",
            "--column WVHT",
        ),
        ("# day rain\n1 1.5\n2 20\n3 3\n", "--column rain"),
        ("time,level\nUTC,m\nt0,1.5\nt1,20\nt2,3\n", "--column level"),
        ("time,level\nUTC,m\nt0,1.5\nt1,20\nt2,3\n", ""),
        ("time,level\n,fathoms\nt0,1.5\nt1,20\nt2,3\n", ""),
        (
            "\"TOA5\",\"CR1000\"\nTIMESTAMP,RECORD,Gust\nTS,RN,meters/second\n,,Max\n2020-01-01,0,1.5\n2020-01-02,1,20\n2020-01-03,2,3\n",
            "--column Gust",
        ),
        ("level\n(m)\n1.5\n20\n3\n", "--column level"),
        (
            "\"site\" \"x\"\n\"1\" \"a b\" 1.5\n\"2\" \"c\" 20\n\"3\" \"d\" 3\n",
            "",
        ),
        ("\"x\"\n\"1\" 1.5\n\"2\" 20\n\"3\" 3\n", "--column x"),
        ("a\tx\n1\t7\t1.5\n2\t8\t20\n3\t9\t3\n", "--column x"),
        ("claim,2019\nc0,1.5\nc1,20\nc2,3\n", ""),
        ("country,2019\nChad,1.5\nPeru,20\nFiji,3\n", "--column 2"),
        ("id,1,2,3\na,7,1.5,9\nb,7,20,9\nc,7,3,9\n", "--column 2"),
        ("0,1,2\n7,1.5,9\n7,20,9\n7,3,9\n", "--column 1"),
        (
            "year,24h,1h\n1938,1.5,7\n1939,20,8\n1940,3,9\n",
            "--column 24h",
        ),
        ("day,\"Rain\n(mm)\"\n1,1.5\n2,20\n3,3\n", "--column rain mm"),
        (
            "at,ms,why\n0,1.5,\"failed:\n\n** a, \"\"b\"\"\n\n** c\n\"\n1,20,\"x\ny\nz\"\n2,3,5\" pipe\n",
            "--column ms",
        ),
        (
            "Oxford\n yyyy mm tmax rain\n degC mm\n 1853 1 8.4 1.5\n 1853 2 3.2 20\n 1853 3 7.7 3\n",
            "--column rain",
        ),
        (
            "#YY MM DD v\n2020 1 1 MM\n2020 1 2 1.5\n2020 1 3 20\n2020 1 4 3\n",
            "--column v --time YY,MM,DD --missing-code MM",
        ),
        (
            " day | v\n-----+----\n a | 1.5\n b | 20\n c | 3\n(3 rows)\n",
            "",
        ),
    ];
    assert_read(&cases, &[1.5, 20.0, 3.0]);
    assert_read(&[("1990;2100\n1991;350\n", "--column 2")], &[2100.0, 350.0]);
    assert_eq!(
        read_with(cases[5].0, "", &[]).unwrap().name.unwrap(),
        "level"
    );
    assert_eq!(
        read_with(cases[18].0, "--column ms", &[]).unwrap().lines,
        [2, 8, 11]
    );
    assert_read(
        &[("a,1950\nb,1900\nc,1700\n", "")],
        &[1950.0, 1900.0, 1700.0],
    );
}

#[test]
fn one_unit_throughout_is_read() {
    let cases = [
        ("id,loss\na,\"$1,200.50\"\nb,-$3\nc,0\n", ""),
        ("year,loss\n1990,£1200.5\n1991,£-3\n1991,£0\n", ""),
        ("$1,200.50\n($3.00)\n$0.00\n", ""),
        ("id;loss\na;1.200,50 €\nb;-3 €\nc;0 €\n", ""),
        ("date,ret\nd0,1200.5%\nd1,-3%\nd2,0%\n", ""),
        ("1.2005e3ms\n-3ms\n0ms\n", ""),
        ("flow\n1200.5 m3/s\n-3 m3/s\n0 m3/s\n", ""),
    ];
    assert_read(&cases, &[1200.5, -3.0, 0.0]);
    let cases = [
        ("id,loss\na,\"$1,200\"\nb,\"$2,500,000\"\n", ""),
        ("id,loss\na,\"1,200\"\nb,\"2,500,000\"\n", ""),
        ("id;loss\na;1.200 €\nb;2.500.000 €\n", ""),
    ];
    assert_read(&cases, &[1200.0, 2_500_000.0]);
    assert_eq!(
        read_with("5ms\n6ms\n", "", &[]).unwrap().unit.unwrap(),
        "ms"
    );
}

#[test]
fn codes_are_left_out_or_replaced() {
    let cases = [
        ("v\n1\n-9999.0\n0\n-9999\n2\n", "--missing-code -9999"),
        (
            "day,v\nMon,M\nTue,1\nWed,T\nThu,2\nFri,.\n",
            "--missing-code M,T=0,.",
        ),
        (
            "-\n1\n<0.01\n2\n",
            "--missing-code - --missing-code <0.01=0",
        ),
        ("1 M 0 2 M\n", "--missing-code M"),
        (
            "a;v\nx;1\nx;-999,9\nx;<0,01\nx;2\n",
            "--missing-code -999.9,<0,01=0",
        ),
        (
            r#"[{"v": 1}, {"v": "M"}, {"v": 0}, {"v": 2}]"#,
            "--missing-code M",
        ),
    ];
    assert_read(&cases, &[1.0, 0.0, 2.0]);
    assert_eq!(read_with(cases[0].0, cases[0].1, &[]).unwrap().dropped, 2);
}

#[test]
fn rows_are_filtered_before_they_are_read() {
    let table = "date,name,code,v\n1999-12-31,b,500,oops\n2000-01-01,a,200,1\n2000-06-01,c,200.0,2\n2001-01-01,b,,9\n";
    let lines =
        "{\"m\":\"a\",\"d\":{\"v\":1}}\n{\"m\":\"b\",\"d\":{}}\n{\"m\":\"a\",\"d\":{\"v\":2}}\n";
    let cases = [
        (table, "--column v --where name!=b"),
        (table, "--where code=200"),
        (table, "--where code<400"),
        (table, "--column v --where name=a --where name=c"),
        (
            table,
            "--column v --where date>=2000-01-01 --where date<=2000",
        ),
        ("day,v\nMon,1\nTue,2\nTotal,3\n", "--where 1!=Total"),
        (lines, "--column d.v --where m=a"),
    ];
    assert_read(&cases, &[1.0, 2.0]);
}

#[test]
fn a_path_passes_through_arrays_and_takes_the_times_along() {
    for (text, options) in [
        (
            r#"{"meta": {}, "data": [{"t": "1970-01-02", "v": "1"}, {"t": "1970-01-03", "v": "2"}]}"#,
            "--column data.v --time data.t",
        ),
        (
            r#"{"data": [{"t": "1970-01-02", "v": 1}, {"t": "1970-01-03", "v": 2}]}"#,
            "--column data.v --time t",
        ),
        (
            r#"{"daily": {"time": ["1970-01-02", "1970-01-03"], "v": [1, 2]}}"#,
            "--column daily.v --time daily.time",
        ),
        (
            r#"{"r": [{"k": "a", "at": [[86400, "1"], [172800, "2"]]}, {"k": "b", "at": [[0, "9"]]}]}"#,
            "--column r.at.2 --time r.at.1 --time-format unix --where r.k=a",
        ),
    ] {
        let column = read_with(text, options, &[]).unwrap();
        assert_eq!(
            (column.values, column.times),
            (vec![1.0, 2.0], Some(vec![86_400.0, 172_800.0])),
            "{text}"
        );
    }
}

#[test]
fn further_columns_stay_in_step() {
    let text = "day,v,capped,soi\n2021-07-02,3,TRUE,-1\n2020-01-01,1,no,0.5\n2020-02-01,2,no,-99\n2020-03-01,4,,1\n";
    let options = "--time day --missing-code -99 --missing drop";
    let column = read_with(text, options, &["capped", "soi", "day"]).unwrap();
    assert_eq!(
        (column.values, column.lines, column.dropped),
        (vec![1.0, 3.0], vec![3, 2], 2)
    );
    assert_eq!(
        column.beside,
        [[0.0, 1.0], [0.5, -1.0], [2020.0, 2021.0 + 182.0 / 365.0]]
    );
    assert_mentions(
        &read_with(text, "--column v", &["capped"]).unwrap_err(),
        ["line 5", "capped"],
    );
}

#[test]
fn a_refusal_names_the_line_and_the_remedy() {
    for (text, options, words) in [
        (
            "day,v\nd0,T\nd1,3\nd2,4\n",
            "",
            ["line 2", "--missing-code T "],
        ),
        (
            "day,v\nMon,-\nTue,3\nWed,4\n",
            "",
            ["line 2", "--missing-code - "],
        ),
        ("at,v\na,M\na,3\nb,4\n", "", ["line 2", "--missing-code M "]),
        ("v\n3\n<0.01\n", "", ["line 3", "--missing-code '<0.01'"]),
        ("5ms\n6ms\n1.2s\n", "", ["line 3", "one unit"]),
        ("5 ms\n1.2 s\n6 ms\n", "", ["line 2", "one unit"]),
        ("id,v\na,$5\nb,€6\nc,$7\nd,$8\n", "", ["line 3", "one unit"]),
        (
            "k,v\na,1\nb,2\n",
            "--where k=c",
            ["no row passes", "\"a\", \"b\""],
        ),
        ("k,v\na,1\n", "--where kind=a", ["\"kind\"", "--where"]),
        (
            "#YY WVHT\n#yr m\n2020 1.5\n2020 2.5\n",
            "",
            ["\"YY\", \"WVHT\"", "--column"],
        ),
        (
            r#"{"data": [{"v": 1}]}"#,
            "--column data.x",
            ["\"x\"", "[\"v\"]"],
        ),
        (
            r#"{"t": ["2020-01-01"], "v": [1, 2]}"#,
            "--time t",
            ["1 items", "2 values"],
        ),
    ] {
        assert_mentions(&read_with(text, options, &[]).unwrap_err(), words);
    }
}

#[test]
fn pooled_measures_get_a_warning_whose_remedy_works() {
    let rows = (1..400).map(|i| {
        format!(
            "sent,{}\nduration,{}\n",
            1 + i % 2,
            20.0 + 900.0 / f64::from(i)
        )
    });
    let scratch = Scratch::new();
    let file = scratch.file(
        "k6.csv",
        format!("what,value\n{}", rows.collect::<String>()),
    );
    let warnings = |options: &[&str]| {
        let output = taak()
            .arg("tail")
            .arg(&file)
            .args(options)
            .output()
            .unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert_mentions(&warnings(&[]), ["pool", "--where 'what=duration'"]);
    assert!(!warnings(&["--where", "what=duration"]).contains("pool"));
}
