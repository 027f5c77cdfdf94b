//! Paths in a closed graph: one whose derived edges already stand for every matched pair of
//! brackets, so that no search needs a stack of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};

use crate::graph::{Adjacency, Edge, EdgeId, EdgeKind, Graph, NodeId};
use crate::solver::{self, Summary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub const BOTH: [Direction; 2] = [Direction::Forward, Direction::Backward];

    pub fn reversed(self) -> Direction {
        match self {
            Direction::Forward => Direction::Backward,
            Direction::Backward => Direction::Forward,
        }
    }

    /// The end of `edge` that a search in this direction arrives at.
    pub fn far_end(self, edge: Edge) -> NodeId {
        match self {
            Direction::Forward => edge.to,
            Direction::Backward => edge.from,
        }
    }

    /// Whether crossing an edge in this direction takes a search inside a pair of brackets.
    pub fn descends(self, kind: EdgeKind) -> bool {
        matches!(
            (self, kind),
            (Direction::Forward, EdgeKind::Open(_)) | (Direction::Backward, EdgeKind::Close(_))
        )
    }
}

/// A graph's given edges, then its derived ones as plain edges, indexed by both ends.
pub struct Network {
    pub edges: IndexVec<EdgeId, Edge>,
    /// How many nodes there are, with the solver's junctions.
    pub nodes: usize,
    outgoing: Adjacency<EdgeId>,
    incoming: Adjacency<EdgeId>,
}

impl Network {
    pub fn new(graph: &Graph, derived: &[Summary]) -> Network {
        let nodes = solver::node_count(graph, derived);
        let derived =
            derived.iter().map(|&Summary { from, to }| Edge { from, to, kind: EdgeKind::Plain });
        let edges: IndexVec<EdgeId, Edge> = graph.edges.iter().copied().chain(derived).collect();
        let outgoing =
            Adjacency::new(nodes, edges.iter_enumerated().map(|(id, edge)| (edge.from, id)));
        let incoming =
            Adjacency::new(nodes, edges.iter_enumerated().map(|(id, edge)| (edge.to, id)));
        Network { edges, nodes, outgoing, incoming }
    }

    pub fn leaving(&self, node: NodeId, direction: Direction) -> &[EdgeId] {
        match direction {
            Direction::Forward => self.outgoing.of(node),
            Direction::Backward => self.incoming.of(node),
        }
    }

    /// The shortest of the paths with the fewest clashes, where a clash is a close after an
    /// unmatched open. With no clash, the path is a flow.
    pub fn nearest_path(
        &self,
        from: NodeId,
        to: NodeId,
        usable: impl Fn(Edge) -> bool,
    ) -> Option<Vec<EdgeId>> {
        // A state is a node, and whether an open has been crossed.
        let index = |(node, opened): (NodeId, bool)| 2 * node.index() + usize::from(opened);
        let mut arrivals: Vec<Option<Option<(EdgeId, bool)>>> = vec![None; 2 * self.nodes];
        let mut queue = BinaryHeap::from([Reverse((0u32, 0u32, (from, false), None))]);
        while let Some(Reverse((clashes, length, state @ (node, opened), arrival))) = queue.pop() {
            if arrivals[index(state)].is_some() {
                continue;
            }
            arrivals[index(state)] = Some(arrival);
            if node == to {
                let earlier = |&(edge, opened): &(EdgeId, bool)| {
                    arrivals[index((self.edges[edge].from, opened))]?
                };
                let mut path: Vec<EdgeId> =
                    std::iter::successors(arrival, earlier).map(|(edge, _)| edge).collect();
                path.reverse();
                return Some(path);
            }
            for &id in self.outgoing.of(node).iter().filter(|&&id| usable(self.edges[id])) {
                let Edge { to, kind, .. } = self.edges[id];
                let clash = opened && matches!(kind, EdgeKind::Close(_));
                let next = (to, opened || matches!(kind, EdgeKind::Open(_)));
                queue.push(Reverse((
                    clashes + u32::from(clash),
                    length + 1,
                    next,
                    Some((id, opened)),
                )));
            }
        }
        None
    }
}

