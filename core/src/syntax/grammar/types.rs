//! Written types.

use chumsky::prelude::{IterParser, Parser, choice, group, recursive};

use super::pieces::{Built, head, place, token};
use crate::syntax::token::Kind::*;
use crate::syntax::token::{COMMAS, Kinds, NAMES};
use crate::syntax::tree::{TypeChain, TypePiece};

#[derive(Clone)]
pub struct Types<'a> {
    pub whole: Built<'a, TypeChain>,
    /// One with no infix operator.
    pub operand: Built<'a, TypeChain>,
    /// The type of a `pack`. A name after it is an argument, so `int list` needs brackets there.
    pub after_as: Built<'a, TypeChain>,
    /// `: T`, or nothing.
    pub annotation: Built<'a, Option<TypeChain>>,
}

const POSTFIXES: Kinds = Kinds::of(&[Name, Path, List, Ref]);

impl Types<'_> {
    pub fn new() -> Self {
        let whole = recursive(|whole| chain(operand(whole.boxed(), POSTFIXES))).boxed();
        Types {
            operand: operand(whole.clone(), POSTFIXES),
            after_as: chain(operand(whole.clone(), Kinds::default())),
            annotation: token(Colon).ignore_then(whole.clone()).or_not().boxed(),
            whole,
        }
    }
}

fn operand<'a>(whole: Built<'a, TypeChain>, postfixes: Kinds) -> Built<'a, TypeChain> {
    let bound = place(NAMES).then_ignore(token(COMMAS).or_not()).repeated().collect();
    let constraints = group([NAMES, Operator.into(), NAMES].map(place)).separated_by(token(COMMAS));
    let constraints = constraints.collect().delimited_by(token(OpenBracket), token(CloseBracket));
    let exists = group((head(Kinds::of(&[Exists, ExistsSign])), bound, constraints.or_not()));
    let prefix = choice((
        head(Kinds::of(&[List, Ref])).map(TypePiece::Prefix),
        exists
            .then_ignore(token(Dot))
            .map(|(head, names, list)| TypePiece::Exists(head, names, list)),
    ));
    let inner = whole.separated_by(token(COMMAS)).at_least(1).collect();
    let atom = choice((
        head(Kinds::of(&[Name, Capital, Path, TypeVariable])).map(TypePiece::Name),
        group((place(OpenParen), inner, place(CloseParen)))
            .map(|(open, inner, close)| TypePiece::Brackets(open.join(close), inner)),
    ));
    let postfixes = head(postfixes).map(TypePiece::Postfix).repeated().collect::<Vec<_>>();
    group((prefix.repeated().collect::<Vec<_>>(), atom, postfixes))
        .map(|(mut pieces, atom, postfixes)| {
            pieces.push(atom);
            pieces.extend(postfixes);
            pieces
        })
        .boxed()
}

fn chain(operand: Built<TypeChain>) -> Built<TypeChain> {
    let infix = head(Kinds::of(&[Star, Plus, Arrow])).map(TypePiece::Infix);
    let chain =
        operand.clone().foldl(infix.then(operand).repeated(), |mut pieces, (infix, operand)| {
            pieces.push(infix);
            pieces.extend(operand);
            pieces
        });
    chain.boxed()
}
