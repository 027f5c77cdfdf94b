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
use crate::limits::{self, Budget};
use crate::source::Span;

const NOT_A_TARGET: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    reaches: Set,
    number: u32,
}

/// The targets that each explored node reaches. A target reaches itself.
pub struct Reach {
    sets: Sets,
    nodes: IndexVec<NodeId, Node>,
    /// By number.
    targets: Vec<NodeId>,
}

/// A node that the search has entered and not yet left.
struct Frame<'a> {
    successors: std::slice::Iter<'a, NodeId>,
    /// The node's place among the unfinished nodes, from 1.
    place: u32,
    /// The lowest such place that it is known to reach.
    lowest: u32,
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
        const UNSEEN: u32 = 0;
        const FINISHED: u32 = u32::MAX;
        let unexplored = Node { reaches: EMPTY, number: NOT_A_TARGET };
        let mut reach =
            Reach { sets: Sets::new(), nodes: index_vec![unexplored; nodes], targets: Vec::new() };
        let mut places: IndexVec<NodeId, u32> = index_vec![UNSEEN; nodes];
        let (mut unfinished, mut parents) = (Vec::new(), Vec::new());
        for root in roots {
            if places[root] != UNSEEN {
                continue;
            }
            unfinished.push(root);
            places[root] = 1;
            let mut frame = Frame { successors: next.of(root).iter(), place: 1, lowest: 1 };
            loop {
                while let Some(&node) = frame.successors.next() {
                    if places[node] == UNSEEN {
                        unfinished.push(node);
                        let place = unfinished.len() as u32;
                        places[node] = place;
                        let child =
                            Frame { successors: next.of(node).iter(), place, lowest: place };
                        parents.push(std::mem::replace(&mut frame, child));
                    } else {
                        frame.lowest = frame.lowest.min(places[node]);
                    }
                }
                if frame.lowest == frame.place {
                    let start = frame.place as usize - 1;
                    reach.finish(&unfinished[start..], next, &is_target, budget)?;
                    unfinished.drain(start..).for_each(|node| places[node] = FINISHED);
                }
                let Some(parent) = parents.pop() else { break };
                frame = Frame { lowest: parent.lowest.min(frame.lowest), ..parent };
            }
        }
        Ok(reach)
    }

    /// Gives a strongly connected component its set.
    #[inline]
    fn finish(
        &mut self,
        component: &[NodeId],
        next: &Adjacency<NodeId>,
        is_target: impl Fn(NodeId) -> bool,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let first = self.targets.len() as u32;
        let mut set = EMPTY;
        for &node in component {
            if is_target(node) {
                self.nodes[node].number = self.targets.len() as u32;
                self.targets.push(node);
            }
            for &successor in next.of(node) {
                set = self.sets.union(set, self.nodes[successor].reaches);
                budget.spend(1 + std::mem::take(&mut self.sets.work))?;
            }
        }
        let own = self.sets.span(first, self.targets.len() as u32);
        set = self.sets.union(set, own);
        component.iter().for_each(|&node| self.nodes[node].reaches = set);
        if self.sets.size() > limits::SET_WORDS {
            let what = "words of memory for what each node reaches";
            return Err(limits::exceeded(Span::default(), limits::SET_WORDS, what));
        }
        Ok(())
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
