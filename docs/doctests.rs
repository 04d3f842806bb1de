//! Runs the Rust examples of the README and the manual. Those of `integrations.md` need the search
//! libraries, and run in `taak-examples`.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    models: "models.md",
    calibration: "calibration.md",
    fusion: "fusion.md",
    maxima: "maxima.md",
    rag_readme: "../taak-rag/README.md",
    readme: "../README.md",
    rust: "rust.md",
    statistics: "statistics.md",
    stream: "stream.md",
}
