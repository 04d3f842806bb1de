//! Which language model to call, and how.

use std::num::{NonZeroU8, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use serde_json::Value;
use taak_formats::error::Result;
use taak_llm::Calls;
use taak_llm::chat::{Endpoint, Key, RetryLimits};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ModelArgs {
    /// An OpenAI-compatible API, such as http://127.0.0.1:8000/v1; there is no default
    // Parsed later, since clap would repeat a bad value, password and all.
    #[arg(long, value_name = "URL")]
    endpoint: String,

    /// The model's name at the endpoint
    #[arg(long = "model", value_name = "NAME")]
    pub name: String,

    /// The environment variable that holds the key [default: TAAK_API_KEY, if it is set]
    #[arg(long, value_name = "VARIABLE")]
    key_env: Option<String>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Calls")]
pub struct CallArgs {
    /// A field for every request, such as seed=1; temperature=null removes the default of 0
    ///
    /// OpenAI's reasoning models need temperature=null, and take a limit on the reply only as
    /// max_completion_tokens=N; most other servers take max_tokens=N.
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = param)]
    params: Vec<(String, Value)>,

    /// Count a context of more than N words as overlong, unsent: for servers that truncate silently
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,

    /// The most calls under way at once
    #[arg(long, value_name = "N", default_value = "4")]
    concurrency: NonZeroU8,

    /// The seconds that one attempt may take
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = seconds)]
    timeout: Duration,

    /// How often to repeat a call after a time-out, a rate limit or a server's error
    ///
    /// The waits are about 0.5 s, 1 s, 2 s and so on. A Retry-After header holds back all calls;
    /// past five minutes the command stops, to be resumed later.
    #[arg(long, value_name = "N", default_value_t = 4)]
    retries: u8,

    /// Stop when every call has failed for N questions, or pairs, in a row
    #[arg(long, value_name = "N", default_value = "10")]
    give_up_after: NonZeroUsize,

    /// The folder of saved replies, from which an interrupted run resumes
    ///
    /// A reply is filed under a hash of the endpoint and the request. If another model comes to
    /// stand behind the same address and name, delete the folder.
    #[arg(long, value_name = "FOLDER", default_value = ".taak-cache")]
    cache: PathBuf,

    /// Neither read nor save replies
    #[arg(long, conflicts_with = "cache")]
    no_cache: bool,
}

impl ModelArgs {
    pub fn access(&self) -> Result<(Endpoint, Option<Key>)> {
        let endpoint = Endpoint::parse(&self.endpoint)?;
        Ok((endpoint, Key::from_env(self.key_env.as_deref())?))
    }
}

impl CallArgs {
    pub fn calls(&self) -> Calls {
        Calls {
            concurrency: self.concurrency.get().into(),
            limits: RetryLimits {
                timeout: self.timeout,
                retries: self.retries.into(),
            },
            give_up_after: self.give_up_after.get(),
            cache: (!self.no_cache).then(|| self.cache.clone()),
            params: self.params.clone(),
            max_words: self.max_words,
        }
    }
}

/// The value is JSON if it can be, and otherwise a string.
fn param(text: &str) -> Result<(String, Value), &'static str> {
    match text.split_once('=') {
        None | Some(("", _)) => Err("expected NAME=VALUE, such as seed=1"),
        Some(("model" | "messages" | "stream", _)) => Err("taak sets this field itself"),
        Some((name, value)) => {
            let value = serde_json::from_str(value).unwrap_or_else(|_| value.into());
            Ok((name.to_owned(), value))
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse() {
        Ok(seconds @ 0.001..=86_400.0) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("expected a number of seconds, from 0.001 to 86400"),
    }
}
