//! The charts' colours, each with a twin for dark pages.

use std::fmt::Write;

use plotters::style::RGBColor;

/// What a mark is drawn in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Colour {
    Blue,
    Orange,
    Green,
    Red,
    Purple,
    Teal,
    Grey,
    /// The colour of text.
    Ink,
    /// The colour of grid lines.
    Faint,
    /// The colour of the background.
    Paper,
}

impl Colour {
    const ALL: [Self; 10] = [
        Self::Blue,
        Self::Orange,
        Self::Green,
        Self::Purple,
        Self::Red,
        Self::Teal,
        Self::Grey,
        Self::Ink,
        Self::Faint,
        Self::Paper,
    ];
    const HUES: usize = 6;

    /// The colour of the `index`th of several series. The hues repeat after six.
    pub fn nth(index: usize) -> Self {
        Self::ALL[index % Self::HUES]
    }

    fn light_and_dark(self) -> (u32, u32) {
        match self {
            Self::Blue => (0x0969DA, 0x58A6FF),
            Self::Orange => (0xD16100, 0xF5A04C),
            Self::Green => (0x1A7F37, 0x56D364),
            Self::Red => (0xCF222E, 0xFF7B72),
            Self::Purple => (0x8250DF, 0xBC8CFF),
            Self::Teal => (0x0E8A94, 0x39C5CF),
            Self::Grey => (0x6E7781, 0x8B949E),
            Self::Ink => (0x1F2328, 0xE6EDF3),
            Self::Faint => (0xE4E8EC, 0x262C34),
            Self::Paper => (0xFFFFFF, 0x0D1117),
        }
    }

    pub(super) fn rgb(self) -> RGBColor {
        let [_, red, green, blue] = self.light_and_dark().0.to_be_bytes();
        RGBColor(red, green, blue)
    }

    /// CSS that clears the lines around each letter, and on a dark page swaps each colour for its
    /// twin. A viewer that ignores it shows the light chart on the chart's own background.
    pub(super) fn style() -> String {
        let (paper, dark_paper) = Self::Paper.light_and_dark();
        let mut css = format!(
            "text{{paint-order:stroke;stroke:#{paper:06X};stroke-width:0.3em}}\
             @media (prefers-color-scheme:dark){{text{{stroke:#{dark_paper:06X}}}"
        );
        for (light, dark) in Self::ALL.map(Self::light_and_dark) {
            for paint in ["fill", "stroke"] {
                let _ = write!(css, "[{paint}='#{light:06X}']{{{paint}:#{dark:06X}}}");
            }
        }
        css + "}"
    }
}
