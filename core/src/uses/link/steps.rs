//! The steps of linking: each import is joined to its module, and then flows cross the joins.

use super::linker::Linker;
use crate::graph::{Graph, NodeId};
use crate::labels::Label;
use crate::limits::Budget;
use crate::paths::{Direction, Network, Search};
use crate::source::Span;
use crate::uses::{Notes, Rule};
use crate::words::{list, quote};

const IMPORT: Rule = ("Import", "module m : τ ; import m : τ′ / τ ≤ τ′");
const JOIN: Rule =
    ("Join", "τ ≤ τ′ ; l and l′ are one position of the two / l → l′, or back for an argument");
const CROSS: Rule = ("Cross", "a → output ; output →* input ; input → b / a → b");

/// `edges` are those that join the type of a module to that of an import.
pub fn of_import(
    linker: &Linker,
    [export, import]: [usize; 2],
    edges: &[(usize, usize)],
    notes: &mut Notes,
) {
    notes.step(IMPORT, Span::default(), None, || {
        let (import, export) = (linker.describe(import), linker.describe(export));
        format!("The import {import} is {export}, so the two have one shape.")
    });
    // A position that its module knew nothing of has no name.
    for &(from, to) in edges.iter().filter(|edge| edge.0.max(edge.1) < linker.terms.len()) {
        notes.step(JOIN, Span::default(), None, || {
            let (from, to) = (linker.describe(from), linker.describe(to));
            format!("What is at {from} goes on to {to}.")
        });
    }
}

/// A flow that its own module has needs no step. `flows` are in the order of their constructors.
pub fn of_flows(
    linker: &Linker,
    (graph, labels): (&Graph, &[Label]),
    flows: &[(NodeId, NodeId)],
    notes: &mut Notes,
    budget: &mut Budget,
) {
    if !notes.has_room() {
        return;
    }
    let network = Network::new(graph, &[]);
    let (mut search, first_label) = (Search::new(&network), linker.terms.len());
    let text = |node: NodeId| quote(&labels[node.index() - first_label].text);
    for of_one in flows.chunk_by(|one, other| one.0 == other.0) {
        search.restart([of_one[0].0], Direction::Forward);
        search.spread(|_| true);
        for &(from, to) in of_one {
            let path = search.path(to);
            let stops =
                path.iter().filter_map(|&edge| linker.terms.get(network.edges[edge].to.index()));
            let stops: Vec<String> = stops.map(|term| quote(&term.full_name())).collect();
            if !stops.is_empty() {
                notes.step(CROSS, Span::default(), None, || {
                    format!(
                        "{} reaches {}, by way of {}.",
                        text(from),
                        text(to),
                        list(&stops, "and")
                    )
                });
            }
            // The flows stand, even if there is no work left for telling of them all.
            if budget.spend(search.take_work()).is_err() || !notes.has_room() {
                return;
            }
        }
    }
}
