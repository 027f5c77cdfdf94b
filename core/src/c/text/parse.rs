//! From tokens to the tree of the `lang-c` parser, and from that tree's spans back to the text.

use lang_c::ast::TranslationUnit;
use lang_c::driver::{Config, Flavor, SyntaxError, parse_preprocessed};

use super::dialect::{self, AUTO_TYPE};
use super::files::Files;
use super::nesting;
use crate::diagnostic::{Code, Fault};
use crate::limits::{self, Budget, NAME_BYTES};
use crate::source::Span;
use crate::stack;
use crate::syntax::c_lexer::{Kind, Token};
use crate::words::quote;

/// Bytes of stack for one link of a chain, in an unoptimised build.
const STACK_PER_LINK: usize = 64 << 10;

/// Where each token starts in the text that the parser is given, and where it was written.
pub struct Spans<'a> {
    pub files: &'a Files,
    starts: Vec<usize>,
    tokens: &'a [Token],
}

impl Spans<'_> {
    fn token_at(&self, offset: usize) -> Option<&Token> {
        self.tokens.get(self.starts.partition_point(|&start| start <= offset).checked_sub(1)?)
    }

    pub fn of(&self, span: lang_c::span::Span) -> Span {
        let ends = self.token_at(span.start).zip(self.token_at(span.end.saturating_sub(1)));
        ends.map_or(Span::default(), |(first, last)| self.files.join(first.span, last.span))
    }
}

/// Hands the tree to `then`, on a stack with room for as deep as it is.
pub fn parse<T>(
    tokens: &[Token],
    files: &Files,
    budget: &mut Budget,
    then: impl FnOnce(&TranslationUnit, &Spans, &mut Budget) -> Result<T, Fault>,
) -> Result<T, Fault> {
    let mut text = format!("typedef int {AUTO_TYPE};");
    for name in dialect::used_as_types(tokens) {
        text += &format!("typedef int {};", name.text.replace('$', "_S"));
    }
    let guesses = text.matches(';').count();
    let mut starts = Vec::with_capacity(tokens.len());
    for token in tokens {
        text.push(' ');
        starts.push(text.len());
        match token.kind {
            Kind::Stray => return Err(stray(token)),
            Kind::Word | Kind::Number if token.text.len() > NAME_BYTES => {
                return Err(limits::exceeded(token.span, NAME_BYTES, "bytes in a name"));
            }
            // Of a string it only matters whether `printf` would write through an argument.
            Kind::String => text += if token.text.contains("%n") { "\"%n\"" } else { "\"\"" },
            Kind::Character if !token.text.is_ascii() => text += "'??'",
            Kind::Word if token.text.contains('$') => text += &token.text.replace('$', "_S"),
            _ => text += &token.text,
        }
    }
    let spans = Spans { files, starts, tokens };
    let config = Config { flavor: Flavor::GnuC11, cpp_command: String::new(), cpp_options: vec![] };
    stack::with_room(nesting::depth(tokens, budget)? * STACK_PER_LINK, || {
        let mut parsed = parse_preprocessed(&config, text).map_err(|it| explain(&it, &spans))?;
        parsed.unit.0.drain(..guesses);
        then(&parsed.unit, &spans, budget)
    })
}

fn stray(Token { text, span, .. }: &Token) -> Fault {
    let message = match text.trim_start_matches(['L', 'u', 'U', '8']).as_bytes() {
        [b'/', ..] => "this comment is never closed".to_owned(),
        [b'"' | b'\'', ..] => "this quote is not closed on its line".to_owned(),
        _ => format!("{} is no part of C", quote(text)),
    };
    let length = text.chars().next().map_or(0, char::len_utf8) as u32;
    let span = if text.len() == span.range().len() {
        Span { end: span.start + length, ..*span }
    } else {
        *span
    };
    Fault::new(Code::Syntax, span, message)
}

fn explain(error: &SyntaxError, Spans { starts, tokens, .. }: &Spans) -> Fault {
    let ends_before = |index: usize| starts[index] + tokens[index].text.len() <= error.offset;
    let mut at = starts.partition_point(|&start| start <= error.offset).saturating_sub(1);
    // The parser reads a word to its end before it refuses it.
    at += usize::from(at < tokens.len() && ends_before(at) && error.offset == error.source.len());
    let wanted = [";", ")", "]", "}", ":"].into_iter().find(|it| error.expected.contains(it));
    let wrong = |span, message: String| Fault::new(Code::Syntax, span, message);
    match (at.checked_sub(1).map(|before| &tokens[before]), tokens.get(at), wanted) {
        (last, None, _) => match unclosed(tokens) {
            Some(open) => wrong(open.span, format!("this `{}` is never closed", open.text)),
            None => {
                wrong(last.map_or(Span::default(), |it| it.span), "the text ends too soon".into())
            }
        },
        (Some(last), Some(found), Some(";")) if found.starts_line || found.is("}") => {
            wrong(last.span, "a `;` is missing after this".into())
        }
        (_, Some(found), Some(wanted)) if !found.is(wanted) => {
            wrong(found.span, format!("expected `{wanted}`, but found {}", quote(&found.text)))
        }
        (_, Some(found), _) => {
            wrong(found.span, format!("{} cannot stand here", quote(&found.text)))
        }
    }
}

fn unclosed(tokens: &[Token]) -> Option<&Token> {
    let mut open = Vec::new();
    for token in tokens {
        match &*token.text {
            "(" | "[" | "{" => open.push(token),
            ")" | "]" | "}" => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}
