//! How deep the parser, and each pass over its tree, will recurse.

use crate::diagnostic::Fault;
use crate::limits::{self, Budget, C_CHAIN, C_NESTING};
use crate::syntax::c_lexer::{Kind, Token};

/// A bracket takes the parser through every level of operators.
const BRACKET: usize = C_CHAIN / C_NESTING;

/// An operator takes twice the stack of an `else if`.
const OPERATOR: usize = 2;

/// What stands inside one pair of brackets.
#[derive(Default)]
struct Level {
    outside: usize,
    /// The operators of the expression at hand.
    operators: usize,
    /// The statements and labels around the statement at hand, each `else if` among them.
    statements: usize,
    open_tests: usize,
    open_dos: usize,
    /// The `sizeof`s around it. The parser reads what is in each of them twice.
    doublings: u32,
}

/// In links of a chain, which are the smallest levels.
/// The parser has no budget, so its work is paid for here.
pub fn depth(tokens: &[Token], budget: &mut Budget) -> Result<usize, Fault> {
    let (mut level, mut outer, mut deepest) = (Level::default(), Vec::new(), 0);
    for (at, token) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1);
        match &*token.text {
            "(" | "[" | "{" => {
                let outside = level.depth() + BRACKET;
                let is_measured = at > 0 && matches!(&*tokens[at - 1].text, "sizeof" | "_Alignof");
                let doublings = level.doublings + u32::from(is_measured);
                outer.push(std::mem::replace(
                    &mut level,
                    Level { outside, doublings, ..Level::default() },
                ));
            }
            ")" | "]" | "}" => {
                level = outer.pop().unwrap_or_default();
                level.operators += 1;
                if token.is("}") && next.is_some_and(|next| next.kind == Kind::Word || next.is("{"))
                {
                    level.end_statement(next);
                }
            }
            ";" => level.end_statement(next),
            "," if level.open_tests == 0 => level.operators = 0,
            "?" => {
                (level.open_tests, level.operators) = (level.open_tests + 1, level.operators + 1)
            }
            ":" if level.open_tests > 0 => level.open_tests -= 1,
            "do" => (level.open_dos, level.statements) = (level.open_dos + 1, level.statements + 1),
            ":" | "if" | "while" | "for" | "switch" => level.statements += 1,
            text => level.operators += usize::from(token.kind == Kind::Sign || text == "sizeof"),
        }
        deepest = deepest.max(level.depth());
        // It also copies an expression once for each bracket around it.
        let work = (10 + 4 * outer.len()) << level.doublings.min(20);
        budget.spend(work).map_err(|fault| Fault { span: token.span, ..fault })?;
        if deepest > C_CHAIN + BRACKET {
            let operators = C_CHAIN / OPERATOR;
            let what = format!(
                "levels of brackets, {operators} operators or {C_CHAIN} `else if`s in a row"
            );
            return Err(limits::exceeded(token.span, C_NESTING, &what)
                .help("Give the inner parts names, or functions of their own."));
        }
    }
    Ok(deepest)
}

impl Level {
    fn depth(&self) -> usize {
        self.outside + OPERATOR * self.operators + self.statements
    }

    fn end_statement(&mut self, next: Option<&Token>) {
        (self.operators, self.open_tests) = (0, 0);
        match next.map(|next| &*next.text) {
            Some("while") if self.open_dos > 0 => self.open_dos -= 1,
            Some("else") => {}
            _ => self.statements = 0,
        }
    }
}
