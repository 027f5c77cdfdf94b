//! Numbers, characters and strings as OCaml writes them: where each ends, and what it stands for.

use super::token::Kind;
use crate::language::Language;

/// The kind and length of the number that starts `text`. One that runs into a name is no number.
pub(super) fn number(
    text: &str,
    language: Language,
    continues_name: fn(char) -> bool,
) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let digits = |from: usize| {
        from + bytes[from..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'_')).count()
    };
    let whole = digits(0);
    let mut end = whole;
    if let Some(after) = text[end..].strip_prefix('.') {
        // In the calculus, `p.1.x` has two projections and `1...` an unknown.
        let is_other = after.starts_with(|c: char| c == '.' || (c.is_alphabetic() && c != 'e'));
        end = if is_other && !language.is_ml() { end } else { digits(end + 1) };
    }
    if let [b'e' | b'E', rest @ ..] = &bytes[end..] {
        let sign = usize::from(matches!(rest, [b'+' | b'-', ..]));
        if rest.get(sign).is_some_and(u8::is_ascii_digit) {
            end = digits(end + 1 + sign);
        }
    }
    let word =
        |from: usize| from + text[from..].find(|c| !continues_name(c)).unwrap_or(text.len() - from);
    if end > whole && word(end) == end {
        return (Kind::Float, end);
    }
    let token = &text[..word(0)];
    let is_integer = |token: &str| token.len() == whole || integer(token).is_some();
    match token.strip_suffix(['l', 'L', 'n']) {
        _ if is_integer(token) => (Kind::Int, token.len()),
        Some(boxed) if language.is_ml() && is_integer(boxed) => (Kind::Unsupported, token.len()),
        _ => (Kind::Foreign, token.len()),
    }
}

/// The value of an integer without a sign.
pub fn integer(token: &str) -> Option<i128> {
    let (radix, digits) = match token.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &token[2..]),
        [b'0', b'o' | b'O', ..] => (8, &token[2..]),
        [b'0', b'b' | b'B', ..] => (2, &token[2..]),
        _ => (10, token),
    };
    digits.chars().next()?.to_digit(radix)?;
    let mut digits = digits.chars().filter(|&c| c != '_');
    digits.try_fold(0i128, |sum, c| {
        sum.checked_mul(radix.into())?.checked_add(c.to_digit(radix)?.into())
    })
}

#[inline(never)]
pub fn float(token: &str) -> Option<f64> {
    token.replace('_', "").parse().ok()
}

/// The length of the string that starts `text`, if it ends.
pub fn string_length(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

pub fn char_length(text: &str) -> Option<usize> {
    let inside = match &text.as_bytes()[1..] {
        [b'\\', rest @ ..] => 1 + escape(rest)?.1,
        [byte, ..] if byte.is_ascii() && *byte != b'\'' => 1,
        _ => return None,
    };
    (text.as_bytes().get(1 + inside) == Some(&b'\'')).then_some(inside + 2)
}

/// The byte that follows a backslash stands for, and how many bytes spell it.
fn escape(after: &[u8]) -> Option<(u8, usize)> {
    let code = |from: usize, count: usize, radix: u32| {
        let mut digits = after.get(from..from + count)?.iter();
        let value =
            digits.try_fold(0, |sum, &byte| Some(sum * radix + char::from(byte).to_digit(radix)?));
        Some((u8::try_from(value?).ok()?, from + count))
    };
    match *after.first()? {
        byte @ (b'\\' | b'"' | b'\'' | b' ') => Some((byte, 1)),
        b'n' => Some((b'\n', 1)),
        b't' => Some((b'\t', 1)),
        b'r' => Some((b'\r', 1)),
        b'b' => Some((8, 1)),
        b'x' => code(1, 2, 16),
        b'o' => code(1, 3, 8),
        _ => code(0, 3, 10),
    }
}

/// The bytes of a string or of a character, given with its quotes.
pub fn unquote(token: &str) -> Vec<u8> {
    if let Some(raw) = token.strip_prefix("{|") {
        return raw[..raw.len() - 2].into();
    }
    let (mut rest, mut bytes) = (&token.as_bytes()[1..token.len() - 1], Vec::new());
    while let Some(&byte) = rest.split_off_first() {
        if byte != b'\\' {
            bytes.push(byte);
        } else if let Some(next) = rest.strip_prefix(b"\n").or(rest.strip_prefix(b"\r\n")) {
            rest = &next[next.iter().take_while(|byte| b" \t".contains(byte)).count()..];
        } else if let Some((letter, length)) = unicode_escape(rest) {
            bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes());
            rest = &rest[length..];
        } else {
            // OCaml keeps a backslash that starts no escape.
            let (byte, length) = escape(rest).unwrap_or((byte, 0));
            bytes.push(byte);
            rest = &rest[length..];
        }
    }
    bytes
}

fn unicode_escape(after: &[u8]) -> Option<(char, usize)> {
    let digits = after.strip_prefix(b"u{")?;
    let count = digits.iter().take(7).position(|&byte| byte == b'}')?;
    let code = u32::from_str_radix(str::from_utf8(&digits[..count]).ok()?, 16).ok()?;
    Some((char::from_u32(code)?, count + 3))
}
