//! Lays each frame out as points, in the order in which its expressions are evaluated.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::control::{
    Branch, BranchId, Control, Evaluation, Operand, Operation, Point, PointId, Stretch,
};
use super::instances::{FrameId, Instances, MAIN};
use super::joins::Joins;
use super::objects::{Kind, Objects};
use super::parts::{self, Part};
use super::subject::{KEPT, Subject};
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, NodeId};
use crate::ids::Few;
use crate::limits::Budget;
use crate::order::post_order;
use crate::syntax::{BinderId, ExprId, ExprKind, LabelId, MatchArm, Order};

enum Task {
    Start(ExprId),
    /// Notes where the branches of a test begin.
    Split,
    /// Goes back there, remembering where the branches so far ended.
    NextBranch,
    /// Joins the branch that just ended to the earlier ones.
    Join(ExprId),
    /// Ends the test.
    Merge,
    /// Runs an arm or a loop's body that is a frame of its own.
    Enter(ExprId, ExprId),
    Finish(Evaluation),
}

/// The branches of a test that is being laid out.
struct Branches {
    start: PointId,
    /// Where those before the current one meet.
    end: PointId,
    /// The one that is being laid out.
    current: Option<BranchId>,
    /// The first, until it has met the second.
    waiting: Option<BranchId>,
}

struct Builder<'a> {
    subject: Subject<'a>,
    instances: &'a Instances,
    objects: &'a Objects,
    control: Control,
    joins: Joins,
    openers: FxHashMap<BinderId, ExprId>,
    /// The arms that each `NextArm` goes on to.
    later_arms: FxHashMap<BinderId, &'a [MatchArm]>,
}

impl Control {
    pub fn new(
        subject: Subject,
        instances: &Instances,
        objects: &Objects,
        budget: &mut Budget,
    ) -> Result<Control, Fault> {
        let control = Control {
            points: IndexVec::new(),
            branches: IndexVec::new(),
            stretches: index_vec![None; instances.frames.len()],
            callers: index_vec![Vec::new(); instances.frames.len()],
            order: Vec::new(),
            evaluations: Vec::new(),
            joined: FxHashMap::default(),
            idle_joins: Vec::new(),
        };
        let mut later_arms = FxHashMap::default();
        for expr in &subject.program.exprs {
            if let ExprKind::Match { arms, .. } = &expr.kind {
                later_arms.extend(
                    arms.iter().zip(1..).filter_map(|(arm, next)| Some((arm.rest?, &arms[next..]))),
                );
            }
        }
        let (joins, openers) = (Joins::new(subject.program), parts::openers(subject.program));
        let mut builder =
            Builder { subject, instances, objects, control, joins, openers, later_arms };
        let mut calls = Vec::new();
        let mut pending = vec![MAIN];
        while let Some(frame) = pending.pop() {
            for point in builder.frame(frame, budget)?.points() {
                let control = &mut builder.control;
                for &callee in control.points[point].operation.entered() {
                    pending.extend(control.callers[callee].is_empty().then_some(callee));
                    control.callers[callee].push(point);
                    calls.push((NodeId::new(frame.index()), NodeId::new(callee.index())));
                }
            }
        }
        let calls = Adjacency::new(instances.frames.len(), calls.into_iter());
        let order = post_order(&calls, instances.frames.len(), [NodeId::new(MAIN.index())]);
        let order = order.into_iter().map(|frame| FrameId::new(frame.index())).collect();
        builder.joins.settle(&mut builder.control);
        Ok(Control { order, ..builder.control })
    }
}

/// A loop's body runs again, or for the first time, or does not. Last to first.
fn another_round(repeater: ExprId, body: ExprId) -> [Task; 5] {
    [Task::Merge, Task::Join(repeater), Task::NextBranch, Task::Enter(repeater, body), Task::Split]
}

