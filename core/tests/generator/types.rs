//! The shapes that the generator builds programs for.

#[derive(Clone, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Unit,
    /// The parameter of the polymorphic definition with this number.
    Variable(usize),
    Pair(Box<Type>, Box<Type>),
    Sum(Box<Type>, Box<Type>),
    Function(Box<Type>, Box<Type>),
    List(Box<Type>),
    Ref(Box<Type>),
    /// The contents, and the annotation if there is one, with [`FREE`] on each unbound position.
    Package(Box<Type>, Option<String>),
}

/// Stands where a `^name` could go.
pub const FREE: char = '§';

pub fn pair(left: Type, right: Type) -> Type {
    Type::Pair(left.into(), right.into())
}

pub fn function(argument: Type, result: Type) -> Type {
    Type::Function(argument.into(), result.into())
}

impl Type {
    pub fn substitute(&self, variable: usize, by: &Type) -> Type {
        let inside = |part: &Type| Box::new(part.substitute(variable, by));
        match self {
            Type::Variable(this) if *this == variable => by.clone(),
            Type::Int | Type::Bool | Type::Unit | Type::Variable(_) => self.clone(),
            Type::Pair(a, b) => Type::Pair(inside(a), inside(b)),
            Type::Sum(a, b) => Type::Sum(inside(a), inside(b)),
            Type::Function(a, b) => Type::Function(inside(a), inside(b)),
            Type::List(item) => Type::List(inside(item)),
            Type::Ref(content) => Type::Ref(inside(content)),
            Type::Package(content, annotation) => {
                Type::Package(inside(content), annotation.clone())
            }
        }
    }

    /// The type as text, with [`FREE`] on each position that no existential inside it binds.
    pub fn template(&self) -> String {
        let infix = |a: &Type, symbol, b: &Type| {
            format!("({} {symbol}{FREE} {})", a.template(), b.template())
        };
        match self {
            Type::Int => format!("int{FREE}"),
            Type::Bool => format!("bool{FREE}"),
            Type::Unit => format!("unit{FREE}"),
            Type::Variable(_) | Type::Package(_, None) => format!("_{FREE}"),
            Type::Pair(a, b) => infix(a, "*", b),
            Type::Sum(a, b) => infix(a, "+", b),
            Type::Function(a, b) => infix(a, "->", b),
            Type::List(item) => format!("list{FREE} {}", item.template()),
            Type::Ref(content) => format!("ref{FREE} {}", content.template()),
            Type::Package(_, Some(annotation)) => annotation.clone(),
        }
    }
}
