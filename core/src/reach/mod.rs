//! Plain reachability: which targets each node leads to.
//!
//! The nodes of a cycle reach the same targets, and a depth-first search (Tarjan's) finishes each
//! strongly connected component after all that it leads to. So one pass can give each component
//! the union of its successors' targets.
//!
//! Targets are numbered as they finish. A node reaches all that finish while the search is inside
//! it, and these have consecutive numbers. So only the targets that finished earlier need a set.

mod sets;
#[cfg(test)]
mod tests;

use index_vec::{IndexVec, index_vec};

use crate::diagnostic::Fault;
use crate::graph::{Adjacency, NodeId};
use crate::limits::{self, Budget};
use crate::source::Span;
use sets::{EMPTY, Set, Sets};

const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;

/// The numbers in `earlier`, which are all below `start`, and those from `start` up to `end`.
#[derive(Clone, Copy)]
struct Reached {
    earlier: Set,
    start: u32,
    end: u32,
}

#[derive(Clone, Copy)]
struct Node {
    /// `UNSEEN`, then its place among the unfinished nodes, from 1, then `FINISHED`.
    place: u32,
    reached: Reached,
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
    /// The number of targets that had finished when it was entered.
    start: u32,
    /// Those of them that it is known to reach.
    earlier: Set,
}

impl Reach {
    /// Explores all that the roots lead to. It is quickest when earlier roots lead to later ones.
    pub fn new(
        next: &Adjacency<NodeId>,
        roots: impl Iterator<Item = NodeId>,
        is_target: impl Fn(NodeId) -> bool,
        budget: &mut Budget,
    ) -> Result<Reach, Fault> {
        let nodes = next.node_count();
        let unseen = Node { place: UNSEEN, reached: Reached { earlier: EMPTY, start: 0, end: 0 } };
        let mut reach = Reach {
            sets: Sets::new(),
            nodes: index_vec![unseen; nodes],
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
                reach.sets.charge(budget)?;
                if let Some(&node) = frame.successors.next() {
                    match reach.nodes[node].place {
                        UNSEEN => {
                            parents.push(std::mem::replace(&mut frame, reach.enter(node, next)))
                        }
                        FINISHED => reach.take_in(&mut frame, node),
                        place => frame.lowest = frame.lowest.min(place),
                    }
                    continue;
                }
                if frame.lowest == frame.place {
                    reach.finish(&frame, &is_target);
                }
                let Some(parent) = parents.pop() else { break };
                let child = std::mem::replace(&mut frame, parent);
                let earlier = reach.sets.below(child.earlier, frame.start);
                frame.earlier = reach.sets.union(frame.earlier, earlier);
                frame.lowest = frame.lowest.min(child.lowest);
            }
        }
        Ok(reach)
    }

    #[inline]
    fn enter<'a>(&mut self, node: NodeId, next: &'a Adjacency<NodeId>) -> Frame<'a> {
        self.unfinished.push(node);
        let (place, start) = (self.unfinished.len() as u32, self.targets.len() as u32);
        self.nodes[node].place = place;
        Frame { successors: next.of(node).iter(), place, lowest: place, start, earlier: EMPTY }
    }

    /// Follows an edge to a finished node.
    #[inline]
    fn take_in(&mut self, frame: &mut Frame, node: NodeId) {
        let reached = &mut self.nodes[node].reached;
        // If it finished inside the frame, the frame has its targets already.
        if reached.end <= frame.start {
            // Keeping the whole set saves building it for each edge.
            let later = self.sets.span(reached.start..reached.end);
            reached.earlier = self.sets.union(reached.earlier, later);
            reached.start = reached.end;
            frame.earlier = self.sets.union(frame.earlier, reached.earlier);
        }
    }

    /// Finishes the component that a frame heads.
    #[inline]
    fn finish(&mut self, head: &Frame, is_target: impl Fn(NodeId) -> bool) {
        let component = &self.unfinished[head.place as usize - 1..];
        self.targets.extend(component.iter().filter(|&&node| is_target(node)));
        let end = self.targets.len() as u32;
        let reached = Reached { earlier: head.earlier, start: head.start, end };
        component.iter().for_each(|&node| self.nodes[node] = Node { place: FINISHED, reached });
        self.unfinished.truncate(head.place as usize - 1);
    }

    /// Whether a node reaches `target`, which must be a target.
    pub fn reaches(&self, from: NodeId, target: NodeId) -> bool {
        // The last number of the target's component is reached whenever the target is.
        let Some(number) = self.nodes[target].reached.end.checked_sub(1) else { return false };
        let Reached { earlier, start, end } = self.nodes[from].reached;
        (start..end).contains(&number) || self.sets.contains(earlier, number)
    }

    /// How many targets the node reaches.
    pub fn count(&self, from: NodeId) -> usize {
        let Reached { earlier, start, end } = self.nodes[from].reached;
        self.sets.len(earlier) + (start..end).len()
    }

    /// Visits the targets that the node reaches.
    pub fn for_each(&self, from: NodeId, mut visit: impl FnMut(NodeId)) {
        let Reached { earlier, start, end } = self.nodes[from].reached;
        let mut visit = |number: u32| visit(self.targets[number as usize]);
        self.sets.for_each(earlier, &mut visit);
        (start..end).for_each(visit);
    }

    /// How many [`pairs`](Self::pairs) there are, unless it is more than `at_most`.
    pub fn count_pairs(&self, sources: &[NodeId], at_most: usize) -> Option<usize> {
        let total: u64 = sources.iter().map(|&source| self.count(source) as u64).sum();
        usize::try_from(total).ok().filter(|&total| total <= at_most)
    }

    /// Each source with each target that it reaches, in order.
    pub fn pairs(
        &self,
        sources: &[NodeId],
        budget: &mut Budget,
    ) -> Result<Vec<(NodeId, NodeId)>, Fault> {
        let count = self
            .count_pairs(sources, limits::FLOWS)
            .ok_or_else(|| limits::exceeded(Span::default(), limits::FLOWS, "flows"))?;
        budget.spend(count)?;
        let mut pairs = Vec::with_capacity(count);
        for &source in sources {
            let start = pairs.len();
            self.for_each(source, |target| pairs.push((source, target)));
            pairs[start..].sort_unstable();
        }
        // This takes one pass if the sources came in order.
        pairs.sort_unstable();
        Ok(pairs)
    }
}
