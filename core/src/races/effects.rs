//! Contextual effects (chapter 5 and section 6.12.4), as reachability between points.
//!
//! The graph has an edge from each point to the next, and from just before a call or a fork to the
//! entry of its frame. Returns are a second kind of node: from "the frame has returned" there are
//! edges to just after each of its calls, and to "the caller has returned". So a path leaves frames
//! first and enters frames afterwards, and never returns to a call that it did not come from.
//!
//! The effect of a frame is then what its entry reaches, and the future effect of a point is what
//! the point and its frame's return reach. Up to 64 questions are answered at once, one to a bit.
//!
//! A question about a few locations needs only a few points: see [`slice`](super::slice).

use index_vec::{IndexVec, index_vec};

use super::control::{Control, Operation, PointId};
use super::instances::FrameId;
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, NodeId};
use crate::limits::Budget;
use crate::order::post_order;

pub type Bits = IndexVec<NodeId, u64>;

#[derive(Clone, Copy)]
pub enum Towards {
    Later,
    Earlier,
}

/// Some points, and the returns of their frames.
pub struct Nodes {
    /// In order.
    pub points: Vec<PointId>,
    /// The entries among them.
    entries: Vec<PointId>,
}

pub struct Timeline {
    pub nodes: Nodes,
    later: Adjacency<NodeId>,
    earlier: Adjacency<NodeId>,
    /// Later nodes first, as far as recursion allows.
    order: Vec<NodeId>,
    /// Without any, one pass in order carries everything.
    has_cycles: bool,
}

impl Nodes {
    pub fn at(&self, point: PointId) -> NodeId {
        NodeId::new(self.points.binary_search(&point).expect("the point is on the timeline"))
    }

    /// A frame's entry and its return, if it is on the timeline.
    pub fn ends(&self, control: &Control, frame: FrameId) -> Option<[NodeId; 2]> {
        let entry = control.stretches[frame]?.entry;
        let place = self.entries.binary_search(&entry).ok()?;
        Some([self.at(entry), NodeId::new(self.points.len() + place)])
    }

    /// The return of the frame that a point of the timeline is in.
    pub fn returned(&self, point: PointId) -> NodeId {
        NodeId::new(self.points.len() + self.entries.partition_point(|&entry| entry <= point) - 1)
    }

    /// The latest node that control has certainly passed when it is at `point`.
    fn latest(&self, control: &Control, mut point: PointId) -> NodeId {
        loop {
            let place = self.points.partition_point(|&kept| kept <= point) - 1;
            match control.points[point].branch {
                Some(own) if control.points[self.points[place]].branch != Some(own) => {
                    point = control.branches[own].start;
                }
                _ => return NodeId::new(place),
            }
        }
    }
}

impl Timeline {
    pub fn whole(control: &Control) -> Timeline {
        Timeline::new(control, control.points.indices().collect())
    }

    /// `points` are in order. With each point they have the entry of its frame, and the start and
    /// the join of its branch.
    pub fn new(control: &Control, points: Vec<PointId>) -> Timeline {
        let is_entry = |id: &PointId| matches!(control.points[*id].operation, Operation::Entry);
        let nodes = Nodes { entries: points.iter().copied().filter(is_entry).collect(), points };
        let count = nodes.points.len() + nodes.entries.len();
        let mut edges = Vec::new();
        for (place, &id) in nodes.points.iter().enumerate().filter(|(_, id)| !is_entry(id)) {
            let (point, here) = (&control.points[id], NodeId::new(place));
            let before = nodes.latest(control, point.previous);
            edges.push((before, here));
            if let Operation::Join(other) = point.operation {
                edges.push((nodes.latest(control, other), here));
            }
            let entered = point.operation.entered().iter();
            for [entry, returned] in entered.filter_map(|&frame| nodes.ends(control, frame)) {
                edges.push((before, entry));
                if let Operation::Call(_) = point.operation {
                    edges.extend([(returned, here), (returned, nodes.returned(id))]);
                }
            }
        }
        let later = Adjacency::new(count, edges.iter().copied());
        let earlier = Adjacency::new(count, edges.iter().map(|&(from, to)| (to, from)));
        let order = post_order(&later, count, (0..count).map(NodeId::new));
        let mut places: IndexVec<NodeId, usize> = index_vec![0; count];
        order.iter().enumerate().for_each(|(place, &node)| places[node] = place);
        let has_cycles = edges.iter().any(|&(from, to)| places[from] <= places[to]);
        Timeline { nodes, later, earlier, order, has_cycles }
    }

    pub fn at(&self, point: PointId) -> NodeId {
        self.nodes.at(point)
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
