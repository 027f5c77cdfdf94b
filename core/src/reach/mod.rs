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

impl Reached {
    /// Until a node is finished it reaches nothing, and its entry holds its place instead.
    fn pending(place: u32) -> Reached {
        Reached { earlier: EMPTY, start: !place, end: 0 }
    }

    /// `UNSEEN`, then its place in the order of entering, from 1, then `FINISHED`.
    fn place(self) -> u32 {
        if self.start > self.end { !self.start } else { FINISHED }
    }
}

/// The targets that each explored node reaches. A target reaches itself.
pub struct Reach {
    sets: Sets,
    nodes: IndexVec<NodeId, Reached>,
    /// By number.
    targets: Vec<NodeId>,
    entered: u32,
    /// The nodes that have been left, and whose component's head has not.
    unfinished: Vec<NodeId>,
}

/// A node that the search has entered and not yet left.
struct Frame<'a> {
    node: NodeId,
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
        let mut reach = Reach {
            sets: Sets::new(limits::table_bytes(next.all().len())),
            nodes: index_vec![Reached::pending(UNSEEN); nodes],
            targets: Vec::with_capacity(nodes),
            entered: 0,
            unfinished: Vec::new(),
        };
        let mut frames = Vec::new();
        for root in roots {
            if reach.nodes[root].place() == UNSEEN {
                reach.explore(root, next, &mut frames, &is_target, budget)?;
            }
        }
        Ok(reach)
    }

    /// One depth-first search. `frames` is its stack, which it leaves empty.
    #[inline]
    fn explore<'a>(
        &mut self,
        root: NodeId,
        next: &'a Adjacency<NodeId>,
        frames: &mut Vec<Frame<'a>>,
        is_target: impl Fn(NodeId) -> bool,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        frames.push(self.enter(root, next.of(root)));
        while let [parents @ .., frame] = &mut frames[..] {
            budget.spend(3)?;
            if let Some(&node) = frame.successors.next() {
                match self.nodes[node].place() {
                    UNSEEN => match next.of(node) {
                        [] => self.finish_alone(node, &is_target),
                        successors => frames.push(self.enter(node, successors)),
                    },
                    FINISHED => self.take_in(frame, node, budget)?,
                    place => frame.lowest = frame.lowest.min(place),
                }
                continue;
            }
            if frame.lowest == frame.place {
                self.finish(frame, &is_target);
            } else {
                self.unfinished.push(frame.node);
            }
            if let Some(parent) = parents.last_mut() {
                parent.lowest = parent.lowest.min(frame.lowest);
                if frame.earlier != EMPTY {
                    let earlier = self.sets.below(frame.earlier, parent.start);
                    parent.earlier = self.sets.union(parent.earlier, earlier);
                    self.sets.charge(budget)?;
                }
            }
            frames.pop();
        }
        Ok(())
    }

    #[inline]
    fn enter<'a>(&mut self, node: NodeId, successors: &'a [NodeId]) -> Frame<'a> {
        self.entered += 1;
        let (place, start) = (self.entered, self.targets.len() as u32);
        self.nodes[node] = Reached::pending(place);
        Frame { node, successors: successors.iter(), place, lowest: place, start, earlier: EMPTY }
    }

    /// Finishes a node that leads nowhere, and so needs no frame.
    #[inline]
    fn finish_alone(&mut self, node: NodeId, is_target: impl Fn(NodeId) -> bool) {
        let start = self.targets.len() as u32;
        if is_target(node) {
            self.targets.push(node);
        }
        self.nodes[node] = Reached { earlier: EMPTY, start, end: self.targets.len() as u32 };
    }

    /// Follows an edge to a finished node.
    #[inline]
    fn take_in(
        &mut self,
        frame: &mut Frame,
        node: NodeId,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let reached = &mut self.nodes[node];
        // If it finished inside the frame, the frame has its targets already.
        if reached.end > frame.start {
            return Ok(());
        }
        if reached.start < reached.end {
            // Keeping the whole set saves building it for each edge.
            let later = self.sets.span(reached.start..reached.end);
            reached.earlier = self.sets.union(reached.earlier, later);
            reached.start = reached.end;
        }
        frame.earlier = self.sets.union(frame.earlier, reached.earlier);
        self.sets.charge(budget)
    }

    /// Finishes the component that a frame heads. Most have no other node.
    #[inline]
    fn finish(&mut self, head: &Frame, is_target: impl Fn(NodeId) -> bool) {
        let mut others = self.unfinished.len();
        while let Some(&node) = self.unfinished[..others].last()
            && self.nodes[node].place() > head.place
        {
            others -= 1;
            if is_target(node) {
                self.targets.push(node);
            }
        }
        if is_target(head.node) {
            self.targets.push(head.node);
        }
        let end = self.targets.len() as u32;
        let reached = Reached { earlier: head.earlier, start: head.start, end };
        self.nodes[head.node] = reached;
        self.unfinished[others..].iter().for_each(|&node| self.nodes[node] = reached);
        self.unfinished.truncate(others);
    }

    /// Whether a node reaches `target`, which must be a target.
    pub fn reaches(&self, from: NodeId, target: NodeId) -> bool {
        // The last number of the target's component is reached whenever the target is.
        let Some(number) = self.nodes[target].end.checked_sub(1) else { return false };
        let Reached { earlier, start, end } = self.nodes[from];
        (start..end).contains(&number) || self.sets.contains(earlier, number)
    }

    /// How many targets the node reaches.
    pub fn count(&self, from: NodeId) -> usize {
        let Reached { earlier, start, end } = self.nodes[from];
        self.sets.len(earlier) + (start..end).len()
    }

    /// Visits the targets that the node reaches.
    pub fn for_each(&self, from: NodeId, mut visit: impl FnMut(NodeId)) {
        let Reached { earlier, start, end } = self.nodes[from];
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
