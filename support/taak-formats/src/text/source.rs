//! A file or standard input, as decompressed and decoded text.

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;
use flate2::read::MultiGzDecoder;

use super::decode::{Decoder, LineEnds};
use crate::error::{Error, Result};
use crate::output;

/// The most that one read takes. It also sets the size of the blocks that threads share out.
pub const BLOCK_BYTES: usize = 128 << 10;

const GZIP: &[u8] = b"\x1f\x8b";

/// How files begin that people have to hand but that are not text.
const UNREADABLE: &[(&[u8], &str)] = &[
    (
        b"PK\x03\x04",
        "an Excel workbook or a zip archive; save or unpack it as CSV",
    ),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"),
    (
        b"PAR1\x15",
        "a Parquet file; export it as CSV or JSON Lines",
    ),
    (b"\x93NUMP", "a NumPy array; save it with numpy.savetxt"),
    (
        b"\x28\xb5\x2f\xfd",
        "compressed with zstd; pipe it through `zstd -dc`",
    ),
    (b"\xfd7zXZ", "compressed with xz; pipe it through `xz -dc`"),
    (
        b"BZh91",
        "compressed with bzip2; pipe it through `bzip2 -dc`",
    ),
    (b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
    (GZIP, "compressed twice; pipe it through `gzip -dc`"),
];

type Bytes = Box<dyn Read + Send>;

pub struct Source {
    name: Arc<str>,
    bytes: Bytes,
    declared: Option<&'static Encoding>,
    /// A regular file, with the position at which reading began.
    file: Option<(File, u64)>,
    decoder: Decoder,
    line_ends: LineEnds,
    buffer: Vec<u8>,
    /// How many bytes at the start of `buffer` the decoder has yet to use.
    left_over: usize,
    warned: bool,
}

impl Source {
    /// Opens a file, or standard input for no path or `-`.
    pub fn open(path: Option<&Path>, declared: Option<&'static Encoding>) -> Result<Self> {
        const STDIN: &str = "standard input";
        match path.filter(|&path| path != Path::new("-")) {
            Some(path) => {
                let file = File::open(path).map_err(|error| Error::file(path, error))?;
                Self::from_file(&path.display().to_string(), file, declared)
            }
            None => {
                if io::IsTerminal::is_terminal(&io::stdin()) {
                    output::note("reading from the keyboard: end with Ctrl-D, or name a file");
                }
                match stdin_as_file() {
                    Some(file) => Self::from_file(STDIN, file, declared),
                    None => Self::new(STDIN, io::stdin(), declared),
                }
            }
        }
    }

    fn from_file(name: &str, mut file: File, declared: Option<&'static Encoding>) -> Result<Self> {
        let is_regular = file.metadata().is_ok_and(|metadata| metadata.is_file());
        let again = is_regular
            .then(|| file.try_clone().ok().zip(file.stream_position().ok()))
            .flatten();
        Ok(Self {
            file: again,
            ..Self::new(name, file, declared)?
        })
    }

    /// Reads any stream of bytes, once.
    pub fn new(
        name: &str,
        bytes: impl Read + Send + 'static,
        declared: Option<&'static Encoding>,
    ) -> Result<Self> {
        let failed = |error| Error::file(name, describe(&error));
        let (mut start, mut bytes) = peek(Box::new(bytes)).map_err(failed)?;
        if start.starts_with(GZIP) {
            (start, bytes) = peek(Box::new(MultiGzDecoder::new(bytes))).map_err(failed)?;
        }
        if let Some((_, kind)) = UNREADABLE
            .iter()
            .find(|(magic, _)| start.starts_with(magic))
        {
            return Err(Error::data(format_args!("{name} is {kind}")));
        }
        Ok(Self {
            name: name.into(),
            bytes,
            declared,
            file: None,
            decoder: Decoder::new(&start, declared),
            line_ends: LineEnds::default(),
            buffer: vec![0; BLOCK_BYTES],
            left_over: 0,
            warned: false,
        })
    }

    pub fn name(&self) -> &Arc<str> {
        &self.name
    }

    /// Whether this is a file, which can be read twice, as a pipe cannot.
    pub fn can_rewind(&self) -> bool {
        self.file.is_some()
    }

    /// Starts again from the beginning.
    pub fn rewind(&mut self) -> Result<()> {
        let failed = |cause: &dyn fmt::Display| Error::file(&*self.name, cause);
        let (mut file, start) = self
            .file
            .take()
            .ok_or_else(|| failed(&"cannot be read twice"))?;
        file.seek(SeekFrom::Start(start))
            .map_err(|error| failed(&error))?;
        *self = Self {
            warned: self.warned,
            ..Self::from_file(&self.name, file, self.declared)?
        };
        Ok(())
    }

    /// Appends the text that has arrived, waiting only if none has. Returns false at the end.
    pub fn read_into(&mut self, text: &mut String) -> Result<bool, String> {
        let count = read_some(&mut self.bytes, &mut self.buffer[self.left_over..])
            .map_err(|error| describe(&error))?;
        let (filled, from) = (self.left_over + count, text.len());
        text.try_reserve(filled).map_err(|_| "out of memory")?;
        let decoded = self
            .decoder
            .decode(&self.buffer[..filled], count == 0, text);
        self.line_ends.mend(text, from);
        let used = decoded?;
        self.buffer.copy_within(used..filled, 0);
        self.left_over = filled - used;

        if self.decoder.has_guessed() && !std::mem::replace(&mut self.warned, true) {
            output::warn(format_args!(
                "{} is not UTF-8 and is read as Windows-1252; if that is wrong, pass --encoding",
                self.name
            ));
        }
        Ok(count > 0)
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}

/// Standard input as a file, so that `taak cut < run.trec` can be read twice like `run.trec`.
#[cfg(unix)]
fn stdin_as_file() -> Option<File> {
    use std::os::fd::AsFd;
    io::stdin()
        .as_fd()
        .try_clone_to_owned()
        .ok()
        .map(File::from)
}

#[cfg(not(unix))]
fn stdin_as_file() -> Option<File> {
    None
}

/// The first few bytes, and a stream that still begins with them.
fn peek(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let (mut start, mut filled) = (vec![0; 5], 0);
    // A whole line may be all there is until it has been answered. A blank one needs no answer.
    while filled < start.len() && !matches!(start[..filled], [_, .., b'\n']) {
        match read_some(&mut bytes, &mut start[filled..])? {
            0 => break,
            count => filled += count,
        }
    }
    start.truncate(filled);
    Ok((start.clone(), Box::new(Cursor::new(start).chain(bytes))))
}

fn read_some(bytes: &mut Bytes, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match bytes.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

fn describe(error: &io::Error) -> String {
    // Only the decompressor makes errors that do not come from the operating system.
    match error.raw_os_error() {
        Some(_) => error.to_string(),
        None => format!("the gzip data is cut off or damaged ({error})"),
    }
}
