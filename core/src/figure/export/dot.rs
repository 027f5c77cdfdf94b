//! Graphviz's language. Graphviz does its own layout.

use crate::derivation::{GroupKind, NodeKind};
use crate::figure::inks::Ink;
use crate::figure::marks::{Pen, node_inks};
use crate::figure::model::{EdgeStyle, Figure, FigureKind, FrameIx};

pub(super) fn dot(figure: &Figure, step: usize) -> String {
    let mut dot = format!(
        "// {}\ndigraph flow {{\n  rankdir={}; newrank=true; nodesep=0.2; ranksep=0.3;\n  \
         graph [fontname=\"monospace\", fontsize=11, labeljust=l];\n  \
         node [fontname=\"monospace\", fontsize=12, width=0, height=0.3, margin=\"0.1,0.03\"];\n  \
         edge [fontname=\"monospace\", fontsize=11, arrowsize=0.7, arrowhead=vee];\n",
        figure.note,
        if figure.kind == FigureKind::Trees { "TB" } else { "LR" }
    );
    if !figure.caveat.is_empty() {
        dot += &format!("  label=\"{}\";\n", escaped(&figure.caveat));
    }
    contents(figure, step, None, "  ", &mut dot);
    for (id, edge) in figure.edges_by(step) {
        let pen = Pen::of(edge);
        let style = match edge.style {
            _ if figure.escapes_along(id, step) => ", penwidth=2.5",
            _ if edge.is_pale => ", style=dotted",
            EdgeStyle::Plain | EdgeStyle::Bracket | EdgeStyle::Loop => "",
            EdgeStyle::Renaming => ", style=dotted, arrowhead=none",
            EdgeStyle::Correlation => {
                ", style=dotted, penwidth=2, arrowhead=empty, constraint=false"
            }
            EdgeStyle::Unified => ", style=dashed, constraint=false",
            EdgeStyle::Summary | EdgeStyle::Copied | EdgeStyle::Closing => ", style=dashed",
        };
        let line = colour(if figure.escapes_along(id, step) { Ink::Wrong } else { pen.ink });
        let label = match edge.text.as_str() {
            "" => String::new(),
            text => format!(", label=\"{}\", fontcolor={}", escaped(text), colour(pen.ink)),
        };
        let (from, to) = (edge.from.index(), edge.to.index());
        dot += &format!("  n{from} -> n{to} [color={line}{label}{style}];\n");
    }
    dot + "}\n"
}

fn contents(figure: &Figure, step: usize, frame: Option<FrameIx>, indent: &str, dot: &mut String) {
    for (id, node) in figure.nodes.iter_enumerated().filter(|(_, node)| node.frame == frame) {
        let shape = match node.kind {
            NodeKind::Constructor => "shape=box, style=\"rounded,filled\"",
            NodeKind::Destructor | NodeKind::Definition => "shape=box, style=filled",
            NodeKind::Bound => "shape=hexagon, style=filled",
            NodeKind::Variable => "shape=plaintext",
        };
        let (ink, wash) =
            if node.is_pale { (Ink::Soft, Some(Ink::Paper)) } else { node_inks(node.kind) };
        let fill = wash.map_or(String::new(), |wash| format!(", fillcolor={}", colour(wash)));
        let mut label = escaped(&node.text);
        node.rows.iter().for_each(|row| label += &format!("\\n{}", escaped(&row.as_text())));
        let arriving = figure.arriving(id, step);
        if !arriving.is_empty() {
            label += &format!("\\n{}", escaped(&arriving));
        }
        let (id, ink) = (id.index(), colour(ink));
        *dot += &format!(
            "{indent}n{id} [label=\"{label}\", {shape}, color={ink}, fontcolor={ink}{fill}];\n"
        );
    }
    for (id, inner) in figure.frames.iter_enumerated().filter(|(_, inner)| inner.parent == frame) {
        let ink = colour(if inner.kind == GroupKind::Package { Ink::Bound } else { Ink::Soft });
        *dot += &format!("{indent}subgraph cluster_{} {{\n", id.index());
        let caption = escaped(&inner.caption);
        *dot += &format!(
            "{indent}  label=\"{caption}\"; style=rounded; color={ink}; fontcolor={ink};\n"
        );
        contents(figure, step, Some(id), &format!("{indent}  "), dot);
        *dot += &format!("{indent}}}\n");
    }
}

fn colour(ink: Ink) -> String {
    format!("\"#{}\"", ink.entry().1)
}

/// Graphviz reads backslash sequences and HTML entities inside quoted labels.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(['\n', '\r'], " ")
}
