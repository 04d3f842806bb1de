//! Finds all the words of a short line at once, which is most of the work of reading a TREC run.

/// The words that `str::split_ascii_whitespace` gives, found without a branch for each byte.
#[derive(Debug, Clone, Copy)]
pub struct Words<'a> {
    line: &'a str,
    /// A bit for the first byte of each word, and one for the byte after each.
    starts: u64,
    ends: u64,
}

impl<'a> Words<'a> {
    /// Nothing if the line has more bytes than the masks have room for.
    #[inline]
    pub fn of(line: &'a str) -> Option<Self> {
        /// Multiplying by this moves the low bit of each of eight bytes into the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;

        let mut bytes = [b' '; 64];
        bytes[..63]
            .get_mut(..line.len())?
            .copy_from_slice(line.as_bytes());
        // Spelled out, and with `|`, so that the compiler turns it into vector comparisons.
        for byte in &mut bytes {
            let is = |space| *byte == space;
            *byte = u8::from(is(b' ') | is(b'\t') | is(b'\n') | is(b'\r') | is(b'\x0c'));
        }
        let chunks = bytes.as_chunks().0.iter().rev();
        let spaces = chunks.fold(0, |mask, &chunk| {
            mask << 8 | u64::from_le_bytes(chunk).wrapping_mul(GATHER) >> 56
        });
        let after_space = spaces << 1 | 1;
        Some(Self {
            line,
            starts: !spaces & after_space,
            ends: spaces & !after_space,
        })
    }

    #[inline]
    pub fn count(self) -> usize {
        self.starts.count_ones() as usize
    }

    /// The word at an index below `count`.
    #[inline]
    pub fn get(self, index: usize) -> &'a str {
        let nth = |bits: u64| {
            (0..index)
                .fold(bits, |bits, _| bits & (bits - 1))
                .trailing_zeros() as usize
        };
        &self.line[nth(self.starts)..nth(self.ends)]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(5),
            failure_persistence: None,
            ..ProptestConfig::with_cases(2000)
        })]

        #[test]
        fn agrees_with_the_standard_library(
            line in "([a!é\u{a0}\u{7f}]{0,12}[ \t\r\x0c\x0b\0]{0,2}){0,6}",
        ) {
            let found = Words::of(&line)
                .map(|words| (0..words.count()).map(|index| words.get(index)).collect::<Vec<_>>());
            let expected = (line.len() < 64).then(|| line.split_ascii_whitespace().collect());
            prop_assert_eq!(found, expected);
        }
    }
}