/// A breadth-first search that can be restarted at no cost for the nodes it did not visit.
pub struct Search<'a> {
    network: &'a Network,
    direction: Direction,
    /// For each visited node, the edge that led to it, unless the search started there.
    arrivals: IndexVec<NodeId, Option<Option<EdgeId>>>,
    visited: Vec<NodeId>,
    work: usize,
}

impl<'a> Search<'a> {
    pub fn new(network: &'a Network) -> Self {
        let arrivals = index_vec![None; network.nodes];
        Search { network, direction: Direction::Forward, arrivals, visited: Vec::new(), work: 0 }
    }

    /// Forgets what was visited, and stands on `starts`.
    pub fn restart(&mut self, starts: impl IntoIterator<Item = NodeId>, direction: Direction) {
        self.visited.drain(..).for_each(|node| self.arrivals[node] = None);
        self.direction = direction;
        starts.into_iter().for_each(|node| self.visit(node, None));
    }

    /// Goes on from all that is visited, along the edges that `cross` allows, until it arrives at
    /// a node that `goal` accepts.
    pub fn seek(
        &mut self,
        cross: impl Fn(EdgeId, Edge) -> bool,
        goal: impl Fn(NodeId) -> bool,
    ) -> Option<NodeId> {
        let mut next = 0;
        while let Some(&node) = self.visited.get(next) {
            next += 1;
            let leaving = self.network.leaving(node, self.direction);
            self.work += 1 + leaving.len();
            for &id in leaving {
                let edge = self.network.edges[id];
                let far = self.direction.far_end(edge);
                if !self.has_visited(far) && cross(id, edge) {
                    self.visit(far, Some(id));
                    if goal(far) {
                        return Some(far);
                    }
                }
            }
        }
        None
    }

    /// Goes on as far as `cross` allows.
    pub fn spread(&mut self, cross: impl Fn(Edge) -> bool) {
        self.seek(|_, edge| cross(edge), |_| false);
    }

    /// Goes on along paths that never mismatch: out of any brackets first, then into others.
    pub fn spread_unmatched(&mut self) {
        let direction = self.direction;
        self.spread(|edge| !direction.descends(edge.kind));
        self.spread(|edge| !direction.reversed().descends(edge.kind));
    }

    pub fn visited(&self) -> &[NodeId] {
        &self.visited
    }

    pub fn has_visited(&self, node: NodeId) -> bool {
        self.arrivals[node].is_some()
    }

    /// The path between a start and the visited `node`, in the direction of its edges.
    pub fn path(&mut self, node: NodeId) -> Vec<EdgeId> {
        let arrival = |node: NodeId| self.arrivals[node].flatten();
        let earlier =
            |&id: &EdgeId| arrival(self.direction.reversed().far_end(self.network.edges[id]));
        let mut path: Vec<EdgeId> = std::iter::successors(arrival(node), earlier).collect();
        if self.direction == Direction::Forward {
            path.reverse();
        }
        self.work += path.len();
        path
    }

    /// The start from which `node` was visited.
    pub fn start_of(&self, mut node: NodeId) -> NodeId {
        while let Some(Some(arrival)) = self.arrivals[node] {
            node = self.direction.reversed().far_end(self.network.edges[arrival]);
        }
        node
    }

    /// The work done since this was last asked.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn visit(&mut self, node: NodeId, arrival: Option<EdgeId>) {
        if !self.has_visited(node) {
            self.arrivals[node] = Some(arrival);
            self.visited.push(node);
        }
    }
}

/// Whether an edge is part of a matched path by itself: [Level], or a derived edge.
pub fn is_matched(edge: Edge) -> bool {
    edge.kind == EdgeKind::Plain
}
