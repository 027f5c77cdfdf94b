//! Graphs whose edges may carry brackets. Nothing here knows of programs.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use crate::ids::index_type;

index_type! {
    /// A node of a flow graph: in a program's graph, a label.
    NodeId
}
index_type! {
    /// An instantiation site: the `i` of `(i` and `)i`.
    SiteId
}
index_type! {
    /// An edge of a flow graph.
    EdgeId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum EdgeKind {
    Plain,
    /// `(i`
    Open(SiteId),
    /// `)i`
    Close(SiteId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub kind: EdgeKind,
}

/// A half-open range of places. The default is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    pub start: u32,
    pub end: u32,
}

impl Scope {
    pub fn contains(self, place: u32) -> bool {
        self.start <= place && place < self.end
    }
}

/// Self-loops are not stored, since one for each node and site is quadratic: a node has the loops
/// `(i` and `)i` exactly when its scope contains the home of site `i`.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// One entry for each node.
    pub scopes: IndexVec<NodeId, Scope>,
    /// One entry for each site. A site with no home gives no node a loop.
    pub homes: IndexVec<SiteId, Option<u32>>,
    pub edges: IndexVec<EdgeId, Edge>,
}

impl Graph {
    pub fn node_count(&self) -> usize {
        self.scopes.len()
    }

    pub fn has_loops(&self, node: NodeId, site: SiteId) -> bool {
        self.homes[site].is_some_and(|home| self.is_in_scope(node, home))
    }

    /// False for the solver's junctions, which are not among the graph's nodes.
    pub fn is_in_scope(&self, node: NodeId, place: u32) -> bool {
        self.scopes.get(node).is_some_and(|scope| scope.contains(place))
    }
}

/// A list of items for each node, packed into one vector.
#[derive(Clone, Debug)]
pub struct Adjacency<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Adjacency<T> {
    /// Groups the items by node, keeping their order. Goes through `pairs` twice.
    pub fn new(nodes: usize, pairs: impl Iterator<Item = (NodeId, T)> + Clone) -> Self {
        let mut starts = vec![0u32; nodes + 2];
        let mut filler = None;
        pairs.clone().for_each(|(node, item)| {
            starts[node.index() + 2] += 1;
            filler = Some(item);
        });
        for node in 2..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut items = filler.map_or(Vec::new(), |item| vec![item; starts[nodes + 1] as usize]);
        pairs.for_each(|(node, item)| {
            let next = &mut starts[node.index() + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Adjacency { starts, items }
    }

    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of every node.
    pub fn all(&self) -> &[T] {
        &self.items
    }

    #[inline]
    pub fn of(&self, node: NodeId) -> &[T] {
        &self.items[self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize]
    }
}
