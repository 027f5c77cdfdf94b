//! Evaluation on types: the stack of tasks, and the memo of conjuncts. The stack is data, so the
//! program's recursion is never ours.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::folding::Folder;
use super::tables::Tables;
use super::types::{Alternative, Flow, FlowSet, Form, Held, Outcome, Type, TypeTable};
use crate::analysis::refined::draft::{Draft, LOOKUP};
use crate::analysis::refined::memo::{EntryId, Memo};
use crate::analysis::refined::template::Template;
use crate::analysis::refined::{Conjunct, ContextId, Event, Ground};
use crate::analysis::untyped::Point;
use crate::derivation::{ClosingRule, Intersections};
use crate::diagnostic::Fault;
use crate::graph::NodeId;
use crate::ids::Few;
use crate::limits::Budget;
use crate::shapes::Shapes;
use crate::syntax::{BinderId, ExprId, ExprKind, FreeVariables, LabelId, Order};

/// The types that are kept of one definition, to show.
const TYPES_SHOWN: usize = 8;

pub type Bindings = Few<(BinderId, Type)>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Question {
    /// What does this closure give for this argument?
    Call(Alternative, Type),
    /// What does this expression give, with these types for its free variables?
    Part(ExprId, Arc<[Type]>),
}

/// What becomes of an answer.
#[derive(Clone, Copy)]
pub enum Use {
    /// It is one of the values of the expression at this point.
    Value(NodeId, Ground),
    /// Only its flows count.
    Discard,
    /// It is a row of a table, and counts only once that is called.
    Row,
}

pub enum Task {
    /// Evaluates an expression, and pushes its type.
    Visit(ExprId),
    /// Goes on with an expression, now that this many of its operands have their types.
    Proceed(ExprId, Arc<[ExprId]>, usize),
    Bind(Bindings),
    /// Takes the type of an arm, and adds it to that of the whole.
    Arm {
        arm: ExprId,
        whole: ExprId,
    },
    Ask(EntryId, Use),
    Return(EntryId),
    /// Pushes the table for a closure whose rows have been asked for.
    Tabulate(Alternative, Vec<(Type, EntryId)>),
}

#[derive(Default)]
pub struct Activation {
    pub variables: FxHashMap<BinderId, Type>,
    pub flows: FxHashSet<Flow>,
    new_flows: Vec<Flow>,
    /// Where its part of the draft's log starts.
    log_start: usize,
}

pub struct Machine<'a> {
    pub template: &'a Template<'a>,
    pub table: TypeTable,
    pub folder: Folder<'a>,
    pub free: FreeVariables<'a>,
    pub tables: Tables,
    pub memo: Memo<Question, Outcome>,
    pub tasks: Vec<Task>,
    pub types: Vec<Type>,
    pub draft: Draft,
    activations: Vec<(EntryId, Activation)>,
    /// For each expression that takes a value apart in stages, a point for the parts on the way.
    pub inner_points: IndexVec<ExprId, Option<NodeId>>,
    flows: FxHashSet<Flow>,
    of_definition: FxHashMap<BinderId, Vec<Type>>,
}

impl<'a> Machine<'a> {
    pub fn new(template: &'a Template, shapes: &'a Shapes, mode: Intersections) -> Self {
        let program = template.program;
        let mut inner_points = index_vec::index_vec![None; program.exprs.len()];
        for (id, point) in template.untyped.points.iter_enumerated() {
            if let Point::Contents(expr) = *point {
                inner_points[expr] = Some(id);
            }
        }
        Machine {
            template,
            table: TypeTable::new(mode),
            folder: Folder::new(program, shapes),
            free: FreeVariables::new(program),
            tables: Tables::new(),
            memo: Memo::new(),
            tasks: Vec::new(),
            types: Vec::new(),
            draft: Draft::new(program),
            activations: Vec::new(),
            inner_points,
            flows: FxHashSet::default(),
            of_definition: FxHashMap::default(),
        }
    }

    pub fn run(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        loop {
            let root = self.memo.entry(Question::Part(self.template.program.root(), Arc::new([])));
            self.tasks.push(Task::Ask(root, Use::Row));
            while let Some(task) = self.tasks.pop() {
                self.perform(task, budget)?;
                self.settle(budget)?;
            }
            if !self.tables.start_again() {
                return Ok(());
            }
            // A table has gained a column, so all that was worked out with it is out of date.
            (self.memo, self.draft.log) = (Memo::new(), Some(Vec::new()));
            self.draft.events.clear();
            self.flows.clear();
            self.of_definition.clear();
        }
    }

    pub fn settle(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        let others = [&mut self.table.work, &mut self.free.work].map(std::mem::take);
        self.draft.work += LOOKUP + others[0] + others[1];
        self.draft.settle(budget)
    }

