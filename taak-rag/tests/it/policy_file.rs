//! Policy files. The fixtures must load, and cut the same, in every release.

use taak_rag::calibrate::{Calibrated, Calibrator, Target};
use taak_rag::{Direction, Error, Policy, Spec, Truncator};

use crate::simulated::searches;

const FOR_TWO_LISTS: &str = include_str!("../fixtures/policy-v2.json");
const FOR_F1: &str = include_str!("../fixtures/policy-v1-f1.json");
const FOR_RECALL: &str = include_str!("../fixtures/policy-v1-recall.json");

/// The best score, the bend of the curve and its length.
const CURVES: [(f64, f64, u32); 8] = [
    (0.9, 0.2, 80),
    (0.9, 1.0, 50),
    (0.6, 0.5, 50),
    (0.6, 2.0, 50),
    (1.4, 0.7, 30),
    (0.45, 0.35, 12),
    (0.8, 1.5, 6),
    (0.7, 1.0, 1),
];

fn ks(policy: &Calibrated, map: fn(f64) -> f64) -> [usize; 8] {
    CURVES.map(|(best, bend, n)| {
        let score = |rank| best - 0.4 * (f64::from(rank) / f64::from(n)).powf(bend);
        let scores: Vec<_> = (0..n).map(score).map(map).collect();
        Truncator::new(policy).cut(&scores).unwrap().k()
    })
}

/// `tests/data/policy_v1.py` works out the cuts, from the formulas in `src/calibrate/format.md`.
#[test]
fn version_1_files_cut_as_they_always_have() {
    let for_f1 = Calibrated::from_json(FOR_F1).unwrap();
    assert_eq!((for_f1.target(), for_f1.depth()), (Target::F1, Some(50)));
    assert_eq!(ks(&for_f1, |score| score), [2, 21, 6, 25, 17, 1, 5, 1]);

    let for_recall = Calibrated::from_json(FOR_RECALL).unwrap();
    assert_eq!(for_recall.direction(), Some(Direction::Distance));
    let expected = [16, 30, 19, 32, 30, 12, 6, 1];
    assert_eq!(ks(&for_recall, |score| 1.0 - score), expected);
}

#[test]
fn a_policy_reads_back_in_every_form() {
    for text in [FOR_F1, FOR_RECALL, FOR_TWO_LISTS] {
        let policy = Calibrated::from_json(text).unwrap();
        let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
        assert_eq!(value(&policy.to_json()), value(text));
        let from_windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        assert_eq!(Calibrated::from_json(&from_windows).as_ref(), Ok(&policy));

        let spec = Spec::from(policy);
        let spelling = serde_json::to_string(&spec).unwrap();
        for stored in [text, &spelling] {
            assert_eq!(serde_json::from_str::<Spec>(stored).unwrap(), spec);
        }
    }
}

#[test]
fn a_version_1_spelling_is_the_same_policy_as_its_file() {
    let spelling = "calibrated:version=1,target=f1,depth=50,direction=similarity,queries=40,\
        intercept=-1.5,score=0.2/0.9/4.0,log-rank=0.0/3.912/-2.0,drop=0.0/1.0/-3.0,\
        background=-0.5/0.5/-2.5,crowd=0.0/3.0/1.5,relevant-weight=1.3";
    assert_eq!(spelling.parse(), Calibrated::from_json(FOR_F1));
}

#[test]
fn a_newer_file_is_named_as_such_whatever_it_holds() {
    let newer = r#"{"trees": [], "format": "taak-policy", "version": 3}"#;
    let error = Calibrated::from_json(newer).unwrap_err();
    assert!(matches!(error, Error::NewerPolicy { found: 3, .. }));
    assert!(error.to_string().contains("upgrade"));
    let relabelled = FOR_F1.replace(r#""version": 1"#, r#""version": 2"#);
    assert!(serde_json::from_str::<Spec>(&relabelled).is_err());
}

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    for end in 0..FOR_F1.trim_end().len() {
        let refusal = Calibrated::from_json(&FOR_F1[..end]);
        assert!(matches!(refusal, Err(Error::InvalidPolicyFile { .. })));
    }
}

