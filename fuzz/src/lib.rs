//! Inputs that several fuzz targets share.

use std::io::{self, Cursor, Read};

use arbitrary::Arbitrary;
use taak_formats::text::Source;
use taak_stats::Real;

/// The slowest solvers are quadratic or worse, and short lists reach all their branches.
const MOST_VALUES: usize = 64;

/// Arbitrary bits reach the extremes, but seldom make a sample that passes the checks and has
/// ties or clusters. The other kinds do.
#[derive(Debug, Arbitrary)]
pub enum Values {
    Wide(Vec<f64>),
    Narrow(Vec<f32>),
    /// Steps of a grid, in some unit and from some origin.
    Grid {
        steps: Vec<u8>,
        unit: f64,
        origin: f32,
    },
    /// Positive, over a few orders of magnitude.
    Spread(Vec<u16>),
}

impl Values {
    pub fn to_vec<T: Real>(&self) -> Vec<T> {
        let values: Vec<f64> = match self {
            Self::Wide(values) => values.clone(),
            Self::Narrow(values) => values.iter().copied().map(f64::from).collect(),
            Self::Grid {
                steps,
                unit,
                origin,
            } => steps
                .iter()
                .map(|&step| f64::from(*origin) + f64::from(step) * unit)
                .collect(),
            Self::Spread(logs) => logs
                .iter()
                .map(|&log| (f64::from(log) / 4096.0 - 8.0).exp())
                .collect(),
        };
        values
            .into_iter()
            .take(MOST_VALUES)
            .map(T::narrow)
            .collect()
    }

    /// The finite values, in ascending order.
    pub fn sorted<T: Real>(&self) -> Vec<T> {
        let mut values = self.to_vec::<T>();
        values.retain(|value| value.widen().is_finite());
        values.sort_by(|a, b| a.widen().total_cmp(&b.widen()));
        values
    }
}

/// Opens some bytes as a pipe that delivers them `piece` at a time.
pub fn pipe(bytes: &[u8], piece: usize) -> taak_formats::error::Result<Source> {
    taak_formats::output::hush();
    Source::new(
        "input",
        Trickle {
            bytes: Cursor::new(bytes.to_vec()),
            piece,
        },
        None,
    )
}

struct Trickle {
    bytes: Cursor<Vec<u8>>,
    piece: usize,
}

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let piece = self.piece.min(buffer.len());
        self.bytes.read(&mut buffer[..piece])
    }
}
