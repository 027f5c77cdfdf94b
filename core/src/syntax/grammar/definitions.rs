//! `let`, `type`, `exception` and `open`, before an `in` or at the top level.

use chumsky::prelude::{IterParser, Parser, choice, custom, empty, group};

use super::pieces::{Built, Rule, bare_head, head, place, prefixed, token, two_tokens};
use super::rules::Rules;
use crate::syntax::token::Kind::*;
use crate::syntax::token::{COMMAS, Kind, Kinds, NAMES};
use crate::syntax::tree::*;

pub fn local<'a>(rules: &Rules<'a>) -> [Built<'a, Prefix>; 3] {
    let open = two_tokens(Let, Open).ignore_then(token(Let)).ignore_then(open());
    [
        open.then_ignore(token(In)).boxed(),
        values(rules, Let, token(In)),
        types(rules, Type).then_ignore(token(In)).boxed(),
    ]
}

pub fn top_level<'a>(rules: &Rules<'a>) -> Built<'a, Prefix> {
    let exception = bare_head(Exception).then(constructor(rules));
    let exception =
        exception.map(|(head, constructor)| prefixed(head, Form::Exception(constructor)));
    choice([values(rules, TopLet, empty()), types(rules, TopType), exception.boxed(), open()])
        .boxed()
}

fn open<'a>() -> Built<'a, Prefix> {
    let open = bare_head(Open).then(place(Kinds::of(&[Capital, Path])));
    open.map(|(head, module)| prefixed(head, Form::Open(module))).boxed()
}

fn values<'a, End: 'a>(
    rules: &Rules<'a>,
    keyword: Kind,
    end: impl Rule<'a, End>,
) -> Built<'a, Prefix> {
    let names = rules.source.language.choose(NAMES, Name.into());
    let named = place(names).then(rules.patterns.simple.clone().repeated().collect());
    let named = named.then_ignore(token(Kinds::of(&[Equals, Colon])).rewind());
    let left = named.map(|(name, parameters)| Left::Name(name, parameters));
    let left = left.or(rules.patterns.whole.clone().map(Left::Pattern));
    let start = head(keyword).then(place(Rec).or_not()).boxed();
    let left = left.then(rules.types.annotation.clone()).then_ignore(token(Equals)).boxed();
    let (value, and, end) = (rules.expression.clone(), token(And).or_not().boxed(), end.boxed());
    // Written out to spare the stack, as in `chain.rs`.
    custom(move |input| {
        let ((head, rec), mut definitions) = (input.parse(&start)?, Vec::with_capacity(1));
        while definitions.is_empty() || input.parse(&and)?.is_some() {
            let (left, annotation) = input.parse(&left)?;
            definitions.push(Definition { left, annotation, value: input.parse(&value)? });
        }
        input.parse(&end)?;
        Ok(prefixed(head, Form::Let { rec, definitions }))
    })
    .boxed()
}

fn types<'a>(rules: &Rules<'a>, keyword: Kind) -> Built<'a, Prefix> {
    let several = place(TypeVariable).separated_by(token(COMMAS)).at_least(1).collect();
    let parameters = choice((
        place(TypeVariable).map(|only| vec![only]),
        several.delimited_by(token(OpenParen), token(CloseParen)),
    ));
    let constructors = constructor(rules).separated_by(token(Bar)).at_least(1).collect();
    // `type T = U` names another type, unless there is none.
    let is_variant = token(Capital).then(token(Kinds::of(&[Of, Bar]))).rewind().ignored();
    let body = choice((
        token(Bar).ignored().or(is_variant).ignore_then(constructors).map(Body::Variant),
        fields(rules).map(Body::Record),
        rules.types.whole.clone().map(Body::Abbreviation),
    ));
    let declaration = group((
        parameters.or_not(),
        place(NAMES),
        token(Equals),
        body,
        place(ExistentialAttribute).or_not(),
    ))
    .map(|(parameters, name, _, body, mark)| Declaration {
        parameters: parameters.unwrap_or_default(),
        name,
        body,
        mark,
    });
    let declarations = declaration.boxed().separated_by(token(And)).at_least(1).collect();
    bare_head(keyword).then(declarations).map(|(head, all)| prefixed(head, Form::Type(all))).boxed()
}

fn constructor<'a>(rules: &Rules<'a>) -> Built<'a, Constructor> {
    let record = fields(rules).map(|record| (None, Some(record)));
    let holds =
        token(Of).ignore_then(record.or(rules.types.whole.clone().map(|it| (Some(it), None))));
    let source = rules.source.text;
    // One with `@@` belongs to the whole declaration.
    let mark =
        place(ExistentialAttribute).filter(move |mark| !source[mark.range()].starts_with("[@@"));
    group((place(Capital), holds.or_not(), mark.or_not()))
        .map(|(name, holds, mark)| {
            let (fields, record) = holds.unwrap_or_default();
            Constructor { name, fields, record, mark }
        })
        .boxed()
}

fn fields<'a>(rules: &Rules<'a>) -> Built<'a, Vec<FieldDeclaration>> {
    let field =
        group((token(Mutable).or_not(), place(NAMES), token(Colon), rules.types.whole.clone()))
            .map(|(mutable, name, _, declared)| FieldDeclaration {
                is_mutable: mutable.is_some(),
                name,
                declared,
            });
    let fields = field.separated_by(token(ItemSemicolon)).at_least(1).collect();
    fields.delimited_by(token(OpenBrace), token(CloseBrace)).boxed()
}
