//! The loop at the heart of the grammar: an expression is operands, with or without operators between.
//!
//! It is written out, where the rest is combinators, because it is on the stack once for each level of
//! nesting. As combinators it took a dozen frames a level, and a browser's worker has room for about eight.

use std::cell::OnceCell;
use std::rc::{Rc, Weak};

use chumsky::input::InputRef;
use chumsky::prelude::{Parser, custom};

use super::pieces::{Built, Extra, Stuck, Tokens, token};
use crate::syntax::token::{Kind, Kinds, MINUSES, OPENERS, PREFIXES, WORDS};
use crate::syntax::tree::{Atom, Chain, Infix, Link, Prefix, Suffix};

type Input<'a, 'b> = InputRef<'a, 'b, Tokens<'a>, Extra>;

/// The first token decides between the rules of each list.
pub struct Parts<'a> {
    pub infix: Built<'a, Option<Box<Infix>>>,
    pub prefixes: Vec<Built<'a, Prefix>>,
    pub bracketed: Vec<Built<'a, Atom>>,
    pub word: Built<'a, Atom>,
    pub suffixes: Built<'a, Vec<Suffix>>,
}

/// The rule for expressions. Its `parts` may be filled in later, since they use it.
pub fn rule<'a>(parts: &Rc<OnceCell<Parts<'a>>>) -> Built<'a, Chain> {
    let parts: Weak<_> = Rc::downgrade(parts);
    let read = move |input: &mut Input<'a, '_>| {
        let parts = parts.upgrade().expect("the grammar outlives its use");
        chain(parts.get().expect("the grammar is whole"), input)
    };
    custom(read).boxed()
}

fn chain<'a>(parts: &Parts<'a>, input: &mut Input<'a, '_>) -> Result<Chain, Stuck> {
    let (mut chain, mut infix) = (Vec::with_capacity(1), None);
    loop {
        let mut prefixes = Vec::new();
        while is_at_prefix(input) {
            prefixes.push(one_of(&parts.prefixes, input)?);
        }
        let atom = match is_at(OPENERS, input) {
            true => one_of(&parts.bracketed, input)?,
            false => input.parse(&parts.word)?,
        };
        chain.push(Link { infix, prefixes, atom, suffixes: input.parse(&parts.suffixes)? });
        infix = input.parse(&parts.infix)?;
        if infix.is_none() && !is_at(PREFIXES.union(MINUSES).union(WORDS).union(OPENERS), input) {
            return Ok(chain);
        }
    }
}

/// If not, an error here will say that one of these was expected.
fn is_at(kinds: Kinds, input: &mut Input) -> bool {
    input.parse(token(kinds).rewind().or_not()).is_ok_and(|found| found.is_some())
}

/// A minus before digits belongs to them.
fn is_at_prefix(input: &mut Input) -> bool {
    let start = input.save();
    let is_number = input.next().is_some_and(|first| first.kind == Kind::Minus)
        && input.peek().is_some_and(|second| matches!(second.kind, Kind::Int | Kind::Float));
    input.rewind(start);
    !is_number && is_at(PREFIXES.union(MINUSES), input)
}

#[inline(always)]
fn one_of<'a, T>(rules: &[Built<'a, T>], input: &mut Input<'a, '_>) -> Result<T, Stuck> {
    let start = input.save();
    let mut stuck = Stuck { at: *start.cursor().inner(), expected: Kinds::default() };
    for rule in rules {
        match input.parse(rule) {
            Err(own) if own.at == stuck.at => stuck.expected = stuck.expected.union(own.expected),
            outcome => return outcome,
        }
        input.rewind(start.clone());
    }
    Err(stuck)
}
