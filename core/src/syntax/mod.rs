//! From text to a [`Program`].
//!
//! ```text
//! bytes -decode-> text -lexer, vocabulary, pairing-> tokens -grammar-> tree -lower-> Program
//! ```
//!
//! Each step takes linear time, and recurses only as deep as the text is nested.

mod ast;
mod c_highlight;
pub mod c_lexer;
mod declarations;
mod decode;
mod excerpt;
mod format;
mod forms;
mod free;
mod grammar;
mod habits;
#[expect(clippy::wildcard_enum_match_arm, reason = "few of the many kinds of token matter here")]
mod highlight;
mod leaves;
mod lexer;
pub mod literals;
mod lookalikes;
mod lower;
#[expect(clippy::wildcard_enum_match_arm, reason = "few of the many kinds of token matter here")]
mod mistakes;
mod naming;
mod nesting;
mod one_line;
#[expect(clippy::wildcard_enum_match_arm, reason = "few of the many kinds of token matter here")]
mod pairing;
mod pattern;
mod places;
mod primitive;
#[cfg(test)]
mod print;
mod reading;
mod scope;
mod skeleton;
#[cfg(test)]
mod tests;
mod texts;
mod token;
mod token_class;
mod tree;
#[expect(clippy::wildcard_enum_match_arm, reason = "few of the many kinds of token matter here")]
mod vocabulary;

pub use ast::*;
pub use c_highlight::looks_like_c;
pub use declarations::{DataId, Declarations, MakerId, Unmarked};
pub use decode::{FILE_BYTES, decode, decode_c, decode_graph};
pub use excerpt::Excerpts;
pub use format::{Conversion, Format, Sink};
pub(crate) use forms::without_variables;
pub use forms::{Order, SideEffect};
pub use free::FreeVariables;
pub use highlight::highlight;
pub use lower::library_names;
pub use pattern::{MatchArm, Piece, PieceKind, parts_backwards};
pub use primitive::{PRIMITIVES, Primitive, Sort};
pub use skeleton::{Form, SkeletonExpr, skeleton};
pub use token_class::TokenClass;

use crate::diagnostic::Fault;
use crate::language::{Language, Source};
use crate::source::Span;

pub(crate) fn parse<'a>(source: impl Into<Source<'a>>) -> Result<Program, Fault> {
    read(source.into(), None)
}

/// The same for a program with free variables, which becomes `\x₁ … xₙ. e`.
pub(crate) fn parse_open(source: Source) -> Result<Program, Fault> {
    let mut imports = Vec::new();
    let mut program = read(source, Some(&mut imports))?;
    for &param in imports.iter().rev() {
        let (name, text, span) = (String::from("$#"), String::from("the program"), Span::default());
        let own = || Label {
            name,
            text,
            role: Role::Constructor,
            written: false,
            span,
            is_library: false,
        };
        let label = *program.opening.get_or_insert_with(|| program.labels.push(own()));
        program.push(ExprKind::Lam { label, param, body: program.root() }, span);
    }
    Ok(program)
}

/// With a list for its `imports`, a program may have free variables.
fn read(source: Source, imports: Option<&mut Vec<BinderId>>) -> Result<Program, Fault> {
    if source.language == Language::C {
        return Err(Fault::not_for_c());
    }
    let mut program = reading::read(source, |items| lower::lower(&items, source, imports))?;
    texts::give_texts(&mut program, source.text);
    Ok(program)
}
