//! The side condition of [Unpack]: no matched path may join one of its bound labels to a label
//! that is free in the environment, in the package's type or in the result type.

use index_vec::{IndexVec, index_vec};

use super::closed::Constants;
use crate::constraints::EscapeRole;
use crate::diagnostic::Fault;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::limits::Budget;
use crate::paths::{Direction, Network, Search, is_matched};
use crate::syntax::ExprId;

/// The work after which one escape is enough. Each of `n` may have a path of length `n`.
const PATIENCE: u64 = 2_000_000;

#[derive(Clone, Debug)]
pub struct Escape {
    pub unpack: ExprId,
    pub bound: NodeId,
    pub free: NodeId,
    /// `Forward` if the path runs from `bound` to `free`.
    pub direction: Direction,
    pub path: Vec<EdgeId>,
}

/// The shortest escape, if any, of each `unpack`. A large program may get only its first few.
pub fn check(
    graph: &Graph,
    network: &Network,
    roles: &IndexVec<NodeId, EscapeRole>,
    budget: &mut Budget,
) -> Result<Vec<Escape>, Fault> {
    let opened: Vec<(ExprId, NodeId)> = opened_labels(roles).collect();
    if opened.is_empty() {
        return Ok(Vec::new());
    }

    let last_places = Direction::BOTH.map(|way| last_places(graph, network, roles, way));
    budget.spend(2 * (roles.len() + network.edges.len()))?;
    let patience = budget.spent() + PATIENCE;

    let mut search = Search::new(network);
    let mut escapes: Vec<Escape> = Vec::new();
    for labels in opened.chunk_by(|a, b| a.0 == b.0) {
        if !escapes.is_empty() && budget.spent() > patience {
            break;
        }
        let unpack = labels[0].0;
        let is_free = |node: NodeId| {
            graph.is_in_scope(node, unpack.raw())
                || roles.get(node) == Some(&EscapeRole::Boundary(unpack))
        };
        let found = last_places.iter().zip(Direction::BOTH).filter_map(|(last, direction)| {
            search.restart(labels.iter().map(|&(_, label)| label), direction);
            let free = search.seek(
                |_, edge| is_matched(edge) && last[direction.far_end(edge)] > unpack.raw(),
                is_free,
            )?;
            Some(Escape {
                unpack,
                bound: search.start_of(free),
                free,
                direction,
                path: search.path(free),
            })
        });
        escapes.extend(found.min_by_key(|escape| escape.path.len()));
        budget.spend(search.take_work())?;
    }
    Ok(escapes)
}

/// For each node, the place from which on no label that it leads to is free. An `unpack` comes after
/// its body, so this keeps its search out of all that stays inside, and away from sealed labels.
fn last_places(
    graph: &Graph,
    network: &Network,
    roles: &IndexVec<NodeId, EscapeRole>,
    direction: Direction,
) -> IndexVec<NodeId, u32> {
    let own = roles.iter_enumerated().map(|(node, role)| match role {
        EscapeRole::Boundary(unpack) => (graph.scopes[node].end.max(unpack.raw() + 1), node),
        EscapeRole::Sealed | EscapeRole::Opened(_) | EscapeRole::Free => {
            (graph.scopes[node].end, node)
        }
    });
    let mut own: Vec<(u32, NodeId)> = own.filter(|&(place, _)| place > 0).collect();
    own.sort_unstable();
    let (mut last, mut pending) = (index_vec![0; network.nodes], Vec::new());
    for (place, label) in own.into_iter().rev() {
        pending.push(label);
        while let Some(node) = pending.pop() {
            if last[node] == 0 {
                last[node] = place;
                let edges = network.leaving(node, direction.reversed()).iter();
                let matched = edges.map(|&id| network.edges[id]).filter(|&edge| is_matched(edge));
                pending.extend(matched.map(|edge| direction.reversed().far_end(edge)));
            }
        }
    }
    last
}

/// The first bound label that a constant touches, as `(unpack, label, constant)`. The published
/// rule forbids this too, though the self-loops of constants make it sound.
pub fn touched_constant(
    network: &Network,
    roles: &IndexVec<NodeId, EscapeRole>,
    constants: &Constants,
) -> Option<(ExprId, NodeId, NodeId)> {
    let mut search = Search::new(network);
    let sides = [
        (&constants.constructors, Direction::Forward),
        (&constants.destructors, Direction::Backward),
    ];
    let touches = sides.into_iter().filter_map(|(starts, direction)| {
        search.restart(starts.iter().copied(), direction);
        search.spread(|edge| !direction.descends(edge.kind));
        let (unpack, label) = opened_labels(roles).find(|&(_, label)| search.has_visited(label))?;
        Some((unpack, label, search.start_of(label)))
    });
    touches.min()
}

/// Each `unpack`'s bound labels, which lie next to each other.
pub fn opened_labels(
    roles: &IndexVec<NodeId, EscapeRole>,
) -> impl Iterator<Item = (ExprId, NodeId)> {
    roles.iter_enumerated().filter_map(|(node, role)| match role {
        EscapeRole::Opened(unpack) => Some((*unpack, node)),
        EscapeRole::Sealed | EscapeRole::Boundary(_) | EscapeRole::Free => None,
    })
}
