//! The forms that end in an expression. Each is left waiting for it, with its variables in scope.

use super::labels::{named_once, too_many_names};
use super::state::Uses;
use super::{HOLE, Level, Lowering, Unfinished, not_lowered};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::lexer::label_names;
use crate::syntax::naming::{Draft, DraftName};
use crate::syntax::token::{Kind, MINUSES};
use crate::syntax::tree::{self, ArmPattern, Chain, Form, Head, Prefix};

impl Lowering<'_> {
    pub(super) fn prefix(&mut self, prefix: &Prefix) -> Result<(), Fault> {
        let (head, outside) = (prefix.head, self.names.depths());
        let core = |kind, level| (Unfinished::Core(kind), level);
        let (form, level) = match &*prefix.form {
            Form::Function(parameters, result) => {
                return self.function(Some(head), parameters, result.as_ref());
            }
            Form::Let { rec, definitions } => return self.let_in(head, *rec, definitions),
            Form::Match { subject, first } => return self.matching(head, subject.as_ref(), first),
            Form::Unpack(pattern, package) => return self.unpack(head, pattern, package),
            Form::Bare if head.kind == Kind::Pack => core(self.pack(head)?, Level::Pack),
            Form::Bare if MINUSES.contains(head.kind) => {
                (Unfinished::Negation(head), Level::Negate)
            }
            Form::Bare => core(self.unary(head)?, Level::Unary),
            Form::Deref(guard) => {
                let (label, guard) = self.access("read", head, guard.as_ref())?;
                core(ExprKind::Deref { label, guard, cell: HOLE }, Level::Unary)
            }
            Form::Fix(name) => core(self.fix(head, *name)?, Level::Body),
            Form::Type(declarations) => (self.declare_types(head, declarations)?, Level::Body),
            Form::Exception(constructor) => {
                (self.declare_exception(constructor).map(|()| Unfinished::Names)?, Level::Body)
            }
            Form::Open(module) => {
                (self.open_module(*module).map(|()| Unfinished::Names)?, Level::Body)
            }
            Form::If { zero, condition, then } => {
                let (test, label) = self.test(head, *zero)?;
                let (condition, then) = (self.chain(condition)?.id, self.chain(then)?.id);
                core(ExprKind::If { test, label, condition, then, otherwise: HOLE }, Level::Else)
            }
            Form::Then(condition) => {
                let ((test, label), condition) = (self.test(head, None)?, self.chain(condition)?);
                let otherwise = self.nothing(condition.span).id;
                core(
                    ExprKind::If { test, label, condition: condition.id, then: HOLE, otherwise },
                    Level::Else,
                )
            }
            Form::Case { subject, first, body, last } => {
                core(self.case(head, subject, *first, body, *last)?, Level::Body)
            }
        };
        self.wait_around(outside, form, head.token, level);
        Ok(())
    }

    #[expect(
        clippy::wildcard_enum_match_arm,
        reason = "the grammar lets few kinds of token through"
    )]
    fn unary(&mut self, head: Head) -> Result<ExprKind, Fault> {
        use Role::{Constructor, Destructor};
        let mut label = |stem, role| self.label(stem, role, head);
        let inject = |label, side| ExprKind::Inject { label, side, value: HOLE };
        Ok(match head.kind {
            Kind::Inl => inject(label("inl", Constructor)?, Side::Left),
            Kind::Inr => inject(label("inr", Constructor)?, Side::Right),
            Kind::Ref => ExprKind::Ref { label: label("ref", Constructor)?, value: HOLE },
            Kind::Acquire => ExprKind::Acquire { label: label("acquire", Destructor)?, lock: HOLE },
            Kind::Release => ExprKind::Release { label: label("release", Destructor)?, lock: HOLE },
            Kind::Fork => ExprKind::Fork { handle: None, body: HOLE },
            other => not_lowered(other),
        })
    }

    fn pack(&mut self, head: Head) -> Result<ExprKind, Fault> {
        let source = self.source.text;
        let mut names = head.label.into_iter().flat_map(|span| label_names(&source[span.range()]));
        let span = head.span();
        let own = |written| DraftName::Own { stem: "pack".into(), written };
        let label = Draft::new(own(names.next()), span);
        let label = self.drafts.labels.push((label, Role::Constructor));
        let name = names.next().map_or(DraftName::SameAs(label), |site| own(Some(site)));
        if names.next().is_some() {
            return Err(too_many_names(span));
        }
        let site = self.drafts.sites.push(Draft::new(name, span));
        Ok(ExprKind::Pack { label, site, value: HOLE, annotation: None, clause: Span::default() })
    }

    pub(super) fn fix(&mut self, head: Head, name: Span) -> Result<ExprKind, Fault> {
        let site = self.site("fix".into(), head)?;
        Ok(ExprKind::Fix { site, binder: self.bind(name, Uses::Instantiate), body: HOLE })
    }

    /// A pattern that is more than a name or two is matched inside the `unpack`.
    fn unpack(&mut self, head: Head, left: &tree::Pattern, of: &Chain) -> Result<(), Fault> {
        let label = self.label("unpack", Role::Destructor, head)?;
        let (package, outside) = (self.chain(of)?.id, self.names.depths());
        let mut contents = None;
        let pattern = match (self.plain_name(left), self.plain_pair(left)) {
            (Some(name), _) => Pattern::Whole(self.bind(name, Uses::Share)),
            (_, Some(names)) => {
                let label = self.unnamed("split", Role::Destructor, left.span);
                Pattern::Pair(self.pair_pattern(label, names))
            }
            (None, None) => Pattern::Whole(*contents.insert(self.implied("contents", left.span))),
        };
        let kind = ExprKind::Unpack { label, pattern, package, body: HOLE, data: None };
        self.wait_around(outside, Unfinished::Core(kind), head.token, Level::Body);
        contents.map_or(Ok(()), |contents| self.match_variable(contents, left))
    }

    fn test(&mut self, head: Head, zero: Option<Head>) -> Result<(Test, LabelId), Fault> {
        let token = head.token.join(zero.unwrap_or(head).token);
        let head = named_once(Head { token, ..head }, zero.and_then(|zero| zero.label))?;
        let test = if head.kind == Kind::If0 || zero.is_some() { Test::Zero } else { Test::Bool };
        Ok((test, self.label("if", Role::Destructor, head)?))
    }

    fn case(
        &mut self,
        head: Head,
        subject: &Chain,
        first: tree::Arm,
        body: &Chain,
        last: tree::Arm,
    ) -> Result<ExprKind, Fault> {
        use ArmPattern::*;
        let label = self.label("case", Role::Destructor, head)?;
        let subject = self.chain(subject)?.id;
        let outside = self.names.depths();
        let early = self.bind_arm(first.pattern);
        let body = self.chain(body)?.id;
        self.names.return_to(outside);
        let late = self.bind_arm(last.pattern);

        let sum = |left, right| ExprKind::CaseSum { label, subject, left, right };
        let list = |nil, names: &[BinderId], cons| ExprKind::CaseList {
            label,
            subject,
            nil,
            head: names[0],
            tail: names[1],
            cons,
        };
        let arm = |names: &[BinderId], body| Arm { binder: names[0], body };
        Ok(match (first.pattern, last.pattern) {
            (Inl(_), Inr(_)) => sum(arm(&early, body), arm(&late, HOLE)),
            (Inr(_), Inl(_)) => sum(arm(&late, HOLE), arm(&early, body)),
            (Nil, Cons(..)) => list(body, &late, HOLE),
            (Cons(..), Nil) => list(HOLE, &early, body),
            _ => return Err(mismatched_arms(first, last)),
        })
    }

    fn bind_arm(&mut self, pattern: ArmPattern) -> Vec<BinderId> {
        let mut bind = |name| self.bind(name, Uses::Share);
        match pattern {
            ArmPattern::Nil => vec![],
            ArmPattern::Inl(name) | ArmPattern::Inr(name) => vec![bind(name)],
            ArmPattern::Cons(head, tail) => vec![bind(head), bind(tail)],
        }
    }
}

fn mismatched_arms(first: tree::Arm, last: tree::Arm) -> Fault {
    let wanted = match first.pattern {
        ArmPattern::Inl(_) => "inr y",
        ArmPattern::Inr(_) => "inl x",
        ArmPattern::Nil => "x :: xs",
        ArmPattern::Cons(..) => "[]",
    };
    Fault::new(Code::Syntax, last.span, "this arm does not go with the other one")
        .related(first.span, "the other arm")
        .help(format!("Write `| {wanted} ->` here."))
}
