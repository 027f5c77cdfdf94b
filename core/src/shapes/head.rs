//! The forms that a shape can take.

use crate::syntax::{DataId, Declarations, Literal, Sort, TypeKind};

/// The outermost form of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// Nothing in the program decides it. It has one label, like `int`.
    Unknown,
    Int,
    Bool,
    Unit,
    Lock,
    List,
    Ref,
    Package,
    /// With its number of parts.
    Tuple(u32),
    /// With its number of alternatives.
    Sum(u32),
    Function,
    Float,
    Char,
    String,
    Thread,
    Array,
    /// A declared type. During inference its parts are its arguments, of which it has this many.
    /// Afterwards they are its fields.
    Data(DataId, u16),
    /// The same for the contents of a package whose type is declared.
    Opened(DataId, u16),
    /// After inference, the place where a declared type holds itself. It has no label of its own.
    Again(DataId),
    /// A record that is not declared, by the number of its set of fields, and their count.
    Record(u32, u16),
    /// During inference, a record that may have more fields than these.
    OpenRecord(u32, u16),
}

/// The pattern for the heads that have no parts.
macro_rules! without_parts {
    () => {
        Head::Unknown
            | Head::Int
            | Head::Bool
            | Head::Unit
            | Head::Lock
            | Head::Float
            | Head::Char
            | Head::String
            | Head::Thread
            | Head::Again(_)
    };
}

/// The pattern for the heads whose parts have names.
macro_rules! with_fields {
    () => {
        Head::Data(..) | Head::Opened(..) | Head::Record(..) | Head::OpenRecord(..)
    };
}

pub(crate) use {with_fields, without_parts};

/// Which way values flow at a position, relative to the whole type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    Covariant,
    Contravariant,
    Invariant,
}

impl Head {
    pub const PAIR: Head = Head::Tuple(2);

    /// The shape of `inl` and `inr`.
    pub const EITHER: Head = Head::Sum(2);

    /// It is unknown for a type that only stands for another.
    pub fn of_written(kind: &TypeKind) -> Head {
        use TypeKind as T;
        match kind {
            T::Any | T::Variable(_) | T::Parameter(_) | T::Named(..) | T::Applied(..) => {
                Head::Unknown
            }
            T::Int => Head::Int,
            T::Bool => Head::Bool,
            T::Unit => Head::Unit,
            T::Lock => Head::Lock,
            T::Float => Head::Float,
            T::Char => Head::Char,
            T::String => Head::String,
            T::Thread => Head::Thread,
            T::Array(_) => Head::Array,
            T::List(_) => Head::List,
            T::Ref(_) => Head::Ref,
            T::Tuple(parts) => Head::Tuple(parts.len() as u32),
            T::Sum(..) => Head::EITHER,
            T::Function(..) => Head::Function,
            T::Exists(..) => Head::Package,
            T::Data(data, arguments) => Head::Data(*data, arguments.len() as u16),
        }
    }

    pub fn of_literal(literal: Literal) -> Head {
        match literal {
            Literal::Int(_) | Literal::Unknown => Head::Int,
            Literal::Bool(_) => Head::Bool,
            Literal::Unit => Head::Unit,
            Literal::Float(_) => Head::Float,
            Literal::Char(_) => Head::Char,
            Literal::String(_) => Head::String,
        }
    }

    pub fn of_sort(sort: Sort, declarations: &Declarations) -> Head {
        match sort {
            Sort::Int => Head::Int,
            Sort::Bool => Head::Bool,
            Sort::Unit => Head::Unit,
            Sort::Float => Head::Float,
            Sort::Char => Head::Char,
            Sort::String => Head::String,
            Sort::Array => Head::Array,
            Sort::Alike | Sort::Never => Head::Unknown,
            // Only `exn` is extensible. Where it is not declared, no value of it is ever made.
            Sort::Exception => {
                let exn = declarations.data.position(|data| data.is_extensible);
                exn.map_or(Head::Unknown, |data| Head::Data(data, 0))
            }
        }
    }

