//! What each form is made of, and how it is evaluated. Stages that treat many forms alike ask here.

use smallvec::smallvec;

use super::ast::ExprKind::*;
use super::ast::{Arm, BinderId, ExprId, ExprKind, Guard, LabelId, Length};
use super::ast::{PairPattern, Pattern, Program};
use super::pattern::MatchArm;
use crate::ids::Few;

/// When a form's children are evaluated, and where its value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// All of them, from left to right, or in OCaml from right to left. Then the form makes its own
    /// value.
    Strict,
    /// Later, or in another thread.
    Delayed,
    /// The first, and then one of the others, which gives the value.
    Branching,
    /// The first, and then the second, which gives the value.
    Sequential,
    /// The only child gives the value.
    Transparent,
    /// The first two, and then the last any number of times.
    Repeating,
}

/// What a form does with locations, locks or threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SideEffect {
    MakesLocation(LabelId),
    MakesLock,
    MakesThread,
    UsesLocationOrLock,
}

/// The pattern for the forms that bind no variable.
macro_rules! without_variables {
    () => {
        ExprKind::Literal { .. }
            | ExprKind::Var { .. }
            | ExprKind::App { .. }
            | ExprKind::Arith { .. }
            | ExprKind::If { .. }
            | ExprKind::Tuple { .. }
            | ExprKind::Proj { .. }
            | ExprKind::Pack { .. }
            | ExprKind::TypeDef { .. }
            | ExprKind::Inject { .. }
            | ExprKind::Nil { .. }
            | ExprKind::Cons { .. }
            | ExprKind::Ref { .. }
            | ExprKind::Deref { .. }
            | ExprKind::Assign { .. }
            | ExprKind::NewLock { .. }
            | ExprKind::Acquire { .. }
            | ExprKind::Release { .. }
            | ExprKind::Fork { .. }
            | ExprKind::Join { .. }
            | ExprKind::Seq { .. }
            | ExprKind::Primitive { .. }
            | ExprKind::Make { .. }
            | ExprKind::Field { .. }
            | ExprKind::Update { .. }
            | ExprKind::NextArm { .. }
            | ExprKind::NewArray { .. }
            | ExprKind::Element { .. }
            | ExprKind::Ascribe { .. }
    };
}

pub(crate) use without_variables;

// The next three are macros so that one match serves both to read a form and to change it.

macro_rules! children {
    ($kind:expr, $each:expr) => {
        match $kind {
            Literal { .. } | Var { .. } | Nil { .. } | NewLock { .. } | NextArm { .. } => {
                smallvec![]
            }
            Lam { body: a, .. }
            | Proj { pair: a, .. }
            | Fix { body: a, .. }
            | Pack { value: a, .. }
            | TypeDef { body: a, .. }
            | Inject { value: a, .. }
            | Ref { value: a, .. }
            | Deref { guard: None, cell: a, .. }
            | Acquire { lock: a, .. }
            | Release { lock: a, .. }
            | Join { thread: a, .. }
            | Field { record: a, .. }
            | Ascribe { value: a, .. }
            | Fork { body: a, .. } => smallvec![$each(a)],
            App { function: a, argument: b, .. }
            | Arith { left: a, right: b, .. }
            | Let { value: a, body: b, .. }
            | LetPair { value: a, body: b, .. }
            | Unpack { package: a, body: b, .. }
            | Cons { head: a, tail: b, .. }
            | Deref { guard: Some(Guard { lock: a, .. }), cell: b, .. }
            | Assign { cell: a, guard: None, value: b, .. }
            | Element { array: a, index: b, value: None, .. }
            | Seq { before: a, after: b } => smallvec![$each(a), $each(b)],
            If { condition: a, then: b, otherwise: c, .. }
            | CaseSum {
                subject: a, left: Arm { body: b, .. }, right: Arm { body: c, .. }, ..
            }
            | CaseList { subject: a, nil: b, cons: c, .. }
            | For { from: a, to: b, body: c, .. }
            | Element { array: a, index: b, value: Some(c), .. }
            | Assign { cell: a, guard: Some(Guard { lock: b, .. }), value: c, .. } => {
                smallvec![$each(a), $each(b), $each(c)]
            }
            Tuple { parts, .. }
            | Make { parts, .. }
            | Primitive { operands: parts, .. }
            | NewArray { length: None, items: parts, .. } => parts.into_iter().map($each).collect(),
            Update { record: a, parts, .. }
            | NewArray { length: Some(Length { value: a, .. }), items: parts, .. } => {
                std::iter::once(a).chain(parts).map($each).collect()
            }
            Match { subject, arms, .. } => {
                let bodies = arms.into_iter().map(|MatchArm { body, .. }| body);
                std::iter::once(subject).chain(bodies).map($each).collect()
            }
        }
    };
}

