//! The address of a chat endpoint.

use std::net::IpAddr;

use taak_formats::error::{Error, Result};
use ureq::http::Uri;

const CHAT_PATH: &str = "/chat/completions";
const AZURE_DOMAINS: [&str; 4] = [".azure.com", ".azure.us", ".azure.cn", ".azure-api.net"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Endpoint(Uri);

impl Endpoint {
    /// Takes the API's base or the chat endpoint itself. No message repeats `text`, which could
    /// hold a password.
    pub fn parse(text: &str) -> Result<Self> {
        let malformed = || {
            Error::usage("an endpoint is an http or https URL, such as http://127.0.0.1:8000/v1")
        };
        let uri: Uri = text.trim().parse().map_err(|_| malformed())?;
        let (Some(scheme @ ("http" | "https")), Some(authority)) =
            (uri.scheme_str(), uri.authority())
        else {
            return Err(malformed());
        };
        if authority.as_str().contains('@') {
            return Err(Error::usage(
                "the endpoint holds a user name or password; put the key in the environment instead",
            ));
        }
        // An unusable port would be ignored, and the call would go to the scheme's own.
        let has_bad_port = authority.as_str() != authority.host() && authority.port().is_none();
        if authority.host().is_empty() || has_bad_port {
            return Err(malformed());
        }
        let path = uri.path().trim_end_matches('/');
        let base = path.strip_suffix(CHAT_PATH).unwrap_or(path);
        let query = uri.query().map(|q| format!("?{q}")).unwrap_or_default();
        let url = format!("{scheme}://{authority}{base}{CHAT_PATH}{query}");
        url.parse().map(Self).map_err(|_| malformed())
    }

    pub fn uri(&self) -> &Uri {
        &self.0
    }

    /// The host and port: all of the address that messages show.
    pub fn host(&self) -> &str {
        self.0.authority().map_or("", |host| host.as_str())
    }

    pub fn is_loopback(&self) -> bool {
        let host = self.0.host().unwrap_or_default();
        let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
        host.eq_ignore_ascii_case("localhost") || address.is_ok_and(|ip| ip.is_loopback())
    }

    /// Whether this is Azure's form of the API, on its own hosts or behind a gateway.
    pub fn is_azure(&self) -> bool {
        let host = self.0.host().unwrap_or_default().to_ascii_lowercase();
        let query = self.0.query().unwrap_or_default();
        AZURE_DOMAINS.iter().any(|domain| host.ends_with(domain))
            || self.0.path().contains("/openai/deployments/")
            || query
                .split('&')
                .any(|pair| pair.starts_with("api-version="))
    }

    /// Whether others on the network could read what is sent.
    pub fn is_exposed(&self) -> bool {
        self.0.scheme_str() == Some("http") && !self.is_loopback()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chat_path_is_added_once_and_before_the_query() {
        for (given, expected) in [
            ("http://a.test", "http://a.test/chat/completions"),
            (
                "https://a.test:8/v1/",
                "https://a.test:8/v1/chat/completions",
            ),
            (
                "http://a.test/v1/chat/completions",
                "http://a.test/v1/chat/completions",
            ),
            (
                "http://a.test/x?version=2",
                "http://a.test/x/chat/completions?version=2",
            ),
        ] {
            assert_eq!(Endpoint::parse(given).unwrap().uri(), expected);
        }
    }

    #[test]
    fn other_text_is_refused_without_being_repeated() {
        for given in [
            "",
            "a.test:8000",
            "ftp://a.test",
            "http://:80",
            "http://a.test:99999",
            "http://me:secret@a.test",
        ] {
            let message = Endpoint::parse(given).unwrap_err().to_string();
            assert!(!message.contains("a.test") && !message.contains("secret"));
        }
    }

    #[test]
    fn azure_is_known_by_its_host_or_its_form() {
        let is_azure = |url| Endpoint::parse(url).unwrap().is_azure();
        assert!(is_azure("https://mine.openai.azure.com/openai/v1"));
        assert!(is_azure("https://a.test/models?api-version=1"));
        assert!(!is_azure("https://a.test/openai/v1") && !is_azure("https://x.azure.com.test"));
    }

    #[test]
    fn only_plain_http_to_another_machine_is_exposed() {
        let is_exposed = |url| Endpoint::parse(url).unwrap().is_exposed();
        assert!(is_exposed("http://a.test") && is_exposed("http://localhost.a.test"));
        for url in [
            "https://a.test",
            "http://localhost:1",
            "http://127.0.0.1",
            "http://[::1]:1",
        ] {
            assert!(!is_exposed(url), "{url}");
        }
    }
}
