//! One search that finds a question's flows, and then what ignoring brackets would add.

use std::collections::VecDeque;

use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, NodeId};
use crate::limits::Budget;
use crate::paths::{Direction, Network};

/// A node, and whether the way to it has gone inside a bracket. From there, to come out of one is
/// a clash, since the ways that match have summary edges.
type Place = (NodeId, bool);

/// The edge that led to a place, and the place before it. A start has none.
type Arrival = Option<(EdgeId, Place)>;

pub struct Walk {
    direction: Direction,
    arrivals: Vec<Option<Arrival>>,
    /// Each end that was reached, the nearest first.
    pub ends: Vec<End>,
}

#[derive(Clone, Copy)]
pub struct End {
    pub node: NodeId,
    /// Whether only the baseline has it: the brackets clash, or the path breaks, on every way to it.
    pub clashes: bool,
    /// How many ends are nearer.
    pub rank: usize,
    is_inside: bool,
}

impl End {
    /// The same as an end that only the baseline has, behind `nearer` others.
    pub fn pale(self, nearer: usize) -> End {
        End { clashes: true, rank: self.rank + nearer, ..self }
    }
}

/// Where a walk may go.
pub struct Bounds<'a> {
    pub is_end: &'a dyn Fn(NodeId) -> bool,
    pub may_cross: &'a dyn Fn(Edge) -> bool,
    pub may_clash: bool,
}

fn index((node, is_inside): Place) -> usize {
    2 * node.index() + usize::from(is_inside)
}

impl Walk {
    /// Breadth first, and all that needs no clash before any that needs one.
    pub fn new(
        network: &Network,
        (starts, direction): (&[NodeId], Direction),
        bounds: &Bounds,
        budget: &mut Budget,
    ) -> Result<Walk, Fault> {
        budget.spend(network.nodes / 4)?;
        let mut walk =
            Walk { direction, arrivals: vec![None; 2 * network.nodes], ends: Vec::new() };
        let mut waiting: VecDeque<(Place, Arrival)> =
            starts.iter().map(|&start| ((start, false), None)).collect();
        let (mut after_a_clash, mut clashes) = (VecDeque::new(), false);
        while !waiting.is_empty() {
            while let Some((place @ (node, is_inside), arrival)) = waiting.pop_front() {
                if walk.arrivals[index(place)].is_some() {
                    continue;
                }
                walk.arrivals[index(place)] = Some(arrival);
                if arrival.is_some() && (bounds.is_end)(node) {
                    if walk.arrivals[index((node, !is_inside))].is_none() {
                        walk.ends.push(End { node, clashes, rank: walk.ends.len(), is_inside });
                    }
                    continue;
                }
                let leaving = network.leaving(node, direction);
                budget.spend(1 + leaving.len())?;
                for &id in leaving.iter().filter(|&&id| (bounds.may_cross)(network.edges[id])) {
                    let edge = network.edges[id];
                    let far = (direction.far_end(edge), is_inside || direction.descends(edge.kind));
                    if !(is_inside && direction.reversed().descends(edge.kind)) {
                        waiting.push_back((far, Some((id, place))));
                    } else if bounds.may_clash {
                        after_a_clash.push_back((far, Some((id, place))));
                    }
                }
            }
            (waiting, clashes) = (std::mem::take(&mut after_a_clash), true);
        }
        Ok(walk)
    }

    /// The path between a start and `end`, in the direction of its edges.
    pub fn path(&self, end: End) -> Vec<EdgeId> {
        let arrival = |place: Place| self.arrivals[index(place)].flatten();
        let last = arrival((end.node, end.is_inside));
        let steps = std::iter::successors(last, |&(_, earlier)| arrival(earlier));
        let mut path: Vec<EdgeId> = steps.map(|(edge, _)| edge).collect();
        if self.direction == Direction::Forward {
            path.reverse();
        }
        path
    }
}
