//! Written types: the shapes they demand, and the annotations they carry.

use rustc_hash::FxHashMap;

use super::arena::{ShapeId, Shapes, Spelling, too_deep};
use super::head::Head;
use super::promises;
use super::terms::{TermId, Terms};
use crate::diagnostic::{Code, Fault};
use crate::ids::Few;
use crate::limits::{self, Budget};
use crate::source::Span;
use crate::stack;
use crate::syntax::{Program, TypeId, TypeKind, WrittenConstraint};

/// The term of each `'a` so far. Without it, each is read as `_`.
pub type Variables = Option<FxHashMap<u32, TermId>>;

/// A bound name, and the parts to follow from the package to the position that it marks.
type Mark = (String, Vec<u32>);

/// One use of one `exists`.
pub struct Existential {
    term: TermId,
    span: Span,
    marks: Vec<Mark>,
    constraints: Option<Box<[WrittenConstraint]>>,
    outermost: (Span, TermId),
    whole: (Span, TermId),
}

/// An `exists` whose body is being read.
struct Binding<'a> {
    names: &'a [String],
    depth: usize,
    marks: Vec<Mark>,
}

struct Reader<'a, 'b> {
    program: &'a Program,
    terms: &'a mut Terms,
    budget: &'a mut Budget<'b>,
    level: u32,
    variables: &'a mut Variables,
    /// What the parameters of the declaration at hand stand for.
    arguments: Few<TermId>,
    path: Vec<u32>,
    span: Span,
    found: Vec<Existential>,
}

/// A fresh term for a written type, and the annotations in it.
pub fn read(
    program: &Program,
    (written, arguments): (TypeId, &[TermId]),
    level: u32,
    (terms, variables): (&mut Terms, &mut Variables),
    budget: &mut Budget,
) -> Result<(TermId, Vec<Existential>), Fault> {
    let (span, arguments) = (program.types[written].span, arguments.into());
    let mut reader = Reader {
        program,
        terms,
        budget,
        level,
        variables,
        arguments,
        path: vec![],
        span,
        found: vec![],
    };
    let term = reader.term(written, &mut Vec::new())?;
    for existential in &mut reader.found {
        existential.whole = (span, term);
    }
    Ok((term, reader.found))
}

impl<'a> Reader<'a, '_> {
    #[expect(clippy::wildcard_enum_match_arm, reason = "the other types are a head and its parts")]
    fn term(&mut self, mut id: TypeId, scope: &mut Vec<Binding<'a>>) -> Result<TermId, Fault> {
        if self.path.len() > limits::SHAPE_DEPTH as usize {
            return Err(too_deep(self.span));
        }
        if self.terms.len() > limits::GRAPH_SIZE {
            return Err(limits::exceeded(self.span, limits::GRAPH_SIZE, "shapes"));
        }
        // An abbreviation does not see the names bound where it is used.
        let mut empty = Vec::new();
        let mut scope = scope;
        self.mark(id, scope)?;
        if let TypeKind::Named(..) = self.program.types[id].kind {
            scope = &mut empty;
            while let TypeKind::Named(_, definition) = self.program.types[id].kind {
                id = definition;
                self.mark(id, scope)?;
            }
        }
        let written = &self.program.types[id];
        let (head, parts) = (Head::of_written(&written.kind), written.kind.parts());
        match written.kind {
            TypeKind::Parameter(index) => Ok(self.arguments[usize::from(index)]),
            TypeKind::Variable(number) => Ok(self.variable(number)),
            TypeKind::Exists(ref names, body, ref list) => {
                self.exists((names, list), body, written.span, scope)
            }
            TypeKind::Data(..) => {
                let arguments = self.arguments(&parts)?;
                Ok(self.terms.make(head, &arguments, self.level))
            }
            TypeKind::Applied(definition, _) => {
                let arguments = self.arguments(&parts)?;
                let outside = std::mem::replace(&mut self.arguments, arguments);
                let term = self.arguments(&[definition])?[0];
                self.arguments = outside;
                Ok(term)
            }
            _ => self.compound(head, &parts, scope),
        }
    }

    /// An `'a` is one shape throughout its outermost definition, and is generalised only there.
    fn variable(&mut self, number: u32) -> TermId {
        let Some(known) = self.variables else {
            return self.terms.make(Head::Unknown, &[], self.level);
        };
        *known
            .entry(number)
            .or_insert_with(|| self.terms.make(Head::Unknown, &[], self.level.min(1)))
    }

    /// An argument is no one position of its type, so no `exists` around it can bind its labels.
    fn arguments(&mut self, written: &[TypeId]) -> Result<Few<TermId>, Fault> {
        self.path.push(0);
        let terms =
            written.iter().map(|&it| stack::deeper(|| self.term(it, &mut Vec::new()))).collect();
        self.path.pop();
        terms
    }

    fn compound(
        &mut self,
        head: Head,
        parts: &[TypeId],
        scope: &mut Vec<Binding<'a>>,
    ) -> Result<TermId, Fault> {
        let mut terms = Few::new();
        for (index, &part) in parts.iter().enumerate() {
            self.path.push(index as u32);
            terms.push(stack::deeper(|| self.term(part, scope))?);
            self.path.pop();
        }
        Ok(self.terms.make(head, &terms, self.level))
    }

    fn exists(
        &mut self,
        (names, constraints): (&'a [String], &Option<Box<[WrittenConstraint]>>),
        body: TypeId,
        span: Span,
        scope: &mut Vec<Binding<'a>>,
    ) -> Result<TermId, Fault> {
        let first_inner = self.found.len();
        scope.push(Binding { names, depth: self.path.len(), marks: Vec::new() });
        let term = self.compound(Head::Package, &[body], scope)?;
        let marks = scope.pop().map(|binding| binding.marks).unwrap_or_default();
        let listed = constraints.as_ref().map_or(0, |list| list.len());
        self.budget.spend(16 * (1 + listed) + self.found.len() - first_inner)?;
        for inner in self.found[first_inner..].iter_mut().filter(|inner| span.covers(inner.span)) {
            inner.outermost = (span, term);
        }
        self.found.push(Existential {
            term,
            span,
            marks,
            constraints: constraints.clone(),
            outermost: (span, term),
            whole: (span, term),
        });
        Ok(term)
    }

    /// Gives the mark on this position, if any, to the innermost `exists` that binds its name.
    fn mark(&mut self, id: TypeId, scope: &mut [Binding]) -> Result<(), Fault> {
        self.budget.spend(1)?;
        let Some((name, span)) = &self.program.types[id].mark else { return Ok(()) };
        self.budget.spend(
            self.path.len() + scope.iter().map(|binding| binding.names.len()).sum::<usize>(),
        )?;
        let Some(binding) = scope.iter_mut().rev().find(|binding| binding.names.contains(name))
        else {
            return Err(Fault::new(
                Code::Annotation,
                *span,
                format!("no `exists` binds the name `{name}`"),
            )
            .help(format!(
                "Add it after `exists`, as in `exists {name}. int^{name}`, or remove `^{name}`."
            )));
        };
        binding.marks.push((name.clone(), self.path[binding.depth..].to_vec()));
        Ok(())
    }
}

