//! Whether a reply is right.

use serde::Serialize;
use taak_rag::metrics::Answers;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Grading {
    Match,
    Exact,
    Model,
}

/// A yes or no must open the reply: "yes, there is no doubt" holds both words.
pub fn holds_answer(answers: &Answers, reply: &str) -> bool {
    if answers.is_yes_no() {
        words(reply)
            .next()
            .is_some_and(|first| answers.equals(first))
    } else {
        answers.found_in(reply)
    }
}

/// A judge's verdict: PASS or FAIL as its first or last word, and the other word nowhere.
pub fn verdict(reply: &str) -> Option<bool> {
    let meaning = |word: &str| match word.to_ascii_uppercase().as_str() {
        "PASS" => Some(true),
        "FAIL" => Some(false),
        _ => None,
    };
    // Only in capitals at the end, where "does not pass" could stand too.
    let last = words(reply)
        .last()
        .filter(|word| matches!(*word, "PASS" | "FAIL"));
    let verdict = words(reply)
        .next()
        .and_then(meaning)
        .or(last.and_then(meaning))?;
    let is_contradicted = words(reply).any(|word| meaning(word) == Some(!verdict));
    (!is_contradicted).then_some(verdict)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let pieces = text.split(|character: char| !character.is_alphanumeric());
    pieces.filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_yes_or_no_counts_only_as_the_first_word() {
        let no = Answers::new(["no"]);
        assert!(holds_answer(&no, "**No**, they are not."));
        for reply in ["Yes, there is no doubt.", "Not known", ""] {
            assert!(!holds_answer(&no, reply), "{reply}");
        }
    }

    #[test]
    fn an_unclear_verdict_is_no_verdict() {
        for (reply, expected) in [
            ("PASS", Some(true)),
            ("**Pass.** The same city.", Some(true)),
            ("Verdict: FAIL", Some(false)),
            ("It does not pass", None),
            ("PASS or FAIL", None),
            ("passable", None),
            ("", None),
        ] {
            assert_eq!(verdict(reply), expected, "{reply}");
        }
    }
}
