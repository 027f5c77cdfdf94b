//! Equality-based flow analysis (Mossin, chapter 2): `a ≤ b` between variables is read as `a = b`.

use super::closed::{Cause, Closed, Constants};
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, Graph, NodeId};
use crate::partition::Partition;
use crate::solver::Record;

pub fn close(graph: &Graph, constants: &Constants, record: Record) -> Result<Closed, Fault> {
    let is_constant = |node: NodeId| node.index() < constants.count();
    let mut closed = Closed::default();
    let mut classes = Partition::new(graph.node_count());
    for (id, edge) in graph.edges.iter_enumerated() {
        if !is_constant(edge.from)
            && !is_constant(edge.to)
            && classes.join(edge.from.index(), edge.to.index())
        {
            closed.derive(edge.to, edge.from, Cause::Unify(id), record)?;
        }
    }

    // Each constructor of a class flows to each of its destructors.
    let (mut made, mut consumed) = (Vec::new(), Vec::new());
    for edge in &graph.edges {
        if is_constant(edge.from) {
            made.push((NodeId::new(classes.find(edge.to.index())), edge.from));
        } else if is_constant(edge.to) {
            consumed.push((NodeId::new(classes.find(edge.from.index())), edge.to));
        }
    }
    for pairs in [&mut made, &mut consumed] {
        pairs.sort_unstable();
        pairs.dedup();
    }
    let consumers = Adjacency::new(graph.node_count(), consumed.iter().copied());
    for (class, constructor) in made {
        for &destructor in consumers.of(class) {
            closed.add_flow(constructor, destructor)?;
        }
    }
    Ok(closed)
}
