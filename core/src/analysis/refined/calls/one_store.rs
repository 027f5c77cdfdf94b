//! *k*-CFA as textbooks have it. Each time that a body is entered in a new way, it gets a copy of its
//! part of the graph of `closure`, and the same closing rules join the copies.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::arms::Arms;
use super::frames::{EnvironmentId, Frame, Frames, Value};
use crate::analysis::refined::draft::{Draft, LOOKUP, Spot};
use crate::analysis::refined::template::{Purpose, Template};
use crate::analysis::refined::{Event, Ground, Version};
use crate::analysis::untyped::{Action, fire};
use crate::constraints::{constant, label_of};
use crate::derivation::ClosingRule;
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, Edge, EdgeId, NodeId};
use crate::limits::Budget;
use crate::syntax::{ExprId, ExprKind};

/// A destructor in one frame.
#[derive(Clone, Copy)]
struct User {
    /// Its edge in the template, and that edge's copy.
    given: EdgeId,
    used: EdgeId,
    frame: Frame,
}

#[derive(Clone, Default)]
struct Node {
    values: Vec<Value>,
    successors: Vec<NodeId>,
    users: Vec<User>,
}

enum Task {
    Arrive(Value, NodeId),
    Meet(Value, User),
}

struct Closer<'a, 'b> {
    template: &'a Template<'a>,
    frames: &'b mut Frames<'a>,
    /// Only if arms are pruned.
    arms: Option<Arms>,
    /// A *block* is what is entered as one: the program, a body, or an arm that must be opened.
    edges_of_block: Adjacency<EdgeId, ExprId>,
    entered: FxHashSet<(ExprId, Frame)>,
    known: FxHashMap<(Spot, EnvironmentId), NodeId>,
    nodes: IndexVec<NodeId, Node>,
    arrived: FxHashSet<(Value, NodeId)>,
    tasks: VecDeque<Task>,
    draft: Draft,
}

pub fn close<'a>(
    template: &'a Template<'a>,
    frames: &mut Frames<'a>,
    prunes: bool,
    budget: &mut Budget,
) -> Result<Draft, Fault> {
    let (program, arms) = (template.program, prunes.then(|| Arms::new(template)));
    let mut blocks: IndexVec<ExprId, ExprId> = index_vec![program.root(); program.exprs.len()];
    for (id, expr) in program.exprs.iter_enumerated().rev() {
        for child in expr.kind.children() {
            let is_gated = arms.as_ref().is_some_and(|arms| arms.is_gated(child));
            let is_block = is_gated || matches!(expr.kind, ExprKind::Lam { .. });
            blocks[child] = if is_block { child } else { blocks[id] };
        }
    }
    // The edge that hands on an arm's value belongs to the arm.
    let block_of = |(id, edge): (EdgeId, &Edge)| {
        let origin = template.origin(id);
        let is_arm = |&from: &ExprId| blocks[from] == from && from < origin;
        let arm = template.expr_at(edge.from).filter(is_arm);
        (arm.unwrap_or(blocks[origin]), id)
    };
    let by_block = template.edges.iter_enumerated().map(block_of);
    let mut closer = Closer {
        template,
        frames,
        arms,
        edges_of_block: Adjacency::new(program.exprs.len(), by_block),
        entered: FxHashSet::from_iter([(program.root(), Frame::TOP)]),
        known: FxHashMap::default(),
        nodes: index_vec![Node::default(); program.labels.len()],
        arrived: FxHashSet::default(),
        tasks: VecDeque::new(),
        draft: Draft::new(program),
    };
    closer.copy(program.root(), Frame::TOP);
    while let Some(task) = closer.tasks.pop_front() {
        match task {
            Task::Arrive(value, node) => closer.arrive(value, node),
            Task::Meet(value, user) => closer.meet(value, user),
        }
        closer.draft.settle(budget)?;
    }
    let Closer { mut draft, entered, .. } = closer;
    entered.iter().for_each(|&(block, _)| draft.is_reached[block] = true);
    draft.is_reached = blocks.iter().map(|&block| draft.is_reached[block]).collect();
    Ok(draft)
}

impl Closer<'_, '_> {
    /// A variable or a part lives at its context alone. Any other point is its closure's own.
    fn node(&mut self, point: NodeId, frame: Frame) -> NodeId {
        let own = if self.frames.is_stored[point] { Frame::TOP } else { frame };
        self.node_at(self.frames.spot(point, frame), own.environment)
    }

