//! The forms that a shape can take.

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
}

/// Which way values flow at a position, relative to the whole type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    Covariant,
    Contravariant,
    Invariant,
}

impl Head {
    pub const PAIR: Head = Head::Tuple(2);

    /// The shape of `inl` and `inr`.
    pub const EITHER: Head = Head::Sum(2);

    /// The number of its parts.
    pub fn arity(self) -> usize {
        match self {
            Head::Unknown | Head::Int | Head::Bool | Head::Unit | Head::Lock => 0,
            Head::List | Head::Ref | Head::Package => 1,
            Head::Function => 2,
            Head::Tuple(parts) | Head::Sum(parts) => parts as usize,
        }
    }

    pub fn variance_of_part(self, index: usize) -> Variance {
        match self {
            Head::Function if index == 0 => Variance::Contravariant,
            Head::Ref => Variance::Invariant,
            Head::Function | Head::List | Head::Package | Head::Tuple(_) | Head::Sum(_) => {
                Variance::Covariant
            }
            Head::Unknown | Head::Int | Head::Bool | Head::Unit | Head::Lock => {
                unreachable!("`{}` has no parts", self.spelling())
            }
        }
    }

    /// The keyword or operator in a written type.
    pub fn spelling(self) -> &'static str {
        match self {
            Head::Unknown => "_",
            Head::Int => "int",
            Head::Bool => "bool",
            Head::Unit => "unit",
            Head::Lock => "lock",
            Head::List => "list",
            Head::Ref => "ref",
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
            Head::Unknown
            | Head::Int
            | Head::Bool
            | Head::Unit
            | Head::Lock
            | Head::List
            | Head::Ref
            | Head::Sum(_) => self.spelling(),
        }
    }

    /// How tightly it binds in a written type.
    pub fn precedence(self) -> u8 {
        match self {
            Head::Package => 0,
            Head::Function => 1,
            Head::Sum(_) => 2,
            Head::Tuple(_) => 3,
            Head::Unknown
            | Head::Int
            | Head::Bool
            | Head::Unit
            | Head::Lock
            | Head::List
            | Head::Ref => 4,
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

    /// Whether values come out here.
    pub fn is_output(self) -> bool {
        self != Variance::Contravariant
    }

    /// Whether values go in here.
    pub fn is_input(self) -> bool {
        self != Variance::Covariant
    }
}
