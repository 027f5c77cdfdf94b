//! Cuts a view that is too large down to the neighbourhood of the selection.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};

use super::contract::Classes;
use super::focus::Kept;
use crate::derivation::Derivation;
use crate::graph::{Adjacency, NodeId};
use crate::limits::NEIGHBOURHOOD_NODES;
use crate::sorting::OrderBy;

/// Edges that a figure may have for each node that it may have.
const EDGES_FOR_A_NODE: usize = 3;

/// A much used definition would otherwise fill the picture with the first halves of its uses.
const FOLLOWED_FROM_A_NODE: usize = 4;

/// `None` if the whole view has at most `most` classes. Otherwise fewer than that, breadth first
/// from the seeds and then from the labels nearest to the cursor.
pub(super) fn neighbourhood(
    derivation: &Derivation,
    (kept, classes): (&Kept, &Classes),
    (seeds, cursor): (&[NodeId], u32),
    most: usize,
) -> Option<Kept> {
    let face = |node: NodeId| classes.of(node).face;
    let links = kept.edges(derivation).map(|(_, edge)| (face(edge.from), face(edge.to)));
    let links = links.filter(|(from, to)| from != to);
    let mut nodes: Vec<NodeId> = kept.nodes.indices().filter(|&node| kept.nodes[node]).collect();
    let size = nodes.iter().filter(|&&node| face(node) == node).count();
    if size <= most && links.clone().count() <= most * EDGES_FOR_A_NODE {
        return None;
    }

    let count = derivation.nodes.len();
    let neighbours = Adjacency::new(count, links.flat_map(|(a, b)| [(a, b), (b, a)]));
    let distance = |&node: &NodeId| {
        let span = derivation.nodes[node].span;
        span.start.abs_diff(cursor) + span.end.abs_diff(cursor)
    };
    nodes.order_by_key(distance);
    let most = most.min(NEIGHBOURHOOD_NODES);
    let mut nearest = nodes.into_iter().map(face);
    let mut queue: VecDeque<NodeId> =
        seeds.iter().filter(|&&seed| kept.nodes[seed]).map(|&seed| face(seed)).collect();
    let mut chosen: IndexVec<NodeId, bool> = index_vec![false; count];
    let (mut node_count, mut edge_count) = (0, 0);
    while node_count < most {
        let Some(node) = queue.pop_front().or_else(|| nearest.next()) else { break };
        if chosen[node] {
            continue;
        }
        edge_count += neighbours.of(node).iter().filter(|&&other| chosen[other]).count();
        if edge_count > most * EDGES_FOR_A_NODE {
            break;
        }
        chosen[node] = true;
        node_count += 1;
        let mut next: Vec<NodeId> =
            neighbours.of(node).iter().copied().filter(|&other| !chosen[other]).collect();
        next.order_by_key(|other| (distance(other), *other));
        next.dedup();
        queue.extend(next.into_iter().take(FOLLOWED_FROM_A_NODE));
    }

    let nodes: IndexVec<NodeId, bool> =
        kept.nodes.iter_enumerated().map(|(node, &kept)| kept && chosen[face(node)]).collect();
    let edges = derivation.edges.iter().zip(&kept.edges);
    let edges = edges.map(|(edge, &kept)| kept && nodes[edge.from] && nodes[edge.to]).collect();
    Some(Kept { nodes, edges })
}
