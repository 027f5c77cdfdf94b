//! The positions of all the modules: their shapes are unified, and edges join them part by part.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Fault};
use crate::graph::NodeId;
use crate::limits::Budget;
use crate::partition::Partition;
use crate::shapes::Variance;
use crate::source::Span;
use crate::uses::signature::{Direction, Position};
use crate::words::quote;

const UNDECIDED: &str = "_";
const OPEN_RECORD: &str = "{..}";

/// A position of some module.
pub struct Term<'a> {
    pub position: &'a Position,
    module: Option<&'a str>,
    parts: BTreeMap<&'a str, usize>,
    /// Relative to the position around it.
    pub variance: Variance,
    /// Its module makes records of this shape by an update, which passes on fields that it cannot name.
    pub is_updated: bool,
}

/// A node, and the term that gives its shape.
type Place = (usize, usize);

#[derive(Default)]
pub struct Linker<'a> {
    /// The first nodes.
    pub terms: Vec<Term<'a>>,
    /// For the first term of each class, the head and the parts of them all.
    shapes: Vec<(&'a str, BTreeMap<&'a str, usize>)>,
    classes: Vec<usize>,
    /// The nodes for the parts that a position gets only now.
    added: FxHashMap<(usize, &'a str), usize>,
    pub nodes: usize,
    pub edges: Vec<(usize, usize)>,
}

pub fn of_module(module: Option<&str>) -> String {
    module.map_or("the main module".to_owned(), quote)
}

fn is_what(head: &str) -> String {
    match head {
        "->" => "is a function".to_owned(),
        "*" => "is a tuple".to_owned(),
        _ => format!("has the shape {}", quote(head)),
    }
}

pub fn fault(code: Code, message: String) -> Fault {
    Fault::new(code, Span::default(), message)
}

pub fn damaged(module: Option<&str>, what: String) -> Fault {
    fault(Code::Syntax, format!("the signature of {} is damaged: {what}", of_module(module)))
        .help("Make it again, with `labelflow signature --format json`.")
}

impl Term<'_> {
    /// With `NAME/` before it, as the labels of a module have.
    pub fn full_name(&self) -> String {
        let name = &self.position.name;
        self.module.map_or(name.clone(), |module| format!("{module}/{name}"))
    }

    /// Whether it may turn out to have parts that its module knows nothing of.
    pub fn is_open(&self) -> bool {
        [UNDECIDED, OPEN_RECORD].contains(&self.position.head.as_str())
    }
}

impl<'a> Linker<'a> {
    /// Adds the terms of one type, and gives the outermost.
    pub fn read(
        &mut self,
        module: Option<&'a str>,
        positions: &'a [Position],
    ) -> Result<usize, Fault> {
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

    pub fn unify(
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
                let message = format!("{one} {}, but {other} {}", is_what(own), is_what(theirs));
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

    pub fn describe(&self, term: usize) -> String {
        let Term { position, module, .. } = self.terms[term];
        let name = if position.name == "$" { "the result".into() } else { quote(&position.name) };
        format!("{name} of {}", of_module(module))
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
    pub fn subtype(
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
    pub fn compare(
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
