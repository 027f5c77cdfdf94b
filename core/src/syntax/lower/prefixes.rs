//! The forms that end in an expression. Each is left waiting for it, with its variables in scope.

use super::{HOLE, Level, Lowering, Uses, named_once, not_lowered, too_many_names};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::lexer::label_names;
use crate::syntax::naming::{Draft, DraftName};
use crate::syntax::token::Kind;
use crate::syntax::tree::{self, ArmPattern, Chain, Definition, Form, Head, Parameter, Prefix};

impl Lowering<'_> {
    pub(super) fn prefix(&mut self, prefix: &Prefix) -> Result<(), Fault> {
        let head = prefix.head;
        let (kind, level) = match &*prefix.form {
            Form::Function(parameters) => return self.function(Some(head), parameters),
            Form::Bare if head.kind == Kind::Pack => (self.pack(head)?, Level::Pack),
            Form::Bare => (self.unary(head)?, Level::Unary),
            Form::Deref(guard) => {
                let (label, guard) = self.access("read", head, guard.as_ref())?;
                (ExprKind::Deref { label, guard, cell: HOLE }, Level::Unary)
            }
            Form::Fix(name) => (self.fix(head, *name)?, Level::Body),
            Form::Let(definition, value) => (self.let_in(head, definition, value)?, Level::Body),
            Form::Unpack(pattern, package) => (self.unpack(head, pattern, package)?, Level::Body),
            Form::Type(name, definition) => (self.abbreviation(*name, definition)?, Level::Body),
            Form::If { zero, condition, then } => {
                let (test, label) = self.test(head, *zero)?;
                let (condition, then) = (self.chain(condition)?.id, self.chain(then)?.id);
                (ExprKind::If { test, label, condition, then, otherwise: HOLE }, Level::Else)
            }
            Form::Case { subject, first, body, last } => {
                (self.case(head, subject, *first, body, *last)?, Level::Body)
            }
        };
        self.wait(kind, head.token, level);
        Ok(())
    }

    /// One function for each parameter. `head`, if there is one, belongs to the outermost.
    fn function(&mut self, mut head: Option<Head>, parameters: &[Parameter]) -> Result<(), Fault> {
        for Parameter { name, annotation } in parameters {
            let head = head.take().unwrap_or(Head { kind: Kind::Name, token: *name, label: None });
            let label = self.label("fun", Role::Constructor, head)?;
            let param = self.bind(*name, Uses::Share);
            if let Some(annotation) = annotation {
                self.program.binders[param].annotation = Some(self.written_type(annotation)?.0);
            }
            self.wait(ExprKind::Lam { label, param, body: HOLE }, head.token, Level::Body);
        }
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
            Kind::Fork => ExprKind::Fork { body: HOLE },
            other => not_lowered(other),
        })
    }

    fn pack(&mut self, head: Head) -> Result<ExprKind, Fault> {
        let source = self.source;
        let mut names = head.label.into_iter().flat_map(|span| label_names(&source[span.range()]));
        let span = head.span();
        let own = |written| DraftName::Own { stem: "pack".into(), written };
        let label = Draft { name: own(names.next()), span };
        let label = self.drafts.labels.push((label, Role::Constructor));
        let name = names.next().map_or(DraftName::SameAs(label), |site| own(Some(site)));
        if names.next().is_some() {
            return Err(too_many_names(span));
        }
        let site = self.drafts.sites.push(Draft { name, span });
        Ok(ExprKind::Pack { label, site, value: HOLE, annotation: None, clause: Span::default() })
    }

    fn fix(&mut self, head: Head, name: Span) -> Result<ExprKind, Fault> {
        let site = self.site("fix".into(), head)?;
        Ok(ExprKind::Fix { site, binder: self.bind(name, Uses::Instantiate), body: HOLE })
    }

    fn let_in(&mut self, head: Head, left: &Definition, value: &Chain) -> Result<ExprKind, Fault> {
        let (rec, name, parameters) = match left {
            Definition::Name { rec, name, parameters } => (*rec, *name, parameters),
            Definition::Pair(pattern) => {
                let label = self.label("split", Role::Destructor, head)?;
                let value = self.chain(value)?.id;
                let pattern = self.pair_pattern(label, *pattern);
                return Ok(ExprKind::LetPair { pattern, value, body: HOLE });
            }
        };
        if let Some(label) = head.label {
            return Err(Fault::new(Code::Label, label, "a definition has no label")
                .help("Only `let^L (x, y)` has. To name a function, write `let f = \\^L x. e`."));
        }
        let base = self.waiting.len();
        if let Some(token) = rec {
            let fix = self.fix(Head { token, ..head }, name)?;
            self.wait(fix, token, Level::Body);
        }
        self.function(None, parameters)?;
        self.defining.push(name);
        let body = self.chain(value)?;
        self.defining.pop();
        let value = self.close(base, body, |_| true).id;
        Ok(ExprKind::Let { binder: self.bind(name, Uses::Instantiate), value, body: HOLE })
    }

    fn pair_pattern(&mut self, label: LabelId, pattern: tree::PairPattern) -> PairPattern {
        let left = self.bind(pattern.left, Uses::Share);
        PairPattern { label, left, right: self.bind(pattern.right, Uses::Share) }
    }

    fn unpack(&mut self, head: Head, left: &tree::Pattern, of: &Chain) -> Result<ExprKind, Fault> {
        let label = self.label("unpack", Role::Destructor, head)?;
        let package = self.chain(of)?.id;
        let pattern = match *left {
            tree::Pattern::Name(name) => Pattern::Whole(self.bind(name, Uses::Share)),
            tree::Pattern::Pair(pattern) => {
                let label = self.unnamed("split", Role::Destructor, pattern.span);
                Pattern::Pair(self.pair_pattern(label, pattern))
            }
        };
        Ok(ExprKind::Unpack { label, pattern, package, body: HOLE })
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
        let early = self.bind_arm(first.pattern);
        let body = self.chain(body)?.id;
        early.iter().for_each(|_| self.variables.unbind());
        let late = self.bind_arm(last.pattern);

        self.arms_swapped |= matches!(first.pattern, Inr(_) | Cons(..));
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
