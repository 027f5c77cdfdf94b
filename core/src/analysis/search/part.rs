//! The independent parts of an annotation search, and the trial of one choice on one part.
//!
//! An annotation changes which edges have brackets, never which labels they join. So flows and
//! escapes stay inside the graph's connected components, whatever is chosen.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::analysis::escape;
use crate::constraints::{Annotation, Binding, EscapeRole};
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, EdgeKind, Graph, NodeId, SiteId};
use crate::limits::{self, Budget};
use crate::partition::Partition;
use crate::paths::Network;
use crate::shapes::PackageId;
use crate::solver::{self, Record};
use crate::syntax::{Program, Role};

/// A part with at most this many candidate positions is searched in full, if the work allows.
pub const EXHAUSTIVE: usize = 10;

/// A position that a class of packages might bind.
type Candidate = (PackageId, u32);

/// Components of the graph that share candidates, renumbered as a graph of their own.
#[derive(Default)]
pub struct Part {
    /// In order.
    pub candidates: Vec<Candidate>,
    nodes: IndexVec<NodeId, NodeId>,
    homes: IndexVec<SiteId, Option<u32>>,
    /// Each constraint, and its edge here if its site renames its label.
    edges: Vec<(EdgeId, Edge)>,
    constructors: Vec<NodeId>,
    destructors: Vec<NodeId>,
}

pub enum Verdict {
    /// Rejected, because of these candidates. There may be none, if a written annotation is at fault.
    Escapes(Vec<usize>),
    Flows(usize),
    /// More flows than were worth counting.
    Worse,
}

/// The parts that hold candidates. `binding` binds nothing in the `open` classes.
pub fn split(
    program: &Program,
    binding: Binding,
    open: &IndexVec<PackageId, bool>,
    budget: &mut Budget,
) -> Result<Vec<Part>, Fault> {
    let constraints = binding.constraints;
    let role = |node: NodeId| program.labels.raw.get(node.index()).map(|label| label.role);
    let mut components = Partition::new(constraints.node_count());
    // Flows end at a destructor, so it does not tie together the labels that it consumes.
    for constraint in constraints.all.iter().filter(|constraint| role(constraint.to).is_none()) {
        components.join(constraint.from.index(), constraint.to.index());
    }
    let mut first_label: FxHashMap<Candidate, NodeId> = FxHashMap::default();
    for label in constraints.nodes() {
        for (_, class, offset) in binding.packages_around(label) {
            budget.spend(4)?;
            if open[class] && binding.shapes.may_bind(class, offset) {
                components.join(
                    label.index(),
                    first_label.entry((class, offset)).or_insert(label).index(),
                );
            } else if binding.annotation[class].binary_search(&offset).is_ok() {
                break;
            }
        }
    }

    let mut candidates: Vec<(Candidate, NodeId)> = first_label.into_iter().collect();
    candidates.sort_unstable();
    let mut parts: Vec<(Part, Vec<EdgeId>)> = Vec::new();
    let mut part_of: Vec<Option<u32>> = vec![None; constraints.node_count()];
    for (candidate, label) in candidates {
        let part = *part_of[components.find(label.index())].get_or_insert_with(|| {
            parts.push(Default::default());
            parts.len() as u32 - 1
        });
        parts[part as usize].0.candidates.push(candidate);
    }
    for (id, constraint) in constraints.all.iter_enumerated() {
        if let Some(part) = part_of[components.find(constraint.from.index())] {
            parts[part as usize].1.push(id);
        }
    }
    Ok(parts.into_iter().map(|(part, edges)| part.fill(binding, &edges, role)).collect())
}

impl Part {
    fn fill(
        mut self,
        binding: Binding,
        edges: &[EdgeId],
        role: impl Fn(NodeId) -> Option<Role>,
    ) -> Part {
        let constraints = binding.constraints;
        // Keeping the nodes in order keeps each `unpack`'s labels together.
        self.nodes = edges
            .iter()
            .flat_map(|&id| [constraints.all[id].from, constraints.all[id].to])
            .collect();
        self.nodes.raw.sort_unstable();
        self.nodes.raw.dedup();
        let local =
            |node: NodeId| NodeId::new(self.nodes.raw.partition_point(|&other| other < node));
        let mut sites = FxHashMap::default();
        for &id in edges {
            let constraint = constraints.all[id];
            let mut site = |site| {
                *sites.entry(site).or_insert_with(|| self.homes.push(constraints.home(site)))
            };
            let kind = match constraint.kind {
                EdgeKind::Plain => EdgeKind::Plain,
                EdgeKind::Open(global) => EdgeKind::Open(site(global)),
                EdgeKind::Close(global) => EdgeKind::Close(site(global)),
            };
            self.edges
                .push((id, Edge { from: local(constraint.from), to: local(constraint.to), kind }));
        }
        let with_role = |wanted| {
            self.nodes.indices().filter(|&node| role(self.nodes[node]) == Some(wanted)).collect()
        };
        (self.constructors, self.destructors) =
            (with_role(Role::Constructor), with_role(Role::Destructor));
        self
    }

    /// What one trial costs, with a little for setting it up.
    pub fn size(&self) -> usize {
        16 + self.nodes.len() + self.edges.len()
    }

    /// The number of choices, or for a large part a number beyond any allowance.
    pub fn wanted_trials(&self) -> usize {
        1 << self.candidates.len().min(EXHAUSTIVE + 1)
    }

    /// Writes a choice for this part's candidates into `annotation`.
    pub fn choose(&self, choice: &[bool], annotation: &mut Annotation) {
        for (&(class, offset), &bound) in self.candidates.iter().zip(choice) {
            match (annotation[class].binary_search(&offset), bound) {
                (Err(place), true) => annotation[class].insert(place, offset),
                (Ok(place), false) => drop(annotation[class].remove(place)),
                _ => {}
            }
        }
    }

    /// Analyses this part under `binding`, counting flows only up to `at_most`.
    pub fn judge(
        &self,
        binding: Binding,
        at_most: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Verdict, Fault> {
        budget.spend(self.size())?;
        let edge =
            |&(id, edge): &(EdgeId, Edge)| match binding.edge(&binding.constraints.all[id]).kind {
                EdgeKind::Plain => Edge { kind: EdgeKind::Plain, ..edge },
                EdgeKind::Open(_) | EdgeKind::Close(_) => edge,
            };
        let graph = Graph {
            scopes: self.nodes.iter().map(|&node| binding.scope(node)).collect(),
            homes: self.homes.clone(),
            edges: self.edges.iter().map(edge).collect(),
        };
        let summaries = solver::solve(&graph, Record::Nothing, budget)?.summaries;

        let roles: IndexVec<NodeId, EscapeRole> =
            self.nodes.iter().map(|&node| binding.escape_role(node)).collect();
        if escape::opened_labels(&roles).next().is_some() {
            let escapes = escape::check(&graph, &Network::new(&graph, &summaries), &roles, budget)?;
            if !escapes.is_empty() {
                let culprit = |escape: &escape::Escape| {
                    let (_, class, offset) = binding.binder(self.nodes[escape.bound])?;
                    self.candidates.binary_search(&(class, offset)).ok()
                };
                return Ok(Verdict::Escapes(escapes.iter().filter_map(culprit).collect()));
            }
        }
        let at_most = at_most.unwrap_or(limits::FLOWS);
        let flows = solver::count_flows(
            &graph,
            &summaries,
            &self.constructors,
            &self.destructors,
            at_most,
            budget,
        )?;
        Ok(flows.map_or(Verdict::Worse, Verdict::Flows))
    }
}
