//! An order in which one pass carries facts as far as cycles allow, and those cycles.

use index_vec::{IndexVec, index_vec};

use crate::graph::{Adjacency, NodeId};

/// The nodes that the roots reach, each after its successors unless they lie on a cycle.
pub fn post_order(
    successors: &Adjacency<NodeId>,
    count: usize,
    roots: impl IntoIterator<Item = NodeId>,
) -> Vec<NodeId> {
    let mut seen: IndexVec<NodeId, bool> = index_vec![false; count];
    let mut order = Vec::new();
    let mut path = Vec::new();
    for root in roots {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, successors.of(root).iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&&next| !std::mem::replace(&mut seen[next], true)) {
                Some(&next) => path.push((next, successors.of(next).iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}

/// For each node that lies on a cycle, the one node that stands for all that share a cycle with it.
pub fn cycles(count: usize, edges: &[(NodeId, NodeId)]) -> IndexVec<NodeId, Option<NodeId>> {
    let forwards = Adjacency::new(count, edges.iter().copied());
    let backwards = Adjacency::new(count, edges.iter().map(|&(from, to)| (to, from)));
    // Kosaraju's method: against the edges, a search from the last to finish stays in its component.
    let mut leaders: IndexVec<NodeId, Option<NodeId>> = index_vec![None; count];
    for leader in post_order(&forwards, count, (0..count).map(NodeId::new)).into_iter().rev() {
        let mut pending = vec![leader];
        while let Some(node) = pending.pop() {
            if leaders[node].is_none() {
                leaders[node] = Some(leader);
                pending.extend(backwards.of(node));
            }
        }
    }
    let is_on_one = |node: NodeId| forwards.of(node).iter().any(|&it| leaders[it] == leaders[node]);
    leaders.indices().map(|node| leaders[node].filter(|_| is_on_one(node))).collect()
}
