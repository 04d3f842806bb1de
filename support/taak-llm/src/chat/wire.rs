//! The replies of OpenAI-compatible servers.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A completed call, as it is cached.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reply {
    pub text: String,
    pub finish_reason: Option<String>,
    pub prompt_tokens: Option<u64>,
}

/// Why a model did not get to finish its reply.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interruption {
    TokenLimit,
    Filter,
    /// The prompt and the reply together filled the model's window.
    WindowFull,
    /// The server dropped the work, and may not next time.
    Dropped,
}

impl Interruption {
    /// With advice that fits `request`: OpenAI's reasoning models refuse `max_tokens`, and some
    /// servers know nothing else.
    pub fn describe(self, request: &Value) -> String {
        match self {
            Self::TokenLimit => {
                let mut names = ["max_completion_tokens", "max_tokens"].into_iter();
                let name = names.find(|name| request.get(name).is_some());
                let name =
                    name.unwrap_or("max_completion_tokens=N or, where that is unknown, max_tokens");
                format!("the reply hit the token limit; raise it with --param {name}=N")
            }
            Self::Filter => "the endpoint's content filter stopped the reply".into(),
            Self::WindowFull => "the model's window filled up in mid-reply (model_length)".into(),
            Self::Dropped => "the server aborted the reply, or lacked the resources for it".into(),
        }
    }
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
        let has_failed = choice["finish_reason"] == "error" || choice["error"].is_object();
        (!has_failed).then_some(reply)
    }

    pub fn interruption(&self) -> Option<Interruption> {
        match self.finish_reason.as_deref()? {
            "length" => Some(Interruption::TokenLimit),
            "content_filter" => Some(Interruption::Filter),
            // Mistral's.
            "model_length" => Some(Interruption::WindowFull),
            // vLLM's and DeepSeek's.
            "abort" | "insufficient_system_resource" => Some(Interruption::Dropped),
            _ => None,
        }
    }

    /// Whether the request alone decides the outcome, and not the state of the server.
    pub fn is_worth_keeping(&self) -> bool {
        !matches!(
            self.interruption(),
            Some(Interruption::WindowFull | Interruption::Dropped)
        )
    }

    /// The text after any reasoning.
    pub fn answer(&self) -> &str {
        crate::after_reasoning(&self.text)
    }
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
}
