//! The rules Same, Effect, Latent, Instance and Capture, on the labelled types of `constraints`.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::atoms::{Atom, Atoms};
use super::report::RegionRule;
use crate::constraints::{Constraints, Quantifier, Type};
use crate::diagnostic::{Code, Fault};
use crate::graph::{EdgeKind, NodeId};
use crate::limits::Budget;
use crate::shapes::{Head, Shapes};
use crate::syntax::{BinderId, ExprId, ExprKind, Program};

/// A `let` whose value is a function.
pub struct Definition {
    pub binder: BinderId,
    /// The `let`. An atom whose top is above it is fixed.
    pub home: ExprId,
    pub value: ExprId,
    pub function: ExprId,
    pub ty: Type,
    /// The atom at each position of its type, in pre-order.
    positions: Vec<Atom>,
    /// For each position, the first that has the same atom, unless that atom is fixed.
    firsts: Vec<Option<usize>>,
    /// For each arrow that is not fixed, its position and the positions in its effect.
    effects: Vec<(usize, Vec<usize>)>,
    /// For each such arrow, an effect variable for the fixed atoms in its effect, which all uses share.
    bundles: FxHashMap<usize, Atom>,
    /// The count of changes when its scheme was last worked out.
    seen: u64,
}

/// What the steps tell of, besides the outcome.
pub enum Note {
    /// The regions of these two constructors became one, by a constraint of this expression.
    Same(ExprId, [ExprId; 2]),
    Capture {
        definition: usize,
        region: Atom,
    },
}

pub struct Inference<'a> {
    pub program: &'a Program,
    pub shapes: &'a Shapes,
    pub constraints: &'a Constraints,
    pub rule: RegionRule,
    pub atoms: Atoms,
    /// In the order in which their values end.
    pub definitions: Vec<Definition>,
    pub definition_of: IndexVec<BinderId, Option<usize>>,
    pub stores: IndexVec<ExprId, Option<Atom>>,
    /// For each function, the atoms that its body itself stores in, reads or calls.
    pub touched: FxHashMap<ExprId, Vec<Atom>>,
    pub notes: Vec<Note>,
}

/// Fails on the forms that regions do not take.
pub fn check_forms(program: &Program) -> Result<(), Fault> {
    for (id, expr) in program.exprs.iter_enumerated() {
        let is_function = || {
            matches!(
                program.exprs[program.definiens(id)].kind,
                ExprKind::Lam { .. } | ExprKind::Make { label: None, .. }
            )
        };
        let message = if matches!(expr.kind, ExprKind::Fork { .. }) {
            "regions do not take threads, since a thread may outlive the `letregion` around it"
        } else if matches!(expr.kind, ExprKind::Fix { .. })
            && !is_function()
            && !program.is_while(id)
        {
            "regions take `fix` only around a function"
        } else {
            continue;
        };
        return Err(Fault::new(Code::Unsupported, expr.span, message));
    }
    Ok(())
}

impl<'a> Inference<'a> {
    pub fn new(
        program: &'a Program,
        (shapes, constraints): (&'a Shapes, &'a Constraints),
        rule: RegionRule,
        budget: &mut Budget,
    ) -> Result<Self, Fault> {
        let (definition_of, stores) =
            (index_vec![None; program.binders.len()], index_vec![None; program.exprs.len()]);
        let (atoms, definitions, touched, notes) = Default::default();
        let mut this = Inference {
            program,
            shapes,
            constraints,
            rule,
            atoms,
            definitions,
            definition_of,
            stores,
            touched,
            notes,
        };
        this.find_definitions();
        this.anchor(budget)?;
        this.same();
        this.close(budget)?;
        Ok(this)
    }

    pub fn positions(&self, ty: Type) -> Vec<Atom> {
        let mut atoms = Vec::new();
        self.shapes.for_each_position(ty.shape, |position| {
            let (label, is_arrow) =
                (ty.at(position.offset), self.shapes.all[position.shape].head == Head::Function);
            atoms.extend(
                [Some(Atom::region(label)), is_arrow.then(|| Atom::effect(label))]
                    .into_iter()
                    .flatten(),
            );
        });
        atoms
    }

