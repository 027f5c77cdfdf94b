//! The program as flat arenas, with every name resolved.
//!
//! Expressions are stored in post-order: an expression comes after its children, in the order of
//! [`ExprKind::children`], and its subtree is a contiguous range. So later stages are loops, which
//! no chain of definitions can overflow, and a variable's scope is a range of expressions.

use index_vec::IndexVec;

use crate::ids::index_type;
use crate::source::Span;

index_type! {
    /// An expression.
    ExprId
}
index_type! {
    /// A place where a variable is bound.
    BinderId
}
index_type! {
    /// A constant label: the name of a constructor or a destructor.
    LabelId
}
index_type! {
    /// The name of an instantiation site.
    SiteNameId
}
index_type! {
    /// A node of a written type.
    TypeId
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The last one is the whole program.
    pub exprs: IndexVec<ExprId, Expr>,
    pub binders: IndexVec<BinderId, Binder>,
    /// In the order of the text.
    pub labels: IndexVec<LabelId, Label>,
    pub site_names: IndexVec<SiteNameId, SiteName>,
    pub types: IndexVec<TypeId, TypeExpr>,
}

#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// The first expression of this one's subtree: itself, for a leaf.
    pub first: ExprId,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: String,
    pub span: Span,
    /// The `T` of `\x: T. e`.
    pub annotation: Option<TypeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
/// Whether a constant label makes values or consumes them.
pub enum Role {
    /// It makes a value.
    Constructor,
    /// It consumes a value.
    Destructor,
}

#[derive(Clone, Debug)]
pub struct Label {
    /// A name that was not written contains `#`, as in `int#2`, which no written name can.
    pub name: String,
    pub role: Role,
    pub written: bool,
    /// The token that the label belongs to, with its `^Name`.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct SiteName {
    /// `f#2` for the second use of `f`, unless it was written.
    pub name: String,
    pub written: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Int(i64),
    /// `...`
    Unknown,
    Bool(bool),
    Unit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Equal,
    Less,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// `if0`
    Zero,
    /// `if`
    Bool,
}

/// `.1` and `inl`, or `.2` and `inr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Left,
    Right,
}

/// `(x, y)` in a `let` or an `unpack`: a destructor of pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PairPattern {
    pub label: LabelId,
    pub left: BinderId,
    pub right: BinderId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    Whole(BinderId),
    Pair(PairPattern),
}

/// `inl x -> body`, or the same with `inr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arm {
    pub binder: BinderId,
    pub body: ExprId,
}

/// The `{l}` of a locked access: a destructor of locks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    pub label: LabelId,
    pub lock: ExprId,
}

/// Sugar is gone: `\x y. e` is two functions, `let rec f = e` is `let f = fix f. e` with a binder
/// each, and `[a, b]` is `a :: b :: []`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum ExprKind {
    Literal { label: LabelId, value: Literal },
    /// There is a site exactly when `let` or `fix` binds the variable.
    Var { binder: BinderId, site: Option<SiteNameId> },
    Lam { label: LabelId, param: BinderId, body: ExprId },
    App { label: LabelId, function: ExprId, argument: ExprId },
    /// `label` consumes both operands, and `result` (`L'`) makes the answer.
    Arith { operator: Operator, label: LabelId, result: LabelId, left: ExprId, right: ExprId },
    If { test: Test, label: LabelId, condition: ExprId, then: ExprId, otherwise: ExprId },
    Pair { label: LabelId, left: ExprId, right: ExprId },
    Proj { label: LabelId, side: Side, pair: ExprId },
    Let { binder: BinderId, value: ExprId, body: ExprId },
    LetPair { pattern: PairPattern, value: ExprId, body: ExprId },
    Fix { site: SiteNameId, binder: BinderId, body: ExprId },
    /// `clause` runs from the end of `value`'s text, closing brackets included, to the end of
    /// `as T`. Without an annotation it is empty, and marks where one would go.
    Pack { label: LabelId, site: SiteNameId, value: ExprId, annotation: Option<TypeId>, clause: Span },
    Unpack { label: LabelId, pattern: Pattern, package: ExprId, body: ExprId },
    /// `name` spans the abbreviation's name.
    TypeDef { name: Span, definition: TypeId, body: ExprId },
    Inject { label: LabelId, side: Side, value: ExprId },
    CaseSum { label: LabelId, subject: ExprId, left: Arm, right: Arm },
    Nil { label: LabelId },
    Cons { label: LabelId, head: ExprId, tail: ExprId },
    CaseList { label: LabelId, subject: ExprId, nil: ExprId, head: BinderId, tail: BinderId, cons: ExprId },
    Ref { label: LabelId, value: ExprId },
    Deref { label: LabelId, guard: Option<Guard>, cell: ExprId },
    /// Like `acquire`, `release` and `fork`, it gives a unit that has no label.
    Assign { label: LabelId, cell: ExprId, guard: Option<Guard>, value: ExprId },
    NewLock { label: LabelId },
    Acquire { label: LabelId, lock: ExprId },
    Release { label: LabelId, lock: ExprId },
    Fork { body: ExprId },
    Seq { before: ExprId, after: ExprId },
}

