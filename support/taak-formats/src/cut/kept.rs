//! Writes the kept results by copying the text that they came from, so no field is touched.

use std::ops::Range;

use taak_rag::Cut;

use crate::List;

pub fn rows(text: &str, list: &List, cut: &Cut, out: &mut Vec<u8>) {
    // A list that came worst first has been turned round.
    let mut spans = Vec::from_iter(cut.indices().map(|index| list.spans[index].clone()));
    spans.sort_unstable_by_key(|span| span.start);
    for span in spans {
        out.extend_from_slice(text[span].as_bytes());
        out.push(b'\n');
    }
}

/// The kept numbers on one line, divided as the first two were. The line is there even if empty.
pub fn numbers(text: &str, list: &List, cut: &Cut, out: &mut Vec<u8>) {
    let separator = match &list.spans[..] {
        [first, second, ..] => &text[first.end..second.start],
        _ => "",
    };
    let kept: Vec<_> = cut
        .indices()
        .map(|index| &text[list.spans[index].clone()])
        .collect();
    out.extend_from_slice(kept.join(separator).as_bytes());
    out.push(b'\n');
}

/// The JSON value at `value` without the elements and members that were cut, laid out as it was.
pub fn json<'a>(
    text: &str,
    value: Range<usize>,
    lists: impl Iterator<Item = (&'a List, &'a Cut)>,
    out: &mut Vec<u8>,
) {
    let mut dropped = Vec::new();
    for (list, cut) in lists {
        for spans in list.companions.iter().chain([&list.spans]) {
            let numbered = spans.iter().enumerate();
            dropped.extend(
                numbered
                    .filter(|&(index, _)| !cut.keeps(index))
                    .map(|(_, span)| span),
            );
        }
    }
    dropped.sort_unstable_by_key(|span| span.start);

    let (text, mut from) = (&text.as_bytes()[..value.end], value.start);
    for span in dropped {
        copy_with_plain_line_ends(&text[from..span.start], out);
        let after = text[span.end..].trim_ascii_start();
        if let Some(next) = after.strip_prefix(b",") {
            from = text.len() - next.trim_ascii_start().len();
            continue;
        }
        // The last element takes the comma before it, or else all that was between the brackets.
        trim_end(out);
        let had_comma = out.pop_if(|last| *last == b',').is_some();
        trim_end(out);
        from = if had_comma {
            span.end
        } else {
            text.len() - after.len()
        };
    }
    copy_with_plain_line_ends(&text[from..], out);
    out.push(b'\n');
}

/// In valid JSON, a carriage return can only be white space.
fn copy_with_plain_line_ends(text: &[u8], out: &mut Vec<u8>) {
    text.split(|&byte| byte == b'\r')
        .for_each(|piece| out.extend_from_slice(piece));
}

fn trim_end(out: &mut Vec<u8>) {
    out.truncate(out.trim_ascii_end().len());
}
