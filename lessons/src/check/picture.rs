//! Whether a program's picture, at the step on which it opens, shows what its lesson says.

use labelflow::internal::derivation::Derivation;
use labelflow::internal::figure::{Edge, Figure, NodeIx};

use super::claims::{analysis_named, describe};
use super::edge::{constraints_step, figure};
use crate::{Picture, Setup, Sight};

/// `is_question` says that it opens on its constraints alone.
pub fn faults(setup: &Setup, is_question: bool) -> Result<Vec<String>, String> {
    let Picture { pins, step, shows, lacks } = &setup.picture;
    if setup.picture == Picture::default() {
        return Ok(Vec::new());
    }
    let figure = &figure(setup)?;
    let last = figure.steps.len();
    let step = if is_question { constraints_step(figure) } else { step.unwrap_or(last) };
    if step > last {
        return Err(format!("The picture has no step {step}: its last is {last}."));
    }
    let analyzed = setup.input().analyze(analysis_named(&setup.analysis)?);
    let derivation = &analyzed.derivation().map_err(|error| describe(&error))?;
    let seen = Seen { figure, derivation, step };

    let lost = pins.iter().filter(|pin| seen.node(pin).is_none());
    let mut faults: Vec<String> = lost.map(|pin| format!("has no `{pin}` to pin")).collect();
    let missing = shows.iter().filter(|sight| !seen.shows(sight));
    faults.extend(missing.map(|sight| format!("does not show `{sight}`")));
    let unwanted = lacks.iter().filter(|sight| seen.shows(sight));
    faults.extend(unwanted.map(|sight| format!("shows `{sight}`")));
    if faults.is_empty() {
        return Ok(faults);
    }
    Ok(vec![format!(
        "At step {step} the picture {}. It has: {}",
        faults.join(", and "),
        seen.all()
    )])
}

struct Seen<'a> {
    figure: &'a Figure,
    derivation: &'a Derivation,
    step: usize,
}

impl Seen<'_> {
    fn node(&self, text: &str) -> Option<NodeIx> {
        self.figure.nodes.position(|node| node.text == text)
    }

    /// A constant's self-loop is drawn only by the step that uses it.
    fn edges(&self) -> impl Iterator<Item = &Edge> {
        let used = self.figure.step(self.step).map_or(&[][..], |step| &step.premises);
        let edges = self.figure.edges.iter_enumerated();
        edges.filter(|(id, edge)| edge.is_drawn_by(self.step) || used.contains(id)).map(|it| it.1)
    }

    fn rule(&self) -> Option<&str> {
        Some(&self.figure.step(self.step)?.rule.as_ref()?.name)
    }

    fn is(&self, edge: &Edge, kind: &str) -> bool {
        let mut origins = edge.origins.iter().map(|&origin| &self.derivation.edges[origin]);
        match kind {
            "" => true,
            "reversed" => origins.any(|origin| self.derivation.is_reversed(origin)),
            _ => kind == edge.text || kind == edge.style.name(),
        }
    }

    fn shows(&self, sight: &Sight) -> bool {
        match sight {
            Sight::Path(start, legs) => {
                let follow = |from, (kind, to): &(String, String)| {
                    let to = self.node(to)?;
                    let fits =
                        |edge: &Edge| (edge.from, edge.to) == (from, to) && self.is(edge, kind);
                    self.edges().any(fits).then_some(to)
                };
                self.node(start).and_then(|start| legs.iter().try_fold(start, follow)).is_some()
            }
            Sight::Cycle(node) => self.node(node).is_some_and(|node| self.is_on_cycle(node)),
            Sight::Rule(name) => self.rule() == Some(name),
        }
    }

    fn is_on_cycle(&self, start: NodeIx) -> bool {
        let (mut reached, mut waiting) = (Vec::new(), vec![start]);
        while let Some(node) = waiting.pop() {
            for edge in self.edges().filter(|edge| edge.from == node && !edge.is_loop()) {
                if !reached.contains(&edge.to) {
                    reached.push(edge.to);
                    waiting.push(edge.to);
                }
            }
        }
        reached.contains(&start)
    }

    /// In the words of a claim, for the author to pick from.
    fn all(&self) -> String {
        let text = |node: NodeIx| self.figure.nodes[node].text.clone();
        let edges = self.edges().map(|edge| {
            let kinds = [&*edge.text, "reversed", edge.style.name()].into_iter();
            let mut kinds = kinds.filter(|&kind| !kind.is_empty() && kind != "plain");
            let kind = kinds.find(|kind| self.is(edge, kind)).unwrap_or_default();
            Sight::Path(text(edge.from), vec![(kind.into(), text(edge.to))])
        });
        let is_alone = |&node: &NodeIx| self.edges().all(|it| it.from != node && it.to != node);
        let alone = self.figure.nodes.indices().filter(is_alone);
        let sights = (edges.chain(alone.map(|node| Sight::Path(text(node), Vec::new()))))
            .chain(self.rule().map(|name| Sight::Rule(name.into())));
        sights.map(|sight| sight.to_string()).collect::<Vec<_>>().join("; ")
    }
}