macro_rules! labels {
    ($kind:expr, $each:expr) => {
        match $kind {
            Var { .. }
            | Let { .. }
            | Fix { .. }
            | TypeDef { .. }
            | Seq { .. }
            | NextArm { .. }
            | Ascribe { .. } => smallvec![],
            Fork { handle: label, .. } | Make { label, .. } | Field { label, .. } => {
                label.into_iter().map($each).collect()
            }
            Primitive { label, result, .. } => label.into_iter().chain(result).map($each).collect(),
            Arith { label, result: second, .. }
            | Update { label, result: second, .. }
            | For { label, result: second, .. }
            | NewArray { label, length: Some(Length { label: second, .. }), .. }
            | Unpack { label, pattern: Pattern::Pair(PairPattern { label: second, .. }), .. }
            | Deref { label, guard: Some(Guard { label: second, .. }), .. }
            | Assign { label, guard: Some(Guard { label: second, .. }), .. } => {
                smallvec![$each(label), $each(second)]
            }
            Literal { label, .. }
            | Lam { label, .. }
            | App { label, .. }
            | If { label, .. }
            | Tuple { label, .. }
            | Proj { label, .. }
            | LetPair { pattern: PairPattern { label, .. }, .. }
            | Pack { label, .. }
            | Unpack { label, pattern: Pattern::Whole(_), .. }
            | Inject { label, .. }
            | CaseSum { label, .. }
            | Nil { label }
            | Cons { label, .. }
            | CaseList { label, .. }
            | Ref { label, .. }
            | Deref { label, guard: None, .. }
            | Assign { label, guard: None, .. }
            | NewLock { label }
            | Acquire { label, .. }
            | Release { label, .. }
            | Join { label, .. }
            | Match { label, .. }
            | NewArray { label, length: None, .. }
            | Element { label, .. } => smallvec![$each(label)],
        }
    };
}

macro_rules! bindings {
    ($kind:expr, $each:expr) => {
        match $kind {
            without_variables!() => smallvec![],
            Lam { param: x, body, .. }
            | Let { binder: x, body, .. }
            | Fix { binder: x, body, .. }
            | For { counter: x, body, .. }
            | Unpack { pattern: Pattern::Whole(x), body, .. } => smallvec![($each(x), *body)],
            LetPair { pattern: PairPattern { left: x, right: y, .. }, body, .. }
            | Unpack {
                pattern: Pattern::Pair(PairPattern { left: x, right: y, .. }), body, ..
            }
            | CaseList { head: x, tail: y, cons: body, .. } => {
                smallvec![($each(x), *body), ($each(y), *body)]
            }
            CaseSum { left, right, .. } => [left, right]
                .map(|Arm { binder, body }| ($each(binder), *body))
                .into_iter()
                .collect(),
            Match { arms, .. } => {
                let mut all = Few::new();
                for MatchArm { binders, rest, body, .. } in arms {
                    all.extend(rest.into_iter().chain(binders).map(|x| ($each(x), *body)));
                }
                all
            }
        }
    };
}

impl ExprKind {
    /// The subexpressions, in the order of evaluation.
    #[inline]
    pub fn children(&self) -> Few<ExprId> {
        children!(self, Clone::clone)
    }

    /// The subexpressions, to be changed in place.
    pub fn child_slots(&mut self) -> Few<&mut ExprId> {
        children!(self, std::convert::identity)
    }

    /// The constants that the expression carries, its own first.
    pub fn labels(&self) -> Few<LabelId> {
        labels!(self, Clone::clone)
    }

    /// The same as [`labels`](Self::labels), to be changed in place.
    pub fn label_slots(&mut self) -> Few<&mut LabelId> {
        labels!(self, std::convert::identity)
    }

    /// The variables bound here, each with the subexpression that is its scope.
    #[inline]
    pub fn bindings(&self) -> Few<(BinderId, ExprId)> {
        bindings!(self, Clone::clone)
    }

