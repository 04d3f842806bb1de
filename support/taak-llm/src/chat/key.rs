//! The API key, which goes into a request's headers and nowhere else.

use std::{env, fmt};

use taak_formats::error::{Error, Result};

use super::Endpoint;

const DEFAULT_VARIABLE: &str = "TAAK_API_KEY";

/// Local servers take placeholders such as `none` or `EMPTY`, which are also ordinary words.
const SHORTEST_SECRET: usize = 8;

#[derive(Clone)]
pub struct Key(String);

impl Key {
    /// The key in `variable`, which must be set, or else in the default variable, which need not.
    pub fn from_env(variable: Option<&str>) -> Result<Option<Self>> {
        let value = env::var_os(variable.unwrap_or(DEFAULT_VARIABLE)).unwrap_or_default();
        let value = value.to_string_lossy();
        match value.trim() {
            "" if variable.is_none() => Ok(None),
            // The name is not repeated: it may be the key itself, given by mistake.
            "" => Err(Error::usage(
                "the environment variable named for the key is not set; \
                 give the variable's name, such as OPENAI_API_KEY, not its value",
            )),
            key if key.bytes().all(|byte| byte.is_ascii_graphic()) => Ok(Some(Self(key.into()))),
            _ => Err(Error::usage(
                "the key holds a space or a character that is not ASCII; set the variable to the key alone",
            )),
        }
    }

    /// Azure reads its keys from `api-key`, and only an Entra token (a JWT) from `Authorization`.
    /// That header goes too, for the gateways that copy Azure's addresses and not its header.
    pub fn headers(&self, endpoint: &Endpoint) -> Vec<(&'static str, String)> {
        let mut headers = vec![("authorization", format!("Bearer {}", self.0))];
        if endpoint.is_azure() && !self.0.starts_with("eyJ") {
            headers.push(("api-key", self.0.clone()));
        }
        headers
    }

    /// A server's message without the key, which some servers echo.
    pub fn hide_in_message(&self, text: &str) -> String {
        text.replace(&self.0, "[key]")
    }

    /// Likewise for a model's reply, where hiding a placeholder would spoil right answers.
    pub fn hide_in_reply(&self, text: String) -> String {
        if self.0.len() < SHORTEST_SECRET {
            return text;
        }
        self.hide_in_message(&text)
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(..)")
    }
}
