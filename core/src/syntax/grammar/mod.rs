//! The grammar. One token decides each choice between rules that recurse, so nothing is parsed
//! twice and the time is linear.

mod chain;
mod definitions;
mod patterns;
mod pieces;
mod rules;
mod types;

use std::cell::OnceCell;
use std::rc::Rc;

use chumsky::prelude::{IterParser, Parser, choice, group};

use super::token::Kind::*;
use super::token::{Kind, Kinds, MINUSES, NAMES, OPERANDS, OPERATORS};
use super::token::{Token, UNARY, WORDS};
use super::tree::{self, *};
use crate::language::Source;
use crate::source::Span;
use chain::Parts;
use patterns::Patterns;
pub use pieces::Stuck;
use pieces::{Built, Rule, bare_head, head, place, prefixed, token};
use rules::Rules;
use types::Types;

/// Parses `tokens`, the last of which is [`Kind::End`].
pub fn parse<'a>(tokens: &'a [Token], source: Source<'a>) -> Result<Vec<Item>, Stuck> {
    let types = Types::new();
    let patterns = Patterns::new(&types, source.language);
    let parts = Rc::new(OnceCell::new());
    let rules = Rules { source, expression: chain::rule(&parts), patterns, types };
    parts.get_or_init(|| parts_of_expressions(&rules));

    let definitions =
        definitions::top_level(&rules).map(Item::Prefix).repeated().collect::<Vec<_>>();
    let phrase = rules.expression.clone().map(Item::Expression).or_not().then(definitions);
    let phrases = phrase.separated_by(token(DoubleSemicolon)).collect::<Vec<_>>();
    let phrases =
        phrases.then_ignore(token(End)).parse(tokens).into_result().map_err(|errors| errors[0])?;
    Ok(phrases.into_iter().flat_map(|(first, rest)| first.into_iter().chain(rest)).collect())
}

fn parts_of_expressions<'a>(rules: &Rules<'a>) -> Parts<'a> {
    let brackets = brackets(rules);
    let index = choice(brackets.clone().map(Parser::boxed));
    let after_dot = choice((head(NAMES.union(Int.into())).map(Ok), index.map(Err)));
    let projection = place(Dot).then(after_dot).map(|(dot, index)| match index {
        Ok(index) => Suffix::Project { dot, index },
        Err(index) => Suffix::Index { dot, index },
    });
    let annotation = place(As).then(rules.types.after_as.clone());
    let suffix = choice((
        projection,
        annotation.map(|(keyword, annotation)| Suffix::As { keyword, annotation }),
        place(LabelAttribute).map(Suffix::Label),
    ));
    // Most operands have no prefix and no suffix, and one look saves trying each.
    let suffix = token(Kinds::of(&[Dot, As, LabelAttribute])).rewind().ignore_then(suffix.boxed());

    let assign = head(Assign).then(guard(rules).or_not());
    let infix = choice([
        head(OPERATORS).map(Infix::Operator).boxed(),
        token(Semicolon).map(|_| Infix::Semicolon).boxed(),
        assign.map(|(head, guard)| Infix::Assign(Access { head, guard })).boxed(),
        token(Comma).map(|_| Infix::Comma).boxed(),
        place(Bar).then(match_arm(rules)).map(|(bar, arm)| Infix::Arm(bar, arm)).boxed(),
        head(Store).map(Infix::Store).boxed(),
    ]);
    let infixes = OPERATORS.union(Kinds::of(&[Semicolon, Assign, Comma, Bar, Store]));
    let infix = token(infixes).rewind().ignore_then(infix.map(Box::new).boxed());
    let negative = place(Minus).then(head(Kinds::of(&[Int, Float])));
    let negative = negative.map(|(minus, digits)| Atom::Negative { minus, digits });
    let brackets = brackets.map(|rule| rule.map(Atom::Brackets).boxed());
    Parts {
        infix: infix.or_not().boxed(),
        prefixes: prefixes(rules),
        bracketed: brackets.into_iter().chain([record(rules), loops(rules)]).collect(),
        word: head(WORDS).map(Atom::Word).or(negative).boxed(),
        suffixes: suffix.repeated().collect().boxed(),
    }
}

fn brackets<'a>(rules: &Rules<'a>) -> [impl Rule<'a, Box<Brackets>>; 4] {
    let more = |separator: Kind| token(separator).ignore_then(rules.expression.clone()).repeated();
    // One list has one kind of separator.
    let others = more(ItemComma).at_least(1).collect().or(more(ItemSemicolon).collect::<Vec<_>>());
    let items = rules.expression.clone().then(others).or_not().map(|items| match items {
        Some((first, others)) => std::iter::once(first).chain(others).collect(),
        None => Vec::new(),
    });
    let items = items.boxed();
    let between = |open: Kind, close: Kind| {
        let annotation =
            rules.types.annotation.clone().filter(move |it| it.is_none() || open == OpenParen);
        group((place(open), items.clone(), annotation, head(close))).map(
            |(open, items, annotation, close)| {
                Box::new(Brackets { open, items, annotation, close })
            },
        )
    };
    let pairs = [
        (OpenParen, CloseParen),
        (OpenBracket, CloseBracket),
        (OpenArray, CloseArray),
        (Begin, EndWord),
    ];
    pairs.map(|(open, close)| between(open, close))
}

fn record<'a>(rules: &Rules<'a>) -> Built<'a, Atom> {
    let field = head(NAMES).then(token(Equals).ignore_then(rules.expression.clone()).or_not());
    let fields = field.separated_by(token(ItemSemicolon)).at_least(1).collect();
    let starts_field = token(NAMES).then(token(Kinds::of(&[Equals, ItemSemicolon, CloseBrace])));
    let base = starts_field.rewind().map(|_| None).or(rules.before(With).map(Some));
    group((place(OpenBrace), base, fields, head(CloseBrace)))
        .map(|(open, base, fields, close)| {
            Atom::Record(Box::new(Record { open, base, fields, close }))
        })
        .boxed()
}