    fn node_at(&mut self, spot: Spot, environment: EnvironmentId) -> NodeId {
        self.draft.work += 2 * LOOKUP;
        *self.known.entry((spot, environment)).or_insert_with(|| {
            self.nodes.push(Node::default());
            self.draft.versions.push(Version::whole(spot.0, spot.1))
        })
    }

    fn copy(&mut self, block: ExprId, frame: Frame) {
        for place in 0..self.edges_of_block.of(block).len() {
            let given = self.edges_of_block.of(block)[place];
            let (Edge { from, to, .. }, ground) =
                (self.template.edges[given], Ground::Given(self.template.origin(given)));
            // A value or a use that fires no rule matters only to the choice of arms.
            let acts = !matches!(self.template.untyped.action(given), Action::Inert);
            let matters = acts || self.arms.is_some();
            match self.template.purpose(given) {
                Purpose::Makes(label) => {
                    let (to, (value, work)) =
                        (self.node(to, frame), self.frames.value(given, frame));
                    self.draft.work += work;
                    self.draft.edge(constant(label), to, ground);
                    self.tasks.extend(matters.then_some(Task::Arrive(value, to)));
                }
                Purpose::Consumes(label) => {
                    let from = self.node(from, frame);
                    let used = self.draft.edge(from, constant(label), ground).0;
                    if matters {
                        let (user, node) = (User { given, used, frame }, &mut self.nodes[from]);
                        self.draft.work += LOOKUP * node.values.len();
                        self.tasks.extend(node.values.iter().map(|&it| Task::Meet(it, user)));
                        node.users.push(user);
                    }
                }
                Purpose::Passes => {
                    let [from, to] = [from, to].map(|point| self.node(point, frame));
                    self.join(from, to, ground);
                }
            }
        }
    }

    fn join(&mut self, from: NodeId, to: NodeId, ground: Ground) {
        if from != to && self.draft.edge(from, to, ground).1 {
            let node = &mut self.nodes[from];
            self.draft.work += LOOKUP * node.values.len();
            self.tasks.extend(node.values.iter().map(|&value| Task::Arrive(value, to)));
            node.successors.push(to);
        }
    }

    fn arrive(&mut self, value: Value, at: NodeId) {
        if self.arrived.insert((value, at)) {
            let node = &mut self.nodes[at];
            node.values.push(value);
            self.draft.work += LOOKUP * (1 + node.successors.len() + node.users.len());
            self.tasks.extend(node.successors.iter().map(|&next| Task::Arrive(value, next)));
            self.tasks.extend(node.users.iter().map(|&user| Task::Meet(value, user)));
        }
    }

    fn meet(&mut self, value: Value, user: User) {
        let (template, User { given, used, frame }) = (self.template, user);
        let constructor = label_of(template.edges[value.made].from);
        let made = template.origin(value.made);
        let opened = self.arms.as_mut().map(|arms| arms.select(template, made, given));
        for arm in opened.unwrap_or_default() {
            self.draft.note(Event::Open { arm, value: constructor, used });
            self.entered.insert((arm, frame));
            self.copy(arm, frame);
        }
        let actions = [value.made, given].map(|edge| template.untyped.action(edge));
        let Some((rule, added)) = fire(actions[0], actions[1]) else { return };
        let ground = Ground::Fired { rule, constructor, used };
        if rule == ClosingRule::Call {
            let ((argument, parameter), (body, result)) = (added[0], added[1]);
            let callee = self.frames.enter(value, body, template.origin(given), frame);
            let block = template.expr_at(body).expect("a body is an expression");
            let is_new = self.entered.insert((block, callee));
            if is_new {
                let (context, store) = (callee.context, Vec::new());
                self.draft.note(Event::Enter { function: constructor, used, context, store });
            }
            let (from, to) = (self.node(argument, frame), self.node(parameter, callee));
            self.join(from, to, ground);
            if is_new {
                self.copy(block, callee);
            }
            let (from, to) = (self.node(body, callee), self.node(result, frame));
            return self.join(from, to, ground);
        }
        for (from, to) in added {
            let (part, own) = if rule == ClosingRule::Write { (to, from) } else { (from, to) };
            let part = self.node_at((part, value.context), Frame::TOP.environment);
            let own = self.node(own, frame);
            let (from, to) = if rule == ClosingRule::Write { (own, part) } else { (part, own) };
            self.join(from, to, ground);
        }
    }
}
