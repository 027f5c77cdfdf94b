//! The analyses that tell apart what the graph of `closure` mixes.
//!
//! A node of that graph is here called a *point*. Each of these analyses makes several *versions* of a
//! point: one for each context, value or position. The edges between versions are all plain, so the
//! flows, the paths and the pictures come from the same code as those of the other analyses.
//!
//! | File | Job |
//! |---|---|
//! | `calls/` | Call strings: `Ncfa`, `shiversN` and `reach` |
//! | `conjuncts/` | Intersection types: `intersection`, `exact` and `union` |
//! | `positions/` | Shapes that contain themselves: `recursive` and `dynamic` |
//! | `template` | The points, and the edges that each expression has between them |
//! | `draft`, `record`, `contexts` | The graph of versions while it grows, and what is noted of it |
//! | `memo` | The least fixed point of an evaluation that calls itself |
//! | `selecting` | Which values select which arms |

mod calls;
mod conjuncts;
mod contexts;
mod draft;
mod memo;
mod positions;
mod record;
mod selecting;
mod template;

use index_vec::{IndexVec, index_vec};

use super::closed::Cause;
use super::untyped::Untyped;
use crate::derivation::{CallStrings, Refinement};
use crate::diagnostic::{Code, Fault};
use crate::graph::{Adjacency, EdgeId, Graph, NodeId, Scope};
use crate::limits::{Budget, Stage};
use crate::shapes;
use crate::sorting::set_of;
use crate::source::Span;
use crate::syntax::{ExprId, Program};
pub use conjuncts::Conjuncts;
pub use contexts::{ContextId, Contexts};
use draft::Draft;
pub use positions::Classes;
pub use record::{ClassId, Conjunct, Event, Ground, Oddity, Share, Version};
use template::Template;

pub struct Refined {
    pub refinement: Refinement,
    /// The points.
    pub untyped: Untyped,
    /// The constants come first, and are their own only versions.
    pub versions: IndexVec<NodeId, Version>,
    versions_of: Adjacency<NodeId>,
    /// Why each edge is there. An edge follows from earlier ones.
    pub grounds: IndexVec<EdgeId, Ground>,
    /// Each with the number of edges that came before it.
    pub events: Vec<(usize, Event)>,
    pub is_reached: IndexVec<ExprId, bool>,
    pub contexts: Contexts,
    pub types: Types,
    /// Something that the user should know of how the analysis was done.
    pub note: Option<Fault>,
}

/// What an analysis knows of the types of definitions.
pub enum Types {
    None,
    Conjuncts(Box<Conjuncts>),
    Classes(Box<Classes>),
}

/// The graph of the analysis called `name`. Shapes may replace `program` by a specialised one.
pub fn refine(
    program: &mut Program,
    name: &str,
    refinement: Refinement,
    budget: &mut Budget,
) -> Result<(Refined, Graph), Fault> {
    let outcome = evaluate(program, name, refinement, budget);
    outcome.map_err(|fault| match (fault.code, growth(refinement)) {
        (Code::Limit, Some((cause, help))) if budget.stage() == Stage::Evaluating => {
            let message = format!("{}. `{name}` {cause}", fault.message);
            Fault { message, ..fault }.help(help)
        }
        _ => fault,
    })
}

