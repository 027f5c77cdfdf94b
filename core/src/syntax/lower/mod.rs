//! From the written tree to the arenas: precedence, scope, and the end of sugar.
//!
//! A chain is read from left to right. A form whose last subexpression is still to come waits on a
//! stack, with a [`HOLE`] in that place, until an operator that binds more loosely closes it.

mod atoms;
mod prefixes;
mod types;

use std::borrow::Cow;

use index_vec::IndexVec;

use super::ast::*;
use super::lexer::{label_names, spelling};
use super::naming::{Draft, DraftName, Drafts};
use super::scope::Scope;
use super::token::Kind;
use super::tree::{self, Chain, Head, Infix, Suffix};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;

pub fn lower(chain: &Chain, source: &str) -> Result<Program, Fault> {
    let mut lowering = Lowering {
        source,
        program: Program::default(),
        drafts: Drafts::default(),
        variables: Scope::new(),
        type_names: Scope::new(),
        waiting: Vec::new(),
        defining: Vec::new(),
        arms_swapped: false,
    };
    lowering.chain(chain)?;
    let Lowering { mut program, drafts, arms_swapped, .. } = lowering;
    if arms_swapped {
        restore_post_order(&mut program);
    }
    drafts.finish(&mut program)?;
    Ok(program)
}

const HOLE: ExprId = ExprId::from_raw_unchecked(u32::MAX);

/// How tightly a form holds its operands, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// The body of `\`, `let` and the like, which reaches as far right as it can.
    Body,
    Sequence,
    Else,
    Assign,
    Compare,
    Cons,
    Add,
    Multiply,
    Pack,
    Call,
    Unary,
}

/// A finished expression, and its text with any brackets around it.
#[derive(Clone, Copy)]
struct Operand {
    id: ExprId,
    span: Span,
}

struct Waiting {
    kind: ExprKind,
    start: Span,
    level: Level,
}

/// Whether each use of a variable is an instantiation site.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Uses {
    Instantiate,
    Share,
}

struct Lowering<'a> {
    source: &'a str,
    program: Program,
    drafts: Drafts<'a>,
    variables: Scope<'a, (BinderId, Uses)>,
    type_names: Scope<'a, TypeId>,
    waiting: Vec<Waiting>,
    /// The names of the `let`s whose values are being read, to suggest `let rec`.
    defining: Vec<Span>,
    /// Whether some `case` lists its arms in the other order than the arena does.
    arms_swapped: bool,
}

impl<'a> Lowering<'a> {
    fn chain(&mut self, chain: &Chain) -> Result<Operand, Fault> {
        let base = self.waiting.len();
        let mut operand = Operand { id: HOLE, span: Span::default() };
        for (index, link) in chain.iter().enumerate() {
            if index > 0 {
                self.infix(base, operand, link.infix.as_deref())?;
            }
            for prefix in &link.prefixes {
                self.prefix(prefix)?;
            }
            operand = self.atom(&link.atom)?;
            for suffix in &link.suffixes {
                operand = match suffix {
                    Suffix::Project { dot, index } => self.project(operand, *dot, *index)?,
                    Suffix::As { keyword, annotation } => {
                        self.annotate(base, operand, *keyword, annotation)?
                    }
                };
            }
        }
        Ok(self.close(base, operand, |_| true))
    }

