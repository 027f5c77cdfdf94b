//! The figure at one step, as marks in the order in which they are painted.

use super::faces::{coloured, face};
use super::geometry::{Curve, Point, Rect, point};
use super::inks::Ink;
use super::margins::{arrivals, arrivals_room, loop_places, loops_at};
use super::marks::{Mark, Pen, node_inks};
use super::metrics::*;
use super::model::*;
use super::pointing::{Emphasis, Subject};
use super::route::arc;
use crate::derivation::{GroupKind, NodeKind};
use crate::sorting::OrderBy;

const HALO_WIDTH: f32 = 9.0;

/// The part that something plays at this moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    /// No edge touches it yet.
    Waiting,
    Premise,
    Conclusion,
    Lit,
    Wrong,
}

impl Tone {
    pub fn name(self) -> &'static str {
        match self {
            Tone::Plain => "plain",
            Tone::Waiting => "waiting",
            Tone::Premise => "premise",
            Tone::Conclusion => "conclusion",
            Tone::Lit => "lit",
            Tone::Wrong => "wrong",
        }
    }

    fn halo(self) -> Option<Ink> {
        match self {
            Tone::Plain | Tone::Waiting => None,
            Tone::Premise => Some(Ink::Premise),
            Tone::Conclusion => Some(Ink::Conclusion),
            Tone::Lit => Some(Ink::Lit),
            Tone::Wrong => Some(Ink::WrongWash),
        }
    }
}

/// From the back to the front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    Frames,
    Halos,
    Edges,
    Texts,
    Nodes,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub layer: Layer,
    pub subject: Option<Subject>,
    pub tone: Tone,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    pub bounds: Rect,
    pub items: Vec<Item>,
}

impl Figure {
    /// `missed` are flows, by name, that a run shows and the graph lacks.
    pub fn scene(&self, step: usize, emphasis: &Emphasis, missed: &[(String, String)]) -> Scene {
        let step = step.min(self.steps.len());
        let scene = Scene { bounds: self.bounds, items: Vec::new() };
        let mut painter = Painter { figure: self, step, emphasis, scene };
        self.frames.indices().for_each(|frame| painter.frame(frame));
        self.edges.indices().for_each(|edge| painter.edge(edge));
        for node in self.nodes.indices() {
            painter.node(node);
            // In a tree the leaves say what arrives.
            if self.kind == FigureKind::Graph {
                painter.loops(node);
                painter.arrivals(node);
            }
        }
        for (from, to) in missed.iter().filter(|_| step == self.steps.len()) {
            if let (Some(from), Some(to)) = (self.label(from), self.label(to)) {
                painter.missed(from, to);
            }
        }
        painter.scene.items.order_by_key(|item| item.layer);
        painter.scene
    }
}

struct Painter<'a> {
    figure: &'a Figure,
    step: usize,
    emphasis: &'a Emphasis,
    scene: Scene,
}

/// Text on a patch of paper, so that it can stand on a line.
fn plate(text: &str, size: f32, at: Point, ink: Ink, paper: Ink) -> Vec<Mark> {
    let patch = Mark::rounded(text_bounds(text, size, at), 4.0, None, Some(paper));
    vec![patch, Mark::Text { at, text: text.to_owned(), size, ink }]
}