    fn find_definitions(&mut self) {
        for (id, home) in self.program.binding_order() {
            let Some((home, &ExprKind::Let { binder, .. })) =
                home.map(|it| (it, &self.program.exprs[it].kind))
            else {
                continue;
            };
            let (function, ty) = (self.program.definiens(id), self.constraints.of_binder[binder]);
            if matches!(self.program.exprs[function].kind, ExprKind::Lam { .. }) {
                let own = self.program.exprs[id]
                    .kind
                    .bindings()
                    .first()
                    .filter(|_| id != function)
                    .map(|it| it.0);
                own.into_iter()
                    .chain([binder])
                    .for_each(|name| self.definition_of[name] = Some(self.definitions.len()));
                let (firsts, effects, bundles) = Default::default();
                let positions = self.positions(ty);
                self.definitions.push(Definition {
                    binder,
                    home,
                    value: id,
                    function,
                    ty,
                    positions,
                    firsts,
                    effects,
                    bundles,
                    seen: u64::MAX,
                });
            }
        }
    }

    /// A type is visible up to the expression around its own, and a variable's up to what binds it.
    fn anchor(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        let (program, constraints) = (self.program, self.constraints);
        let mut tops: IndexVec<NodeId, ExprId> =
            index_vec![ExprId::new(0); constraints.node_count()];
        let outside = [(constraints.of_expr[program.root()], program.exprs.next_idx())];
        let inside = program.exprs.iter_enumerated().flat_map(|(id, expr)| {
            let variables = expr.kind.bindings().into_iter().map(|it| constraints.of_binder[it.0]);
            variables
                .chain(expr.kind.children().into_iter().map(|it| constraints.of_expr[it]))
                .map(move |ty| (ty, id))
        });
        for (ty, top) in inside.chain(outside) {
            budget.spend(self.shapes.all[ty.shape].size as usize)?;
            ty.labels(self.shapes).for_each(|label| tops[label] = top);
        }
        tops.into_iter().for_each(|top| _ = self.atoms.add_label(top));
        Ok(())
    }

    /// The definition that an expression uses with regions of its own.
    pub fn instantiated(&self, expr: ExprId) -> Option<usize> {
        let ExprKind::Var { binder, .. } = self.program.exprs[expr].kind else { return None };
        self.definition_of[binder]
            .filter(|&it| self.rule != RegionRule::Let || expr > self.definitions[it].value)
    }

    /// [Same], and what each function's body touches.
    fn same(&mut self) {
        let (program, constraints) = (self.program, self.constraints);
        let mut around: IndexVec<ExprId, Option<ExprId>> = index_vec![None; program.exprs.len()];
        for (id, expr) in program.exprs.iter_enumerated().rev() {
            let inner =
                if matches!(expr.kind, ExprKind::Lam { .. }) { Some(id) } else { around[id] };
            expr.kind.children().into_iter().for_each(|child| around[child] = inner);
            if let (ExprKind::App { function, .. }, Some(owner)) = (&expr.kind, around[id]) {
                self.touched
                    .entry(owner)
                    .or_default()
                    .push(Atom::effect(constraints.of_expr[*function].label));
            }
        }
        // A constructor that stores in each region, to name it by.
        let mut makers: FxHashMap<Atom, ExprId> = FxHashMap::default();
        for constraint in &constraints.all {
            let (origin, ends) = (constraint.origin, [constraint.from, constraint.to]);
            let site = if let EdgeKind::Open(site) | EdgeKind::Close(site) = constraint.kind {
                Some(&constraints.sites[site])
            } else {
                None
            };
            let is_instance = site.is_some_and(|it| {
                matches!(it.quantifier, Quantifier::Universal(_))
                    && self.instantiated(it.expr).is_some()
            });
            let [from, to] = ends.map(|end| self.atoms.find(Atom::region(end)));
            match ends.map(|end| constraints.variable(end).is_some()) {
                [true, true] if is_instance => {}
                [true, true] => {
                    self.atoms.merge(from, to);
                    self.atoms.merge(Atom::effect(ends[0]), Atom::effect(ends[1]));
                    let known = [from, to].map(|root| makers.remove(&root));
                    self.notes.extend(
                        known[0].zip(known[1]).map(|(one, other)| Note::Same(origin, [one, other])),
                    );
                    makers
                        .extend(known[0].or(known[1]).map(|maker| (self.atoms.find(from), maker)));
                }
                // A written constraint may name a constant that is elsewhere.
                _ if !program.exprs[origin]
                    .kind
                    .labels()
                    .iter()
                    .any(|it| ends.contains(&NodeId::new(it.index()))) => {}
                [is_read, _] => {
                    if !is_read {
                        self.stores[origin] = Some(to);
                        makers.entry(to).or_insert(origin);
                    }
                    around[origin].inspect(|&it| {
                        self.touched.entry(it).or_default().push(if is_read { from } else { to })
                    });
                }
            }
        }
    }

