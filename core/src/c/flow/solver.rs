//! Carries each pointer along the flow graph. The graph grows meanwhile: a pointer that reaches a load
//! or a store links it to memory, and one that reaches a call links it to a copy of the function.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::graph::*;
use super::instances::{InstanceId, Point};
use crate::c::offsets::{ENDLESS, Position, Region, Step};
use crate::c::program::*;
use crate::c::types::{CHAR, Kind, TypeId, VOID};
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, NodeId};
use crate::ids::Few;
use crate::limits::Budget;

/// Arithmetic in a loop would make ever more positions in one object. Past the first number of them it
/// gives any element, and past the second, any position.
const POSITIONS: [u32; 2] = [3, 40];

/// The instructions of a function that use each register, and as which operand.
type Uses = Adjacency<(InstructionId, u32), RegisterId>;

pub struct Solver<'a, 'b> {
    pub flow: Flow,
    pub budget: &'a mut Budget<'b>,
    uses: IndexVec<FunctionId, Option<Uses>>,
    /// The facts before this one have been passed on.
    next: usize,
    cells: FxHashMap<(ObjectId, Region, bool), NodeId>,
    positions: FxHashMap<(NodeId, ObjectId), u32>,
    /// For each type, the node that gives all the objects of it which unknown code may know.
    pub fitting: Vec<(TypeId, NodeId)>,
    work: usize,
}

impl<'a, 'b> Solver<'a, 'b> {
    pub fn new(flow: Flow, budget: &'a mut Budget<'b>) -> Self {
        let uses = flow.program.functions.iter().map(|_| None).collect();
        let (cells, positions, fitting) = Default::default();
        let mut solver = Solver { flow, budget, uses, next: 0, cells, positions, fitting, work: 0 };
        solver.add_outside(Origin::Unknown);
        solver.enter(None, START, Some(ThreadKind::Main));
        solver
    }

    /// True if there was anything to do.
    pub fn run(&mut self) -> Result<bool, Fault> {
        let start = self.next;
        while let Some(&Fact { node, .. }) = self.flow.facts.get(self.next) {
            let (fact, pointer) =
                (FactId::new(self.next), self.flow.pointer(FactId::new(self.next)));
            self.next += 1;
            for index in 0..self.flow.nodes[node].edges.len() {
                let (to, by) = self.flow.nodes[node].edges[index];
                self.add(to, pointer, Some(fact), by);
            }
            if let Some((instance, register)) = self.flow.register(node) {
                let uses = self.uses[self.flow.instances.all[instance].function].as_ref();
                for (at, operand) in
                    uses.map_or(Few::new(), |uses| Few::from_slice(uses.of(register)))
                {
                    self.arrive(Point { instance, at }, operand as usize, fact);
                }
            }
            self.budget.spend(std::mem::take(&mut self.work))?;
        }
        Ok(self.next > start)
    }

    pub fn object(&mut self, origin: Origin) -> ObjectId {
        let new = || {
            self.flow.objects.push(Object {
                origin,
                stored: vec![],
                loaded: vec![],
                views: Few::new(),
                escapes: false,
            })
        };
        *self.flow.by_origin.entry(origin).or_insert_with(new)
    }

    /// An object that is full of unknown pointers.
    pub fn add_outside(&mut self, origin: Origin) {
        let object = self.object(origin);
        let contents = self.cell(object, Region::WHOLE, true);
        self.add(contents, Pointer { object: UNKNOWN, position: Position::START }, None, None);
    }

    fn new_node(&mut self, holder: Holder) -> NodeId {
        self.work += 6;
        self.flow.nodes.push(Node { holder, facts: Few::new(), edges: Few::new() })
    }

    pub fn add(
        &mut self,
        node: NodeId,
        mut pointer: Pointer,
        cause: Option<FactId>,
        by: Option<Point>,
    ) -> bool {
        if pointer.object == UNKNOWN
            || matches!(
                self.flow.objects[pointer.object].origin,
                Origin::Function(_) | Origin::Thread(_)
            )
            || self.flow.storage(pointer.object) == Some(Storage::Constant)
        {
            pointer.position = Position::START;
        }
        self.work += 3;
        let index = self.flow.pointers.insert_full(pointer).0 as u32;
        if !self.flow.known.insert((node, index)) {
            return false;
        }
        self.work += 12;
        let register = self
            .flow
            .register(node)
            .map(|(instance, it)| self.flow.function(instance).registers[it].ty);
        if let Some(ty) =
            register.and_then(|ty| self.flow.program.types.pointee(ty)).filter(|&ty| ty != VOID)
        {
            let view = (ty, pointer.position.offsets());
            if pointer.object == UNKNOWN {
                let fitting = self.fitting_node(ty);
                self.link(fitting, node, by);
                // Only these are cast on to other types, or called.
                if ty != CHAR && !matches!(self.flow.program.types.kind(ty), Kind::Function(_)) {
                    return false;
                }
            } else if self.flow.storage(pointer.object) == Some(Storage::Heap) {
                let views = &mut self.flow.objects[pointer.object].views;
                self.work += views.len() / 4;
                views.extend((!views.contains(&view)).then_some(view));
            }
        }
        let fact = self.flow.facts.push(Fact { node, pointer: index, cause, by });
        self.flow.nodes[node].facts.push(fact);
        true
    }

