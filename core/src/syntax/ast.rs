//! The program as flat arenas, with every name resolved.
//!
//! Expressions are stored in post-order: an expression comes after its children, in the order of
//! [`ExprKind::children`], and its subtree is a contiguous range. So later stages are loops, which
//! no chain of definitions can overflow, and a variable's scope is a range of expressions.

use index_vec::IndexVec;

use super::declarations::{DataId, Declarations, MakerId};
use super::format::{Format, FormatId};
pub use super::leaves::{BinderId, ExprId, LabelId, Literal, Side, SiteNameId, StringId, TypeId};
use super::pattern::MatchArm;
use super::primitive::Primitive;
use crate::ids::Few;
use crate::language::Language;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The last one is the whole program.
    pub exprs: IndexVec<ExprId, Expr>,
    pub binders: IndexVec<BinderId, Binder>,
    /// In the order of the text.
    pub labels: IndexVec<LabelId, Label>,
    pub site_names: IndexVec<SiteNameId, SiteName>,
    pub types: IndexVec<TypeId, TypeExpr>,
    pub language: Language,
    pub declarations: Declarations,
    pub strings: IndexVec<StringId, Box<[u8]>>,
    pub formats: IndexVec<FormatId, Format>,
    /// The last label, if it is that of the functions that bind an open program's imports.
    pub opening: Option<LabelId>,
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
    /// Whether it is not written, but is the library's or stands for a part of a pattern.
    pub is_implied: bool,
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
    /// Whether it stands for all that one use of a library function makes, or consumes.
    pub is_library: bool,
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

/// The `n` of `Array.make n x`, and its destructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Length {
    pub label: LabelId,
    pub value: ExprId,
}

/// Sugar is gone: `\x y. e` is two functions, `let rec f = e` is `let f = fix f. e` with a binder
/// each, and `[a, b]` is `a :: b :: []`. What is written as one thing has one label, even if it has
/// become several expressions.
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
    Tuple { label: LabelId, parts: Box<[ExprId]> },
    Proj { label: LabelId, side: Side, pair: ExprId },
    Let { binder: BinderId, value: ExprId, body: ExprId },
    LetPair { pattern: PairPattern, value: ExprId, body: ExprId },
    Fix { site: SiteNameId, binder: BinderId, body: ExprId },
    /// `clause` runs from the end of `value`'s text, closing brackets included, to the end of
    /// `as T`. Without an annotation it is empty, and marks where one would go.
    Pack { label: LabelId, site: SiteNameId, value: ExprId, annotation: Option<TypeId>, clause: Span },
    /// `data` is the type of the package, if that is declared.
    Unpack { label: LabelId, pattern: Pattern, package: ExprId, body: ExprId, data: Option<DataId> },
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
    /// With a `handle` it is `Thread.create`, and gives the thread.
    Fork { handle: Option<LabelId>, body: ExprId },
    Join { label: LabelId, thread: ExprId },
    Seq { before: ExprId, after: ExprId },
    /// `label` consumes the operands, and `result` makes the answer unless that is a unit.
    Primitive { primitive: Primitive, label: Option<LabelId>, result: Option<LabelId>, operands: Box<[ExprId]> },
    /// A constructor or a record. A mutable field holds a reference. `let rec f = a and g = b` defines
    /// one record of `f` and `g`, which has no label.
    Make { label: Option<LabelId>, maker: MakerId, parts: Box<[ExprId]> },
    Field { label: Option<LabelId>, maker: MakerId, index: u32, record: ExprId },
    /// `{ record with … }`, for a record that is not declared. `maker` lists the new fields.
    Update { label: LabelId, result: LabelId, maker: MakerId, record: ExprId, parts: Box<[ExprId]> },
    /// `label` consumes each value that a pattern looks at.
    Match { label: LabelId, subject: ExprId, arms: Box<[MatchArm]> },
    /// Gives up the arm whose [`rest`](MatchArm::rest) this variable is.
    NextArm { rest: BinderId },
    /// `label` consumes the two bounds, and `result` makes the counter's values.
    For { label: LabelId, result: LabelId, counter: BinderId, counts_down: bool, from: ExprId, to: ExprId, body: ExprId },
    /// `[| a; b |]`, or with a length, that many copies of the one item.
    NewArray { label: LabelId, length: Option<Length>, items: Box<[ExprId]> },
    /// Reads an element, or writes `value` to it. `label` consumes the array and the index.
    Element { label: LabelId, array: ExprId, index: ExprId, value: Option<ExprId> },
    /// `(value : T)`
    Ascribe { value: ExprId, annotation: TypeId },
}

