//! `while` and `for`.

use super::state::Uses;
use super::{Lowering, Operand};
use crate::diagnostic::Fault;
use crate::syntax::ast::*;
use crate::syntax::token::Kind;
use crate::syntax::tree::{Head, Loop};

impl Lowering<'_> {
    /// `while c do b done` is `fix again. if c then (b; again)`.
    #[inline(never)]
    pub(super) fn repetition(
        &mut self,
        Loop { head, first, counting, body, done }: &Loop,
    ) -> Result<Operand, Fault> {
        let (span, keyword) = (head.token.join(*done), self.raw(head.token));
        let label = self.label(keyword, Role::Destructor, *head)?;
        let first = self.chain(first)?.id;
        if let Some((name, way, last)) = counting {
            let (result, to, outside) =
                (self.result_of(label), self.chain(last)?.id, self.names.depths());
            let counter = self.bind(*name, Uses::Share);
            let body = self.chain(body)?.id;
            self.names.return_to(outside);
            let counts_down = *way == Kind::DownTo;
            return Ok(self.push(
                ExprKind::For { label, result, counter, counts_down, from: first, to, body },
                span,
            ));
        }
        let (binder, body) = (self.implied(keyword, head.token), self.chain(body)?);
        let site = self.site_known_as(keyword.into(), Head { label: None, ..*head })?;
        let repeat =
            self.site_known_as("done".into(), Head { token: *done, label: None, ..*head })?;
        let after = self.push(ExprKind::Var { binder, site: Some(repeat) }, *done).id;
        let then = self.push(ExprKind::Seq { before: body.id, after }, body.span.join(*done)).id;
        let otherwise = self.nothing(span).id;
        let body = self
            .push(ExprKind::If { test: Test::Bool, label, condition: first, then, otherwise }, span)
            .id;
        Ok(self.push(ExprKind::Fix { site, binder, body }, span))
    }
}
