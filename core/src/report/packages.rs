//! Annotating by clicks: each package's positions, what binding one would do, and Suggest.

use serde::{Deserialize, Serialize};

use super::names::{self, Names};
pub use super::notation::Piece;
pub use super::rewrite::TextEdit;
use super::schemes::Schemes;
use super::trace::Trace;
use super::{Analyzed, escapes, rewrite};
use crate::analysis::escape::{self, Escape};
use crate::analysis::{Closed, Typed, search};
use crate::constraints::{Annotation, Binding, Owner, label_of};
use crate::diagnostic::{Code, Diagnostic, Fault};
use crate::graph::NodeId;
use crate::labels::Flow;
use crate::limits::{self, Budget};
use crate::shapes::{Head, PackageId};
use crate::solver;
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::ExprId;

/// The work that all previews together may take.
const PREVIEW_WORK: u64 = limits::WORK / 6;

/// Edges of an escape path that are drawn.
const DRAWN: usize = 500;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PackageView {
    /// For `toggle` and `suggest`.
    pub package: u32,
    /// `i, j`
    pub name: String,
    pub packs: Vec<Span>,
    /// If not, the search chose the annotation.
    pub written: bool,
    /// The type, `∃x y[y ≤ x]. (int^x → int) × int^y`. A piece that has a position is a toggle.
    pub pieces: Vec<Piece>,
    pub positions: Vec<PositionView>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PositionView {
    pub position: u32,
    /// The way to it from the package: `1.arg`.
    pub name: String,
    pub bound: bool,
    /// Whether its label escapes as the program stands.
    pub escapes: bool,
    /// What toggling it alone would do.
    pub preview: Preview,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Preview {
    Accepted(Change),
    Escapes {
        message: String,
        /// The names of the labels on the path.
        labels: Vec<String>,
        /// The path as given edges of the derivation, which keep their numbers under any annotation.
        edges: Vec<u32>,
        /// Positions, this one included, that are accepted if toggled together, and what that does.
        together: Option<(Vec<u32>, Change)>,
    },
    /// The program is rejected now, and would be for the same reason.
    StillRejected,
    /// The program is too large to try every position.
    Unknown,
}

/// How the flows would differ.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Change {
    pub removed: Vec<Flow>,
    pub added: Vec<Flow>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Suggestion {
    pub annotation: String,
    /// Empty if the program says this already.
    pub edits: Vec<TextEdit>,
    /// Against the written annotation, or against binding nothing if none is written.
    pub change: Change,
    pub optimal: bool,
}

#[doc(hidden)]
impl Analyzed {
    /// Empty unless the analysis is existential.
    pub fn packages(&self) -> Result<Vec<PackageView>, Diagnostic> {
        self.ask(|solved, budget| {
            let Some(typed) = solved.existential() else {
                return Ok(Vec::new());
            };
            let editor = Editor { names: Names { solved, source: &self.source }, typed };
            let mut schemes = Schemes::new(editor.names, typed);
            let mut previews = Budget::new(PREVIEW_WORK);
            let views = names::packed(&solved.program, &typed.shapes).into_iter().map(
                |(class, package)| {
                    Ok(editor.view(class, schemes.package(package, budget)?, &mut previews))
                },
            );
            views.collect()
        })
    }

    /// The edits that bind each of these positions if it is free, and free it if it is bound.
    pub fn toggle(&self, package: u32, positions: &[u32]) -> Result<Vec<TextEdit>, Diagnostic> {
        self.edit(package, |editor, class, _| {
            Ok(editor.edits(class, &editor.toggled(class, positions)))
        })
    }

    /// The searched annotation of one package, the other written ones being kept.
    pub fn suggest(&self, package: u32) -> Result<Suggestion, Diagnostic> {
        self.edit(package, |editor, class, budget| editor.suggest(class, budget))
    }

    fn edit<T>(
        &self,
        package: u32,
        action: impl FnOnce(Editor, PackageId, &mut Budget) -> Result<T, Fault>,
    ) -> Result<T, Diagnostic> {
        self.ask(|solved, budget| {
            let typed = self.typed(solved)?;
            let class = PackageId::from_raw(package);
            if typed.shapes.packages.get(class).is_none() || solved.existential().is_none() {
                return Err(Fault::new(
                    Code::Annotation,
                    Span::default(),
                    "there is no such package to annotate",
                ));
            }
            action(Editor { names: Names { solved, source: &self.source }, typed }, class, budget)
        })
    }
}

#[derive(Clone, Copy)]
struct Editor<'a> {
    names: Names<'a>,
    typed: &'a Typed,
}

/// The program, analysed under another annotation.
struct Trial {
    trace: Trace,
    escapes: Vec<Escape>,
}

impl Editor<'_> {
    fn view(self, class: PackageId, mut pieces: Vec<Piece>, budget: &mut Budget) -> PackageView {
        let (program, package) = (&self.names.solved.program, &self.typed.shapes.packages[class]);
        let ty = self.typed.constraints.of_expr[package.packs[0]];
        let escaping: Vec<u32> = (self.names.solved.escapes.iter())
            .filter_map(|escape| self.opened_position(class, escape.unpack, escape.bound))
            .collect();
        let mut positions = Vec::new();
        for piece in &mut pieces {
            let binder =
                piece.position.and_then(|offset| self.typed.binding().binder(ty.at(offset)));
            // The package's own label, and what an inner package binds, are not for it to bind.
            piece.position = piece.position.filter(|&offset| {
                offset > 0
                    && self.typed.shapes.may_bind(class, offset)
                    && binder.is_none_or(|(by, ..)| by == ty.label)
            });
            positions.extend(piece.position.map(|position| PositionView {
                position,
                name:
                    names::position_path(&self.typed.shapes, package.shape, position).split_off(1),
                bound: binder.is_some(),
                escapes: escaping.contains(&position),
                preview: self.preview(class, position, budget).unwrap_or(Preview::Unknown),
            }));
        }
        PackageView {
            package: class.raw(),
            name: names::package_text(program, package),
            packs: package.packs.iter().map(|&pack| program.exprs[pack].span).collect(),
            written: package.written.is_some(),
            pieces,
            positions,
        }
    }

    fn preview(
        self,
        class: PackageId,
        position: u32,
        budget: &mut Budget,
    ) -> Result<Preview, Fault> {
        // Fail before copying the annotation, which is costly when there are many packages.
        budget.spend(1)?;
        let solved = self.names.solved;
        let trial = self.trial(&self.toggled(class, &[position]), budget)?;
        let is_new = |new: &&Escape| {
            !solved.escapes.iter().any(|old| old.unpack == new.unpack && old.bound == new.bound)
        };
        let Some(escape) = trial.escapes.iter().find(is_new) else {
            let accepted = || Preview::Accepted(self.change(&solved.closed, &trial.trace.closed));
            return Ok(if trial.escapes.is_empty() { accepted() } else { Preview::StillRejected });
        };
        let mut edges = Vec::new();
        trial.trace.walk(&escape.path, budget, |walked| {
            edges.extend(walked.edges().iter().map(|edge| edge.raw()));
            edges.len() < DRAWN
        })?;
        Ok(Preview::Escapes {
            message: escapes::fault(self.names, self.typed, escape).message,
            labels: escapes::path_texts(self.names, &trial.trace.network, escape),
            edges,
            together: self.together(class, position, escape, budget)?,
        })
    }

    /// An escape between two positions of one package is mended by treating both alike.
    fn together(
        self,
        class: PackageId,
        position: u32,
        first: &Escape,
        budget: &mut Budget,
    ) -> Result<Option<(Vec<u32>, Change)>, Fault> {
        let binding = !self.typed.annotation[class].contains(&position);
        let mut positions = vec![position];
        let mut escape = first.clone();
        while let Some(other) = self.opened_position(
            class,
            escape.unpack,
            if binding { escape.free } else { escape.bound },
        ) && !positions.contains(&other)
        {
            positions.push(other);
            let trial = self.trial(&self.toggled(class, &positions), budget)?;
            match trial.escapes.into_iter().next() {
                Some(next) => escape = next,
                None => {
                    return Ok(Some((
                        positions,
                        self.change(&self.names.solved.closed, &trial.trace.closed),
                    )));
                }
            }
        }
        Ok(None)
    }

    /// The offset of `label` in the package of this class that `unpack` opens, if it is in there.
    fn opened_position(self, class: PackageId, unpack: ExprId, label: NodeId) -> Option<u32> {
        let (ty, owner) =
            self.typed.constraints.fresh[self.typed.constraints.variable(label)?.within];
        let is_inside = owner == Owner::Opened(unpack)
            && self.typed.shapes.all[ty.shape].package == Some(class);
        Some(label.raw() - ty.label.raw())
            .filter(|&offset| is_inside && offset > 0 && self.typed.shapes.may_bind(class, offset))
    }

    fn suggest(self, class: PackageId, budget: &mut Budget) -> Result<Suggestion, Fault> {
        let (solved, shapes) = (self.names.solved, &self.typed.shapes);
        let mut open = search::unannotated(shapes);
        open[class] = true;
        let (mut found, effort) =
            search::search(&solved.program, self.typed.binding(), &open, budget)?;
        let written = &shapes.packages[class].written;
        let mut baseline = self.typed.annotation.clone();
        baseline[class] = written.clone().unwrap_or_default();
        let (before, mut after) = (self.trial(&baseline, budget)?, self.trial(&found, budget)?);
        if let Some(guarded) = self.with_locks_bound(class, &found) {
            let trial = self.trial(&guarded, budget)?;
            if trial.escapes.is_empty()
                && trial.trace.closed.flows.len() <= after.trace.closed.flows.len()
            {
                (found, after) = (guarded, trial);
            }
        }
        Ok(Suggestion {
            annotation: rewrite::spell(shapes, &found, shapes.packages[class].shape),
            edits: if written.as_ref() == Some(&found[class]) {
                Vec::new()
            } else {
                self.edits(class, &found)
            },
            change: self.change(&before.trace.closed, &after.trace.closed),
            optimal: effort.optimal,
        })
    }

    /// The search counts flows, and binding a lock with its location removes none. But it is what
    /// tells the race check that they belong together.
    fn with_locks_bound(self, class: PackageId, annotation: &Annotation) -> Option<Annotation> {
        let shapes = &self.typed.shapes;
        let (mut annotation, mut has_lock) = (annotation.clone(), false);
        shapes.for_each_position(shapes.packages[class].shape, |position| {
            let head = shapes.all[position.shape].head;
            if position.package == Some(0)
                && (head == Head::Lock || head.is_location())
                && shapes.may_bind(class, position.offset)
            {
                has_lock |= head == Head::Lock;
                annotation[class].push(position.offset);
            }
        });
        annotation[class].order();
        annotation[class].dedup();
        has_lock.then_some(annotation)
    }

    fn toggled(self, class: PackageId, positions: &[u32]) -> Annotation {
        let mut annotation = self.typed.annotation.clone();
        let size = self.typed.shapes.all[self.typed.shapes.packages[class].shape].size;
        annotation[class] = (1..size)
            .filter(|offset| annotation[class].contains(offset) != positions.contains(offset))
            .collect();
        annotation
    }

    fn edits(self, class: PackageId, annotation: &Annotation) -> Vec<TextEdit> {
        rewrite::edits(
            self.names.source,
            &self.names.solved.program,
            &self.typed.shapes,
            annotation,
            class,
        )
    }

    fn trial(self, annotation: &Annotation, budget: &mut Budget) -> Result<Trial, Fault> {
        budget.spend(4 * self.typed.constraints.node_count())?;
        let binding = Binding { annotation, ..self.typed.binding() };
        let mut graph = binding.graph();
        // An edit drops the written constraints. Their edges become loops, so that all keep their numbers.
        let mut dropped = Vec::new();
        for (class, package) in self.typed.shapes.packages.iter_enumerated() {
            let is_edited = annotation[class] != self.typed.annotation[class];
            for promise in package.promises.iter().flatten().filter(|_| is_edited) {
                budget.spend(package.packs.len())?;
                let types = package.packs.iter().map(|&pack| self.typed.constraints.of_expr[pack]);
                dropped.extend(types.map(|ty| ty.ends_of(promise)));
            }
        }
        dropped.order();
        for edge in graph.edges.iter_mut() {
            if dropped.binary_search(&[edge.from, edge.to]).is_ok() {
                edge.to = edge.from;
            }
        }
        let closed = Closed::by_reachability(
            &graph,
            &self.names.solved.constants,
            solver::Record::ReasonsWithJunctions,
            budget,
        )?;
        let trace = Trace::of(closed, &graph, false);
        let escapes = escape::check(&graph, &trace.network, &binding.escape_roles(), budget)?;
        Ok(Trial { trace, escapes })
    }

    fn change(self, before: &Closed, after: &Closed) -> Change {
        let program = &self.names.solved.program;
        let only_in = |one: &Closed, other: &Closed| {
            let flows = one.flows.iter().filter(|flow| other.flows.binary_search(flow).is_err());
            flows.map(|&(from, to)| Flow::new(program, label_of(from), label_of(to))).collect()
        };
        Change { removed: only_in(before, after), added: only_in(after, before) }
    }
}