    #[expect(
        clippy::wildcard_enum_match_arm,
        reason = "the grammar lets few kinds of token through"
    )]
    fn infix(&mut self, base: usize, left: Operand, infix: Option<&Infix>) -> Result<(), Fault> {
        let level = match infix {
            None => Level::Call,
            Some(Infix::Semicolon) => Level::Sequence,
            Some(Infix::Assign(_)) => Level::Assign,
            Some(Infix::Operator(head)) => match head.kind {
                Kind::At => Level::Call,
                Kind::Star => Level::Multiply,
                Kind::Plus | Kind::Minus => Level::Add,
                Kind::Cons => Level::Cons,
                Kind::EqualsEquals | Kind::Less => Level::Compare,
                other => not_lowered(other),
            },
        };
        let groups_right = matches!(level, Level::Sequence | Level::Assign | Level::Cons);
        let Operand { id: left, span } = self
            .close(base, left, |form| form.level > level || (form.level == level && !groups_right));
        let kind = match infix {
            None => {
                // There is no token to point at: `fill` gives the label the span of the call.
                let label = self.unnamed("call", Role::Destructor, Span::default());
                ExprKind::App { label, function: left, argument: HOLE }
            }
            Some(Infix::Semicolon) => ExprKind::Seq { before: left, after: HOLE },
            Some(Infix::Assign(access)) => {
                let (label, guard) = self.access("write", access.head, access.guard.as_ref())?;
                ExprKind::Assign { label, cell: left, guard, value: HOLE }
            }
            Some(Infix::Operator(head)) => self.operator(left, *head)?,
        };
        self.wait(kind, span, level);
        Ok(())
    }

    #[expect(
        clippy::wildcard_enum_match_arm,
        reason = "the grammar lets few kinds of token through"
    )]
    fn operator(&mut self, left: ExprId, head: Head) -> Result<ExprKind, Fault> {
        let (operator, stem) = match head.kind {
            Kind::At => {
                let label = self.label("call", Role::Destructor, head)?;
                return Ok(ExprKind::App { label, function: left, argument: HOLE });
            }
            Kind::Cons => {
                let label = self.label("cons", Role::Constructor, head)?;
                return Ok(ExprKind::Cons { label, head: left, tail: HOLE });
            }
            Kind::Plus => (Operator::Add, "add"),
            Kind::Minus => (Operator::Subtract, "sub"),
            Kind::Star => (Operator::Multiply, "mul"),
            Kind::EqualsEquals => (Operator::Equal, "eq"),
            Kind::Less => (Operator::Less, "less"),
            other => not_lowered(other),
        };
        let label = self.label(stem, Role::Destructor, head)?;
        let result = Draft { name: DraftName::ResultOf(label), span: head.span() };
        let result = self.drafts.labels.push((result, Role::Constructor));
        Ok(ExprKind::Arith { operator, label, result, left, right: HOLE })
    }

    /// The label and the lock of `!` or `:=`. The name may stand on either side of the `{lock}`.
    fn access(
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
        let value = self.close(base, value, |form| form.level != Level::Pack);
        let pack = if self.waiting.len() > base { self.waiting.pop() } else { None };
        let Some(Waiting { kind: ExprKind::Pack { label, site, .. }, start, .. }) = pack else {
            return Err(Fault::new(Code::Syntax, keyword, "this `as` belongs to no `pack`")
                .help("`pack` takes one call, so bracket anything more: `pack (a + b) as T`."));
        };
        let (annotation, end) = self.written_type(written)?;
        let clause = Span { start: value.span.end, end: end.end };
        let annotation = Some(annotation);
        let kind = ExprKind::Pack { label, site, value: value.id, annotation, clause };
        Ok(self.push(kind, start.join(end)))
    }

    fn wait(&mut self, kind: ExprKind, start: Span, level: Level) {
        self.waiting.push(Waiting { kind, start, level });
    }

    /// Finishes the forms above `base` for as long as `ends` holds. `last` ends the innermost.
    fn close(
        &mut self,
        base: usize,
        mut last: Operand,
        ends: impl Fn(&Waiting) -> bool,
    ) -> Operand {
        while self.waiting.len() > base
            && let Some(form) = self.waiting.pop_if(|form| ends(form))
        {
            last = self.fill(form, last);
        }
        last
    }

    fn fill(&mut self, Waiting { mut kind, start, .. }: Waiting, last: Operand) -> Operand {
        let span = start.join(last.span);
        for _ in kind.bindings().into_iter().filter(|&(_, scope)| scope == HOLE) {
            self.variables.unbind();
        }
        for child in kind.child_slots().into_iter().filter(|child| **child == HOLE) {
            *child = last.id;
        }
        if let ExprKind::TypeDef { .. } = kind {
            self.type_names.unbind();
        } else if let ExprKind::Pack { clause, .. } = &mut kind {
            *clause = Span { start: span.end, end: span.end };
        } else if let ExprKind::App { label, .. } = kind
            && self.drafts.labels[label].0.span.end == 0
        {
            self.drafts.labels[label].0.span = span;
        }
        self.push(kind, span)
    }

    fn push(&mut self, kind: ExprKind, span: Span) -> Operand {
        Operand { id: self.program.push(kind, span), span }
    }

    fn text(&self, name: Span) -> Cow<'a, str> {
        spelling(&self.source[name.range()])
    }

    /// Brings a variable into scope.
    fn bind(&mut self, span: Span, uses: Uses) -> BinderId {
        let name = self.text(span);
        let binder = Binder { name: name.to_string(), text: String::new(), span, annotation: None };
        let binder = self.program.binders.push(binder);
        self.variables.bind(name, (binder, uses));
        binder
    }

    /// The name in a `^Name`, where there is room for one only.
    fn written(&self, label: Option<Span>) -> Result<Option<Cow<'a, str>>, Fault> {
        let Some(span) = label else { return Ok(None) };
        let mut names = label_names(&self.source[span.range()]);
        match (names.next(), names.next()) {
            (name, None) => Ok(name),
            _ => Err(too_many_names(span)),
        }
    }

    fn draft(&self, stem: Cow<'a, str>, head: Head) -> Result<Draft<'a>, Fault> {
        let name = DraftName::Own { stem, written: self.written(head.label)? };
        Ok(Draft { name, span: head.span() })
    }

    fn label(&mut self, stem: &'static str, role: Role, head: Head) -> Result<LabelId, Fault> {
        let draft = self.draft(stem.into(), head)?;
        Ok(self.drafts.labels.push((draft, role)))
    }

    fn unnamed(&mut self, stem: &'static str, role: Role, span: Span) -> LabelId {
        let name = DraftName::Own { stem: stem.into(), written: None };
        self.drafts.labels.push((Draft { name, span }, role))
    }

    fn site(&mut self, stem: Cow<'a, str>, head: Head) -> Result<SiteNameId, Fault> {
        let draft = self.draft(stem, head)?;
        Ok(self.drafts.sites.push(draft))
    }
}

