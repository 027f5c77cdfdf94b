//! Correlations between locations and locks, drawn over the flow graph with steps of their own.

use super::model::{Edge, EdgeIx, EdgeStyle, Inference, Phase, Step};
use super::outline::Outline;
use super::phrase::{Phrase, Piece};
use crate::graph::{EdgeId, NodeId};
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Overlay {
    pub edges: Vec<Correlation>,
    pub steps: Vec<OverlayStep>,
}

/// `location ▷ locks`
#[derive(Clone, Debug)]
pub(crate) struct Correlation {
    pub location: NodeId,
    pub locks: Vec<NodeId>,
}

/// In its texts `{n12}` stands for the name under which node 12 is drawn.
#[derive(Clone, Debug)]
pub(crate) struct OverlayStep {
    pub rule: String,
    pub sentence: String,
    pub premises: Vec<String>,
    pub conclusion: String,
    pub uses_edges: Vec<EdgeId>,
    /// Places in [`Overlay::edges`].
    pub uses: Vec<usize>,
    /// Places in [`Overlay::edges`].
    pub concludes: Vec<usize>,
    pub span: Span,
}

impl Overlay {
    pub(super) fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.edges.iter().flat_map(|edge| edge.locks.iter().copied().chain([edge.location]))
    }

    /// Adds one edge for each location and lock, and the steps that draw something new or draw a
    /// verdict from what is there.
    pub(super) fn tell(&self, outline: &mut Outline) {
        let drawn: Vec<Vec<EdgeIx>> = self.edges.iter().map(|edge| edge.draw(outline)).collect();
        let edges_of = |places: &[usize]| -> Vec<EdgeIx> {
            places.iter().flat_map(|&place| drawn[place].iter().copied()).collect()
        };
        for step in &self.steps {
            let mut conclusions = edges_of(&step.concludes);
            conclusions.retain(|&edge| outline.figure.edges[edge].step.is_none());
            let mut premises = edges_of(&step.uses);
            let is_verdict = step.concludes.is_empty() && !premises.is_empty();
            if conclusions.is_empty() && !is_verdict {
                continue;
            }
            premises.extend(step.uses_edges.iter().filter_map(|&edge| outline.edges[edge]));
            let rule = Inference {
                name: step.rule.clone(),
                premises: step.premises.iter().map(|text| with_names(text, outline)).collect(),
                conclusion: with_names(&step.conclusion, outline),
            };
            outline.push_step(Step {
                phase: Phase::Correlations,
                sentence: with_names(&step.sentence, outline),
                rule: Some(rule),
                premises,
                conclusions,
                failed: false,
                span: Some(step.span),
            });
        }
    }
}

impl Correlation {
    fn draw(&self, outline: &mut Outline) -> Vec<EdgeIx> {
        let Some(from) = outline.nodes[self.location] else { return Vec::new() };
        let mut ends: Vec<_> =
            self.locks.iter().filter_map(|&lock| Some((outline.nodes[lock]?, ""))).collect();
        if self.locks.is_empty() {
            ends.push((from, "▷ ∅"));
        }
        let edges = &mut outline.figure.edges;
        let style = EdgeStyle::Correlation;
        let draw = |(to, text): (_, &str)| {
            let known =
                edges.position(|edge| (edge.from, edge.to, edge.style) == (from, to, style));
            known.unwrap_or_else(|| edges.push(Edge::new(from, to, style, text.to_owned())))
        };
        ends.into_iter().map(draw).collect()
    }
}

fn with_names(text: &str, outline: &Outline) -> Phrase {
    let mut parts = text.split("{n");
    let mut phrase = Phrase::from(parts.next().unwrap_or_default());
    for part in parts {
        let named = part.split_once('}').and_then(|(number, rest)| {
            let node = number.parse::<usize>().ok().filter(|&node| node < outline.nodes.len())?;
            Some([Piece::Name(outline.text_of(NodeId::new(node))), Piece::Words(rest.to_owned())])
        });
        match named {
            Some(pieces) => phrase.0.extend(pieces),
            None => phrase.0.push(Piece::Words(format!("{{n{part}"))),
        }
    }
    phrase
}
