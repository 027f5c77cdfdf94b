//! `match`, `function`, and the patterns of `let` and of parameters.

use super::state::{Action, Arms, Depths, Heading, Step};
use super::{HOLE, Level, Lowering, Operand, Unfinished, Waiting};
use crate::diagnostic::{Code, Fault};
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::pattern::{MatchArm, Piece, PieceKind};
use crate::syntax::tree::{self, Chain, Head};

impl Lowering<'_> {
    #[inline(never)]
    pub(super) fn matching(
        &mut self,
        head: Head,
        subject: Option<&Chain>,
        first: &tree::MatchArm,
    ) -> Result<(), Fault> {
        let (label, subject) = match subject {
            Some(subject) => (self.label("match", Role::Destructor, head)?, self.chain(subject)?),
            None => {
                let (label, param) = (
                    self.label("fun", Role::Constructor, head)?,
                    self.implied("argument", head.token),
                );
                self.wait(ExprKind::Lam { label, param, body: HOLE }, head.token, Level::Body);
                let label = self.unnamed("match", Role::Destructor, head.token);
                (self.known_as("function", label), self.mention(param, head.token))
            }
        };
        let outside = self.names.depths();
        let latest = self.heading(first)?;
        self.wait_for_body(
            outside,
            head.token,
            Arms { label, subject: subject.id, finished: vec![], latest, takes_more: true },
        );
        Ok(())
    }

    /// `let pattern = subject in`
    #[inline(never)]
    pub(super) fn match_once(
        &mut self,
        label: LabelId,
        start: Span,
        subject: ExprId,
        pattern: &tree::Pattern,
    ) -> Result<(), Fault> {
        let outside = self.names.depths();
        let latest =
            Heading { pattern: self.whole_pattern(pattern)?, span: pattern.span, guard: None };
        self.wait_for_body(
            outside,
            start,
            Arms { label, subject, finished: vec![], latest, takes_more: false },
        );
        Ok(())
    }

    #[inline(never)]
    pub(super) fn match_variable(
        &mut self,
        variable: BinderId,
        pattern: &tree::Pattern,
    ) -> Result<(), Fault> {
        let label = self.unnamed("split", Role::Destructor, pattern.span);
        let subject = self.mention(variable, pattern.span).id;
        self.match_once(label, pattern.span, subject, pattern)
    }

    fn wait_for_body(&mut self, outside: Depths, start: Span, arms: Arms) {
        self.wait_around(outside, Unfinished::Arms(Box::new(arms)), start, Level::Body);
    }

    fn heading(&mut self, arm: &tree::MatchArm) -> Result<Heading, Fault> {
        let pattern = self.whole_pattern(&arm.pattern)?;
        let mut guard = None;
        if let Some((when, condition)) = &arm.guard {
            guard = Some((
                self.label("when", Role::Destructor, *when)?,
                when.token,
                self.chain(condition)?.id,
            ));
        }
        Ok(Heading { pattern, span: arm.pattern.span, guard })
    }

    /// A `|` ends all that is open inside the nearest `match`.
    pub(super) fn next_arm(
        &mut self,
        base: usize,
        last: Operand,
        bar: Span,
        arm: &tree::MatchArm,
    ) -> Result<(), Fault> {
        let takes_it =
            |form: &Waiting| matches!(&form.form, Unfinished::Arms(arms) if arms.takes_more);
        let body = self.close(base, last, |form| !takes_it(form))?;
        let open = if self.waiting.len() > base { self.waiting.pop() } else { None };
        let Some(Waiting { form: Unfinished::Arms(mut arms), start, outside, .. }) = open else {
            let help = self.source.language.choose(
                "A `case` has exactly two arms. For more, write `match e with p -> a | q -> b | …`.",
                "Write `match e with` or `function` before the first arm.",
            );
            return Err(Fault::new(Code::Syntax, bar, "this `|` belongs to no `match`").help(help));
        };
        self.names.return_to(outside);
        let ended = std::mem::replace(&mut arms.latest, self.heading(arm)?);
        let ended = self.finish_arm(arms.label, ended, body);
        arms.finished.push(ended);
        self.wait_for_body(outside, start, *arms);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn finish_match(
        &mut self,
        Arms { label, subject, mut finished, latest, .. }: Arms,
        body: Operand,
    ) -> ExprKind {
        finished.push(self.finish_arm(label, latest, body));
        ExprKind::Match { label, subject, arms: finished.into() }
    }

    /// Puts the guard around the body, and then each step. Any of them may give the arm up.
    fn finish_arm(
        &mut self,
        label: LabelId,
        Heading { pattern, span, guard }: Heading,
        mut body: Operand,
    ) -> MatchArm {
        let (whole, end) = (span.join(body.span), Span { start: body.span.end, ..body.span });
        let mut rest = None;
        let mut give_up = |this: &mut Self| {
            let rest = *rest.get_or_insert_with(|| {
                this.implied("later arms", Span { end: span.start, ..span })
            });
            this.push(ExprKind::NextArm { rest }, end).id
        };
        if let Some((label, when, condition)) = guard {
            let kind = ExprKind::If {
                test: Test::Bool,
                label,
                condition,
                then: body.id,
                otherwise: give_up(self),
            };
            body = self.push(kind, when.join(body.span));
        }
        for Step { action, holder, pieces, span } in pattern.steps.into_iter().rev() {
            let held = self.mention(holder, span).id;
            let contents = match action {
                Action::Open(_, contents) => self.mention(contents, span),
                Action::Read => {
                    let label = self.unnamed("read", Role::Destructor, span);
                    self.push(ExprKind::Deref { label, guard: None, cell: held }, span)
                }
            };
            let mut arms = Vec::new();
            if pieces.iter().any(|piece| self.may_fail(piece.kind)) {
                arms.push(arm(
                    vec![Piece { kind: PieceKind::Any, size: 1, span }],
                    None,
                    give_up(self),
                ));
            }
            arms.insert(0, arm(pieces, None, body.id));
            body = self
                .push(ExprKind::Match { label, subject: contents.id, arms: arms.into() }, whole);
            if let Action::Open(data, contents) = action {
                let (pattern, data) = (Pattern::Whole(contents), Some(data));
                body = self.push(
                    ExprKind::Unpack { label, pattern, package: held, body: body.id, data },
                    whole,
                );
            }
        }
        arm(pattern.pieces, rest, body.id)
    }

    fn may_fail(&self, kind: PieceKind) -> bool {
        use PieceKind as P;
        match kind {
            P::Any | P::Variable(_) | P::Alias(_) | P::Typed(_) | P::Or(_) | P::Tuple(_) => false,
            P::Literal(literal) => literal != Literal::Unit,
            P::Made(maker, _) => !self.program.declarations.is_only(maker),
            P::Range(..) | P::Nil | P::Cons | P::Inject(_) => true,
        }
    }

    /// `body`, with `binder` standing for the value of `value`.
    pub(super) fn naming(
        &mut self,
        label: LabelId,
        binder: BinderId,
        value: ExprId,
        body: Operand,
    ) -> Operand {
        let span = self.program.binders[binder].span;
        let pattern = vec![Piece { kind: PieceKind::Variable(binder.raw()), size: 1, span }];
        self.push(
            ExprKind::Match { label, subject: value, arms: [arm(pattern, None, body.id)].into() },
            body.span,
        )
    }
}

/// Lists the variables of the pieces, and has each piece give its own by its place in that list.
fn arm(mut pieces: Vec<Piece>, rest: Option<BinderId>, body: ExprId) -> MatchArm {
    let mut binders: Vec<_> =
        pieces.iter().filter_map(|it| it.kind.variable()).map(BinderId::new).collect();
    binders.order();
    binders.dedup();
    for piece in &mut pieces {
        if let PieceKind::Variable(variable) | PieceKind::Alias(variable) = &mut piece.kind {
            *variable = binders.partition_point(|binder| binder.raw() < *variable) as u32;
        }
    }
    MatchArm { pattern: pieces.into(), binders: binders.into(), rest, body }
}
