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

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// The first expression of this one's subtree: itself, for a leaf.
    pub first: ExprId,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: String,
    /// The name, with its line if another variable has it too: `x:3`.
    pub text: String,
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
    /// What a reader sees: the written name, or else the source, such as `n * 100`.
    pub text: String,
    pub role: Role,
    pub written: bool,
    /// The token that the label belongs to, with its `^Name`.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct SiteName {
    /// `f#2` for the second use of `f`, unless it was written.
    pub name: String,
    /// What a reader sees: the written name, or else `f:4` for a use on line 4.
    pub text: String,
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
#[derive(Clone, Debug, PartialEq, Eq)]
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
    /// The grammar has pairs only, but every later stage takes any number of parts.
    Tuple { label: LabelId, parts: Box<[ExprId]> },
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

impl Program {
    pub fn root(&self) -> ExprId {
        self.exprs.last_idx()
    }

    /// Appends an expression whose children are the subtrees just before it.
    pub fn push(&mut self, kind: ExprKind, span: Span) -> ExprId {
        let first = kind.children().first().map(|&child| self.exprs[child].first);
        self.exprs.push(Expr { kind, span, first: first.unwrap_or(self.exprs.next_idx()) })
    }
}
