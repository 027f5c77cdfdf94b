//! The flows of a program, from the signatures of its modules alone (Mossin, sections 4.4 and 9.1.1).

use std::collections::BTreeMap;

use index_vec::index_vec;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::signature::{Direction, Position, Signature, not_open};
use super::{UseOptions, UseReport};
use crate::analysis::Analysis;
use crate::diagnostic::{Code, Fault};
use crate::graph::{Edge, EdgeKind, Graph, NodeId, Scope};
use crate::labels::{Flow, Label};
use crate::limits::{self, Budget};
use crate::partition::Partition;
use crate::shapes::Variance;
use crate::solver;
use crate::source::Span;
use crate::syntax::Role;
use crate::words::quote;

const UNDECIDED: &str = "_";
const OPEN_RECORD: &str = "{..}";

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
    UseReport::of("", options, |_| {
        not_open(options)?;
        let modules = modules.iter().map(|(name, signature)| (Some(name.as_str()), signature));
        Ok(linked(
            &modules.chain([(None, main)]).collect::<Vec<_>>(),
            options.analysis == Analysis::Equality,
        )?)
    })
}

/// A position of some module.
struct Term<'a> {
    position: &'a Position,
    module: Option<&'a str>,
    parts: BTreeMap<&'a str, usize>,
    /// Relative to the position around it.
    variance: Variance,
    /// Its module makes records of this shape by an update, which passes on fields that it cannot name.
    is_updated: bool,
}

/// A node, and the term that gives its shape.
type Place = (usize, usize);

#[derive(Default)]
struct Linker<'a> {
    /// The first nodes.
    terms: Vec<Term<'a>>,
    /// For the first term of each class, the head and the parts of them all.
    shapes: Vec<(&'a str, BTreeMap<&'a str, usize>)>,
    classes: Vec<usize>,
    /// The nodes for the parts that a position gets only now.
    added: FxHashMap<(usize, &'a str), usize>,
    nodes: usize,
    edges: Vec<(usize, usize)>,
}

fn of_module(module: Option<&str>) -> String {
    module.map_or("the main module".to_owned(), quote)
}

fn fault(code: Code, message: String) -> Fault {
    Fault::new(code, Span::default(), message)
}

fn damaged(module: Option<&str>, what: String) -> Fault {
    fault(Code::Syntax, format!("the signature of {} is damaged: {what}", of_module(module)))
        .help("Make it again, with `labelflow signature --format json`.")
}

fn linked(modules: &[(Option<&str>, &Signature)], both_ways: bool) -> Result<Linked, Fault> {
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
        linker.subtype((export, export), (import, import), variance, false, budget)?;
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
    let name = |node: NodeId| labels[node.index() - first_label].name.clone();
    let flows =
        flows.into_iter().map(|(from, to)| Flow { from: name(from), to: name(to) }).collect();
    Ok(Linked { labels, flows })
}

impl Term<'_> {
    /// Whether it may turn out to have parts that its module knows nothing of.
    fn is_open(&self) -> bool {
        [UNDECIDED, OPEN_RECORD].contains(&self.position.head.as_str())
    }
}

impl<'a> Linker<'a> {
    /// Adds the terms of one type, and gives the outermost.
    fn read(&mut self, module: Option<&'a str>, positions: &'a [Position]) -> Result<usize, Fault> {
        let root = self.terms.len();
        // The parts that are still to come, the next one last.
        let mut wanted: Vec<Option<(usize, &str)>> = vec![None];
        for position in positions {
            let whole = wanted
                .pop()
                .ok_or_else(|| damaged(module, "a type has too many positions".into()))?;
            let (term, outer) = (
                self.terms.len(),
                whole.map_or(Direction::Out, |it| self.terms[it.0].position.direction),
            );
            let variance = match (outer, position.direction) {
                (Direction::Both, _) | (_, Direction::Both) => Variance::Invariant,
                (outer, own) if outer == own => Variance::Covariant,
                (Direction::In | Direction::Out, _) => Variance::Contravariant,
            };
            whole.map(|(whole, part)| self.terms[whole].parts.insert(part, term));
            self.terms.push(Term {
                position,
                module,
                parts: BTreeMap::new(),
                variance,
                is_updated: false,
            });
            wanted.extend(position.parts.iter().rev().map(|part| Some((term, part.as_str()))));
        }
        if wanted.is_empty() {
            Ok(root)
        } else {
            Err(damaged(module, "a type lacks some positions".into()))
        }
    }

