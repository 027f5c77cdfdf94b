//! Chooses the part of a derivation that a view keeps.

use index_vec::{IndexVec, index_vec};

use crate::derivation::{Derivation, Edge, EdgeKind, Naming, NodeKind, Rule};
use crate::graph::{Adjacency, EdgeId, NodeId};
use crate::sorting::set_of;

/// What must be drawn, whatever else is.
#[derive(Default)]
pub(super) struct Wanted {
    /// Constants that count as written.
    pub labels: Vec<NodeId>,
    /// Nodes that keep their own identity.
    pub pinned: Vec<NodeId>,
    pub edges: Vec<EdgeId>,
    /// Locations and locks that a correlation joins.
    pub correlated: Vec<NodeId>,
}

/// Flows and the self-loops of scopes are never among the edges: steps bring them.
pub(super) struct Kept {
    pub nodes: IndexVec<NodeId, bool>,
    pub edges: IndexVec<EdgeId, bool>,
}

impl Kept {
    pub fn edges<'a>(
        &'a self,
        derivation: &'a Derivation,
    ) -> impl Iterator<Item = (EdgeId, &'a Edge)> + Clone {
        self.edges.indices().filter(|&id| self.edges[id]).map(|id| (id, &derivation.edges[id]))
    }
}

pub(super) fn everything(derivation: &Derivation) -> Kept {
    let mut edges: IndexVec<EdgeId, bool> =
        derivation.edges.iter().map(|edge| edge.kind != EdgeKind::Flow).collect();
    for &edge in derivation.steps.iter().flat_map(|step| &step.loops) {
        edges[edge] = false;
    }
    Kept { nodes: index_vec![true; derivation.nodes.len()], edges }
}

/// What lies on a path, matched or not, between written labels. If no such path exists, one end
/// of it may be any label, and failing that both.
pub(super) fn focus(derivation: &Derivation, wanted: &Wanted) -> Kept {
    let all = everything(derivation);
    let constants = |kind: NodeKind, worst: Naming| -> Vec<NodeId> {
        let nodes = derivation.nodes.iter_enumerated();
        let good = nodes.filter(|(_, node)| node.naming <= worst).map(|(id, _)| id);
        good.chain(wanted.labels.iter().copied())
            .filter(|&node| derivation.nodes[node].kind == kind)
            .collect()
    };
    let paths = |from: Naming, to: Naming| {
        let (sources, sinks) =
            (constants(NodeKind::Constructor, from), constants(NodeKind::Destructor, to));
        between(derivation, &all, &sources, &sinks)
    };
    let mut nodes = paths(Naming::Written, Naming::Written);
    if !nodes.contains(&true) {
        let into_written = paths(Naming::Unwritten, Naming::Written);
        // The name after `pack^` is there for its brackets, more than to follow the package.
        let sites = set_of(derivation.sites.iter().map(|site| &*site.name));
        let mut sources = constants(NodeKind::Constructor, Naming::Written);
        sources.retain(|&node| {
            !sites.contains(&*derivation.nodes[node].name) || wanted.labels.contains(&node)
        });
        nodes = between(
            derivation,
            &all,
            &sources,
            &constants(NodeKind::Destructor, Naming::Unwritten),
        );
        nodes.iter_mut().zip(into_written).for_each(|(kept, also)| *kept |= also);
    }
    if !nodes.contains(&true) {
        nodes = paths(Naming::Unwritten, Naming::Unwritten);
    }

    let mut edges = index_vec![false; derivation.edges.len()];
    for (id, edge) in all.edges(derivation) {
        edges[id] = carries(edge.kind) && nodes[edge.from] && nodes[edge.to];
    }
    for &edge in &wanted.edges {
        edges[edge] = all.edges[edge];
    }
    // A summary or a copy makes no sense without what it was made from.
    for step in derivation.steps.iter().rev() {
        let derived = matches!(step.rule, Rule::Match(_) | Rule::Copy(_));
        if derived && step.conclusions.iter().any(|&edge| edges[edge]) {
            step.premises.iter().for_each(|&edge| edges[edge] = all.edges[edge]);
        }
    }
    for (edge, _) in derivation.edges.iter().zip(&edges).filter(|(_, kept)| **kept) {
        nodes[edge.from] = true;
        nodes[edge.to] = true;
    }
    wanted
        .labels
        .iter()
        .chain(&wanted.pinned)
        .chain(&wanted.correlated)
        .for_each(|&node| nodes[node] = true);
    Kept { nodes, edges }
}

fn carries(kind: EdgeKind) -> bool {
    !matches!(kind, EdgeKind::Renaming(_))
}

fn between(
    derivation: &Derivation,
    all: &Kept,
    sources: &[NodeId],
    sinks: &[NodeId],
) -> IndexVec<NodeId, bool> {
    let count = derivation.nodes.len();
    let edges = all.edges(derivation).map(|(_, edge)| edge).filter(|edge| carries(edge.kind));
    let forwards = Adjacency::new(count, edges.clone().map(|edge| (edge.from, edge.to)));
    let backwards = Adjacency::new(count, edges.clone().map(|edge| (edge.to, edge.from)));
    let (reached, reaching) = (reach(count, &forwards, sources), reach(count, &backwards, sinks));
    let mut nodes = reached.iter().zip(reaching).map(|(&from, to)| from && to).collect();
    if edges.clone().any(|edge| edge.kind == EdgeKind::Unified) {
        // Of the two brackets between a pair of labels, one closes.
        let plain = edges.filter(|edge| matches!(edge.kind, EdgeKind::Plain | EdgeKind::Close(_)));
        let both_ways = plain.flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)]);
        prune_dead_ends(&mut nodes, &Adjacency::new(count, both_ways), [sources, sinks].concat());
    }
    nodes
}

fn reach(count: usize, next: &Adjacency<NodeId>, starts: &[NodeId]) -> IndexVec<NodeId, bool> {
    let mut seen = index_vec![false; count];
    let mut work = starts.to_vec();
    while let Some(node) = work.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            work.extend(next.of(node));
        }
    }
    seen
}

/// Where edges run both ways, a walk can enter any dead end and come back. A path cannot.
fn prune_dead_ends(
    kept: &mut IndexVec<NodeId, bool>,
    neighbours: &Adjacency<NodeId>,
    ends: Vec<NodeId>,
) {
    let mut degrees: IndexVec<NodeId, usize> = (kept.indices())
        .map(|node| neighbours.of(node).iter().filter(|&&other| kept[other]).count())
        .collect();
    ends.into_iter().for_each(|end| degrees[end] += 2);
    let mut work: Vec<NodeId> = kept.indices().collect();
    while let Some(node) = work.pop() {
        if kept[node] && degrees[node] < 2 {
            kept[node] = false;
            for &other in neighbours.of(node) {
                degrees[other] = degrees[other].saturating_sub(1);
                work.push(other);
            }
        }
    }
}
