//! The flows of a program, from the signatures of its modules alone (Mossin, sections 4.4 and 9.1.1).

mod linker;
mod steps;

use index_vec::index_vec;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::signature::{Signature, not_open};
use super::{Notes, UseOptions, UseReport};
use crate::analysis::Analysis;
use crate::diagnostic::{Code, Fault};
use crate::graph::{Edge, EdgeKind, Graph, NodeId, Scope};
use crate::labels::{Flow, Label};
use crate::limits::{self, Budget};
use crate::shapes::Variance;
use crate::solver;
use crate::syntax::Role;
use crate::words::quote;
use linker::{Linker, Term, damaged, fault, of_module};

/// The flows of a linked program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Linked {
    /// Those of each module, with `NAME/` before their names and texts, and then those of the main one.
    pub labels: Vec<Label>,
    /// In the order of the labels.
    pub flows: Vec<Flow>,
}

/// Links modules by their signatures. Each may import the earlier ones by their names, and `main` all.
///
/// ```
/// use labelflow::{Source, UseOptions, link};
///
/// let options = UseOptions::default();
/// let signature = |text| Source::from(text).signature(&options).found;
/// let linked = link(&[("id".into(), signature(r"\x. x"))], &signature("id 1^A +^P 0"), &options);
/// assert!(linked.found.flows.iter().any(|flow| flow.to_string() == "A->P"));
/// ```
pub fn link(
    modules: &[(String, Signature)],
    main: &Signature,
    options: &UseOptions,
) -> UseReport<Linked> {
    UseReport::of("", options, |notes| {
        not_open(options)?;
        let modules = modules.iter().map(|(name, signature)| (Some(name.as_str()), signature));
        Ok(linked(
            &modules.chain([(None, main)]).collect::<Vec<_>>(),
            options.analysis == Analysis::Equality,
            notes,
        )?)
    })
}

fn linked(
    modules: &[(Option<&str>, &Signature)],
    both_ways: bool,
    notes: &mut Notes,
) -> Result<Linked, Fault> {
    let size = modules.iter().map(|(_, it)| it.flows.len() + it.labels.len()).sum();
    let (mut linker, budget) =
        (Linker::default(), &mut Budget::new(limits::work_for_program(size)));
    let (mut exports, mut imports) = (FxHashMap::default(), Vec::new());
    let mut starts = vec![0];
    for &(module, signature) in modules {
        for import in &signature.imports {
            let Some(&export) = exports.get(import.name.as_str()) else {
                let message = format!(
                    "{} imports {}, and no earlier module has that name",
                    of_module(module),
                    quote(&import.name)
                );
                return Err(
                    fault(Code::Unbound, message).help("Give it before its users, as `NAME=FILE`.")
                );
            };
            imports.push((export, linker.read(module, &import.positions)?));
        }
        let export = linker.read(module, &signature.positions)?;
        if let Some(name) = module.filter(|&name| exports.insert(name, export).is_some()) {
            return Err(fault(Code::Label, format!("two modules are named {}", quote(name))));
        }
        starts.push(linker.terms.len());
    }

    // The labels are the nodes after the positions.
    let (first_label, mut labels, mut own_edges) = (linker.terms.len(), Vec::new(), Vec::new());
    for (&(module, signature), range) in modules.iter().zip(starts.windows(2)) {
        let mut nodes: FxHashMap<&str, usize> = FxHashMap::default();
        nodes.extend(
            (range[0]..range[1]).map(|term| (linker.terms[term].position.name.as_str(), term)),
        );
        let prefix = module.map(|name| format!("{name}/")).unwrap_or_default();
        for label in &signature.labels {
            if nodes.insert(&label.name, first_label + labels.len()).is_some() {
                let message = format!(
                    "in {}, a label and an import are both named {}",
                    of_module(module),
                    quote(&label.name)
                );
                return Err(fault(Code::Label, message).help("Rename one of them."));
            }
            let (name, text) =
                (format!("{prefix}{}", label.name), format!("{prefix}{}", label.text));
            labels.push(Label { name, text, ..label.clone() });
        }
        let comparisons: FxHashSet<&String> = signature.comparisons.iter().collect();
        for Flow { from, to } in &signature.flows {
            let node = |name: &str, role: Role| {
                let fits =
                    |&node: &usize| node < first_label || labels[node - first_label].role == role;
                let node = nodes.get(name).copied().filter(fits);
                node.ok_or_else(|| {
                    damaged(module, format!("no flow can start or end at {}", quote(name)))
                })
            };
            own_edges.push((
                node(from, Role::Constructor)?,
                node(to, Role::Destructor)?,
                comparisons.contains(to),
            ));
        }
    }
    linker.nodes = first_label + labels.len();

    let is_open = |linker: &Linker, node: usize| linker.terms.get(node).is_some_and(Term::is_open);
    let mut equations = imports.clone();
    for &(from, to, _) in &own_edges {
        if is_open(&linker, to) && from >= first_label {
            linker.terms[to].is_updated = true;
        } else if is_open(&linker, from) && is_open(&linker, to) {
            equations.push((from, to));
        }
    }
    linker.unify(equations, budget)?;
    for (export, import) in imports {
        let variance = if both_ways { Variance::Invariant } else { linker.terms[export].variance };
        let known = linker.edges.len();
        linker.subtype((export, export), (import, import), variance, false, budget)?;
        steps::of_import(&linker, [export, import], &linker.edges[known..], notes);
    }
    for (from, to, compares) in own_edges {
        linker.edges.push((from, to));
        if is_open(&linker, from) && is_open(&linker, to) {
            let variance = if both_ways { Variance::Invariant } else { Variance::Covariant };
            linker.subtype((from, from), (to, to), variance, true, budget)?;
        } else if is_open(&linker, from) && compares {
            linker.compare((from, from), to, budget)?;
        }
    }

    let edge = |&(from, to): &(usize, usize)| Edge {
        from: NodeId::new(from),
        to: NodeId::new(to),
        kind: EdgeKind::Plain,
    };
    let (scopes, edges) =
        (index_vec![Scope::default(); linker.nodes], linker.edges.iter().map(edge).collect());
    let with_role = |role| {
        let numbers = (first_label..).zip(&labels).filter(|(_, label)| label.role == role);
        numbers.map(|(node, _)| NodeId::new(node)).collect::<Vec<_>>()
    };
    let graph = Graph { scopes, edges, ..Graph::default() };
    let flows = solver::flows(
        &graph,
        &[],
        &with_role(Role::Constructor),
        &with_role(Role::Destructor),
        budget,
    )?;
    steps::of_flows(&linker, (&graph, &labels), &flows, notes, budget);
    let name = |node: NodeId| labels[node.index() - first_label].name.clone();
    let flows =
        flows.into_iter().map(|(from, to)| Flow { from: name(from), to: name(to) }).collect();
    Ok(Linked { labels, flows })
}
