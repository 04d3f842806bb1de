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

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overlong => f.write_str("the prompt is too long for the model"),
            Self::Failed(why) | Self::Fatal(why) => f.write_str(why),
        }
    }
}

/// What one run of the command asked of a model.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Traffic {
    pub sent: usize,
    pub cached: usize,
    pub retries: usize,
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

    pub fn ask(&self, prompt: &str) -> Result<Reply, Failure> {
        let mut request = self.template.clone();
        request["messages"] = json!([{"role": "user", "content": prompt}]);
        // The cache must not depend on whether serde_json was built to keep insertion order.
        request.sort_all_objects();
        let reply = self.fetch(&request.to_string())?;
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

    fn fetch(&self, request: &str) -> Result<Reply, Failure> {
        let endpoint = self.client.endpoint();
        let entry = self
            .cache
            .as_ref()
            .map(|cache| cache.entry(endpoint, request));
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