#[derive(Clone, Debug)]
pub struct TypeExpr {
    pub kind: TypeKind,
    /// The `a` of `int^a`.
    pub mark: Option<(String, Span)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Int,
    Bool,
    Unit,
    Lock,
    /// `_`
    Any,
    List(TypeId),
    Ref(TypeId),
    Pair(TypeId, TypeId),
    Sum(TypeId, TypeId),
    Function(TypeId, TypeId),
    /// `exists a b. T`. In `exists^c a b. T`, `c` marks the package's own position.
    Exists(Vec<String>, TypeId),
    /// A use of an abbreviation, and its definition.
    Named(#[cfg_attr(not(test), expect(dead_code, reason = "only printed"))] String, TypeId),
}

impl ExprKind {
    /// The subexpressions, in the order of evaluation.
    pub fn children(mut self) -> impl DoubleEndedIterator<Item = ExprId> {
        self.child_slots().map(|slot| slot.copied()).into_iter().flatten()
    }

    /// The subexpressions, to be changed in place.
    pub fn child_slots(&mut self) -> [Option<&mut ExprId>; 3] {
        use ExprKind::*;
        fn lock(guard: &mut Option<Guard>) -> Option<&mut ExprId> {
            guard.as_mut().map(|guard| &mut guard.lock)
        }
        match self {
            Literal { .. } | Var { .. } | Nil { .. } | NewLock { .. } => [None, None, None],
            Lam { body: a, .. }
            | Proj { pair: a, .. }
            | Fix { body: a, .. }
            | Pack { value: a, .. }
            | TypeDef { body: a, .. }
            | Inject { value: a, .. }
            | Ref { value: a, .. }
            | Acquire { lock: a, .. }
            | Release { lock: a, .. }
            | Fork { body: a } => [Some(a), None, None],
            App { function: a, argument: b, .. }
            | Arith { left: a, right: b, .. }
            | Pair { left: a, right: b, .. }
            | Let { value: a, body: b, .. }
            | LetPair { value: a, body: b, .. }
            | Unpack { package: a, body: b, .. }
            | Cons { head: a, tail: b, .. }
            | Seq { before: a, after: b } => [Some(a), Some(b), None],
            If { condition: a, then: b, otherwise: c, .. }
            | CaseSum {
                subject: a, left: Arm { body: b, .. }, right: Arm { body: c, .. }, ..
            }
            | CaseList { subject: a, nil: b, cons: c, .. } => [Some(a), Some(b), Some(c)],
            Deref { guard, cell, .. } => [lock(guard), Some(cell), None],
            Assign { cell, guard, value, .. } => [Some(cell), lock(guard), Some(value)],
        }
    }

