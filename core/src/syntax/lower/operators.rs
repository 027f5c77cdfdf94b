//! Infix operators, and the minus sign before an operand.

use super::state::Meaning;
use super::{Level, Lowering, Operand};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::habits;
use crate::syntax::token::Kind;
use crate::syntax::tree::Head;
use crate::words::quote;

impl<'a> Lowering<'a> {
    /// An operator as it is looked up, however it was typeset.
    #[expect(clippy::wildcard_enum_match_arm, reason = "few kinds of token have several spellings")]
    fn sign(&self, head: Head) -> &'a str {
        match head.kind {
            Kind::Minus => "-",
            Kind::Star => "*",
            Kind::Cons => "::",
            _ => self.raw(head.token),
        }
    }

    /// As in OCaml, how an operator starts decides how tightly it binds.
    pub(super) fn level(&self, head: Head) -> Level {
        match self.sign(head).as_bytes() {
            _ if head.kind == Kind::At => Level::Call,
            b"::" => Level::Cons,
            b"||" | b"or" => Level::Or,
            b"&&" | b"&" => Level::And,
            b"lsl" | b"lsr" | b"asr" | [b'*', b'*', ..] => Level::Power,
            [b'*' | b'/' | b'%' | b'l' | b'm', ..] => Level::Multiply,
            [b'+' | b'-', ..] => Level::Add,
            [b'@' | b'^', ..] => Level::Append,
            _ => Level::Compare,
        }
    }

    pub(super) fn infix_operator(
        &mut self,
        head: Head,
        left: Operand,
        right: Operand,
    ) -> Result<Operand, Fault> {
        let (sign, span) = (self.sign(head), left.span.join(right.span));
        let is_redefined = matches!(
            self.names.variables.get(sign),
            Some(Meaning::Variable(..) | Meaning::Member(..))
        );
        let operands = [left, right];
        if head.kind == Kind::At {
            let label = self.label("call", Role::Destructor, head)?;
            Ok(self.push(ExprKind::App { label, function: left.id, argument: right.id }, span))
        } else if !is_redefined && let Some(built_in) = self.built_in(sign) {
            self.apply(built_in, head, &operands, span)
        } else if is_redefined
            && let Some(function) = self.variable(Head { label: None, ..head })?
        {
            let label = self.label("call", Role::Destructor, head)?;
            Ok(self.call(label, function, &operands, span))
        } else if let Some((function, label)) = self.inlined(sign, head)? {
            Ok(self.call(label, function, &operands, span))
        } else if let Some(help) = habits::foreign_symbol(sign, self.source.language) {
            let message = format!("{} is not part of this language", quote(sign));
            Err(Fault::new(Code::Syntax, head.token, message).help(help))
        } else {
            let message = format!("the operator {} is not defined", quote(sign));
            let help = format!("Define it first: {}.", quote(&format!("let ( {sign} ) a b = …")));
            Err(Fault::new(Code::Unbound, head.token, message).help(help))
        }
    }

    /// A call with several arguments and one label.
    fn call(
        &mut self,
        label: LabelId,
        function: Operand,
        arguments: &[Operand],
        span: Span,
    ) -> Operand {
        arguments.iter().fold(function, |function, argument| {
            self.push(ExprKind::App { label, function: function.id, argument: argument.id }, span)
        })
    }

    pub(super) fn negation(&mut self, head: Head, operand: Operand) -> Result<Operand, Fault> {
        let name = if head.kind == Kind::Minus { "~-" } else { "~-." };
        self.built_in_named(name, head, &[operand], head.token.join(operand.span))
    }
}