    fn fitting_node(&mut self, ty: TypeId) -> NodeId {
        self.work += self.fitting.len() / 4;
        let known = self.fitting.iter().find(|(own, _)| *own == ty).map(|&(_, node)| node);
        known.unwrap_or_else(|| {
            let node = self.new_node(Holder::Junction);
            self.fitting.push((ty, node));
            node
        })
    }

    fn link(&mut self, from: NodeId, to: NodeId, by: Option<Point>) {
        self.work += 4;
        self.flow.nodes[from].edges.push((to, by));
        for index in 0..self.flow.nodes[from].facts.len() {
            let fact = self.flow.nodes[from].facts[index];
            self.add(to, self.flow.pointer(fact), Some(fact), by);
        }
    }

    /// What is stored to a region reaches the loads of every region that overlaps it.
    fn cell(&mut self, object: ObjectId, region: Region, is_stored: bool) -> NodeId {
        if let Some(&node) = self.cells.get(&(object, region, is_stored)) {
            return node;
        }
        let node = self.new_node(if is_stored {
            Holder::Stored(object, region)
        } else {
            Holder::Junction
        });
        self.cells.insert((object, region, is_stored), node);
        let Object { stored, loaded, .. } = &mut self.flow.objects[object];
        let (own, others) = if is_stored { (stored, loaded) } else { (loaded, stored) };
        own.push((region, node));
        self.work += others.len() / 2;
        let overlapping: Vec<_> =
            others.iter().filter(|it| it.0.overlaps(region)).map(|it| it.1).collect();
        for other in overlapping {
            if is_stored { self.link(node, other, None) } else { self.link(other, node, None) }
        }
        node
    }

    /// A pointer has reached an operand of an instruction.
    fn arrive(&mut self, point: Point, operand: usize, fact: FactId) {
        let (pointer, by) = (self.flow.pointer(fact), Some(point));
        let Instruction { operation, result, .. } = self.flow.instruction(point);
        let result = result.map(|result| self.flow.node(point.instance, result));
        let callee = match self.flow.objects[pointer.object].origin {
            Origin::Function(function) => Some(function),
            Origin::Unknown => Some(self.flow.program.outside),
            _ => None,
        };
        match (operation.clone(), result, callee) {
            (Operation::Copy | Operation::Choose | Operation::Phi, Some(result), _) => {
                _ = self.add(result, pointer, Some(fact), by)
            }
            (Operation::Mix, Some(result), _) => self.step(result, Step::Anywhere, fact, point),
            _ if operand > 0 => {}
            (Operation::Move(step), Some(result), _) => self.step(result, step, fact, point),
            (Operation::Load(size), Some(result), _) => {
                let cell = self.cell(pointer.object, pointer.position.region(size), false);
                self.link(cell, result, by);
            }
            (Operation::Store(size), ..) => {
                let cell = self.cell(pointer.object, pointer.position.region(size), true);
                self.link(self.flow.operand(point, 1), cell, by);
            }
            (Operation::Call, _, Some(function)) => self.call(point, function, result),
            (Operation::Spawn(kind), _, Some(function))
                if kind == ThreadKind::Created || pointer.object != UNKNOWN =>
            {
                self.spawn(point, function, kind, result);
            }
            _ => {}
        }
    }

    fn step(&mut self, result: NodeId, step: Step, fact: FactId, point: Point) {
        let Pointer { object, position } = self.flow.pointer(fact);
        let made = self.positions.get(&(result, object)).copied().unwrap_or(0);
        let step = match step {
            _ if made >= POSITIONS[1] => Step::Anywhere,
            Step::Elements { count, size } if made >= POSITIONS[0] => {
                Step::Index(count.saturating_mul(size).saturating_abs().min(ENDLESS))
            }
            Step::Bytes(1) if made >= POSITIONS[0] => Step::Index(1),
            step => step,
        };
        if self.add(
            result,
            Pointer { object, position: position.after(step) },
            Some(fact),
            Some(point),
        ) {
            self.positions.insert((result, object), made + 1);
        }
    }

