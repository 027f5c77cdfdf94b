//! Copies each definition once for each shape it is used at, so that a program that needs ML
//! polymorphism gets a simple typing. The copies share their constant labels.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::head::Head;
use super::rules::Typing;
use super::terms::TermId;
use crate::diagnostic::Fault;
use crate::ids::{Few, index_type};
use crate::limits::{self, Budget};
use crate::source::Span;
use crate::syntax::{Binder, BinderId, ExprId, ExprKind, Program, SiteName, SiteNameId};

index_type! {
    /// A shape without variables. Equal shapes have equal indices.
    GroundId
}

type Ground = (Head, Few<GroundId>);

const UNKNOWN: GroundId = GroundId::from_raw_unchecked(0);

/// A `let`'s body is copied before its definition, since the body says which shapes are wanted.
enum Task {
    /// Copy the expression `old` into the slot `new`.
    Copy { old: ExprId, new: ExprId },
    /// Put in `new` one `let` for each shape at which `body` used the variable.
    Define { binder: BinderId, value: ExprId, body: ExprId, new: ExprId },
    /// From here on, the shape variables in `scheme` stand for the matching parts of `ground`.
    Assume { scheme: TermId, ground: GroundId },
}

struct Specialiser<'a> {
    old: &'a Program,
    typing: &'a Typing,
    tasks: Vec<Task>,
    /// The new expressions, parents first.
    tree: IndexVec<ExprId, (ExprKind, Span)>,
    binders: IndexVec<BinderId, Binder>,
    site_names: IndexVec<SiteNameId, SiteName>,
    site_copies: IndexVec<SiteNameId, u32>,
    renamed: IndexVec<BinderId, BinderId>,
    /// For each `let` being copied, the shapes wanted so far, each with its new variable.
    wanted: IndexVec<BinderId, Option<Vec<(GroundId, BinderId)>>>,
    /// Indexed by [`GroundId`].
    grounds: IndexSet<Ground, FxBuildHasher>,
    assumed: IndexVec<TermId, GroundId>,
    work: usize,
}

#[inline(never)]
pub fn specialise(
    program: &mut Program,
    typing: &Typing,
    budget: &mut Budget,
) -> Result<(), Fault> {
    let mut state = Specialiser {
        old: program,
        typing,
        tasks: Vec::new(),
        tree: IndexVec::new(),
        binders: IndexVec::new(),
        site_names: program.site_names.clone(),
        site_copies: index_vec![0; program.site_names.len()],
        renamed: program.binders.indices().collect(),
        wanted: index_vec![None; program.binders.len()],
        grounds: IndexSet::from_iter([(Head::Unknown, Few::new())]),
        assumed: index_vec![UNKNOWN; typing.terms.len()],
        work: 0,
    };
    let root = state.schedule(program.root());
    while let Some(task) = state.tasks.pop() {
        match task {
            Task::Copy { old, new } => state.copy(old, new),
            Task::Define { binder, value, body, new } => state.define(binder, value, body, new),
            Task::Assume { scheme, ground } => state.assume(scheme, ground),
        }
        budget.spend(8 + std::mem::take(&mut state.work))?;
        if state.tree.len() > limits::EXPRESSIONS {
            let what = "expressions once each definition is copied for each of its shapes";
            return Err(limits::exceeded(Span::default(), limits::EXPRESSIONS, what));
        }
    }
    let Specialiser { tree, binders, site_names, .. } = state;
    (program.binders, program.site_names) = (binders, site_names);
    rebuild(program, &tree, root);
    Ok(())
}

/// Replaces the program's expressions by `tree`, in post-order.
fn rebuild(program: &mut Program, tree: &IndexVec<ExprId, (ExprKind, Span)>, root: ExprId) {
    program.exprs.clear();
    let mut placed = index_vec![root; tree.len()];
    let mut stack = vec![(root, false)];
    while let Some((id, children_placed)) = stack.pop() {
        if children_placed {
            let (mut kind, span) = tree[id].clone();
            kind.child_slots().into_iter().for_each(|child| *child = placed[*child]);
            placed[id] = program.push(kind, span);
        } else {
            stack.push((id, true));
            stack.extend(tree[id].0.children().into_iter().rev().map(|child| (child, false)));
        }
    }
}

