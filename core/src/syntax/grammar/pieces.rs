//! The smallest parsers, which take one token, and what they say when they cannot.

use std::cmp::Ordering;

use chumsky::error::{Error, LabelError};
use chumsky::input::InputRef;
use chumsky::prelude::{Boxed, Parser, SimpleSpan, custom, extra};
use chumsky::util::MaybeRef;

use crate::source::Span;
use crate::syntax::token::Kind::Label;
use crate::syntax::token::{Kind, Kinds, Token};
use crate::syntax::tree::{Form, Head, Prefix};

/// Where the parser could go no further.
#[derive(Clone, Copy, Debug)]
pub struct Stuck {
    /// The index of the token.
    pub at: usize,
    /// What could have stood there.
    pub expected: Kinds,
}

pub type Tokens<'a> = &'a [Token];

pub type Extra = extra::Err<Stuck>;

pub type Built<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra>;

pub trait Rule<'a, T>: Parser<'a, Tokens<'a>, T, Extra> + Clone + 'a {}

impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra> + Clone + 'a> Rule<'a, T> for P {}

impl<'a> Error<'a, Tokens<'a>> for Stuck {
    fn merge(self, other: Self) -> Self {
        match self.at.cmp(&other.at) {
            Ordering::Equal => Stuck { at: self.at, expected: self.expected.union(other.expected) },
            Ordering::Greater => self,
            Ordering::Less => other,
        }
    }
}

impl<'a, L> LabelError<'a, Tokens<'a>, L> for Stuck {
    fn expected_found<E>(_: E, _: Option<MaybeRef<'a, Token>>, span: SimpleSpan) -> Self {
        Stuck { at: span.start, expected: Kinds::default() }
    }
}

pub fn token<'a>(expected: impl Into<Kinds>) -> impl Rule<'a, Token> + Copy {
    let expected = expected.into();
    custom(move |input: &mut InputRef<'a, '_, Tokens<'a>, Extra>| match input.peek() {
        Some(token) if expected.contains(token.kind) => {
            input.skip();
            Ok(token)
        }
        _ => Err(Stuck { at: *input.cursor().inner(), expected }),
    })
}

/// Takes nothing, and is stuck at once unless these two come next.
pub fn two_tokens<'a>(first: Kind, second: Kind) -> impl Rule<'a, ()> + Copy {
    custom(move |input: &mut InputRef<'a, '_, Tokens<'a>, Extra>| {
        let start = input.save();
        let kinds = [input.next(), input.next()].map(|token| token.map(|token| token.kind));
        input.rewind(start);
        let stuck = Stuck { at: *input.cursor().inner(), expected: first.into() };
        if kinds == [Some(first), Some(second)] { Ok(()) } else { Err(stuck) }
    })
}

pub fn place<'a>(kinds: impl Into<Kinds>) -> impl Rule<'a, Span> + Copy {
    token(kinds.into()).map(|token| token.span)
}

/// A token that may have a `^Name`.
pub fn head<'a>(kinds: impl Into<Kinds>) -> impl Rule<'a, Head> + Copy {
    let labelled = token(kinds.into()).then(place(Label).or_not());
    labelled.map(|(Token { kind, span }, label)| Head { kind, token: span, label })
}

/// A token that may not.
pub fn bare_head<'a>(kind: Kind) -> impl Rule<'a, Head> + Copy {
    place(kind).map(move |token| Head { kind, token, label: None })
}

pub fn prefixed(head: Head, form: Form) -> Prefix {
    Prefix { head, form: Box::new(form) }
}