#[test]
fn damage_is_refused_by_name() {
    let cases = [
        ("taak-policy", "other", "`format`"),
        (r#""version": 1"#, r#""version": 0"#, "`version`"),
        (r#""depth": 50"#, r#""depth": 0"#, "`depth`"),
        (r#""depth": 50,"#, "", "`depth`"),
        (r#""depth": 50"#, r#""depth": 50, "depth": 9"#, "`depth`"),
        ("similarity", "upward", "`upward`"),
        ("crowd", "throng", "`throng`"),
        (r#""low": 0.2"#, r#""low": 2"#, "`score`"),
        ("-1.5", "null", "line 8"),
        ("-1.5", "1e999", "line 8"),
        ("1.3", "-1", "`relevant-weight`"),
        (r#""f1""#, r#""recall:0.9""#, "`relevant-weight`"),
        (
            r#"relevant-weight": 1.3"#,
            r#"min-share": 0.1"#,
            "`min-share`",
        ),
    ];
    for (sound, damaged, named) in cases {
        let error = Calibrated::from_json(&FOR_F1.replace(sound, damaged)).unwrap_err();
        assert!(error.to_string().contains(named), "{error}");
    }
}

/// `tests/data/policy_v2.py` works out the expected values.
#[test]
fn version_2_files_cut_as_their_formulas_say() {
    #[derive(serde::Deserialize)]
    struct Case {
        lists: [Vec<(u32, f64)>; 2],
        probabilities: Vec<(u32, f64)>,
        kept: Vec<u32>,
    }
    let truncator = Truncator::new(Calibrated::from_json(FOR_TWO_LISTS).unwrap());
    let cases: Vec<Case> = serde_json::from_str(include_str!("../data/policy_v2.json")).unwrap();
    for case in cases {
        let joined = truncator.fusion().join(&case.lists, |hit| hit.0).unwrap();
        let ids: Vec<u32> = joined
            .sources()
            .map(|(list, at)| case.lists[list][at].0)
            .collect();
        let costs: Vec<f64> = ids.iter().map(|id| f64::from(10 + id * 37 % 200)).collect();
        let found = truncator
            .policy()
            .probabilities_joined(&joined, Some(&costs))
            .unwrap();
        assert_eq!(found.len(), case.probabilities.len());
        for (id, expected) in case.probabilities {
            let at = ids.iter().position(|&own| own == id).unwrap();
            approx::assert_abs_diff_eq!(found[at], expected, epsilon = 1e-11);
        }
        let mut kept = truncator
            .cut_joined(&joined, Some(&costs))
            .unwrap()
            .apply(ids);
        kept.sort_unstable();
        assert_eq!(kept, case.kept);
    }
}

#[test]
fn version_1_is_written_whenever_it_can_hold_the_policy() {
    let (one, two) = (searches(20, &[2.0], 1), searches(20, &[2.0, 2.0], 1));
    for (calibrator, queries, version) in [
        (Calibrator::new(Target::F1), &one, 1),
        (Calibrator::new(Target::Recall(0.8)), &one, 1),
        (Calibrator::new(Target::F1).abstain(0.1), &one, 2),
        (Calibrator::new(Target::Match(5)), &one, 2),
        (Calibrator::new(Target::F1), &two, 2),
    ] {
        let policy = calibrator.learn(queries).unwrap();
        assert_eq!(serde_json::to_value(&policy).unwrap()["version"], version);
        assert_eq!(Calibrated::from_json(&policy.to_json()), Ok(policy));
    }
}

/// As a binary format stores it: by position.
#[test]
fn a_policy_reads_back_from_its_fields_in_order() {
    for (text, names) in [
        (FOR_F1, "direction queries intercept features rule"),
        (FOR_TWO_LISTS, "directions queries model abstain"),
    ] {
        let file: serde_json::Value = serde_json::from_str(text).unwrap();
        let names = "format version target depth"
            .split(' ')
            .chain(names.split(' '));
        let fields = names.map(|name| file[name].clone()).collect();
        assert_eq!(
            serde_json::from_value(fields).ok(),
            Some(Calibrated::from_json(text).unwrap())
        );
    }
}

#[test]
fn damage_to_version_2_is_refused_by_name() {
    for (sound, damaged, named) in [
        ("2.drop", "3.drop", "`features`"),
        ("2.drop", "0.drop", "`0.drop`"),
        ("2.drop", "2.fall", "`2.fall`"),
        (r#""similarity", "distance""#, "", "`directions`"),
        (r#""similarity", "#, "", "`lists`"),
        (r#""unit": 0.1"#, r#""unit": 0"#, "`lists`"),
        ("0.05", "5", "`abstain`"),
        ("0.0008", "-1", "`min-share`"),
        ("match:10", "match:0", "`match`"),
    ] {
        let error = Calibrated::from_json(&FOR_TWO_LISTS.replace(sound, damaged)).unwrap_err();
        assert!(error.to_string().contains(named), "{error}");
    }
}
