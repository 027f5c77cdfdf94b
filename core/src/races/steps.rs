//! Correlations between labels of the flow graph, with the steps that derive them.

use rustc_hash::FxHashMap;

use super::control::{Operand, Operation, PointId};
use super::correlation::CorrelationId;
use super::inference::Inference;
use super::subject::Subject;
use crate::analysis::Analysis;
use crate::constraints::constant;
use crate::derivation::{
    self, CorrelationRule, CorrelationStep, Correlations, Guarding, Held, Omission,
};
use crate::diagnostic::Fault;
use crate::graph::{EdgeId, NodeId};
use crate::limits::Budget;
use crate::report::Analyzed;
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::LabelId;

/// Steps after which no further location is begun, and the accesses told of one location.
const TOLD: usize = 200;

/// The correlations of the locations that are shared, or accessed with a lock. Only the graph of `cfl` has any.
pub fn correlations(analyzed: &Analyzed, budget: &mut Budget) -> Correlations {
    let solved = analyzed.solved().filter(|_| analyzed.report().analysis == Analysis::Cfl);
    let Some(subject) = solved.and_then(Subject::new) else { return Correlations::default() };
    derive(analyzed, subject, budget)
        .unwrap_or_else(|_| Correlations { omission: Some(Omission::All), ..Default::default() })
}

fn derive(
    analyzed: &Analyzed,
    subject: Subject,
    budget: &mut Budget,
) -> Result<Correlations, Fault> {
    let inference = Inference::new(subject, budget)?;
    let (out, known) = Default::default();
    let mut writer = Writer { analyzed, inference: &inference, out, known };
    let verdicts = inference.verdicts(budget)?;
    let shared = verdicts.iter().map(|(&label, verdict)| {
        let accesses = verdict.instances.iter().flat_map(|it| it.accesses.iter().copied());
        (label, accesses.collect(), inference.guarding(&verdict.outcome))
    });
    let others = inference.consistencies().into_iter().filter(|it| !verdicts.contains_key(&it.0));
    let others = others.filter_map(|(label, own)| {
        inference.unshared_guarding(&own).map(|it| (label, own.accesses, it))
    });
    for (label, accesses, guarding) in shared.chain(others) {
        if writer.out.steps.len() >= TOLD {
            writer.out.omission = Some(Omission::Later);
            break;
        }
        writer.location(label, accesses, guarding);
    }
    Ok(writer.out)
}

struct Writer<'a> {
    analyzed: &'a Analyzed,
    inference: &'a Inference<'a>,
    out: Correlations,
    known: FxHashMap<derivation::Correlation, derivation::CorrelationId>,
}

/// `ρ ▷ {ℓ₁, …}` between labels of the flow graph, each lock with the point that acquired it.
struct Drawn {
    edge: derivation::CorrelationId,
    locks: Vec<(PointId, NodeId)>,
}

impl Writer<'_> {
    /// The edge for a correlation, and whether it is new.
    fn edge(
        &mut self,
        location: NodeId,
        locks: impl IntoIterator<Item = NodeId>,
    ) -> (derivation::CorrelationId, bool) {
        let mut locks: Vec<_> = locks.into_iter().collect();
        locks.order();
        locks.dedup();
        let next = self.out.all.next_idx();
        let known = self.known.entry(derivation::Correlation { location, locks });
        let edge = *known.or_insert_with_key(|new| self.out.all.push(new.clone()));
        (edge, edge == next)
    }

    fn step(&mut self, rule: CorrelationRule, span: Span) {
        self.out.steps.push(CorrelationStep { rule, span });
    }

    /// What the operation at a point consumes: its location, if any, and its lock, if any.
    fn operands(&self, point: PointId) -> (Option<&Operand>, Option<&Operand>) {
        match &self.inference.model.control.points[point].operation {
            Operation::Access { cell, guard, .. } => (Some(cell), guard.as_ref()),
            Operation::Acquire(lock) => (None, Some(lock)),
            Operation::Entry
            | Operation::Join(_)
            | Operation::Call(_)
            | Operation::Fork(_)
            | Operation::Release(_) => (None, None),
        }
    }

    fn span(&self, point: PointId) -> Span {
        self.inference.model.span(point)
    }

    /// [Guarded-By]
    fn location(&mut self, label: LabelId, mut accesses: Vec<CorrelationId>, guarding: Guarding) {
        accesses.order_by_key(|&access| self.span(self.inference.correlations[access].access));
        if accesses.len() > TOLD {
            self.out.omission = Some(Omission::Later);
        }
        let mut premises: Vec<_> =
            accesses.into_iter().take(TOLD).filter_map(|it| self.access(label, it)).collect();
        premises.order();
        premises.dedup();
        let rule = CorrelationRule::GuardedBy { location: constant(label), premises, guarding };
        self.step(rule, self.inference.model.subject.program.labels[label].span);
    }

    /// Tells how an access comes to be a correlation between constants, and returns that edge.
    fn access(&mut self, label: LabelId, id: CorrelationId) -> Option<derivation::CorrelationId> {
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
            let site = self.inference.uses(model.control.points[access.access].frame).next();
            let site = site.filter(|_| access.carried.is_none());
            let held = match access.locks.keys().find(|lock| lock.identity.is_none()) {
                _ if !guards.is_empty() => Held::Certain(guards),
                Some(vague) => Held::Uncertain(model.subject.spell(model.labels_of(vague)).1),
                None => Held::Nothing,
            };
            let rule = CorrelationRule::Flow {
                premise: drawn.edge,
                path: self.path(label, self.operands(access.access).0?.destructor),
                site: site.map(|(.., site)| site.text.clone()),
                held,
                conclusion: edge,
            };
            self.step(rule, site.map_or(self.span(access.access), |(span, ..)| span));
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
            let rule = CorrelationRule::Access { writes: access.writes, conclusion: edge };
            self.step(rule, self.span(access.access));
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
            let span = model.subject.program.exprs[model.objects.all[package].expr].span;
            self.step(CorrelationRule::Pack { premise: inside.edge, conclusion: edge }, span);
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
