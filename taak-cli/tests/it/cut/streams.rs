//! `taak cut` between other programs: answering as lines arrive, a closed pipe, a full disk.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::long_run;
use crate::support::{Scratch, assert_mentions, process};

fn spawn(options: &str) -> Child {
    let mut command = process();
    command.arg("cut").args(options.split_whitespace());
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Runs a conversation that would otherwise hang for ever if an answer did not come.
fn without_hanging(conversation: impl FnOnce() + Send + 'static) {
    let (done, outcome) = mpsc::channel();
    thread::spawn(move || {
        conversation();
        done.send(())
    });
    outcome.recv_timeout(Duration::from_secs(120)).unwrap();
}

#[test]
fn each_line_is_answered_before_the_next_is_sent() {
    let conversations = [
        [
            ("{\"scores\": [2, 1]}", "{\"scores\": [2]}"),
            ("[1, 3]", "[3]"),
        ],
        [
            (
                "{\"id\": \"r\", \"results\": []}",
                "{\"id\": \"r\", \"results\": []}",
            ),
            ("[1]", "[1]"),
        ],
        [(".9 .1", ".9"), (".2 .3", ".3")],
    ];
    for (conversation, threads) in conversations
        .into_iter()
        .flat_map(|lines| [(lines, 1), (lines, 2)])
    {
        without_hanging(move || {
            let mut child = spawn(&format!("--policy top:1 --threads {threads}"));
            let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
            for (line, answer) in conversation {
                writeln!(child.stdin.as_ref().unwrap(), "{line}").unwrap();
                assert_eq!(answers.next().unwrap().unwrap(), answer);
            }
            assert!(child.wait().unwrap().success());
        });
    }
}

#[test]
fn a_bad_line_ends_the_command_while_its_input_is_still_open() {
    without_hanging(|| {
        let mut child = spawn("--threads 2");
        let mut input = child.stdin.take().unwrap();
        input.write_all(b"[2, 1]\n[2, 1\n").unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_mentions(&String::from_utf8(output.stderr).unwrap(), ["line 2"]);
    });
}

#[test]
fn on_request_a_bad_line_is_answered_with_its_error() {
    without_hanging(|| {
        let mut child = spawn("--keep-going --policy top:1 --threads 2");
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut ask = |line: &str| {
            writeln!(child.stdin.as_ref().unwrap(), "{line}").unwrap();
            answers.next().unwrap().unwrap()
        };
        for (line, cause) in [
            ("<h1>Bad Gateway</h1>", "line 1"),
            (r#"{"hits": [{"score": 0.9}"#, "cut off"),
            (r#"{"status": {"error": "no such index"}}"#, "no such index"),
            (r#"[{"score": 1}, {"score": 2}]"#, "--scores distance"),
            ("[2, null]", "--missing"),
            (&"[".repeat(1000), "128 levels"),
        ] {
            let answer: serde_json::Value = serde_json::from_str(&ask(line)).unwrap();
            assert_mentions(answer["error"].as_str().unwrap(), [cause]);
            assert_eq!((&*ask("[2, 1]"), &*ask(".1 .9")), ("[2]", ".9"));
        }
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_mentions(
            &String::from_utf8(output.stderr).unwrap(),
            ["6 of the requests"],
        );
    });
}

#[test]
fn a_closed_pipe_is_quiet() {
    let scratch = Scratch::new();
    let run = scratch.file("run", long_run(1000));
    for threads in ["1", "2"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = process();
        command
            .args(["cut", "--policy", "all", "--threads", threads])
            .arg(&run)
            .stdout(writer);
        let output = command.output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(0), &b""[..])
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_no_panic() {
    let full = || {
        std::fs::File::options()
            .write(true)
            .open("/dev/full")
            .unwrap()
    };
    for arguments in [["cut", "data/2wiki.minilm.trec"], ["completions", "bash"]] {
        let output = process().args(arguments).stdout(full()).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_mentions(
            &String::from_utf8(output.stderr).unwrap(),
            ["cannot write the output"],
        );

        let silenced = process()
            .args(arguments)
            .stdout(full())
            .stderr(full())
            .status()
            .unwrap();
        assert_eq!(silenced.code(), Some(1));
    }
}