    /// The same as [`bindings`](Self::bindings), to be changed in place.
    pub fn binder_slots(&mut self) -> Few<(&mut BinderId, ExprId)> {
        bindings!(self, std::convert::identity)
    }

    pub fn order(&self) -> Order {
        match self {
            Lam { .. } | Fork { .. } => Order::Delayed,
            Match { arms, .. } if arms.len() == 1 => Order::Sequential,
            If { .. } | CaseSum { .. } | CaseList { .. } | Match { .. } => Order::Branching,
            For { .. } => Order::Repeating,
            Let { .. } | LetPair { .. } | Unpack { .. } | Seq { .. } => Order::Sequential,
            Fix { .. } | TypeDef { .. } | Ascribe { .. } => Order::Transparent,
            Literal { .. }
            | Var { .. }
            | App { .. }
            | Arith { .. }
            | Tuple { .. }
            | Proj { .. }
            | Pack { .. }
            | Inject { .. }
            | Nil { .. }
            | Cons { .. }
            | Ref { .. }
            | Deref { .. }
            | Assign { .. }
            | NewLock { .. }
            | Acquire { .. }
            | Release { .. }
            | Join { .. }
            | Primitive { .. }
            | Make { .. }
            | Field { .. }
            | Update { .. }
            | NextArm { .. }
            | NewArray { .. }
            | Element { .. } => Order::Strict,
        }
    }

    pub fn side_effect(&self) -> Option<SideEffect> {
        match *self {
            Ref { label, .. } | NewArray { label, .. } => Some(SideEffect::MakesLocation(label)),
            NewLock { .. } => Some(SideEffect::MakesLock),
            Fork { .. } => Some(SideEffect::MakesThread),
            Deref { .. }
            | Assign { .. }
            | Element { .. }
            | Acquire { .. }
            | Release { .. }
            | Join { .. } => Some(SideEffect::UsesLocationOrLock),
            Literal { .. }
            | Var { .. }
            | Lam { .. }
            | App { .. }
            | Arith { .. }
            | If { .. }
            | Tuple { .. }
            | Proj { .. }
            | Let { .. }
            | LetPair { .. }
            | Fix { .. }
            | Pack { .. }
            | Unpack { .. }
            | TypeDef { .. }
            | Inject { .. }
            | CaseSum { .. }
            | Nil { .. }
            | Cons { .. }
            | CaseList { .. }
            | Seq { .. }
            | Primitive { .. }
            | Make { .. }
            | Field { .. }
            | Update { .. }
            | Match { .. }
            | NextArm { .. }
            | For { .. }
            | Ascribe { .. } => None,
        }
    }

    /// The child whose value, or parts of it, the form's variables stand for.
    pub fn bound_value(&self) -> Option<ExprId> {
        match self.order() {
            // Its patterns need the shape of its subject even if they have no variables.
            _ if let Match { subject, .. } = *self => Some(subject),
            Order::Branching | Order::Sequential => {
                (!self.bindings().is_empty()).then(|| self.children()[0])
            }
            Order::Strict | Order::Delayed | Order::Transparent | Order::Repeating => None,
        }
    }

    /// The children that may be evaluated more than once for one evaluation of the form, or be
    /// entered from more than one place: a loop's body, and the arms after one that may give up.
    pub fn reentered(&self) -> Few<ExprId> {
        if let For { body, .. } = *self {
            return smallvec![body];
        }
        let Match { arms, .. } = self else { return Few::new() };
        arms.iter().skip_while(|arm| arm.rest.is_none()).skip(1).map(|arm| arm.body).collect()
    }
}

impl Program {
    /// Whether this is the `fix` that a `while` stands for.
    pub fn is_while(&self, expr: ExprId) -> bool {
        matches!(self.exprs[expr].kind, ExprKind::Fix { binder, body, .. }
            if self.binders[binder].is_implied && matches!(self.exprs[body].kind, ExprKind::If { .. }))
    }

    /// Every expression in order. The first child of a `let`, an `unpack` or a `case` comes with
    /// that parent, whose variables can then be given types before their scopes are visited.
    pub fn binding_order(&self) -> impl Iterator<Item = (ExprId, Option<ExprId>)> {
        let mut owners = vec![None; self.exprs.len()];
        for (id, expr) in self.exprs.iter_enumerated() {
            if let Some(value) = expr.kind.bound_value() {
                owners[value.index()] = Some(id);
            }
        }
        self.exprs.indices().zip(owners)
    }
}
