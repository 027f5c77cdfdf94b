//! Closures, and the context in which each point lives.
//!
//! All the variables that one evaluation of a body binds get its context. So a closure need not list a
//! context for each free variable, only one for each function around it that binds any.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::analysis::refined::contexts::{ContextId, Contexts};
use crate::analysis::refined::draft::{LOOKUP, Spot};
use crate::analysis::refined::template::Template;
use crate::analysis::untyped::{Action, Point};
use crate::diagnostic::Fault;
use crate::graph::{EdgeId, NodeId};
use crate::ids::index_type;
use crate::interner::Interner;
use crate::limits::Budget;
use crate::syntax::{BinderId, ExprId, ExprKind};

index_type! {
    /// The contexts of a function's free variables.
    EnvironmentId
}

/// One evaluation of a body, or of the whole program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Frame {
    pub environment: EnvironmentId,
    pub context: ContextId,
    /// The number of functions around the code.
    depth: u32,
}

impl Frame {
    pub const TOP: Frame = Frame {
        environment: EnvironmentId::from_raw_unchecked(0),
        context: ContextId::TOP,
        depth: 0,
    };
}

/// An abstract value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Value {
    /// The edge that leaves its constructor.
    pub made: EdgeId,
    /// For a function, the contexts of its free variables.
    environment: EnvironmentId,
    /// For a value with parts, the context in which they live.
    pub context: ContextId,
}

pub struct Frames<'a> {
    template: &'a Template<'a>,
    /// The *k* of *k*-CFA.
    length: usize,
    pub contexts: Contexts,
    /// By depth, and without those at the top.
    environments: Interner<EnvironmentId, Vec<(u32, ContextId)>>,
    depths: IndexVec<NodeId, u32>,
    /// Whether a point is a variable or a part of a value, and so lives in the store.
    pub is_stored: IndexVec<NodeId, bool>,
    /// For each function, the depths at which its free variables are bound.
    needs: FxHashMap<ExprId, Vec<u32>>,
}

impl<'a> Frames<'a> {
    pub fn new(template: &'a Template, length: u8, budget: &mut Budget) -> Result<Self, Fault> {
        let (program, untyped) = (template.program, &template.untyped);
        let of_expr = template.depths();
        let mut of_binder: IndexVec<BinderId, u32> = index_vec![0; program.binders.len()];
        let mut is_stored: IndexVec<NodeId, bool> =
            untyped.points.indices().map(|point| template.is_variable(point)).collect();
        for expr in &program.exprs {
            for (binder, scope) in expr.kind.bindings() {
                of_binder[binder] = of_expr[scope];
            }
            if let ExprKind::Make { label: None, parts, .. } = &expr.kind {
                parts.iter().for_each(|&part| is_stored[untyped.value(part)] = true);
            }
        }
        for part in template.edges.indices().flat_map(|edge| untyped.action(edge).parts()) {
            is_stored[part] = true;
        }
        let depth = |point: &Point| match *point {
            Point::Constant(_) => 0,
            Point::Value(expr) | Point::Contents(expr) => of_expr[expr],
            Point::Variable(binder) => of_binder[binder],
        };
        let mut frames = Frames {
            template,
            length: length.into(),
            contexts: Contexts::default(),
            environments: Interner::starting_with(Vec::new()),
            depths: untyped.points.iter().map(depth).collect(),
            is_stored,
            needs: FxHashMap::default(),
        };
        if length > 0 {
            frames.find_needs(&of_expr, &of_binder, budget)?;
        }
        Ok(frames)
    }

    fn find_needs(
        &mut self,
        of_expr: &IndexVec<ExprId, u32>,
        of_binder: &IndexVec<BinderId, u32>,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        // Parents come first, so these are the functions around the expression, outermost first.
        let mut around: Vec<ExprId> = Vec::new();
        for (id, expr) in self.template.program.exprs.iter_enumerated().rev() {
            around.truncate(of_expr[id] as usize);
            if let ExprKind::Lam { .. } = expr.kind {
                around.push(id);
            } else if let ExprKind::Var { binder, .. } = expr.kind
                && let depth @ 1.. = of_binder[binder]
            {
                for &function in around[depth as usize..].iter().rev() {
                    let needs = self.needs.entry(function).or_default();
                    budget.spend(LOOKUP + needs.len())?;
                    let Err(place) = needs.binary_search(&depth) else { break };
                    needs.insert(place, depth);
                }
            }
        }
        Ok(())
    }

    fn context_at(&self, frame: Frame, depth: u32) -> ContextId {
        if depth == frame.depth {
            return frame.context;
        }
        let outer = &self.environments[frame.environment];
        let place = outer.binary_search_by_key(&depth, |entry| entry.0);
        place.map_or(ContextId::TOP, |place| outer[place].1)
    }

    /// A point as the code of `frame` sees it.
    pub fn spot(&self, point: NodeId, frame: Frame) -> Spot {
        (point, self.context_at(frame, self.depths[point]))
    }

    /// The value that the edge `made` gives in `frame`, and the work of making it.
    pub fn value(&mut self, made: EdgeId, frame: Frame) -> (Value, usize) {
        let plain = Value { made, environment: Frame::TOP.environment, context: ContextId::TOP };
        let action = self.template.untyped.action(made);
        if let Action::Function { .. } = action {
            let needs = self.needs.get(&self.template.origin(made)).map_or(&[][..], |it| it);
            let contexts = needs.iter().map(|&depth| (depth, self.context_at(frame, depth)));
            let environment = contexts.filter(|entry| entry.1 != ContextId::TOP).collect();
            let work = LOOKUP + 4 * needs.len();
            (Value { environment: self.environments.intern(environment), ..plain }, work)
        } else if action.parts().is_empty() {
            (plain, 1)
        } else {
            (Value { context: frame.context, ..plain }, 1)
        }
    }

    /// The frame in which `call`, made in `caller`, evaluates `body` of the closure `function`.
    pub fn enter(&mut self, function: Value, body: NodeId, call: ExprId, caller: Frame) -> Frame {
        let earlier = self.contexts.calls(caller.context).iter().copied();
        let calls = [call].into_iter().chain(earlier).take(self.length).collect();
        let context = self.contexts.intern(calls);
        Frame { environment: function.environment, context, depth: self.depths[body] }
    }
}
