//! Written types: the shapes they demand, and the annotations they carry.

use super::arena::{ShapeId, Shapes, Spelling, too_deep};
use super::head::Head;
use super::terms::{TermId, Terms};
use crate::diagnostic::{Code, Fault};
use crate::ids::Few;
use crate::limits::{self, Budget};
use crate::source::Span;
use crate::stack;
use crate::syntax::{Program, TypeId, TypeKind};

/// One use of one `exists`.
pub struct Existential {
    term: TermId,
    span: Span,
    /// For each marked position, the parts to follow from the package to reach it.
    marks: Vec<Vec<u32>>,
    outermost: (Span, TermId),
    whole: (Span, TermId),
}

/// An `exists` whose body is being read.
struct Binding<'a> {
    names: &'a [String],
    depth: usize,
    marks: Vec<Vec<u32>>,
}

struct Reader<'a, 'b> {
    program: &'a Program,
    terms: &'a mut Terms,
    budget: &'a mut Budget<'b>,
    level: u32,
    path: Vec<u32>,
    span: Span,
    found: Vec<Existential>,
}

/// A fresh term for a written type, and the annotations in it.
pub fn read(
    program: &Program,
    written: TypeId,
    level: u32,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<(TermId, Vec<Existential>), Fault> {
    let span = program.types[written].span;
    let mut reader = Reader { program, terms, budget, level, path: vec![], span, found: vec![] };
    let term = reader.term(written, &mut Vec::new())?;
    for existential in &mut reader.found {
        existential.whole = (span, term);
    }
    Ok((term, reader.found))
}

impl<'a> Reader<'a, '_> {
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
        let (head, parts): (Head, &[TypeId]) = match written.kind {
            TypeKind::Int => (Head::Int, &[]),
            TypeKind::Bool => (Head::Bool, &[]),
            TypeKind::Unit => (Head::Unit, &[]),
            TypeKind::Lock => (Head::Lock, &[]),
            TypeKind::Any | TypeKind::Named(..) => (Head::Unknown, &[]),
            TypeKind::List(element) => (Head::List, &[element]),
            TypeKind::Ref(contents) => (Head::Ref, &[contents]),
            TypeKind::Pair(left, right) => (Head::PAIR, &[left, right]),
            TypeKind::Sum(left, right) => (Head::EITHER, &[left, right]),
            TypeKind::Function(from, to) => (Head::Function, &[from, to]),
            TypeKind::Exists(ref names, body) => {
                return self.exists(names, body, written.span, scope);
            }
        };
        self.compound(head, parts, scope)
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
        names: &'a [String],
        body: TypeId,
        span: Span,
        scope: &mut Vec<Binding<'a>>,
    ) -> Result<TermId, Fault> {
        let first_inner = self.found.len();
        scope.push(Binding { names, depth: self.path.len(), marks: Vec::new() });
        let term = self.compound(Head::Package, &[body], scope)?;
        let marks = scope.pop().map(|binding| binding.marks).unwrap_or_default();
        self.budget.spend(16 + self.found.len() - first_inner)?;
        for inner in self.found[first_inner..].iter_mut().filter(|inner| span.covers(inner.span)) {
            inner.outermost = (span, term);
        }
        self.found.push(Existential {
            term,
            span,
            marks,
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
        binding.marks.push(self.path[binding.depth..].to_vec());
        Ok(())
    }
}

/// Gives each class of packages its written annotation, which all its spellings must agree on.
pub fn attach(
    shapes: &mut Shapes,
    existentials: &[Existential],
    shape_of: impl Fn(TermId) -> ShapeId,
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
        let bound: Vec<u32> = existential.marks.iter().map(offset_of).collect();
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
        let resolve = |(span, term)| (span, shape_of(term));
        let (outermost, whole) = (resolve(existential.outermost), resolve(existential.whole));
        package.spellings.push(Spelling { outermost, whole });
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
