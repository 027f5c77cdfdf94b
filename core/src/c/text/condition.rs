//! The value of what follows `#if`, once its macros are expanded.

use crate::diagnostic::{Code, Fault};
use crate::limits;
use crate::source::Span;
use crate::stack;
use crate::syntax::c_lexer::{self as lexer, Kind, Token};

/// The loosest first.
const LEVELS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// A number of 64 bits, and whether it is unsigned.
type Number = (i64, bool);

struct Reader<'a> {
    rest: &'a [Token],
    directive: Span,
}

pub fn holds(tokens: &[Token], directive: Span) -> Result<bool, Fault> {
    let mut reader = Reader { rest: tokens, directive };
    let (value, _) = reader.choice(0)?;
    if reader.rest.is_empty() { Ok(value != 0) } else { Err(reader.stuck()) }
}

impl Reader<'_> {
    fn stuck(&self) -> Fault {
        let span = self.rest.first().map_or(self.directive, |token| token.span);
        Fault::new(Code::Syntax, span, "this condition is not an expression of whole numbers")
    }

    fn take(&mut self, text: &str) -> bool {
        self.rest.first().is_some_and(|it| it.is(text)) && self.rest.split_off_first().is_some()
    }

    fn choice(&mut self, depth: usize) -> Result<Number, Fault> {
        let test = self.chain(0, depth)?;
        if !self.take("?") {
            return Ok(test);
        }
        let then = stack::deeper(|| self.choice(depth + 1))?;
        self.take(":").then_some(()).ok_or_else(|| self.stuck())?;
        let otherwise = stack::deeper(|| self.choice(depth + 1))?;
        Ok((if test.0 != 0 { then.0 } else { otherwise.0 }, then.1 || otherwise.1))
    }

    fn chain(&mut self, least: usize, depth: usize) -> Result<Number, Fault> {
        let mut left = stack::deeper(|| self.operand(depth))?;
        while let Some(sign) = self.rest.first()
            && let Some(level) = LEVELS.iter().position(|level| level.contains(&&*sign.text))
            && level >= least
        {
            self.rest = &self.rest[1..];
            left = apply(&sign.text, left, self.chain(level + 1, depth)?);
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Number, Fault> {
        let (stuck, token) = (self.stuck(), self.rest.split_off_first());
        let Some(Token { kind, text, span, .. }) = token else { return Err(stuck) };
        if depth > limits::NESTING {
            return Err(limits::exceeded(*span, limits::NESTING, "levels of nesting"));
        }
        match (kind, &**text) {
            (Kind::Word, _) => {
                // Such as `__has_feature(x)`, which no header here defines.
                if self.take("(") {
                    while self.rest.split_off_first().is_some_and(|token| !token.is(")")) {}
                }
                Ok((0, false))
            }
            (Kind::Number, _) => lexer::integer(text)
                .map(|it| (it, it < 0 || text.contains(['u', 'U'])))
                .ok_or(stuck),
            (Kind::Character, _) => lexer::character(text).map(|it| (it, false)).ok_or(stuck),
            (_, "(") => {
                let inner = self.choice(depth + 1)?;
                self.take(")").then_some(inner).ok_or_else(|| self.stuck())
            }
            (_, "+") => self.operand_below(depth),
            (_, "-") => self.operand_below(depth).map(|it| (it.0.wrapping_neg(), it.1)),
            (_, "~") => self.operand_below(depth).map(|it| (!it.0, it.1)),
            (_, "!") => self.operand_below(depth).map(|it| (i64::from(it.0 == 0), false)),
            _ => Err(stuck),
        }
    }

    fn operand_below(&mut self, depth: usize) -> Result<Number, Fault> {
        stack::deeper(|| self.operand(depth + 1))
    }
}

/// Division by zero gives 0, since it may be on a side that is not looked at.
fn apply(sign: &str, left: Number, right: Number) -> Number {
    let is_unsigned = left.1 || (right.1 && !matches!(sign, "<<" | ">>"));
    let widened = |it: i64| if is_unsigned { i128::from(it.cast_unsigned()) } else { it.into() };
    let (a, b) = (widened(left.0), widened(right.0));
    let truth = |holds: bool| (i64::from(holds), false);
    let value = match sign {
        "||" => return truth(a != 0 || b != 0),
        "&&" => return truth(a != 0 && b != 0),
        "==" => return truth(a == b),
        "!=" => return truth(a != b),
        "<" => return truth(a < b),
        ">" => return truth(a > b),
        "<=" => return truth(a <= b),
        ">=" => return truth(a >= b),
        "|" => a | b,
        "^" => a ^ b,
        "&" => a & b,
        "<<" => a << (b & 63),
        ">>" => a >> (b & 63),
        "+" => a + b,
        "-" => a - b,
        "*" => a.wrapping_mul(b),
        "/" => a.checked_div(b).unwrap_or(0),
        _ => a.checked_rem(b).unwrap_or(0),
    };
    (value as i64, is_unsigned)
}
