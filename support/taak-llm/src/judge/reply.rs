//! Finds the grade in a judge's reply.

use std::sync::LazyLock;

use regex_lite::Regex;

const NAME: &str = r"(?:grade|score|rating|relevance)(?: is)?";
/// The digit, in whatever Markdown, JSON or tags, and perhaps as `2.0` or `2/3`.
const DIGIT: &str =
    r#"[\s*_#"'`:=\[({>]*([0-3])(?:\.0)?(?: ?(?:/|out of) ?3)?(?:[ \t\r*_"'`\])}]|</\w+>)*"#;

/// The ways to state a grade, the most definite first.
static FORMS: LazyLock<[Regex; 2]> = LazyLock::new(|| {
    [format!("final {NAME}"), format!("(?:^|{NAME})")]
        .map(|lead| pattern(&format!(r#"(?m){lead}{DIGIT}(?:\.?[ \r*]*$|,\s*")"#)))
});
/// A grade with its reason after it on the same line.
static OPENING: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(
        r"^[*# ]*(?:{NAME})?{DIGIT}(?:[.,:]\** |[-–—] |\()"
    ))
});
static ANY_GRADE: LazyLock<Regex> = LazyLock::new(|| pattern(r"\b([0-3])\b"));

fn pattern(text: &str) -> Regex {
    Regex::new(&format!("(?i){text}")).expect("the pattern is valid")
}

/// The grade from 0 to 3, unless the reply states none, or several. A digit in passing is no grade.
pub fn grade(reply: &str) -> Option<u8> {
    let reply = crate::after_reasoning(reply);
    if reply.contains("<think>") {
        return None;
    }
    let digits = |form: &Regex, text: &str| -> Vec<u8> {
        let found = form.captures_iter(text);
        found.filter_map(|found| found[1].parse().ok()).collect()
    };
    let mut stated = FORMS.iter().map(|form| digits(form, reply));
    let stated = stated.find(|grades| !grades.is_empty()).or_else(|| {
        // Another grade in the reason would make this a numbered list, or a doubt.
        let reason = &reply[OPENING.find(reply)?.end()..];
        Some([digits(&OPENING, reply), digits(&ANY_GRADE, reason)].concat())
    })?;
    let first = *stated.first()?;
    stated.iter().all(|&grade| grade == first).then_some(first)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stated_grade_is_read_in_any_dress() {
        for reply in [
            "2",
            " 2.\r\n",
            "**2**",
            "2/3",
            "2.0",
            "Grade: 2 out of 3",
            "The grade is 2.",
            "```json\n{\"grade\": 2, \"why\": \"1 of the 3 facts\"}\n```",
            "<score>2</score>",
            "2\nIt names 1 of the 3 rivers.",
            "2 - it gives part of the answer",
            "**Grade: 2.** It gives part of the answer.",
            "1. It asks for a date.\n2. One is given.\n\n**Grade:** 2",
            "Topic score: 3\nTrust score: 1\n##final score: 2",
            "<think>3? 0?</think>2",
        ] {
            assert_eq!(grade(reply), Some(2), "{reply}");
        }
    }

    #[test]
    fn anything_else_is_no_grade() {
        for reply in [
            "",
            "relevant",
            "4",
            "10",
            "-1",
            "-1 (unsure)",
            "2.5",
            "2/10",
            "0-3",
            "0 - 3",
            "1 or 2",
            "0, 1, 2 or 3",
            "1\n2",
            "Grade: 3\nGrade: 0",
            "3 people died.",
            "I cannot grade this from 0 to 3.",
            "1. It asks for a date.\n2. One is given.",
            "<think>Grade: 3",
        ] {
            assert_eq!(grade(reply), None, "{reply}");
        }
    }
}
