//! Shivers' analysis as the thesis has it (figure 7.1): evaluating an expression takes a store and gives
//! a larger one, so an early call does not see what a later one binds.
//!
//! The stack is data, so the program's recursion is never ours.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::{Frame, Frames, Value};
use super::stores::{SetId, StoreId, Stores};
use crate::analysis::refined::draft::{Draft, LOOKUP, Spot};
use crate::analysis::refined::memo::{EntryId, Memo};
use crate::analysis::refined::template::{Purpose, Template};
use crate::analysis::refined::{Event, Ground};
use crate::analysis::untyped::fire;
use crate::constraints::label_of;
use crate::derivation::ClosingRule;
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, NodeId};
use crate::limits::Budget;
use crate::syntax::{ExprId, ExprKind, LabelId, Order};

/// The variables that a step shows of a store, and how many spots it looks through for them.
const SHOWN: usize = 4;
const SEARCHED: usize = 24;

enum Task {
    /// Evaluates an expression from a store, and pushes the store that it leaves.
    Visit(ExprId, StoreId),
    /// Applies its rule, now that the children that come first have left their stores.
    Apply(ExprId, StoreId),
    /// Joins the stores that this many arms or callees have left with the one before them.
    Close(ExprId, usize),
    /// Asks for a body's result, which goes to the point `result`.
    Call {
        entry: EntryId,
        result: Option<(NodeId, Ground)>,
    },
    Return(EntryId),
}

/// A frame, and the values of the expressions that it has evaluated.
struct Activation {
    frame: Frame,
    values: FxHashMap<NodeId, SetId>,
}

struct Evaluator<'a, 'b> {
    template: &'a Template<'a>,
    frames: &'b mut Frames<'a>,
    stores: Stores,
    memo: Memo<(ExprId, Frame, StoreId), (SetId, StoreId)>,
    tasks: Vec<Task>,
    activations: Vec<Activation>,
    left: Vec<StoreId>,
    /// What the rule at hand adds to the store.
    writes: Vec<(Spot, SetId)>,
    /// The calls that a step has told of, each with what it bound.
    told: FxHashSet<(EdgeId, Frame, SetId)>,
    draft: Draft,
}

pub fn evaluate<'a>(
    template: &'a Template<'a>,
    frames: &mut Frames<'a>,
    budget: &mut Budget,
) -> Result<Draft, Fault> {
    let (tasks, activations, left, writes, told) = Default::default();
    let (stores, memo, draft) = (Stores::new(), Memo::new(), Draft::new(template.program));
    let mut this =
        Evaluator { template, frames, stores, memo, tasks, activations, left, writes, told, draft };
    let entry = this.memo.entry((template.program.root(), Frame::TOP, StoreId::default()));
    this.tasks.push(Task::Call { entry, result: None });
    while let Some(task) = this.tasks.pop() {
        match task {
            Task::Visit(expr, store) => this.visit(expr, store),
            Task::Apply(expr, store) => this.apply(expr, store),
            Task::Close(expr, count) => this.close(expr, count),
            Task::Call { entry, result } => this.call(entry, result),
            Task::Return(entry) => this.finish(entry),
        }
        this.draft.work += LOOKUP + std::mem::take(&mut this.stores.work);
        this.draft.settle(budget)?;
    }
    Ok(this.draft)
}

/// How many of a form's children start from its own store. The others are its arms.
fn operand_count(kind: &ExprKind) -> usize {
    match kind.order() {
        Order::Delayed => 0,
        Order::Strict | Order::Transparent => kind.children().len(),
        Order::Branching if matches!(kind, ExprKind::If { .. }) => 3,
        Order::Branching | Order::Sequential => 1,
        Order::Repeating => 2,
    }
}

