//! Parsers for numbers in a range.

fn number(text: &str, expected: &str, valid: fn(f64) -> bool) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|&value| valid(value));
    value.ok_or_else(|| format!("expected {expected}"))
}

pub fn finite(text: &str) -> Result<f64, String> {
    number(text, "a finite number", f64::is_finite)
}

pub fn positive(text: &str) -> Result<f64, String> {
    number(text, "a number above 0", |x| x > 0.0 && x.is_finite())
}

pub fn fraction(text: &str) -> Result<f64, String> {
    number(text, "a number between 0 and 1, such as 0.99", |x| {
        x > 0.0 && x < 1.0
    })
}
