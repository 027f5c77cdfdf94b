//! From the bytes of a file to its text.

use super::token::Kind;
use super::{c_highlight, lexer};
use crate::diagnostic::{Code, Diagnostic, Fault};
use crate::limits::{GRAPH_FILE_BYTES, exceeded};
use crate::source::{Lines, Span};

/// No longer file is decoded, so there is no need to read more than one byte past this.
pub const FILE_BYTES: usize = GRAPH_FILE_BYTES;

/// Reads the bytes of a program as text.
///
/// UTF-8, UTF-16 and UTF-32 are recognised, with or without a byte-order mark. Bytes of a legacy
/// code page become U+FFFD where they are in comments.
///
/// # Errors
///
/// An `encoding` diagnostic if such bytes stand anywhere else, since their meaning is a guess.
/// A `limit` diagnostic if there are more than 64 MiB.
///
/// ```
/// assert_eq!(labelflow::decode(b"\xFF\xFE1\0+\02\0").unwrap(), "1+2");
/// assert!(labelflow::decode(b"1 // caf\xE9").is_ok());
/// assert!(labelflow::decode(b"let caf\xE9 = 1 in 2").is_err());
/// ```
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    decode_with(bytes, |text| {
        let code = lexer::tokens(text).filter(|token| token.kind != Kind::Comment);
        code.map(|token| token.span.range())
            .find_map(|token| Some(token.start + text[token].find(char::REPLACEMENT_CHARACTER)?))
    })
}

/// The same as [`decode`] for C, where such bytes may stand in strings too.
///
/// # Errors
///
/// An `encoding` diagnostic if there are bytes of a legacy code page outside comments and strings.
pub fn decode_c(bytes: &[u8]) -> Result<String, Diagnostic> {
    decode_with(bytes, c_highlight::first_loss)
}

/// The same as [`decode`] for a graph file, whose comments run from `#` to the end of the line.
///
/// # Errors
///
/// An `encoding` diagnostic if there are bytes of a legacy code page outside the comments.
pub fn decode_graph(bytes: &[u8]) -> Result<String, Diagnostic> {
    decode_with(bytes, |text| {
        let mut in_comment = false;
        text.find(|c| {
            in_comment = c == '#' || (in_comment && c != '\n' && c != '\r');
            c == char::REPLACEMENT_CHARACTER && !in_comment
        })
    })
}

/// `first_loss` finds the first U+FFFD that is not in a comment.
fn decode_with(
    bytes: &[u8],
    first_loss: impl Fn(&str) -> Option<usize>,
) -> Result<String, Diagnostic> {
    if bytes.len() > FILE_BYTES {
        let fault = exceeded(Span::default(), FILE_BYTES, "bytes in a file");
        return Err(fault.locate(&Lines::new("")));
    }
    let encoding = Encoding::of(bytes);
    let mut text = match (encoding, str::from_utf8(bytes)) {
        (Encoding::Utf8, Ok(text)) => return Ok(text.trim_start_matches('\u{feff}').to_owned()),
        _ => encoding.read(bytes),
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    let Some(at) = first_loss(&text) else { return Ok(text) };
    let message = match encoding {
        Encoding::Utf8 => {
            "this is not UTF-8: the file seems to be in a legacy encoding, such as Windows-1252"
        }
        Encoding::Utf16(_) => "the file's encoding is UTF-16, but it is damaged or cut off here",
        Encoding::Utf32(_) => "the file's encoding is UTF-32, but it is damaged or cut off here",
    };
    let span = Span::new(at, at + char::REPLACEMENT_CHARACTER.len_utf8());
    let fault = Fault::new(Code::Encoding, span, message).help("Save the file as UTF-8.");
    Err(fault.locate(&Lines::new(&text)))
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => Encoding::Utf8,
            [0xFF, 0xFE, 0, 0, ..] | [1..=255, _, 0, 0, ..] => Encoding::Utf32(u32::from_le_bytes),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, _, 1..=255, ..] => Encoding::Utf32(u32::from_be_bytes),
            [0xFF, 0xFE, ..] => Encoding::Utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] => Encoding::Utf16(u16::from_be_bytes),
            _ => Self::unmarked(bytes),
        }
    }

    /// Much of any program is ASCII, which in UTF-16 has a zero byte always on the same side. A
    /// stray zero in UTF-8 is too rare to count.
    fn unmarked(bytes: &[u8]) -> Self {
        let (units, _) = bytes[..bytes.len().min(1 << 16)].as_chunks::<2>();
        let little = units.iter().filter(|unit| matches!(unit, [1..=127, 0])).count();
        let big = units.iter().filter(|unit| matches!(unit, [0, 1..=127])).count();
        let plain = units.iter().filter(|unit| matches!(unit, [b' ' | b'\n', 1..=127])).count();
        match little.max(big) {
            most if most <= plain || most * 16 < units.len() => Encoding::Utf8,
            most if most == little => Encoding::Utf16(u16::from_le_bytes),
            _ => Encoding::Utf16(u16::from_be_bytes),
        }
    }

    /// The text, with U+FFFD for whatever cannot be read.
    fn read(self, bytes: &[u8]) -> String {
        let text = |characters: &mut dyn Iterator<Item = Option<char>>, rest: &[u8]| {
            let cut_off = rest.first().map(|_| None);
            characters.chain(cut_off).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        };
        match self {
            Encoding::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
            Encoding::Utf16(unit) => {
                let (units, rest) = bytes.as_chunks();
                text(&mut char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
            }
            Encoding::Utf32(unit) => {
                let (units, rest) = bytes.as_chunks();
                text(&mut units.iter().copied().map(unit).map(char::from_u32), rest)
            }
        }
    }
}
