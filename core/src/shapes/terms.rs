//! Unification of shapes, with levels for generalisation (Rémy's technique).
//!
//! There is no occurs check during unification, where it costs quadratic time. Links are never
//! compressed and carry the time they were made, so the first cycle can be found afterwards.

use std::num::NonZeroU32;
use std::ops::Range;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::fields::FieldSets;
use super::head::Head;
use super::journal::{Birth, Equation, Journal};
pub use super::outline::TermId;
use crate::ids::Few;
use crate::limits;
use crate::sorting::OrderBy;

#[derive(Clone, Copy)]
struct Term {
    head: Head,
    rank: u8,
    /// Where its parts start in [`Terms::parts`].
    first_part: u32,
    /// How many generalising `let`s enclose its outermost use. No part has a higher level.
    level: u32,
    /// The term it was merged into, and by which unification.
    link: Option<(TermId, NonZeroU32)>,
}

impl Term {
    fn parts(self) -> Range<usize> {
        self.first_part as usize..self.first_part as usize + self.head.arity()
    }
}

#[derive(Default)]
pub struct Terms {
    terms: IndexVec<TermId, Term>,
    /// The parts of each term in turn.
    parts: Vec<TermId>,
    /// The number of unifications so far.
    time: u32,
    /// The number of terms after each.
    sizes: Vec<u32>,
    /// Terms made or visited since the caller last took it.
    pub work: usize,
    pub sets: FieldSets,
    /// Only when inference is watched.
    pub journal: Option<Box<Journal>>,
}

/// Two shapes that cannot be made equal.
pub struct Mismatch;

impl Terms {
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn make(&mut self, head: Head, parts: &[TermId], level: u32) -> TermId {
        self.work += 1;
        debug_assert_eq!(parts.len(), head.arity());
        let first_part = self.parts.len() as u32;
        self.parts.extend_from_slice(parts);
        if let Some(journal) = &mut self.journal {
            journal.births.push(Birth::Made(journal.origin));
        }
        self.terms.push(Term { head, rank: 0, first_part, level, link: None })
    }

    pub fn find(&self, term: TermId) -> TermId {
        self.find_at(term, self.time)
    }

    fn find_at(&self, mut term: TermId, time: u32) -> TermId {
        while let Some((next, made)) = self.terms[term].link
            && made.get() <= time
        {
            term = next;
        }
        term
    }

    /// The head of a term and its parts.
    pub fn view(&self, term: TermId) -> (Head, &[TermId]) {
        self.own(self.find(term))
    }

    /// The same as they were when it was made.
    pub fn own(&self, term: TermId) -> (Head, &[TermId]) {
        (self.terms[term].head, &self.parts[self.terms[term].parts()])
    }

    pub fn level(&self, term: TermId) -> u32 {
        self.terms[self.find(term)].level
    }

    fn note_birth(&mut self, term: TermId, birth: Birth) {
        self.journal.iter_mut().for_each(|journal| journal.births[term] = birth);
    }

    /// Makes two terms equal. On a mismatch both read as they did before.
    pub fn unify(&mut self, a: TermId, b: TermId) -> Result<(), Mismatch> {
        let time = NonZeroU32::MIN.saturating_add(self.time);
        self.time = time.get();
        let mut later = Vec::new();
        let mut now = Some(Equation { sides: [a, b], within: None });
        while let Some(equation) = now.take().or_else(|| later.pop()) {
            self.work += 1;
            let [a, b] = equation.sides.map(|side| self.find(side));
            if a == b {
                continue;
            }
            let (x, y) = (self.terms[a], self.terms[b]);
            let weight = |term: Term| (term.head != Head::Unknown, term.rank);
            let mut root = if weight(x) < weight(y) { b } else { a };
            if x.head == y.head {
                let parts = x.parts().zip(y.parts()).enumerate().rev();
                later.extend(parts.map(|(index, (own, theirs))| Equation {
                    sides: [self.parts[own], self.parts[theirs]],
                    within: Some(([a, b], index as u32)),
                }));
            } else if x.head != Head::Unknown && y.head != Head::Unknown {
                let Some(both) = self.joined_records([a, b], &mut later) else {
                    self.journal.is_some().then(|| self.note_failure(equation));
                    self.time -= 1;
                    return Err(Mismatch);
                };
                root = both;
            }
            self.journal.is_some().then(|| self.note_joining(equation, root));
            for child in [a, b].into_iter().filter(|&child| child != root) {
                self.terms[child].link = Some((root, time));
            }
            self.terms[root].rank =
                self.terms[root].rank.saturating_add(u8::from(weight(x) == weight(y)));
            self.lower(root, x.level.min(y.level));
        }
        self.sizes.push(self.terms.len() as u32);
        Ok(())
    }