    /// The constants that the expression carries, its own first.
    pub fn labels(mut self) -> impl Iterator<Item = LabelId> {
        self.label_slots().map(|slot| slot.copied()).into_iter().flatten()
    }

    /// The same as [`labels`](Self::labels), to be changed in place.
    pub fn label_slots(&mut self) -> [Option<&mut LabelId>; 2] {
        use ExprKind::*;
        match self {
            Var { .. } | Let { .. } | Fix { .. } | TypeDef { .. } | Fork { .. } | Seq { .. } => {
                [None, None]
            }
            Arith { label, result: second, .. }
            | Unpack { label, pattern: Pattern::Pair(PairPattern { label: second, .. }), .. }
            | Deref { label, guard: Some(Guard { label: second, .. }), .. }
            | Assign { label, guard: Some(Guard { label: second, .. }), .. } => {
                [Some(label), Some(second)]
            }
            Literal { label, .. }
            | Lam { label, .. }
            | App { label, .. }
            | If { label, .. }
            | Pair { label, .. }
            | Proj { label, .. }
            | LetPair { pattern: PairPattern { label, .. }, .. }
            | Pack { label, .. }
            | Unpack { label, .. }
            | Inject { label, .. }
            | CaseSum { label, .. }
            | Nil { label }
            | Cons { label, .. }
            | CaseList { label, .. }
            | Ref { label, .. }
            | Deref { label, .. }
            | Assign { label, .. }
            | NewLock { label }
            | Acquire { label, .. }
            | Release { label, .. } => [Some(label), None],
        }
    }

    /// The variables bound here, each with the subexpression that is its scope.
    pub fn bindings(mut self) -> impl Iterator<Item = (BinderId, ExprId)> {
        let slots = self.binder_slots();
        slots.map(|slot| slot.map(|(binder, scope)| (*binder, scope))).into_iter().flatten()
    }

    /// The same as [`bindings`](Self::bindings), to be changed in place.
    pub fn binder_slots(&mut self) -> [Option<(&mut BinderId, ExprId)>; 2] {
        use ExprKind::*;
        match self {
            Lam { param: binder, body, .. }
            | Let { binder, body, .. }
            | Fix { binder, body, .. }
            | Unpack { pattern: Pattern::Whole(binder), body, .. } => [Some((binder, *body)), None],
            LetPair { pattern: PairPattern { left, right, .. }, body, .. }
            | Unpack { pattern: Pattern::Pair(PairPattern { left, right, .. }), body, .. }
            | CaseList { head: left, tail: right, cons: body, .. } => {
                [Some((left, *body)), Some((right, *body))]
            }
            CaseSum { left, right, .. } => {
                [Some((&mut left.binder, left.body)), Some((&mut right.binder, right.body))]
            }
            _ => [None, None],
        }
    }
}

impl Program {
    pub fn root(&self) -> ExprId {
        self.exprs.last_idx()
    }

    /// Every expression in order. The first child of a `let`, an `unpack` or a `case` comes with
    /// that parent, whose variables can then be given types before their scopes are visited.
    pub fn binding_order(&self) -> impl Iterator<Item = (ExprId, Option<ExprId>)> {
        use ExprKind::*;
        let mut owners = vec![None; self.exprs.len()];
        for (id, expr) in self.exprs.iter_enumerated() {
            if let Let { value: source, .. }
            | LetPair { value: source, .. }
            | Unpack { package: source, .. }
            | CaseSum { subject: source, .. }
            | CaseList { subject: source, .. } = expr.kind
            {
                owners[source.index()] = Some(id);
            }
        }
        self.exprs.indices().zip(owners)
    }

    /// Appends an expression whose children are the subtrees just before it.
    pub fn push(&mut self, kind: ExprKind, span: Span) -> ExprId {
        let first = kind.children().next().map(|child| self.exprs[child].first);
        self.exprs.push(Expr { kind, span, first: first.unwrap_or(self.exprs.next_idx()) })
    }
}
