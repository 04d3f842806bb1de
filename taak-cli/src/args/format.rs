//! The value of `--format`.

use taak_formats::Format;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum FormatArg {
    /// A TREC run: query Q0 document rank score tag
    Trec,
    /// JSON Lines: a result, or a query's results, on each line
    #[value(alias = "ndjson")]
    Jsonl,
    /// JSON, such as the response of a search engine or a reranker
    Json,
    /// A table with a header, divided by commas, semicolons or bars
    Csv,
    /// A table with a header, divided by tabs
    Tsv,
    /// Bare scores: one to a line, or a query's to a line
    Numbers,
}

impl From<FormatArg> for Format {
    fn from(format: FormatArg) -> Self {
        match format {
            FormatArg::Trec => Self::Trec,
            FormatArg::Jsonl => Self::Jsonl,
            FormatArg::Json => Self::Json,
            FormatArg::Csv => Self::Csv,
            FormatArg::Tsv => Self::Tsv,
            FormatArg::Numbers => Self::Numbers,
        }
    }
}
