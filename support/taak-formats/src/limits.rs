//! How much input is too much. Past a limit, reading stops with a message that names it.

/// Bytes of decoded text in one line, one JSON value, or the rows of one query.
pub const MAX_RECORD_BYTES: usize = 256 << 20;

/// Results of one query.
pub const MAX_RESULTS: usize = 1_000_000;

/// Levels of nesting in JSON.
pub const MAX_JSON_DEPTH: usize = 128;

/// Items of one JSON array or object, and results and lists of one JSON value.
pub const MAX_JSON_ITEMS: usize = 10_000_000;

/// Bytes of memory for an input that has to be held whole.
pub const MAX_HELD_BYTES: usize = 2 << 30;

pub fn too_many_results() -> String {
    format!("a query has more than {MAX_RESULTS} results, which is the limit; keep fewer per query")
}

/// Counts the memory that a reader holds on to.
#[derive(Debug, Default)]
pub struct Held(usize);

impl Held {
    /// What a string costs beyond its text: its handle, and the allocator's rounding.
    pub const PER_STRING: usize = 48;

    pub fn add(&mut self, bytes: usize) -> Result<(), String> {
        self.0 = self.0.saturating_add(bytes);
        if self.0 > MAX_HELD_BYTES {
            return Err(format!(
                "holding this input takes more than {} GiB of memory, which is the limit; \
                 split it into smaller files",
                MAX_HELD_BYTES >> 30
            ));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holding_is_refused_only_past_the_limit() {
        let mut held = Held::default();
        assert!(held.add(MAX_HELD_BYTES).is_ok());
        assert!(held.add(1).unwrap_err().contains("2 GiB"));
    }
}
