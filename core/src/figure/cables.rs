//! Typed graphs (Mossin, section 4.2). The edges of one `τ ≤ τ'` are the *wires* of a *cable*, which
//! is drawn as one edge until it is opened.

use rustc_hash::FxHashMap;

use crate::derivation::{Derivation, Edge, Rule};
use crate::graph::{EdgeId, NodeId};

#[derive(Clone)]
pub(super) struct Wire {
    /// In a closed cable, its first wire, which joins the two outermost labels.
    pub drawn_as: EdgeId,
    /// The positions that it joins, and for a closed cable the number of its wires.
    pub text: String,
    /// If its cable has other wires, the start of the expression by which that opens and closes.
    pub toggle: Option<u32>,
}

#[inline(never)]
pub(super) fn wires(derivation: &Derivation, opened: &[u32]) -> FxHashMap<EdgeId, Wire> {
    let nodes = &derivation.nodes;
    let path = |node: NodeId| {
        nodes[node].name.strip_prefix(&*nodes[nodes[node].whole].name).unwrap_or_default()
    };
    let positions = |Edge { from, to, .. }: Edge| match (path(from), path(to)) {
        (one, other) if one == other || other.is_empty() => one.to_owned(),
        (one, other) => format!("{one}→{other}"),
    };
    // The wires of a cable join the same position of two types, in either direction.
    let is_wire_of = |first: Edge, Edge { from, to, .. }: Edge| {
        [(from, to), (to, from)].into_iter().any(|(one, other)| {
            (nodes[one].whole, nodes[other].whole)
                == (nodes[first.from].whole, nodes[first.to].whole)
                && one >= first.from
                && one.index() + first.to.index() == other.index() + first.from.index()
        })
    };
    let mut wires = FxHashMap::default();
    for step in derivation.steps.iter().filter(|step| matches!(step.rule, Rule::Typing(_))) {
        let mut cables: Vec<Vec<EdgeId>> = Vec::new();
        for &wire in &step.conclusions {
            let holds = |cable: &&mut Vec<EdgeId>| {
                is_wire_of(derivation.edges[cable[0]], derivation.edges[wire])
            };
            match cables.iter_mut().rev().take(4).find(holds) {
                Some(cable) => cable.push(wire),
                None => cables.push(vec![wire]),
            }
        }
        for cable in cables {
            let toggle = (cable.len() > 1).then_some(step.span.start);
            let is_closed = toggle.is_some_and(|start| !opened.contains(&start));
            for &wire in &cable {
                let drawn_as = if is_closed { cable[0] } else { wire };
                let mut text = positions(derivation.edges[drawn_as]);
                if is_closed {
                    text = format!("{text} ×{}", cable.len()).trim().to_owned();
                }
                wires.insert(wire, Wire { drawn_as, text, toggle });
            }
        }
    }
    wires
}
