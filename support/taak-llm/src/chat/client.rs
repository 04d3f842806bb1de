//! Calls to one endpoint, with time-outs and retries.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, SystemTime};

use serde_json::Value;
use taak_formats::output;
use taak_report::printable;
use ureq::http::{Response, header};
use ureq::{Agent, Body, Timeout};

use super::complaint::{Cause, Complaint};
use super::retry::{self, Pause};
use super::wire::{Interruption, Reply};
use super::{Endpoint, Failure, Key};

/// Past this, a run is better resumed later than left waiting.
const LONGEST_WAIT: Duration = Duration::from_secs(300);
/// From this on, a silent wait would look like a hang.
const NOTABLE_WAIT: Duration = Duration::from_secs(10);
/// A model may think for minutes, but a host that is there accepts at once.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(20);
const LONGEST_MESSAGE: usize = 300;
const FULL_CACHE: &str =
    "the calls under way filled the server's shared cache; lower --concurrency";

#[derive(Debug, Clone, Copy)]
pub struct RetryLimits {
    /// For one attempt, from connecting to the last byte.
    pub timeout: Duration,
    pub retries: u32,
}

#[derive(Debug)]
pub struct Client {
    agent: Agent,
    endpoint: Endpoint,
    key: Option<Key>,
    patience: RetryLimits,
    pause: Pause,
    has_responded: AtomicBool,
    retries: AtomicUsize,
    full_cache_note: Once,
}

/// Why one attempt gave no reply.
enum Setback {
    Lasting(Failure),
    /// Worth another attempt, after the wait that the server asked for, if it did.
    Passing(Failure, Option<Duration>),
}

impl Client {
    pub fn new(endpoint: Endpoint, key: Option<Key>, patience: RetryLimits) -> Self {
        let mut config = Agent::config_builder()
            .http_status_as_error(false)
            // The key and the passages go to the address that the user named, and to no other.
            .max_redirects(0)
            .timeout_global(Some(patience.timeout))
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .user_agent(concat!("taak/", env!("CARGO_PKG_VERSION")));
        if endpoint.is_loopback() {
            config = config.proxy(None);
        }
        Self {
            agent: config.build().new_agent(),
            endpoint,
            key,
            patience,
            pause: Pause::default(),
            has_responded: AtomicBool::new(false),
            retries: AtomicUsize::new(0),
            full_cache_note: Once::new(),
        }
    }

    pub fn endpoint(&self) -> &Endpoint {
        &self.endpoint
    }

    /// How many attempts so far were repeats.
    pub fn retries(&self) -> usize {
        self.retries.load(Relaxed)
    }

    pub fn send(&self, request: &str) -> Result<Reply, Failure> {
        let mut attempt = 0;
        loop {
            self.pause.sit_out();
            let (failure, requested) = match self.attempt(request) {
                Ok(reply) => return Ok(reply),
                Err(Setback::Lasting(failure)) => return Err(failure),
                Err(Setback::Passing(failure, requested)) => (failure, requested),
            };
            match requested {
                Some(wait) if wait > LONGEST_WAIT => {
                    let seconds = wait.as_secs();
                    return Err(self.fatal(&format!("asks for a pause of {seconds} s ({failure})")));
                }
                Some(wait) => self.pause_for(wait),
                None if attempt < self.patience.retries => thread::sleep(retry::backoff(attempt)),
                None => {}
            }
            if attempt == self.patience.retries {
                return Err(failure);
            }
            attempt += 1;
            self.retries.fetch_add(1, Relaxed);
        }
    }

    fn pause_for(&self, wait: Duration) {
        if wait >= NOTABLE_WAIT {
            let (host, seconds) = (self.endpoint.host(), wait.as_secs());
            output::note(format_args!("waiting {seconds} s, as {host} asks"));
        }
        self.pause.extend(wait);
    }