    fn unify(
        &mut self,
        mut equations: Vec<(usize, usize)>,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        self.shapes =
            self.terms.iter().map(|it| (it.position.head.as_str(), it.parts.clone())).collect();
        let mut partition = Partition::new(self.terms.len());
        while let Some((one, other)) = equations.pop() {
            let classes = [one, other].map(|term| partition.find(term));
            if !partition.join(one, other) {
                continue;
            }
            let [(own, mut parts), (theirs, more)] =
                classes.map(|class| std::mem::take(&mut self.shapes[class]));
            let sizes = [(own, parts.len()), (theirs, more.len())];
            budget.spend(16 * (1 + more.len()))?;
            for (name, part) in more {
                equations.push((*parts.entry(name).or_insert(part), part));
            }
            let decidedness = |head: &str| {
                usize::from(head != UNDECIDED)
                    + usize::from(![UNDECIDED, OPEN_RECORD].contains(&head))
            };
            let head = if decidedness(own) < decidedness(theirs) { theirs } else { own };
            let fits = |(own, size): (&str, usize)| match own {
                UNDECIDED => true,
                OPEN_RECORD => head.starts_with('{'),
                _ => own == head && size == parts.len(),
            };
            if !sizes.into_iter().all(fits) {
                let [one, other] = [one, other].map(|term| self.describe(term));
                let message = format!(
                    "{one} has the shape {}, but {other} has {}",
                    quote(own),
                    quote(theirs)
                );
                return Err(fault(Code::Shape, message)
                    .help("An import has one shape, which is that of its module."));
            }
            self.shapes[classes[0].min(classes[1])] = (head, parts);
        }
        self.classes = (0..self.terms.len()).map(|term| partition.find(term)).collect();
        let node = |term: usize| NodeId::new(self.classes[term]);
        let parts = self
            .shapes
            .iter()
            .enumerate()
            .flat_map(|(whole, it)| it.1.values().map(move |&part| (node(whole), node(part))));
        if let Some(term) = crate::order::cycles(self.terms.len(), &parts.collect::<Vec<_>>())
            .position(Option::is_some)
        {
            return Err(fault(
                Code::Shape,
                format!(
                    "the shape of {} would have to contain itself",
                    self.describe(term.index())
                ),
            ));
        }
        let has_grown =
            |term: &usize| self.terms[*term].parts.len() < self.shapes[self.classes[*term]].1.len();
        match (0..self.terms.len()).filter(has_grown).find(|&term| self.terms[term].is_updated) {
            None => Ok(()),
            Some(term) => {
                let message = format!(
                    "{} is an updated record, with fields that its module does not know",
                    self.describe(term)
                );
                Err(fault(Code::Unsupported, message)
                    .help("Declare the record's type in both modules."))
            }
        }
    }

    fn describe(&self, term: usize) -> String {
        format!(
            "{} of {}",
            quote(&self.terms[term].position.name),
            of_module(self.terms[term].module)
        )
    }

    /// Each part's variance, its place, and whether its module knew of it.
    fn parts(
        &mut self,
        (node, term): Place,
        budget: &mut Budget,
    ) -> Result<Vec<(Variance, Place, bool)>, Fault> {
        let mut parts = Vec::new();
        for (&name, &part) in &self.shapes[self.classes[term]].1 {
            let own = self.terms.get(node).and_then(|own| own.parts.get(name)).copied();
            let node = own.unwrap_or_else(|| *self.added.entry((node, name)).or_insert(self.nodes));
            self.nodes = self.nodes.max(node + 1);
            parts.push((self.terms[part].variance, (node, part), own.is_some()));
        }
        budget.spend(32 * (1 + parts.len()))?;
        Ok(parts)
    }

    /// `lower ≤ upper`. If it `is_own` to a module, that has the edges for the parts that it knew of.
    fn subtype(
        &mut self,
        lower: Place,
        upper: Place,
        variance: Variance,
        is_own: bool,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let mut pending = vec![(lower, upper, variance)];
        while let Some((lower, upper, outer)) = pending.pop() {
            self.edges.extend(outer.is_output().then_some((lower.0, upper.0)));
            self.edges.extend(outer.is_input().then_some((upper.0, lower.0)));
            for ((inner, one, known), (_, other, also)) in
                self.parts(lower, budget)?.into_iter().zip(self.parts(upper, budget)?)
            {
                pending.extend((!(is_own && known && also)).then_some((
                    one,
                    other,
                    outer.then(inner),
                )));
            }
        }
        Ok(())
    }

    /// A comparison consumes all that its operand holds, but for what functions take and give.
    fn compare(
        &mut self,
        operand: Place,
        destructor: usize,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let mut pending = vec![operand];
        while let Some(place) = pending.pop() {
            self.edges.push((place.0, destructor));
            if self.shapes[self.classes[place.1]].0 != "->" {
                pending.extend(self.parts(place, budget)?.into_iter().map(|part| part.1));
            }
        }
        Ok(())
    }
}