    /// Applies the other rules in post-order, going back over each recursive definition until it is stable.
    fn close(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        let program = self.program;
        let mut is_in_recursion = vec![false; self.definitions.len()];
        let mut covered_from = program.exprs.next_idx();
        for (index, definition) in self.definitions.iter().enumerate().rev() {
            is_in_recursion[index] = definition.value >= covered_from;
            if !is_in_recursion[index] && self.is_recursive(index) {
                covered_from = program.exprs[definition.value].first;
            }
        }
        let mut id = ExprId::new(0);
        while let Some(expr) = program.exprs.get(id) {
            if let Some(definition) = self.instantiated(id) {
                self.instantiate(definition, self.constraints.of_expr[id]);
            } else if let (ExprKind::Lam { body, .. }, false) =
                (&expr.kind, self.rule == RegionRule::Naive)
            {
                let latent = Atom::effect(self.constraints.of_expr[id].label);
                self.effect(id, *body).into_iter().for_each(|atom| self.atoms.hold(latent, atom));
            }
            let ended = self.definitions.binary_search_by_key(&id, |it| it.value).ok();
            id += 1;
            if let Some(index) = ended {
                self.generalise(index);
                let has_changed =
                    std::mem::replace(&mut self.definitions[index].seen, self.atoms.changes)
                        != self.atoms.changes;
                let first = self.definitions.partition_point(|it| it.value < expr.first);
                if self.is_recursive(index) && has_changed {
                    id = expr.first;
                } else if !is_in_recursion[index]
                    && (if self.is_recursive(index) { first } else { index }..=index)
                        .any(|it| self.capture(it))
                {
                    id = if self.is_recursive(index) { expr.first } else { id - 1 };
                }
            }
            budget.spend(4 + std::mem::take(&mut self.atoms.work))?;
        }
        Ok(())
    }

    fn is_recursive(&self, definition: usize) -> bool {
        matches!(self.program.exprs[self.definitions[definition].value].kind, ExprKind::Fix { .. })
    }

    /// [Effect]: what a function's body touches, cut down to what is visible at it.
    fn effect(&mut self, function: ExprId, body: ExprId) -> Vec<Atom> {
        let touched = self.touched.get(&function).cloned().unwrap_or_default();
        let mut effect = self.atoms.closure(touched, |_, top| top <= body);
        effect.retain(|&atom| self.atoms.top(atom) > body);
        effect
    }

    fn is_fixed(&mut self, definition: usize, atom: Atom) -> bool {
        let Definition { home, ty, .. } = self.definitions[definition];
        self.atoms.top(atom) > home
            || self.atoms.find(atom) == self.atoms.find(Atom::region(ty.label))
    }