    fn attempt(&self, request: &str) -> Result<Reply, Setback> {
        let mut post = self.agent.post(self.endpoint.uri());
        for (name, value) in self.key.iter().flat_map(|key| key.headers(&self.endpoint)) {
            post = post.header(name, value);
        }
        let sent = post.content_type("application/json").send(request);
        let mut response = sent.map_err(|error| self.interrupted(&error))?;
        self.has_responded.store(true, Relaxed);
        let body = response.body_mut().read_to_string();
        let body = body.map_err(|error| self.interrupted(&error))?;

        match Reply::parse(&body) {
            Some(reply) if reply.interruption() == Some(Interruption::Dropped) => {
                let why = Interruption::Dropped.describe(&Value::Null);
                Err(Setback::Passing(Failure::Failed(why), None))
            }
            Some(mut reply) if response.status().is_success() => {
                if let Some(key) = &self.key {
                    reply.text = key.hide_in_reply(reply.text);
                }
                Ok(reply)
            }
            _ => Err(self.refused(&response, &body)),
        }
    }

    fn interrupted(&self, error: &ureq::Error) -> Setback {
        let failure = match error {
            ureq::Error::Timeout(stage)
                if !matches!(stage, Timeout::Resolve | Timeout::Connect) =>
            {
                let seconds = self.patience.timeout.as_secs_f64();
                Failure::Failed(format!("no reply within {seconds} s; see --timeout"))
            }
            _ if self.has_responded.load(Relaxed) => {
                Failure::Failed(self.shown(&error.to_string()))
            }
            _ => self.fatal(&format!(
                "cannot be reached ({}); check the endpoint, and that its server is running",
                self.shown(&error.to_string())
            )),
        };
        Setback::Passing(failure, None)
    }

    fn refused(&self, response: &Response<Body>, body: &str) -> Setback {
        let complaint = Complaint::parse(response.status().as_u16(), body);
        let (status, cause) = (complaint.status, complaint.cause());
        let header = |name| response.headers().get(name)?.to_str().ok();
        let wait = header(header::RETRY_AFTER)
            .and_then(|value| retry::requested_wait(value, SystemTime::now()));
        let said = format!("HTTP {status}: {}", self.shown(&complaint.message));
        let failure = match status {
            _ if cause == Cause::Overlong => Failure::Overlong,
            _ if cause == Cause::NoQuota => self.fatal(&format!("has no quota left ({said})")),
            _ if cause == Cause::ReasoningModel => self.fatal(&format!(
                "refuses a setting ({said}); for a reasoning model pass --param temperature=null, \
                 and give any limit as --param max_completion_tokens=N, not max_tokens"
            )),
            _ if cause == Cause::SharedCacheFull => {
                self.full_cache_note.call_once(|| output::note(FULL_CACHE));
                return Setback::Passing(Failure::Failed(format!("{FULL_CACHE} ({said})")), wait);
            }
            300..=399 => self.fatal(&format!(
                "redirects to {}; redirects are not followed, so name that endpoint if you trust it",
                self.shown(header(header::LOCATION).unwrap_or("another address"))
            )),
            // The server's words are left out, since they often quote part of the key.
            401 if self.key.is_some() => self.fatal("refused the key (HTTP 401)"),
            401 => self.fatal(
                "wants a key (HTTP 401); set TAAK_API_KEY, or name another variable with \
                 --key-env or --judge-key-env",
            ),
            // With a wait, it is OpenRouter's cap on the spending that is under way.
            402 if wait.is_none() => self.fatal(&format!("wants payment ({said})")),
            404 | 405 => self.fatal(&format!(
                "has no such endpoint or model ({said}); the endpoint usually ends in /v1"
            )),
            200..=299 => Failure::Failed(format!("not a chat completion ({said})")),
            402 | 408 | 409 | 429 | 500.. => return Setback::Passing(Failure::Failed(said), wait),
            _ => Failure::Failed(said),
        };
        Setback::Lasting(failure)
    }

    fn fatal(&self, what: &str) -> Failure {
        Failure::Fatal(format!("{} {what}", self.endpoint.host()))
    }

    /// Text from the server, fit for a message. The key goes first, or shortening could split it.
    fn shown(&self, text: &str) -> String {
        let hidden = self.key.as_ref().map(|key| key.hide_in_message(text));
        let characters = hidden.as_deref().unwrap_or(text).chars();
        printable(&characters.take(LONGEST_MESSAGE).collect::<String>())
    }
}
