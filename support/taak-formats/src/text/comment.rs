//! Lines that are about the data and not part of it.

/// A line that begins like a comment, or the fence of a Markdown code block that was copied with
/// the data. A spreadsheet's `#N/A` or `#DIV/0!` is a value that went wrong, and no comment.
pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    if !line.starts_with('#') {
        return line.starts_with("//") || line.starts_with("```");
    }
    let word = line.split([' ', '\t', ',', ';']).next().unwrap_or_default();
    word != "#N/A" && !(word.ends_with(['!', '?']) && word.len() > 2)
}

/// A comment with a space after its mark. Without one, the line could be a row whose id is `#1`.
pub fn is_prose(line: &str) -> bool {
    matches!(line.split_ascii_whitespace().next(), Some("#" | "//"))
}
