//! The side condition of [Unpack]: no matched path may join one of its bound labels to a label
//! that is free in the environment, in the package's type or in the result type.

use index_vec::IndexVec;

use super::Constants;
use crate::constraints::Standing;
use crate::diagnostic::Fault;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::limits::Budget;
use crate::paths::{Direction, Network, Search, is_matched};
use crate::syntax::ExprId;

#[derive(Clone, Debug)]
pub struct Escape {
    pub unpack: ExprId,
    pub bound: NodeId,
    pub free: NodeId,
    /// `Forward` if the path runs from `bound` to `free`.
    pub direction: Direction,
    pub path: Vec<EdgeId>,
}

/// The shortest escape, if any, of each `unpack`.
pub fn check(
    graph: &Graph,
    network: &Network,
    standings: &IndexVec<NodeId, Standing>,
    budget: &mut Budget,
) -> Result<Vec<Escape>, Fault> {
    let opened: Vec<(ExprId, NodeId)> = opened_labels(standings).collect();
    if opened.is_empty() {
        return Ok(Vec::new());
    }

    // Sealed labels usually lead nowhere but to the packs. Finding those that lead elsewhere once
    // saves each `unpack` from walking all the way.
    let mut exits = [Search::new(network), Search::new(network)];
    for (exit, direction) in exits.iter_mut().zip(Direction::BOTH) {
        let unsealed = standings.indices().filter(|&node| standings[node] != Standing::Sealed);
        exit.restart(unsealed, direction.reversed());
        exit.spread(is_matched);
        budget.spend(exit.take_work())?;
    }

    let mut search = Search::new(network);
    let mut escapes = Vec::new();
    for labels in opened.chunk_by(|a, b| a.0 == b.0) {
        let unpack = labels[0].0;
        let is_free = |node: NodeId| {
            graph.scopes[node].contains(unpack.raw())
                || standings[node] == Standing::Boundary(unpack)
        };
        let found = exits.iter().zip(Direction::BOTH).filter_map(|(exit, direction)| {
            search.restart(labels.iter().map(|&(_, label)| label), direction);
            let free = search.seek(
                |_, edge| is_matched(edge) && exit.has_visited(direction.far_end(edge)),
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

/// The first bound label that a constant touches, as `(unpack, label, constant)`. The published
/// rule forbids this too, though the self-loops of constants make it sound.
pub fn touched_constant(
    network: &Network,
    standings: &IndexVec<NodeId, Standing>,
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
        let (unpack, label) =
            opened_labels(standings).find(|&(_, label)| search.has_visited(label))?;
        Some((unpack, label, search.start_of(label)))
    });
    touches.min()
}

/// Each `unpack`'s bound labels, which lie next to each other.
pub fn opened_labels(
    standings: &IndexVec<NodeId, Standing>,
) -> impl Iterator<Item = (ExprId, NodeId)> {
    standings.iter_enumerated().filter_map(|(node, standing)| match standing {
        Standing::Opened(unpack) => Some((*unpack, node)),
        _ => None,
    })
}
