//! From bytes to blocks of whole records: decompression, decoding and framing, for every format.

mod block;
mod comment;
mod decode;
mod frame;
mod reader;
mod source;

pub use block::{Block, Fault};
pub use comment::{is_comment, is_prose};
pub use frame::{Framing, check_depth};
pub use reader::Reader;
pub use source::{BLOCK_BYTES, Source};

use std::path::Path;

use super::limits::MAX_RECORD_BYTES;
use crate::error::{Error, Result};

/// The whole of a small file, decoded.
pub fn read_text(path: &Path) -> Result<String> {
    read_all(Source::open(Some(path), None)?)
}

pub fn read_all(mut source: Source) -> Result<String> {
    let (name, mut text) = (source.name().clone(), String::new());
    while source
        .read_into(&mut text)
        .map_err(|message| Error::file(&*name, message))?
    {
        if text.len() > MAX_RECORD_BYTES {
            let limit = MAX_RECORD_BYTES >> 20;
            return Err(Error::file(
                &*name,
                format_args!("runs past {limit} MiB, which is the limit"),
            ));
        }
    }
    Ok(text)
}
