//! What the models are told. A change here makes every cached reply useless.

use taak_formats::{Passage, Question};
use taak_rag::self_route::UNANSWERABLE;

use crate::texts::titled;

/// The question stands on both sides of the passages, so that a long context does not bury it.
pub fn answer<'a>(
    question: &str,
    passages: impl IntoIterator<Item = &'a Passage>,
    may_decline: bool,
) -> String {
    let task = "Answer this question from the passages below, in as few words as you can.";
    let mut paragraphs = vec![format!("{task}\nQuestion: {question}")];
    paragraphs.extend(passages.into_iter().map(titled));
    let way_out = if may_decline {
        format!("If the passages do not give the answer, reply \"{UNANSWERABLE}\".\n")
    } else {
        String::new()
    };
    paragraphs.push(format!("{way_out}Question: {question}\nAnswer:"));
    paragraphs.join("\n\n")
}

/// The texts are quoted as JSON, so that a reply cannot pass for part of the instructions.
pub fn judge(question: &Question, reply: &str) -> String {
    format!(
        "Mark a quiz reply against the answer key, without drawing on what you know yourself. \
         It passes if it commits to any one answer in the key, however it is worded.\n\n\
         Quiz question: {}\nAnswer key: {}\nReply to mark: {}\n\n\
         Write one word, PASS or FAIL.",
        serde_json::json!(question.text),
        serde_json::json!(question.answers),
        serde_json::json!(reply),
    )
}