/// Gives each class of packages its written annotation, which all its spellings must agree on.
pub fn attach(
    (program, shapes): (&Program, &mut Shapes),
    existentials: &[Existential],
    shape_of: impl Fn(TermId) -> ShapeId,
    budget: &mut Budget,
) -> Result<(), Fault> {
    let mut first_spelling = vec![Span::default(); shapes.packages.len()];
    for existential in existentials {
        let shape = shape_of(existential.term);
        let Some(id) = shapes.all[shape].package else { continue };
        let offset_of = |path: &Vec<u32>| {
            let step = |(shape, offset), &index: &u32| {
                let (part, within) = shapes.part(shape, index as usize);
                (part, offset + within)
            };
            path.iter().fold((shape, 0), step).1
        };
        let marks: Vec<(&str, u32)> =
            existential.marks.iter().map(|it| (&*it.0, offset_of(&it.1))).collect();
        let bound: Vec<u32> = marks.iter().map(|mark| mark.1).collect();
        let listed = existential.constraints.as_ref();
        let listed = listed
            .map(|list| promises::read((program, shapes), (shape, &marks), list, budget))
            .transpose()?;
        // For an abbreviation, the place to point at is its use.
        let (whole, _) = existential.whole;
        let span = if whole.covers(existential.span) { existential.span } else { whole };

        let package = &mut shapes.packages[id];
        match &package.written {
            None => {
                package.written = Some(bound);
                first_spelling[id.index()] = span;
            }
            Some(earlier) if *earlier == bound => {}
            Some(_) => return Err(disagreement(first_spelling[id.index()], span)),
        }
        if let Some(listed) = listed {
            if package.promises.as_ref().is_some_and(|earlier| *earlier != listed) {
                let message = "these packages meet, so they must list the same constraints";
                return Err(Fault {
                    message: message.into(),
                    ..disagreement(first_spelling[id.index()], span)
                });
            }
            package.names = marks.iter().map(|&(name, offset)| (name.to_owned(), offset)).collect();
            package.promises = Some(listed);
        }
        let resolve = |(span, term)| (span, shape_of(term));
        let (outermost, whole) = (resolve(existential.outermost), resolve(existential.whole));
        package.spellings.push(Spelling { outermost, whole });
    }
    Ok(())
}

/// Notes the positions that an `exists` has no way to mark: those inside variants and records, and
/// that of a tuple which is written with commas.
pub fn find_unnamed(shapes: &mut Shapes, budget: &mut Budget) -> Result<(), Fault> {
    for class in shapes.packages.indices() {
        let (whole, mut unnamed) =
            (shapes.packages[class].shape, Vec::<std::ops::Range<u32>>::new());
        if shapes.all[whole].data.is_some() || shapes.packages[class].packs.is_empty() {
            continue;
        }
        budget.spend(shapes.all[whole].size as usize)?;
        shapes.for_each_position(whole, |position| {
            let (shape, start) = (&shapes.all[position.shape], position.offset);
            let has_fields = shape.data.is_some() || shapes.sets.of(shape.head).is_some();
            let is_new = unnamed.last().is_none_or(|last| last.end <= start);
            if is_new && has_fields {
                unnamed.push(start + 1..start + shape.size);
            } else if is_new && let Head::Tuple(3..) = shape.head {
                unnamed.push(start..start + 1);
            }
        });
        shapes.packages[class].unnamed = unnamed;
    }
    Ok(())
}

fn disagreement(one: Span, other: Span) -> Fault {
    let message =
        "these packages meet, so they must bind the same positions, but their annotations differ";
    Fault::new(Code::Annotation, one.max(other), message)
        .related(one.min(other), "the other annotation")
        .help("Make the two agree, or keep only one: it serves every package that meets it.")
}