    /// What a value with this head is, such as "a function".
    pub fn in_words(self, declarations: &Declarations) -> String {
        match self {
            Head::Function => "a function".into(),
            Head::PAIR => "a pair".into(),
            Head::Tuple(parts) => format!("a tuple of {parts}"),
            Head::Sum(_) => "an `inl` or `inr`".into(),
            Head::Package => "a package".into(),
            Head::Record(..) | Head::OpenRecord(..) => "a record".into(),
            Head::Data(data, _) | Head::Opened(data, _) => {
                format!("a value of `{}`", declarations.data[data].name)
            }
            Head::Int | Head::Array => format!("an `{}`", self.spelling()),
            Head::List
            | Head::Ref
            | Head::Unknown
            | Head::Bool
            | Head::Unit
            | Head::Lock
            | Head::Float
            | Head::Char
            | Head::String
            | Head::Thread
            | Head::Again(_) => {
                format!("a `{}`", self.spelling())
            }
        }
    }

    /// The number of its parts during inference.
    pub fn arity(self) -> usize {
        match self {
            without_parts!() => 0,
            Head::List | Head::Ref | Head::Array | Head::Package => 1,
            Head::Function => 2,
            Head::Tuple(parts) | Head::Sum(parts) => parts as usize,
            Head::Data(_, parts)
            | Head::Opened(_, parts)
            | Head::Record(_, parts)
            | Head::OpenRecord(_, parts) => parts.into(),
        }
    }

    pub fn is_location(self) -> bool {
        matches!(self, Head::Ref | Head::Array)
    }

    pub fn variance_of_part(self, index: usize) -> Variance {
        match self {
            Head::Function if index == 0 => Variance::Contravariant,
            Head::Ref | Head::Array => Variance::Invariant,
            Head::Function
            | Head::List
            | Head::Package
            | Head::Tuple(_)
            | Head::Sum(_)
            | with_fields!() => Variance::Covariant,
            without_parts!() => unreachable!("`{}` has no parts", self.spelling()),
        }
    }

    /// The keyword or operator in a written type.
    pub fn spelling(self) -> &'static str {
        match self {
            Head::Unknown | Head::Again(_) | with_fields!() => "_",
            Head::Int => "int",
            Head::Bool => "bool",
            Head::Unit => "unit",
            Head::Lock => "lock",
            Head::Float => "float",
            Head::Char => "char",
            Head::String => "string",
            Head::Thread => "Thread.t",
            Head::List => "list",
            Head::Ref => "ref",
            Head::Array => "array",
            Head::Package => "exists",
            Head::Tuple(_) => "*",
            Head::Sum(_) => "+",
            Head::Function => "->",
        }
    }

    /// The same in the papers' notation.
    pub fn symbol(self) -> &'static str {
        match self {
            Head::Package => "∃",
            Head::Function => "→",
            Head::Tuple(_) => "×",
            Head::List
            | Head::Ref
            | Head::Array
            | Head::Sum(_)
            | without_parts!()
            | with_fields!() => self.spelling(),
        }
    }

    /// How tightly it binds in a written type.
    pub fn precedence(self) -> u8 {
        match self {
            Head::Package => 0,
            Head::Function => 1,
            Head::Sum(_) => 2,
            Head::Tuple(_) => 3,
            Head::List | Head::Ref | Head::Array | without_parts!() | with_fields!() => 4,
        }
    }

    /// How tightly a part must bind to need no brackets. Operators group to the right.
    pub fn precedence_of_part(self, index: usize) -> u8 {
        self.precedence() + u8::from(index + 1 < self.arity() || self.arity() > 2)
    }
}

impl Variance {
    /// The variance of a position that is `inner` within a part that is `self`.
    pub fn then(self, inner: Variance) -> Variance {
        match (self, inner) {
            (Variance::Invariant, _) | (_, Variance::Invariant) => Variance::Invariant,
            _ if self == inner => Variance::Covariant,
            _ => Variance::Contravariant,
        }
    }

    /// The variance of a position that is reached in both these ways.
    pub fn and(self, other: Variance) -> Variance {
        if self == other { self } else { Variance::Invariant }
    }

    /// Whether values come out here.
    pub fn is_output(self) -> bool {
        self != Variance::Contravariant
    }

    /// Whether values go in here.
    pub fn is_input(self) -> bool {
        self != Variance::Covariant
    }
}
