//! Picks the steps of the derivation that change a view.

use super::correlations;
use super::model::{EdgeIx, Flow, HiddenFlow, Phase, Step};
use super::outline::Outline;
use super::sentences::Narrator;
use crate::derivation::{self, EdgeKind, GroupId, Notice, Refinement, Rule, System};
use crate::graph::EdgeId;

impl Outline<'_> {
    pub(super) fn tell(&mut self) {
        let derivation = self.derivation;
        let mut escapes: Vec<EdgeIx> = Vec::new();
        let mut rejected = false;
        for step in &derivation.steps {
            let Some(news) = self.news(step) else { continue };
            let mut premises: Vec<EdgeIx> = Vec::new();
            for &edge in &step.loops {
                let Some(drawn) = self.add_edge(edge, true) else { continue };
                premises.push(drawn);
                // Every constant has every loop, so only those that a summary rests on stay.
                let edge = &mut self.figure.edges[drawn];
                edge.span = step.span;
                if step.rule != Rule::Flow {
                    edge.step.get_or_insert(self.figure.steps.len() + 1);
                }
            }
            premises.extend(step.premises.iter().filter_map(|&edge| self.edges[edge]));
            let failed = step.rule == Rule::Escape { passed: false };
            if failed {
                rejected = true;
                escapes.extend(&premises);
            }
            let (sentence, rule) = Narrator { outline: self }.tell(step, &news);
            self.figure.push_step(Step {
                phase: phase_of(step.rule, derivation.system),
                sentence,
                rule: Some(rule),
                premises,
                conclusions: news.iter().filter_map(|&edge| self.edges[edge]).collect(),
                failed,
                span: Some(step.span),
                opens: None,
            });
        }
        correlations::tell(self);
        let sentence = Narrator { outline: self }.ending(rejected);
        let done = Step::new(Phase::Done, sentence);
        self.figure.push_step(Step { premises: escapes, failed: rejected, ..done });
        self.figure.date_nodes();
    }

    /// The conclusions that are new to the view, or `None` if the step is not worth telling.
    fn news(&mut self, step: &derivation::Step) -> Option<Vec<EdgeId>> {
        match step.rule {
            Rule::Flow => self.add_flow(*step.conclusions.first()?).then(Vec::new),
            Rule::Escape { passed } => (!passed || !self.figure.partial).then(Vec::new),
            Rule::Round { group, .. } => self.shows_copies_of(group).then(Vec::new),
            Rule::Notice(_) => self.has_room_for_notice().then(Vec::new),
            Rule::Typing(_)
            | Rule::Match(_)
            | Rule::Unify
            | Rule::Closing(_)
            | Rule::Copy(_)
            | Rule::Gather => {
                let mut news: Vec<EdgeId> = Vec::new();
                for &edge in &step.conclusions {
                    let Some(drawn) = self.edges[edge] else { continue };
                    let told = news.iter().any(|&other| self.edges[other] == Some(drawn));
                    if self.figure.edges[drawn].step.is_none() && !told {
                        news.push(edge);
                    }
                }
                (!news.is_empty()).then_some(news)
            }
        }
    }

    /// Notices add nothing to the picture, so they may not crowd out the steps that do.
    fn has_room_for_notice(&self) -> bool {
        self.figure.steps.len() < 8 * self.figure.nodes.len() + 40
    }

    /// Records a flow, and says whether it is drawn.
    fn add_flow(&mut self, origin: EdgeId) -> bool {
        let edge = self.derivation.edges[origin];
        let step = self.figure.steps.len() + 1;
        if let (Some(from), Some(to)) = (self.nodes[edge.from], self.nodes[edge.to]) {
            self.figure.flows.push(Flow { from, to, step, origin: Some(origin) });
            return true;
        }
        let [from, to] = [edge.from, edge.to].map(|end| self.derivation.nodes[end].name.clone());
        self.figure.hidden_flows.push(HiddenFlow { from, to, step });
        false
    }

    fn shows_copies_of(&self, group: GroupId) -> bool {
        let mut origins = self.figure.edges.iter().flat_map(|edge| &edge.origins);
        origins.any(|&edge| match self.derivation.edges[edge].kind {
            EdgeKind::Copied(site) => self.derivation.sites[site].group == group,
            EdgeKind::Plain
            | EdgeKind::Open(_)
            | EdgeKind::Close(_)
            | EdgeKind::Renaming(_)
            | EdgeKind::Summary(_)
            | EdgeKind::Closing
            | EdgeKind::Unified
            | EdgeKind::Flow => false,
        })
    }
}

fn phase_of(rule: Rule, system: System) -> Phase {
    let evaluates =
        matches!(system, System::Refined(Refinement::Calls(_) | Refinement::Conjuncts(_)));
    match rule {
        Rule::Notice(Notice::Fold | Notice::Dynamic) => Phase::Shapes,
        Rule::Typing(_) | Rule::Closing(_) if evaluates => Phase::Evaluation,
        Rule::Notice(_) | Rule::Gather => Phase::Evaluation,
        Rule::Typing(_) => Phase::Constraints,
        Rule::Flow => Phase::Flows,
        Rule::Escape { .. } => Phase::Escapes,
        Rule::Match(_) | Rule::Unify | Rule::Closing(_) | Rule::Copy(_) | Rule::Round { .. } => {
            Phase::Closure
        }
    }
}
