//! Correlations as edges of the drawn graph, with the steps that derive them.

use rustc_hash::FxHashMap;

use super::control::{Operand, Operation, PointId};
use super::correlation::CorrelationId;
use super::verdict::{Verdict, list};
use super::{Inference, Subject};
use crate::analysis::Analysis;
use crate::constraints::constant;
use crate::figure::overlay::{Correlation as Edge, Overlay, OverlayStep};
use crate::graph::{EdgeId, NodeId};
use crate::limits::{self, Budget};
use crate::report::Analyzed;
use crate::source::Span;
use crate::syntax::LabelId;

/// Steps after which no further location is begun, and the accesses told of one location.
const TOLD: usize = 200;

impl Analyzed {
    /// Only `cfl` has any correlations.
    fn correlated(&self) -> Option<Subject<'_>> {
        Subject::new(self.solved.as_ref().filter(|solved| solved.analysis == Analysis::Cfl)?)
    }

    /// The correlations of the shared locations.
    pub(crate) fn correlations(&self) -> Option<Overlay> {
        let budget = &mut Budget::new(limits::WORK);
        let inference = Inference::new(self.correlated()?, budget).ok()?;
        let (overlay, told) = Default::default();
        let mut teller = Teller { analyzed: self, inference: &inference, overlay, told };
        for (&label, verdict) in &inference.verdicts(budget).ok()? {
            if teller.overlay.steps.len() < TOLD {
                teller.location(label, verdict);
            }
        }
        Some(teller.overlay)
    }
}

struct Teller<'a> {
    analyzed: &'a Analyzed,
    inference: &'a Inference<'a>,
    overlay: Overlay,
    told: FxHashMap<(NodeId, Vec<NodeId>), usize>,
}

/// `ρ ▷ {ℓ₁, …}` between labels of the flow graph, each lock with the point that acquired it.
struct Drawn {
    edge: usize,
    locks: Vec<(PointId, NodeId)>,
}

fn name(node: NodeId) -> String {
    format!("{{n{}}}", node.index())
}

fn names(nodes: &[NodeId]) -> Vec<String> {
    nodes.iter().copied().map(name).collect()
}

