//! Which values select which arms (Mossin, section 8.1).

use crate::syntax::{ExprId, ExprKind, Literal, PieceKind, Program, Test};

/// Whether a value fits the outermost piece of a pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    Yes,
    No,
    /// The value is computed or unknown.
    Maybe,
}

/// How the value that `made` makes fits `piece`.
#[expect(clippy::wildcard_enum_match_arm, reason = "most pairs of a form and a piece do not fit")]
pub fn fit(program: &Program, made: ExprId, piece: PieceKind) -> Fit {
    use {ExprKind as E, PieceKind as P};
    let makers = &program.declarations.makers;
    let fits = match piece {
        // The unit of an effect has no constructor of its own.
        P::Literal(Literal::Unit) => true,
        _ => match (&program.exprs[made].kind, piece) {
            (
                E::Literal { value: Literal::Unknown, .. }
                | E::Arith { .. }
                | E::Primitive { .. }
                | E::For { .. },
                P::Literal(_) | P::Range(..),
            ) => return Fit::Maybe,
            (&E::Literal { value, .. }, P::Literal(wanted)) => are_equal(program, value, wanted),
            (&E::Literal { value: Literal::Char(own), .. }, P::Range(low, high)) => {
                (low..=high).contains(&own)
            }
            (E::Nil { .. }, P::Nil) | (E::Cons { .. }, P::Cons) => true,
            (&E::Inject { side, .. }, P::Inject(wanted)) => side == wanted,
            (E::Tuple { parts, .. }, P::Tuple(count)) => parts.len() == count as usize,
            (&(E::Make { maker, .. } | E::Update { maker, .. }), P::Made(wanted, _)) => {
                maker == wanted || (makers[maker].is_record() && makers[wanted].is_record())
            }
            _ => false,
        },
    };
    if fits { Fit::Yes } else { Fit::No }
}

/// Whether the value that `made` makes may select the `then` of a test, and whether the `else`.
pub fn branches(program: &Program, made: ExprId, test: Test) -> [bool; 2] {
    let may_be = |literal| fit(program, made, PieceKind::Literal(literal)) != Fit::No;
    match (test, &program.exprs[made].kind) {
        (Test::Bool, _) => [true, false].map(|truth| may_be(Literal::Bool(truth))),
        (Test::Zero, &ExprKind::Literal { value: Literal::Int(number), .. }) => {
            [number == 0, number != 0]
        }
        (Test::Zero, _) => [may_be(Literal::Int(0)); 2],
    }
}

/// Whether some value of the right shape does not fit `piece`.
pub fn is_choice(program: &Program, piece: PieceKind) -> bool {
    if let PieceKind::Made(maker, _) = piece {
        return !program.declarations.is_only(maker);
    }
    piece.inspects() && !matches!(piece, PieceKind::Tuple(_) | PieceKind::Literal(Literal::Unit))
}

fn are_equal(program: &Program, one: Literal, other: Literal) -> bool {
    match (one, other) {
        (Literal::String(one), Literal::String(other)) => {
            program.strings[one] == program.strings[other]
        }
        (Literal::Float(one), Literal::Float(other)) => {
            f64::from_bits(one) == f64::from_bits(other)
        }
        _ => one == other,
    }
}
