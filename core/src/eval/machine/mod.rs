//! One thread's evaluation, call-by-value, up to the next thing that another
//! thread could notice. The stack is data, so the program's recursion is never ours.

mod comparison;
mod data;
mod primitives;
mod regions;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::heap::{
    Binding, Entry, Env, Frame, FrameId, Heap, Name, NameId, Stack, Store, TextId, Value, ValueId,
    ValueKind,
};
use super::memory::Memory;
use crate::ids::{Few, index_type};
use crate::interner::Interner;
use crate::syntax::{
    BinderId, ExprId, ExprKind, LabelId, Literal, Operator, Order, PairPattern, Pattern, Program,
    Side, Test,
};

index_type! {
    /// Two ways to go on.
    ChoiceId
}

/// Steps that a thread takes before the others get a turn, so that a loop starves nobody.
const TURN: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Thread {
    pub name: NameId,
    /// How many threads, locations and locks it has made.
    made: u32,
    pub control: Control,
    stack: Stack,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Control {
    Eval(ExprId, Env),
    Return(ValueId),
    /// Goes on with a `match` from this arm, or with an access from this element.
    Resume(FrameId, u32),
    /// A test of an unknown.
    Choose(ExprId, ChoiceId),
    /// Waits for a thread to end.
    Join(ExprId, NameId),
    /// Waits for a lock, and then goes on to the access if it is a locked one.
    Acquire(ExprId, NameId, Option<Access>),
    Access(Access),
    Done(ValueId),
    Stuck(Stuck),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Access {
    pub expr: ExprId,
    pub location: NameId,
    /// The `ref` that made the location.
    pub label: LabelId,
    pub writes: Option<ValueId>,
    /// What an array's element holds until it is written.
    pub initial: Option<ValueId>,
    /// The lock to release afterwards.
    pub guard: Option<NameId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stuck {
    WrongKind {
        destructor: LabelId,
        wanted: &'static str,
        got: ValueId,
    },
    NotHeld(ExprId),
    /// An exception, with the string that it holds if it is one of the library's.
    Raised(ExprId, &'static str, Option<TextId>),
    /// The same for one that the program has made.
    RaisedValue(ExprId, ValueId),
    /// What happens next depends on an unknown in a way that a run cannot follow.
    Lost(ExprId),
}

/// What a thread does, unasked, that a schedule should show.
#[derive(Clone, Copy)]
pub enum Effect {
    Fork(ExprId, NameId),
    Release(ExprId),
}

pub struct Machine<'a> {
    pub program: &'a Program,
    pub heap: Heap,
    pub flows: FxHashSet<(LabelId, LabelId)>,
    pub steps: usize,
    pub choices: Interner<ChoiceId, [Control; 2]>,
    /// Whether some execution has been left out for want of knowing an unknown.
    pub has_lost_track: bool,
    pub depths: IndexVec<BinderId, u32>,
    /// Only in a run with regions.
    memory: Option<Box<Memory>>,
}

/// What some turns did, beyond moving their threads on.
#[derive(Default)]
pub struct Changes {
    pub store: Store,
    pub children: Vec<Thread>,
    pub effects: Vec<(NameId, Effect)>,
    pub printed: Vec<u8>,
}

/// How many variables are in scope once each one is bound, and at each expression. `hidden` counts
/// those that come into scope at an expression, and that no text binds.
pub fn binder_depths(
    program: &Program,
    hidden: &dyn Fn(ExprId) -> u32,
) -> (IndexVec<BinderId, u32>, IndexVec<ExprId, u32>) {
    let mut depths = index_vec![0; program.binders.len()];
    let mut around: IndexVec<ExprId, u32> = index_vec![0; program.exprs.len()];
    for (id, expr) in program.exprs.iter_enumerated().rev() {
        around[id] += hidden(id);
        expr.kind.children().into_iter().for_each(|child| around[child] = around[id]);
        for (binder, scope) in expr.kind.bindings() {
            around[scope] += 1;
            depths[binder] = around[scope];
        }
    }
    (depths, around)
}

/// One of the subexpressions that are evaluated before the expression itself does anything.
fn operand(kind: &ExprKind, index: usize, is_backwards: bool) -> Option<ExprId> {
    let nth = |all: &[ExprId]| {
        let place = if is_backwards { all.len().checked_sub(index + 1)? } else { index };
        all.get(place).copied()
    };
    // Listing a wide form's children for each of them would take quadratic time.
    if let ExprKind::Tuple { parts, .. }
    | ExprKind::Make { parts, .. }
    | ExprKind::NewArray { length: None, items: parts, .. } = kind
    {
        return nth(parts);
    } else if let ExprKind::Match { subject, .. } = *kind {
        return (index == 0).then_some(subject);
    }
    match kind.order() {
        Order::Delayed | Order::Transparent => None,
        Order::Branching | Order::Sequential => (index == 0).then(|| kind.children()[0]),
        Order::Repeating => (index < 2).then(|| kind.children()[index]),
        Order::Strict => nth(&kind.children()),
    }
}

/// The parts of a value that a destructor consumes, or else the thread is stuck.
macro_rules! consume {
    ($turn:ident, $value:expr, $label:expr, $wanted:literal, $($pattern:pat => $parts:expr),+) => {
        match $turn.arrive($value, $label) {
            $($pattern => $parts,)+
            _ => return Err(Stuck::WrongKind { destructor: $label, wanted: $wanted, got: $value }),
        }
    };
}

use consume;

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (depths, _) = binder_depths(program, &|_| 0);
        let (heap, flows, choices) = Default::default();
        Machine {
            program,
            heap,
            flows,
            steps: 0,
            choices,
            has_lost_track: false,
            depths,
            memory: None,
        }
    }

    pub fn main_thread(&mut self) -> Thread {
        let name = self.heap.names.intern(Name { maker: None, serial: 0 });
        Thread { name, made: 0, control: Control::Eval(self.program.root(), None), stack: None }
    }

    pub fn make(&mut self, label: Option<LabelId>, kind: ValueKind) -> ValueId {
        let home = label.zip(self.memory.as_mut()).map_or(0, |(label, memory)| memory.store(label));
        self.heap.values.intern(Value { label, kind, home })
    }

    /// Reads or writes a location, and releases the lock of a locked access.
    pub fn perform(&mut self, access: Access, store: &mut Store) -> ValueId {
        let result = match access.writes {
            Some(value) => {
                *store = self.heap.write(*store, access.location, Some(Entry::Contents(value)));
                self.make(None, ValueKind::Unit)
            }
            None => self.heap.contents(*store, access.location, access.initial),
        };
        if let Some(lock) = access.guard {
            *store = self.heap.write(*store, lock, None);
        }
        result
    }

    /// Runs the thread until it ends, needs the scheduler, or has had its turn.
    pub fn advance(&mut self, thread: Thread, changes: &mut Changes) -> Thread {
        let mut turn = Turn { machine: self, thread, frames: Vec::new(), changes };
        // A step on a long string or a large value counts as many.
        let end = turn.machine.steps + TURN;
        while turn.machine.steps < end {
            let Some(next) = turn.advance(turn.thread.control) else { break };
            turn.thread.control = next;
            turn.machine.steps += 1;
        }
        let Turn { mut thread, frames, .. } = turn;
        for frame in frames {
            thread.stack = Some(self.heap.stacks.intern((frame, thread.stack)));
        }
        thread
    }
}

struct Turn<'t, 'a> {
    machine: &'t mut Machine<'a>,
    thread: Thread,
    /// The frames above `thread.stack`. Most are popped before they need interning.
    frames: Vec<Frame>,
    changes: &'t mut Changes,
}

impl Turn<'_, '_> {
    /// One step. `None` if the thread has ended, or needs the scheduler.
    fn advance(&mut self, control: Control) -> Option<Control> {
        let next = match control {
            Control::Eval(expr, env) => self.proceed(Frame { expr, env, operands: Few::new() }),
            Control::Return(value) => self.deliver(value),
            Control::Resume(frame, from) => self.resume(frame, from),
            Control::Choose(..)
            | Control::Join(..)
            | Control::Acquire(..)
            | Control::Access(_)
            | Control::Done(_)
            | Control::Stuck(_) => return None,
        };
        Some(next.unwrap_or_else(Control::Stuck))
    }

    fn deliver(&mut self, value: ValueId) -> Result<Control, Stuck> {
        let mut frame = match (self.frames.pop(), self.thread.stack) {
            (Some(frame), _) => frame,
            (None, Some(top)) => {
                let (frame, rest) = self.machine.heap.stacks[top].clone();
                self.thread.stack = rest;
                frame
            }
            (None, None) => return Ok(Control::Done(value)),
        };
        frame.operands.push(value);
        self.proceed(frame)
    }

    fn proceed(&mut self, mut frame: Frame) -> Result<Control, Stuck> {
        let program = self.machine.program;
        let (kind, env, is_backwards) =
            (&program.exprs[frame.expr].kind, frame.env, program.language.is_ml());
        if let Some(operand) = operand(kind, frame.operands.len(), is_backwards) {
            self.frames.push(frame);
            return Ok(Control::Eval(operand, env));
        } else if is_backwards && kind.order() == Order::Strict {
            frame.operands.reverse();
        }
        self.reduce(kind, frame)
    }

    /// Takes the first way if `passes`, and both if that is unknown.
    fn branch(&mut self, expr: ExprId, passes: Option<bool>, ways: [Control; 2]) -> Control {
        match passes {
            Some(passes) => ways[usize::from(!passes)],
            None => Control::Choose(expr, self.machine.choices.intern(ways)),
        }
    }

    /// Records that a value reaches a destructor.
    fn arrive(&mut self, value: ValueId, destructor: LabelId) -> ValueKind {
        let value @ Value { label, kind, .. } = self.machine.heap.values[value];
        self.machine.memory.iter_mut().for_each(|memory| memory.read(value, destructor));
        self.machine.flows.extend(label.map(|constructor| (constructor, destructor)));
        kind
    }

    fn give(&mut self, label: LabelId, kind: ValueKind) -> Control {
        Control::Return(self.machine.make(Some(label), kind))
    }

    fn unit(&mut self) -> Control {
        Control::Return(self.machine.make(None, ValueKind::Unit))
    }

    fn enter(&mut self, body: ExprId, env: Env, values: &[ValueId]) -> Control {
        let bind = |env, &value| self.machine.heap.bind(env, Binding::Value(value));
        Control::Eval(body, values.iter().fold(env, bind))
    }

    fn fresh_name(&mut self) -> NameId {
        self.thread.made += 1;
        let name = Name { maker: Some(self.thread.name), serial: self.thread.made };
        self.machine.heap.names.intern(name)
    }

    fn halves(&mut self, pair: ValueId, label: LabelId) -> Result<[ValueId; 2], Stuck> {
        let wrong = Stuck::WrongKind { destructor: label, wanted: "a pair", got: pair };
        let ValueKind::Tuple(parts) = self.arrive(pair, label) else { return Err(wrong) };
        self.machine.heap.parts[parts][..].try_into().map_err(|_| wrong)
    }

    fn lock(&mut self, lock: ValueId, label: LabelId) -> Result<NameId, Stuck> {
        Ok(consume!(self, lock, label, "a lock", ValueKind::Lock(name) => name))
    }

    fn integer(&mut self, value: ValueId, label: LabelId) -> Result<Option<i64>, Stuck> {
        Ok(consume!(self, value, label, "an integer", ValueKind::Int(number) => number))
    }

    fn access(
        &mut self,
        expr: ExprId,
        (cell, label): (ValueId, LabelId),
        guard: Option<(ValueId, LabelId)>,
        writes: Option<ValueId>,
    ) -> Result<Control, Stuck> {
        let guard = guard.map(|(lock, label)| self.lock(lock, label)).transpose()?;
        let location = consume!(self, cell, label, "a reference", ValueKind::Location(it) => it);
        let label = self.machine.heap.values[cell].label.expect("`ref` labels what it makes");
        let access = Access { expr, location, label, writes, initial: None, guard };
        Ok(guard.map_or(Control::Access(access), |lock| Control::Acquire(expr, lock, Some(access))))
    }

    /// What an expression does once its operands are values.
    fn reduce(&mut self, kind: &ExprKind, frame: Frame) -> Result<Control, Stuck> {
        use ExprKind::*;
        let Frame { expr, env, operands } = frame;
        let operand = |index: usize| operands[index];
        Ok(match *kind {
            Literal { label, value } => {
                let value = self.literal(value);
                self.give(label, value)
            }
            Var { binder, .. } | NextArm { rest: binder } => {
                match self.machine.heap.look_up(env, self.machine.depths[binder]) {
                    (Binding::Value(value), _) => Control::Return(value),
                    (Binding::Unroll(fix), outer) => Control::Eval(fix, outer),
                    (Binding::Arms(frame, from), _) => Control::Resume(frame, from),
                }
            }
            Lam { label, body, .. } => self.give(label, ValueKind::Closure(body, env)),
            App { label, .. } => {
                let (body, captured) = consume!(self, operand(0), label, "a function",
                    ValueKind::Closure(body, captured) => (body, captured));
                self.enter(body, captured, &[operand(1)])
            }
            Arith { operator, label, result, .. } => {
                let left = self.integer(operand(0), label)?;
                let right = self.integer(operand(1), label)?;
                let value = self.wrapped(arithmetic(operator, left.zip(right)));
                self.give(result, value)
            }
            If { test, label, then, otherwise, .. } => {
                let passes = match test {
                    Test::Zero => self.integer(operand(0), label)?.map(|number| number == 0),
                    Test::Bool => consume!(self, operand(0), label, "a boolean",
                        ValueKind::Bool(truth) => truth),
                };
                self.branch(expr, passes, [then, otherwise].map(|way| Control::Eval(way, env)))
            }
            Tuple { label, .. } => {
                let parts = self.machine.heap.parts.intern(operands);
                self.give(label, ValueKind::Tuple(parts))
            }
            Proj { label, side, .. } => {
                Control::Return(self.halves(operand(0), label)?[side as usize])
            }
            Let { body, .. } => self.enter(body, env, &[operand(0)]),
            LetPair { pattern, body, .. } => {
                let halves = self.halves(operand(0), pattern.label)?;
                self.enter(body, env, &halves)
            }
            Fix { body, .. } => {
                Control::Eval(body, self.machine.heap.bind(env, Binding::Unroll(expr)))
            }
            Pack { label, .. } => self.give(label, ValueKind::Package(operand(0))),
            Unpack { label, pattern, body, .. } => {
                let contents = consume!(self, operand(0), label, "a package",
                    ValueKind::Package(contents) => contents);
                match pattern {
                    Pattern::Whole(_) => self.enter(body, env, &[contents]),
                    Pattern::Pair(PairPattern { label, .. }) => {
                        let halves = self.halves(contents, label)?;
                        self.enter(body, env, &halves)
                    }
                }
            }
            TypeDef { body: next, .. } | Seq { after: next, .. } | Ascribe { value: next, .. } => {
                Control::Eval(next, env)
            }
            Inject { label, side, .. } => self.give(label, ValueKind::Sum(side, operand(0))),
            CaseSum { label, left, right, .. } => {
                let (arm, value) = consume!(self, operand(0), label, "`inl` or `inr`",
                    ValueKind::Sum(Side::Left, value) => (left, value),
                    ValueKind::Sum(Side::Right, value) => (right, value));
                self.enter(arm.body, env, &[value])
            }
            Nil { label } => self.give(label, ValueKind::Nil),
            Cons { label, .. } => self.give(label, ValueKind::Cons(operand(0), operand(1))),
            CaseList { label, nil, cons, .. } => consume!(self, operand(0), label, "a list",
                ValueKind::Nil => Control::Eval(nil, env),
                ValueKind::Cons(head, tail) => self.enter(cons, env, &[head, tail])),
            Ref { label, .. } => {
                let (location, contents) = (self.fresh_name(), Some(Entry::Contents(operand(0))));
                self.changes.store =
                    self.machine.heap.write(self.changes.store, location, contents);
                self.give(label, ValueKind::Location(location))
            }
            Deref { label, guard, .. } => {
                let cell = operand(usize::from(guard.is_some()));
                self.access(expr, (cell, label), guard.map(|it| (operand(0), it.label)), None)?
            }
            Assign { label, guard, .. } => {
                let value = operand(1 + usize::from(guard.is_some()));
                let guard = guard.map(|it| (operand(1), it.label));
                self.access(expr, (operand(0), label), guard, Some(value))?
            }
            NewLock { label } => {
                let lock = self.fresh_name();
                self.give(label, ValueKind::Lock(lock))
            }
            Acquire { label, .. } => Control::Acquire(expr, self.lock(operand(0), label)?, None),
            // Releasing at once loses no schedule: nobody can tell that a lock was held for longer.
            Release { label, .. } => {
                let (lock, thread) = (self.lock(operand(0), label)?, self.thread.name);
                let (heap, store) = (&mut self.machine.heap, &mut self.changes.store);
                if heap.read(*store, lock) != Some(Entry::HeldBy(thread)) {
                    return Err(Stuck::NotHeld(expr));
                }
                *store = heap.write(*store, lock, None);
                self.changes.effects.push((thread, Effect::Release(expr)));
                self.unit()
            }
            Fork { handle, body } => {
                let (name, control) = (self.fresh_name(), Control::Eval(body, env));
                self.changes.children.push(Thread { name, made: 0, control, stack: None });
                self.changes.effects.push((self.thread.name, Effect::Fork(expr, name)));
                match handle {
                    Some(label) => self.give(label, ValueKind::Thread(name)),
                    None => self.unit(),
                }
            }
            Join { label, .. } => Control::Join(
                expr,
                consume!(self, operand(0), label, "a thread", ValueKind::Thread(it) => it),
            ),
            Primitive { label: None, .. } => self.unit(),
            Primitive { primitive, label: Some(label), result, .. } => {
                self.primitive(primitive, (expr, label), &operands, result)?
            }
            Make { label, maker, .. } => {
                let parts = self.machine.heap.parts.intern(operands);
                Control::Return(self.machine.make(label, ValueKind::Made(maker, parts)))
            }
            Field { label, maker, index, .. } => {
                let (_, parts, place) = self.field(operand(0), label, (maker, index as usize))?;
                Control::Return(self.machine.heap.parts[parts][place])
            }
            Update { label, result, maker, .. } => {
                self.update(&operands, [label, result], maker)?
            }
            Match { .. } | Element { .. } => self.go_on(kind, Frame { expr, env, operands }, 0)?,
            For { .. } => self.count(kind, Frame { expr, env, operands })?,
            NewArray { label, length, .. } => self.new_array(expr, label, length, operands)?,
        })
    }

    fn literal(&mut self, literal: Literal) -> ValueKind {
        match literal {
            Literal::Int(number) => ValueKind::Int(Some(number)),
            Literal::Unknown => ValueKind::Int(None),
            Literal::Bool(truth) => ValueKind::Bool(Some(truth)),
            Literal::Unit => ValueKind::Unit,
            Literal::Float(bits) => ValueKind::Float(Some(bits)),
            Literal::Char(byte) => ValueKind::Char(Some(byte)),
            Literal::String(string) => {
                self.machine.heap.text(self.machine.program.strings[string].to_vec())
            }
        }
    }

    /// OCaml's integers have 63 bits.
    fn wrapped(&self, value: ValueKind) -> ValueKind {
        let (ValueKind::Int(Some(number)), true) = (value, self.machine.program.language.is_ml())
        else {
            return value;
        };
        ValueKind::Int(Some(number << 1 >> 1))
    }

    /// An exception of the library's, with the string that it holds unless that is empty.
    fn raised(&mut self, expr: ExprId, name: &'static str, holds: &str) -> Stuck {
        Stuck::Raised(
            expr,
            name,
            (!holds.is_empty()).then(|| self.machine.heap.texts.intern(holds.into())),
        )
    }

    fn lost(&mut self, expr: ExprId) -> Stuck {
        self.machine.has_lost_track = true;
        Stuck::Lost(expr)
    }
}

fn arithmetic(operator: Operator, known: Option<(i64, i64)>) -> ValueKind {
    match operator {
        Operator::Add => ValueKind::Int(known.map(|(a, b)| a.wrapping_add(b))),
        Operator::Subtract => ValueKind::Int(known.map(|(a, b)| a.wrapping_sub(b))),
        Operator::Multiply => ValueKind::Int(known.map(|(a, b)| a.wrapping_mul(b))),
        Operator::Equal => ValueKind::Bool(known.map(|(a, b)| a == b)),
        Operator::Less => ValueKind::Bool(known.map(|(a, b)| a < b)),
    }
}
