//! The smallest parts of a program, which expressions, patterns and declarations are all made of.

use crate::ids::index_type;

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
index_type! {
    /// A string literal.
    StringId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Int(i64),
    /// `...`
    Unknown,
    Bool(bool),
    Unit,
    /// Its bits.
    Float(u64),
    Char(u8),
    String(StringId),
}

/// `.1` and `inl`, or `.2` and `inr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Left,
    Right,
}

/// The shape of an operand or of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Int,
    Bool,
    Unit,
    Float,
    Char,
    String,
    /// Any shape, but the same for each operand.
    Alike,
    /// An array of anything.
    Array,
    Exception,
    /// There is no result, since the run ends here.
    Never,
}
