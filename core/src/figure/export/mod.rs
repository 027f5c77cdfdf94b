//! A figure as a file. Each format escapes users' names in its own way, so that they stay text.

mod caveat;
mod dot;
mod svg;
mod tikz;

use super::margins::arrivals;
use super::model::{Edge, EdgeIx, Figure, FigureKind, NodeIx, Row};
use super::options::Export;

impl Figure {
    /// The figure as it stands after `step`.
    pub fn export(&self, format: Export, step: usize) -> String {
        let step = step.min(self.steps.len());
        match format {
            Export::Dot => dot::dot(self, step),
            Export::Tikz => tikz::tikz(self, step),
            Export::Svg => svg::svg(self, step),
        }
    }

    /// The edges that stay by `step`, and the self-loops that it uses.
    fn edges_by(&self, step: usize) -> impl Iterator<Item = (EdgeIx, &Edge)> {
        let used = self.step(step).map_or(&[][..], |step| &step.premises);
        self.edges
            .iter_enumerated()
            .filter(move |(id, edge)| edge.is_drawn_by(step) || used.contains(id))
    }

    fn escapes_along(&self, edge: EdgeIx, step: usize) -> bool {
        self.step(step).is_some_and(|step| step.failed && step.premises.contains(&edge))
    }

    /// Such as `{L1,L2}`, or empty. In a tree the leaves say what arrives.
    fn arriving(&self, node: NodeIx, step: usize) -> String {
        if self.kind != FigureKind::Graph {
            return String::new();
        }
        arrivals(self, node, step).into_iter().map(|(text, _)| text).collect()
    }
}

impl Row {
    /// For a format that cannot draw an arrow inside a node.
    fn as_text(&self) -> String {
        match self {
            Row::Summary([from, to]) => format!("{from} → {to}"),
            Row::Words(words) => words.clone(),
        }
    }
}