impl<'a> Evaluator<'a, '_> {
    fn kind(&self, expr: ExprId) -> &'a ExprKind {
        &self.template.program.exprs[expr].kind
    }

    fn activation(&mut self) -> &mut Activation {
        self.activations.last_mut().expect("the program is being evaluated")
    }

    fn spot(&mut self, point: NodeId) -> Spot {
        let frame = self.activation().frame;
        self.frames.spot(point, frame)
    }

    fn labels(&self, set: SetId) -> Vec<LabelId> {
        let label = |value: Value| label_of(self.template.edges[value.made].from);
        self.stores.members(set).into_iter().map(label).collect()
    }

    fn own_values(&mut self, point: NodeId) -> SetId {
        self.activation().values.get(&point).copied().unwrap_or_default()
    }

    /// Adds to what a point holds. A variable's values wait among the `writes`.
    fn put(&mut self, point: NodeId, set: SetId) {
        if self.template.is_variable(point) {
            let spot = self.spot(point);
            self.writes.push((spot, set));
        } else {
            let old = self.own_values(point);
            let new = self.stores.union(old, set);
            self.activation().values.insert(point, new);
        }
    }

    fn pass(&mut self, set: SetId, from: Spot, to: NodeId, ground: Ground) {
        let (labels, spot) = (self.labels(set), self.spot(to));
        self.draft.pass(&labels, from, spot, ground);
        self.put(to, set);
    }

    fn take_stores(&mut self, count: usize, mut store: StoreId) -> StoreId {
        for other in self.left.split_off(self.left.len() - count) {
            store = self.stores.join(store, other);
        }
        store
    }

    fn visit(&mut self, expr: ExprId, store: StoreId) {
        self.draft.is_reached[expr] = true;
        self.tasks.push(Task::Apply(expr, store));
        let operands = self.kind(expr).children().into_iter().take(operand_count(self.kind(expr)));
        self.tasks.extend(operands.rev().map(|operand| Task::Visit(operand, store)));
    }

    /// Whether an edge of `expr` hands on the value of one of its arms.
    fn leaves_an_arm(&self, expr: ExprId, edge: EdgeId) -> bool {
        let Edge { from, to, .. } = self.template.edges[edge];
        matches!(self.kind(expr).order(), Order::Branching | Order::Sequential)
            && to == self.template.untyped.value(expr)
            && self.template.expr_at(from).is_some()
    }

    fn apply(&mut self, expr: ExprId, before: StoreId) {
        let (kind, operands) = (self.kind(expr), operand_count(self.kind(expr)));
        let mut store = self.take_stores(operands, before);
        let close = self.tasks.len();
        for &edge in self.template.edges_of(expr) {
            if !self.leaves_an_arm(expr, edge) {
                self.follow(edge, store);
            }
        }
        let callees = self.tasks.len() - close;
        if let ExprKind::Make { label: None, parts, .. } = kind {
            parts.iter().for_each(|&part| self.keep(self.template.untyped.value(part)));
        }
        let writes = std::mem::take(&mut self.writes);
        let arms =
            if kind.order() == Order::Delayed { 0 } else { kind.children().len() - operands };
        if arms == 0 {
            store = writes.iter().fold(store, |store, it| self.stores.add(store, it.0, it.1));
        }
        // `fix` repeats until its store, which holds its values, is stable.
        if matches!(kind, ExprKind::Fix { .. }) && store != before {
            return self.visit(expr, store);
        }
        self.left.push(store);
        self.tasks.insert(close, Task::Close(expr, callees + arms));
        let mut scopes = FxHashMap::default();
        scopes
            .extend(kind.bindings().iter().map(|it| (self.template.untyped.variable(it.0), it.1)));
        self.draft.work += arms * writes.len();
        for arm in kind.children().into_iter().rev().take(arms) {
            let own = writes.iter().filter(|((point, _), _)| scopes.get(point) == Some(&arm));
            let store = own.fold(store, |store, it| self.stores.add(store, it.0, it.1));
            self.tasks.push(Task::Visit(arm, store));
        }
    }

    fn close(&mut self, expr: ExprId, count: usize) {
        let store = self.take_stores(count + 1, StoreId::default());
        self.left.push(store);
        for &edge in self.template.edges_of(expr) {
            if self.leaves_an_arm(expr, edge) {
                self.follow(edge, store);
            }
        }
    }

    /// Puts a part of a value in the store.
    fn keep(&mut self, part: NodeId) {
        let write = (self.spot(part), self.own_values(part));
        self.writes.push(write);
    }

    fn follow(&mut self, edge: EdgeId, store: StoreId) {
        let (Edge { from, to, .. }, origin) =
            (self.template.edges[edge], self.template.origin(edge));
        match self.template.purpose(edge) {
            Purpose::Makes(label) => {
                let frame = self.activation().frame;
                let ((value, work), spot) = (self.frames.value(edge, frame), self.spot(to));
                self.draft.work += work;
                self.draft.make(label, spot, origin);
                let set = self.stores.only(value);
                self.put(to, set);
                self.template.untyped.action(edge).parts().into_iter().for_each(|it| self.keep(it));
            }
            Purpose::Consumes(label) => {
                // A comparison adds the parts of what it consumes to that.
                let mut consumed = SetId::default();
                while consumed != self.own_values(from) {
                    consumed = self.own_values(from);
                    for value in self.stores.members(consumed) {
                        self.meet(value, edge, label, store);
                    }
                }
            }
            Purpose::Passes => {
                let (spot, kind) = (self.spot(from), self.kind(origin));
                let set = match matches!(kind, ExprKind::Var { .. } | ExprKind::Field { .. }) {
                    true => self.stores.read(store, spot),
                    false => self.own_values(from),
                };
                self.pass(set, spot, to, Ground::Given(origin));
            }
        }
    }

    fn meet(&mut self, value: Value, given: EdgeId, destructor: LabelId, store: StoreId) {
        let template = self.template;
        let constructor = label_of(template.edges[value.made].from);
        let subject = self.spot(template.edges[given].from);
        let used = self.draft.consume(constructor, subject, destructor, template.origin(given));
        let actions = [value.made, given].map(|edge| template.untyped.action(edge));
        let Some((rule, added)) = fire(actions[0], actions[1]) else { return };
        let ground = Ground::Fired { rule, constructor, used };
        if rule != ClosingRule::Call {
            for (part, target) in added {
                let set = self.stores.read(store, (part, value.context));
                self.pass(set, (part, value.context), target, ground);
            }
            return;
        }
        let ((argument, parameter), (body, result)) = (added[0], added[1]);
        let caller = self.activation().frame;
        let callee = self.frames.enter(value, body, template.origin(given), caller);
        let (set, bound) = (self.own_values(argument), (parameter, callee.context));
        let store = self.stores.add(store, bound, set);
        if self.told.insert((used, callee, self.stores.read(store, bound))) {
            let (context, store) = (callee.context, self.glimpse(store, bound));
            self.draft.note(Event::Enter { function: constructor, used, context, store });
        }
        let (labels, from) = (self.labels(set), self.spot(argument));
        self.draft.pass(&labels, from, bound, ground);
        let body = template.expr_at(body).expect("a body is an expression");
        let entry = self.memo.entry((body, callee, store));
        self.tasks.push(Task::Call { entry, result: Some((result, ground)) });
    }

    /// What a store has for a parameter, and for the variables that were bound last.
    fn glimpse(&mut self, store: StoreId, parameter: Spot) -> Vec<(NodeId, Vec<LabelId>)> {
        let is_other = |spot: &Spot| spot.0 != parameter.0 && self.template.is_variable(spot.0);
        let mut spots = vec![parameter];
        spots.extend(self.stores.spots().take(SEARCHED).filter(is_other));
        let mut shown: Vec<(NodeId, Vec<LabelId>)> = Vec::new();
        for spot in spots {
            let set = self.stores.read(store, spot);
            let is_news = set != SetId::default() && shown.iter().all(|it| it.0 != spot.0);
            if shown.len() < SHOWN && (is_news || spot == parameter) {
                shown.push((spot.0, self.labels(set)));
            }
        }
        shown
    }

    fn call(&mut self, entry: EntryId, result: Option<(NodeId, Ground)>) {
        let (body, frame, store) = self.memo.questions[entry];
        if self.memo.begin(entry) {
            self.tasks.extend([Task::Call { entry, result }, Task::Return(entry)]);
            self.activations.push(Activation { frame, values: FxHashMap::default() });
            return self.visit(body, store);
        }
        let (set, store) = self.memo.read(entry);
        self.left.push(store);
        if let Some((result, ground)) = result {
            self.pass(set, (self.template.untyped.value(body), frame.context), result, ground);
        }
    }

    fn finish(&mut self, entry: EntryId) {
        let (old_set, old_store) = self.memo.answer(entry);
        let set = self.own_values(self.template.untyped.value(self.memo.questions[entry].0));
        let answer = (self.stores.union(old_set, set), self.take_stores(1, old_store));
        self.memo.end(answer);
        self.activations.pop();
    }
}
