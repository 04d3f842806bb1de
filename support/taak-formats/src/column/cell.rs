//! From a cell's text to its number: codes, units and currencies.

use super::code::Code;
use crate::delimiter::Delimiter;
use crate::error::quote;
use crate::number::{self, DecimalMark};

const CURRENCIES: &str = "$€£¥₹₩₽₺₪₫₱฿¢";
const CURRENCY_NAMES: &str = "USD EUR GBP CHF JPY CAD AUD CNY INR DKK NOK SEK kr Rs zł";

/// Needed only where a unit stands apart from its number, and so could be any word.
const UNITS: &str = "ns us µs μs ms s sec secs min h hr yr mo dy mn UTC GMT mm cm m km in ft feet \
    inches meters metres mi kt kts knots mph cfs cms g kg t mg l ml B kB KB MB GB KiB MiB GiB bytes \
    W kW MW GW kWh MWh Pa hPa kPa MPa mb mbar bar psi ppm ppb percent";

/// Whether `text` is a unit, or the width of a column in the RDB format of the USGS.
pub fn is_unit(text: &str) -> bool {
    let is_width = text.len() > 1
        && matches!(
            text.trim_start_matches(|c: char| c.is_ascii_digit()),
            "s" | "d" | "n"
        );
    let is_bracketed = text.starts_with(['(', '[']) && text.ends_with([')', ']']);
    let is_known = |text: &str| UNITS.split(' ').any(|unit| unit == text);
    let is_symbolic = text.starts_with(|c| "%‰°".contains(c) || CURRENCIES.contains(c))
        && !text.contains(|c: char| c.is_ascii_digit());
    let per = text.split_once('/').map_or(text, |(_, per)| per);
    let is_rate = is_known(per.trim_end_matches(['2', '3', '²', '³'])) || per == "L";
    let is_degrees = text.starts_with("deg");
    is_width
        || is_degrees
        || is_currency(text)
        || is_symbolic
        || is_rate
        || (is_bracketed && text.contains(char::is_alphabetic))
}

/// A number that is written with a unit or a currency.
#[derive(Debug, Clone, Copy)]
pub struct Quantity<'a> {
    number: &'a str,
    pub unit: &'a str,
    is_negated: bool,
}

impl<'a> Quantity<'a> {
    /// Takes `12.5 ms`, `-0.4%`, `-$1,200`, `EUR 5` or an accountant's `($30)` apart.
    pub fn of(text: &'a str) -> Option<Self> {
        let inner = text
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        let signed = inner.or_else(|| text.strip_prefix(['-', '\u{2212}']));
        let body = signed.unwrap_or(text);
        let start = body.find(|c: char| c.is_ascii_digit() || "-\u{2212}+.".contains(c))?;
        let (prefix, rest) = body.split_at(start);
        let is_exponent = |at: usize| {
            let power = rest[at..].strip_prefix(['e', 'E']).unwrap_or_default();
            power
                .trim_start_matches(['-', '+'])
                .starts_with(|c: char| c.is_ascii_digit())
        };
        let mut starts = rest.match_indices(|c: char| {
            c.is_alphabetic() || "%‰°".contains(c) || CURRENCIES.contains(c)
        });
        let end = starts.find(|&(at, _)| !is_exponent(at));
        let (number, suffix) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
        let number = number.trim_end_matches([' ', '\u{a0}', '\u{202f}']);
        let unit = match (prefix.trim(), suffix) {
            (prefix, "") if is_currency(prefix) => prefix,
            ("", unit) if !unit.is_empty() && !unit.contains([' ', '\t', ',', ';', '|']) => unit,
            _ => return None,
        };
        let is_number = number.ends_with(|c: char| c.is_ascii_digit())
            && (number::is_number(number) || number::is_number(&format!("{number},0")));
        is_number.then_some(Self {
            number,
            unit,
            is_negated: signed.is_some(),
        })
    }
}

fn is_currency(unit: &str) -> bool {
    let sign = unit.trim_start_matches(|c: char| c.is_ascii_uppercase());
    let is_sign = sign.chars().count() == 1 && CURRENCIES.contains(sign);
    is_sign || CURRENCY_NAMES.split(' ').any(|name| name == unit)
}

/// What a cell holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell {
    Number(f64),
    Empty,
    /// Missing, by a code that the user has declared.
    Coded,
}