    fn perform(&mut self, task: Task, budget: &mut Budget) -> Result<(), Fault> {
        match task {
            Task::Visit(expr) => {
                self.draft.is_reached[expr] = true;
                self.tasks.push(Task::Proceed(expr, self.operands(expr), 0));
            }
            Task::Proceed(expr, operands, done) => {
                return self.proceed(expr, operands, done, budget);
            }
            Task::Bind(bindings) => self.activation().variables.extend(bindings),
            Task::Arm { arm, whole } => {
                let ty = self.types.pop().expect("the arm has been evaluated");
                self.give(
                    Held { point: self.point(arm), ty },
                    self.point(whole),
                    Ground::Given(whole),
                );
            }
            Task::Ask(entry, used) => self.ask(entry, used),
            Task::Return(entry) => self.finish(entry),
            Task::Tabulate(closure, rows) => self.tabulate(closure, &rows),
        }
        Ok(())
    }

    pub fn kind(&self, expr: ExprId) -> &'a ExprKind {
        &self.template.program.exprs[expr].kind
    }

    pub fn point(&self, expr: ExprId) -> NodeId {
        self.template.untyped.value(expr)
    }

    /// Whether each variable and part holds one alternative, and an empty type ends its path.
    pub fn has_unions(&self) -> bool {
        self.table.mode == Intersections::Unions
    }

    pub fn activation(&mut self) -> &mut Activation {
        &mut self.activations.last_mut().expect("the program is being evaluated").1
    }

    pub fn current_entry(&self) -> EntryId {
        self.activations.last().expect("the program is being evaluated").0
    }

    /// The children that are evaluated before the form does anything, in the order of a run.
    fn operands(&self, expr: ExprId) -> Arc<[ExprId]> {
        let (kind, mut children) = (self.kind(expr), self.kind(expr).children());
        match kind.order() {
            Order::Delayed | Order::Transparent => children.clear(),
            Order::Branching | Order::Sequential => children.truncate(1),
            Order::Repeating => children.truncate(2),
            Order::Strict if self.template.program.language.is_ml() => children.reverse(),
            Order::Strict => {}
        }
        children[..].into()
    }

    fn proceed(
        &mut self,
        expr: ExprId,
        operands: Arc<[ExprId]>,
        done: usize,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let first = self.types.len() - done;
        if done > 0 && self.has_unions() && self.types.last().is_some_and(|ty| ty.is_empty()) {
            self.types.splice(first.., [Type::default()]);
        } else if let Some(&next) = operands.get(done) {
            self.tasks.extend([Task::Proceed(expr, operands, done + 1), Task::Visit(next)]);
        } else {
            let points = operands.iter().map(|&operand| self.point(operand)).collect::<Few<_>>();
            let held = points.into_iter().zip(self.types.drain(first..));
            let mut held: Few<Held> = held.map(|(point, ty)| Held { point, ty }).collect();
            held.sort_unstable_by_key(|operand| operand.point);
            // What the form gives is added to this, one alternative after another.
            self.types.push(Type::default());
            self.reduce(expr, &held, budget)?;
        }
        Ok(())
    }

    /// Adds to the type of the expression at hand.
    pub fn add(&mut self, ty: Type) {
        let so_far = self.types.pop().expect("an expression is being evaluated");
        let both = self.table.join(so_far, ty);
        self.types.push(both);
    }

    /// The same, for values that come to its point `to` from elsewhere.
    pub fn give(&mut self, from: Held, to: NodeId, ground: Ground) {
        self.pass(from, to, ground);
        self.add(from.ty);
    }

    pub fn pass(&mut self, Held { point, ty }: Held, to: NodeId, ground: Ground) {
        let labels = self.table.labels(ty);
        self.draft.pass(&labels, (point, ContextId::TOP), (to, ContextId::TOP), ground);
    }

    /// The destructor `by` of the expression `origin` gets each value of `subject`.
    pub fn consume(&mut self, subject: Held, by: LabelId, origin: ExprId) {
        for &value in self.table.labels(subject.ty).iter() {
            self.draft.consume(value, (subject.point, ContextId::TOP), by, origin);
            self.activation().flows.insert((value, by));
            if self.flows.insert((value, by)) {
                self.activation().new_flows.push((value, by));
            }
        }
    }

    /// The ground of what `rule` does with a value that `user` has consumed at `point`.
    pub fn firing(
        &mut self,
        rule: ClosingRule,
        (value, point): (Option<LabelId>, NodeId),
        user: (LabelId, ExprId),
    ) -> Ground {
        let Some(value) = value else { return Ground::Given(user.1) };
        self.draft.firing(rule, (value, (point, ContextId::TOP)), user)
    }

    /// The types of the free variables of `expr`.
    pub fn captured(&mut self, expr: ExprId) -> Arc<[Type]> {
        let free = self.free.of(expr);
        self.draft.work += LOOKUP * free.len();
        free.iter().map(|binder| self.activation().variables[binder]).collect()
    }

    pub fn note_definition(&mut self, binder: BinderId, ty: Type) {
        let known = self.of_definition.entry(binder).or_default();
        if known.len() < TYPES_SHOWN && !known.contains(&ty) {
            known.push(ty);
        }
    }

    /// The expression that answers a question, and the variables that it starts with.
    fn setting(&mut self, entry: EntryId) -> (ExprId, Bindings) {
        match self.memo.questions[entry].clone() {
            Question::Part(expr, types) => {
                (expr, self.free.of(expr).iter().copied().zip(types.iter().copied()).collect())
            }
            Question::Call(closure, argument) => {
                let Form::Closure(maker, types) = self.table.forms[closure].clone() else {
                    unreachable!("a table is not evaluated")
                };
                let (parameter, body) = self.kind(maker.expr).bindings()[0];
                let free = self.free.of(maker.expr);
                let captured = free.iter().copied().zip(types.iter().copied());
                (body, captured.chain([(parameter, argument)]).collect())
            }
        }
    }

    fn body_of(&self, entry: EntryId) -> ExprId {
        match self.memo.questions[entry] {
            Question::Part(expr, _) => expr,
            Question::Call(closure, _) => self.kind(self.function_of(closure)).children()[0],
        }
    }

    pub fn function_of(&self, closure: Alternative) -> ExprId {
        let (Form::Closure(maker, _) | Form::Table(maker, _)) = self.table.forms[closure] else {
            unreachable!("only a function is called")
        };
        maker.expr
    }

    fn ask(&mut self, entry: EntryId, used: Use) {
        if self.memo.begin(entry) {
            let (expr, bindings) = self.setting(entry);
            self.draft.work += LOOKUP * (4 + bindings.len());
            let log_start = self.draft.log.as_ref().map_or(0, Vec::len);
            let variables = bindings.into_iter().collect();
            self.activations
                .push((entry, Activation { variables, log_start, ..Default::default() }));
            return self.tasks.extend([
                Task::Ask(entry, used),
                Task::Return(entry),
                Task::Visit(expr),
            ]);
        }
        let outcome = self.memo.read(entry);
        match used {
            Use::Row => return,
            Use::Discard => {}
            Use::Value(to, ground) => {
                let point = self.point(self.body_of(entry));
                self.give(Held { point, ty: outcome.result }, to, ground);
            }
        }
        self.tables.note_call(self.current_entry(), entry);
        self.count(outcome.flows);
    }

    /// The flows of a call are those of its caller too.
    pub fn count(&mut self, flows: FlowSet) {
        let flows = self.tables.flow_sets[flows].clone();
        self.draft.work += 4 * flows.len();
        self.activation().flows.extend(flows.iter());
    }

    fn finish(&mut self, entry: EntryId) {
        let (old, ty) = (self.memo.answer(entry), self.types.pop().expect("it has been evaluated"));
        self.count(old.flows);
        let (_, activation) = self.activations.pop().expect("it has begun");
        let mut outcome = Outcome { result: self.table.join(old.result, ty), ..old };
        if let Some(log) = &mut self.draft.log {
            self.draft.work += LOOKUP * activation.flows.len();
            let edges = log.split_off(activation.log_start);
            outcome.flows = self.tables.note_evaluation(entry, edges, activation.flows);
        }
        self.memo.end(outcome);
        let flows = activation.new_flows;
        if let Question::Call(closure, argument) = self.memo.questions[entry] {
            // That a function which is given nothing gives something goes without saying.
            if !flows.is_empty() || (outcome.result != old.result && !argument.is_empty()) {
                let (function, grows) = (self.function_of(closure), !old.result.is_empty());
                let conjunct =
                    Conjunct { function, argument, result: outcome.result, grows, flows };
                self.draft.note(Event::Conjunct(conjunct));
            }
        } else if let Some((_, around)) = self.activations.last_mut() {
            around.new_flows.extend(flows);
        }
    }

    /// The graph, the types, each closure's conjuncts and each definition's types.
    #[expect(clippy::type_complexity, reason = "they become the fields of one struct")]
    pub fn into_findings(
        self,
    ) -> (Draft, TypeTable, FxHashMap<Alternative, Vec<(Type, Type)>>, FxHashMap<BinderId, Vec<Type>>)
    {
        let mut of_closure: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for entry in (0..self.memo.questions.len()).map(EntryId::new) {
            if let Question::Call(closure, argument) = self.memo.questions[entry] {
                of_closure
                    .entry(closure)
                    .or_default()
                    .push((argument, self.memo.answer(entry).result));
            }
        }
        let draft = match self.draft.log {
            None => self.draft,
            Some(_) => {
                let flows = self.memo.answer(EntryId::new(0)).flows;
                let edges = self.tables.real_edges(&self.draft, flows);
                self.draft.cut_to(self.template.program, edges)
            }
        };
        (draft, self.table, of_closure, self.of_definition)
    }
}