impl Painter<'_> {
    fn add(&mut self, layer: Layer, subject: Subject, tone: Tone, marks: Vec<Mark>) {
        self.scene.items.push(Item { layer, subject: Some(subject), tone, marks });
    }

    fn emphasised(&self) -> Tone {
        if self.emphasis.wrong { Tone::Wrong } else { Tone::Lit }
    }

    /// A lit path would be lost among the step's own lights, so it puts them out.
    fn current(&self) -> Option<&Step> {
        self.figure.step(self.step).filter(|_| self.emphasis.edges.is_empty())
    }

    fn edge_tone(&self, edge: EdgeIx) -> Tone {
        match self.current() {
            _ if self.emphasis.edges.contains(&edge) => self.emphasised(),
            Some(step) if step.conclusions.contains(&edge) => Tone::Conclusion,
            Some(step) if step.premises.contains(&edge) && step.failed => Tone::Wrong,
            Some(step) if step.premises.contains(&edge) => Tone::Premise,
            _ => Tone::Plain,
        }
    }

    fn node_tone(&self, node: NodeIx) -> Tone {
        let touches = |&edge: &EdgeIx| {
            [self.figure.edges[edge].from, self.figure.edges[edge].to].contains(&node)
        };
        match self.current() {
            _ if self.emphasis.nodes.contains(&node) => self.emphasised(),
            Some(step) if step.conclusions.iter().any(touches) => Tone::Conclusion,
            Some(step) if step.premises.iter().any(touches) && step.failed => Tone::Wrong,
            Some(step) if step.premises.iter().any(touches) => Tone::Premise,
            _ if self.figure.nodes[node].step > self.step => Tone::Waiting,
            _ => Tone::Plain,
        }
    }

    fn paper_at(&self, at: Point) -> Ink {
        let boxed = self.figure.frames.iter().any(|frame| frame.bounds.contains(at));
        if boxed { Ink::FrameWash } else { Ink::Paper }
    }

    fn frame(&mut self, id: FrameIx) {
        let frame = &self.figure.frames[id];
        let (pen, ink, radius) = match frame.kind {
            GroupKind::Definition => (Pen::solid(Ink::Frame, 0.8), Ink::Soft, 4.0),
            GroupKind::Package => (Pen::solid(Ink::Bound, 0.8), Ink::Bound, 10.0),
        };
        let outline = Mark::rounded(frame.bounds, radius, Some(pen), Some(Ink::FrameWash));
        self.add(Layer::Frames, Subject::Frame(id), Tone::Plain, vec![outline]);
        let at = frame.caption_bounds().centre();
        let paper = if frame.parent.is_some() { Ink::FrameWash } else { Ink::Paper };
        let caption = plate(&frame.caption, SMALL_SIZE, at, ink, paper);
        self.add(Layer::Texts, Subject::Frame(id), Tone::Plain, caption);
    }

    fn line(&mut self, id: EdgeIx, curve: &Curve, style: EdgeStyle, pen: Pen) {
        let tone = self.edge_tone(id);
        if let Some(ink) = tone.halo() {
            let width = if style == EdgeStyle::Loop { HALO_WIDTH / 2.0 } else { HALO_WIDTH };
            self.add(
                Layer::Halos,
                Subject::Edge(id),
                tone,
                vec![Mark::curve(curve, Pen::solid(ink, width))],
            );
        }
        self.add(Layer::Edges, Subject::Edge(id), tone, Mark::arrow(curve, style, pen));
    }

    fn edge(&mut self, id: EdgeIx) {
        let (edge, tone) = (&self.figure.edges[id], self.edge_tone(id));
        if edge.is_loop() || (!edge.is_drawn_by(self.step) && tone == Tone::Plain) {
            return;
        }
        let pen = Pen::for_edge(edge.style, edge.hue);
        self.line(id, &edge.curve, edge.style, Pen::of(edge));
        // Edges that run together share their text.
        let is_twin = |other: &Edge| {
            (other.text_at, &other.text) == (edge.text_at, &edge.text)
                && other.is_drawn_by(self.step)
        };
        let is_written = tone == Tone::Plain && self.figure.edges[..id].iter().any(is_twin);
        if !edge.text.is_empty() && !is_written {
            let paper = tone.halo().unwrap_or_else(|| self.paper_at(edge.text_at));
            let mut text = plate(&edge.text, BRACKET_SIZE, edge.text_at, pen.ink, paper);
            if edge.word_hues.len() > 1 {
                let inks = edge.word_hues.iter().map(|hue| hue.map_or(Ink::Soft, Ink::Site));
                text.splice(
                    1..,
                    coloured(edge.text.split(' ').zip(inks), &edge.text, edge.text_at),
                );
            }
            self.add(Layer::Texts, Subject::Edge(id), tone, text);
        }
    }

    fn node(&mut self, id: NodeIx) {
        let (node, tone) = (&self.figure.nodes[id], self.node_tone(id));
        if let Some(ink) = tone.halo() {
            let halo = Mark::outline(node.kind, node.bounds, Some(Pen::solid(ink, 7.0)), Some(ink));
            self.add(Layer::Halos, Subject::Node(id), tone, vec![halo]);
        }
        let is_faded = tone == Tone::Waiting || node.is_pale;
        let (ink, wash) = match node_inks(node.kind) {
            (_, wash) if is_faded => (Ink::Soft, wash.map(|_| Ink::Paper)),
            inks => inks,
        };
        let pen = match node.kind == NodeKind::Definition {
            _ if is_faded => Pen { dashes: Some((2.0, 3.0)), ..Pen::solid(Ink::Frame, 1.0) },
            true => Pen::solid(Ink::Frame, 1.0),
            false => Pen::solid(ink, 1.2),
        };
        let fill = wash.or(tone.halo()).unwrap_or_else(|| self.paper_at(node.bounds.centre()));
        let mut marks = vec![Mark::outline(node.kind, node.bounds, wash.map(|_| pen), Some(fill))];
        marks.extend(face(node, ink));
        self.add(Layer::Nodes, Subject::Node(id), tone, marks);
    }

    /// One arc over the node, and the bracket of each loop beside it.
    fn loops(&mut self, node: NodeIx) {
        let mut used = self.emphasis.edges.clone();
        used.extend(
            self.current().iter().flat_map(|step| step.premises.iter().chain(&step.conclusions)),
        );
        let loops = loops_at(self.figure, node, self.step, &used);

        let (curve, places) = loop_places(self.figure, node, &loops);
        let pen = |edge: EdgeIx| {
            Pen::for_edge(self.figure.edges[edge].style, self.figure.edges[edge].hue)
        };
        if let Some(&first) = loops.iter().find(|&&edge| self.figure.edges[edge].has_arc()) {
            self.line(first, &curve, EdgeStyle::Loop, Pen::solid(pen(first).ink, 1.2));
        }
        for (&edge, at) in loops.iter().zip(places) {
            let tone = self.edge_tone(edge);
            let paper = tone.halo().unwrap_or_else(|| self.paper_at(at));
            let text = plate(&self.figure.edges[edge].text, SMALL_SIZE, at, pen(edge).ink, paper);
            self.add(Layer::Texts, Subject::Edge(edge), tone, text);
        }
    }

    fn arrivals(&mut self, node: NodeIx) {
        let pieces = arrivals(self.figure, node, self.step);
        let bounds = self.figure.nodes[node].bounds;
        let mut left = arrivals_room(bounds, &pieces).left;
        for (text, flow) in pieces {
            let width = text_width(&text, SMALL_SIZE);
            let at = point(left + width / 2.0, bounds.bottom + MARGIN_HEIGHT / 2.0 + 1.5);
            left += width;
            let tone = match flow {
                Some(flow) if self.emphasis.flows.contains(&flow) => Tone::Lit,
                Some(flow) if self.figure.flows[flow].step == self.step => Tone::Conclusion,
                _ => Tone::Plain,
            };
            if let (Some(ink), Some(flow)) = (tone.halo(), flow) {
                let halo = Mark::rounded(text_bounds(&text, SMALL_SIZE, at), 4.0, None, Some(ink));
                self.add(Layer::Halos, Subject::Flow(flow), tone, vec![halo]);
            }
            let ink = if flow.is_some() { Ink::Constructor } else { Ink::Soft };
            let marks = vec![Mark::Text { at, text, size: SMALL_SIZE, ink }];
            self.scene.items.push(Item {
                layer: Layer::Texts,
                subject: flow.map(Subject::Flow),
                tone,
                marks,
            });
        }
    }

    fn missed(&mut self, from: NodeIx, to: NodeIx) {
        const TEXT: &str = "missed";
        let curve = arc(self.figure, from, to);
        let at = curve.middle();
        let pen = Pen { dashes: Some((5.0, 4.5)), ..Pen::solid(Ink::Wrong, 1.6) };
        let mut marks = Mark::arrow(&curve, EdgeStyle::Plain, pen);
        marks.extend(plate(TEXT, BRACKET_SIZE, at, Ink::Wrong, Ink::WrongWash));
        let parts = curve.trace().map(|at| Rect::around(at, 24.0, 24.0));
        self.scene.bounds = parts.fold(self.scene.bounds, Rect::union);
        self.scene.items.push(Item {
            layer: Layer::Edges,
            subject: None,
            tone: Tone::Wrong,
            marks,
        });
    }
}