fn evaluate(
    program: &mut Program,
    name: &str,
    mut refinement: Refinement,
    budget: &mut Budget,
) -> Result<(Refined, Graph), Fault> {
    let effect = program.exprs.iter().find(|expr| expr.kind.side_effect().is_some());
    let mut note = None;
    match (refinement, effect.map(|effect| effect.span)) {
        // A write would have to reach back to what was evaluated beside it.
        (Refinement::Calls(CallStrings::PassedStore(depth)), Some(span)) => {
            refinement = Refinement::Calls(CallStrings::OneStore(depth));
            let message = format!(
                "with references, locks or threads, `{name}` has one store, and so is `{depth}cfa`"
            );
            note = Some(Fault::new(Code::Unsupported, span, message));
        }
        (Refinement::Conjuncts(_), Some(span)) => {
            let message = format!("`{name}` does not take references, arrays, locks or threads");
            return Err(Fault::new(Code::Unsupported, span, message).help(
                "Intersection types for them are an open question. Choose `cfl` or `1cfa`.",
            ));
        }
        (Refinement::Calls(_) | Refinement::Conjuncts(_) | Refinement::Positions(_), _) => {}
    }
    budget.enter(Stage::Shapes);
    let needs_shapes = matches!(refinement, Refinement::Conjuncts(_));
    let shapes =
        needs_shapes.then(|| shapes::infer(program, budget)).transpose()?.unwrap_or_default();
    let template = Template::new(program)?;
    let (draft, contexts, types) = match refinement {
        Refinement::Calls(strings) => {
            budget.enter(Stage::Evaluating);
            let (draft, contexts) = calls::evaluate(&template, strings, budget)?;
            (draft, contexts, Types::None)
        }
        Refinement::Conjuncts(mode) => {
            budget.enter(Stage::Evaluating);
            let (draft, found) = conjuncts::evaluate(&template, shapes, mode, budget)?;
            (draft, Contexts::default(), Types::Conjuncts(Box::new(found)))
        }
        Refinement::Positions(cycles) => {
            let (draft, classes) = positions::infer(&template, cycles, budget)?;
            (draft, Contexts::default(), Types::Classes(Box::new(classes)))
        }
    };
    let (Draft { versions, edges, grounds, events, is_reached, .. }, untyped) =
        (draft, template.untyped);
    let by_point = versions.iter_enumerated().map(|(node, version)| (version.point, node));
    let versions_of = Adjacency::new(untyped.points.len(), by_point);
    let scopes = index_vec![Scope::default(); versions.len()];
    let refined = Refined {
        refinement,
        untyped,
        versions,
        versions_of,
        grounds,
        events,
        is_reached,
        contexts,
        types,
        note,
    };
    Ok((refined, Graph { scopes, edges, homes: IndexVec::new() }))
}

/// Why an analysis can take exponential time, and what to do about it.
fn growth(refinement: Refinement) -> Option<(&'static str, &'static str)> {
    match refinement {
        Refinement::Calls(CallStrings::OneStore(1..)) => Some((
            "has a closure for each choice of contexts for a function's free variables, and there can be exponentially many",
            "Choose a smaller depth, or `cfl`, which keeps calls apart in cubic time at worst.",
        )),
        Refinement::Calls(CallStrings::PassedStore(_)) => Some((
            "evaluates a function again for each store that it is called with, and there can be exponentially many",
            "Choose `0cfa` or `1cfa`, which have one store, or `cfl`.",
        )),
        Refinement::Conjuncts(_) => Some((
            "evaluates a function again for each argument, and there can be exponentially many, or more",
            "Choose `cfl`, which analyses each definition once.",
        )),
        Refinement::Calls(CallStrings::OneStore(0) | CallStrings::Pruned)
        | Refinement::Positions(_) => None,
    }
}

impl Refined {
    pub fn versions_of(&self, point: NodeId) -> &[NodeId] {
        self.versions_of.of(point)
    }

    /// The versions that hold the point's own values, and not what is inside those.
    pub fn holders_of(&self, point: NodeId) -> impl Iterator<Item = NodeId> {
        let is_own = |&node: &NodeId| !matches!(self.versions[node].share, Share::Position(_));
        self.versions_of(point).iter().copied().filter(is_own)
    }

    /// `None` for an edge that an expression's own rule gives.
    pub fn cause(&self, edge: EdgeId, graph: &Graph) -> Option<Cause> {
        let node = crate::constraints::constant;
        match self.grounds[edge] {
            Ground::Given(_) => None,
            Ground::Fired { rule, constructor, used } => Some(Cause::Closing {
                rule,
                constructor: node(constructor),
                destructor: graph.edges[used].to,
            }),
            Ground::Gathered(constructor) => Some(Cause::Gather(node(constructor))),
        }
    }

    /// The text of each body and arm that is never evaluated, in order. None lies inside another.
    #[inline(never)]
    pub fn unreached(&self, program: &Program) -> Vec<Span> {
        let reached = || program.exprs.iter().zip(&self.is_reached).filter(|it| *it.1);
        // A library function has the place of its use, and a definition may have several copies.
        let shown = set_of(reached().map(|(expr, _)| expr.span));
        let children = reached().flat_map(|(expr, _)| expr.kind.children());
        let spans = children.map(|child| program.exprs[child].span);
        Vec::from_iter(set_of(spans.filter(|it| it.start < it.end && !shown.contains(it))))
    }
}
