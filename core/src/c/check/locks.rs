//! The locks that a thread certainly holds (the dissertation's section 6.4).
//!
//! Each taking of a lock is kept apart. To release one of them leaves every other held: it is of another
//! lock, or of a recursive one that was taken twice.

use super::symbols::{Symbol, Symbols, ZERO};
use crate::c::flow::{Flow, ObjectId, Point, UNKNOWN};
use crate::c::offsets::Region;
use crate::c::program::Relation;
use crate::graph::NodeId;
use crate::ids::Few;

#[derive(Clone, PartialEq)]
pub struct Taking {
    pub at: Point,
    /// The lock, if flow alone shows which it is.
    pub exactly: Option<(ObjectId, i64)>,
    /// Values that are its address.
    pub names: Few<Symbol>,
    /// It is a read-write lock, held for reading.
    pub is_shared: bool,
    /// If not, it is held once its `result` is known to be 0.
    pub is_held: bool,
    result: Option<Symbol>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Locks(pub Vec<Taking>);

fn exactly(flow: &Flow, at: Point) -> Option<(ObjectId, i64)> {
    flow.only_target(flow.operand(at, 0)).filter(|&(object, _)| flow.is_linear(object))
}

/// A pointer of which nothing is known may be any lock.
fn may_be_same(flow: &Flow, nodes: [NodeId; 2]) -> bool {
    let [one, other] = nodes.map(|node: NodeId| {
        flow.targets(node).map(|it| (it.object, Region { starts: it.position.offsets(), width: 1 }))
    });
    let is_unknown = |node: NodeId| {
        flow.nodes[node].facts.is_empty() || flow.targets(node).any(|it| it.object == UNKNOWN)
    };
    nodes.into_iter().any(is_unknown)
        || one
            .into_iter()
            .any(|(object, place)| other.clone().any(|it| it.0 == object && it.1.overlaps(place)))
}

impl Locks {
    pub fn take(&mut self, symbols: &mut Symbols, at: Point, is_shared: bool, may_fail: bool) {
        let flow = symbols.flow;
        let result = flow.instruction(at).result.map(|it| symbols.of(flow.node(at.instance, it)));
        let names = Few::from_slice(&[symbols.of_operand(at, 0)]);
        self.0.push(Taking {
            at,
            exactly: exactly(flow, at),
            names,
            is_shared,
            is_held: !may_fail,
            result,
        });
    }

    /// Gives the work that it took.
    pub fn release(&mut self, symbols: &mut Symbols, at: Point) -> usize {
        let (flow, name) = (symbols.flow, symbols.of_operand(at, 0));
        let (exactly, node) = (exactly(flow, at), flow.operand(at, 0));
        let is_it = |it: &Taking| {
            it.is_held && (it.names.contains(&name) || (exactly.is_some() && it.exactly == exactly))
        };
        let mut work = self.0.len();
        match self.0.iter().rposition(is_it) {
            Some(place) => drop(self.0.remove(place)),
            None => self.0.retain(|taking| {
                let other = flow.operand(taking.at, 0);
                work += flow.nodes[node].facts.len() * flow.nodes[other].facts.len();
                !may_be_same(flow, [node, other])
            }),
        }
        work
    }

    /// Learns from a test of what taking a lock gave.
    pub fn learn(&mut self, relation: Relation, [left, right]: [Symbol; 2]) {
        let (tested, number) = if left.term == ZERO.term { (right, left) } else { (left, right) };
        let is_zero = match (relation, number.offset) {
            _ if number.term != ZERO.term => return,
            (Relation::Equal, number) => number == 0,
            (Relation::Unequal | Relation::Less, 0) => false,
            _ => return,
        };
        self.0.retain(|taking| is_zero || taking.result != Some(tested));
        self.0.iter_mut().for_each(|taking| taking.is_held |= taking.result == Some(tested));
    }

    /// Drops the names that `is_lost`, and adds those that `renamed` gives for the old ones.
    pub fn rename(
        &mut self,
        is_lost: &dyn Fn(Symbol) -> bool,
        renamed: &dyn Fn(Symbol) -> Few<Symbol>,
    ) {
        for Taking { names, result, .. } in &mut self.0 {
            let new: Few<Symbol> = names.iter().flat_map(|&name| renamed(name)).collect();
            names.retain(|name| !is_lost(*name));
            names.extend(new);
            *result = result.and_then(|old| {
                renamed(old).first().copied().or(Some(old).filter(|&it| !is_lost(it)))
            });
        }
    }

    /// What holds both here and in `other`.
    pub fn meet(&self, other: &Locks) -> Locks {
        let mut unmatched: Vec<&Taking> = other.0.iter().collect();
        let both = |own: &Taking| {
            let is_same = |it: &&Taking| {
                (own.exactly.is_some() && own.exactly == it.exactly)
                    || own.names.iter().any(|name| it.names.contains(name))
            };
            let place = unmatched
                .iter()
                .position(is_same)
                .or_else(|| unmatched.iter().position(|it| it.at == own.at))?;
            let other = unmatched.remove(place);
            Some(Taking {
                at: own.at,
                exactly: own.exactly.filter(|_| own.exactly == other.exactly),
                names: own
                    .names
                    .iter()
                    .copied()
                    .filter(|name| other.names.contains(name))
                    .collect(),
                is_shared: own.is_shared || other.is_shared,
                is_held: own.is_held && other.is_held,
                result: own.result.filter(|_| own.result == other.result),
            })
        };
        Locks(self.0.iter().filter_map(both).collect())
    }
}