/// Reads the cells of one column, which must all have one unit.
#[derive(Debug)]
pub struct Cells<'a> {
    codes: &'a [Code],
    mark: DecimalMark,
    /// Whether some values show which mark is the decimal one, so that `1,234` is no riddle.
    is_mark_shown: bool,
    /// The first value's unit and its text.
    first: Option<(String, String)>,
}

impl<'a> Cells<'a> {
    pub fn new(sample: &[&str], delimiter: Delimiter, codes: &'a [Code]) -> Self {
        let bare = |&text| Quantity::of(text).map_or(text, |quantity| quantity.number);
        let numbers: Vec<_> = sample.iter().map(bare).collect();
        // `1.200 €` between semicolons has no decimals, and nor has `2.500.000` anywhere.
        let is_money =
            |text: &&str| Quantity::of(text).is_some_and(|value| is_currency(value.unit));
        let is_continental = delimiter == Delimiter::SEMICOLON && sample.iter().any(is_money);
        let mut dotted = numbers.iter().filter(|number| number.contains('.'));
        let is_grouped = dotted
            .clone()
            .all(|number| number::is_number(&format!("{number},0")))
            && dotted.any(|number| is_continental || !number::is_number(number));
        let mark = match is_grouped {
            true => DecimalMark::Comma,
            false => DecimalMark::of(&numbers, delimiter),
        };
        let (decimal, thousands) = marks(mark);
        let shows_mark = |number: &&str| {
            let last = number
                .rfind(thousands)
                .filter(|_| number::is_number(number));
            last.is_some_and(|last| {
                number[last..].contains(decimal) || number[..last].contains(thousands)
            })
        };
        Self {
            codes,
            mark,
            is_mark_shown: is_grouped || numbers.iter().any(shows_mark),
            first: None,
        }
    }

    pub fn unit(&self) -> Option<&str> {
        let (unit, _) = self.first.as_ref()?;
        Some(unit.as_str()).filter(|unit| !unit.is_empty())
    }

    pub fn read(&mut self, text: &str) -> Result<Cell, String> {
        let parsed = self.parse(text);
        let number = parsed.as_ref().ok().map(|&(number, _)| number);
        if let Some(meaning) = Code::meaning_of(self.codes, text, number) {
            return Ok(if meaning.is_nan() {
                Cell::Coded
            } else {
                Cell::Number(meaning)
            });
        }
        let (number, unit) = parsed?;
        match &self.first {
            _ if number.is_nan() => return Ok(Cell::Empty),
            // Nothing is nothing in any unit.
            _ if number == 0.0 && unit.is_empty() => {}
            None => self.first = Some((unit.into(), text.into())),
            Some((usual, first)) if usual != unit => {
                return Err(format!(
                    "{} is not in the unit of the first value, {}; convert the values to one unit",
                    quote(text),
                    quote(first)
                ));
            }
            Some(_) => {}
        }
        Ok(Cell::Number(number))
    }

    #[inline]
    fn parse<'t>(&self, text: &'t str) -> Result<(f64, &'t str), String> {
        let refusal = match self.number(text, self.is_mark_shown) {
            Ok(number) => return Ok((number, "")),
            Err(refusal) => refusal,
        };
        let Some(quantity) = Quantity::of(text) else {
            let is_word = !number::is_number(text);
            return Err(refusal
                + &if is_word {
                    Code::advice(text)
                } else {
                    String::new()
                });
        };
        // Money does not have three decimals.
        let size = self.number(
            quantity.number,
            self.is_mark_shown || is_currency(quantity.unit),
        )?;
        Ok((
            if quantity.is_negated { -size } else { size },
            quantity.unit,
        ))
    }

    #[inline]
    fn number(&self, text: &str, may_be_grouped: bool) -> Result<f64, String> {
        number::parse(text, self.mark).or_else(|refusal| {
            let with_decimals = format!("{text}{}0", marks(self.mark).0);
            let is_grouped = may_be_grouped && text.ends_with(|c: char| c.is_ascii_digit());
            let number = number::parse(&with_decimals, self.mark).ok();
            number.filter(|_| is_grouped).ok_or(refusal)
        })
    }
}

/// The decimal mark, and the one between thousands.
fn marks(mark: DecimalMark) -> (char, char) {
    match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    }
}