impl Specialiser<'_> {
    fn schedule(&mut self, old: ExprId) -> ExprId {
        let expr = &self.old.exprs[old];
        let new = self.tree.push((expr.kind.clone(), expr.span));
        self.tasks.push(Task::Copy { old, new });
        new
    }

    fn copy(&mut self, old: ExprId, new: ExprId) {
        let mut kind = self.old.exprs[old].kind.clone();
        if let ExprKind::Let { binder, value, body } = kind {
            self.wanted[binder] = Some(Vec::new());
            let slot = self.tree.next_idx();
            self.tasks.push(Task::Define { binder, value, body: slot, new });
            self.schedule(body);
            return;
        }
        if let ExprKind::Var { binder, .. } = &mut kind {
            *binder = self.variable(*binder, self.typing.of_expr[old]);
        }
        if let ExprKind::NextArm { rest } = &mut kind {
            *rest = self.renamed[*rest];
        }
        if let ExprKind::Var { site: Some(site), .. }
        | ExprKind::Fix { site, .. }
        | ExprKind::Pack { site, .. } = &mut kind
        {
            *site = self.site(*site);
        }
        for (binder, _) in kind.binder_slots() {
            self.renamed[*binder] = self.fresh(*binder);
            *binder = self.renamed[*binder];
        }
        for child in kind.child_slots() {
            *child = self.schedule(*child);
        }
        self.tree[new].0 = kind;
    }

    /// The new variable for a use of `binder` at the shape `instance`.
    fn variable(&mut self, binder: BinderId, instance: TermId) -> BinderId {
        let Some(mut wanted) = self.wanted[binder].take() else { return self.renamed[binder] };
        let ground = self.ground(instance);
        self.work += wanted.len();
        let known = wanted.iter().find(|(shape, _)| *shape == ground).map(|&(_, copy)| copy);
        let copy = known.unwrap_or_else(|| {
            wanted.push((ground, self.fresh(binder)));
            self.binders.last_idx()
        });
        self.wanted[binder] = Some(wanted);
        copy
    }

    fn define(&mut self, binder: BinderId, value: ExprId, mut body: ExprId, new: ExprId) {
        let scheme = self.typing.of_binder[binder];
        let mut wanted = self.wanted[binder].take().unwrap_or_default();
        if wanted.is_empty() {
            wanted.push((self.ground(scheme), self.fresh(binder)));
        }
        let span = self.tree[new].1;
        for (ground, binder) in wanted {
            let value = self.schedule(value);
            self.tasks.push(Task::Assume { scheme, ground });
            body = self.tree.push((ExprKind::Let { binder, value, body }, span));
        }
        self.tree[new] = self.tree[body].clone();
    }

    fn fresh(&mut self, binder: BinderId) -> BinderId {
        self.work += self.old.binders[binder].name.len() / 4;
        self.binders.push(self.old.binders[binder].clone())
    }

    /// The copies of a site are different sites, so they are named apart: `i`, `i/2`, `i/3`.
    fn site(&mut self, site: SiteNameId) -> SiteNameId {
        self.site_copies[site] += 1;
        if self.site_copies[site] == 1 {
            return site;
        }
        let SiteName { name, text, written } = &self.site_names[site];
        let [name, text] = [name, text].map(|own| format!("{own}/{}", self.site_copies[site]));
        self.work += name.len() / 4;
        self.site_names.push(SiteName { name, text, written: *written })
    }

    fn assume(&mut self, scheme: TermId, ground: GroundId) {
        let terms = &self.typing.terms;
        let mut seen = FxHashSet::default();
        let mut pending = vec![(scheme, ground)];
        while let Some((term, ground)) = pending.pop() {
            self.work += 4;
            let term = terms.find(term);
            let (head, parts) = terms.view(term);
            if head == Head::Unknown {
                self.assumed[term] = ground;
            } else if seen.insert(term) {
                let (whole, grounds) = &self.grounds[ground.index()];
                if let (Head::OpenRecord(..), Some(names)) = (head, terms.sets.of(head)) {
                    // It stands for a record that may have more fields.
                    self.assumed[term] = ground;
                    let places = names.iter().filter_map(|name| terms.sets.part(*whole, name));
                    pending.extend(parts.iter().copied().zip(places.map(|place| grounds[place])));
                } else {
                    pending.extend(parts.iter().copied().zip(grounds.iter().copied()));
                }
            }
        }
    }

    /// The shape that `term` stands for under the current assumptions.
    fn ground(&mut self, term: TermId) -> GroundId {
        let terms = &self.typing.terms;
        let whole = terms.find(term);
        let mut known: FxHashMap<TermId, GroundId> = FxHashMap::default();
        let mut pending = vec![whole];
        while let Some(&term) = pending.last() {
            self.work += 8;
            let (head, parts) = terms.view(term);
            let mut grounds = Few::new();
            let waiting = pending.len();
            for &part in parts {
                match known.get(&terms.find(part)) {
                    Some(&ground) => grounds.push(ground),
                    None => pending.push(terms.find(part)),
                }
            }
            if pending.len() == waiting {
                let is_assumed =
                    matches!(head, Head::OpenRecord(..)) && self.assumed[term] != UNKNOWN;
                let ground = if head == Head::Unknown || is_assumed {
                    self.assumed[term]
                } else {
                    GroundId::new(self.grounds.insert_full((head, grounds)).0)
                };
                known.insert(term, ground);
                pending.pop();
            }
        }
        known[&whole]
    }
}