fn loops<'a>(rules: &Rules<'a>) -> Built<'a, Atom> {
    let until = head(While).then(rules.before(Do)).map(|(head, first)| (head, first, None));
    let counter = place(NAMES).then_ignore(token(Equals));
    let counted = group((
        head(For),
        counter,
        rules.expression.clone(),
        token(Kinds::of(&[To, DownTo])),
        rules.before(Do),
    ))
    .map(|(head, counter, first, way, last)| (head, first, Some((counter, way.kind, last))));
    group((until.or(counted), rules.expression.clone(), place(Done)))
        .map(|((head, first, counting), body, done)| {
            Atom::Loop(Box::new(Loop { head, first, counting, body, done }))
        })
        .boxed()
}

fn guard<'a>(rules: &Rules<'a>) -> Built<'a, Guard> {
    let guard = group((place(OpenGuard), rules.expression.clone(), head(CloseBrace)));
    guard.map(|(open, lock, close)| Guard { open, lock, close }).boxed()
}

fn prefixes<'a>(rules: &Rules<'a>) -> Vec<Built<'a, Prefix>> {
    let (source, name) = (rules.source.text, place(NAMES));
    let parameters = rules.patterns.simple.clone().repeated().at_least(1).collect::<Vec<_>>();
    // In `\x y: int. e` the type is the last parameter's.
    let lambda =
        group((head(Lambda), parameters.clone(), rules.types.annotation.clone(), token(Dot))).map(
            |(head, mut parameters, annotation, _)| {
                if let Some(last) = parameters.pop_if(|_| annotation.is_some()) {
                    let span = last.span;
                    parameters.push(Pattern {
                        span,
                        kind: PatternKind::Brackets(Some(Box::new(last)), annotation),
                    });
                }
                prefixed(head, Form::Function(parameters, None))
            },
        );
    let result = token(Colon).ignore_then(rules.types.operand.clone()).or_not();
    let fun = group((head(Fun), parameters, result, token(Arrow)))
        .map(|(head, parameters, result, _)| prefixed(head, Form::Function(parameters, result)));
    let fix =
        group((head(Fix), name, token(Dot))).map(|(head, name, _)| prefixed(head, Form::Fix(name)));

    // Nobody means to call zero, so `if 0 e` can only be `if0 e`.
    let zero = head(Int).filter(move |zero| &source[zero.token.range()] == "0");
    let spaced = head(If).then(zero.then_ignore(token(OPERANDS).rewind()).or_not());
    let test = spaced.or(head(If0).map(|head| (head, None)));
    let if_then_else = group((test.boxed(), rules.before(Then), rules.before(Else)))
        .map(|((head, zero), condition, then)| prefixed(head, Form::If { zero, condition, then }));
    let if_then =
        head(IfAlone).then(rules.before(Then)).map(|(head, it)| prefixed(head, Form::Then(it)));

    let subject = rules.before(Of).then_ignore(token(Bar).or_not());
    let case = group((head(Case), subject, arm(), rules.before(CaseBar), arm())).map(
        |(head, subject, first, body, last)| {
            prefixed(head, Form::Case { subject, first, body, last })
        },
    );
    let subject =
        head(Match).then(rules.before(With).map(Some)).or(head(Function).map(|head| (head, None)));
    let matching = group((subject, token(Bar).or_not(), match_arm(rules)))
        .map(|((head, subject), _, first)| prefixed(head, Form::Match { subject, first }));

    let unpack =
        group((head(Unpack), rules.patterns.simple.clone(), token(Equals), rules.before(In)))
            .map(|(head, pattern, _, package)| prefixed(head, Form::Unpack(pattern, package)));
    let deref = head(Bang).then(guard(rules).or_not());
    let bare = head(UNARY.union(Pack.into())).or(bare_head(Fork)).or(head(MINUSES));
    let others = [
        lambda.boxed(),
        bare.map(|head| prefixed(head, Form::Bare)).boxed(),
        if_then_else.boxed(),
        unpack.boxed(),
        deref.map(|(head, guard)| prefixed(head, Form::Deref(guard))).boxed(),
        matching.boxed(),
        case.boxed(),
        fun.boxed(),
        fix.boxed(),
        if_then.boxed(),
    ];
    definitions::local(rules).into_iter().chain(others).collect()
}

fn match_arm<'a>(rules: &Rules<'a>) -> Built<'a, tree::MatchArm> {
    let guard = head(When).then(rules.before(GuardArrow)).map(Some).or(token(Arrow).map(|_| None));
    rules
        .patterns
        .whole
        .clone()
        .then(guard)
        .map(|(pattern, guard)| tree::MatchArm { pattern, guard })
        .boxed()
}

fn arm<'a>() -> impl Rule<'a, Arm> {
    let name = place(NAMES);
    let arm = |start: Span, end, pattern| Arm { pattern, span: start.join(end) };
    let pattern = choice((
        place(Inl).then(name).map(move |(inl, x)| arm(inl, x, ArmPattern::Inl(x))),
        place(Inr).then(name).map(move |(inr, x)| arm(inr, x, ArmPattern::Inr(x))),
        place(OpenBracket).then(place(CloseBracket)).map(move |(a, z)| arm(a, z, ArmPattern::Nil)),
        group((name, token(Cons), name)).map(move |(x, _, xs)| arm(x, xs, ArmPattern::Cons(x, xs))),
    ));
    pattern.then_ignore(token(Arrow)).boxed()
}
