use std::collections::{HashMap, HashSet};

use taak_formats::{Passage, Question};

use super::source;
use crate::support::{assert_mentions, saved_every_way};

#[test]
fn only_the_wanted_passages_are_kept() {
    let corpus = r#"{"_id": "a", "title": "Café", "text": "One\nline"}
        {"_id": "b", "title": "Unwanted", "text": ""}
        {"_id": 7, "text": "No title"}"#;
    let passage = |title: &str, text: &str| Passage {
        title: title.into(),
        text: text.into(),
    };
    let expected = HashMap::from([
        ("a".into(), passage("Café", "One\nline")),
        ("7".into(), passage("", "No title")),
    ]);
    for (way, bytes) in saved_every_way(corpus) {
        let passages = Passage::read_all(source(bytes), &HashSet::from(["a", "7", "absent"]));
        assert_eq!(passages.unwrap(), expected, "{way}");
    }
}

#[test]
fn gold_answers_are_found_where_collections_keep_them() {
    let queries = r#"{"_id": "1", "text": "When?", "answers": ["851", 852]}
        {"_id": "2", "text": "Who?", "metadata": {"answer": "Teutberga"}}
        {"_id": "3", "text": "Why?", "metadata": {}}"#;
    let questions = Question::read_all(source(queries)).unwrap();
    let answers: Vec<_> = questions
        .iter()
        .map(|question| question.answers.join("|"))
        .collect();
    assert_eq!(answers, ["851|852", "Teutberga", ""]);
}

#[test]
fn a_bad_entry_is_refused_with_its_line() {
    for (second, word) in [
        (r#"{"_id": "2"}"#, "`text`"),
        (r#"{"_id": "2", "te"#, "cut off"),
    ] {
        let queries = format!("{{\"_id\": \"1\", \"text\": \"When?\"}}\n{second}");
        assert_mentions(
            &Question::read_all(source(queries)).unwrap_err().to_string(),
            ["line 2", word],
        );
    }
}
