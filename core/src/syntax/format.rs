//! The formats of `printf`.

use super::leaves::Sort;
use crate::ids::index_type;

index_type! {
    /// A format.
    FormatId
}

/// The widest field, and the most digits.
const WIDTH: usize = 10_000;

/// Where formatted text goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sink {
    Output,
    /// Standard error, which a run does not keep.
    Nowhere,
    String,
}

#[derive(Clone, Debug, Default)]
pub struct Format {
    /// Each with the text that comes before it.
    pub conversions: Vec<(Vec<u8>, Conversion)>,
    pub end: Vec<u8>,
}

/// Such as `%-5.2f`.
#[derive(Clone, Debug)]
pub struct Conversion {
    pub flags: Vec<u8>,
    pub width: usize,
    pub precision: Option<usize>,
    pub letter: u8,
    pub sort: Sort,
}

impl Format {
    /// Takes a unit and prints a new line, as `print_newline` does.
    pub fn new_line() -> Format {
        let (flags, sort) = (Vec::new(), Sort::Unit);
        let unit = Conversion { flags, width: 0, precision: None, letter: b'u', sort };
        Format { conversions: vec![(Vec::new(), unit)], end: b"\n".to_vec() }
    }

    /// The error is the conversion that cannot be read.
    pub fn parse(mut rest: &[u8]) -> Result<Format, String> {
        let mut format = Format::default();
        while let Some((&first, after)) = rest.split_first() {
            let start = std::mem::replace(&mut rest, after);
            if first != b'%' {
                format.end.push(first);
                continue;
            }
            let flags = take(&mut rest, |byte| b"-0+ ".contains(byte)).to_vec();
            let width = number(&mut rest);
            let precision = rest.strip_prefix(b".").map(|after| {
                rest = after;
                number(&mut rest)
            });
            let letter = rest.split_off_first().copied().unwrap_or_default();
            let unknown =
                || String::from_utf8_lossy(&start[..start.len() - rest.len()]).into_owned();
            let sort = match letter {
                _ if width.max(precision.unwrap_or(0)) > WIDTH => return Err(unknown()),
                b'%' | b'@' | b'!' => {
                    format.end.extend((letter != b'!').then_some(letter));
                    continue;
                }
                b'd' | b'i' | b'u' | b'x' | b'X' | b'o' => Sort::Int,
                b'f' | b'e' | b'g' | b'F' => Sort::Float,
                b's' | b'S' => Sort::String,
                b'c' | b'C' => Sort::Char,
                b'b' | b'B' => Sort::Bool,
                _ => return Err(unknown()),
            };
            let conversion = Conversion { flags, width, precision, letter, sort };
            format.conversions.push((std::mem::take(&mut format.end), conversion));
        }
        Ok(format)
    }

    /// What [`parse`](Self::parse) would read as this.
    pub fn spelling(&self) -> Vec<u8> {
        let escaped =
            |text: &[u8]| text.split(|&byte| byte == b'%').collect::<Vec<_>>().join(&b"%%"[..]);
        let mut spelling = Vec::new();
        for (before, Conversion { flags, width, precision, letter, .. }) in &self.conversions {
            let width = if *width > 0 { width.to_string() } else { String::new() };
            let precision = precision.map(|digits| format!(".{digits}")).unwrap_or_default();
            spelling.extend(
                [
                    &escaped(before)[..],
                    b"%",
                    flags,
                    width.as_bytes(),
                    precision.as_bytes(),
                    &[*letter],
                ]
                .concat(),
            );
        }
        spelling.extend(escaped(&self.end));
        spelling
    }

    pub fn sorts(&self) -> impl Iterator<Item = Sort> {
        self.conversions.iter().map(|(_, conversion)| conversion.sort)
    }
}

fn take<'a>(rest: &mut &'a [u8], belongs: impl Fn(&u8) -> bool) -> &'a [u8] {
    let taken;
    (taken, *rest) = rest.split_at(rest.iter().take_while(|byte| belongs(byte)).count());
    taken
}

fn number(rest: &mut &[u8]) -> usize {
    let digits = take(rest, u8::is_ascii_digit).iter();
    digits.fold(0, |sum, digit| (10 * sum + usize::from(digit - b'0')).min(WIDTH + 1))
}