impl Teller<'_> {
    fn formula(&self, edge: usize) -> String {
        let Edge { location, locks } = &self.overlay.edges[edge];
        let locks = if locks.is_empty() { "∅".to_owned() } else { names(locks).join(", ") };
        format!("{} ▷ {locks}", name(*location))
    }

    /// The edge for a correlation, and whether it is new.
    fn edge(&mut self, location: NodeId, locks: impl IntoIterator<Item = NodeId>) -> (usize, bool) {
        let mut locks: Vec<_> = locks.into_iter().collect();
        locks.sort_unstable();
        locks.dedup();
        let next = self.overlay.edges.len();
        let edge = *self.told.entry((location, locks.clone())).or_insert(next);
        self.overlay.edges.extend((edge == next).then_some(Edge { location, locks }));
        (edge, edge == next)
    }

    fn step(&self, rule: &str, sentence: String, uses: &[usize], span: Span) -> OverlayStep {
        OverlayStep {
            rule: rule.to_owned(),
            sentence,
            premises: uses.iter().take(4).map(|&edge| self.formula(edge)).collect(),
            conclusion: String::new(),
            uses_edges: Vec::new(),
            uses: uses.to_vec(),
            concludes: Vec::new(),
            span,
        }
    }

    fn conclude(&mut self, step: OverlayStep, edge: usize) {
        let conclusion = self.formula(edge);
        self.overlay.steps.push(OverlayStep { conclusion, concludes: vec![edge], ..step });
    }

    /// What the operation at a point consumes: its location, if any, and its lock, if any.
    fn operands(&self, point: PointId) -> (Option<&Operand>, Option<&Operand>) {
        match &self.inference.model.control.points[point].operation {
            Operation::Access { cell, guard, .. } => (Some(cell), guard.as_ref()),
            Operation::Acquire(lock) => (None, Some(lock)),
            _ => (None, None),
        }
    }

    fn span(&self, point: PointId) -> Span {
        let model = &self.inference.model;
        model.subject.program.exprs[model.control.points[point].expr].span
    }

    fn location(&mut self, label: LabelId, verdict: &Verdict) {
        let mut accesses: Vec<_> =
            verdict.instances.iter().flat_map(|it| it.accesses.iter().copied()).collect();
        accesses.sort_by_key(|&access| self.span(self.inference.correlations[access].access));
        let mut edges: Vec<_> =
            accesses.into_iter().take(TOLD).filter_map(|it| self.access(label, it)).collect();
        edges.sort_unstable();
        edges.dedup();
        let (location, span) =
            (name(constant(label)), self.inference.model.subject.program.labels[label].span);
        let (guards, sentence) = self.inference.say(&location, Some(&verdict.outcome));
        let conclusion = match &guards[..] {
            [] => format!("{location} may race"),
            guards => format!("{location} is guarded by {}", guards.join(", ")),
        };
        let step = self.step("Guarded-By", sentence, &edges, span);
        self.overlay.steps.push(OverlayStep { conclusion, ..step });
    }

    /// Tells how an access comes to be a correlation between constants, and returns that edge.
    fn access(&mut self, label: LabelId, id: CorrelationId) -> Option<usize> {
        let Inference { model, correlations, .. } = self.inference;
        let chain = std::iter::successors(Some(id), |&id| Some(correlations[id].carried?.0));
        let chain: Vec<_> = chain.collect();
        let mut drawn = self.at_access(*chain.last()?)?;
        for &carried in chain.iter().rev().skip(1) {
            drawn = self.at_pack(carried, drawn)?;
        }

        let access = &correlations[id];
        let counted = access.locks.keys().filter(|lock| lock.identity.is_some());
        let guards: Vec<_> = counted.flat_map(|lock| model.labels_of(lock)).map(constant).collect();
        let (edge, new) = self.edge(constant(label), guards.iter().copied());
        if new {
            let (location, generic) =
                (name(constant(label)), name(self.overlay.edges[drawn.edge].location));
            let site = self.inference.uses(model.control.points[access.access].frame).next();
            let site = site.filter(|_| access.carried.is_none());
            let context = site.map_or(String::new(), |(.., site)| format!(" at site {site}"));
            let vague = access.locks.keys().find(|lock| lock.identity.is_none());
            let vague = vague.map(|lock| model.subject.names(model.labels_of(lock)));
            let locks = match (&guards[..], vague.as_deref()) {
                ([], None) => "so it is accessed with no lock certainly held".to_owned(),
                ([], Some([only])) => {
                    format!("but {only} may make several locks, so the one held does not count")
                }
                ([], Some(several)) => {
                    format!("but the lock may be {}, so it does not count", list(several, "or"))
                }
                (guards, _) => {
                    format!("where the lock held can only be {}", list(&names(guards), "and"))
                }
            };
            let sentence = format!("{location} flows to {generic}{context}, {locks}.");
            let span = site.map_or(self.span(access.access), |(span, ..)| span);
            let mut step = self.step(
                if site.is_some() { "Inst" } else { "Flow" },
                sentence,
                &[drawn.edge],
                span,
            );
            step.premises.insert(0, format!("{location} ≤ {generic}"));
            step.uses_edges = self.path(label, self.operands(access.access).0?.destructor);
            self.conclude(step, edge);
        }
        Some(edge)
    }

    /// [Deref] and [Assign]
    fn at_access(&mut self, id: CorrelationId) -> Option<Drawn> {
        let access = &self.inference.correlations[id];
        let location = self.operands(access.access).0?.label;
        let locks = access.locks.values().filter_map(|&at| Some((at, self.operands(at).1?.label)));
        let locks: Vec<_> = locks.collect();
        let (edge, new) = self.edge(location, locks.iter().map(|lock| lock.1));
        if new {
            let (rule, verb) =
                if access.writes { ("Assign", "written") } else { ("Deref", "read") };
            let held = match &self.overlay.edges[edge].locks[..] {
                [] => "no lock".to_owned(),
                locks => list(&names(locks), "and"),
            };
            let sentence = format!("{} is {verb} here with {held} certainly held.", name(location));
            let mut step = self.step(rule, sentence, &[], self.span(access.access));
            step.premises = vec![format!("{} is {verb}", name(location)), format!("{held} held")];
            self.conclude(step, edge);
        }
        Some(Drawn { edge, locks })
    }

    /// [Pack]
    fn at_pack(&mut self, id: CorrelationId, inside: Drawn) -> Option<Drawn> {
        let Inference { model, correlations, .. } = self.inference;
        let (from, package) = correlations[id].carried?;
        let packed = |witness| model.objects.packed_label(model.subject, package, witness);
        let (opened, mut locks) = (&correlations[from], inside.locks);
        for (lock, &acquired) in &opened.locks {
            if let Some(witness) =
                lock.identity.filter(|&it| model.opened_together(it, opened.location))
            {
                locks
                    .iter_mut()
                    .filter(|it| it.0 == acquired)
                    .for_each(|it| it.1 = packed(witness));
            }
        }
        let (edge, new) = self.edge(packed(opened.location), locks.iter().map(|lock| lock.1));
        if new {
            let sentence = format!(
                "What holds of a package's bound labels holds of what is packed there, so {} gives {}.",
                self.formula(inside.edge),
                self.formula(edge)
            );
            let span = model.subject.program.exprs[model.objects.all[package].expr].span;
            self.conclude(self.step("Pack", sentence, &[inside.edge], span), edge);
        }
        Some(Drawn { edge, locks })
    }

    /// The edges along which a location reaches an access.
    fn path(&self, location: LabelId, destructor: LabelId) -> Vec<EdgeId> {
        let labels = &self.inference.model.subject.program.labels;
        let path =
            self.analyzed.why(&labels[location].name, &labels[destructor].name).map(|why| why.path);
        path.into_iter().flatten().filter_map(|hop| hop.edge).map(EdgeId::from_raw).collect()
    }
}
