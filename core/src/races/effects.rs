//! Contextual effects (chapter 5 and section 6.12.4), as reachability between points.
//!
//! The graph has an edge from each point to the next, and from just before a call or a fork to the
//! entry of its frame. Returns are a second kind of node: from "the frame has returned" there are
//! edges to just after each of its calls, and to "the caller has returned". So a path leaves frames
//! first and enters frames afterwards, and never returns to a call that it did not come from.
//!
//! The effect of a frame is then what its entry reaches, and the future effect of a point is what
//! the point and its frame's return reach. Up to 64 questions are answered at once, one to a bit.

use index_vec::{IndexVec, index_vec};

use super::control::{Control, Operation, PointId, post_order};
use super::instances::FrameId;
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, NodeId};
use crate::limits::Budget;

pub type Bits = IndexVec<NodeId, u64>;

#[derive(Clone, Copy)]
pub enum Towards {
    Later,
    Earlier,
}

pub struct Timeline {
    points: usize,
    later: Adjacency<NodeId>,
    earlier: Adjacency<NodeId>,
    /// Later nodes first, as far as recursion allows.
    order: Vec<NodeId>,
    /// Without any, one pass in order carries everything.
    has_cycles: bool,
}

pub fn at(point: PointId) -> NodeId {
    NodeId::new(point.index())
}

impl Timeline {
    pub fn new(control: &Control) -> Timeline {
        let (points, count) =
            (control.points.len(), control.points.len() + control.stretches.len());
        let returned = |frame: FrameId| NodeId::new(points + frame.index());
        let mut edges = Vec::new();
        for (id, point) in control.points.iter_enumerated() {
            match &point.operation {
                Operation::Entry => continue,
                &Operation::Join(other) => edges.push((at(other), at(id))),
                Operation::Call(callees) => {
                    for &callee in callees {
                        edges.push((returned(callee), at(id)));
                        edges.push((returned(callee), returned(point.frame)));
                    }
                }
                Operation::Fork(_)
                | Operation::Acquire(_)
                | Operation::Release(_)
                | Operation::Access { .. } => {}
            }
            edges.push((at(point.previous), at(id)));
            for &frame in point.operation.entered() {
                edges.push((at(point.previous), at(control.stretch(frame).entry)));
            }
        }
        let later = Adjacency::new(count, edges.iter().copied());
        let earlier = Adjacency::new(count, edges.iter().map(|&(from, to)| (to, from)));
        let order = post_order(&later, count, (0..count).map(NodeId::new));
        let mut places: IndexVec<NodeId, usize> = index_vec![0; count];
        order.iter().enumerate().for_each(|(place, &node)| places[node] = place);
        let has_cycles = edges.iter().any(|&(from, to)| places[from] <= places[to]);
        Timeline { points, later, earlier, order, has_cycles }
    }

    pub fn returned(&self, frame: FrameId) -> NodeId {
        NodeId::new(self.points + frame.index())
    }

    pub fn next(&self, node: NodeId) -> &[NodeId] {
        self.later.of(node)
    }

    pub fn nothing(&self) -> Bits {
        index_vec![0; self.order.len()]
    }

    /// Carries each bit to every node that it reaches without touching one where it is `hidden`.
    pub fn spread(
        &self,
        mut bits: Bits,
        towards: Towards,
        hidden: &Bits,
        budget: &mut Budget,
    ) -> Result<Bits, Fault> {
        let mut sent = self.nothing();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let mut followed = 0;
            for index in 0..self.order.len() {
                let (node, edges) = match towards {
                    Towards::Later => (self.order[self.order.len() - 1 - index], &self.later),
                    Towards::Earlier => (self.order[index], &self.earlier),
                };
                let here = bits[node] & !hidden[node];
                bits[node] = here;
                if std::mem::replace(&mut sent[node], here) != here {
                    edges.of(node).iter().for_each(|&next| bits[next] |= here);
                    followed += edges.of(node).len();
                    changed = self.has_cycles;
                }
            }
            budget.spend(self.order.len() + 2 * followed)?;
        }
        Ok(bits)
    }
}
