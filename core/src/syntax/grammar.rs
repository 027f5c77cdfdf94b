//! The grammar. One token decides each choice between rules that recurse, so nothing is parsed
//! twice and the time is linear.

use chumsky::error::{Error, LabelError};
use chumsky::input::InputRef;
use chumsky::prelude::{IterParser, Parser, SimpleSpan, choice, custom, extra, group, recursive};
use chumsky::util::MaybeRef;

use super::token::Kind::*;
use super::token::{Kind, Kinds, NAMES, OPERANDS, OPERATORS, PREFIXES, Token, UNARY, WORDS};
use super::tree::*;
use crate::source::Span;

/// Where the parser could go no further.
#[derive(Clone, Copy, Debug)]
pub struct Stuck {
    /// The index of the token.
    pub at: usize,
    /// What could have stood there.
    pub expected: Kinds,
}

type Tokens<'a> = &'a [Token];
type Extra = extra::Err<Stuck>;

trait Rule<'a, T>: Parser<'a, Tokens<'a>, T, Extra> + Clone + 'a {}
impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra> + Clone + 'a> Rule<'a, T> for P {}

impl<'a> Error<'a, Tokens<'a>> for Stuck {
    fn merge(self, other: Self) -> Self {
        Stuck { at: self.at, expected: self.expected.union(other.expected) }
    }
}

impl<'a, L> LabelError<'a, Tokens<'a>, L> for Stuck {
    fn expected_found<E>(_: E, _: Option<MaybeRef<'a, Token>>, span: SimpleSpan) -> Self {
        Stuck { at: span.start, expected: Kinds::default() }
    }
}

/// Parses `tokens`, the last of which is [`Kind::End`].
pub fn parse(tokens: &[Token], source: &str) -> Result<Chain, Stuck> {
    let program = expression(source).then_ignore(token(End));
    program.parse(tokens).into_result().map_err(|errors| errors[0])
}

fn token<'a>(expected: impl Into<Kinds>) -> impl Rule<'a, Token> + Copy {
    let expected = expected.into();
    custom(move |input: &mut InputRef<'a, '_, Tokens<'a>, Extra>| match input.peek() {
        Some(token) if expected.contains(token.kind) => {
            input.skip();
            Ok(token)
        }
        _ => Err(Stuck { at: *input.cursor().inner(), expected }),
    })
}

fn place<'a>(kinds: impl Into<Kinds>) -> impl Rule<'a, Span> + Copy {
    token(kinds.into()).map(|token| token.span)
}

/// A token that may have a `^Name`.
fn head<'a>(kinds: impl Into<Kinds>) -> impl Rule<'a, Head> + Copy {
    let labelled = token(kinds.into()).then(place(Label).or_not());
    labelled.map(|(Token { kind, span }, label)| Head { kind, token: span, label })
}

/// A token that may not.
fn bare_head<'a>(kind: Kind) -> impl Rule<'a, Head> + Copy {
    place(kind).map(move |token| Head { kind, token, label: None })
}

fn expression<'a>(source: &'a str) -> impl Rule<'a, Chain> {
    recursive(|expression| {
        let projection = place(Dot).then(head(Int));
        let annotation = place(As).then(type_expression());
        let suffix = choice((
            projection.map(|(dot, index)| Suffix::Project { dot, index }),
            annotation.map(|(keyword, annotation)| Suffix::As { keyword, annotation }),
        ));
        // Most operands have no prefix, and one look saves trying each.
        let prefix = token(PREFIXES).rewind().ignore_then(prefix(expression.clone(), source));
        let atom = atom(expression.clone());
        let operand = group((prefix.repeated().collect(), atom, suffix.repeated().collect()))
            .map(|(prefixes, atom, suffixes)| Link { infix: None, prefixes, atom, suffixes })
            .boxed();

        let assign = head(Assign).then(guard(expression).or_not());
        let infix = choice((
            head(OPERATORS).map(Infix::Operator),
            token(Semicolon).map(|_| Infix::Semicolon),
            assign.map(|(head, guard)| Infix::Assign(Access { head, guard })),
        ));
        let link = infix.map(Box::new).boxed().or_not().then(operand.clone());
        operand.map(|first| vec![first]).foldl(link.repeated(), |mut chain, (infix, link)| {
            chain.push(Link { infix, ..link });
            chain
        })
    })
}

fn atom<'a>(expression: impl Rule<'a, Chain>) -> impl Rule<'a, Atom> {
    let brackets = |open, most, close| {
        let items = expression.clone().separated_by(token(Comma)).at_most(most).collect();
        group((place(open), items, head(close)))
            .map(|(open, items, close)| Atom::Brackets(Box::new(Brackets { open, items, close })))
            .boxed()
    };
    choice((
        head(WORDS).map(Atom::Word),
        brackets(OpenParen, 2, CloseParen),
        brackets(OpenBracket, usize::MAX, CloseBracket),
        place(Minus).then(head(Int)).map(|(minus, digits)| Atom::Negative { minus, digits }),
    ))
}

fn guard<'a>(expression: impl Rule<'a, Chain>) -> impl Rule<'a, Guard> {
    let guard = group((place(OpenBrace), expression, head(CloseBrace)));
    guard.map(|(open, lock, close)| Guard { open, lock, close })
}

