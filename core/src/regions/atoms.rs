//! Regions and effect variables, which together are the *atoms* of a type.
//!
//! No set of visible atoms is kept. An atom knows its *top*, the innermost expression that has all of
//! its mentions inside it. It is visible at just the expressions below its top that it occurs in.

use rustc_hash::FxHashSet;

use crate::graph::NodeId;
use crate::syntax::ExprId;

/// A label's region is an even number, and its effect variable, if it is an arrow's, the next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(u32);

impl Atom {
    pub fn region(label: NodeId) -> Atom {
        Atom(2 * label.raw())
    }

    pub fn effect(label: NodeId) -> Atom {
        Atom(2 * label.raw() + 1)
    }

    pub fn is_region(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

struct Class {
    parent: Atom,
    top: ExprId,
    /// For an effect variable, the atoms that it holds. Their tops are at least its own.
    members: Vec<Atom>,
}

#[derive(Default)]
pub struct Atoms {
    classes: Vec<Class>,
    held: FxHashSet<(Atom, Atom)>,
    /// It grows with each merge and each addition.
    pub changes: u64,
    /// Work that the budget has not been told of.
    pub work: usize,
}

impl Atoms {
    /// Adds the two atoms of the next label, and gives its effect variable.
    pub fn add_label(&mut self, top: ExprId) -> Atom {
        let next = self.classes.len() as u32;
        self.classes.extend([next, next + 1].map(|own| Class {
            parent: Atom(own),
            top,
            members: Vec::new(),
        }));
        Atom(next + 1)
    }

    fn class(&mut self, atom: Atom) -> &mut Class {
        &mut self.classes[atom.0 as usize]
    }

    pub fn find(&mut self, mut atom: Atom) -> Atom {
        self.work += 2;
        while self.class(atom).parent != atom {
            let parent = self.class(atom).parent;
            self.class(atom).parent = self.class(parent).parent;
            atom = self.class(atom).parent;
        }
        atom
    }

    pub fn top(&mut self, atom: Atom) -> ExprId {
        let root = self.find(atom);
        self.class(root).top
    }

    /// Makes an atom, and all that it holds, visible up to `top`.
    pub fn raise(&mut self, atom: Atom, top: ExprId) {
        let (mut next, mut pending) = (Some(atom), Vec::new());
        while let Some(atom) = next.take().or_else(|| pending.pop()) {
            let root = self.find(atom);
            let class = self.class(root);
            if class.top < top {
                class.top = top;
                pending.extend(&class.members);
            }
        }
    }

    pub fn merge(&mut self, one: Atom, other: Atom) {
        let (mut small, mut large) = (self.find(one), self.find(other));
        if small != large {
            let top = self.top(small).max(self.top(large));
            [small, large].into_iter().for_each(|root| self.raise(root, top));
            if self.class(small).members.len() > self.class(large).members.len() {
                (small, large) = (large, small);
            }
            self.class(small).parent = large;
            let members = std::mem::take(&mut self.class(small).members);
            self.class(large).members.extend(members);
            self.changes += 1;
        }
    }

    pub fn hold(&mut self, effect: Atom, member: Atom) {
        let (effect, member) = (self.find(effect), self.find(member));
        self.work += 8;
        if effect != member && self.held.insert((effect, member)) {
            self.class(effect).members.push(member);
            let top = self.top(effect);
            self.raise(member, top);
            self.changes += 1;
        }
    }

    pub fn members(&mut self, effect: Atom) -> Vec<Atom> {
        let root = self.find(effect);
        self.class(root).members.clone()
    }

    /// `starts`, where each effect variable for which `is_opened` holds gives way to its members.
    pub fn closure(
        &mut self,
        mut starts: Vec<Atom>,
        mut is_opened: impl FnMut(Atom, ExprId) -> bool,
    ) -> Vec<Atom> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(atom) = starts.pop() {
            let root = self.find(atom);
            self.work += 8;
            if !seen.insert(root) {
            } else if !root.is_region() && is_opened(root, self.top(root)) {
                starts.extend(&self.class(root).members);
            } else {
                found.push(root);
            }
        }
        found
    }
}
