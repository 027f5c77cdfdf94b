//! Correlations between locations and locks, drawn over the flow graph with steps of their own.

use index_vec::IndexVec;

use super::model::{Edge, EdgeIx, EdgeStyle, Inference, Phase, Step};
use super::outline::Outline;
use super::phrase::{Phrase, Piece, say};
use crate::derivation::{Correlation, CorrelationId, CorrelationRule, Guarding, Held};
use crate::graph::{EdgeId, NodeId};
use crate::words::list_pieces;

/// The correlations that a verdict's rule shows above its line.
const PREMISES: usize = 4;

/// Adds one edge for each location and lock, and the steps that draw something new or draw a
/// verdict from what is there.
pub(super) fn tell(outline: &mut Outline) {
    let correlations = &outline.derivation.correlations;
    let drawn: IndexVec<CorrelationId, Vec<EdgeIx>> =
        correlations.all.iter().map(|correlation| draw(correlation, outline)).collect();
    for step in &correlations.steps {
        let (premises, path, conclusion) = edges_of(&step.rule);
        let mut conclusions = conclusion.map_or(Vec::new(), |id| drawn[id].clone());
        conclusions.retain(|&edge| outline.figure.edges[edge].step.is_none());
        let mut premises: Vec<EdgeIx> =
            premises.iter().flat_map(|&id| &drawn[id]).copied().collect();
        let is_verdict = conclusion.is_none() && !premises.is_empty();
        if conclusions.is_empty() && !is_verdict {
            continue;
        }
        premises.extend(path.iter().filter_map(|&edge| outline.edges[edge]));
        let (sentence, rule) = Narrator { outline }.tell(&step.rule);
        outline.push_step(Step {
            phase: Phase::Correlations,
            sentence,
            rule: Some(rule),
            premises,
            conclusions,
            failed: false,
            span: Some(step.span),
        });
    }
}

/// The correlations and the flow edges that a step rests on, and what it concludes.
fn edges_of(rule: &CorrelationRule) -> (&[CorrelationId], &[EdgeId], Option<CorrelationId>) {
    use std::slice::from_ref;
    match rule {
        CorrelationRule::Access { conclusion, .. } => (&[], &[], Some(*conclusion)),
        CorrelationRule::Pack { premise, conclusion } => {
            (from_ref(premise), &[], Some(*conclusion))
        }
        CorrelationRule::Flow { premise, path, conclusion, .. } => {
            (from_ref(premise), path, Some(*conclusion))
        }
        CorrelationRule::GuardedBy { premises, .. } => (premises, &[], None),
    }
}

fn draw(Correlation { location, locks }: &Correlation, outline: &mut Outline) -> Vec<EdgeIx> {
    let Some(from) = outline.nodes[*location] else { return Vec::new() };
    let mut ends: Vec<_> =
        locks.iter().filter_map(|&lock| Some((outline.nodes[lock]?, ""))).collect();
    if locks.is_empty() {
        ends.push((from, "▷ ∅"));
    }
    let edges = &mut outline.figure.edges;
    let style = EdgeStyle::Correlation;
    let draw = |(to, text): (_, &str)| {
        let known = edges.position(|edge| (edge.from, edge.to, edge.style) == (from, to, style));
        known.unwrap_or_else(|| edges.push(Edge::new(from, to, style, text.to_owned())))
    };
    ends.into_iter().map(draw).collect()
}

fn named(text: &str) -> Phrase {
    Piece::Name(text.to_owned()).into()
}

/// "a, b or c"
fn listed(texts: &[String], conjunction: &str) -> Phrase {
    let names: Vec<Phrase> = texts.iter().map(|text| named(text)).collect();
    Phrase(list_pieces(&names, conjunction).into_iter().flat_map(|piece| piece.0).collect())
}

#[derive(Clone, Copy)]
struct Narrator<'a> {
    outline: &'a Outline<'a>,
}

