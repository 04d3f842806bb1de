//! A model behind an OpenAI-compatible chat endpoint, with a cache in front.

mod cache;
mod client;
mod complaint;
mod endpoint;
mod key;
mod retry;
mod wire;

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde::Serialize;
use serde_json::{Value, json};

pub use cache::Cache;
pub use client::{Client, RetryLimits};
pub use endpoint::Endpoint;
pub use key::Key;
pub use wire::Reply;

/// Why a prompt got no usable reply.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Failure {
    /// The prompt does not fit in the model's context.
    Overlong,
    /// This call failed; others may not.
    Failed(String),
    /// No call can succeed until the user acts.
    Fatal(String),
}

impl Failure {
    /// Why the call failed, unless the fault is the prompt's length.
    pub(crate) fn reason(&self) -> Option<&str> {
        match self {
            Self::Overlong => None,
            Self::Failed(why) | Self::Fatal(why) => Some(why),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            self.reason()
                .unwrap_or("the prompt is too long for the model"),
        )
    }
}

/// What one run of the command asked of a model.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Traffic {
    pub sent: usize,
    pub cached: usize,
    pub retries: usize,
}

impl fmt::Display for Traffic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            sent,
            cached,
            retries,
        } = self;
        write!(
            f,
            "{sent} sent, {cached} from the cache; retries: {retries}"
        )
    }
}

#[derive(Debug)]
pub struct Chat {
    client: Client,
    cache: Option<Cache>,
    /// Every request's body, less its messages.
    template: Value,
    sent: AtomicUsize,
    cached: AtomicUsize,
}

impl Chat {
    /// Each of `params` sets a field of the requests, or removes it if null.
    pub fn new(
        client: Client,
        cache: Option<Cache>,
        model: &str,
        params: &[(String, Value)],
    ) -> Self {
        let mut template = json!({"model": model, "temperature": 0});
        if let Value::Object(fields) = &mut template {
            fields.extend(params.iter().cloned());
            fields.retain(|_, value| !value.is_null());
        }
        Self {
            client,
            cache,
            template,
            sent: AtomicUsize::new(0),
            cached: AtomicUsize::new(0),
        }
    }

    pub fn model(&self) -> &str {
        self.template["model"].as_str().unwrap_or_default()
    }

    pub fn is_cached(&self, prompt: &str) -> bool {
        let entry = self.entry(&self.request(prompt));
        entry.is_some_and(|entry| entry.load().is_some())
    }

    pub fn ask(&self, prompt: &str) -> Result<Reply, Failure> {
        let reply = self.fetch(&self.request(prompt))?;
        match reply.interruption() {
            Some(interruption) => Err(Failure::Failed(interruption.describe(&self.template))),
            None => Ok(reply),
        }
    }

    pub fn traffic(&self) -> Traffic {
        Traffic {
            sent: self.sent.load(Relaxed),
            cached: self.cached.load(Relaxed),
            retries: self.client.retries(),
        }
    }

    fn request(&self, prompt: &str) -> String {
        let mut request = self.template.clone();
        request["messages"] = json!([{"role": "user", "content": prompt}]);
        // The cache must not depend on whether serde_json was built to keep insertion order.
        request.sort_all_objects();
        request.to_string()
    }

    fn entry(&self, request: &str) -> Option<cache::Entry> {
        Some(self.cache.as_ref()?.entry(self.client.endpoint(), request))
    }

    fn fetch(&self, request: &str) -> Result<Reply, Failure> {
        let entry = self.entry(request);
        if let Some(reply) = entry.as_ref().and_then(cache::Entry::load) {
            self.cached.fetch_add(1, Relaxed);
            return Ok(reply);
        }
        self.sent.fetch_add(1, Relaxed);
        let reply = self.client.send(request)?;
        if let Some(entry) = entry.filter(|_| reply.is_worth_keeping()) {
            // Going on would pay for replies that cannot be kept.
            let saved = entry.save(&reply);
            saved.map_err(|error| Failure::Fatal(error.to_string()))?;
        }
        Ok(reply)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// A value-stability test: the name is the SHA-256 of the address, a line end and the sorted request.
    #[test]
    fn a_reply_that_version_0_1_cached_is_found() {
        let folder = tempfile::tempdir().unwrap();
        let name = "a725987fac405021427a7e3ff15a4abe3506eb0f4e6ec93dffbfd4942b74443c.json";
        let reply = r#"{"text":"Ada","finish_reason":"stop","prompt_tokens":3}"#;
        std::fs::write(folder.path().join(name), reply).unwrap();

        let endpoint = Endpoint::parse("http://127.0.0.1:8000/v1").unwrap();
        let limits = RetryLimits {
            timeout: Duration::ZERO,
            retries: 0,
        };
        let (client, cache) = (
            Client::new(endpoint, None, limits),
            Cache::open(folder.path()),
        );
        let chat = Chat::new(client, cache.ok(), "tiny", &[("seed".into(), 1.into())]);
        assert!(chat.is_cached("Who?") && !chat.is_cached("Why?"));
    }
}
