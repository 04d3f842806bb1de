//! Numbers and foreign text, made fit to show.

/// A share as a percentage with one decimal and no sign: `0.392` is `39.2`.
pub fn percent(share: f64) -> String {
    format!("{:.1}", in_points(share))
}

/// A difference of shares in percentage points, with its sign, which for 0 is plus.
pub fn points(share: f64) -> String {
    format!("{:+.1}", in_points(share))
}

/// What would round to `-0.0` is 0.
fn in_points(share: f64) -> f64 {
    Some(100.0 * share)
        .filter(|points| !(-0.05 < *points && *points <= 0.0))
        .unwrap_or(0.0)
}

/// `value` to at most `digits` significant digits, with an exponent when it is very large or small.
pub fn significant(value: f64, digits: usize) -> String {
    let decimals = digits.saturating_sub(1);
    // Rounding the largest floats upward overflows.
    let rounded = format!("{value:.decimals$e}")
        .parse::<f64>()
        .ok()
        .filter(|rounded| rounded.is_finite())
        .unwrap_or(value);
    if rounded == 0.0 {
        "0".to_owned()
    } else if (1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// `text` with its control characters spelled out, since a terminal obeys them and XML forbids them.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// `text`, printable, with an ellipsis in place of whatever exceeds `limit` characters.
pub(super) fn shortened(text: &str, limit: usize) -> String {
    let text = printable(text);
    if text.chars().count() <= limit {
        return text;
    }
    let kept = text.chars().take(limit.saturating_sub(1));
    kept.chain(['…']).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_leading_digits_at_any_size() {
        assert_eq!(significant(0.123_456, 3), "0.123");
        assert_eq!(significant(-1234.5, 2), "-1200");
        assert_eq!(significant(0.1 + 0.2, 12), "0.3");
        assert_eq!(significant(1.2345e-18, 3), "1.23e-18");
        assert_eq!(significant(-0.0, 3), "0");
        assert_eq!(significant(f64::MAX, 2), "1.7976931348623157e308");
        assert_eq!(significant(f64::INFINITY, 2), "inf");
    }

    #[test]
    fn nothing_rounds_to_minus_zero() {
        let shares = [-0.0, -1e-17, -0.000_49, -0.004, 0.25];
        assert_eq!(
            shares.map(points),
            ["+0.0", "+0.0", "+0.0", "-0.4", "+25.0"]
        );
        assert_eq!(shares.map(percent), ["0.0", "0.0", "0.0", "-0.4", "25.0"]);
    }

    #[test]
    fn control_characters_are_spelled_out() {
        assert_eq!(printable("é\u{1b}[2J\n"), "é\\u{1b}[2J\\n");
    }

    #[test]
    fn long_text_is_cut_between_characters() {
        assert_eq!(shortened("éééé", 4), "éééé");
        assert_eq!(shortened("ééééé", 4), "ééé…");
    }
}