fn prefix<'a>(expression: impl Rule<'a, Chain>, source: &'a str) -> impl Rule<'a, Prefix> {
    let name = place(NAMES);
    let prefix = |head, form| Prefix { head, form: Box::new(form) };
    let before = |kind: Kind| expression.clone().then_ignore(token(kind));
    let value = token(Equals).ignore_then(before(In));

    let definition = choice((
        group((place(Rec).or_not(), name, parameter().repeated().collect()))
            .map(|(rec, name, parameters)| Definition::Name { rec, name, parameters }),
        pair_pattern().map(Definition::Pair),
    ));
    let let_in = group((head(Let), definition.boxed(), value.clone()))
        .map(move |(head, definition, value)| prefix(head, Form::Let(definition, value)));

    let parameters = parameter().repeated().at_least(1).collect::<Vec<_>>();
    // In `\x y: int. e` the type is the last parameter's.
    let typed = token(Colon).ignore_then(type_expression()).or_not();
    let lambda = group((head(Lambda), parameters.clone(), typed, token(Dot))).map(
        move |(head, mut parameters, annotation, _)| {
            if let Some(last) = parameters.last_mut() {
                last.annotation = last.annotation.take().or(annotation);
            }
            prefix(head, Form::Function(parameters))
        },
    );
    let fun = group((head(Fun), parameters, token(Arrow)))
        .map(move |(head, parameters, _)| prefix(head, Form::Function(parameters)));
    let fix = group((head(Fix), name, token(Dot)))
        .map(move |(head, name, _)| prefix(head, Form::Fix(name)));

    // Nobody means to call zero, so `if 0 e` can only be `if0 e`.
    let zero = head(Int).filter(move |zero| &source[zero.token.range()] == "0");
    let spaced = head(If).then(zero.then_ignore(token(OPERANDS).rewind()).or_not());
    let test = spaced.or(head(If0).map(|head| (head, None)));
    let if_then_else = group((test.boxed(), before(Then), before(Else))).map(
        move |((head, zero), condition, then)| prefix(head, Form::If { zero, condition, then }),
    );

    let subject = before(Of).then_ignore(token(Bar).or_not());
    let case = group((head(Case), subject, arm(), before(Bar), arm())).map(
        move |(head, subject, first, body, last)| {
            prefix(head, Form::Case { subject, first, body, last })
        },
    );

    let pattern = name.map(Pattern::Name).or(pair_pattern().map(Pattern::Pair));
    let unpack = group((head(Unpack), pattern.boxed(), value))
        .map(move |(head, pattern, package)| prefix(head, Form::Unpack(pattern, package)));
    let type_in = group((bare_head(Type), name, token(Equals), type_expression(), token(In)))
        .map(move |(head, name, _, definition, _)| prefix(head, Form::Type(name, definition)));

    let deref = head(Bang).then(guard(expression.clone()).or_not());
    let bare = head(UNARY.union(Pack.into())).or(bare_head(Fork));
    choice([
        let_in.boxed(),
        lambda.boxed(),
        bare.map(move |head| prefix(head, Form::Bare)).boxed(),
        if_then_else.boxed(),
        unpack.boxed(),
        deref.map(move |(head, guard)| prefix(head, Form::Deref(guard))).boxed(),
        case.boxed(),
        fun.boxed(),
        fix.boxed(),
        type_in.boxed(),
    ])
}

fn parameter<'a>() -> impl Rule<'a, Parameter> {
    let typed = place(NAMES).then_ignore(token(Colon)).then(type_expression().map(Some));
    let plain = place(NAMES).map(|name| (name, None));
    let parameter = plain.or(typed.delimited_by(token(OpenParen), token(CloseParen)));
    parameter.map(|(name, annotation)| Parameter { name, annotation }).boxed()
}

fn pair_pattern<'a>() -> impl Rule<'a, PairPattern> {
    group((place(OpenParen), place(NAMES), token(Comma), place(NAMES), place(CloseParen)))
        .map(|(open, left, _, right, close)| PairPattern { span: open.join(close), left, right })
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

fn type_expression<'a>() -> impl Rule<'a, TypeChain> {
    recursive(|type_expression| {
        let bound = place(NAMES).repeated().collect().then_ignore(token(Dot));
        let exists = head(Kinds::of(&[Exists, ExistsSign])).then(bound);
        let prefix = choice((
            head(Kinds::of(&[List, Ref])).map(TypePiece::Prefix),
            exists.map(|(head, names)| TypePiece::Exists(head, names)),
        ));
        let atom = choice((
            head(Name).map(TypePiece::Name),
            group((place(OpenParen), type_expression, place(CloseParen)))
                .map(|(open, inner, close)| TypePiece::Brackets(open.join(close), inner)),
        ));
        let operand =
            prefix.repeated().collect().then(atom).map(|(mut pieces, atom): (Vec<_>, _)| {
                pieces.push(atom);
                pieces
            });
        let operand = operand.boxed();
        let infix = head(Kinds::of(&[Star, Plus, Arrow])).map(TypePiece::Infix);
        operand.clone().foldl(infix.then(operand).repeated(), |mut pieces, (infix, operand)| {
            pieces.push(infix);
            pieces.extend(operand);
            pieces
        })
    })
}
