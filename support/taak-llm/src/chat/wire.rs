//! What the responses of OpenAI-compatible servers mean.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// How servers word it when a prompt does not fit; they share no error code.
const OVERLONG_PHRASES: [&str; 10] = [
    "context length",
    "context_length",
    "context size",
    "context window",
    "maximum model length",
    "maximum number of tokens",
    "input is too long",
    "prompt is too long",
    "input tokens exceed",
    "`inputs` tokens",
];

/// A completed call, as it is cached.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reply {
    pub text: String,
    pub finish_reason: Option<String>,
    pub prompt_tokens: Option<u64>,
}

impl Reply {
    /// The first choice of a chat completion, if `body` is one.
    pub fn parse(body: &str) -> Option<Self> {
        let body: Value = serde_json::from_str(body).ok()?;
        let choice = &body["choices"][0];
        let mut reply = Self {
            text: String::new(),
            finish_reason: choice["finish_reason"].as_str().map(str::to_owned),
            prompt_tokens: body["usage"]["prompt_tokens"].as_u64(),
        };
        match &choice["message"]["content"] {
            Value::String(text) => reply.text.clone_from(text),
            Value::Array(parts) => reply
                .text
                .extend(parts.iter().filter_map(|p| p["text"].as_str())),
            _ if reply.interruption().is_some() => {}
            _ => return None,
        }
        // Some gateways report a failure in mid-reply this way, with status 200.
        (reply.finish_reason.as_deref() != Some("error")).then_some(reply)
    }

    /// Why the model did not get to finish, if it did not.
    pub fn interruption(&self) -> Option<&'static str> {
        match self.finish_reason.as_deref()? {
            "length" => Some("the reply hit the token limit; raise it with --param max_tokens=N"),
            "content_filter" => Some("the endpoint's content filter stopped the reply"),
            _ => None,
        }
    }

    /// The text after any reasoning, which would mention right and wrong answers alike.
    pub fn answer(&self) -> &str {
        let after_thinking = self.text.rsplit_once("</think>");
        after_thinking
            .map_or(&*self.text, |(_, answer)| answer)
            .trim()
    }
}

/// Whether a response that is not a reply says that the prompt is too long.
pub fn is_overlong(status: u16, body: &str) -> bool {
    let body = body.to_ascii_lowercase();
    let says_so = OVERLONG_PHRASES.iter().any(|phrase| body.contains(phrase));
    status == 413 || (says_so && status != 429)
}

/// The server's own words for what went wrong.
pub fn complaint(body: &str) -> String {
    let Ok(json) = serde_json::from_str::<Value>(body) else {
        return body.trim().to_owned();
    };
    ["/error/message", "/error", "/message", "/detail"]
        .into_iter()
        .find_map(|pointer| json.pointer(pointer)?.as_str())
        .map_or_else(|| json.to_string(), str::to_owned)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn parse(content: Value, finish_reason: &str) -> Option<Reply> {
        let choice = json!({"message": {"content": content}, "finish_reason": finish_reason});
        Reply::parse(&json!({"choices": [choice]}).to_string())
    }

    #[test]
    fn the_answer_is_the_text_after_any_reasoning() {
        for content in [
            json!(" Oslo\n"),
            json!("<think>Bergen?</think>\n\nOslo"),
            json!([{"type": "thinking"}, {"text": "Os"}, {"text": "lo"}]),
        ] {
            assert_eq!(parse(content, "stop").unwrap().answer(), "Oslo");
        }
    }

    #[test]
    fn a_body_without_a_message_is_not_a_reply() {
        for body in [
            "",
            "<html>",
            "[]",
            "{}",
            r#"{"choices": []}"#,
            r#"{"choices": [1]}"#,
        ] {
            assert_eq!(Reply::parse(body), None, "{body}");
        }
        assert_eq!(parse(Value::Null, "stop"), None);
        assert_eq!(parse(json!("Os"), "error"), None);
    }

    #[test]
    fn an_interrupted_reply_is_kept_and_marked() {
        assert!(
            parse(Value::Null, "length")
                .unwrap()
                .interruption()
                .is_some()
        );
        assert!(
            parse(json!("Os"), "content_filter")
                .unwrap()
                .interruption()
                .is_some()
        );
    }

    #[test]
    fn a_full_context_is_told_from_a_rate_limit() {
        assert!(is_overlong(
            400,
            r#"{"error": {"code": "context_length_exceeded"}}"#
        ));
        assert!(is_overlong(
            500,
            "request exceeds the available context size"
        ));
        assert!(is_overlong(413, ""));
        assert!(!is_overlong(
            429,
            "over the maximum number of tokens per minute"
        ));
        assert!(!is_overlong(400, "unknown field"));
    }
}
