//! What a server says when it gives no reply. Servers share no error codes, so much rests on wording.

use serde_json::Value;

/// Enough by themselves to say that the prompt does not fit.
const OVERLONG: [&str; 9] = [
    "context_length_exceeded",           // OpenAI's code
    "exceed_context_size",               // llama.cpp's type
    "prompt is too long",                // Anthropic
    "input is too long",                 // Bedrock
    "input tokens exceed",               // OpenAI
    "`inputs` tokens",                   // Text Generation Inference
    "maximum prompt length",             // xAI
    "reduce the length of the messages", // Groq
    "range of input length",             // DashScope
];
/// A limit says so only beside a word of excess: a model also fails to load for its context size.
const LIMITS: [&str; 6] = [
    "context length",
    "context size",
    "context window",
    "context limit",
    "maximum model length",
    "maximum number of tokens",
];
const EXCESS: [&str; 6] = [
    "exceed",
    "overflow",
    "longer than",
    "greater than",
    "maximum context",
    "too long",
];
/// After these a validation error quotes the request, whose passages could say anything.
const ECHOES: [&str; 3] = ["'input':", "\"input\":", "input_value="];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Overlong,
    /// llama.cpp's calls share one cache, and together they have filled it.
    SharedCacheFull,
    NoQuota,
    /// The model takes no `temperature` of 0, or no `max_tokens`.
    ReasoningModel,
    Other,
}

#[derive(Debug)]
pub struct Complaint {
    /// That of the response; or, if it is a success with an error inside, that of the error.
    pub status: u16,
    /// The server's own words, or else the whole body.
    pub message: String,
    /// The error's codes and message in lower case, and nothing else of the body.
    wording: String,
}

impl Complaint {
    pub fn parse(status: u16, body: &str) -> Self {
        match serde_json::from_str(body) {
            Ok(json) => Self::of(status, &json),
            Err(_) => Self {
                status,
                message: body.trim().to_owned(),
                wording: without_echo(body),
            },
        }
    }

    fn of(status: u16, body: &Value) -> Self {
        // Gemini wraps its error in an array.
        let body = body.get(0).unwrap_or(body);
        let choice = &body["choices"][0];
        let error = [&body["error"], &choice["error"]];
        let error = error.into_iter().find(|error| !error.is_null());
        let has_failed = error.is_some() || choice["finish_reason"] == "error";
        let error = error.unwrap_or(body);

        let texts = [&error["message"], error, &body["message"], &body["detail"]];
        let said = texts.into_iter().find_map(Value::as_str);
        let codes = ["code", "type"].map(|name| error[name].as_str().unwrap_or_default());
        let mut complaint = Self {
            status: match status {
                200..=299 if has_failed => status_in(&error["code"]),
                _ => status,
            },
            message: said.map_or_else(|| body.to_string(), str::to_owned),
            wording: without_echo(&format!("{} {}", codes.join(" "), said.unwrap_or_default())),
        };
        // OpenRouter says only "Provider returned error", and keeps the provider's words here.
        let upstream = match &error["metadata"]["raw"] {
            Value::Null => return complaint,
            Value::String(raw) => Self::parse(status, raw),
            raw => Self::of(status, raw),
        };
        complaint.message += &format!(": {}", upstream.message);
        complaint.wording += &format!(" {}", upstream.wording);
        complaint
    }

    pub fn cause(&self) -> Cause {
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| self.wording.contains(phrase));
        match self.status {
            413 => Cause::Overlong,
            // It alone is more than a minute's allowance, so waiting cannot help.
            429 if says(&["request too large"]) => Cause::Overlong,
            // DashScope has the same code for its limit on tokens a minute.
            429 if says(&["insufficient_quota"]) && !says(&["allocated quota", "#token-limit"]) => {
                Cause::NoQuota
            }
            500.. if says(&["context size has been exceeded"]) => Cause::SharedCacheFull,
            400 if says(&["unsupported"]) && says(&["'temperature'", "'max_tokens'"]) => {
                Cause::ReasoningModel
            }
            200..=299 | 400 | 422 | 500 | 502
                if says(&OVERLONG) || (says(&LIMITS) && says(&EXCESS)) =>
            {
                Cause::Overlong
            }
            _ => Cause::Other,
        }
    }
}

/// An error with no status for a code is taken for a gateway's, which may pass.
fn status_in(code: &Value) -> u16 {
    let status = code.to_string().trim_matches('"').parse().ok();
    status
        .filter(|status| (400..600).contains(status))
        .unwrap_or(502)
}

fn without_echo(text: &str) -> String {
    let end = ECHOES.iter().filter_map(|mark| text.find(mark)).min();
    text[..end.unwrap_or(text.len())].to_lowercase()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn cause(status: u16, message: &str) -> Cause {
        Complaint::parse(status, &json!({"error": {"message": message}}).to_string()).cause()
    }

    #[test]
    fn each_servers_wording_of_an_overlong_prompt_is_known() {
        for message in [
            "This model's maximum context length is 8192 tokens",
            "This model's maximum prompt length is 131072 but the request contains 140000 tokens.",
            "Please reduce the length of the messages or completion.",
            "<400> InternalError.Algo.InvalidParameter: Range of input length should be [1, 30720]",
            "prompt is too long: 210000 tokens > 200000 maximum",
            "input length and `max_tokens` exceed context limit: 199000 + 8192 > 200000",
            "the request exceeds the available context size, try increasing it",
            "The input token count (40000) exceeds the maximum number of tokens allowed (32768).",
            "The prompt (length 9000) is longer than the maximum model length of 8192.",
        ] {
            assert_eq!(cause(400, message), Cause::Overlong, "{message}");
        }
        for (status, body) in [
            (413, ""),
            (400, r#"{"error": {"code": "context_length_exceeded"}}"#),
            (
                400,
                r#"{"code": "Bad argument", "error": "This model's maximum prompt length is 9"}"#,
            ),
            (
                400,
                r#"[{"error": {"message": "exceeds the maximum number of tokens"}}]"#,
            ),
            (500, "request exceeds the available context size"),
        ] {
            assert_eq!(
                Complaint::parse(status, body).cause(),
                Cause::Overlong,
                "{body}"
            );
        }
    }

    #[test]
    fn other_errors_do_not_pass_for_it() {
        for (status, message) in [
            (429, "exceeded the maximum number of tokens per minute"),
            (500, "failed to load the model with a context size of 32768"),
            (503, "no provider with this maximum context length is up"),
            (
                400,
                "[{'msg': 'Field required', 'input': 'The prompt is too long, she said'}]",
            ),
        ] {
            assert_eq!(cause(status, message), Cause::Other, "{message}");
        }
        for body in [
            r#"{"error": {"message": "flagged", "metadata": {"flagged_input": "prompt is too long"}}}"#,
            r#"{"detail": [{"msg": "Field required", "input": "prompt is too long"}]}"#,
        ] {
            assert_eq!(Complaint::parse(400, body).cause(), Cause::Other, "{body}");
        }
    }

    #[test]
    fn only_an_empty_account_is_out_of_quota() {
        for (message, expected) in [
            ("You exceeded your current quota", Cause::NoQuota),
            (
                "Allocated quota exceeded, please increase your quota limit.",
                Cause::Other,
            ),
        ] {
            let body = json!({"error": {"message": message, "code": "insufficient_quota"}});
            assert_eq!(Complaint::parse(429, &body.to_string()).cause(), expected);
        }
        // Gemini's limit by the minute, in OpenAI's words and without its code.
        assert_eq!(cause(429, "You exceeded your current quota"), Cause::Other);
    }
}
