//! An order in which one pass carries facts as far as cycles allow.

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
