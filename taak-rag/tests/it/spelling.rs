//! Policies as text.

use taak_rag::Spec;

#[test]
fn a_policy_prints_as_it_is_spelled() {
    for spelling in [
        "band",
        "taak",
        "taak:window=sqrt,min-tail=10",
        "taak:window=7,side=either,excess=over-lowest,statistic=ad",
        "taak:statistic=integral,pick=stable,tolerance=0.1,run=1",
        "knee:side=below",
        "gap:buffer=0",
        "autocut:2",
        "relative:0.25",
        "top:10",
        "all",
    ] {
        assert_eq!(spelling.parse::<Spec>().unwrap().to_string(), spelling);
    }
}

#[test]
fn a_policy_lines_up_in_a_table() {
    let top = taak_rag::policy::Top::new(3);
    assert_eq!(
        format!("{top:<7}|{:>7}", Spec::from(top)),
        "top:3  |  top:3"
    );
}

#[test]
fn case_spaces_and_defaults_do_not_matter() {
    for (loose, tidy) in [
        (" TAAK : Min_Tail = 5 , window=SQRT_LOG", "taak"),
        ("taak:window=none", "taak:window=0"),
        ("taak:n_min=10,Delta=3", "taak:window=3,min-tail=10"),
        ("top:k=3", "top:3"),
        ("gap:0", "gap:buffer=0"),
    ] {
        assert_eq!(loose.parse::<Spec>().unwrap().to_string(), tidy);
    }
}

#[test]
fn a_mistake_is_told_with_the_way_out() {
    for (spelling, hint) in [
        ("", "choose one of: band, taak"),
        ("bend", "choose one of: band, taak"),
        ("top", "`top:10`"),
        ("top:-1", "a whole number"),
        ("top:1,2", "unexpected `2`"),
        ("all:3", "takes no options"),
        ("relative:nan", "between 0 and 1"),
        ("autocut:0", "at least 1"),
        ("taak:reach=3", "a key from: window, min-tail"),
        ("taak:side=up", "one of: above, below, either"),
        ("taak:window=1,window=2", "given twice"),
        ("taak:window=1,delta=2", "given twice"),
        ("taak:run=2", "need `pick=stable`"),
    ] {
        let message = spelling.parse::<Spec>().unwrap_err().to_string();
        assert!(message.contains(hint), "{spelling}: {message}");
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_policy_is_stored_as_its_spelling_if_it_has_one() {
    use taak_rag::policy::{TailAware, Window};

    let policy = TailAware::default().min_tail(10);
    let json = serde_json::to_string(&policy).unwrap();
    assert_eq!(json, r#""taak:min-tail=10""#);
    let read: Spec = serde_json::from_str(&json).unwrap();
    assert_eq!(read, policy.clone().into());
    assert!(serde_json::to_string(&policy.window(Window::custom(|n| n))).is_err());
}
