//! What lights up together: parts of the figure, paths of the derivation, and source text.

use super::model::*;
use crate::derivation::{GroupKind, NodeKind};
use crate::graph::EdgeId;
use crate::sorting::OrderBy;
use crate::source::Span;

/// A part of the figure that can be pointed at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Node(NodeIx),
    Edge(EdgeIx),
    Frame(FrameIx),
    Flow(FlowIx),
}

/// Parts of the figure to light, on top of the current step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Emphasis {
    pub nodes: Vec<NodeIx>,
    pub edges: Vec<EdgeIx>,
    pub flows: Vec<FlowIx>,
    /// They show what is wrong: a clash or an escape.
    pub wrong: bool,
}

impl Figure {
    pub fn along(&self, edges: Vec<EdgeIx>) -> Emphasis {
        let nodes = edges.iter().flat_map(|&edge| [self.edges[edge].from, self.edges[edge].to]);
        Emphasis { nodes: nodes.collect(), edges, ..Emphasis::default() }
    }

    /// A path given as edge numbers of the derivation.
    pub fn light_path(&self, path: &[u32]) -> Emphasis {
        let mut path = path.to_vec();
        path.order();
        let on_path = |edge: &EdgeId| path.binary_search(&edge.raw()).is_ok();
        let edges =
            self.edges.indices().filter(|&edge| self.edges[edge].origins.iter().any(on_path));
        let mut lit = self.along(edges.collect());
        let nodes =
            self.nodes.indices().filter(|&node| self.nodes[node].contracted.iter().any(on_path));
        lit.nodes.extend(nodes);
        lit
    }

    /// A flow with its path, or only its ends if it is not drawn.
    pub fn light_flow(&self, from: &str, to: &str) -> Emphasis {
        let ends = [self.label(from), self.label(to)];
        match self.flows.position(|flow| [Some(flow.from), Some(flow.to)] == ends) {
            Some(flow) => self.light(Subject::Flow(flow)),
            None => Emphasis { nodes: ends.into_iter().flatten().collect(), ..Emphasis::default() },
        }
    }

    /// The trail of the far end with this name.
    pub fn trail(&self, name: &str) -> Option<&Trail> {
        self.trails.iter().find(|trail| self.nodes[trail.end].name == name)
    }

    pub fn light_trail(&self, name: &str) -> Emphasis {
        self.along(self.trail(name).map_or(Vec::new(), |trail| trail.edges.clone()))
    }

    /// The drawn edges that a path of the derivation follows, if they lead all the way.
    pub fn follow(&self, path: &[u32]) -> Option<Vec<EdgeIx>> {
        let has = |edges: &[EdgeId], id: u32| edges.iter().any(|edge| edge.raw() == id);
        let mut drawn: Vec<EdgeIx> = Vec::new();
        for &id in path {
            match self.edges.position(|edge| has(&edge.origins, id)) {
                Some(edge) => drawn.push(edge),
                None => _ = self.nodes.position(|node| has(&node.contracted, id))?,
            }
        }
        Some(drawn)
    }

    /// The edges of a path, each once, in the order in which it is walked from `start`.
    pub fn in_order(&self, mut start: NodeIx, edges: &[EdgeIx]) -> Vec<EdgeIx> {
        let (mut left, mut ordered) = (edges.to_vec(), Vec::new());
        let ends = |edge: EdgeIx| [self.edges[edge].from, self.edges[edge].to];
        while let Some(at) = left.iter().position(|&edge| ends(edge).contains(&start)) {
            let edge = left.remove(at);
            start = ends(edge)[usize::from(ends(edge)[0] == start)];
            left.retain(|&other| other != edge);
            ordered.push(edge);
        }
        ordered
    }

    pub fn action(&self, subject: Subject) -> Option<&Action> {
        match subject {
            Subject::Node(node) => self.nodes[node].action.as_ref(),
            Subject::Frame(frame) => self.frames[frame].action.as_ref(),
            Subject::Edge(edge) => self.edges[edge].action.as_ref(),
            Subject::Flow(_) => None,
        }
    }

    /// The nodes of the innermost text around the cursor that has any.
    pub fn light_cursor(&self, offset: u32) -> Emphasis {
        let spans = self.nodes.iter().flat_map(|node| &node.spans);
        let around = spans.filter(|span| span.start <= offset && offset <= span.end);
        let innermost = around.min_by_key(|span| (span.end - span.start, span.end == offset));
        let has =
            |node: &NodeIx| innermost.is_some_and(|span| self.nodes[*node].spans.contains(span));
        Emphasis { nodes: self.nodes.indices().filter(has).collect(), ..Emphasis::default() }
    }

