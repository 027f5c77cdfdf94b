//! The contextual effect `[α; ε; ω]` of any expression, and the locks held when it starts.

use std::collections::BTreeSet;

use super::control::{Evaluation, PointId};
use super::effects::{Bits, Timeline, Towards};
use super::inference::Inference;
use super::subject::Subject;
use crate::diagnostic::{Diagnostic, Fault, Status};
use crate::limits::Budget;
use crate::report::{
    Analyzed, ContextualEffect, ContextualEffectText, Effect, EffectText, Effects, Reaching,
};
use crate::sorting::{OrderBy, set_of};
use crate::source::{Lines, Span};
use crate::syntax::{ExprId, Program};

/// The contexts that are shown one by one.
const CONTEXTS: usize = 8;

impl Analyzed {
    /// What reaches the innermost expression or variable at a byte offset of the source, and its
    /// effects. `None` if there is none there, or if the program has an error.
    pub fn reaching(&self, offset: u32) -> Option<Reaching> {
        let reaching = self.values_reaching(offset)?;
        let effects = self.effects(offset).filter(|effects| effects.span == reaching.span);
        Some(Reaching { effects, ..reaching })
    }

    /// The same as [`reaching`](Self::reaching), at a line and column that count characters from 1.
    pub fn reaching_at(&self, line: u32, column: u32) -> Option<Reaching> {
        self.reaching(Lines::new(&self.source).offset(line, column)?)
    }

    /// The same as [`reaching_at`](Self::reaching_at), but a program with an error gives that error.
    #[doc(hidden)]
    pub fn try_reaching_at(&self, line: u32, column: u32) -> Result<Option<Reaching>, Diagnostic> {
        self.ask(|_, _| Ok(self.reaching_at(line, column)))
    }

    /// The effects of the innermost expression at a byte offset of the source. `None` if there is
    /// none there, or if the program has no locations, locks or threads, has an error, or is past
    /// a limit.
    pub fn effects(&self, offset: u32) -> Option<Effects> {
        let is_pure = self.solved().is_some_and(|own| !Subject::matters(&own.program));
        if is_pure || self.report().status == Status::Error {
            return None;
        }
        self.under_cfl(|analyzed| {
            let subject = Subject::new(analyzed.solved()?)?;
            let (span, exprs) = expressions_at(subject.program, offset)?;
            let budget = &mut Budget::new(analyzed.work);
            Inference::new(subject, budget).ok()?.effects(span, &exprs, budget).ok()
        })
    }
}

/// The smallest expression around an offset, in each copy that was made for a shape.
fn expressions_at(program: &Program, offset: u32) -> Option<(Span, Vec<ExprId>)> {
    let spans = program.exprs.iter().map(|expr| expr.span);
    let span = spans
        .filter(|span| span.range().contains(&(offset as usize)))
        .min_by_key(|it| it.range().len())?;
    let mut exprs: Vec<ExprId> = Vec::new();
    for (id, expr) in program.exprs.iter_enumerated().filter(|(_, expr)| expr.span == span) {
        // Sugar nests expressions that have one span. The outermost is what the text means.
        exprs.truncate(exprs.partition_point(|&inner| inner < expr.first));
        exprs.push(id);
    }
    Some((span, exprs))
}

