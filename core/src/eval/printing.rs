//! Numbers and strings as OCaml prints and reads them.

use crate::language::Language;
use crate::syntax::{Conversion, Format, literals};

/// A known value that has no parts.
#[derive(Clone, Debug, PartialEq)]
pub enum Plain {
    Int(i64),
    Bool(bool),
    Float(f64),
    Char(u8),
    String(Vec<u8>),
    Unit,
}

/// An unknown is printed as `?`.
pub fn formatted(format: &Format, values: &[Option<Plain>], language: Language) -> Vec<u8> {
    let mut text = Vec::new();
    for ((before, conversion), value) in format.conversions.iter().zip(values) {
        text.extend(before);
        text.extend(
            value.as_ref().map_or(b"?".into(), |value| converted(conversion, value, language)),
        );
    }
    [text, format.end.clone()].concat()
}

fn converted(
    Conversion { flags, width, precision, letter, .. }: &Conversion,
    value: &Plain,
    language: Language,
) -> Vec<u8> {
    let is_number = matches!(value, Plain::Int(_) | Plain::Float(_));
    let mut text: Vec<u8> = match (value, letter) {
        (&Plain::Int(number), b'd' | b'i') => {
            let digits = precision.unwrap_or(0) + usize::from(number < 0);
            format!("{number:0digits$}").into()
        }
        (&Plain::Int(number), _) => {
            let bits = number as u64 & u64::MAX >> u8::from(language.is_ml());
            match letter {
                b'x' => format!("{bits:x}").into(),
                b'X' => format!("{bits:X}").into(),
                b'o' => format!("{bits:o}").into(),
                _ => bits.to_string().into(),
            }
        }
        (&Plain::Float(number), b'F') => float(number).into(),
        (&Plain::Float(number), _) if !number.is_finite() => {
            number.to_string().to_ascii_lowercase().into()
        }
        (&Plain::Float(number), b'f') => format!("{number:.*}", precision.unwrap_or(6)).into(),
        (&Plain::Float(number), b'e') => scientific(number, precision.unwrap_or(6)).0.into(),
        (&Plain::Float(number), _) => general(number, precision.unwrap_or(6)).into(),
        (Plain::Bool(truth), _) => truth.to_string().into(),
        (&Plain::Char(byte), b'c') => vec![byte],
        (&Plain::Char(byte), _) => quoted(&[byte], '\'').into(),
        (Plain::String(text), b's') => text.clone(),
        (Plain::String(text), _) => quoted(text, '"').into(),
        (Plain::Unit, _) => Vec::new(),
    };
    if let Some(&sign) =
        b"+ ".iter().find(|sign| is_number && flags.contains(sign) && text[0] != b'-')
    {
        text.insert(0, sign);
    }
    let (at, filler) = match (flags.contains(&b'-'), is_number && flags.contains(&b'0')) {
        (true, _) => (text.len(), b' '),
        (false, true) => (usize::from(b"+- ".contains(&text[0])), b'0'),
        (false, false) => (0, b' '),
    };
    let missing = width.saturating_sub(text.len());
    text.splice(at..at, std::iter::repeat_n(filler, missing));
    text
}

/// `%e`, and its exponent.
fn scientific(number: f64, digits: usize) -> (String, i32) {
    let text = format!("{number:.digits$e}");
    let (mantissa, exponent) = text.split_once('e').expect("the number is finite");
    let exponent: i32 = exponent.parse().expect("an exponent is an integer");
    (format!("{mantissa}e{exponent:+03}"), exponent)
}

/// `%g`
fn general(number: f64, digits: usize) -> String {
    let digits = digits.max(1);
    let (mut text, exponent) = scientific(number, digits - 1);
    if (-4..digits as i32).contains(&exponent) {
        text = format!("{number:.*}", (digits as i32 - 1 - exponent) as usize);
    }
    let (mantissa, rest) = text.split_at(text.find('e').unwrap_or(text.len()));
    let mantissa = if mantissa.contains('.') {
        mantissa.trim_end_matches('0').trim_end_matches('.')
    } else {
        mantissa
    };
    format!("{mantissa}{rest}")
}

/// As `string_of_float` gives it.
pub fn float(number: f64) -> String {
    if !number.is_finite() {
        return number.to_string().to_ascii_lowercase();
    }
    let text = general(number, 12);
    if text.contains(['.', 'e']) { text } else { text + "." }
}

pub fn quoted(bytes: &[u8], quote: char) -> String {
    let mut text = String::from(quote);
    for &byte in bytes {
        match char::from(byte) {
            letter if letter == quote || letter == '\\' => text.extend(['\\', letter]),
            '\n' => text += "\\n",
            '\t' => text += "\\t",
            '\r' => text += "\\r",
            '\u{8}' => text += "\\b",
            letter @ ' '..='~' => text.push(letter),
            _ => text += &format!("\\{byte:03}"),
        }
    }
    text + &quote.to_string()
}

pub fn read_integer(text: &[u8]) -> Option<i64> {
    let text = str::from_utf8(text).ok()?;
    let size = literals::integer(text.strip_prefix(['-', '+']).unwrap_or(text))?;
    i64::try_from(if text.starts_with('-') { -size } else { size }).ok()
}

pub fn read_float(text: &[u8]) -> Option<f64> {
    literals::float(str::from_utf8(text).ok()?.trim_start())
}