impl Builder<'_> {
    fn frame(&mut self, frame: FrameId, budget: &mut Budget) -> Result<Stretch, Fault> {
        let (body, bodies) = (self.instances.frames[frame].body, &self.instances.bodies);
        let (root, entry) = (bodies.all[body].root, self.control.points.next_idx());
        self.control.points.push(Point {
            frame,
            expr: root,
            previous: entry,
            branch: None,
            operation: Operation::Entry,
        });
        let mut now = entry;
        let mut tests: Vec<Branches> = Vec::new();
        let rounds = bodies.all[body].repeated_by.map(|repeater| another_round(repeater, root));
        let mut tasks: Vec<_> = rounds.into_iter().flatten().chain([Task::Start(root)]).collect();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Start(expr) => {
                    let kind = &self.subject.program.exprs[expr].kind;
                    let first = self.control.points.next_idx();
                    tasks.push(Task::Finish(Evaluation { expr, before: now, first, after: now }));
                    let (order, mut children) = (kind.order(), kind.children());
                    if order == Order::Strict && self.subject.program.language.is_ml() {
                        children.reverse();
                    }
                    let (branches, first_reentered) =
                        (order == Order::Branching, children.len() - kind.reentered().len());
                    tasks.extend(branches.then_some(Task::Merge));
                    for (index, child) in children.into_iter().enumerate().rev() {
                        let is_reentered = index >= first_reentered;
                        let start = if is_reentered {
                            Task::Enter(expr, child)
                        } else {
                            Task::Start(child)
                        };
                        match index {
                            _ if is_reentered && order == Order::Repeating => {
                                tasks.extend(another_round(expr, child))
                            }
                            _ if bodies.of_expr[child] != body && !is_reentered => {}
                            0 if branches => tasks.extend([Task::Split, start]),
                            2.. if branches => {
                                tasks.extend([Task::Join(expr), start, Task::NextBranch])
                            }
                            _ => tasks.push(start),
                        }
                    }
                }
                Task::Merge => drop(tests.pop()),
                Task::Enter(expr, child) => {
                    let callee =
                        self.instances.frame_of(child, self.instances.frames[frame].instance);
                    let (branch, operation) =
                        (tests.last().and_then(|test| test.current), Operation::Call(vec![callee]));
                    now = self.control.points.push(Point {
                        frame,
                        expr,
                        previous: now,
                        branch,
                        operation,
                    });
                }
                Task::Split => {
                    let current = Some(self.branch(now));
                    tests.push(Branches { start: now, end: now, current, waiting: None });
                }
                Task::NextBranch => {
                    let test = tests.last_mut().expect("a branch follows its test");
                    (test.end, now) = (now, test.start);
                    test.waiting = test.current.replace(self.branch(now));
                }
                Task::Join(expr) => {
                    let (test, around) = tests.split_last_mut().expect("a branch follows its test");
                    let operation = Operation::Join(test.end);
                    let branch = around.last().and_then(|outer| outer.current);
                    let join = Point { frame, expr, previous: now, branch, operation };
                    now = self.control.points.push(join);
                    for ended in [test.waiting.take(), test.current.take()].into_iter().flatten() {
                        self.control.branches[ended].join = now;
                    }
                }
                Task::Finish(evaluation) => {
                    let expr = evaluation.expr;
                    let branch = tests.last().and_then(|test| test.current);
                    for operation in self.operations(expr, frame, budget)? {
                        now = self.control.points.push(Point {
                            frame,
                            expr,
                            previous: now,
                            branch,
                            operation,
                        });
                    }
                    self.joins.note(self.subject.program, expr, (now, branch), &self.control);
                    self.control.evaluations.push(Evaluation { after: now, ..evaluation });
                }
            }
        }
        Ok(*self.control.stretches[frame].insert(Stretch { entry, exit: now }))
    }

    /// A branch whose join is still to come.
    fn branch(&mut self, start: PointId) -> BranchId {
        self.control.branches.push(Branch { start, join: start })
    }

    /// A comparison reads each location that its operands hold. Any other form does one thing at most.
    fn operations(
        &self,
        expr: ExprId,
        frame: FrameId,
        budget: &mut Budget,
    ) -> Result<Few<Operation>, Fault> {
        let Subject { program, shapes, constraints, .. } = self.subject;
        let kind = &program.exprs[expr].kind;
        if !program.compares_deeply(kind) {
            return Ok(self.operation(expr, frame, budget)?.into_iter().collect());
        }
        let mut reads = Few::new();
        for ty in kind.children().into_iter().map(|operand| constraints.of_expr[operand]) {
            budget.spend(shapes.all[ty.shape].size as usize)?;
            for (offset, _) in shapes
                .compared(ty.shape)
                .into_iter()
                .filter(|it| shapes.all[it.1].head.is_location())
            {
                let cell = self.operand(ty.at(offset), kind.labels()[0], frame, budget)?;
                reads.push(Operation::Access { cell, guard: None, writes: false });
            }
        }
        Ok(reads)
    }

    fn operand(
        &self,
        label: NodeId,
        destructor: LabelId,
        frame: FrameId,
        budget: &mut Budget,
    ) -> Result<Operand, Fault> {
        let node = self.instances.node(label, self.instances.frames[frame].instance);
        let objects: Vec<_> = self.objects.consumed(self.subject, node, destructor).collect();
        budget.spend(KEPT * objects.len())?;
        Ok(Operand { destructor, label, objects, is_just_opened: false })
    }

    /// If not, a witness of one opening may come back in a free position of the next.
    fn binds_everything(&self, unpack: ExprId) -> bool {
        let Subject { program, shapes, .. } = self.subject;
        let package = program.exprs[unpack].kind.children()[0];
        shapes.all[shapes.of_expr[package]]
            .package
            .is_some_and(|class| shapes.packages[class].written.is_none())
    }

    fn evaluated(
        &self,
        expr: ExprId,
        destructor: LabelId,
        frame: FrameId,
        budget: &mut Budget,
    ) -> Result<Operand, Fault> {
        let Subject { program, constraints, .. } = self.subject;
        let operand = self.operand(constraints.of_expr[expr].label, destructor, frame, budget)?;
        let &[only] = &operand.objects[..] else { return Ok(operand) };
        let (object, node) = (
            &self.objects.all[only],
            self.instances.node(operand.label, self.instances.frames[frame].instance),
        );
        let opener =
            Part::named_by(program, expr).and_then(|part| self.openers.get(&part.variable));
        let is_just_opened = matches!(object.kind, Kind::Witness(position) if position.single)
            && object.frame == frame
            && (object.start == node || self.binds_everything(object.expr))
            && opener == Some(&object.expr);
        Ok(Operand { is_just_opened, ..operand })
    }

    fn operation(
        &self,
        expr: ExprId,
        frame: FrameId,
        budget: &mut Budget,
    ) -> Result<Option<Operation>, Fault> {
        let Builder { subject, instances, objects, .. } = *self;
        let here = instances.frames[frame].instance;
        let mut operand =
            |expr: ExprId, destructor| self.evaluated(expr, destructor, frame, budget);
        let kind = &subject.program.exprs[expr].kind;
        Ok(match *kind {
            ExprKind::Var { .. } | ExprKind::Fix { .. } => {
                let copy = instances.target(expr, here);
                copy.map(|copy| Operation::Call(vec![instances.outermost(copy)]))
            }
            ExprKind::App { label, function, .. } => {
                let functions = operand(function, label)?.objects.into_iter();
                let bodies = functions.filter_map(|function| match objects.all[function].kind {
                    Kind::Function(body) => Some(body),
                    Kind::Package | Kind::Location | Kind::Lock | Kind::Witness(_) => None,
                });
                Some(Operation::Call(bodies.collect()))
            }
            ExprKind::Fork { body, .. } => Some(Operation::Fork(instances.frame_of(body, here))),
            ExprKind::Acquire { label, lock } => Some(Operation::Acquire(operand(lock, label)?)),
            ExprKind::Release { label, lock } => Some(Operation::Release(operand(lock, label)?)),
            ExprKind::Deref { label, guard, cell }
            | ExprKind::Assign { label, cell, guard, .. } => {
                let guard = guard.map(|guard| operand(guard.lock, guard.label)).transpose()?;
                let writes = matches!(kind, ExprKind::Assign { .. });
                Some(Operation::Access { cell: operand(cell, label)?, guard, writes })
            }
            ExprKind::Element { label, array, value, .. } => Some(Operation::Access {
                cell: operand(array, label)?,
                guard: None,
                writes: value.is_some(),
            }),
            ExprKind::NextArm { rest } => {
                budget.spend(KEPT * self.later_arms[&rest].len())?;
                Some(Operation::Call(
                    self.later_arms[&rest]
                        .iter()
                        .map(|arm| instances.frame_of(arm.body, here))
                        .collect(),
                ))
            }
            ExprKind::Primitive { primitive, .. } => {
                primitive.ends_the_run().then(|| Operation::Call(Vec::new()))
            }
            ExprKind::Literal { .. }
            | ExprKind::Join { .. }
            | ExprKind::Make { .. }
            | ExprKind::Field { .. }
            | ExprKind::Update { .. }
            | ExprKind::Match { .. }
            | ExprKind::For { .. }
            | ExprKind::NewArray { .. }
            | ExprKind::Ascribe { .. }
            | ExprKind::Lam { .. }
            | ExprKind::Arith { .. }
            | ExprKind::If { .. }
            | ExprKind::Tuple { .. }
            | ExprKind::Proj { .. }
            | ExprKind::Let { .. }
            | ExprKind::LetPair { .. }
            | ExprKind::Pack { .. }
            | ExprKind::Unpack { .. }
            | ExprKind::TypeDef { .. }
            | ExprKind::Inject { .. }
            | ExprKind::CaseSum { .. }
            | ExprKind::Nil { .. }
            | ExprKind::Cons { .. }
            | ExprKind::CaseList { .. }
            | ExprKind::Ref { .. }
            | ExprKind::NewLock { .. }
            | ExprKind::Seq { .. } => None,
        })
    }
}
