//! The arms of a `match`.
//!
//! A pattern is a list in post-order. Read backwards with a stack, it takes a value apart from the
//! top down, so no pass recurses on a pattern's depth.

use super::declarations::MakerId;
use super::leaves::{BinderId, ExprId, Literal, Side, TypeId};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MatchArm {
    pub pattern: Box<[Piece]>,
    /// The pattern's variables, each once.
    pub binders: Box<[BinderId]>,
    /// If the body may give up, as a `when` does, the variable through which it goes on to the
    /// later arms.
    pub rest: Option<BinderId>,
    pub body: ExprId,
}

/// A pattern, whose parts are the pieces just before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    pub kind: PieceKind,
    /// The number of pieces in it, itself included.
    pub size: u32,
    pub span: Span,
}

/// A variable is given by its place in [`MatchArm::binders`], and a count is that of the parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    Any,
    Variable(u32),
    /// `p as x`
    Alias(u32),
    /// `(p : T)`
    Typed(TypeId),
    Or(u32),
    Literal(Literal),
    /// `'a' .. 'z'`
    Range(u8, u8),
    Tuple(u32),
    Nil,
    Cons,
    Inject(Side),
    Made(MakerId, u32),
}

impl PieceKind {
    pub fn arity(self) -> usize {
        use PieceKind::*;
        match self {
            Any | Variable(_) | Literal(_) | Range(..) | Nil => 0,
            Alias(_) | Typed(_) | Inject(_) => 1,
            Cons => 2,
            Or(count) | Tuple(count) | Made(_, count) => count as usize,
        }
    }

    /// Whether it looks at the value, which then flows to the `match`.
    pub fn inspects(self) -> bool {
        use PieceKind::*;
        !matches!(self, Any | Variable(_) | Alias(_) | Typed(_) | Or(_))
    }

    pub fn variable(self) -> Option<usize> {
        let (PieceKind::Variable(place) | PieceKind::Alias(place)) = self else { return None };
        Some(place as usize)
    }
}

/// The parts of the pattern that ends `pieces`, the last one first.
pub fn parts_backwards(pieces: &[Piece]) -> impl Iterator<Item = &[Piece]> {
    let (whole, mut rest) = pieces.split_last().expect("a pattern has a piece");
    (0..whole.kind.arity()).map(move |_| {
        let part;
        (rest, part) = rest.split_at(rest.len() - rest[rest.len() - 1].size as usize);
        part
    })
}
