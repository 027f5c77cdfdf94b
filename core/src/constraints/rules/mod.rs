//! The typing rules of the paper's figures 9 and 10, read as a constraint generator.
//!
//! [Sub] is folded into the other rules: wherever a value is passed on, its type is made a subtype
//! of a fresh one. There is no environment to pass around. A variable's type is in a table, and a
//! label is free in the environment of just the expressions in its scope.

mod data;

use index_vec::{IndexVec, index_vec};

use super::store::Store;
use super::{Constraints, Definition, Owner, Quantifier, Site, Type};
use crate::derivation::Generalise;
use crate::diagnostic::Fault;
use crate::graph::Scope;
use crate::limits::{self, Budget};
use crate::shapes::{self, Shapes};
use crate::syntax::{
    BinderId, ExprId, ExprKind, Guard, LabelId, Pattern, Program, SiteNameId, without_variables,
};

struct Generator<'a> {
    program: &'a Program,
    shapes: &'a Shapes,
    store: Store<'a>,
    generalised: IndexVec<BinderId, bool>,
    variables: IndexVec<BinderId, Option<Type>>,
}

pub fn generate(
    program: &Program,
    shapes: &Shapes,
    generalise: Generalise,
    budget: &mut Budget,
) -> Result<Constraints, Fault> {
    let definition_of = index_vec![None; program.binders.len()];
    let constraints =
        Constraints { constants: program.labels.len(), definition_of, ..Constraints::default() };
    let mut generator = Generator {
        program,
        shapes,
        store: Store { shapes, constraints, origin: program.root() },
        generalised: generalised_binders(program, generalise),
        variables: index_vec![None; program.binders.len()],
    };
    for (id, owner) in program.binding_order() {
        let ty = generator.rule(id);
        generator.store.constraints.of_expr.push(ty);
        if let Some(owner) = owner {
            generator.bind(owner, ty);
        }
        if generator.is_full() {
            return Err(limits::exceeded(
                program.exprs[id].span,
                limits::LABELS,
                "labels or constraints",
            ));
        }
    }
    let constraints = generator.finish();
    budget.spend(constraints.node_count() + constraints.all.len())?;
    // Paid ahead: to find what binds a label, later stages look at each package around it.
    for (ty, _) in &constraints.fresh {
        budget.spend(2 * shapes.all[ty.shape].enclosures as usize)?;
    }
    Ok(constraints)
}

fn generalised_binders(program: &Program, generalise: Generalise) -> IndexVec<BinderId, bool> {
    let generalisable = shapes::generalisable(program);
    let mut generalised = index_vec![false; program.binders.len()];
    for expr in &program.exprs {
        match expr.kind {
            ExprKind::Let { binder, value, .. } => {
                generalised[binder] = generalise != Generalise::Nothing && generalisable[value];
            }
            ExprKind::Fix { binder, .. } => {
                generalised[binder] = generalise == Generalise::LetAndFix
            }
            ExprKind::Lam { .. }
            | ExprKind::LetPair { .. }
            | ExprKind::Unpack { .. }
            | ExprKind::CaseSum { .. }
            | ExprKind::CaseList { .. }
            | ExprKind::Match { .. }
            | ExprKind::For { .. }
            | without_variables!() => {}
        }
    }
    generalised
}