#[derive(Clone, Debug)]
pub struct TypeExpr {
    pub kind: TypeKind,
    /// The `a` of `int^a`.
    pub mark: Option<(String, Span)>,
    pub span: Span,
}

/// The two names of `y <= x`.
pub type WrittenConstraint = [(String, Span); 2];

#[derive(Clone, Debug)]
pub enum TypeKind {
    Int,
    Bool,
    Unit,
    Lock,
    Float,
    Char,
    String,
    Thread,
    /// `_`
    Any,
    /// `'a`, by a number that its uses in one definition share.
    Variable(u32),
    /// `'a` in the declaration of a type, by its place among the parameters.
    Parameter(u16),
    Array(TypeId),
    List(TypeId),
    Ref(TypeId),
    Tuple(Box<[TypeId]>),
    Sum(TypeId, TypeId),
    Function(TypeId, TypeId),
    /// `exists a b. T`. In `exists^c a b. T`, `c` marks the package's own position. Constraints
    /// may be listed before the dot.
    Exists(Vec<String>, TypeId, Option<Box<[WrittenConstraint]>>),
    /// A use of an abbreviation, and its definition.
    Named(#[cfg_attr(not(test), expect(dead_code, reason = "only printed"))] String, TypeId),
    /// The same for an abbreviation that has parameters, with their types.
    Applied(TypeId, Box<[TypeId]>),
    Data(DataId, Box<[TypeId]>),
}

impl TypeKind {
    /// The types that are written inside it.
    pub fn parts(&self) -> Few<TypeId> {
        use TypeKind::*;
        match self {
            Int | Bool | Unit | Lock | Float | Char | String | Thread | Any | Variable(_)
            | Parameter(_) | Named(..) => Few::new(),
            Array(part) | List(part) | Ref(part) | Exists(_, part, _) => Few::from_slice(&[*part]),
            Sum(left, right) | Function(left, right) => Few::from_slice(&[*left, *right]),
            Tuple(parts) | Applied(_, parts) | Data(_, parts) => Few::from_slice(parts),
        }
    }
}

impl Program {
    pub fn root(&self) -> ExprId {
        self.exprs.last_idx()
    }

    /// What `value` is, behind any `rec` and any type that is written on it.
    pub fn definiens(&self, mut value: ExprId) -> ExprId {
        if let ExprKind::Fix { body, .. } = self.exprs[value].kind {
            value = body;
        }
        if let ExprKind::Ascribe { value: inner, .. } = self.exprs[value].kind {
            inner
        } else {
            value
        }
    }

    /// Whether a comparison can get past the outermost values of its operands. It cannot if one of
    /// them is a constant such as `[]` or `None`.
    pub fn compares_deeply(&self, kind: &ExprKind) -> bool {
        let ExprKind::Primitive { primitive, operands, .. } = kind else { return false };
        let is_constant = |&operand: &ExprId| {
            let kind = &self.exprs[operand].kind;
            matches!(kind, ExprKind::Literal { .. } | ExprKind::Nil { .. })
                || matches!(kind, ExprKind::Make { parts, .. } if parts.is_empty())
        };
        primitive.looks_inside() && !operands.iter().any(is_constant)
    }

    /// Appends an expression whose children are the subtrees just before it.
    pub fn push(&mut self, kind: ExprKind, span: Span) -> ExprId {
        let first = kind.children().first().map(|&child| self.exprs[child].first);
        self.exprs.push(Expr { kind, span, first: first.unwrap_or(self.exprs.next_idx()) })
    }
}
