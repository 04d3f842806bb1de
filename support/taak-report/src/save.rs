//! Writes a page, a picture or a policy, but never over the user's data: `--html a.trec b.trec`,
//! with the page's name forgotten, would destroy a run.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use taak_formats::error::{Error, Result};
use taak_formats::output;

/// How to tell that an older file is of the kind being written, and so may be replaced.
struct Kind {
    name: &'static str,
    endings: &'static [&'static str],
    /// Judges a file of any other name by its first characters.
    begins: fn(&str) -> bool,
}

/// Writes HTML or SVG to `path`, whole or not at all. It refuses to replace another kind of file.
pub fn save(path: &Path, document: &str) -> Result<()> {
    let kind = Kind {
        name: "a page or a picture",
        endings: &["html", "htm", "svg"],
        begins: |start| start.starts_with('<'),
    };
    kind.save(path, document)
}

/// The same for a policy's JSON.
pub fn save_policy(path: &Path, json: &str) -> Result<()> {
    let kind = Kind {
        name: "a policy",
        endings: &["json"],
        begins: |start| start.contains("\"taak-policy\""),
    };
    kind.save(path, json)
}

impl Kind {
    fn save(&self, path: &Path, document: &str) -> Result<()> {
        if self.would_destroy(path) {
            return Err(Error::usage(format_args!(
                "{} exists and is not {}; give another name, or remove it first",
                path.display(),
                self.name
            )));
        }
        output::write_file(path, document.as_bytes())
    }

    fn would_destroy(&self, path: &Path) -> bool {
        let ending = path.extension().unwrap_or_default();
        let is_named_so = self
            .endings
            .iter()
            .any(|own| ending.eq_ignore_ascii_case(own));
        if is_named_so || !path.is_file() {
            return false;
        }
        let mut start = Vec::new();
        let read = File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
        read.is_ok_and(|length| length > 0) && !(self.begins)(&String::from_utf8_lossy(&start))
    }
}
