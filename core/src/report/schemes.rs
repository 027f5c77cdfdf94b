//! Simplified schemes for reading, taken from the closed graph.
//!
//! A scheme keeps the constraints among a type's own labels, the labels of its environment and the
//! constants that the program names. Labels that none of those mention go unmarked.

use super::names::{Name, Names};
use super::notation::{self, Marks, Notation, Piece, Style};
use crate::analysis::Typed;
use crate::constraints::{Definition, Owner, Type};
use crate::diagnostic::Fault;
use crate::graph::NodeId;
use crate::limits::Budget;
use crate::paths::{Direction, Search, is_matched};
use crate::shapes::{Package, ShapeId, Variance};
use crate::sorting::OrderBy;

/// Constraints that a scheme lists. The rest become `…`.
const LISTED: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Term {
    /// A position of the type.
    Own(u32),
    /// A constant, or a label of the environment.
    Fixed(NodeId),
}

/// A scheme with its fixed labels by name, and the same with them by text.
pub type Spellings = [String; 2];

pub struct Schemes<'a> {
    names: Names<'a>,
    typed: &'a Typed,
    search: Search<'a>,
    has_written_labels: bool,
    /// The packages as each `unpack` sees them, in the order of their shapes.
    opened: Vec<Type>,
}

/// The labels of one or more types of one shape that a quantifier binds.
struct Interface<'a> {
    /// In order.
    types: &'a [Type],
    /// Each bound position, with its variance as seen from a use.
    positions: Vec<(u32, Variance)>,
    home: Option<u32>,
}

impl<'a> Schemes<'a> {
    pub fn new(names: Names<'a>, typed: &'a Typed) -> Self {
        let has_written_labels = names.solved.program.labels.iter().any(|label| label.written);
        let opened = typed.constraints.fresh.iter().filter(|it| matches!(it.1, Owner::Opened(_)));
        let mut opened: Vec<Type> = opened.map(|it| it.0).collect();
        opened.order_by_key(|ty| ty.shape);
        Schemes {
            names,
            typed,
            search: Search::new(names.solved.network()),
            has_written_labels,
            opened,
        }
    }

    /// A definition's fully labelled type, and its scheme if it is polymorphic.
    pub fn definition(
        &mut self,
        definition: &Definition,
        budget: &mut Budget,
    ) -> Result<(String, Option<Spellings>), Fault> {
        let ty = self.typed.constraints.of_binder[definition.binder];
        let mut marks = self.bound_marks(ty.shape, budget)?;
        let mut taken = Vec::new();
        let mut scheme = None;
        if definition.generalised {
            let positions = self
                .positions(ty.shape, Variance::Covariant, |offset| marks.binders[offset].is_none());
            let relations = self.relations(
                &Interface { types: &[ty], positions, home: Some(definition.home.raw()) },
                budget,
            )?;
            let mut mentioned = Vec::new();
            for term in relations.iter().take(LISTED).flat_map(|&(lower, upper)| [lower, upper]) {
                match term {
                    Term::Own(offset) => mentioned.push(offset as usize),
                    Term::Fixed(node) => taken.push(self.names.node(node).name),
                }
            }
            mentioned.order();
            mentioned.dedup();
            let quantified = name_positions(&mut marks, mentioned, &mut taken).join(" ");
            let body = self.notation(&marks, "").text(ty.shape);
            scheme = Some(self.lists(&relations, &marks).map(|constraints| {
                if relations.is_empty() {
                    body.clone()
                } else {
                    format!("∀{quantified}{constraints}. {body}")
                }
            }));
        }
        name_the_rest(&mut marks, &mut taken);
        Ok((self.notation(&marks, "").text(ty.shape), scheme))
    }

    /// `∃x y[y ≤ x]. T`, with the constraints that any of the class's packs must satisfy.
    pub fn package(&mut self, package: &Package, budget: &mut Budget) -> Result<Vec<Piece>, Fault> {
        let (marks, [_, constraints]) = self.package_constraints(package, budget)?;
        Ok(self.notation(&marks, &constraints).pieces(package.shape))
    }

    /// The same as [`package`](Self::package), in one piece.
    pub fn package_scheme(
        &mut self,
        package: &Package,
        budget: &mut Budget,
    ) -> Result<Spellings, Fault> {
        let (marks, lists) = self.package_constraints(package, budget)?;
        Ok(lists.map(|constraints| self.notation(&marks, &constraints).text(package.shape)))
    }

    fn package_constraints(
        &mut self,
        package: &Package,
        budget: &mut Budget,
    ) -> Result<(Marks, Spellings), Fault> {
        let marks = self.bound_marks(package.shape, budget)?;
        let constraints = &self.typed.constraints;
        let mut types: Vec<Type> =
            package.packs.iter().map(|&pack| constraints.of_expr[pack]).collect();
        // An `unpack` has its needs even if no `pack` reaches it.
        let opened = self.opened.partition_point(|ty| ty.shape < package.shape);
        types.extend(self.opened[opened..].iter().take_while(|ty| ty.shape == package.shape));
        types.order_by_key(|ty| ty.label);
        let positions = self.positions(package.shape, Variance::Contravariant, |offset| {
            marks.binders[offset] == Some(0)
        });
        let relations =
            self.relations(&Interface { types: &types, positions, home: None }, budget)?;
        let lists = self.lists(&relations, &marks);
        Ok((marks, lists))
    }