/// A token that the grammar has learnt and this module has not must not pass for another.
fn not_lowered(kind: Kind) -> ! {
    unreachable!("the grammar accepts {kind:?} here, but nothing lowers it")
}

fn too_many_names(label: Span) -> Fault {
    Fault::new(Code::Label, label, "there are too many names here")
        .help("Write one name. Only `pack^{L,i}` takes two, for its constructor and its site.")
}

/// `head`, with the name that may have been written a little later instead.
fn named_once(head: Head, later: Option<Span>) -> Result<Head, Fault> {
    match (head.label, later) {
        (Some(_), Some(later)) => Err(too_many_names(later)),
        (label, later) => Ok(Head { label: label.or(later), ..head }),
    }
}

/// Lays the expressions out again in the order of [`ExprKind::children`].
fn restore_post_order(program: &mut Program) {
    let mut order = Vec::with_capacity(program.exprs.len());
    let mut stack = vec![program.root()];
    while let Some(expr) = stack.pop() {
        order.push(expr);
        stack.extend(program.exprs[expr].kind.children());
    }
    let exprs = std::mem::take(&mut program.exprs);
    let mut moved: IndexVec<ExprId, ExprId> = exprs.indices().collect();
    for expr in order.into_iter().rev() {
        let Expr { mut kind, span, .. } = exprs[expr].clone();
        for child in kind.child_slots() {
            *child = moved[*child];
        }
        moved[expr] = program.push(kind, span);
    }
}
