//! The abstract control-flow graph (section 6.2.2): the order in which each frame calls, forks,
//! accesses locations and handles locks.

use index_vec::{IndexVec, index_vec};

use super::instances::{FrameId, Instances, MAIN};
use super::objects::{Kind, ObjectId, Objects};
use super::order::post_order;
use super::subject::{KEPT, Subject};
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, NodeId};
use crate::ids::index_type;
use crate::limits::Budget;
use crate::syntax::{ExprId, ExprKind, LabelId, Order};

index_type! {
    /// The moment just after an operation. A frame's points are consecutive, earlier ones first.
    PointId
}

index_type! {
    /// One branch of a test, in one frame.
    BranchId
}

#[derive(Clone, Copy)]
pub struct Branch {
    /// The point just before it, which it shares with the test's other branches.
    pub start: PointId,
    /// The first point at which it has met another.
    pub join: PointId,
}

pub struct Point {
    pub frame: FrameId,
    pub expr: ExprId,
    /// The point just before. An entry is its own.
    pub previous: PointId,
    /// The innermost branch of its frame that it lies in.
    pub branch: Option<BranchId>,
    pub operation: Operation,
}

pub enum Operation {
    Entry,
    /// Two branches meet: this point is the end of the other one.
    Join(PointId),
    /// A call, or a use of a polymorphic definition, which evaluates its copy.
    Call(Vec<FrameId>),
    Fork(FrameId),
    Acquire(Operand),
    Release(Operand),
    Access {
        cell: Operand,
        guard: Option<Operand>,
        writes: bool,
    },
}

/// What a destructor consumes.
pub struct Operand {
    pub destructor: LabelId,
    /// The operand's label in the flow graph.
    pub label: NodeId,
    pub objects: Vec<ObjectId>,
}

/// The points of a frame that can be entered.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub entry: PointId,
    pub exit: PointId,
}

/// An expression in one frame. Its points are those from `first` to `after`.
#[derive(Clone, Copy)]
pub struct Evaluation {
    pub expr: ExprId,
    pub before: PointId,
    pub first: PointId,
    pub after: PointId,
}

pub struct Control {
    pub points: IndexVec<PointId, Point>,
    pub branches: IndexVec<BranchId, Branch>,
    pub stretches: IndexVec<FrameId, Option<Stretch>>,
    /// The calls and forks that enter each frame.
    pub callers: IndexVec<FrameId, Vec<PointId>>,
    /// The frames that can be entered, callees before callers as far as recursion allows.
    pub order: Vec<FrameId>,
    pub evaluations: Vec<Evaluation>,
}

impl Operation {
    pub fn entered(&self) -> &[FrameId] {
        match self {
            Operation::Call(callees) => callees,
            Operation::Fork(child) => std::slice::from_ref(child),
            Operation::Entry
            | Operation::Join(_)
            | Operation::Acquire(_)
            | Operation::Release(_)
            | Operation::Access { .. } => &[],
        }
    }
}

impl Stretch {
    pub fn points(self) -> impl Iterator<Item = PointId> {
        (self.entry.index()..=self.exit.index()).map(PointId::new)
    }
}

enum Task {
    Start(ExprId),
    /// Notes where the branches of a test begin.
    Split,
    /// Goes back there, remembering where the branches so far ended.
    NextBranch,
    /// Joins the branch that just ended to the earlier ones.
    Join(ExprId),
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
        };
        let mut builder = Builder { subject, instances, objects, control };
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
        Ok(Control { order, ..builder.control })
    }

    pub fn stretch(&self, frame: FrameId) -> Stretch {
        self.stretches[frame].expect("only frames that can be entered are asked about")
    }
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
        let mut tasks = vec![Task::Start(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Start(expr) => {
                    let kind = &self.subject.program.exprs[expr].kind;
                    let first = self.control.points.next_idx();
                    tasks.push(Task::Finish(Evaluation { expr, before: now, first, after: now }));
                    let branches = kind.order() == Order::Branching;
                    for (index, child) in kind.children().into_iter().enumerate().rev() {
                        let start = Task::Start(child);
                        match index {
                            _ if bodies.of_expr[child] != body => {}
                            0 if branches => tasks.extend([Task::Split, start]),
                            2.. if branches => {
                                tasks.extend([Task::Join(expr), start, Task::NextBranch])
                            }
                            _ => tasks.push(start),
                        }
                    }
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
                    if self.subject.program.exprs[expr].kind.order() == Order::Branching {
                        tests.pop();
                    }
                    if let Some(operation) = self.operation(expr, frame, budget)? {
                        now = self.control.points.push(Point {
                            frame,
                            expr,
                            previous: now,
                            branch: tests.last().and_then(|test| test.current),
                            operation,
                        });
                    }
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

    fn operation(
        &self,
        expr: ExprId,
        frame: FrameId,
        budget: &mut Budget,
    ) -> Result<Option<Operation>, Fault> {
        let Builder { subject, instances, objects, .. } = *self;
        let here = instances.frames[frame].instance;
        let mut operand = |expr: ExprId, destructor| -> Result<Operand, Fault> {
            let label = subject.constraints.of_expr[expr].label;
            let objects: Vec<_> =
                objects.consumed(subject, instances.node(label, here), destructor).collect();
            budget.spend(KEPT * objects.len())?;
            Ok(Operand { destructor, label, objects })
        };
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
            ExprKind::Fork { body } => Some(Operation::Fork(instances.frame_of(body, here))),
            ExprKind::Acquire { label, lock } => Some(Operation::Acquire(operand(lock, label)?)),
            ExprKind::Release { label, lock } => Some(Operation::Release(operand(lock, label)?)),
            ExprKind::Deref { label, guard, cell }
            | ExprKind::Assign { label, cell, guard, .. } => {
                let guard = guard.map(|guard| operand(guard.lock, guard.label)).transpose()?;
                let writes = matches!(kind, ExprKind::Assign { .. });
                Some(Operation::Access { cell: operand(cell, label)?, guard, writes })
            }
            ExprKind::Literal { .. }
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
