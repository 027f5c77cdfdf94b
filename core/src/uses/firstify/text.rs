//! Pieces of text. Brackets go only where they are needed, so that a chain stays a chain.

use crate::syntax::ExprId;

/// How tightly a form holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// A `let`, a `match` or a sequence, which reaches as far right as it can.
    Open,
    If,
    /// Any operator but those below.
    Operator,
    Cons,
    Add,
    Multiply,
    Call,
    Atom,
}

pub enum Piece {
    Text(String),
    /// An expression, in brackets unless it is at least this tight.
    Expr(ExprId, Level),
    NewLine,
    /// The lines from here on start further in, or further out.
    Indent(isize),
    /// The end of an expression that began at this offset.
    End(ExprId, usize),
}

/// A form's pieces, and how tight it is.
pub type Form = (Level, Vec<Piece>);

macro_rules! text {
    ($($format:tt)*) => { $crate::uses::firstify::text::Piece::Text(format!($($format)*)) };
}

pub(super) use text;

pub fn whole(expr: ExprId) -> Piece {
    Piece::Expr(expr, Level::Open)
}

pub fn atom(expr: ExprId) -> Piece {
    Piece::Expr(expr, Level::Atom)
}

/// An item of a list in brackets.
pub fn item(expr: ExprId) -> Piece {
    Piece::Expr(expr, Level::Cons)
}

pub fn indented(pieces: impl IntoIterator<Item = Piece>) -> impl Iterator<Item = Piece> {
    [Piece::Indent(1)].into_iter().chain(pieces).chain([Piece::Indent(-1)])
}

/// `items` with `between` them, after `start` and before `end`.
pub fn listed(
    start: String,
    items: impl IntoIterator<Item = Vec<Piece>>,
    between: &str,
    end: String,
) -> Vec<Piece> {
    let mut pieces = vec![Piece::Text(start)];
    for (index, item) in items.into_iter().enumerate() {
        pieces.extend((index > 0).then(|| text!("{between}")).into_iter().chain(item));
    }
    pieces.push(Piece::Text(end));
    pieces
}