    fn bound_marks(&self, shape: ShapeId, budget: &mut Budget) -> Result<Marks, Fault> {
        budget.spend(8 * self.typed.shapes.all[shape].size as usize)?;
        Ok(Marks::bound(&self.typed.shapes, &self.typed.annotation, shape))
    }

    fn notation<'b>(&'b self, marks: &'b Marks, constraints: &'b str) -> Notation<'b> {
        Notation {
            shapes: &self.typed.shapes,
            style: Style::Paper,
            marks,
            constraints,
            omit: &|_, _| false,
        }
    }

    fn positions(
        &self,
        shape: ShapeId,
        polarity: Variance,
        keep: impl Fn(usize) -> bool,
    ) -> Vec<(u32, Variance)> {
        let mut positions = Vec::new();
        self.typed.shapes.for_each_position(shape, |position| {
            if position.offset < notation::SHOWN && keep(position.offset as usize) {
                positions.push((position.offset, polarity.then(position.variance)));
            }
        });
        positions
    }

    fn relations(
        &mut self,
        interface: &Interface,
        budget: &mut Budget,
    ) -> Result<Vec<(Term, Term)>, Fault> {
        let mut relations = Vec::new();
        for &(offset, variance) in &interface.positions {
            if variance.is_input() {
                let uppers = self.related(interface, offset, Direction::Forward);
                relations.extend(uppers.into_iter().map(|upper| (Term::Own(offset), upper)));
            }
            if variance.is_output() {
                let lowers = self.related(interface, offset, Direction::Backward);
                let fixed = lowers.into_iter().filter(|lower| matches!(lower, Term::Fixed(_)));
                relations.extend(fixed.map(|lower| (lower, Term::Own(offset))));
            }
            budget.spend(4 * self.search.take_work())?;
        }
        relations.order();
        relations.dedup();
        Ok(relations)
    }

    /// The terms above or below one position.
    fn related(&mut self, interface: &Interface, offset: u32, direction: Direction) -> Vec<Term> {
        let solved = self.names.solved;
        let in_environment =
            |node: NodeId| interface.home.is_some_and(|home| solved.graph.is_in_scope(node, home));
        let is_inside = |edge| !in_environment(direction.reversed().far_end(edge));
        let as_output = |node: NodeId| {
            let within =
                interface.types[..interface.types.partition_point(|ty| ty.label <= node)].last()?;
            let other = node.raw() - within.label.raw();
            let place =
                interface.positions.binary_search_by_key(&other, |&(offset, _)| offset).ok()?;
            (other != offset && interface.positions[place].1.is_output())
                .then_some(Term::Own(other))
        };

        self.search.restart(interface.types.iter().map(|ty| ty.at(offset)), direction);
        self.search.spread(|edge| is_matched(edge) && is_inside(edge));
        let visited = self.search.visited().iter();
        let mut terms: Vec<Term> = visited
            .filter_map(|&node| {
                if in_environment(node) { Some(Term::Fixed(node)) } else { as_output(node) }
            })
            .collect();
        if self.has_written_labels {
            // A constant's self-loops match the brackets of the definitions that it lies in.
            self.search.spread(|edge| {
                (is_matched(edge) || direction.descends(edge.kind)) && is_inside(edge)
            });
            let is_written = |node: &&NodeId| {
                solved.program.labels.raw.get(node.index()).is_some_and(|label| label.written)
            };
            terms.extend(
                self.search.visited().iter().filter(is_written).map(|&node| Term::Fixed(node)),
            );
        }
        terms
    }

    fn lists(&self, relations: &[(Term, Term)], marks: &Marks) -> Spellings {
        [self.list(relations, marks, |it| it.name), self.list(relations, marks, |it| it.text)]
    }

    fn list(&self, relations: &[(Term, Term)], marks: &Marks, spell: fn(Name) -> String) -> String {
        let name = |term| match term {
            Term::Own(offset) => marks.names[offset as usize].clone().unwrap_or_default(),
            Term::Fixed(node) => spell(self.names.node(node)),
        };
        let listed = relations
            .iter()
            .take(LISTED)
            .map(|&(lower, upper)| format!("{} ≤ {}", name(lower), name(upper)));
        let all: Vec<String> =
            listed.chain((relations.len() > LISTED).then(|| "…".to_owned())).collect();
        if all.is_empty() { String::new() } else { format!("[{}]", all.join(", ")) }
    }
}

/// Gives these positions the next letters that are not `taken`, and returns them.
fn name_positions(marks: &mut Marks, offsets: Vec<usize>, taken: &mut Vec<String>) -> Vec<String> {
    let letters = (0..).map(|index| notation::letter("abcdefghkmnpqrst", index));
    let names: Vec<String> =
        letters.filter(|name| !taken.contains(name)).take(offsets.len()).collect();
    offsets
        .into_iter()
        .zip(&names)
        .for_each(|(offset, name)| marks.names[offset] = Some(name.clone()));
    taken.extend(names.iter().cloned());
    names
}

/// Gives a letter to each position that is shown and has none.
pub fn name_the_rest(marks: &mut Marks, taken: &mut Vec<String>) {
    let shown = 0..marks.names.len().min(notation::SHOWN as usize);
    let unnamed = shown.filter(|&offset| marks.names[offset].is_none()).collect();
    name_positions(marks, unnamed, taken);
}
