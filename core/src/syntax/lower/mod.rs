//! From the written tree to the arenas: precedence, scope, and the end of sugar.
//!
//! A chain is read from left to right. A form whose last subexpression is still to come waits on a
//! stack, with a [`HOLE`] in that place, until an operator that binds more loosely closes it.

mod atoms;
mod built_in;
mod chains;
mod declarations;
mod definitions;
mod labels;
mod library;
mod loops;
mod matching;
mod names;
mod operators;
mod patterns;
mod prefixes;
mod records;
mod state;
mod types;

use std::borrow::Cow;

use index_vec::IndexVec;

use super::ast::*;
use super::lexer::spelling;
use super::naming::Drafts;
use super::primitive::Primitive;
use super::scope::Scope;
use super::token::Kind;
use super::tree::{Head, Item};
use crate::diagnostic::{Code, Fault};
use crate::language::Source;
use crate::source::Span;
pub use library::names as library_names;
use state::{Arms, Depths, Library, Names, Openings};

/// With a list for its `imports`, a program may have free variables.
pub fn lower(
    items: &[Item],
    source: Source,
    imports: Option<&mut Vec<BinderId>>,
) -> Result<Program, Fault> {
    let mut lowering = Lowering {
        source,
        program: Program { language: source.language, ..Program::default() },
        drafts: Drafts::default(),
        names: Names::default(),
        waiting: Vec::new(),
        defining: Vec::new(),
        library: Library::default(),
        openings: Openings::default(),
        imports: imports.is_some().then(Scope::default),
        is_out_of_order: false,
    };
    let root = lowering.items(items)?.id;
    lowering.open_packages();
    if let Some((imports, found)) = imports.zip(lowering.imports.as_ref()) {
        imports.extend(found.all());
    }
    let Lowering { mut program, drafts, is_out_of_order, .. } = lowering;
    if is_out_of_order {
        restore_post_order(&mut program, root);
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
    Tuple,
    Or,
    And,
    Compare,
    Append,
    Cons,
    Add,
    Multiply,
    Power,
    Negate,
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
    form: Unfinished,
    start: Span,
    level: Level,
    /// The names that are in scope again once it is closed.
    outside: Depths,
}

/// A form that lacks its last operand.
enum Unfinished {
    Core(ExprKind),
    Infix(Head, Operand),
    Negation(Head),
    Tuple(Vec<ExprId>),
    Arms(Box<Arms>),
    /// It only brings names into scope.
    Names,
}

struct Lowering<'a> {
    /// While a function of the library is read, its text.
    source: Source<'a>,
    program: Program,
    drafts: Drafts<'a>,
    names: Names<'a>,
    waiting: Vec<Waiting>,
    /// The names of the `let`s whose values are being read, to suggest `let rec`.
    defining: Vec<Span>,
    library: Library,
    openings: Openings,
    /// The free variables so far, if there may be any.
    imports: Option<Scope<'a, BinderId>>,
    /// Whether some expression was made before one that the arena has first.
    is_out_of_order: bool,
}

impl<'a> Lowering<'a> {
    /// The program's value is that of its last item, if that is an expression.
    fn items(&mut self, items: &[Item]) -> Result<Operand, Fault> {
        let mut last: Option<Operand> = None;
        for item in items {
            if let Some(before) = last.take() {
                self.wait(
                    ExprKind::Seq { before: before.id, after: HOLE },
                    before.span,
                    Level::Body,
                );
            }
            match item {
                Item::Prefix(definition) => self.prefix(definition)?,
                Item::Expression(chain) => last = Some(self.chain(chain)?),
            }
        }
        let end = self.source.text.trim_end().len();
        let last = last.unwrap_or_else(|| self.nothing(Span::new(end, end)));
        self.close(0, last, |_| true)
    }

    fn wait(&mut self, kind: ExprKind, start: Span, level: Level) {
        self.wait_around(self.names.depths(), Unfinished::Core(kind), start, level);
    }

    /// For a form that has brought names into scope since `outside`.
    fn wait_around(&mut self, outside: Depths, form: Unfinished, start: Span, level: Level) {
        self.waiting.push(Waiting { form, start, level, outside });
    }

    /// Finishes the forms above `base` for as long as `ends` holds. `last` ends the innermost.
    fn close(
        &mut self,
        base: usize,
        mut last: Operand,
        ends: impl Fn(&Waiting) -> bool,
    ) -> Result<Operand, Fault> {
        while self.waiting.len() > base
            && let Some(form) = self.waiting.pop_if(|form| ends(form))
        {
            last = self.fill(form, last)?;
        }
        Ok(last)
    }

    fn fill(
        &mut self,
        Waiting { form, start, outside, .. }: Waiting,
        last: Operand,
    ) -> Result<Operand, Fault> {
        let span = start.join(last.span);
        self.names.return_to(outside);
        let mut kind = match form {
            Unfinished::Core(kind) => kind,
            Unfinished::Infix(head, left) => return self.infix_operator(head, left, last),
            Unfinished::Negation(head) => return self.negation(head, last),
            Unfinished::Names => return Ok(last),
            Unfinished::Arms(arms) => self.finish_match(*arms, last),
            Unfinished::Tuple(mut parts) => {
                parts.push(last.id);
                ExprKind::Tuple {
                    label: self.unnamed("pair", Role::Constructor, span),
                    parts: parts.into(),
                }
            }
        };
        for child in kind.child_slots().into_iter().filter(|child| **child == HOLE) {
            *child = last.id;
        }
        if let ExprKind::Pack { clause, .. } = &mut kind {
            *clause = Span { start: span.end, end: span.end };
        } else if let ExprKind::App { label, .. } = kind
            && self.drafts.labels[label].0.span.end == 0
        {
            self.drafts.labels[label].0.span = span;
        }
        Ok(self.push(kind, span))
    }

    fn push(&mut self, kind: ExprKind, span: Span) -> Operand {
        let mut next = self.program.exprs.next_idx();
        for child in kind.children().into_iter().rev() {
            self.is_out_of_order |= child + 1 != next;
            next = self.program.exprs[child].first;
        }
        Operand { id: self.program.push(kind, span), span }
    }

    /// The unit that is implied at the end of `before`.
    fn nothing(&mut self, before: Span) -> Operand {
        let (primitive, operands) = (Primitive::Nothing, Box::default());
        let kind = ExprKind::Primitive { primitive, label: None, result: None, operands };
        self.push(kind, Span { start: before.end, ..before })
    }

    fn raw(&self, token: Span) -> &'a str {
        &self.source.text[token.range()]
    }

    /// A name, without the brackets that an operator has as one.
    fn text(&self, name: Span) -> Cow<'a, str> {
        let raw = self.raw(name);
        spelling(raw.strip_prefix('(').map_or(raw, |inner| inner[..inner.len() - 1].trim()))
    }

    fn is_ml(&self) -> bool {
        self.source.language.is_ml()
    }
}

fn unsupported(span: Span, what: &str, help: &str) -> Fault {
    Fault::new(Code::Unsupported, span, format!("{what} not supported")).help(help)
}

/// A token that the grammar has learnt and this module has not must not pass for another.
fn not_lowered(kind: Kind) -> ! {
    unreachable!("the grammar accepts {kind:?} here, but nothing lowers it")
}

/// Lays the expressions out again in the order of [`ExprKind::children`].
fn restore_post_order(program: &mut Program, root: ExprId) {
    let mut order = Vec::with_capacity(program.exprs.len());
    let mut stack = vec![root];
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
