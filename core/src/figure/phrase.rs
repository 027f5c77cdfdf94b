//! Sentences and formulas, in pieces that the page styles. Users' text is never read as markup.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::inks::Hue;
pub(super) use crate::words::counted;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Piece {
    Words(String),
    /// The name of a label, a definition or a site.
    Name(String),
    /// A quotation from the program.
    Code(String),
    /// Such as `(i`.
    Bracket(String, Hue),
    /// An arrow with a bracket over it.
    Arrow(String, Hue),
    Superscript(String),
    Subscript(String),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Phrase(pub Vec<Piece>);

impl From<Piece> for Phrase {
    fn from(piece: Piece) -> Phrase {
        Phrase(vec![piece])
    }
}

impl From<&str> for Phrase {
    fn from(words: &str) -> Phrase {
        Piece::Words(words.to_owned()).into()
    }
}

impl Phrase {
    /// The template with each `{}` replaced by the next part.
    pub(super) fn fill(template: &str, parts: &[&Phrase]) -> Phrase {
        let mut pieces = Vec::new();
        for (at, words) in template.split("{}").enumerate() {
            if !words.is_empty() {
                pieces.push(Piece::Words(words.to_owned()));
            }
            pieces.extend(parts.get(at).into_iter().flat_map(|part| part.0.iter().cloned()));
        }
        Phrase(pieces)
    }

    /// A sentence that has its names in backquotes.
    pub(super) fn of_prose(prose: &str) -> Phrase {
        let piece = |(at, text): (usize, &str)| match at % 2 {
            0 => Piece::Words(text.to_owned()),
            _ => Piece::Name(text.to_owned()),
        };
        Phrase(
            prose.split('`').enumerate().filter(|(_, text)| !text.is_empty()).map(piece).collect(),
        )
    }

    /// A formula in which `^` raises and `_` lowers the next character.
    pub(super) fn formula(text: &str) -> Phrase {
        let mut pieces = Vec::new();
        let mut characters = text.chars();
        while let Some(character) = characters.next() {
            match (character, pieces.last_mut()) {
                ('^', _) => pieces.extend(characters.next().map(|c| Piece::Superscript(c.into()))),
                ('_', _) => pieces.extend(characters.next().map(|c| Piece::Subscript(c.into()))),
                (_, Some(Piece::Words(words))) => words.push(character),
                _ => pieces.push(Piece::Words(character.into())),
            }
        }
        Phrase(pieces)
    }

    /// "a, b and c", or past `most` items, "a, b and 5 more".
    pub(super) fn list(mut items: Vec<Phrase>, most: usize) -> Phrase {
        if items.len() > most {
            let more = items.len() + 1 - most;
            items.truncate(most - 1);
            items.push(format!("{more} more").as_str().into());
        }
        let count = items.len();
        let mut pieces = Vec::new();
        for (at, item) in items.into_iter().enumerate() {
            if at > 0 {
                pieces.push(Piece::Words(if at + 1 == count { " and " } else { ", " }.into()));
            }
            pieces.extend(item.0);
        }
        Phrase(pieces)
    }
}

/// `say!("{} flows to {}", from, to)`, where the parts are phrases.
macro_rules! say {
    ($template:expr $(, $part:expr)* $(,)?) => {
        $crate::figure::phrase::Phrase::fill($template, &[$(&$part),*])
    };
}

pub(super) use say;

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|piece| match piece {
            Piece::Words(text) | Piece::Name(text) | Piece::Bracket(text, _) => f.write_str(text),
            Piece::Code(text) => write!(f, "`{text}`"),
            Piece::Arrow(text, _) => write!(f, "-{text}→"),
            Piece::Superscript(text) => write!(f, "^{text}"),
            Piece::Subscript(text) => f.write_str(text),
        })
    }
}
