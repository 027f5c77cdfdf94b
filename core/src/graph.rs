//! Graphs whose edges may carry brackets. Nothing here knows of programs.

use std::marker::PhantomData;

use index_vec::{Idx, IndexVec};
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

/// A list of items for each node, or for each of some other index, packed into one vector.
#[derive(Clone, Debug)]
pub struct Adjacency<T, Key = NodeId> {
    starts: Vec<u32>,
    items: Vec<T>,
    key: PhantomData<Key>,
}

impl<T: Copy, Key: Idx> Adjacency<T, Key> {
    /// Groups the items by key, keeping their order. Goes through `pairs` twice.
    pub fn new(keys: usize, pairs: impl Iterator<Item = (Key, T)> + Clone) -> Self {
        let mut starts = vec![0u32; keys + 2];
        let mut filler = None;
        pairs.clone().for_each(|(key, item)| {
            starts[key.index() + 2] += 1;
            filler = Some(item);
        });
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut items = filler.map_or(Vec::new(), |item| vec![item; total as usize]);
        pairs.for_each(|(key, item)| {
            let next = &mut starts[key.index() + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Adjacency { starts, items, key: PhantomData }
    }

    /// Every item, in the order of the keys.
    pub fn all(&self) -> &[T] {
        &self.items
    }

    #[inline]
    pub fn of(&self, key: Key) -> &[T] {
        &self.items[self.starts[key.index()] as usize..self.starts[key.index() + 1] as usize]
    }
}

impl<T> Adjacency<T> {
    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }
}
