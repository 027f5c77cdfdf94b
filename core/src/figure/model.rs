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
use crate::sorting::set_of;
use crate::source::Span;
use crate::topic::Topic;

/// Characters in a drawn name.
pub(super) const LONGEST_NAME: usize = 30;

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
    pub kind: FigureKind,
    pub view: View,
    /// The question that it answers, if any.
    pub heading: Phrase,
    /// The name of the coarser analysis that has its pale parts.
    pub baseline: String,
    /// Whether the program has a figure of its own in Focus.
    pub names_labels: bool,
    /// There is no other picture of the program than the answers to questions, as for C.
    pub stands_alone: bool,
    /// Something is left out for want of room, as the note says.
    pub is_abridged: bool,
    /// What to show first if it cannot all be seen. Without it, the top left corner.
    pub start: Option<Rect>,
    /// The view is too large, and only the neighbourhood of the selection is drawn.
    pub partial: bool,
    /// Says how much is hidden.
    pub note: String,
    /// The part of the note that a picture must not be passed on without. Empty if it is whole.
    pub caveat: String,
    pub bounds: Rect,
    pub nodes: IndexVec<NodeIx, Node>,
    pub edges: IndexVec<EdgeIx, Edge>,
    /// A box comes after the box around it.
    pub frames: IndexVec<FrameIx, Frame>,
    pub flows: IndexVec<FlowIx, Flow>,
    pub hidden_flows: Vec<HiddenFlow>,
    /// In trees, the way between each far end and its root.
    pub trails: Vec<Trail>,
    pub steps: Vec<Step>,
    /// For the request of the next figure.
    pub arrangement: Option<Arrangement>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum FigureKind {
    /// Labels from left to right, as in the papers.
    #[default]
    Graph,
    /// The paths that answer one question.
    Trees,
    /// Every definition, closed.
    Map,
}

/// What a click on a part of the figure asks for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Action {
    /// Open or close the box of the site, or the cables of the expression, that starts here.
    Toggle(u32),
    Ask(Topic),
    /// Follow the route of the far end with this name.
    Choose(String),
}

/// A line under a node's name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Row {
    /// A summary edge, from an input to an output.
    Summary([String; 2]),
    Words(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trail {
    pub end: NodeIx,
    /// In the direction of the flow.
    pub edges: Vec<EdgeIx>,
    /// The step that judges it.
    pub step: usize,
    pub flows: bool,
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
    pub rows: Vec<Row>,
    /// Only the baseline would draw it.
    pub is_pale: bool,
    pub action: Option<Action>,
}

impl Node {
    pub(super) fn new(name: &str, text: String, kind: NodeKind, span: Span) -> Node {
        Node {
            name: name.to_owned(),
            text,
            kind,
            frame: None,
            bounds: Rect::default(),
            step: 0,
            spans: vec![span],
            labels: Vec::new(),
            contracted: Vec::new(),
            rows: Vec::new(),
            is_pale: false,
            action: None,
        }
    }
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
    /// For a text of several brackets, the colour of each of its words.
    pub word_hues: Vec<Option<Hue>>,
    pub text_at: Point,
    /// Empty for an edge from a node to itself.
    pub curve: Curve,
    /// The step from which it stays. Without one it shows only while a step uses it.
    pub step: Option<usize>,
    pub span: Span,
    /// The derivation's edges that it stands for.
    pub origins: Vec<EdgeId>,
    /// Only the baseline would follow it.
    pub is_pale: bool,
    pub action: Option<Action>,
}

impl Edge {
    pub(super) fn new(from: NodeIx, to: NodeIx, style: EdgeStyle, text: String) -> Edge {
        Edge {
            from,
            to,
            style,
            text,
            hue: None,
            word_hues: Vec::new(),
            text_at: Point::default(),
            curve: Curve::default(),
            step: None,
            span: Span::default(),
            origins: Vec::new(),
            is_pale: false,
            action: None,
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
    /// The caption is on the bottom line, where fewer edges cross.
    pub is_captioned_below: bool,
    pub span: Span,
    pub action: Option<Action>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    pub from: NodeIx,
    pub to: NodeIx,
    /// The step that finds it, whose premises are its path.
    pub step: usize,
    /// Its edge in the derivation. Trees are drawn without one.
    pub origin: Option<EdgeId>,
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
    Shapes,
    Evaluation,
    Rewriting,
    Regions,
    Running,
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
            Phase::Shapes => "Shapes",
            Phase::Evaluation => "Evaluation",
            Phase::Rewriting => "Rewriting",
            Phase::Regions => "Regions",
            Phase::Running => "Running",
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
    /// The start of a site whose closed box it passes, and could step into.
    pub opens: Option<u32>,
}

impl Step {
    /// A step that is only a sentence, with its code in backquotes.
    pub fn of_words(phase: Phase, prose: &str) -> Step {
        Step::new(phase, Phrase::of_prose(prose))
    }

    pub(super) fn new(phase: Phase, sentence: Phrase) -> Step {
        let (premises, conclusions) = Default::default();
        Step {
            phase,
            sentence,
            rule: None,
            premises,
            conclusions,
            failed: false,
            span: None,
            opens: None,
        }
    }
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
    pub(super) fn push_step(&mut self, step: Step) {
        for &edge in &step.conclusions {
            let edge = &mut self.edges[edge];
            edge.step = Some(self.steps.len() + 1);
            edge.span = step.span.unwrap_or_default();
        }
        self.steps.push(step);
    }

    /// Gives each node the first step that touches it.
    pub(super) fn date_nodes(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.step = self.steps.len());
        for edge in &self.edges {
            for end in [edge.from, edge.to] {
                let step = &mut self.nodes[end].step;
                *step = edge.step.map_or(*step, |own| own.min(*step));
            }
        }
    }

    /// Moves its middle to the origin. A camera can then stay where it is while an edit moves nodes.
    pub(super) fn centre(&mut self) {
        let by = self.bounds.centre() * -1.0;
        let nodes = self.nodes.iter_mut().map(|node| &mut node.bounds);
        let frames = self.frames.iter_mut().map(|frame| &mut frame.bounds);
        for bounds in nodes.chain(frames).chain(&mut self.start).chain([&mut self.bounds]) {
            *bounds = bounds.shifted(by);
        }
        for edge in &mut self.edges {
            (edge.curve, edge.text_at) = (edge.curve.shifted(by), edge.text_at + by);
        }
    }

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
        set_of(drawn.chain(hidden).filter(|flow| flow.2 > step).map(|flow| (flow.0, flow.1)))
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
