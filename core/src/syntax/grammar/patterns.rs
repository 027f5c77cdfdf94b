//! Patterns. They hold no expression, and recurse only between brackets.

use chumsky::prelude::{IterParser, Parser, choice, group, recursive};

use super::pieces::{Built, place, token};
use super::types::Types;
use crate::language::Language;
use crate::syntax::token::Kind::*;
use crate::syntax::token::{COMMAS, Kinds, LITERALS, NAMES, Token};
use crate::syntax::tree::{Pattern, PatternKind, PatternLink};

#[derive(Clone)]
pub struct Patterns<'a> {
    pub whole: Built<'a, Pattern>,
    /// One that can be a parameter.
    pub simple: Built<'a, Pattern>,
}

impl<'a> Patterns<'a> {
    pub fn new(types: &Types<'a>, language: Language) -> Self {
        let infixes = COMMAS.union(Kinds::of(&[Cons, Bar]));
        let whole = recursive(|whole| {
            let simple = simple(whole.boxed(), types, language);
            chain(simple, infixes)
        });
        let whole = whole.boxed();
        Patterns { simple: simple(whole.clone(), types, language), whole }
    }
}

fn chain<'a>(simple: Built<'a, Pattern>, infixes: Kinds) -> Built<'a, Pattern> {
    // An argument is tried once, so that nested constructors take linear time.
    let applied = token(Kinds::of(&[Capital, Path, Inl, Inr])).then(simple.clone().or_not());
    let applied = applied.map(|(word, argument)| match argument {
        None => Pattern { span: word.span, kind: PatternKind::Word(word) },
        Some(it) => Pattern {
            span: word.span.join(it.span),
            kind: PatternKind::Applied(word, Box::new(it)),
        },
    });
    let operand = applied.or(simple).boxed();
    let link = choice((
        token(infixes).then(operand.clone()).map(|(infix, operand)| {
            PatternLink::Infix(if infix.kind == ItemComma { Comma } else { infix.kind }, operand)
        }),
        token(As).ignore_then(place(NAMES)).map(PatternLink::Alias),
    ));
    let chain = operand.then(link.repeated().collect::<Vec<_>>()).map(|(first, links)| {
        let span = match links.last() {
            None => return first,
            Some(PatternLink::Infix(_, Pattern { span, .. }) | PatternLink::Alias(span)) => {
                first.span.join(*span)
            }
        };
        Pattern { span, kind: PatternKind::Chain(Box::new(first), links) }
    });
    chain.boxed()
}

fn simple<'a>(
    whole: Built<'a, Pattern>,
    types: &Types<'a>,
    language: Language,
) -> Built<'a, Pattern> {
    let word = token(NAMES.union(LITERALS).union(Path.into()))
        .map(|word| Pattern { span: word.span, kind: PatternKind::Word(word) });
    let range = group((place(Char), token(DotDot), place(Char))).map(|(low, _, high)| Pattern {
        span: low.join(high),
        kind: PatternKind::Range(low, high),
    });
    let negative =
        place(Minus).then(token(Kinds::of(&[Int, Float]))).map(|(minus, digits): (_, Token)| {
            Pattern { span: minus.join(digits.span), kind: PatternKind::Negative(digits) }
        });
    let brackets = group((
        place(OpenParen),
        whole.clone().or_not(),
        types.annotation.clone(),
        place(CloseParen),
    ))
    .map(|(open, inner, annotation, close)| Pattern {
        span: open.join(close),
        kind: PatternKind::Brackets(inner.map(Box::new), annotation),
    });
    let items = whole.clone().separated_by(token(ItemSemicolon)).collect::<Vec<_>>();
    let list =
        group((place(OpenBracket), items, place(CloseBracket))).map(move |(open, items, close)| {
            let items = if language.is_ml() {
                items
            } else {
                items.into_iter().flat_map(at_commas).collect()
            };
            Pattern { span: open.join(close), kind: PatternKind::List(items) }
        });
    let field = place(NAMES).then(token(Equals).ignore_then(whole).or_not());
    let fields = field.separated_by(token(ItemSemicolon)).at_least(1).collect();
    let record =
        group((place(OpenBrace), fields, place(CloseBrace))).map(|(open, fields, close)| Pattern {
            span: open.join(close),
            kind: PatternKind::Record(fields),
        });
    choice([
        range.boxed(),
        word.boxed(),
        brackets.boxed(),
        list.boxed(),
        record.boxed(),
        negative.boxed(),
    ])
    .boxed()
}

/// In the calculus, `[a, b]` has two elements.
fn at_commas(item: Pattern) -> Vec<Pattern> {
    let PatternKind::Chain(first, links) = item.kind else { return vec![item] };
    let mut chains = vec![(*first, Vec::new())];
    for link in links {
        match link {
            PatternLink::Infix(Comma, next) => chains.push((next, Vec::new())),
            PatternLink::Infix(..) | PatternLink::Alias(_) => {
                chains.last_mut().expect("there is a first").1.push(link)
            }
        }
    }
    let item = |(first, links): (Pattern, _)| Pattern {
        span: first.span,
        kind: PatternKind::Chain(Box::new(first), links),
    };
    chains.into_iter().map(item).collect()
}