    /// A record with the fields of both, if each that lacks some may have more. With no way to add a
    /// field to a value, this is all that unifying their rows would do.
    fn joined_records(&mut self, both: [TermId; 2], later: &mut Vec<Equation>) -> Option<TermId> {
        let [x, y] = both.map(|record| self.terms[record]);
        let mut fields = Vec::new();
        for record in [x, y] {
            let names = self.sets.of(record.head)?.iter().cloned();
            fields.extend(names.zip(self.parts[record.parts()].iter().copied()));
        }
        self.work += 4 * fields.len();
        fields.order();
        fields.dedup_by(|one, other| one.0 == other.0);
        for (index, name) in self.sets.of(x.head)?.iter().enumerate().rev() {
            let sides = self
                .sets
                .part(y.head, name)
                .map(|place| [self.own(both[0]).1[index], self.own(both[1]).1[place]]);
            later.extend(sides.map(|sides| Equation { sides, within: Some((both, index as u32)) }));
        }
        let closed =
            [x.head, y.head].map(|head| matches!(head, Head::Record(..)).then(|| head.arity()));
        if fields.len() > limits::FIELDS
            || closed.iter().flatten().any(|&count| count != fields.len())
        {
            return None;
        }
        let (names, parts): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
        let head = self.sets.head(names, closed == [None; 2]);
        let joined = self.make(head, &parts, x.level.max(y.level));
        self.terms[joined].rank = x.rank.max(y.rank).saturating_add(1);
        self.note_birth(joined, Birth::Joined(both));
        Some(joined)
    }

    /// Keeps the `let`s inside `level` from generalising `term`.
    pub fn lower(&mut self, term: TermId, level: u32) {
        let mut later = Vec::new();
        let mut now = Some(term);
        while let Some(term) = now.take().or_else(|| later.pop()) {
            let root = self.find(term);
            let term = &mut self.terms[root];
            if term.level > level {
                self.work += 1;
                term.level = level;
                later.extend(&self.parts[term.parts()]);
            }
        }
    }

    /// Copies, at `level`, the part of `scheme` whose level is above `outer`.
    pub fn instantiate(&mut self, scheme: TermId, outer: u32, level: u32) -> TermId {
        let mut copies = FxHashMap::default();
        let mut unfinished = Vec::new();
        let mut copy = |this: &mut Self, unfinished: &mut Vec<TermId>, part: TermId| {
            let term = this.find(part);
            let original = this.terms[term];
            if original.level <= outer {
                return if this.journal.is_some() { part } else { term };
            }
            *copies.entry(term).or_insert_with(|| {
                let parts = Few::from_slice(&this.parts[original.parts()]);
                let copy = this.make(original.head, &parts, level);
                if let Some(journal) = &this.journal {
                    this.note_birth(copy, Birth::Copied(journal.origin.span, part));
                }
                unfinished.push(copy);
                copy
            })
        };
        let instance = copy(self, &mut unfinished, scheme);
        while let Some(term) = unfinished.pop() {
            for place in self.terms[term].parts() {
                let part = self.parts[place];
                self.parts[place] = copy(self, &mut unfinished, part);
            }
        }
        instance
    }

    /// Every representative, parts first. If a shape contains itself, the error is the number,
    /// from 0, of the unification that first made one do so.
    pub fn order(&self) -> Result<Vec<TermId>, usize> {
        self.order_at(self.time, self.len()).ok_or_else(|| {
            // A later copy of such a shape contains itself from the start, and so must not count.
            let moments: Vec<(u32, &u32)> = (1..).zip(&self.sizes).collect();
            moments.partition_point(|&(time, &size)| self.order_at(time, size as usize).is_some())
        })
    }

    fn order_at(&self, time: u32, size: usize) -> Option<Vec<TermId>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }
        let mut visits: IndexVec<TermId, Visit> = index_vec![Visit::New; self.terms.len()];
        let mut order = Vec::new();
        let mut stack = Vec::new();
        for start in self.terms.indices().take(size) {
            stack.push((self.find_at(start, time), false));
            while let Some((term, parts_done)) = stack.pop() {
                match visits[term] {
                    Visit::Done => {}
                    Visit::Open if parts_done => {
                        visits[term] = Visit::Done;
                        order.push(term);
                    }
                    Visit::Open => return None,
                    Visit::New => {
                        visits[term] = Visit::Open;
                        stack.push((term, true));
                        let parts = self.parts[self.terms[term].parts()].iter();
                        stack.extend(parts.map(|&part| (self.find_at(part, time), false)));
                    }
                }
            }
        }
        Some(order)
    }
}
