//! What the unifier does besides when it has a journal.

use super::head::Head;
use super::journal::{Act, Equation, Step};
use super::outline::{Outline, Room, TermId};
use super::terms::Terms;
use crate::source::Span;
use crate::stack;

impl Terms {
    #[inline(never)]
    pub fn outline(&self, term: TermId, mut room: Room) -> Outline {
        self.outline_within(term, room.depth, &mut room)
    }

    fn outline_within(&self, term: TermId, depth: u8, room: &mut Room) -> Outline {
        let (term, (head, all)) = (self.find(term), self.view(term));
        let cut = || Outline {
            head: None,
            term,
            level: self.level(term),
            parts: Vec::new(),
            fields: Vec::new(),
        };
        if depth == 0 || room.terms == 0 {
            return cut();
        }
        room.terms -= 1;
        let shown = &all[..all.len().min(room.width)];
        let part = |&part| stack::deeper(|| self.outline_within(part, depth - 1, room));
        let mut parts: Vec<Outline> = shown.iter().map(part).collect();
        parts.extend((shown.len() < all.len()).then(cut));
        let fields = self.sets.of(head).map_or(Vec::new(), |names| names[..shown.len()].to_vec());
        Outline { head: Some(head), parts, fields, ..cut() }
    }

    pub fn wants_step(&self) -> bool {
        self.journal.as_ref().is_some_and(|journal| journal.wants_step())
    }

    #[inline(never)]
    pub fn note(&mut self, act: Act, span: Span, left: TermId, right: Option<TermId>) {
        if self.wants_step() {
            let (left, right) =
                (self.outline(left, Room::WHOLE), right.map(|it| self.outline(it, Room::WHOLE)));
            self.add_step(Step { act, span, left, right });
        }
    }

    fn add_step(&mut self, step: Step) {
        let Some(journal) = self.journal.as_mut().filter(|journal| journal.wants_step()) else {
            return;
        };
        journal.size += step.left.all().chain(step.right.iter().flat_map(Outline::all)).count();
        journal.steps.get_or_insert_default().push(step);
    }

    /// The two sides of `equation` are about to be joined, with `root` standing for both.
    #[inline(never)]
    pub(super) fn note_joining(&mut self, equation: Equation, root: TermId) {
        let Some(journal) = &mut self.journal else { return };
        let span = journal.demand.span;
        journal.links.push((equation, journal.demand));
        if !journal.wants_step() {
            return;
        }
        let [one, other] = equation.sides.map(|side| self.find(side));
        match [one, other].map(|side| self.view(side).0) {
            [Head::Unknown, _] | [_, Head::Unknown] => {
                return self.note(
                    Act::Bind,
                    span,
                    if one == root { other } else { one },
                    Some(root),
                );
            }
            [own, theirs] if own == theirs => self.note(Act::Decompose, span, one, Some(other)),
            _ => self.note(Act::Swap, span, one, Some(other)),
        }
        for side in [one, other].into_iter().filter(|&side| side != root) {
            self.note_row(side, root, span);
        }
    }

    /// If `record` is open, its further fields turn out to be those that only `whole` has.
    fn note_row(&mut self, record: TermId, whole: TermId, span: Span) {
        let head @ Head::OpenRecord(..) = self.view(record).0 else { return };
        let (own, mut rest) = (self.outline(record, Room::WHOLE), self.outline(whole, Room::WHOLE));
        let all = std::mem::take(&mut rest.fields).into_iter().zip(std::mem::take(&mut rest.parts));
        (rest.fields, rest.parts) =
            all.filter(|(name, _)| self.sets.part(head, name).is_none()).unzip();
        let left =
            Outline { head: Some(Head::Unknown), parts: Vec::new(), fields: Vec::new(), ..own };
        self.add_step(Step { act: Act::BindRow, span, left, right: Some(rest) });
    }

    /// The last equation has made a shape contain itself, by the last unknown that it bound inside one.
    pub(super) fn note_cycle(&mut self, span: Span) {
        let steps = self.journal.iter().flat_map(|journal| journal.steps.iter().flatten());
        let is_circular = |step: &&Step| {
            matches!(step.act, Act::Bind | Act::Decompose)
                && step
                    .right
                    .iter()
                    .flat_map(Outline::all)
                    .skip(1)
                    .any(|it| it.term == step.left.term)
        };
        let recent = || steps.clone().rev().take_while(|step| step.span == span);
        if let Some(Step { left, right, .. }) =
            recent().filter(is_circular).last().or(recent().next())
        {
            self.add_step(Step { act: Act::Cycle, span, left: left.clone(), right: right.clone() });
        }
    }

    #[inline(never)]
    pub(super) fn note_failure(&mut self, equation: Equation) {
        let heads = equation.sides.map(|side| self.view(side).0);
        let Some(journal) = &mut self.journal else { return };
        let demand = journal.demand;
        journal.failed = Some((equation, demand, heads));
        self.note(Act::Clash, demand.span, equation.sides[0], Some(equation.sides[1]));
    }
}
