//! Correlations: what the locks held at an access say about the object that it touches.

use super::locks::Taking;
use super::symbols::{Bounds, Symbol, Symbols, Term};
use crate::c::flow::{ObjectId, Origin, Point};
use crate::c::offsets::{ENDLESS, Offsets, gcd};
use crate::ids::Few;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub lock: Lock,
    pub is_shared: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lock {
    /// One lock at run time, at this offset of its object.
    Linear(ObjectId, i64),
    /// A lock in the very object that is accessed: the existential that needs no annotation. It is at one
    /// of the `offsets`, and the access lies within `reach` of it.
    Own { offsets: Offsets, reach: (i64, i64) },
    /// `locks[i]` at an access to `data[i]`. Each array is given by its offset and its elements' size.
    Beside { object: ObjectId, locks: (i64, i64), data: (i64, i64) },
}

impl Guard {
    /// Whether two accesses that touch one byte, each under one of these, cannot run at once.
    pub fn excludes(self, other: Guard) -> bool {
        let is_same = match (self.lock, other.lock) {
            (Lock::Own { offsets, reach }, Lock::Own { offsets: others, reach: theirs }) => {
                // Different locks are at least this far apart, which may be too far to share a byte.
                let gap = gcd(gcd(offsets.stride, others.stride), offsets.first - others.first);
                gap == 0 || reach.1.max(theirs.1).saturating_sub(reach.0.min(theirs.0)) <= gap
            }
            (own, other) => own == other,
        };
        is_same && !(self.is_shared && other.is_shared)
    }
}

/// An access, as far as its guards depend on it.
pub struct Reaching {
    pub point: Point,
    pub object: ObjectId,
    pub size: Option<i64>,
}

impl Reaching {
    /// Its address and each array around that, with the bytes from each term that it may touch.
    pub fn extents(&self, symbols: &mut Symbols) -> Few<(Symbol, Bounds)> {
        let (mut address, bounds) = symbols.with_bounds(symbols.flow.operand(self.point, 0), 0);
        let end =
            self.size.map(|size| address.offset.saturating_add(size)).or(bounds.map(|it| it.1));
        let mut extents = Few::from_slice(&[(address, end.map(|end| (address.offset, end)))]);
        while let Term::Element { array, bounds, .. } = symbols.term(address) {
            extents.push((array, bounds));
            address = array;
        }
        extents
    }

    /// If it stays inside one element of an array whose start is known: the index, and where the array
    /// starts and the size of its elements.
    pub fn element(&self, symbols: &mut Symbols) -> Option<(Symbol, (i64, i64))> {
        self.extents(symbols).into_iter().find_map(|(address, bounds)| {
            let Term::Element { array, index, size, .. } = symbols.term(address) else {
                return None;
            };
            bounds.filter(|&(start, end)| 0 <= start && end <= size)?;
            Some((index, (start_of(symbols, array).filter(|it| it.0 == self.object)?.1, size)))
        })
    }

    pub fn guards(&self, symbols: &mut Symbols, taking: &Taking) -> Few<Guard> {
        let flow = symbols.flow;
        let mut locks: Few<Lock> = taking
            .exactly
            .map(|(object, offset)| Lock::Linear(object, offset))
            .into_iter()
            .collect();
        let within = flow.targets(flow.operand(taking.at, 0)).filter(|it| it.object == self.object);
        let offsets = within.map(|it| it.position.offsets()).reduce(Offsets::or);
        let (extents, element) = (self.extents(symbols), self.element(symbols));
        for &name in &taking.names {
            if let Some((offsets, (_, bounds))) =
                offsets.zip(extents.iter().find(|it| it.0.term == name.term))
            {
                let (start, end) = bounds.unwrap_or((-ENDLESS, ENDLESS));
                locks.push(Lock::Own {
                    offsets,
                    reach: (start.saturating_sub(name.offset), end.saturating_sub(name.offset)),
                });
            } else if let (Term::Element { array, index, size, .. }, Some((same, data))) =
                (symbols.term(name), element)
                && let Some((object, start)) =
                    start_of(symbols, array).filter(|it| index == same && flow.is_linear(it.0))
            {
                locks.push(Lock::Beside {
                    object,
                    locks: (start.wrapping_add(name.offset), size),
                    data,
                });
            }
        }
        locks.into_iter().map(|lock| Guard { lock, is_shared: taking.is_shared }).collect()
    }
}

/// The one object and offset that an address can have.
pub fn start_of(symbols: &Symbols, address: Symbol) -> Option<(ObjectId, i64)> {
    let (object, offset) = match symbols.term(address) {
        Term::Global(variable) => (symbols.flow.object_of(Origin::Variable(variable, None))?, 0),
        Term::Register(node) => symbols.flow.only_target(node)?,
        Term::Zero | Term::Element { .. } => return None,
    };
    Some((object, offset.wrapping_add(address.offset)))
}
