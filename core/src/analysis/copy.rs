//! Inference by copying constraints: the paper's COPY, on Mossin's chapter 5.
//!
//! There are plain constraints only. A definition's are simplified to a scheme, which mentions
//! just the labels of its type, labels of its environment and constants, and each use gets a copy
//! of that. A package is the dual: its scheme comes from the `unpack`s that it reaches, and each
//! `pack` gets a copy. Schemes start empty and are worked out again until none grows, which for
//! `fix` is Kleene-Mycroft iteration.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::closed::{Cause, Closed, Constants, Round};
use crate::constraints::{Binding, DefinitionId, Nesting, Quantifier};
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, EdgeKind, Graph, NodeId, SiteId};
use crate::limits::Budget;
use crate::paths::Direction;
use crate::reach::Reach;
use crate::shapes::PackageId;
use crate::solver::{Reason, Record};
use crate::syntax::Program;

/// The work of one copied constraint, which is a hash lookup and two insertions.
const COPY_COST: usize = 24;

/// One side of a constraint in a scheme.
#[derive(Clone, Copy)]
enum Term {
    /// The label at this offset in the generic type, which each site replaces.
    Quantified(u32),
    /// A constant or a label of the environment, which stays.
    Fixed(NodeId),
}

/// A growing set of constraints `a ≤ b`.
struct Inequalities {
    above: IndexVec<NodeId, Vec<NodeId>>,
    below: IndexVec<NodeId, Vec<NodeId>>,
    /// The number of the last search that saw each label.
    seen: IndexVec<NodeId, u32>,
    searches: u32,
}

struct Inference<'a, 'b> {
    binding: Binding<'a>,
    graph: &'a Graph,
    record: Record,
    budget: &'a mut Budget<'b>,
    set: Inequalities,
    copied: FxHashSet<(NodeId, NodeId)>,
    closed: Closed,
    nesting: Nesting,
    /// The definitions whose schemes may be out of date. The least is the innermost and earliest.
    stale: BTreeSet<DefinitionId>,
    rounds: FxHashMap<Quantifier, u32>,
}

#[inline(never)]
pub fn close(
    program: &Program,
    binding: Binding,
    graph: &Graph,
    constants: &Constants,
    record: Record,
    budget: &mut Budget,
) -> Result<Closed, Fault> {
    let constraints = binding.constraints;
    let mut uses: IndexVec<DefinitionId, Vec<SiteId>> =
        index_vec![Vec::new(); constraints.definitions.len()];
    let mut packs: IndexVec<PackageId, Vec<SiteId>> =
        index_vec![Vec::new(); binding.annotation.len()];
    for (id, site) in constraints.sites.iter_enumerated() {
        match (constraints.instantiated(id), site.quantifier) {
            (Some(definition), _) => uses[definition].push(id),
            (_, Quantifier::Existential(class)) if !binding.annotation[class].is_empty() => {
                packs[class].push(id)
            }
            (None, Quantifier::Universal(_) | Quantifier::Existential(_)) => {}
        }
    }

    let mut inference = Inference {
        binding,
        graph,
        record,
        budget,
        set: Inequalities::given(graph),
        copied: FxHashSet::default(),
        closed: Closed::default(),
        nesting: Nesting::new(program, constraints),
        stale: constraints.definitions.indices().collect(),
        rounds: FxHashMap::default(),
    };
    loop {
        while let Some(definition) = inference.stale.pop_first() {
            inference.generalise(program, definition, &uses[definition])?;
        }
        // Constraints travel from an `unpack` back to the packs before it, so go backwards.
        let before = inference.closed.derived.len();
        for packs in packs.iter().rev().filter(|packs| !packs.is_empty()) {
            inference.constrain_packages(packs)?;
        }
        if inference.closed.derived.len() == before {
            return inference.flows(constants);
        }
    }
}

impl Inference<'_, '_> {
    /// [Let] and [Fix] find the scheme, and [Inst] copies it at each use.
    fn generalise(
        &mut self,
        program: &Program,
        definition: DefinitionId,
        uses: &[SiteId],
    ) -> Result<(), Fault> {
        let Some(&first) = uses.first() else { return Ok(()) };
        let before = self.closed.derived.len();
        let scheme = self.scheme(first)?;
        uses.iter().try_for_each(|&site| self.instantiate(&scheme, site))?;

        let constraints = self.binding.constraints;
        let body = constraints.definitions[definition].body;
        if (program.exprs[body].first..=body).contains(&constraints.sites[first].expr) {
            self.note_round(first, before);
        }
        Ok(())
    }

    /// [Unpack] has put constraints on the bound labels, and [Pack] must satisfy them.
    fn constrain_packages(&mut self, packs: &[SiteId]) -> Result<(), Fault> {
        let before = self.closed.derived.len();
        for &site in packs.iter().rev() {
            let scheme = self.scheme(site)?;
            self.instantiate(&scheme, site)?;
        }
        self.note_round(packs[0], before);
        Ok(())
    }

