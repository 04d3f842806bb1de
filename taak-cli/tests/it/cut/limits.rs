//! Input past a limit is refused; input at a limit is read.

use taak_formats::limits::{MAX_JSON_DEPTH, MAX_RESULTS};

use super::{counts, refusal};
use crate::support::assert_mentions;

#[test]
fn json_may_nest_up_to_the_limit() {
    let nested = |depth: usize| {
        format!(
            "{{\"scores\": [1], \"deep\": {}{}}}",
            "[".repeat(depth - 1),
            "]".repeat(depth - 1)
        )
    };
    assert_eq!(counts("", nested(MAX_JSON_DEPTH)), "1:1/1");
    assert_mentions(
        &refusal("", nested(MAX_JSON_DEPTH + 1)),
        ["line 1", "128 levels"],
    );
    assert_mentions(
        &refusal("", format!("[1]\n{}", "[".repeat(1_000_000))),
        ["line 2", "128 levels"],
    );
}

#[test]
fn a_query_may_have_results_up_to_the_limit() {
    assert_eq!(
        counts("--policy top:1", "1\n".repeat(MAX_RESULTS)),
        "1:1/1000000"
    );
    for input in [
        "1\n".repeat(MAX_RESULTS + 1),
        format!("[{}1]", "1,".repeat(MAX_RESULTS)),
    ] {
        assert_mentions(&refusal("", input), ["1000000 results", "limit"]);
    }
}

/// A few megabytes that unpack to twice the memory allowed.
#[cfg(target_os = "linux")]
#[test]
fn an_endless_line_is_refused_within_a_cap_on_memory() {
    use crate::support::{Scratch, fails, gzip};

    let scratch = Scratch::new();
    let bomb = scratch.file("bomb.gz", gzip(vec![b'7'; 1 << 20]).repeat(2000));
    let mut capped = assert_cmd::Command::new("sh");
    capped.args([
        "-c",
        r#"ulimit -v 1000000; exec "$0" cut "$1""#,
        env!("CARGO_BIN_EXE_taak"),
    ]);
    assert_mentions(&fails(capped.arg(bomb), 1), ["line 1", "256 MiB", "limit"]);
}
