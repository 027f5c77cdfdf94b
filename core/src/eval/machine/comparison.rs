//! OCaml's comparison of any two values of one shape.

use std::cmp::Ordering;

use super::{Stuck, Turn};
use crate::eval::heap::{ValueId, ValueKind};
use crate::sorting::OrderBy;
use crate::syntax::{ExprId, LabelId, MakerId, Primitive};

/// The pairs of parts that one comparison looks at. Values can be cyclic.
const PAIRS: usize = 1_000_000;

enum Outcome {
    Ordered(Ordering),
    /// It has met a `nan`, of which every test but `<>` is false.
    Unordered,
    Unknown,
}

impl Turn<'_, '_> {
    pub(super) fn compare(
        &mut self,
        primitive: Primitive,
        place: (ExprId, LabelId),
        pair: [ValueId; 2],
    ) -> Result<ValueKind, Stuck> {
        let is_total = primitive == Primitive::Compare;
        let outcome = if primitive.looks_inside() {
            self.order(place, pair, is_total)?
        } else {
            self.identity(place.1, pair)
        };
        let order = match outcome {
            Outcome::Unknown if is_total => return Ok(ValueKind::Int(None)),
            Outcome::Unknown => return Ok(ValueKind::Bool(None)),
            Outcome::Ordered(order) if is_total => return Ok(ValueKind::Int(Some(order as i64))),
            Outcome::Ordered(order) => Some(order),
            Outcome::Unordered => None,
        };
        use {
            Ordering::{Equal, Greater, Less},
            Primitive as P,
        };
        let holds = matches!(
            (primitive, order),
            (P::Equal | P::Identical | P::AtMost | P::AtLeast, Some(Equal))
                | (P::Less | P::AtMost, Some(Less))
                | (P::Greater | P::AtLeast, Some(Greater))
                | (P::Unequal | P::Distinct, Some(Less | Greater) | None)
        );
        Ok(ValueKind::Bool(Some(holds)))
    }

    /// Values have no addresses here, so two that one expression made of the same parts are one.
    fn identity(&mut self, label: LabelId, pair: [ValueId; 2]) -> Outcome {
        use ValueKind::*;
        let is_same = match pair.map(|value| self.arrive(value, label)) {
            [Int(None) | Bool(None) | Char(None), _] | [_, Int(None) | Bool(None) | Char(None)] => {
                return Outcome::Unknown;
            }
            [one @ (Int(_) | Bool(_) | Char(_) | Unit | Nil), other] => one == other,
            [one @ Made(_, parts), other] if self.machine.heap.parts[parts].is_empty() => {
                one == other
            }
            _ => pair[0] == pair[1],
        };
        if is_same { Outcome::Ordered(Ordering::Equal) } else { Outcome::Unordered }
    }

    fn order(
        &mut self,
        (expr, label): (ExprId, LabelId),
        pair: [ValueId; 2],
        is_total: bool,
    ) -> Result<Outcome, Stuck> {
        use ValueKind::*;
        let (mut pending, end) = (vec![pair], self.machine.steps + PAIRS);
        while let Some(pair) = pending.pop() {
            self.machine.steps += 1;
            if self.machine.steps + pending.len() > end {
                return Err(self.lost(expr));
            }
            let kinds = pair.map(|value| self.arrive(value, label));
            let (heap, store, all) =
                (&mut self.machine.heap, self.changes.store, &self.machine.program.declarations);
            let mut parts = |one: &[ValueId], other: &[ValueId]| {
                pending.extend(one.iter().zip(other).rev().map(|(&one, &other)| [one, other]));
                one.len().cmp(&other.len())
            };
            // Constructors that hold nothing come first.
            let rank = |maker: MakerId| (!all.makers[maker].fields.is_empty(), maker);
            let order = match kinds {
                [Int(Some(a)), Int(Some(b))] => a.cmp(&b),
                [Bool(Some(a)), Bool(Some(b))] => a.cmp(&b),
                [Char(Some(a)), Char(Some(b))] => a.cmp(&b),
                [String(Some(a)), String(Some(b))] => heap.texts[a].cmp(&heap.texts[b]),
                [Float(Some(a)), Float(Some(b))] => {
                    let [a, b] = [a, b].map(f64::from_bits);
                    match a.partial_cmp(&b) {
                        None if !is_total => return Ok(Outcome::Unordered),
                        order => order.unwrap_or(b.is_nan().cmp(&a.is_nan())),
                    }
                }
                [Int(_), Int(_)]
                | [Bool(_), Bool(_)]
                | [Char(_), Char(_)]
                | [String(_), String(_)]
                | [Float(_), Float(_)] => {
                    return Ok(Outcome::Unknown);
                }
                [Unit, Unit] | [Nil, Nil] => Ordering::Equal,
                [Nil, Cons(..)] => Ordering::Less,
                [Cons(..), Nil] => Ordering::Greater,
                [Cons(a, rest), Cons(b, others)] => parts(&[a, rest], &[b, others]),
                [Tuple(a), Tuple(b)] => parts(&heap.parts[a], &heap.parts[b]),
                [Sum(left, a), Sum(right, b)] => left.cmp(&right).then(parts(&[a], &[b])),
                [Package(a), Package(b)] => parts(&[a], &[b]),
                [Made(one, a), Made(other, b)] if all.makers[one].data.is_none() => {
                    let by_name = |maker: MakerId, parts| {
                        let mut fields: Vec<_> = all.makers[maker]
                            .fields
                            .iter()
                            .map(|it| &it.name)
                            .zip(heap.parts[parts].clone())
                            .collect();
                        fields.order();
                        fields.into_iter().map(|field| field.1).collect::<Vec<_>>()
                    };
                    parts(&by_name(one, a), &by_name(other, b))
                }
                [Made(one, a), Made(other, b)] => {
                    rank(one).cmp(&rank(other)).then(parts(&heap.parts[a], &heap.parts[b]))
                }
                [Location(a), Location(b)] => {
                    parts(&[heap.contents(store, a, None)], &[heap.contents(store, b, None)])
                }
                [Array { length: a, .. }, Array { length: b, .. }] if a != b => a.cmp(&b),
                [Array { length, .. }, Array { .. }] if length as usize > PAIRS => {
                    return Err(self.lost(expr));
                }
                [
                    Array { name: one, length, initial: a },
                    Array { name: other, initial: b, .. },
                ] => {
                    let mut elements = |name, initial| {
                        let element = |index| {
                            let (location, first) = heap.element(name, initial, index);
                            heap.contents(store, location, Some(first))
                        };
                        (0..length).map(element).collect::<Vec<_>>()
                    };
                    parts(&elements(one, a), &elements(other, b))
                }
                [Lock(a), Lock(b)] | [Thread(a), Thread(b)] => a.cmp(&b),
                [Closure(..), Closure(..)] => {
                    return Err(self.raised(expr, "Invalid_argument", "compare: functional value"));
                }
                _ => {
                    return Err(Stuck::WrongKind {
                        destructor: label,
                        wanted: "two values of one kind",
                        got: pair[1],
                    });
                }
            };
            if order.is_ne() {
                return Ok(Outcome::Ordered(order));
            }
        }
        Ok(Outcome::Ordered(Ordering::Equal))
    }
}
