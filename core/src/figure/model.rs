//! A view of a derivation, laid out and told in steps. Plain data.

use std::collections::BTreeSet;

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use super::geometry::{Curve, Point, Rect};
use super::inks::Hue;
use super::options::{Arrangement, View};
use super::phrase::Phrase;
use crate::derivation::{GroupKind, NodeKind};
use crate::graph::{EdgeId, NodeId};
use crate::ids::index_type;
use crate::source::Span;

index_type! {
    /// A drawn node, which stands for one or more labels.
    NodeIx
}
index_type! {
    /// A drawn edge.
    EdgeIx
}
index_type! {
    /// A drawn box.
    FrameIx
}
index_type! {
    /// A flow between two drawn nodes.
    FlowIx
}

/// A step number counts the steps taken: 0 is the start, and `steps.len()` the closed graph.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub view: View,
    /// The view is too large, and only the neighbourhood of the selection is drawn.
    pub partial: bool,
    /// Says how much is hidden.
    pub note: String,
    pub bounds: Rect,
    pub nodes: IndexVec<NodeIx, Node>,
    pub edges: IndexVec<EdgeIx, Edge>,
    /// A box comes after the box around it.
    pub frames: IndexVec<FrameIx, Frame>,
    pub flows: IndexVec<FlowIx, Flow>,
    pub hidden_flows: Vec<HiddenFlow>,
    pub steps: Vec<Step>,
    /// For the request of the next figure.
    pub arrangement: Option<Arrangement>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// The label's whole name.
    pub name: String,
    /// The name as drawn.
    pub text: String,
    pub kind: NodeKind,
    pub frame: Option<FrameIx>,
    pub bounds: Rect,
    /// The first step that touches it.
    pub step: usize,
    /// Where its labels come from, its own first.
    pub spans: Vec<Span>,
    /// The derivation's nodes that it stands for, its own first.
    pub labels: Vec<NodeId>,
    /// The derivation's edges that were contracted into it.
    pub contracted: Vec<EdgeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum EdgeStyle {
    Plain,
    Bracket,
    /// A bracket from a node to itself that no constraint made.
    Loop,
    Renaming,
    Summary,
    Copied,
    Closing,
    Unified,
    Correlation,
}

impl EdgeStyle {
    pub fn name(self) -> &'static str {
        match self {
            EdgeStyle::Plain => "plain",
            EdgeStyle::Bracket => "bracket",
            EdgeStyle::Loop => "loop",
            EdgeStyle::Renaming => "renaming",
            EdgeStyle::Summary => "summary",
            EdgeStyle::Copied => "copied",
            EdgeStyle::Closing => "closing",
            EdgeStyle::Unified => "unified",
            EdgeStyle::Correlation => "correlation",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    pub from: NodeIx,
    pub to: NodeIx,
    pub style: EdgeStyle,
    pub hue: Option<Hue>,
    /// Such as `(i`, or empty.
    pub text: String,
    pub text_at: Point,
    /// Empty for an edge from a node to itself.
    pub curve: Curve,
    /// The step from which it stays. Without one it shows only while a step uses it.
    pub step: Option<usize>,
    pub span: Span,
    /// The derivation's edges that it stands for.
    pub origins: Vec<EdgeId>,
}

impl Edge {
    pub(super) fn new(from: NodeIx, to: NodeIx, style: EdgeStyle, text: String) -> Edge {
        Edge {
            from,
            to,
            style,
            text,
            hue: None,
            text_at: Point::default(),
            curve: Curve::default(),
            step: None,
            span: Span::default(),
            origins: Vec::new(),
        }
    }

    pub fn is_loop(&self) -> bool {
        self.from == self.to
    }

    /// A correlation with no lock is kept as a loop, but it is only a note over its location.
    pub(super) fn has_arc(&self) -> bool {
        self.is_loop() && self.style != EdgeStyle::Correlation
    }

    pub fn is_drawn_by(&self, step: usize) -> bool {
        self.step.is_some_and(|own| own <= step)
    }
}

/// The box of a definition or a package.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub caption: String,
    pub kind: GroupKind,
    pub parent: Option<FrameIx>,
    pub bounds: Rect,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    pub from: NodeIx,
    pub to: NodeIx,
    /// The step that finds it, whose premises are its path.
    pub step: usize,
    pub origin: EdgeId,
}

/// A flow with an end that is not drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HiddenFlow {
    pub from: String,
    pub to: String,
    /// The first step that comes after it in the derivation.
    pub step: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Phase {
    Constraints,
    Closure,
    Flows,
    Escapes,
    Correlations,
    Done,
}

impl Phase {
    pub fn name(self) -> &'static str {
        match self {
            Phase::Constraints => "Constraints",
            Phase::Closure => "Closure",
            Phase::Flows => "Flows",
            Phase::Escapes => "Escape check",
            Phase::Correlations => "Correlations",
            Phase::Done => "Done",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub phase: Phase,
    pub sentence: Phrase,
    pub rule: Option<Inference>,
    /// With the self-loops that it uses.
    pub premises: Vec<EdgeIx>,
    pub conclusions: Vec<EdgeIx>,
    /// The premises are the path of an escape.
    pub failed: bool,
    pub span: Option<Span>,
}

/// Premises over a conclusion.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Inference {
    pub name: String,
    pub premises: Vec<Phrase>,
    pub conclusion: Phrase,
}

impl Inference {
    pub(super) fn new(name: &str, premises: Vec<Phrase>, conclusion: Phrase) -> Inference {
        Inference { name: name.to_owned(), premises, conclusion }
    }
}

impl Figure {
    /// The step that was taken last, if any was.
    pub fn step(&self, step: usize) -> Option<&Step> {
        self.steps.get(step.min(self.steps.len()).checked_sub(1)?)
    }

    /// The node at which a step's work ends.
    pub fn place_of(&self, step: usize) -> Option<Rect> {
        let step = self.step(step)?;
        let edge = step.conclusions.first().or(step.premises.last())?;
        Some(self.nodes[self.edges[*edge].to].bounds)
    }

    /// The flows that later steps find.
    pub fn pending_flows(&self, step: usize) -> BTreeSet<(&str, &str)> {
        let name = |node: NodeIx| self.nodes[node].name.as_str();
        let drawn = self.flows.iter().map(|flow| (name(flow.from), name(flow.to), flow.step));
        let hidden = self.hidden_flows.iter().map(|flow| (&*flow.from, &*flow.to, flow.step));
        drawn.chain(hidden).filter(|flow| flow.2 > step).map(|flow| (flow.0, flow.1)).collect()
    }

    /// The node of a constructor or destructor.
    pub fn label(&self, name: &str) -> Option<NodeIx> {
        self.nodes.position(|node| is_constant(node.kind) && node.name == name)
    }

    /// The boxes around a node, from the inside out.
    pub fn frames_around(&self, node: NodeIx) -> impl Iterator<Item = FrameIx> {
        std::iter::successors(self.nodes[node].frame, |&frame| self.frames[frame].parent)
    }
}

pub(super) fn is_constant(kind: NodeKind) -> bool {
    matches!(kind, NodeKind::Constructor | NodeKind::Destructor)
}