    /// `None` if the point has entered this function before.
    fn enter(
        &mut self,
        from: Option<Point>,
        function: FunctionId,
        kind: Option<ThreadKind>,
    ) -> Option<InstanceId> {
        let Flow { instances, program, .. } = &mut self.flow;
        let entered = from.map_or(&[][..], |from| instances.entered(from));
        self.work +=
            entered.len() + from.map_or(0, |from| instances.all[from.instance].depth as usize / 16);
        if entered.iter().any(|&it| instances.all[it].function == function) {
            return None;
        }
        let instance = instances.enter(program, from, function, kind);
        if instance == self.flow.first_nodes.next_idx() {
            self.lay_out(instance, function);
        }
        Some(instance)
    }

    /// Makes the nodes of a new copy, and starts the pointers that it makes.
    fn lay_out(&mut self, instance: InstanceId, id: FunctionId) {
        let function = &self.flow.program.functions[id];
        let (registers, instructions) = (function.registers.len(), function.instructions.indices());
        self.uses[id].get_or_insert_with(|| {
            let uses = function.instructions.iter_enumerated().flat_map(|(at, instruction)| {
                instruction
                    .operands
                    .iter()
                    .zip(0..)
                    .map(move |(&register, operand)| (register, (at, operand)))
            });
            Adjacency::new(registers, uses)
        });
        self.flow.first_nodes.push(self.flow.nodes.next_idx());
        (0..registers).for_each(|_| _ = self.new_node(Holder::Register(instance)));
        let thread = Origin::Thread(self.flow.instances.all[instance].thread);
        for point in instructions.map(|at| Point { instance, at }) {
            let Instruction { operation, result, .. } = self.flow.instruction(point);
            let origin = match *operation {
                Operation::Global(variable) => Origin::Variable(variable, None),
                Operation::Allocate(variable) => Origin::Variable(variable, Some(point)),
                Operation::Function(function) => Origin::Function(function),
                Operation::Unknown => Origin::Unknown,
                Operation::OwnThread | Operation::EndThread => thread,
                _ => continue,
            };
            let (result, object) = (*result, self.object(origin));
            match result {
                Some(result) => {
                    _ = self.add(
                        self.flow.node(instance, result),
                        Pointer { object, position: Position::START },
                        None,
                        Some(point),
                    )
                }
                None => {
                    let cell = self.cell(object, Region::WHOLE, true);
                    self.link(self.flow.operand(point, 0), cell, Some(point));
                }
            }
        }
    }

    fn link_returns(&mut self, callee: InstanceId, to: NodeId, by: Point) {
        for at in self.flow.function(callee).returns.clone() {
            self.link(self.flow.operand(Point { instance: callee, at }, 0), to, Some(by));
        }
    }

    fn call(&mut self, point: Point, function: FunctionId, result: Option<NodeId>) {
        let Some(callee) = self.enter(Some(point), function, None) else { return };
        for index in 1..self.flow.instruction(point).operands.len() {
            let Function { parameters, rest, .. } = self.flow.function(callee);
            if let Some(parameter) = parameters.get(index - 1).copied().or(*rest) {
                self.link(
                    self.flow.operand(point, index),
                    self.flow.node(callee, parameter),
                    Some(point),
                );
            }
        }
        result.inspect(|&result| self.link_returns(callee, result, point));
    }

    /// Every parameter gets the one argument, since unknown code may pass anything anywhere.
    fn spawn(
        &mut self,
        point: Point,
        function: FunctionId,
        kind: ThreadKind,
        result: Option<NodeId>,
    ) {
        let Some(root) = self.enter(Some(point), function, Some(kind)) else { return };
        let Function { parameters, rest, .. } = self.flow.function(root);
        for parameter in parameters.iter().chain(rest).copied().collect::<Vec<_>>() {
            self.link(self.flow.operand(point, 1), self.flow.node(root, parameter), Some(point));
        }
        let object = self.object(Origin::Thread(self.flow.instances.all[root].thread));
        let cell = self.cell(object, Region::WHOLE, true);
        self.link_returns(root, cell, point);
        result.inspect(|&result| {
            _ = self.add(result, Pointer { object, position: Position::START }, None, Some(point))
        });
    }
}
