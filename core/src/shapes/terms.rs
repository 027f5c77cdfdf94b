//! Unification of shapes, with levels for generalisation (Rémy's technique).
//!
//! There is no occurs check during unification, where it costs quadratic time. Links are never
//! compressed and carry the time they were made, so the first cycle can be found afterwards.

use std::num::NonZeroU32;
use std::ops::Range;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::head::Head;
use crate::ids::{Few, index_type};

index_type! {
    /// A shape under inference.
    TermId
}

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
    /// Terms made or visited since the caller last took it.
    pub work: usize,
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
        let term = &self.terms[self.find(term)];
        (term.head, &self.parts[term.parts()])
    }

    /// Makes two terms equal. On a mismatch both read as they did before.
    pub fn unify(&mut self, a: TermId, b: TermId) -> Result<(), Mismatch> {
        let time = NonZeroU32::MIN.saturating_add(self.time);
        self.time = time.get();
        let mut later = Vec::new();
        let mut now = Some((a, b));
        while let Some((a, b)) = now.take().or_else(|| later.pop()) {
            self.work += 1;
            let (a, b) = (self.find(a), self.find(b));
            if a == b {
                continue;
            }
            let (x, y) = (self.terms[a], self.terms[b]);
            if x.head == y.head {
                later.extend(x.parts().zip(y.parts()).map(|(a, b)| (self.parts[a], self.parts[b])));
            } else if x.head != Head::Unknown && y.head != Head::Unknown {
                self.time -= 1;
                return Err(Mismatch);
            }
            let weight = |term: Term| (term.head != Head::Unknown, term.rank);
            let (child, root) = if weight(x) < weight(y) { (a, b) } else { (b, a) };
            self.terms[child].link = Some((root, time));
            self.terms[root].rank += u8::from(weight(x) == weight(y));
            self.lower(root, x.level.min(y.level));
        }
        Ok(())
    }

    fn lower(&mut self, term: TermId, level: u32) {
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
        let mut copy = |this: &mut Self, unfinished: &mut Vec<TermId>, term: TermId| {
            let term = this.find(term);
            let original = this.terms[term];
            if original.level <= outer {
                return term;
            }
            *copies.entry(term).or_insert_with(|| {
                let parts = Few::from_slice(&this.parts[original.parts()]);
                let copy = this.make(original.head, &parts, level);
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
        self.order_at(self.time).ok_or_else(|| {
            let times: Vec<u32> = (1..=self.time).collect();
            times.partition_point(|&time| self.order_at(time).is_some())
        })
    }

    fn order_at(&self, time: u32) -> Option<Vec<TermId>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }
        let mut visits: IndexVec<TermId, Visit> = index_vec![Visit::New; self.terms.len()];
        let mut order = Vec::new();
        let mut stack = Vec::new();
        for start in self.terms.indices() {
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

    /// The term in the syntax of types, cut short where it is deep.
    pub fn show(&self, term: TermId) -> String {
        self.show_within(term, 0, 5)
    }

    fn show_within(&self, term: TermId, context: u8, depth: u8) -> String {
        let (head, parts) = self.view(term);
        let Some(depth) = depth.checked_sub(1) else { return "…".into() };
        let show = |(index, &part)| self.show_within(part, head.precedence_of_part(index), depth);
        let parts: Vec<String> = parts.iter().enumerate().map(show).collect();
        let text = match &parts[..] {
            [] => head.spelling().to_owned(),
            [only] if head == Head::Package => format!("exists . {only}"),
            [only] => format!("{} {only}", head.spelling()),
            several => several.join(&format!(" {} ", head.spelling())),
        };
        if head.precedence() < context { format!("({text})") } else { text }
    }
}
