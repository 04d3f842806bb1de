//! Where results and messages go: data to standard output or a file, the rest to standard error.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::error::{Error, Result};

/// Buffered standard output. Flush it before returning, or a full disk goes unnoticed.
pub fn stdout() -> BufWriter<StdoutLock<'static>> {
    BufWriter::new(io::stdout().lock())
}

/// Writes a whole file or nothing: after a failure, an older file at `path` is intact.
pub fn write_file(path: &Path, contents: &[u8]) -> Result<()> {
    if path == Path::new("-") {
        let mut out = stdout();
        out.write_all(contents)?;
        return Ok(out.flush()?);
    }
    replace(path, contents).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Error::ClosedPipe,
        _ => Error::data(format_args!("cannot write {}: {error}", path.display())),
    })
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let older = fs::metadata(path).ok();
    // A device or a pipe must be written to, not renamed over.
    if older.as_ref().is_some_and(|older| !older.is_file()) {
        return fs::write(path, contents);
    }
    // Replace what a symbolic link points to, and keep the link.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(Path::new("."));
    // `create_new` gives the permissions of any new file, where tempfile's own are private.
    let mut draft = tempfile::Builder::new()
        .prefix(".taak-")
        .make_in(folder, |draft| fs::File::create_new(draft))?;
    if let Some(older) = older {
        draft.as_file().set_permissions(older.permissions())?;
    }
    draft.as_file_mut().write_all(contents)?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}

/// Whether standard output may carry colour.
pub fn colour() -> bool {
    wants_colour(&io::stdout())
}

fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

static HUSHED: AtomicBool = AtomicBool::new(false);

/// Stops all messages, for tests and fuzz targets that call the readers thousands of times.
pub fn hush() {
    HUSHED.store(true, Ordering::Relaxed);
}

pub fn note(message: impl Display) {
    tell("note", AnsiColor::Cyan, message);
}

pub fn warn(message: impl Display) {
    tell("warning", AnsiColor::Yellow, message);
}

pub fn report(error: &Error) {
    tell("error", AnsiColor::Red, error);
}

fn tell(label: &str, colour: AnsiColor, message: impl Display) {
    if HUSHED.load(Ordering::Relaxed) {
        return;
    }
    let mut stderr = io::stderr().lock();
    let style = if wants_colour(&stderr) {
        colour.on_default().bold()
    } else {
        Style::new()
    };
    // There is nowhere left to report a failure to write to standard error.
    let _ = writeln!(stderr, "{style}{label}:{style:#} {message}");
}

/// A bar of `len` steps on standard error, drawn only on a terminal and cleared when dropped.
pub fn progress(len: u64, label: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left")
        .expect("the template is valid");
    ProgressBar::new(len)
        .with_style(style)
        .with_message(label)
        .with_finish(ProgressFinish::AndClear)
}
