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
    Pair,
    Sum,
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
    /// One entry for each part.
    pub fn variances(self) -> &'static [Variance] {
        use Variance::*;
        match self {
            Head::Unknown | Head::Int | Head::Bool | Head::Unit | Head::Lock => &[],
            Head::List | Head::Package => &[Covariant],
            Head::Ref => &[Invariant],
            Head::Pair | Head::Sum => &[Covariant, Covariant],
            Head::Function => &[Contravariant, Covariant],
        }
    }

    pub fn arity(self) -> usize {
        self.variances().len()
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
            Head::Pair => "*",
            Head::Sum => "+",
            Head::Function => "->",
        }
    }

    /// How tightly it binds in a written type.
    pub fn precedence(self) -> u8 {
        match self {
            Head::Package => 0,
            Head::Function => 1,
            Head::Sum => 2,
            Head::Pair => 3,
            _ => 4,
        }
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