    /// The constraints that hold of the labels that `site` renames, with all others left out.
    fn scheme(&mut self, site: SiteId) -> Result<Vec<(Term, Term)>, Fault> {
        let Binding { shapes, constraints, .. } = self.binding;
        let generic = constraints.sites[site].generic;
        let is_pack = constraints.instantiated(site).is_none();

        // For each position, whether the site's values come in there, and whether they go out.
        let mut ports = Vec::new();
        shapes.for_each_position(generic.shape, |position| {
            let renamed = self.binding.renames(site, generic.at(position.offset));
            let (input, output) = (position.variance.is_input(), position.variance.is_output());
            let (input, output) = if is_pack { (output, input) } else { (input, output) };
            ports.push((renamed && input, renamed && output));
        });
        self.budget.spend(ports.len())?;
        let is_fixed =
            |node: NodeId| node.index() < constraints.constants || self.graph.has_loops(node, site);
        let as_output = |node: NodeId| {
            let offset = node.raw().checked_sub(generic.label.raw())?;
            ports.get(offset as usize)?.1.then_some(Term::Quantified(offset))
        };

        let mut scheme = Vec::new();
        for (offset, &(input, output)) in (0..).zip(&ports) {
            let (label, own) = (generic.at(offset), Term::Quantified(offset));
            if input {
                for upper in self.set.reach(label, Direction::Forward, is_fixed, self.budget)? {
                    let upper =
                        if is_fixed(upper) { Some(Term::Fixed(upper)) } else { as_output(upper) };
                    scheme.extend(upper.map(|upper| (own, upper)));
                }
            }
            if output {
                let lowers = self.set.reach(label, Direction::Backward, is_fixed, self.budget)?;
                scheme.extend(
                    lowers
                        .into_iter()
                        .filter(|&lower| is_fixed(lower))
                        .map(|lower| (Term::Fixed(lower), own)),
                );
            }
        }
        Ok(scheme)
    }

    /// Adds the scheme's constraints, with the site's own labels put for the quantified ones.
    fn instantiate(&mut self, scheme: &[(Term, Term)], site: SiteId) -> Result<(), Fault> {
        self.budget.spend(1 + COPY_COST * scheme.len())?;
        let at = self.binding.constraints.sites[site];
        let original_and_copy = |term| match term {
            Term::Quantified(offset) => (at.generic.at(offset), at.instance.at(offset)),
            Term::Fixed(node) => (node, node),
        };
        let before = self.closed.derived.len();
        for &(lower, upper) in scheme {
            let ((entry, from), (exit, to)) = (original_and_copy(lower), original_and_copy(upper));
            if from != to && self.copied.insert((from, to)) {
                self.set.add(from, to);
                self.closed.derive(
                    from,
                    to,
                    Cause::Copy(Reason { site, entry, exit }),
                    self.record,
                )?;
            }
        }
        if self.closed.derived.len() > before {
            self.stale.extend(self.nesting.around(at.expr));
        }
        Ok(())
    }

    fn note_round(&mut self, site: SiteId, after: usize) {
        if self.record == Record::Reasons {
            let subject = self.binding.constraints.sites[site].quantifier;
            let number = *self.rounds.entry(subject).and_modify(|number| *number += 1).or_insert(1);
            self.closed.rounds.push(Round {
                subject,
                number,
                changed: self.closed.derived.len() > after,
                after,
            });
        }
    }

    /// With every copy made, a flow is a plain path.
    fn flows(mut self, constants: &Constants) -> Result<Closed, Fault> {
        let above = &self.set.above;
        let pairs = above
            .iter_enumerated()
            .flat_map(|(lower, uppers)| uppers.iter().map(move |&upper| (lower, upper)));
        let next = Adjacency::new(above.len(), pairs);
        let is_destructor =
            |node: NodeId| node.index() < constants.count() && above[node].is_empty();
        let sources = &constants.constructors;
        let reach = Reach::new(&next, sources.iter().copied(), is_destructor, self.budget)?;
        self.closed.flows = reach.pairs(sources, self.budget)?;
        Ok(self.closed)
    }
}

impl Inequalities {
    fn given(graph: &Graph) -> Inequalities {
        let none = index_vec![Vec::new(); graph.node_count()];
        let seen = index_vec![0; graph.node_count()];
        let mut set = Inequalities { above: none.clone(), below: none, seen, searches: 0 };
        for edge in graph.edges.iter().filter(|edge| edge.kind == EdgeKind::Plain) {
            set.add(edge.from, edge.to);
        }
        set
    }

    fn add(&mut self, lower: NodeId, upper: NodeId) {
        self.above[lower].push(upper);
        self.below[upper].push(lower);
    }

    /// The other labels above or below `start`, by transitivity, looking no further than a `stop`.
    fn reach(
        &mut self,
        start: NodeId,
        direction: Direction,
        stop: impl Fn(NodeId) -> bool,
        budget: &mut Budget,
    ) -> Result<Vec<NodeId>, Fault> {
        let neighbours = if direction == Direction::Forward { &self.above } else { &self.below };
        self.searches += 1;
        self.seen[start] = self.searches;
        let mut found = vec![start];
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            next += 1;
            if node == start || !stop(node) {
                budget.spend(2 + neighbours[node].len())?;
                let is_new = |&label: &NodeId| {
                    std::mem::replace(&mut self.seen[label], self.searches) != self.searches
                };
                found.extend(neighbours[node].iter().copied().filter(is_new));
            }
        }
        found.remove(0);
        Ok(found)
    }
}