impl<'a> Narrator<'a> {
    fn tell(self, rule: &CorrelationRule) -> (Phrase, Inference) {
        match rule {
            CorrelationRule::Access { writes, conclusion } => self.access(*writes, *conclusion),
            CorrelationRule::Pack { premise, conclusion } => {
                let (inside, packed) = (self.formula(*premise), self.formula(*conclusion));
                let sentence = say!(
                    "What holds of a package's bound labels holds of what is packed there, so {} \
                     gives {}.",
                    inside,
                    packed
                );
                (sentence, Inference::new("Pack", vec![inside], packed))
            }
            CorrelationRule::Flow { premise, site, held, conclusion, .. } => {
                self.flow(*premise, site.as_deref(), held, *conclusion)
            }
            CorrelationRule::GuardedBy { location, premises, guarding } => {
                self.verdict(*location, premises, guarding)
            }
        }
    }

    fn access(self, writes: bool, conclusion: CorrelationId) -> (Phrase, Inference) {
        let (rule, verb) = if writes { ("Assign", "written") } else { ("Deref", "read") };
        let accessed = say!("{} is {}", self.location(conclusion), Phrase::from(verb));
        let held = match &self.correlation(conclusion).locks[..] {
            [] => say!("no lock"),
            locks => self.all_of(locks),
        };
        let sentence = say!("{} here with {} certainly held.", accessed, held);
        let premises = vec![accessed, say!("{} held", held)];
        (sentence, Inference::new(rule, premises, self.formula(conclusion)))
    }

    fn flow(
        self,
        premise: CorrelationId,
        site: Option<&str>,
        held: &Held,
        conclusion: CorrelationId,
    ) -> (Phrase, Inference) {
        let (from, to) = (self.location(conclusion), self.location(premise));
        let (rule, context) = match site {
            Some(site) => ("Inst", say!(" at site {}", named(site))),
            None => ("Flow", Phrase::default()),
        };
        let locks = match held {
            Held::Nothing => say!("so it is accessed with no lock certainly held"),
            Held::Uncertain(makers) => say!(
                match makers.len() {
                    1 => "but {} may make several locks, so the one held does not count",
                    _ => "but the lock may be {}, so it does not count",
                },
                listed(makers, "or")
            ),
            Held::Certain(locks) => say!("where the lock held can only be {}", self.all_of(locks)),
        };
        let sentence = say!("{} flows to {}{}, {}.", from, to, context, locks);
        let premises = vec![say!("{} ≤ {}", from, to), self.formula(premise)];
        (sentence, Inference::new(rule, premises, self.formula(conclusion)))
    }

    fn verdict(
        self,
        location: NodeId,
        premises: &[CorrelationId],
        guarding: &Guarding,
    ) -> (Phrase, Inference) {
        let (location, (template, and)) = (self.name(location), guarding.sentence());
        let sentence = match guarding.locks() {
            [] => say!(template, location),
            locks => say!(template, location, listed(locks, and)),
        };
        let conclusion = match guarding.locks() {
            [] => say!("{} may race", location),
            locks => say!("{} is guarded by {}", location, listed(locks, "and")),
        };
        let premises = premises.iter().take(PREMISES).map(|&id| self.formula(id)).collect();
        (sentence, Inference::new("Guarded-By", premises, conclusion))
    }

    fn correlation(self, id: CorrelationId) -> &'a Correlation {
        &self.outline.derivation.correlations.all[id]
    }

    fn name(self, node: NodeId) -> Phrase {
        Piece::Name(self.outline.text_of(node)).into()
    }

    fn location(self, id: CorrelationId) -> Phrase {
        self.name(self.correlation(id).location)
    }

    /// "a, b and c"
    fn all_of(self, nodes: &[NodeId]) -> Phrase {
        let texts: Vec<String> = nodes.iter().map(|&node| self.outline.text_of(node)).collect();
        listed(&texts, "and")
    }

    /// `ρ ▷ ℓ₁, ℓ₂`
    fn formula(self, id: CorrelationId) -> Phrase {
        let locks = self.correlation(id).locks.iter().map(|&lock| self.name(lock));
        let locks = locks.reduce(|earlier, next| say!("{}, {}", earlier, next));
        say!("{} ▷ {}", self.location(id), locks.unwrap_or_else(|| say!("∅")))
    }
}
