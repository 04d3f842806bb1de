//! Finds where records end in text that arrives in pieces, looking at each byte once.

use csv_core::ReadRecordResult;

use crate::delimiter::csv_reader;
use crate::limits::MAX_JSON_DEPTH;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    Lines,
    /// Lines of fields with this delimiter; a quoted field can hold line ends.
    Quoted(u8),
    /// JSON objects and arrays, each on as many lines as it likes.
    Json,
    /// JSON objects and arrays that never span lines, so that a broken one ends with its line.
    JsonLines,
}

#[derive(Debug)]
pub enum Framer {
    Lines,
    Quoted(Box<csv_core::Reader>),
    Json(JsonFramer),
}

impl Framer {
    pub fn new(framing: Framing) -> Self {
        match framing {
            Framing::Lines => Self::Lines,
            Framing::Quoted(delimiter) => Self::Quoted(Box::new(csv_reader(delimiter))),
            Framing::Json | Framing::JsonLines => Self::Json(JsonFramer {
                spans_lines: framing == Framing::Json,
                ..JsonFramer::default()
            }),
        }
    }

    /// Reads on through `bytes`, and calls `ends_at` with the offset just past each record.
    pub fn feed(&mut self, bytes: &[u8], mut ends_at: impl FnMut(usize)) -> Result<(), String> {
        match self {
            Self::Lines => memchr::memchr_iter(b'\n', bytes).for_each(|at| ends_at(at + 1)),
            Self::Quoted(reader) => {
                let (mut fields, mut field_ends, mut at) = ([0; 1024], [0; 32], 0);
                while at < bytes.len() {
                    let (result, used, ..) =
                        reader.read_record(&bytes[at..], &mut fields, &mut field_ends);
                    at += used;
                    if result == ReadRecordResult::Record {
                        ends_at(at);
                    }
                }
            }
            Self::Json(framer) => {
                let mut at = 0;
                while let Some(skipped) = framer.next_of_note(&bytes[at..]) {
                    at += skipped + 1;
                    if framer.ends_with(bytes[at - 1])? {
                        ends_at(at);
                    }
                }
            }
        }
        Ok(())
    }
}

/// Refuses a line of JSON that is nested too deep, as framing it would have.
pub fn check_depth(line: &str) -> Result<(), String> {
    Framer::new(Framing::JsonLines).feed(line.as_bytes(), drop)
}

/// Follows brackets and strings only. Whether a record is valid JSON is the parser's business.
#[derive(Debug, Default)]
pub struct JsonFramer {
    spans_lines: bool,
    depth: usize,
    place: Place,
}

#[derive(Debug, Default, Clone, Copy)]
enum Place {
    #[default]
    Structure,
    String,
    Escape,
    /// On a line that does not open an object or an array, such as a comment.
    Prose,
}

impl JsonFramer {
    /// Where the next byte is that can change anything.
    #[inline]
    fn next_of_note(&self, bytes: &[u8]) -> Option<usize> {
        let is_structural = |byte: &u8| matches!(byte, b'"' | b'[' | b']' | b'{' | b'}' | b'\n');
        match self.place {
            Place::String => memchr::memchr3(b'"', b'\\', b'\n', bytes),
            Place::Structure if self.depth > 0 => bytes.iter().position(is_structural),
            _ => (!bytes.is_empty()).then_some(0),
        }
    }

    /// Takes one byte, and says whether a record ends with it.
    fn ends_with(&mut self, byte: u8) -> Result<bool, String> {
        match (self.place, byte) {
            (Place::Structure, b'\n') if self.spans_lines && self.depth > 0 => {}
            (_, b'\n') => {
                (self.place, self.depth) = (Place::Structure, 0);
                return Ok(true);
            }
            (Place::Escape, _) => self.place = Place::String,
            (Place::String, b'\\') => self.place = Place::Escape,
            (Place::String, b'"') => self.place = Place::Structure,
            (Place::String | Place::Prose, _) => {}
            (Place::Structure, b'[' | b'{') => {
                self.depth += 1;
                if self.depth > MAX_JSON_DEPTH {
                    return Err(format!(
                        "the JSON is nested more than {MAX_JSON_DEPTH} levels deep, which is the limit"
                    ));
                }
            }
            (Place::Structure, b'!'..=b'~') if self.depth == 0 => self.place = Place::Prose,
            (Place::Structure, b'"') => self.place = Place::String,
            (Place::Structure, b']' | b'}') => {
                self.depth -= 1;
                return Ok(self.depth == 0);
            }
            (Place::Structure, _) => {}
        }
        Ok(false)
    }
}