impl Generator<'_> {
    /// A form with many parts stops early once this holds, and then there is no answer.
    fn is_full(&self) -> bool {
        let so_far = &self.store.constraints;
        so_far.node_count().max(so_far.all.len()) > limits::LABELS
    }

    /// The labelled type of an expression whose children have theirs.
    fn rule(&mut self, id: ExprId) -> Type {
        use ExprKind as E;
        self.store.origin = id;
        match self.program.exprs[id].kind {
            // [Int], and likewise [Nil] and [NewLock]
            E::Literal { label, .. } | E::Nil { label } | E::NewLock { label } => {
                self.construct(id, label)
            }
            // [Id] and [Inst]
            E::Var { binder, site } => self.use_variable(id, binder, site),
            // [Lam]
            E::Lam { label, param, body } => {
                let (function, param) = (self.construct(id, label), self.variable(param));
                self.store.subtype(self.part(function, 0), param);
                self.pass(body, self.part(function, 1));
                function
            }
            // [App]
            E::App { label, function, argument } => {
                let function = self.destruct(function, label);
                self.pass(argument, self.part(function, 0));
                self.part(function, 1)
            }
            // [Arith]
            E::Arith { label, result, left, right, .. } => {
                self.destruct(left, label);
                self.destruct(right, label);
                self.construct(id, result)
            }
            // [Cond]
            E::If { label, condition, then, otherwise, .. } => {
                self.destruct(condition, label);
                self.join(id, [then, otherwise])
            }
            // [Pair]
            E::Tuple { label, ref parts } => {
                let tuple = self.construct(id, label);
                for (index, &part) in parts.iter().enumerate() {
                    self.pass(part, self.part(tuple, index));
                }
                tuple
            }
            // [Proj]
            E::Proj { label, side, pair } => {
                let pair = self.destruct(pair, label);
                self.part(pair, side as usize)
            }
            // [Let], whose first half is in `bind`
            E::Let { body, .. } | E::LetPair { body, .. } => self.of(body),
            // [Fix]
            E::Fix { site, binder, body } => {
                let scheme = self.variable(binder);
                self.pass(body, scheme);
                self.define(binder, id, body);
                self.use_variable(id, binder, Some(site))
            }
            // [Pack]
            E::Pack { label, site, value, .. } => {
                let package = self.construct(id, label);
                if let Some(class) = self.shapes.all[package.shape].package {
                    self.store.promise(package, class);
                    let generic = self.part(package, 0);
                    let instance = Type { label: self.of(value).label, ..generic };
                    if let Some(rest) = self.sealed_part(package.shape, self.of(value)) {
                        self.store.subtype(rest, package);
                    }
                    let quantifier = Quantifier::Existential(class);
                    self.store.instantiate(Site {
                        name: site,
                        expr: id,
                        quantifier,
                        generic,
                        instance,
                    });
                }
                package
            }
            // [Unpack], whose first half is in `bind` and whose side condition is `analysis::escape`
            E::Unpack { body, .. } => {
                let result = self.store.fresh(self.shapes.of_expr[id], Owner::UnpackResult(id));
                self.pass(body, result);
                result
            }
            // [Inject]
            E::Inject { label, side, value } => {
                let sum = self.construct(id, label);
                self.pass(value, self.part(sum, side as usize));
                sum
            }
            // [Case], whose first half is in `bind`
            E::CaseSum { left, right, .. } => self.join(id, [left.body, right.body]),
            E::CaseList { nil, cons, .. } => self.join(id, [nil, cons]),
            // [Cons]
            E::Cons { label, head, tail } => {
                let list = self.construct(id, label);
                self.pass(head, self.part(list, 0));
                self.pass(tail, list);
                list
            }
            // [Ref]
            E::Ref { label, value } => {
                let cell = self.construct(id, label);
                self.pass(value, self.part(cell, 0));
                cell
            }
            // [Deref]
            E::Deref { label, guard, cell } => self.access(cell, label, guard),
            // [Assign]
            E::Assign { label, cell, guard, value } => {
                let contents = self.access(cell, label, guard);
                self.pass(value, contents);
                self.fresh(id)
            }
            // [Acquire] and [Release]
            E::Acquire { label, lock } | E::Release { label, lock } => {
                self.destruct(lock, label);
                self.fresh(id)
            }
            E::Fork { handle: label, .. } => self.result(id, label),
            E::Join { label, thread } => {
                self.destruct(thread, label);
                self.fresh(id)
            }
            E::Seq { after: last, .. }
            | E::TypeDef { body: last, .. }
            | E::Ascribe { value: last, .. } => self.of(last),
            // [Primitive]
            E::Primitive { label, result, ref operands, .. } => {
                label.inspect(|&label| self.consume_operands(id, label, operands));
                self.result(id, result)
            }
            // [Make]
            E::Make { label, maker, ref parts } => {
                let made = self.result(id, label);
                self.fill(made, maker, parts);
                made
            }
            // [Field]
            E::Field { label, maker, index, record } => {
                self.field(id, label, (maker, index as usize), record)
            }
            // [Update]
            E::Update { label, result, maker, record, ref parts } => {
                let (old, new) = (self.destruct(record, label), self.construct(id, result));
                self.keep_others(old, new, maker);
                self.fill(new, maker, parts);
                new
            }
            // [Match], whose first half is in `bind`
            E::Match { ref arms, .. } if arms.len() == 1 => self.of(arms[0].body),
            E::Match { ref arms, .. } => self.join(id, arms.iter().map(|arm| arm.body)),
            // The arms that it goes on to give their values to the `match` themselves.
            E::NextArm { .. } => self.fresh(id),
            // [For]
            E::For { label, result, counter, from, to, .. } => {
                self.destruct(from, label);
                self.destruct(to, label);
                let counter = self.variable(counter);
                self.store.construct(result, counter);
                self.fresh(id)
            }
            // [Array]
            E::NewArray { label, length, ref items } => {
                length.map(|length| self.destruct(length.value, length.label));
                let array = self.construct(id, label);
                items.iter().for_each(|&item| self.pass(item, self.part(array, 0)));
                array
            }
            // [Deref] and [Assign]
            E::Element { label, array, index, value } => {
                self.destruct(index, label);
                let element = self.access(array, label, None);
                value.inspect(|&value| self.pass(value, element));
                if value.is_some() { self.fresh(id) } else { element }
            }
        }
    }

    /// Gives the variables of `id` their types, from the type of its first child.
    fn bind(&mut self, id: ExprId, source: Type) {
        self.store.origin = id;
        match self.program.exprs[id].kind {
            // [Let]
            ExprKind::Let { binder, value, .. } => {
                self.declare(binder, source);
                self.define(binder, value, value);
            }
            // [Proj], twice
            ExprKind::LetPair { pattern, .. } => {
                self.store.destruct(source, pattern.label);
                self.declare(pattern.left, self.part(source, 0));
                self.declare(pattern.right, self.part(source, 1));
            }
            // [Unpack]. The fresh type gives each `unpack` bound labels of its own.
            ExprKind::Unpack { label, pattern, .. } => {
                let package =
                    self.store.fresh(self.shapes.unsealed(source.shape), Owner::Opened(id));
                self.open(source, package);
                self.store.destruct(package, label);
                let contents = self.part(package, 0);
                match pattern {
                    Pattern::Whole(binder) => self.variables[binder] = Some(contents),
                    Pattern::Pair(pattern) => {
                        self.store.destruct(contents, pattern.label);
                        self.variables[pattern.left] = Some(self.part(contents, 0));
                        self.variables[pattern.right] = Some(self.part(contents, 1));
                    }
                }
            }
            // [Case]
            ExprKind::CaseSum { label, left, right, .. } => {
                self.store.destruct(source, label);
                self.declare(left.binder, self.part(source, 0));
                self.declare(right.binder, self.part(source, 1));
            }
            ExprKind::CaseList { label, head, tail, .. } => {
                self.store.destruct(source, label);
                self.declare(head, self.part(source, 0));
                self.declare(tail, source);
            }
            // [Match]
            ExprKind::Match { label, ref arms, .. } => self.patterns(arms, label, source),
            // The variables of these get fresh types where they are first used.
            ExprKind::Lam { .. } | ExprKind::Fix { .. } | ExprKind::For { .. } => {}
            without_variables!() => {}
        }
    }

    /// A variable's own type, or a fresh instance of it where the variable is polymorphic.
    fn use_variable(&mut self, id: ExprId, binder: BinderId, site: Option<SiteNameId>) -> Type {
        let generic = self.variable(binder);
        let Some(name) = site.filter(|_| self.generalised[binder]) else { return generic };
        let instance = self.fresh(id);
        let quantifier = Quantifier::Universal(binder);
        self.store.instantiate(Site { name, expr: id, quantifier, generic, instance });
        instance
    }

    /// The contents of the reference that an access consumes.
    fn access(&mut self, cell: ExprId, label: LabelId, guard: Option<Guard>) -> Type {
        if let Some(guard) = guard {
            self.destruct(guard.lock, guard.label);
        }
        let cell = self.destruct(cell, label);
        self.part(cell, 0)
    }

    fn construct(&mut self, id: ExprId, label: LabelId) -> Type {
        let ty = self.fresh(id);
        self.store.construct(label, ty);
        ty
    }

    /// The type of a form that may have no constructor.
    fn result(&mut self, id: ExprId, label: Option<LabelId>) -> Type {
        let ty = self.fresh(id);
        label.inspect(|&label| self.store.construct(label, ty));
        ty
    }

    fn destruct(&mut self, subject: ExprId, label: LabelId) -> Type {
        self.store.destruct(self.of(subject), label);
        self.of(subject)
    }

    fn join(&mut self, id: ExprId, branches: impl IntoIterator<Item = ExprId>) -> Type {
        let result = self.fresh(id);
        branches.into_iter().for_each(|branch| self.pass(branch, result));
        result
    }

    /// [Sub]
    fn pass(&mut self, value: ExprId, target: Type) {
        if !self.is_full() {
            self.store.subtype(self.of(value), target);
        }
    }

    fn declare(&mut self, binder: BinderId, source: Type) {
        let declared = self.variable(binder);
        self.store.subtype(source, declared);
    }

    fn define(&mut self, binder: BinderId, home: ExprId, body: ExprId) {
        let constraints = &mut self.store.constraints;
        let definition = Definition { binder, home, body, generalised: self.generalised[binder] };
        constraints.definition_of[binder] = Some(constraints.definitions.push(definition));
    }

    fn variable(&mut self, binder: BinderId) -> Type {
        let shape = self.shapes.of_binder[binder];
        *self.variables[binder]
            .get_or_insert_with(|| self.store.fresh(shape, Owner::Variable(binder)))
    }

    fn fresh(&mut self, id: ExprId) -> Type {
        self.store.fresh(self.shapes.of_expr[id], Owner::Expr(id))
    }

    fn of(&self, expr: ExprId) -> Type {
        self.store.constraints.of_expr[expr]
    }

    fn part(&self, ty: Type, index: usize) -> Type {
        ty.part(index, self.shapes)
    }

    /// Records `fl(Γ)`: the labels of each monomorphic variable, throughout its scope.
    fn finish(mut self) -> Constraints {
        let of_binder: IndexVec<BinderId, Type> =
            self.program.binders.indices().map(|binder| self.variable(binder)).collect();
        for (binder, body) in self.program.exprs.iter().flat_map(|expr| expr.kind.bindings()) {
            if !self.generalised[binder] {
                let scope =
                    Scope { start: self.program.exprs[body].first.raw(), end: body.raw() + 1 };
                self.store.assume(of_binder[binder], scope);
            }
        }
        Constraints { of_binder, ..self.store.constraints }
    }
}
