//! What every command has in common: help, exit codes, and writing a file whole.

use std::fs;

use taak_formats::output::write_file;

use crate::support::{Scratch, fails, succeeds, taak};

#[test]
fn bad_usage_exits_with_2() {
    assert!(fails(taak().arg("trim"), 2).contains("unrecognized subcommand"));
    assert!(fails(&mut taak(), 2).contains("Examples:"));
}

#[test]
fn every_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            succeeds(taak().args(["completions", shell])).contains("completions"),
            "{shell}"
        );
    }
}

#[test]
fn a_written_file_replaces_the_older_one_and_leaves_no_draft() {
    let scratch = Scratch::new();
    let path = scratch.file("policy.json", "older and longer");
    write_file(&path, b"newer").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "newer");
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn writing_through_a_link_keeps_the_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::new();
    let (target, link) = (scratch.file("target", "older"), scratch.path("link"));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    write_file(&link, b"newer").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "newer");
    assert_eq!(
        fs::metadata(&target).unwrap().permissions().mode() & 0o777,
        0o640
    );
}