    /// A derived edge or a flow brings the path that it was derived from.
    pub fn light(&self, subject: Subject) -> Emphasis {
        let premises = |step: Option<usize>| {
            step.and_then(|step| self.step(step)).map_or(Vec::new(), |step| step.premises.clone())
        };
        match subject {
            Subject::Node(node) => match self.trails.iter().find(|trail| trail.end == node) {
                Some(trail) => self.along(trail.edges.clone()),
                None => Emphasis { nodes: vec![node], ..Emphasis::default() },
            },
            Subject::Edge(edge) if self.edges[edge].is_loop() => self.along(vec![edge]),
            Subject::Edge(edge) => {
                self.along([premises(self.edges[edge].step), vec![edge]].concat())
            }
            Subject::Flow(flow) => {
                Emphasis { flows: vec![flow], ..self.along(premises(Some(self.flows[flow].step))) }
            }
            Subject::Frame(_) => Emphasis::default(),
        }
    }

    pub fn source_of(&self, subject: Subject) -> Vec<Span> {
        match subject {
            Subject::Node(node) => vec![self.nodes[node].spans[0]],
            Subject::Edge(edge) => vec![self.edges[edge].span],
            Subject::Frame(frame) => vec![self.frames[frame].span],
            Subject::Flow(flow) => {
                let Flow { from, to, .. } = self.flows[flow];
                vec![self.nodes[from].spans[0], self.nodes[to].spans[0]]
            }
        }
    }

    /// The boxes of a map, or else the steps that lead to the answer, and what is left out.
    pub fn in_sentences(&self) -> Vec<String> {
        if self.kind == FigureKind::Map {
            return self.nodes.indices().map(|node| self.describe(Subject::Node(node))).collect();
        }
        let steps = self.steps.iter().filter(|step| step.phase != Phase::Done);
        let note = Some(self.note.clone()).filter(|note| !note.is_empty());
        steps.map(|step| step.sentence.to_string()).chain(note).collect()
    }

    /// The part in words, for a tooltip and for the figure's text equivalent.
    pub fn describe(&self, subject: Subject) -> String {
        let name = |node: NodeIx| &self.nodes[node].text;
        match subject {
            Subject::Node(id) => {
                let node = &self.nodes[id];
                let role = match node.kind {
                    NodeKind::Constructor => "a constructor",
                    NodeKind::Destructor => "a destructor",
                    NodeKind::Bound => "a bound label",
                    NodeKind::Variable => "a label",
                    NodeKind::Definition => "a closed definition",
                };
                let place =
                    node.frame.map(|frame| format!(" in {}", self.describe(Subject::Frame(frame))));
                let merged = match node.labels.len() {
                    0 | 1 => String::new(),
                    count => format!(", standing for a chain of {count}"),
                };
                let rows = node.rows.iter().map(|row| match row {
                    Row::Summary([from, to]) => format!("; {from} flows to {to}"),
                    Row::Words(words) => format!("; {words}"),
                });
                let (place, rows) = (place.unwrap_or_default(), rows.collect::<String>());
                let pale = if node.is_pale {
                    format!(", only under {}", self.baseline)
                } else {
                    String::new()
                };
                format!("{}, {role}{place}{merged}{pale}{rows}", node.text)
            }
            Subject::Edge(edge) => {
                let Edge { from, to, style, text, .. } = &self.edges[edge];
                let (from, to) = (name(*from), name(*to));
                match style {
                    EdgeStyle::Plain => format!("{from} flows to {to}"),
                    EdgeStyle::Bracket => format!("{from} flows to {to} by {text}"),
                    EdgeStyle::Loop => format!("{from} has the self-loop {text}"),
                    EdgeStyle::Renaming => format!("{to} stands for {from} at {text}"),
                    EdgeStyle::Summary => format!("{from} flows to {to}, by matching brackets"),
                    EdgeStyle::Copied => format!("{from} flows to {to}, by a copied constraint"),
                    EdgeStyle::Closing => format!("{from} flows to {to}, by a closing rule"),
                    EdgeStyle::Unified => format!("{to} and {from} are unified"),
                    EdgeStyle::Correlation if self.edges[edge].is_loop() => {
                        format!("{from} is accessed with no lock held")
                    }
                    EdgeStyle::Correlation => format!("{from} is accessed with {to} held"),
                }
            }
            Subject::Frame(frame) => match self.frames[frame].kind {
                GroupKind::Definition => {
                    format!("the definition of {}", self.frames[frame].caption)
                }
                GroupKind::Package => format!("the package {}", self.frames[frame].caption),
            },
            Subject::Flow(flow) => {
                format!("{} reaches {}", name(self.flows[flow].from), name(self.flows[flow].to))
            }
        }
    }
}
