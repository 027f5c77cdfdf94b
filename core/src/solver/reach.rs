//! Plain reachability: which targets each node leads to.
//!
//! The nodes of a cycle reach the same targets, and a depth-first search (Tarjan's) finishes each
//! strongly connected component after all that it leads to. So one pass can give each component
//! the union of its successors' sets. Targets are numbered as they finish, which puts those that
//! are reached together in the same machine words.

use index_vec::{IndexVec, index_vec};

use super::sets::{EMPTY, Set, Sets};
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, NodeId};
use crate::limits::Budget;

const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;
const NOT_A_TARGET: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    /// `UNSEEN`, then its place among the unfinished nodes, from 1, then `FINISHED`.
    place: u32,
    /// Empty until it is finished.
    reaches: Set,
    number: u32,
}

/// The targets that each explored node reaches. A target reaches itself.
pub struct Reach {
    sets: Sets,
    nodes: IndexVec<NodeId, Node>,
    /// By number.
    targets: Vec<NodeId>,
    unfinished: Vec<NodeId>,
}

/// A node that the search has entered and not yet left.
struct Frame<'a> {
    successors: std::slice::Iter<'a, NodeId>,
    place: u32,
    /// The lowest place that it is known to reach. If that stays its own, it heads a component.
    lowest: u32,
    /// The targets that it is known to reach.
    reaches: Set,
}

impl Reach {
    /// Explores all that the roots lead to.
    pub fn new(
        next: &Adjacency<NodeId>,
        nodes: usize,
        roots: impl Iterator<Item = NodeId>,
        is_target: impl Fn(NodeId) -> bool,
        budget: &mut Budget,
    ) -> Result<Reach, Fault> {
        let mut reach = Reach {
            sets: Sets::new(nodes),
            nodes: index_vec![Node { place: UNSEEN, reaches: EMPTY, number: NOT_A_TARGET }; nodes],
            targets: Vec::with_capacity(nodes),
            unfinished: Vec::new(),
        };
        let mut parents = Vec::new();
        for root in roots {
            if reach.nodes[root].place != UNSEEN {
                continue;
            }
            let mut frame = reach.enter(root, next);
            loop {
                let (lowest, reaches) = match frame.successors.next() {
                    Some(&node) if reach.nodes[node].place == UNSEEN => {
                        parents.push(std::mem::replace(&mut frame, reach.enter(node, next)));
                        continue;
                    }
                    Some(&node) => (reach.nodes[node].place, reach.nodes[node].reaches),
                    None => {
                        if frame.lowest == frame.place {
                            frame.reaches = reach.finish(frame.place, frame.reaches, &is_target);
                        }
                        let Some(parent) = parents.pop() else { break };
                        let child = std::mem::replace(&mut frame, parent);
                        (child.lowest, child.reaches)
                    }
                };
                frame.lowest = frame.lowest.min(lowest);
                frame.reaches = reach.sets.union(frame.reaches, reaches);
                reach.sets.charge(budget)?;
            }
        }
        Ok(reach)
    }

    #[inline]
    fn enter<'a>(&mut self, node: NodeId, next: &'a Adjacency<NodeId>) -> Frame<'a> {
        self.unfinished.push(node);
        let place = self.unfinished.len() as u32;
        self.nodes[node].place = place;
        Frame { successors: next.of(node).iter(), place, lowest: place, reaches: EMPTY }
    }

    /// Finishes the component that starts at `place`, given what it reaches outside itself.
    #[inline]
    fn finish(&mut self, place: u32, mut reaches: Set, is_target: impl Fn(NodeId) -> bool) -> Set {
        let start = place as usize - 1;
        for &node in self.unfinished[start..].iter().filter(|&&node| is_target(node)) {
            self.nodes[node].number = self.targets.len() as u32;
            reaches = self.sets.push(reaches, self.nodes[node].number);
            self.targets.push(node);
        }
        for &node in &self.unfinished[start..] {
            self.nodes[node] = Node { place: FINISHED, reaches, ..self.nodes[node] };
        }
        self.unfinished.truncate(start);
        reaches
    }

    pub fn reaches(&self, from: NodeId, target: NodeId) -> bool {
        self.sets.contains(self.nodes[from].reaches, self.nodes[target].number)
    }

    /// How many targets the node reaches.
    pub fn count(&self, from: NodeId) -> usize {
        self.sets.len(self.nodes[from].reaches)
    }

    /// Visits the targets that the node reaches.
    pub fn for_each(&self, from: NodeId, mut visit: impl FnMut(NodeId)) {
        let set = self.nodes[from].reaches;
        self.sets.for_each(set, &mut |number| visit(self.targets[number as usize]));
    }
}
