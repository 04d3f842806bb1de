//! Replies on disk, one file each, so that no call is paid for twice.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use taak_formats::error::{Error, Result};
use taak_formats::output;

use super::Endpoint;
use super::wire::Reply;

#[derive(Debug, Clone)]
pub struct Cache {
    folder: PathBuf,
}

/// The place of one request's reply. Its name is a hash, so the request itself is not stored.
#[derive(Debug)]
pub struct Entry(PathBuf);

impl Cache {
    /// Fails now, before anything is paid for, if replies could not be saved.
    pub fn open(folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder)
            .and_then(|()| tempfile::tempfile_in(folder))
            .map_err(|error| {
                Error::file(
                    folder,
                    format_args!("{error}; name another folder with --cache"),
                )
            })?;
        Ok(Self {
            folder: folder.to_owned(),
        })
    }

    pub fn entry(&self, endpoint: &Endpoint, request: &str) -> Entry {
        let digest = Sha256::digest(format!("{}\n{request}", endpoint.uri()));
        let name = digest.iter().fold(String::new(), |mut name, byte| {
            let _ = write!(name, "{byte:02x}");
            name
        });
        Entry(self.folder.join(name).with_extension("json"))
    }
}

impl Entry {
    /// A damaged entry counts as absent, and is replaced by the next reply. So does a dropped call,
    /// which version 0.1 stored.
    pub fn load(&self) -> Option<Reply> {
        let reply = serde_json::from_slice(&fs::read(&self.0).ok()?).ok();
        reply.filter(Reply::is_worth_keeping)
    }

    pub fn save(&self, reply: &Reply) -> Result<()> {
        let json = serde_json::to_vec(reply).map_err(|error| Error::file(&self.0, error))?;
        output::write_file(&self.0, &json)
    }
}
