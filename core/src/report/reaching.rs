//! What reaches any expression, and not only a destructor.

use serde::{Deserialize, Serialize};

use super::notation::{Marks, Notation, Style};
use super::{Analyzed, Effects, schemes};
use crate::analysis::{Model, SolvedProgram};
use crate::constraints::Type;
use crate::graph::NodeId;
use crate::paths::{Direction, Search};
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::{BinderId, ExprId, Program};

/// Inner positions of a type for which arrivals are listed.
const INNER: usize = 16;

/// The values that an expression or a variable may have.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reaching {
    /// The expression, or the variable where it is bound.
    pub span: Span,
    /// Its type with a label at every position. The `closure` analysis gives none. In a definition
    /// that is used at several shapes, it is the first of them.
    pub labelled_type: Option<String>,
    /// The constructors whose values it may have, in the order of the text.
    pub constructors: Vec<String>,
    /// The same for the first few inner labels of its type, where anything reaches them.
    pub inside: Vec<Arrivals>,
    /// The constructors as a reader sees them.
    #[serde(default)]
    pub text: ReachingText,
    /// For an expression in a program with locations, locks or threads, what is accessed around it.
    #[serde(default)]
    pub effects: Option<Effects>,
}

/// The constructors that reach one label of a type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Arrivals {
    /// The label, as the type names it.
    pub label: String,
    /// In the order of the text.
    pub constructors: Vec<String>,
    /// The constructors as a reader sees them.
    #[serde(default)]
    pub text: ReachingText,
}

/// What to show in place of the names in a [`Reaching`] or in [`Arrivals`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReachingText {
    /// The constructors' texts, in the same order as their names.
    pub constructors: Vec<String>,
}

#[derive(Clone, Copy)]
enum Subject {
    Expr(ExprId),
    Variable(BinderId),
}

impl Analyzed {
    /// [`reaching`](Self::reaching), without the effects.
    pub(crate) fn values_reaching(&self, offset: u32) -> Option<Reaching> {
        let solved = self.solved()?;
        let (span, subjects) = subjects_at(&solved.program, offset)?;
        let mut search = Search::new(solved.network());
        let mut reaching = Reaching {
            span,
            labelled_type: None,
            constructors: Vec::new(),
            inside: Vec::new(),
            text: ReachingText::default(),
            effects: None,
        };
        match &solved.model {
            Model::Untyped(_) | Model::Refined(_) => {
                let nodes = subjects.iter().flat_map(|&subject| match subject {
                    Subject::Expr(expr) => solved.nodes_of_expr(expr),
                    Subject::Variable(binder) => solved.nodes_of_variable(binder),
                });
                (reaching.constructors, reaching.text) = constructors(solved, &mut search, nodes);
            }
            Model::Typed(typed) => {
                let types = subjects.iter().map(|&subject| match subject {
                    Subject::Expr(expr) => typed.constraints.of_expr[expr],
                    Subject::Variable(binder) => typed.constraints.of_binder[binder],
                });
                let first: Type = types.clone().next()?;
                (reaching.constructors, reaching.text) =
                    constructors(solved, &mut search, types.map(|ty| ty.label));

                let mut marks = Marks::bound(&typed.shapes, &typed.annotation, first.shape);
                schemes::name_the_rest(&mut marks, &mut Vec::new());
                let notation = Notation {
                    shapes: &typed.shapes,
                    style: Style::Paper,
                    marks: &marks,
                    constraints: "",
                    omit: &|_, _| false,
                };
                reaching.labelled_type = Some(notation.text(first.shape));
                for (node, label) in first
                    .labels(&typed.shapes)
                    .zip(marks.names.into_iter().flatten())
                    .skip(1)
                    .take(INNER)
                {
                    let (constructors, text) = constructors(solved, &mut search, [node]);
                    reaching.inside.extend((!constructors.is_empty()).then_some(Arrivals {
                        label,
                        constructors,
                        text,
                    }));
                }
            }
        }
        Some(reaching)
    }
}

/// The smallest piece of text around `offset`, and each copy of what it stands for.
fn subjects_at(program: &Program, offset: u32) -> Option<(Span, Vec<Subject>)> {
    let around = |span: &Span| span.start <= offset && offset < span.end;
    let spans = program
        .binders
        .iter()
        .map(|binder| binder.span)
        .chain(program.exprs.iter().map(|expr| expr.span));
    let span = spans.filter(around).min_by_key(|span| span.end - span.start)?;

    let variables = program.binders.iter_enumerated().filter(|(_, binder)| binder.span == span);
    let mut subjects: Vec<Subject> = variables.map(|(id, _)| Subject::Variable(id)).collect();
    if subjects.is_empty() {
        // Sugar gives several nested expressions one span. The outermost is what was written.
        let mut covered_from = program.exprs.next_idx();
        for (id, expr) in program.exprs.iter_enumerated().rev() {
            if expr.span == span && id < covered_from {
                covered_from = expr.first;
                subjects.push(Subject::Expr(id));
            }
        }
    }
    Some((span, subjects))
}

fn constructors(
    solved: &SolvedProgram,
    search: &mut Search,
    nodes: impl IntoIterator<Item = NodeId>,
) -> (Vec<String>, ReachingText) {
    search.restart(nodes, Direction::Backward);
    search.spread_unmatched();
    let labels = &solved.program.labels.raw;
    let mut found: Vec<usize> = search
        .visited()
        .iter()
        .map(|node| node.index())
        .filter(|&node| node < labels.len())
        .collect();
    found.order();
    let found = found.into_iter().map(|at| (labels[at].name.clone(), labels[at].text.clone()));
    let (names, constructors) = found.unzip();
    (names, ReachingText { constructors })
}