impl Inference<'_> {
    fn effects(&self, span: Span, exprs: &[ExprId], budget: &mut Budget) -> Result<Effects, Fault> {
        let (model, control) = (&self.model, &self.model.control);
        let mut evaluations = Vec::new();
        for &evaluation in
            control.evaluations.iter().filter(|it| exprs.binary_search(&it.expr).is_ok())
        {
            if let Some(held) = self.lock_state.held(model, evaluation.before, budget)? {
                let held = held.keys().map(|lock| model.subject.spell(model.labels_of(lock)));
                evaluations.push((evaluation, set_of(held)));
            }
        }
        evaluations.order_by_key(|(evaluation, _)| control.points[evaluation.before].frame);

        // Each listed context has a bit of its own, and one more bit stands for them all.
        let questions = evaluations
            .iter()
            .enumerate()
            .map(|(bit, it)| (it.0, 1 << CONTEXTS | 1 << bit.min(CONTEXTS)));
        let timeline = &Timeline::whole(control);
        let periods = self.periods(timeline, questions, budget)?;
        let describe = |bit: usize, (sites, site_texts), held: &BTreeSet<_>| {
            let [prior, current, future] =
                periods.each_ref().map(|period| self.effect(timeline, period, bit));
            let (held, held_texts) = held.iter().cloned().unzip();
            let text = ContextualEffectText { sites: site_texts, held: held_texts };
            ContextualEffect { sites, prior, current, future, held, text }
        };
        let always =
            evaluations.iter().map(|(_, held)| held.clone()).reduce(|one, other| &one & &other);
        let overall = always.map(|held| describe(CONTEXTS, Default::default(), &held));
        let listed =
            evaluations.iter().take(CONTEXTS).enumerate().map(|(bit, (evaluation, held))| {
                let uses = self.uses(control.points[evaluation.before].frame);
                describe(
                    bit,
                    uses.map(|(.., site)| (site.name.clone(), site.text.clone())).unzip(),
                    held,
                )
            });
        let mut contexts: Vec<_> = listed.collect();
        let unnamed = |context: &ContextualEffect| {
            let mut context = context.clone();
            (context.sites, context.text.sites) = Default::default();
            context
        };
        if contexts.iter().all(|context| Some(unnamed(context)) == overall) {
            contexts.clear();
        }
        Ok(Effects { span, overall, contexts })
    }

    /// The points that may be passed before, during and after some evaluations.
    fn periods(
        &self,
        timeline: &Timeline,
        questions: impl Iterator<Item = (Evaluation, u64)>,
        budget: &mut Budget,
    ) -> Result<[Bits; 3], Fault> {
        let at = |point| timeline.at(point);
        let nothing = timeline.nothing();
        let [mut before, mut during, mut at_end] = [(); 3].map(|()| timeline.nothing());
        let mut after = timeline.nothing();
        for (evaluation, bits) in questions {
            before[at(evaluation.before)] |= bits;
            for point in evaluation.first.index()..=evaluation.after.index() {
                during[at(PointId::new(point))] |= bits;
            }
            at_end[at(evaluation.after)] |= bits;
            after[timeline.nodes.returned(evaluation.after)] |= bits;
        }
        // The operation at a point is over by then, so the future starts at the next nodes.
        for (node, &bits) in at_end.iter_enumerated().filter(|(_, bits)| **bits != 0) {
            timeline.next(node).iter().for_each(|&next| after[next] |= bits);
        }
        let before = timeline.spread(before, Towards::Earlier, &nothing, budget)?;
        Ok([
            self.with_callees(timeline, before, budget)?,
            self.with_callees(timeline, during, budget)?,
            timeline.spread(after, Towards::Later, &nothing, budget)?,
        ])
    }

    /// Adds all that the calls and forks at these points may do.
    fn with_callees(
        &self,
        timeline: &Timeline,
        points: Bits,
        budget: &mut Budget,
    ) -> Result<Bits, Fault> {
        let (at, control) = (|point| timeline.at(point), &self.model.control);
        let mut entries = timeline.nothing();
        for (id, point) in control.points.iter_enumerated() {
            for &frame in point.operation.entered() {
                entries[at(control.stretch(frame).entry)] |= points[at(id)];
            }
        }
        let inside = timeline.spread(entries, Towards::Later, &timeline.nothing(), budget)?;
        Ok(points.iter().zip(inside).map(|(own, inside)| own | inside).collect())
    }

    fn effect(&self, timeline: &Timeline, period: &Bits, bit: usize) -> Effect {
        let objects = &self.model.objects;
        let spell = |writes: bool| {
            let accesses = self.correlations.iter().filter(|it| {
                it.writes == writes
                    && period[timeline.at(it.access)] >> bit & 1 == 1
                    && !objects.is_witness(it.location)
            });
            self.model.subject.spell(accesses.map(|it| objects.all[it.location].label))
        };
        let ((reads, read_texts), (writes, write_texts)) = (spell(false), spell(true));
        Effect { reads, writes, text: EffectText { reads: read_texts, writes: write_texts } }
    }
}
