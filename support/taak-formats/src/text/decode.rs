//! Turns bytes in whatever encoding into UTF-8, a piece at a time.

use encoding_rs::{DecoderResult, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub enum Decoder {
    /// UTF-8, in which a byte that does not fit is read as Windows-1252. Deciding byte by byte
    /// needs no look ahead, and a stray byte leaves the text around it as it was.
    Lenient { guessed: bool },
    /// An encoding that the file or the user has declared.
    Strict(encoding_rs::Decoder),
}

impl Decoder {
    /// The decoder for a text that begins with `start`. A byte-order mark wins over `declared`.
    pub fn new(start: &[u8], declared: Option<&'static Encoding>) -> Self {
        let unmarked_utf16 = match start {
            [1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
        match marked.or(declared).or(unmarked_utf16) {
            Some(encoding) => Self::Strict(encoding.new_decoder_with_bom_removal()),
            None => Self::Lenient { guessed: false },
        }
    }

    /// Whether any byte so far was taken for Windows-1252.
    pub fn has_guessed(&self) -> bool {
        matches!(self, Self::Lenient { guessed: true })
    }

    /// Appends `bytes` to `text`, and returns how many were used. The rest begin a character and
    /// must be offered again. On failure, `text` ends just before the fault.
    pub fn decode(&mut self, bytes: &[u8], last: bool, text: &mut String) -> Result<usize, String> {
        match self {
            Self::Lenient { guessed } => Ok(decode_leniently(bytes, last, text, guessed)),
            Self::Strict(decoder) => {
                let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
                // A piece of its own, since encoding_rs touches all of a string's spare capacity.
                let mut piece = String::with_capacity(room.unwrap_or_default());
                let (result, used) =
                    decoder.decode_to_string_without_replacement(bytes, &mut piece, last);
                text.push_str(&piece);
                match result {
                    DecoderResult::Malformed(..) => Err(format!(
                        "the text is not valid {}; it is cut off, damaged or in another encoding",
                        decoder.encoding().name()
                    )),
                    _ => Ok(used),
                }
            }
        }
    }
}

fn decode_leniently(bytes: &[u8], last: bool, text: &mut String, guessed: &mut bool) -> usize {
    // Checking a whole piece at once is several times faster than walking its chunks.
    if let Ok(valid) = str::from_utf8(bytes) {
        text.push_str(valid);
        return bytes.len();
    }
    let mut used = 0;
    for chunk in bytes.utf8_chunks() {
        let invalid = chunk.invalid();
        text.push_str(chunk.valid());
        used += chunk.valid().len();
        if invalid.is_empty() || (!last && used + invalid.len() == bytes.len()) {
            break;
        }
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(invalid).0);
        used += invalid.len();
        *guessed = true;
    }
    used
}

/// Rewrites the line ends of a text whose first line ends in a lone carriage return, as some
/// spreadsheets on macOS save it. In any other text, a carriage return is left for the records.
#[derive(Debug, Default)]
pub enum LineEnds {
    #[default]
    Unknown,
    /// A piece ended in this many carriage returns, held back until the next one tells their kind.
    AfterReturns(usize),
    Feeds,
    Returns,
}

impl LineEnds {
    /// Mends `text[from..]`, the piece that was just appended.
    pub fn mend(&mut self, text: &mut String, from: usize) {
        if let Self::AfterReturns(count) = *self {
            text.insert_str(from, &"\r".repeat(count));
            *self = Self::Unknown;
        }
        if matches!(self, Self::Unknown)
            && let Some(at) = memchr::memchr2(b'\r', b'\n', &text.as_bytes()[from..])
        {
            *self = match &text.as_bytes()[from + at..] {
                // Python's csv module doubles the carriage return on Windows.
                [b'\n', ..] | [b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..] => Self::Feeds,
                held @ ([b'\r'] | [b'\r', b'\r']) => Self::AfterReturns(held.len()),
                _ => Self::Returns,
            };
            if matches!(self, Self::AfterReturns(_)) {
                text.truncate(from + at);
            }
        }
        if matches!(self, Self::Returns) {
            let piece = text[from..].replace('\r', "\n");
            text.replace_range(from.., &piece);
        }
    }
}