    /// The first position of each atom in a definition's type that is not fixed.
    fn own_positions(&mut self, definition: usize) -> (FxHashMap<Atom, usize>, Vec<Option<usize>>) {
        let mut own = FxHashMap::default();
        let positions = self.definitions[definition].positions.clone();
        let first = |(place, atom)| {
            (!self.is_fixed(definition, atom))
                .then(|| *own.entry(self.atoms.find(atom)).or_insert(place))
        };
        let firsts = positions.into_iter().enumerate().map(first).collect();
        (own, firsts)
    }

    /// The atoms in the effect at one position, but for effect variables that only the definition sees.
    fn latent(
        &mut self,
        definition: usize,
        place: usize,
        own: &FxHashMap<Atom, usize>,
    ) -> Vec<Atom> {
        let Definition { home, ref positions, .. } = self.definitions[definition];
        let members = self.atoms.members(positions[place]);
        self.atoms.closure(members, |atom, top| top <= home && !own.contains_key(&atom))
    }

    fn generalise(&mut self, index: usize) {
        let ((own, firsts), mut effects) = (self.own_positions(index), Vec::new());
        for place in (0..firsts.len()).filter(|&place| firsts[place] == Some(place)) {
            let Definition { home, ref positions, ref mut bundles, .. } = self.definitions[index];
            if !positions[place].is_region() {
                let bundle = *bundles.entry(place).or_insert_with(|| self.atoms.add_label(home));
                let latent = self.latent(index, place, &own);
                for &atom in &latent {
                    self.is_fixed(index, atom).then(|| self.atoms.hold(bundle, atom));
                }
                effects.push((
                    place,
                    latent.iter().filter_map(|atom| own.get(atom).copied()).collect(),
                ));
            }
        }
        (self.definitions[index].firsts, self.definitions[index].effects) = (firsts, effects);
    }

    /// [Instance]. A recursive use does nothing in the first round, when there is no scheme yet.
    fn instantiate(&mut self, definition: usize, instance: Type) {
        let (instance, scheme) = (self.positions(instance), &self.definitions[definition]);
        for (place, first) in scheme.firsts.iter().enumerate() {
            self.atoms.merge(
                instance[place],
                first.map_or(scheme.positions[place], |first| instance[first]),
            );
        }
        for (place, members) in &scheme.effects {
            let renamed = members.iter().map(|&member| instance[member]);
            renamed
                .chain([scheme.bundles[place]])
                .for_each(|atom| self.atoms.hold(instance[*place], atom));
        }
    }

    /// [Capture]. Whether it has merged anything.
    fn capture(&mut self, definition: usize) -> bool {
        let ((own, firsts), before) = (self.own_positions(definition), self.atoms.changes);
        let mut captured: IndexMap<Atom, Atom, FxBuildHasher> = IndexMap::default();
        for place in (0..firsts.len()).rev().filter(|&place| firsts[place].is_some()) {
            let (home, positions) =
                (self.definitions[definition].home, &self.definitions[definition].positions);
            if positions[place].is_region() {
                continue;
            }
            // An arrow's effect variable comes just after its region.
            let (closure, members) = (positions[place - 1], self.atoms.members(positions[place]));
            for atom in self.atoms.closure(members, |_, top| top <= home) {
                if atom.is_region() && !own.contains_key(&atom) && !self.is_fixed(definition, atom)
                {
                    captured.entry(atom).or_insert(closure);
                }
            }
        }
        for (region, closure) in captured {
            self.atoms.merge(region, closure);
            self.notes.push(Note::Capture { definition, region });
        }
        self.atoms.changes != before
    }

    /// [Parameters]: the places among the positions of its type.
    pub fn parameters(&self, definition: usize) -> Vec<usize> {
        let Definition { positions, firsts, .. } = &self.definitions[definition];
        (0..firsts.len())
            .filter(|&place| firsts[place] == Some(place) && positions[place].is_region())
            .collect()
    }
}
