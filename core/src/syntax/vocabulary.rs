//! Decides what each word is in this program.
//!
//! The calculus came first, so in it `match` is a keyword, and `List` a module, only if the program
//! does not bind that name.

use rustc_hash::FxHashSet;

use super::lexer;
use super::token::Kind::*;
use super::token::{Kind, NAMES, OPERATORS, Token};
use crate::language::Source;
use crate::source::Span;

/// The tokens of a text, with paths and bracketed operators joined into one each.
pub fn words(source: Source) -> Vec<Token> {
    let tokens: Vec<Token> = lexer::tokens(source).collect();
    let text = |token: Token| &source.text[token.span.range()];
    let is_doubtful = |pair: &[Token]| match pair[0].kind {
        Name => Kind::later_keyword(text(pair[0])).is_some(),
        kind => kind == Capital && pair[1].kind == Dot,
    };
    let last = tokens.last().map(|&last| [last, last]);
    let has_doubts = !source.language.is_ml()
        && tokens.windows(2).chain(last.as_ref().map(|pair| &pair[..])).any(is_doubtful);
    let bound = if has_doubts { bound_names(&tokens, source.text) } else { FxHashSet::default() };

    let mut words: Vec<Token> = Vec::with_capacity(tokens.len() + 1);
    // The `\`s and `fix`es whose dot is still to come.
    let (mut owed, mut projects) = (0usize, false);
    for mut token in tokens {
        if has_doubts && token.kind == Name && !bound.contains(text(token)) {
            token.kind = Kind::later_keyword(text(token)).unwrap_or(Name);
        }
        let joined = match words[..] {
            [.., open @ Token { kind: OpenParen, .. }, operator] if token.kind == CloseParen => {
                let is_operator =
                    OPERATORS.contains(operator.kind) || matches!(operator.kind, Bang | Assign);
                is_operator.then_some((Name, open))
            }
            [.., module @ Token { kind: Capital | Path, .. }, dot @ Token { kind: Dot, .. }] => {
                let is_word = text(token).starts_with(char::is_alphabetic);
                let is_tight =
                    module.span.end == dot.span.start && dot.span.end == token.span.start;
                let is_module = module.kind == Capital || text(module).starts_with("Stdlib.");
                (is_word && is_tight && is_module && !bound.contains(text(module)))
                    .then_some((Path, module))
            }
            _ => None,
        };
        if let Some((kind, first)) = joined {
            words.truncate(words.len() - 2);
            token = Token { kind, span: first.span.join(token.span) };
        } else if token.kind == Float && projects && !source.language.is_ml() {
            // The `1.2` of `p.1.2`.
            words.extend(projections(token, text(token)));
            projects = text(token).ends_with('.');
            continue;
        }
        if token.kind != Comment {
            projects = token.kind == Dot && owed == 0;
        }
        match token.kind {
            Lambda | Fix => owed += 1,
            Dot => owed = owed.saturating_sub(1),
            _ => {}
        }
        words.push(token);
    }
    words
}

fn projections(float: Token, text: &str) -> Vec<Token> {
    let Some(dot) = text.find('.') else { return vec![float] };
    let start = float.span.start as usize;
    let parts = [(Int, 0, dot), (Dot, dot, dot + 1), (Int, dot + 1, text.len())].into_iter();
    let token = |(kind, from, to)| Token { kind, span: Span::new(start + from, start + to) };
    parts.filter(|(_, from, to)| from < to).map(token).collect()
}

/// The names that stand where the calculus binds one.
fn bound_names<'a>(tokens: &[Token], source: &'a str) -> FxHashSet<&'a str> {
    let code: Vec<Token> = tokens.iter().copied().filter(|token| token.kind != Comment).collect();
    let text = |token: &Token| &source[token.span.range()];
    let mut bound = FxHashSet::default();
    for (index, token) in code.iter().enumerate() {
        let rest = &code[index + 1..];
        let kinds = |count: usize| rest.iter().take(count).map(|token| token.kind);
        let is_name = |kind| NAMES.contains(kind);
        let names = match token.kind {
            Let | Unpack | Type => heading(rest, Equals),
            Lambda | Fix => heading(rest, Dot),
            Fun => heading(rest, Arrow),
            Exists | ExistsSign if index > 0 && !is_name(code[index - 1].kind) => {
                let count = rest.iter().take_while(|token| is_name(token.kind)).count();
                rest.get(count)
                    .filter(|end| end.kind == Dot)
                    .map_or(vec![], |_| rest[..count].into())
            }
            Of | Bar => match kinds(4).collect::<Vec<_>>()[..] {
                [Inl | Inr, x, Arrow, ..] if is_name(x) => vec![rest[1]],
                [x, Cons, y, Arrow] if is_name(x) && is_name(y) => vec![rest[0], rest[2]],
                _ => vec![],
            },
            _ => continue,
        };
        bound.extend(names.iter().map(text));
    }
    bound
}

/// The names before `end`, but for those in types. There are none unless this is a heading.
fn heading(tokens: &[Token], end: Kind) -> Vec<Token> {
    let (mut names, mut depth) = (Vec::new(), 0usize);
    // The depth of the brackets in which a type has started.
    let mut in_type: Option<usize> = None;
    for &token in tokens {
        match token.kind {
            kind if kind == end && depth == 0 => return names,
            OpenParen => depth += 1,
            CloseParen if depth > 0 => {
                in_type = in_type.filter(|&start| start < depth);
                depth -= 1;
            }
            Colon => in_type = in_type.or(Some(depth)),
            Let | Unpack | Type | Lambda | Fix | Fun | In | Equals | CloseParen => break,
            kind if NAMES.contains(kind) && in_type.is_none() => names.push(token),
            _ => {}
        }
    }
    Vec::new()
}
