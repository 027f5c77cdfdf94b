//! From text to the written tree, within the limits.

use super::token::{Kind, Token};
use super::tree::Item;
use super::{grammar, lexer, mistakes, nesting, pairing, vocabulary};
use crate::diagnostic::Fault;
use crate::language::Source;
use crate::limits::{NAME_BYTES, NESTING, SOURCE_BYTES, exceeded};
use crate::source::Span;
use crate::stack;

/// Bytes of stack for one level of nesting: over twice what an unoptimised build takes.
const STACK_PER_LEVEL: usize = 64 << 10;

/// Parses `source` and hands the tree to `then`, on a stack with room for as deep as it is.
pub fn read<T>(
    source: Source,
    then: impl FnOnce(Vec<Item>) -> Result<T, Fault>,
) -> Result<T, Fault> {
    let text = source.text;
    if text.len() > SOURCE_BYTES {
        return Err(exceeded(Span::default(), SOURCE_BYTES, "bytes of program text"));
    }
    let mut tokens = pairing::pair(vocabulary::words(source), source.language);
    if let Some(token) = tokens.iter().find(|token| has_too_long_a_name(token, text)) {
        return Err(exceeded(token.span, NAME_BYTES, "bytes in a name").help("Shorten the name."));
    }
    // Text that nests too deep is parsed only that far, in case it has an earlier mistake.
    let (depth, too_deep) = nesting::depth(&tokens);
    let too_deep = too_deep.map(|index| (index, tokens[index].span));
    let (count, end) = too_deep.unwrap_or((tokens.len(), Span::new(text.len(), text.len())));
    tokens.truncate(count);
    tokens.push(Token { kind: Kind::End, span: end });

    // A function of the library adds a few levels.
    stack::with_room((depth + 4) * STACK_PER_LEVEL, || match grammar::parse(&tokens, source) {
        Err(stuck) if too_deep.is_none() || stuck.at < count => {
            Err(mistakes::explain(source, &tokens, stuck))
        }
        Ok(items) if too_deep.is_none() => {
            match mistakes::in_whole(source, &tokens, items.is_empty()) {
                Some(fault) => Err(fault),
                None => then(items),
            }
        }
        _ => Err(mistakes::missing_in(source, &tokens).unwrap_or_else(|| {
            exceeded(end, NESTING, "levels of nesting")
                .help("Name the inner parts with `let`: a chain of definitions is not nesting.")
        })),
    })
}

#[expect(clippy::wildcard_enum_match_arm, reason = "few of the many kinds of token matter here")]
fn has_too_long_a_name(token: &Token, source: &str) -> bool {
    let text = &source[token.span.range()];
    match token.kind {
        _ if text.len() <= NAME_BYTES => false,
        Kind::Label => lexer::label_names(text).any(|name| name.len() > NAME_BYTES),
        kind => matches!(
            kind,
            Kind::Name | Kind::Capital | Kind::Path | Kind::Operator | Kind::TypeVariable
        ),
    }
}
