//! From text to a [`Program`].
//!
//! ```text
//! bytes -decode-> text -lexer-> tokens -grammar-> tree -lower-> Program
//! ```
//!
//! Each step takes linear time, and recurses only as deep as the text is nested.

mod ast;
mod decode;
mod excerpt;
mod forms;
mod grammar;
mod habits;
#[expect(clippy::wildcard_enum_match_arm, reason = "few of the many kinds of token matter here")]
mod highlight;
mod lexer;
mod lookalikes;
mod lower;
#[expect(clippy::wildcard_enum_match_arm, reason = "few of the many kinds of token matter here")]
mod mistakes;
mod naming;
#[expect(clippy::wildcard_enum_match_arm, reason = "few of the many kinds of token matter here")]
mod nesting;
mod one_line;
mod places;
#[cfg(test)]
mod print;
mod scope;
mod skeleton;
#[cfg(test)]
mod tests;
mod texts;
mod token;
mod tree;
#[cfg(test)]
pub mod wide;

pub use ast::*;
pub use decode::{FILE_BYTES, decode, decode_graph};
pub use excerpt::Excerpts;
pub(crate) use forms::without_variables;
pub use forms::{Order, SideEffect};
pub use highlight::{TokenClass, highlight};
pub use skeleton::{Form, SkeletonExpr, skeleton};

use crate::diagnostic::Fault;
use crate::limits::{NAME_BYTES, NESTING, SOURCE_BYTES, exceeded};
use crate::source::Span;
use crate::stack;
use token::{Kind, Token};

/// Bytes of stack for one level of nesting: over twice what an unoptimised build takes.
const STACK_PER_LEVEL: usize = 64 << 10;

pub(crate) fn parse(source: &str) -> Result<Program, Fault> {
    if source.len() > SOURCE_BYTES {
        return Err(exceeded(Span::default(), SOURCE_BYTES, "bytes of program text"));
    }
    let code = lexer::tokens(source).filter(|token| token.kind != Kind::Comment);
    let mut tokens: Vec<Token> = code.collect();
    if let Some(token) = tokens.iter().find(|token| has_too_long_a_name(token, source)) {
        return Err(exceeded(token.span, NAME_BYTES, "bytes in a name").help("Shorten the name."));
    }
    // Text that nests too deep is parsed only that far, in case it has an earlier mistake.
    let (depth, too_deep) = nesting::depth(&tokens);
    let too_deep = too_deep.map(|index| (index, tokens[index].span));
    let (count, end) = too_deep.unwrap_or((tokens.len(), Span::new(source.len(), source.len())));
    tokens.truncate(count);
    tokens.push(Token { kind: Kind::End, span: end });

    // The tree is built, lowered and dropped in here.
    stack::with_room(depth * STACK_PER_LEVEL, || match grammar::parse(&tokens, source) {
        Err(stuck) if too_deep.is_none() || stuck.at < count => {
            Err(mistakes::explain(source, &tokens, stuck))
        }
        Ok(chain) if too_deep.is_none() => {
            let mut program = lower::lower(&chain, source)?;
            texts::give_texts(&mut program, source);
            Ok(program)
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
        kind => kind == Kind::Name,
    }
}
