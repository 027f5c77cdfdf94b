//! The typing rules without labels: one match arm for each form.

mod data;
mod watching;

use index_vec::{IndexVec, index_vec};

use super::advice::Sides;
use super::arena::too_large;
use super::clash::Clash;
use super::head::Head;
use super::journal::{Journal, Origin};
use super::terms::{TermId, Terms};
use super::values::{Relaxed, generalisable};
use super::written::{self, Existential, Variables};
use crate::diagnostic::{Code, Fault};
use crate::ids::Few;
use crate::limits::{self, Budget};
use crate::source::Span;
use crate::syntax::{
    BinderId, ExprId, ExprKind, Guard, Operator, Pattern, Primitive, Program, Test, TypeId,
    without_variables,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Polymorphism {
    None,
    Ml,
    /// With OCaml's value restriction. The copies of a definition could then share state, so this is
    /// only for showing types.
    Ocaml,
    /// None, since definitions have been copied. The copies of an `'a` need not agree.
    Copied,
}

#[derive(Default)]
pub struct Typing {
    pub terms: Terms,
    /// The representative terms, parts first.
    pub order: Vec<TermId>,
    pub of_expr: IndexVec<ExprId, TermId>,
    pub of_binder: IndexVec<BinderId, TermId>,
    pub existentials: Vec<Existential>,
    /// For a polymorphic definition, the level of its `let`.
    pub generalised: IndexVec<BinderId, Option<u32>>,
    /// Why it failed, if it was watched.
    pub clash: Option<Clash>,
}

/// An inference with a journal, as far as it got.
pub struct Watched {
    pub typing: Typing,
    pub outcome: Result<(), Fault>,
}

struct Inference<'a, 'b> {
    program: &'a Program,
    budget: &'a mut Budget<'b>,
    typing: Typing,
    /// The level of the expression at hand.
    level: u32,
    /// The text that each unification was about.
    unified: Vec<Span>,
    /// The expression whose rule is being applied.
    place: ExprId,
    variables: Variables,
    relaxed: Option<Relaxed>,
    /// A mismatch only shows that polymorphism is needed, so nobody reads its message.
    is_trial: bool,
}

pub fn infer(
    program: &Program,
    polymorphism: Polymorphism,
    budget: &mut Budget,
) -> Result<Typing, Fault> {
    let (Watched { typing, outcome }, _) = attempt(program, polymorphism, None, budget);
    outcome.map(|()| typing)
}

/// ML inference with a journal, from which a failure gets its path.
#[inline(never)]
pub fn watch(program: &Program, wants_steps: bool, budget: &mut Budget) -> Watched {
    let journal = |last| {
        Some(Box::new(Journal { steps: wants_steps.then(Vec::new), last, ..Journal::default() }))
    };
    match attempt(program, Polymorphism::Ml, journal(None), budget) {
        (watched, None) => watched,
        // A cycle is found only afterwards, so this goes again and stops where it was made.
        (_, cycle) => attempt(program, Polymorphism::Ml, journal(cycle), budget).0,
    }
}

/// Also gives the number of the unification that first made a shape contain itself, if one did.
fn attempt(
    program: &Program,
    polymorphism: Polymorphism,
    journal: Option<Box<Journal>>,
    budget: &mut Budget,
) -> (Watched, Option<usize>) {
    let mut inference = Inference {
        program,
        budget,
        typing: Typing {
            generalised: index_vec![None; program.binders.len()],
            ..Typing::default()
        },
        level: 0,
        unified: vec![],
        place: program.root(),
        variables: (polymorphism != Polymorphism::Copied).then(Default::default),
        is_trial: polymorphism == Polymorphism::None,
        relaxed: (polymorphism == Polymorphism::Ocaml).then(|| Relaxed::new(program)),
    };
    let knows_cycle = journal.as_ref().is_some_and(|journal| journal.last.is_some());
    inference.typing.terms.journal = journal;
    let levels = inference.assign_levels(polymorphism);
    let (mut outcome, mut cycle) = (inference.run(&levels), None);
    let Inference { mut typing, unified, .. } = inference;
    if !knows_cycle && !outcome.as_ref().is_err_and(|fault| fault.code == Code::Limit) {
        // A shape that contains itself came before any mismatch, and may have caused it.
        match typing.terms.order() {
            Ok(order) => typing.order = order,
            Err(culprit) => {
                outcome =
                    Err(Fault::new(Code::Shape, unified[culprit], "a shape cannot contain itself"));
                cycle = Some(culprit);
            }
        }
    }
    (Watched { typing, outcome }, cycle)
}

impl Inference<'_, '_> {
    /// Counts the generalising `let`s around each expression, and gives each variable a shape.
    fn assign_levels(&mut self, polymorphism: Polymorphism) -> IndexVec<ExprId, u32> {
        let program = self.program;
        let generalisable = (polymorphism == Polymorphism::Ml).then(|| generalisable(program));
        let mut levels = index_vec![0; program.exprs.len()];
        self.typing.of_binder = index_vec![TermId::new(0); program.binders.len()];
        for (id, expr) in program.exprs.iter_enumerated().rev() {
            self.level = levels[id];
            expr.kind.children().into_iter().for_each(|child| levels[child] = self.level);
            for (binder, _) in expr.kind.bindings() {
                // A counter is known to be an integer before its loop is looked at.
                let is_counter = matches!(expr.kind, ExprKind::For { .. });
                self.typing.of_binder[binder] =
                    self.make(if is_counter { Head::Int } else { Head::Unknown }, &[]);
            }
            if let ExprKind::Let { binder, value, .. } = expr.kind
                && (self.relaxed.is_some() || generalisable.as_ref().is_some_and(|may| may[value]))
            {
                self.typing.generalised[binder] = Some(self.level);
                levels[value] += 1;
            }
        }
        levels
    }

    fn run(&mut self, levels: &IndexVec<ExprId, u32>) -> Result<(), Fault> {
        let program = self.program;
        for (id, expr) in program.exprs.iter_enumerated() {
            for (binder, _) in expr.kind.bindings() {
                if let Some(annotation) = program.binders[binder].annotation {
                    self.level = levels[id];
                    let declared = self.read(annotation)?;
                    let span = program.binders[binder].span;
                    self.unify(
                        self.typing.of_binder[binder],
                        declared,
                        span,
                        "its annotation says",
                    )?;
                }
            }
        }
        for (id, owner) in program.binding_order() {
            (self.level, self.place) = (levels[id], id);
            let before = self.typing.terms.len();
            let term = self.rule(&program.exprs[id].kind)?;
            // Instances can double at each use, so refuse the first that is too large.
            if self.typing.terms.len() - before > limits::SHAPE_SIZE as usize {
                return Err(too_large(program.exprs[id].span));
            }
            self.is_watched().then(|| self.note_result(term, before));
            self.typing.of_expr.push(term);
            if let Some(owner) = owner {
                self.place = owner;
                self.bind(&program.exprs[owner].kind)?;
                if let (ExprKind::Let { binder, .. }, true) =
                    (&program.exprs[owner].kind, self.is_watched())
                {
                    self.note_definition(*binder, id);
                }
            }
            self.budget.spend(std::mem::take(&mut self.typing.terms.work))?;
            if self.typing.terms.len() > limits::GRAPH_SIZE {
                return Err(limits::exceeded(program.exprs[id].span, limits::GRAPH_SIZE, "shapes"));
            }
        }
        Ok(())
    }

    /// The shape of an expression whose children have theirs.
    fn rule(&mut self, kind: &ExprKind) -> Result<TermId, Fault> {
        use ExprKind as E;
        Ok(match *kind {
            E::Literal { value, .. } => self.literal(value),
            E::Fork { handle, .. } => {
                self.make(if handle.is_some() { Head::Thread } else { Head::Unit }, &[])
            }
            E::Var { binder, .. } => {
                match (self.typing.of_binder[binder], self.typing.generalised[binder]) {
                    (scheme, Some(outer)) => {
                        self.note_origin(Origin {
                            label: None,
                            span: self.program.exprs[self.place].span,
                        });
                        self.typing.terms.instantiate(scheme, outer, self.level)
                    }
                    (term, None) => term,
                }
            }
            E::Lam { param, body, .. } => {
                self.make(Head::Function, &[self.typing.of_binder[param], self.of(body)])
            }
            E::App { function, argument, .. } => {
                let parts = self.open(function, Head::Function, "a call needs")?;
                self.expect(argument, parts[0], "the function takes")?;
                parts[1]
            }
            E::Arith { operator, left, right, .. } => {
                self.open(left, Head::Int, "arithmetic needs")?;
                self.open(right, Head::Int, "arithmetic needs")?;
                let compares = matches!(operator, Operator::Equal | Operator::Less);
                self.make(if compares { Head::Bool } else { Head::Int }, &[])
            }
            E::If { test, condition, then, otherwise, .. } => {
                match test {
                    Test::Zero => self.open(condition, Head::Int, "`if0` tests")?,
                    Test::Bool => self.open(condition, Head::Bool, "`if` tests")?,
                };
                if let E::Primitive { primitive: Primitive::Nothing, .. } =
                    self.program.exprs[otherwise].kind
                {
                    self.expect(then, self.of(otherwise), "an `if` without `else` gives")?
                } else if self.program.exprs[otherwise].span.start
                    == self.program.exprs[otherwise].span.end
                {
                    self.expect(then, self.of(otherwise), "`&&` needs")?
                } else if self.program.exprs[then].span.start == self.program.exprs[then].span.end {
                    self.expect(otherwise, self.of(then), "`||` needs")?
                } else {
                    self.join(then, otherwise)?
                }
            }
            E::Tuple { ref parts, .. } => {
                let parts: Few<TermId> = parts.iter().map(|&part| self.of(part)).collect();
                self.make(Head::Tuple(parts.len() as u32), &parts)
            }
            E::Proj { side, pair, .. } => {
                self.open(pair, Head::PAIR, "a projection needs")?[side as usize]
            }
            E::Let { body, .. } | E::LetPair { body, .. } | E::Unpack { body, .. } => self.of(body),
            E::Fix { binder, body, .. } => {
                self.expect(body, self.typing.of_binder[binder], "its recursive uses need")?
            }
            E::Pack { value, annotation: None, .. } => self.pack(value),
            E::Pack { value, annotation: Some(annotation), .. } => {
                self.annotated_pack(value, annotation)?
            }
            E::TypeDef { definition, body, .. } => {
                // Read for its faults alone: each use reads it afresh.
                self.read_with(definition, &[])?;
                self.of(body)
            }
            E::Inject { side, value, .. } => {
                let mut parts = [self.unknown(); 2];
                parts[side as usize] = self.of(value);
                self.make(Head::EITHER, &parts)
            }
            E::CaseSum { left, right, .. } => self.join(left.body, right.body)?,
            E::Nil { .. } => self.blank(Head::List),
            E::Cons { head, tail, .. } => {
                let element = self.open(tail, Head::List, "the right side of `::` must be")?[0];
                self.expect(head, element, "the rest of the list holds")?;
                self.of(tail)
            }
            E::CaseList { nil, cons, .. } => self.join(nil, cons)?,
            E::Ref { value, .. } => self.make(Head::Ref, &[self.of(value)]),
            E::Deref { guard, cell, .. } => {
                self.guard(guard)?;
                self.open(cell, Head::Ref, "`!` reads")?[0]
            }
            E::Assign { cell, guard, value, .. } => {
                let contents = self.open(cell, Head::Ref, "`:=` writes to")?[0];
                self.guard(guard)?;
                self.expect(value, contents, "the reference holds")?;
                self.make(Head::Unit, &[])
            }
            E::NewLock { .. } => self.make(Head::Lock, &[]),
            E::Acquire { lock, .. } | E::Release { lock, .. } => {
                self.open(lock, Head::Lock, "`acquire` and `release` need")?;
                self.make(Head::Unit, &[])
            }
            E::Seq { after, .. } => self.of(after),
            E::Join { thread, .. } => {
                self.open(thread, Head::Thread, "`Thread.join` needs")?;
                self.make(Head::Unit, &[])
            }
            E::Primitive { primitive, ref operands, .. } => self.primitive(primitive, operands)?,
            E::Make { maker, ref parts, .. } => self.made(maker, parts)?,
            E::Field { maker, index, record, .. } => self.field(maker, index as usize, record)?,
            E::Update { maker, record, ref parts, .. } => self.update(maker, record, parts)?,
            E::Match { ref arms, .. } => {
                arms[1..].iter().try_for_each(|arm| self.join(arms[0].body, arm.body).map(drop))?;
                self.of(arms[0].body)
            }
            E::NextArm { .. } => self.unknown(),
            E::For { from, to, .. } => {
                self.open(from, Head::Int, "`for` counts from")?;
                self.open(to, Head::Int, "`for` counts to")?;
                self.make(Head::Unit, &[])
            }
            E::NewArray { length, ref items, .. } => {
                length.map(|it| self.open(it.value, Head::Int, "a length is")).transpose()?;
                let element = self.unknown();
                items
                    .iter()
                    .try_for_each(|&it| self.expect(it, element, "the array holds").map(drop))?;
                self.make(Head::Array, &[element])
            }
            E::Element { array, index, value, .. } => {
                let element = self.open(array, Head::Array, "an index needs")?[0];
                self.open(index, Head::Int, "an index is")?;
                let Some(value) = value else { return Ok(element) };
                self.expect(value, element, "the array holds")?;
                self.make(Head::Unit, &[])
            }
            E::Ascribe { value, annotation } => {
                let declared = self.read(annotation)?;
                let is_implied =
                    self.program.types[annotation].span == self.program.exprs[value].span;
                self.expect(
                    value,
                    declared,
                    if is_implied { "`()` needs" } else { "the annotation says" },
                )?
            }
        })
    }

    /// Gives an expression's variables their shapes, once its first child has one.
    fn bind(&mut self, kind: &ExprKind) -> Result<(), Fault> {
        if let (&ExprKind::Let { binder, value, .. }, Some(relaxed)) = (kind, &self.relaxed)
            && let Some(level) =
                self.typing.generalised[binder].filter(|_| !relaxed.is_value[value])
        {
            relaxed.restrict(&mut self.typing.terms, self.typing.of_expr[value], level);
        }
        match *kind {
            ExprKind::Let { binder, value, .. }
                if self.program.binders[binder].annotation.is_none() =>
            {
                self.typing.of_binder[binder] = self.of(value);
            }
            ExprKind::Let { binder, value, .. } => self.declare(binder, self.of(value))?,
            ExprKind::LetPair { pattern, value, .. } => {
                let parts = self.open(value, Head::PAIR, "the pattern needs")?;
                self.declare_each([pattern.left, pattern.right], &parts)?;
            }
            ExprKind::Match { subject, ref arms, .. } => {
                arms.iter().try_for_each(|arm| self.pattern(arm, self.of(subject)))?;
            }
            ExprKind::Unpack { pattern, package, data, .. } => {
                let contents = self.unpack(package, data)?;
                match pattern {
                    Pattern::Whole(binder) => self.declare(binder, contents)?,
                    Pattern::Pair(pattern) => {
                        let pair = self.blank(Head::PAIR);
                        let of_pair = self.make(Head::Package, &[pair]);
                        self.expect(package, of_pair, "the pattern needs")?;
                        self.declare_each([pattern.left, pattern.right], &self.parts(pair))?;
                    }
                }
            }
            ExprKind::CaseSum { subject, left, right, .. } => {
                let parts = self.open(subject, Head::EITHER, "the arms need")?;
                self.declare_each([left.binder, right.binder], &parts)?;
            }
            ExprKind::CaseList { subject, head, tail, .. } => {
                let element = self.open(subject, Head::List, "the arms need")?[0];
                self.declare(head, element)?;
                self.declare(tail, self.of(subject))?;
            }
            // No child gives these variables their values.
            ExprKind::Lam { .. } | ExprKind::Fix { .. } | ExprKind::For { .. } => {}
            without_variables!() => {}
        }
        Ok(())
    }

    fn annotated_pack(&mut self, value: ExprId, annotation: TypeId) -> Result<TermId, Fault> {
        let declared = self.read(annotation)?;
        let span = self.program.types[annotation].span;
        let package = self.blank(Head::Package);
        self.unify(declared, package, span, "the type after `as` must be")
            .map_err(|fault| fault.help("Start it with `exists`, as in `exists a. int^a`."))?;
        let contents = self.parts(package)[0];
        self.expect(value, contents, "the annotation says")
            .map_err(|fault| also(fault, span, "the annotation"))?;
        Ok(package)
    }

    fn guard(&mut self, guard: Option<Guard>) -> Result<(), Fault> {
        guard.map_or(Ok(()), |guard| {
            self.open(guard.lock, Head::Lock, "a locked access needs").map(drop)
        })
    }

    fn join(&mut self, one: ExprId, other: ExprId) -> Result<TermId, Fault> {
        let span = self.program.exprs[one].span;
        self.expect(other, self.of(one), "the other branch has")
            .map_err(|fault| also(fault, span, "the other branch"))
    }

    fn declare(&mut self, binder: BinderId, term: TermId) -> Result<(), Fault> {
        let span = self.program.binders[binder].span;
        self.unify(term, self.typing.of_binder[binder], span, "its annotation says")
    }

    fn declare_each(
        &mut self,
        binders: impl IntoIterator<Item = BinderId>,
        terms: &[TermId],
    ) -> Result<(), Fault> {
        binders.into_iter().zip(terms).try_for_each(|(binder, &term)| self.declare(binder, term))
    }

    fn read(&mut self, annotation: TypeId) -> Result<TermId, Fault> {
        let (term, found) = self.read_with(annotation, &[])?;
        self.typing.existentials.extend(found);
        Ok(term)
    }

    fn read_with(
        &mut self,
        written: TypeId,
        arguments: &[TermId],
    ) -> Result<(TermId, Vec<Existential>), Fault> {
        self.note_origin(Origin { label: None, span: self.program.types[written].span });
        let state = (&mut self.typing.terms, &mut self.variables);
        written::read(self.program, (written, arguments), self.level, state, self.budget)
    }

    /// Requires `expr` to have a shape with this head, and returns the shape's parts.
    fn open(
        &mut self,
        expr: ExprId,
        head: Head,
        because: &'static str,
    ) -> Result<Few<TermId>, Fault> {
        // For a path, each destructor has a term of its own.
        if self.typing.terms.view(self.of(expr)).0 != head || self.is_watched() {
            let wanted = self.blank(head);
            self.expect(expr, wanted, because)?;
            return Ok(Few::from_slice(self.typing.terms.own(wanted).1));
        }
        Ok(self.parts(self.of(expr)))
    }

    fn expect(
        &mut self,
        expr: ExprId,
        wanted: TermId,
        because: &'static str,
    ) -> Result<TermId, Fault> {
        let sides = Sides { found: self.of(expr), wanted, value: Some(expr) };
        self.agree(sides, self.program.exprs[expr].span, because).map(|()| wanted)
    }

    fn unify(
        &mut self,
        found: TermId,
        wanted: TermId,
        span: Span,
        because: &'static str,
    ) -> Result<(), Fault> {
        self.agree(Sides { found, wanted, value: None }, span, because)
    }

    /// A pattern needs no `because`.
    fn agree(&mut self, sides: Sides, span: Span, because: &'static str) -> Result<(), Fault> {
        self.unified.push(span);
        if self.is_watched() {
            return self.agree_watched(sides, span, because);
        }
        let agreed = self.typing.terms.unify(sides.found, sides.wanted);
        agreed.map_err(|_| match self.is_trial {
            true => Fault::new(Code::Shape, span, ""),
            false => self.mismatch(sides, span, because),
        })
    }

    fn is_watched(&self) -> bool {
        self.typing.terms.journal.is_some()
    }

    fn of(&self, expr: ExprId) -> TermId {
        self.typing.of_expr[expr]
    }

    fn parts(&self, term: TermId) -> Few<TermId> {
        Few::from_slice(self.typing.terms.view(term).1)
    }

    fn make(&mut self, head: Head, parts: &[TermId]) -> TermId {
        self.is_watched().then(|| self.note_making(head));
        self.typing.terms.make(head, parts, self.level)
    }

    fn unknown(&mut self) -> TermId {
        self.make(Head::Unknown, &[])
    }

    /// A shape of which only the head is known.
    fn blank(&mut self, head: Head) -> TermId {
        let parts: Few<TermId> = (0..head.arity()).map(|_| self.unknown()).collect();
        self.make(head, &parts)
    }
}

/// Points at `span` too, unless an end of the clash already lies in it.
fn also(mut fault: Fault, span: Span, message: &str) -> Fault {
    if !fault.related.iter().any(|end| span.covers(end.0)) {
        fault.related.insert(0, (span, message.to_owned()));
    }
    fault
}
