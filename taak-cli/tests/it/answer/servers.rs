//! The ways of particular servers.

use std::fs;

use serde_json::{Value, json};

use super::{Quiz, Response, Server, counts, honest};
use crate::support::{assert_mentions, fails, succeeds};

const ONE_CALL: &str = "--policy all --limit 1";

fn body(status: u16, body: Value) -> Response {
    Response::new(status, "", &body.to_string())
}

#[test]
fn a_fault_of_the_moment_is_retried() {
    let faults: [fn() -> Response; 7] = [
        || Response::error(500, "Context size has been exceeded."),
        || Response::finishes("It", "abort"),
        || Response::finishes("", "insufficient_system_resource"),
        || {
            body(
                200,
                json!({"error": {"code": 429, "message": "Provider returned error"}}),
            )
        },
        || {
            body(
                200,
                json!({"choices": [{"message": {"content": "It"}, "error": {"code": 502}}]}),
            )
        },
        || Response::finishes("It", "error"),
        || Response::new(402, "Retry-After: 0\r\n", "too much spending is under way"),
    ];
    std::thread::scope(|scope| {
        for fault in faults {
            scope.spawn(move || {
                let server = Server::new(move |call| {
                    if call.number == 0 {
                        fault()
                    } else {
                        honest(call)
                    }
                });
                let report = Quiz::new().report(&server, ONE_CALL);
                assert_eq!(counts(&report["methods"][0]), [1, 1, 0, 0]);
                assert_eq!(report["requests"]["retries"], 1);
            });
        }
    });
}

#[test]
fn a_full_shared_cache_asks_for_less_concurrency() {
    let server = Server::new(|_| Response::error(500, "Context size has been exceeded."));
    let message = fails(
        &mut Quiz::new().command(&server, "--policy all --retries 0"),
        1,
    );
    assert_mentions(&message, ["4 not graded", "lower --concurrency"]);
}

#[test]
fn an_unfinished_reply_is_neither_graded_nor_cached() {
    for (reason, retries) in [
        ("abort", 0),
        ("insufficient_system_resource", 0),
        ("model_length", 4),
    ] {
        let (quiz, server) = (
            Quiz::new(),
            Server::new(move |_| Response::finishes("gem1", reason)),
        );
        let options = format!("{ONE_CALL} --retries {retries}");
        assert_mentions(
            &fails(&mut quiz.command(&server, &options), 1),
            ["1 not graded"],
        );
        assert_eq!((server.calls().len(), quiz.cache_files().len()), (1, 0));
    }
}

#[test]
fn a_dropped_call_that_version_0_1_cached_is_asked_again() {
    let (quiz, server) = (Quiz::new(), Server::new(honest));
    quiz.report(&server, ONE_CALL);
    for (reason, sent) in [("stop", 0), ("abort", 1)] {
        let entry = json!({"text": "gem1", "finish_reason": reason, "prompt_tokens": null});
        fs::write(&quiz.cache_files()[0], entry.to_string()).unwrap();
        assert_eq!(quiz.report(&server, ONE_CALL)["requests"]["sent"], sent);
    }
}

#[test]
fn openrouter_passes_on_the_providers_words() {
    let failing = |raw: &'static str| {
        let error =
            json!({"code": 400, "message": "Provider returned error", "metadata": {"raw": raw}});
        Server::new(move |_| body(200, json!({"error": error})))
    };
    for (raw, expected) in [
        (
            r#"{"error": {"message": "no such role"}}"#,
            "HTTP 400: Provider returned error: no such role",
        ),
        (
            "prompt is too long: 9 tokens > 8 maximum",
            "too long for the model",
        ),
    ] {
        let server = failing(raw);
        assert_mentions(
            &fails(&mut Quiz::new().command(&server, ONE_CALL), 1),
            [expected],
        );
        assert_eq!(server.calls().len(), 1);
    }
}

#[test]
fn a_429_that_waiting_cannot_mend_is_not_retried() {
    let error = json!({"message": "You exceeded your current quota", "code": "insufficient_quota"});
    let server = Server::new(move |_| body(429, json!({"error": error})));
    let message = fails(&mut Quiz::new().command(&server, "--concurrency 1"), 1);
    assert_mentions(&message, ["no quota left"]);
    assert_eq!(server.calls().len(), 1);

    let server = Server::new(|call| match call.prompt().contains("gem4") {
        true => Response::error(
            429,
            "Request too large for tiny on tokens per min (TPM): Limit 9",
        ),
        false => honest(call),
    });
    let report = Quiz::new().report(&server, "--policy top:1 --policy all");
    assert_eq!(counts(&report["methods"][1]), [0, 0, 0, 4]);
    assert_eq!(report["requests"]["retries"], 0);
}

#[test]
fn azure_gets_the_key_in_its_own_header() {
    let (quiz, server) = (Quiz::new(), Server::new(honest));
    let azure = server
        .url
        .replace("/v1", "/openai/deployments/tiny?api-version=2024-10-21");
    for (url, key) in [
        (&azure, "secret"),
        (&azure, "eyJ0.token"),
        (&server.url, "secret"),
    ] {
        let mut command = quiz.bare();
        command.args(["--endpoint", url, "--model", "tiny", "--no-cache"]);
        succeeds(command.args(ONE_CALL.split(' ')).env("TAAK_API_KEY", key));
    }
    let keys = server.calls().into_iter().map(|call| call.api_key);
    assert_eq!(Vec::from_iter(keys), [Some("secret".into()), None, None]);
}

#[test]
fn the_advice_for_a_reasoning_model_works() {
    let server = Server::new(|call| match &call.body {
        body if !body["max_tokens"].is_null() => Response::error(
            400,
            "Unsupported parameter: 'max_tokens' is not supported with this model.",
        ),
        body if !body["temperature"].is_null() => Response::error(
            400,
            "Unsupported value: 'temperature' does not support 0 with this model.",
        ),
        body if body["max_completion_tokens"] == 1 => Response::finishes("", "length"),
        _ => honest(call),
    });
    let quiz = Quiz::new();
    let command = |params: &str| quiz.command(&server, &format!("{ONE_CALL} {params}"));
    let (default, limit) = ("--param temperature=null", "--param max_completion_tokens=");
    assert_mentions(&fails(&mut command(""), 1), [default]);
    assert_mentions(
        &fails(&mut command(&format!("{default} --param max_tokens=9")), 1),
        [limit],
    );
    let message = fails(&mut command(&format!("{default} {limit}1")), 1);
    assert!(
        message.contains(limit) && !message.contains("max_tokens"),
        "{message}"
    );
    succeeds(&mut command(&format!("{default} {limit}900")));
}
