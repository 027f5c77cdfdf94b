//! A chain of operands, from left to right.

use super::labels::named_once;
use super::{HOLE, Level, Lowering, Operand, Unfinished, Waiting, unsupported};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::token::Kind;
use crate::syntax::tree::{self, Atom, Form, Head, Infix, Link, Suffix};

impl Lowering<'_> {
    pub(super) fn chain(&mut self, links: &[Link]) -> Result<Operand, Fault> {
        let base = self.waiting.len();
        let mut operand = Operand { id: HOLE, span: Span::default() };
        let mut index = 0;
        while let Some(mut link) = links.get(index) {
            if index > 0 {
                self.infix(base, operand, link.infix.as_deref())?;
            }
            self.prefixes(link)?;
            index += 1;
            let is_argument = self.waiting.len() > base
                && self.waiting.last().is_some_and(|form| form.level >= Level::Call);
            operand = if let Atom::Word(head) = link.atom {
                if head.kind == Kind::Capital
                    && self.names.variables.get(self.raw(head.token)).is_none()
                    && matches!(link.suffixes.first(), Some(Suffix::Index { .. }))
                {
                    return Err(unsupported(
                        head.token,
                        "a local open such as `List.(…)` is",
                        "Write `let open List in`.",
                    ));
                }
                let arguments =
                    if is_argument || !link.suffixes.is_empty() { &[] } else { &links[index..] };
                let (operand, taken) = self.word(head, arguments)?;
                index += taken;
                link = &links[index - 1];
                if taken > 0 {
                    self.labelled(base, operand, link)?
                } else {
                    self.suffixes(base, operand, link)?
                }
            } else {
                let atom = self.atom(&link.atom)?;
                self.suffixes(base, atom, link)?
            };
        }
        self.close(base, operand, |_| true)
    }

    fn prefixes(&mut self, link: &Link) -> Result<(), Fault> {
        link.prefixes.iter().try_for_each(|prefix| self.prefix(prefix))
    }

    /// The first `count` links, if each is an argument and no more.
    pub(super) fn arguments(links: &[Link], count: usize) -> Option<&[Link]> {
        let is_plain = |link: &Link| {
            link.infix.is_none()
                && link.prefixes.iter().all(|prefix| matches!(*prefix.form, Form::Deref(_)))
                && link.suffixes.iter().all(|suffix| !matches!(suffix, Suffix::As { .. }))
        };
        links.get(..count).filter(|links| links.iter().all(is_plain))
    }

    /// One of those. An attribute after it belongs to the whole call.
    pub(super) fn argument(&mut self, link: &Link) -> Result<Operand, Fault> {
        let base = self.waiting.len();
        self.prefixes(link)?;
        let mut operand = self.atom(&link.atom)?;
        for suffix in link.suffixes.iter().filter(|suffix| !matches!(suffix, Suffix::Label(_))) {
            operand = self.suffix(base, operand, suffix)?;
        }
        self.close(base, operand, |_| true)
    }

    fn labelled(&mut self, base: usize, operand: Operand, link: &Link) -> Result<Operand, Fault> {
        let mut attributes =
            link.suffixes.iter().filter(|suffix| matches!(suffix, Suffix::Label(_)));
        attributes.try_fold(operand, |operand, suffix| self.suffix(base, operand, suffix))
    }

    fn suffixes(&mut self, base: usize, operand: Operand, link: &Link) -> Result<Operand, Fault> {
        link.suffixes.iter().try_fold(operand, |operand, suffix| self.suffix(base, operand, suffix))
    }

    fn suffix(
        &mut self,
        base: usize,
        mut operand: Operand,
        suffix: &Suffix,
    ) -> Result<Operand, Fault> {
        // In OCaml `!r.x` is `(!r).x`.
        if self.is_ml() {
            operand = self.close(base, operand, |form| form.level == Level::Unary)?;
        }
        match suffix {
            Suffix::Project { dot, index } if index.kind == Kind::Int => {
                self.project(operand, *dot, *index)
            }
            Suffix::Project { dot, index } => self.field(operand, *dot, *index),
            Suffix::Index { dot, index } => self.element(operand, *dot, index),
            Suffix::As { keyword, annotation } => {
                self.annotate(base, operand, *keyword, annotation)
            }
            Suffix::Label(attribute) => {
                let named = self.close(base, operand, |form| form.level >= Level::Cons)?;
                self.name_by_attribute(named, *attribute)?;
                Ok(Operand { span: named.span.join(*attribute), ..named })
            }
        }
    }

    fn infix(&mut self, base: usize, left: Operand, infix: Option<&Infix>) -> Result<(), Fault> {
        let level = match infix {
            None => Level::Call,
            Some(Infix::Semicolon) => Level::Sequence,
            Some(Infix::Assign(_) | Infix::Store(_)) => Level::Assign,
            Some(Infix::Comma) => Level::Tuple,
            Some(Infix::Operator(head)) => self.level(*head),
            Some(Infix::Arm(bar, arm)) => return self.next_arm(base, left, *bar, arm),
        };
        use Level::*;
        let groups_left = matches!(level, Compare | Add | Multiply | Call);
        // What `<-` stores in is just the operand before it, so `a, r.x <- 1` is a pair.
        let takes = if matches!(infix, Some(Infix::Store(_))) { Pack } else { level };
        let left = self
            .close(base, left, |form| form.level > takes || (form.level == takes && groups_left))?;
        let form = match infix {
            None => {
                // There is no token to point at: `fill` gives the label the span of the call.
                let label = self.unnamed("call", Role::Destructor, Span::default());
                Unfinished::Core(ExprKind::App { label, function: left.id, argument: HOLE })
            }
            Some(Infix::Semicolon) => {
                Unfinished::Core(ExprKind::Seq { before: left.id, after: HOLE })
            }
            Some(Infix::Assign(access)) => {
                let (label, guard) = self.access("write", access.head, access.guard.as_ref())?;
                Unfinished::Core(ExprKind::Assign { label, cell: left.id, guard, value: HOLE })
            }
            Some(Infix::Store(head)) => Unfinished::Core(self.store(left, *head)?),
            Some(Infix::Operator(head)) => Unfinished::Infix(*head, left),
            Some(Infix::Comma | Infix::Arm(..)) => {
                if let Some(Waiting { form: Unfinished::Tuple(parts), .. }) =
                    self.waiting[base..].last_mut()
                {
                    parts.push(left.id);
                    return Ok(());
                }
                Unfinished::Tuple(vec![left.id])
            }
        };
        self.wait_around(self.names.depths(), form, left.span, level);
        Ok(())
    }

    /// The label and the lock of `!` or `:=`. The name may stand on either side of the `{lock}`.
    pub(super) fn access(
        &mut self,
        stem: &'static str,
        head: Head,
        guard: Option<&tree::Guard>,
    ) -> Result<(LabelId, Option<Guard>), Fault> {
        let head = named_once(head, guard.and_then(|guard| guard.close.label))?;
        let label = self.label(stem, Role::Destructor, head)?;
        let Some(tree::Guard { open, lock, close }) = guard else { return Ok((label, None)) };
        let guard = self.unnamed("guard", Role::Destructor, open.join(close.token));
        Ok((label, Some(Guard { label: guard, lock: self.chain(lock)?.id })))
    }

    /// Gives `as T` to the nearest `pack` that is still waiting.
    fn annotate(
        &mut self,
        base: usize,
        value: Operand,
        keyword: Span,
        written: &tree::TypeChain,
    ) -> Result<Operand, Fault> {
        let value = self.close(base, value, |form| form.level != Level::Pack)?;
        let pack = if self.waiting.len() > base { self.waiting.pop() } else { None };
        let Some(Waiting {
            form: Unfinished::Core(ExprKind::Pack { label, site, .. }), start, ..
        }) = pack
        else {
            return Err(Fault::new(Code::Syntax, keyword, "this `as` belongs to no `pack`")
                .help("`pack` takes one call, so bracket anything more: `pack (a + b) as T`."));
        };
        let (annotation, end) = self.written_type(written, self.products())?;
        let clause = Span { start: value.span.end, end: end.end };
        let annotation = Some(annotation);
        let kind = ExprKind::Pack { label, site, value: value.id, annotation, clause };
        Ok(self.push(kind, start.join(end)))
    }
}
