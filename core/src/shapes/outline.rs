//! A shape under inference, as it stands at one moment.

use super::head::Head;
use crate::ids::index_type;

index_type! {
    /// A shape under inference.
    TermId
}

#[derive(Clone)]
pub struct Outline {
    /// `None` where it is cut short, for being deep or wide.
    pub head: Option<Head>,
    /// It names an unknown, or the further fields that an open record may have.
    pub term: TermId,
    /// A `let` quantifies the unknowns whose level is above its own.
    pub level: u32,
    pub parts: Vec<Outline>,
    /// For a record that is not declared, the name of each part.
    pub fields: Vec<String>,
}

/// How much of a shape an outline has.
#[derive(Clone, Copy)]
pub struct Room {
    pub terms: usize,
    pub width: usize,
    pub depth: u8,
}

impl Room {
    pub const MESSAGE: Room = Room { terms: 400, width: 12, depth: 5 };
    pub const WHOLE: Room = Room { terms: 2_000, width: 2_000, depth: 200 };
}

impl Outline {
    /// Itself and all that is in it, each before its parts.
    pub fn all(&self) -> impl Iterator<Item = &Outline> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|next| pending.extend(next.parts.iter().rev()))
        })
    }

    /// Whether it is an unknown, or a record that ends in one.
    pub fn is_open(&self) -> bool {
        matches!(self.head, Some(Head::Unknown | Head::OpenRecord(..)))
    }
}
