//! Values as text.

use super::heap::{Entry, Heap, Store, ValueId, ValueKind};
use crate::syntax::{Program, Side};

/// Bytes after which the text is cut short. Values may be cyclic, or exponentially large.
const LENGTH: usize = 400;

enum Piece {
    Text(&'static str),
    Value(ValueId),
    /// A value after `inl`, `ref` and the like, which may need brackets.
    Operand(ValueId),
    /// What follows a list's first element.
    Tail(ValueId),
}

pub fn show(program: &Program, heap: &Heap, store: Store, value: ValueId) -> String {
    use Piece::*;
    let mut text = String::new();
    let mut pending = vec![Value(value)];
    while let Some(piece) = pending.pop() {
        if text.len() > LENGTH {
            return text + " [cut short]";
        }
        let parts = match piece {
            Text(words) => {
                text += words;
                continue;
            }
            Operand(id) => match heap.values[id].kind {
                ValueKind::Sum(..)
                | ValueKind::Package(_)
                | ValueKind::Location(_)
                | ValueKind::Int(Some(..0)) => vec![Text("("), Value(id), Text(")")],
                ValueKind::Int(_)
                | ValueKind::Bool(_)
                | ValueKind::Unit
                | ValueKind::Closure(..)
                | ValueKind::Tuple(_)
                | ValueKind::Nil
                | ValueKind::Cons(..)
                | ValueKind::Lock(_) => vec![Value(id)],
            },
            Tail(id) => match heap.values[id].kind {
                ValueKind::Nil => vec![Text("]")],
                ValueKind::Cons(head, tail) => vec![Text(", "), Value(head), Tail(tail)],
                ValueKind::Int(_)
                | ValueKind::Bool(_)
                | ValueKind::Unit
                | ValueKind::Closure(..)
                | ValueKind::Tuple(_)
                | ValueKind::Sum(..)
                | ValueKind::Package(_)
                | ValueKind::Location(_)
                | ValueKind::Lock(_) => vec![Text(" | "), Value(id), Text("]")],
            },
            Value(id) => {
                let label = heap.values[id].label.map(|label| &program.labels[label]);
                let name = label.filter(|it| it.written).map(|it| format!("^{}", it.name));
                let name = name.unwrap_or_default();
                let (word, rest) = match heap.values[id].kind {
                    ValueKind::Int(Some(number)) => (number.to_string(), vec![]),
                    ValueKind::Bool(Some(truth)) => (truth.to_string(), vec![]),
                    ValueKind::Int(None) => ("...".into(), vec![]),
                    ValueKind::Bool(None) => ("<true or false>".into(), vec![]),
                    ValueKind::Unit => ("()".into(), vec![]),
                    ValueKind::Nil => ("[]".into(), vec![]),
                    ValueKind::Closure(..) => (format!("<function{name}>"), vec![]),
                    ValueKind::Lock(_) => (format!("<lock{name}>"), vec![]),
                    ValueKind::Tuple(parts) => {
                        let parts =
                            heap.parts[parts].iter().flat_map(|&it| [Text(", "), Value(it)]);
                        ("(".into(), parts.skip(1).chain([Text(")")]).collect())
                    }
                    ValueKind::Cons(head, tail) => ("[".into(), vec![Value(head), Tail(tail)]),
                    ValueKind::Sum(Side::Left, inner) => ("inl ".into(), vec![Operand(inner)]),
                    ValueKind::Sum(Side::Right, inner) => ("inr ".into(), vec![Operand(inner)]),
                    ValueKind::Package(inner) => ("pack ".into(), vec![Operand(inner)]),
                    ValueKind::Location(location) => match heap.read(store, location) {
                        Some(Entry::Contents(inner)) => ("ref ".into(), vec![Operand(inner)]),
                        _ => ("<reference>".into(), vec![]),
                    },
                };
                text += &word;
                rest
            }
        };
        pending.extend(parts.into_iter().rev());
    }
    text
}

/// The kind of a value, with its article.
pub fn kind_of(kind: ValueKind) -> &'static str {
    match kind {
        ValueKind::Int(_) => "an integer",
        ValueKind::Bool(_) => "a boolean",
        ValueKind::Unit => "`()`",
        ValueKind::Closure(..) => "a function",
        ValueKind::Tuple(_) => "a pair",
        ValueKind::Sum(..) => "a sum",
        ValueKind::Nil | ValueKind::Cons(..) => "a list",
        ValueKind::Package(_) => "a package",
        ValueKind::Location(_) => "a reference",
        ValueKind::Lock(_) => "a lock",
    }
}
