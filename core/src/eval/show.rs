//! Values as text.

use super::heap::{Entry, Heap, Name, Store, ValueId, ValueKind};
use super::printing;
use crate::syntax::{MakerId, Program, Side};

/// Bytes after which the text is cut short. Values may be cyclic, or exponentially large.
const LENGTH: usize = 400;

enum Piece<'a> {
    Text(&'a str),
    Value(ValueId),
    /// A value after `inl`, `ref` and the like, which may need brackets.
    Operand(ValueId),
    /// What follows a list's first element.
    Tail(ValueId),
}

#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "few kinds of value need brackets, or end a list"
)]
pub fn show(program: &Program, heap: &Heap, store: Store, value: ValueId) -> String {
    use Piece::*;
    let (is_ml, mut text) = (program.language.is_ml(), String::new());
    let separator = if is_ml { "; " } else { ", " };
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
            Operand(id) => {
                let needs_brackets = match heap.values[id].kind {
                    ValueKind::Made(maker, parts) => {
                        !program.declarations.makers[maker].is_record()
                            && !heap.parts[parts].is_empty()
                    }
                    ValueKind::Package(_) | ValueKind::Location(_) => !is_ml,
                    ValueKind::Float(Some(bits)) => f64::from_bits(bits) < 0.0,
                    kind => matches!(kind, ValueKind::Sum(..) | ValueKind::Int(Some(..0))),
                };
                if needs_brackets { vec![Text("("), Value(id), Text(")")] } else { vec![Value(id)] }
            }
            Tail(id) => match heap.values[id].kind {
                ValueKind::Nil => vec![Text("]")],
                ValueKind::Cons(head, tail) => vec![Text(separator), Value(head), Tail(tail)],
                _ => vec![Text(" | "), Value(id), Text("]")],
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
                    ValueKind::Float(Some(bits)) => (printing::float(f64::from_bits(bits)), vec![]),
                    ValueKind::Char(Some(byte)) => (printing::quoted(&[byte], '\''), vec![]),
                    ValueKind::String(Some(string)) => {
                        let bytes = &heap.texts[string];
                        (printing::quoted(&bytes[..bytes.len().min(LENGTH)], '"'), vec![])
                    }
                    ValueKind::Float(None) | ValueKind::Char(None) | ValueKind::String(None) => {
                        ("...".into(), vec![])
                    }
                    ValueKind::Thread(_) => (format!("<thread{name}>"), vec![]),
                    ValueKind::Made(maker, parts) => {
                        (String::new(), made(program, heap, store, maker, &heap.parts[parts]))
                    }
                    ValueKind::Array { name, length, initial } => {
                        let first = &heap.parts[initial];
                        let element = |serial: u32| {
                            let location = heap.names.find(&Name { maker: Some(name), serial });
                            let first = first[(serial as usize).min(first.len() - 1)];
                            location.map_or(first, |location| {
                                heap.contents(store, location, Some(first))
                            })
                        };
                        let elements = (0..length.min(LENGTH as u32))
                            .flat_map(|it| [Text("; "), Value(element(it))]);
                        ("[|".into(), elements.skip(1).chain([Text("|]")]).collect())
                    }
                    ValueKind::Package(inner) if is_declared(program, heap, inner) => {
                        (String::new(), vec![Value(inner)])
                    }
                    ValueKind::Package(inner) => ("pack ".into(), vec![Operand(inner)]),
                    ValueKind::Location(location) => match heap.read(store, location) {
                        Some(Entry::Contents(inner)) if is_ml => {
                            ("{contents = ".into(), vec![Value(inner), Text("}")])
                        }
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

fn is_declared(program: &Program, heap: &Heap, contents: ValueId) -> bool {
    matches!(heap.values[contents].kind, ValueKind::Made(maker, _) if program.declarations.existential(maker).is_some())
}

/// `Node (l, x, r)` or `{x = 1; y = 2}`
fn made<'a>(
    program: &'a Program,
    heap: &Heap,
    store: Store,
    maker: MakerId,
    parts: &[ValueId],
) -> Vec<Piece<'a>> {
    use Piece::*;
    let maker = &program.declarations.makers[maker];
    let is_numbered = maker.fields.first().is_some_and(|field| field.name == "1");
    let mut pieces = vec![Text(&maker.name)];
    pieces.extend((is_numbered && !maker.is_record()).then_some(Text(" ")));
    match parts {
        [] => {}
        [only] if is_numbered => pieces.push(Operand(*only)),
        _ if is_numbered => {
            let parts = parts.iter().flat_map(|&part| [Text(", "), Value(part)]).skip(1);
            pieces.extend([Text("(")].into_iter().chain(parts).chain([Text(")")]));
        }
        _ => {
            for (index, (field, &part)) in maker.fields.iter().zip(parts).enumerate() {
                let held = match (field.is_mutable, heap.values[part].kind) {
                    (true, ValueKind::Location(location)) => {
                        heap.contents(store, location, Some(part))
                    }
                    _ => part,
                };
                pieces.extend([
                    Text(if index == 0 { "{" } else { "; " }),
                    Text(&field.name),
                    Text(" = "),
                    Value(held),
                ]);
            }
            pieces.push(Text("}"));
        }
    }
    pieces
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
        ValueKind::Float(_) => "a float",
        ValueKind::Char(_) => "a character",
        ValueKind::String(_) => "a string",
        ValueKind::Made(..) => "a record or a constructor",
        ValueKind::Array { .. } => "an array",
        ValueKind::Thread(_) => "a thread",
    }
}
