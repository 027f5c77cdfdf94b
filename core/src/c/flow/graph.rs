//! The flow graph: a node for each register of each copy and for each part of memory, and the pointers
//! that have reached each node.

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::instances::{InstanceId, Instances, Point, ThreadId};
use crate::c::offsets::{Offsets, Position, Region};
use crate::c::program::*;
use crate::c::types::TypeId;
use crate::graph::NodeId;
use crate::ids::{Few, index_type};
use crate::source::Span;

index_type! {
    /// Something that has an address.
    ObjectId
}
index_type! {
    /// That a pointer reaches a node.
    FactId
}

/// What a pointer from a function with no body points at, until its type is known.
pub const UNKNOWN: ObjectId = ObjectId::from_raw_unchecked(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Unknown,
    /// A global one, or with the point that makes it, one of a copy.
    Variable(VariableId, Option<Point>),
    Function(FunctionId),
    /// A `pthread_t` is taken for a pointer to where the thread's result is kept.
    Thread(ThreadId),
    /// Memory of this type that only code with no body knows of.
    Outside(TypeId),
}

pub struct Object {
    pub origin: Origin,
    /// A node for each region that is stored to, and for each that is loaded from.
    pub stored: Vec<(Region, NodeId)>,
    pub loaded: Vec<(Region, NodeId)>,
    /// For memory on the heap, the types of the pointers to it.
    pub views: Few<(TypeId, Offsets)>,
    /// Whether another thread may get its address.
    pub escapes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pointer {
    pub object: ObjectId,
    pub position: Position,
}

#[derive(Clone, Copy)]
pub enum Holder {
    Register(InstanceId),
    Stored(ObjectId, Region),
    /// It only passes pointers on.
    Junction,
}

pub struct Node {
    pub holder: Holder,
    pub facts: Few<FactId>,
    /// Those that no instruction of one function gives, each with the point that asks for it.
    pub edges: Few<(NodeId, Option<Point>)>,
}

#[derive(Clone, Copy)]
pub struct Fact {
    pub node: NodeId,
    pub pointer: u32,
    /// The fact that it first followed from, and by which instruction.
    pub cause: Option<FactId>,
    pub by: Option<Point>,
}

pub struct Flow {
    pub program: Program,
    pub instances: Instances,
    pub first_nodes: IndexVec<InstanceId, NodeId>,
    pub nodes: IndexVec<NodeId, Node>,
    pub objects: IndexVec<ObjectId, Object>,
    pub facts: IndexVec<FactId, Fact>,
    pub(super) pointers: IndexSet<Pointer, FxBuildHasher>,
    pub(super) by_origin: FxHashMap<Origin, ObjectId>,
    pub(super) known: FxHashSet<(NodeId, u32)>,
}

impl Flow {
    pub fn function(&self, instance: InstanceId) -> &Function {
        &self.program.functions[self.instances.all[instance].function]
    }

    pub fn instruction(&self, point: Point) -> &Instruction {
        &self.function(point.instance).instructions[point.at]
    }

    pub fn node(&self, instance: InstanceId, register: RegisterId) -> NodeId {
        self.first_nodes[instance] + register.index()
    }

    pub fn operand(&self, point: Point, index: usize) -> NodeId {
        self.node(point.instance, self.instruction(point).operands[index])
    }

    pub fn register(&self, node: NodeId) -> Option<(InstanceId, RegisterId)> {
        let Holder::Register(instance) = self.nodes[node].holder else { return None };
        Some((instance, RegisterId::new(node.index() - self.first_nodes[instance].index())))
    }

    /// The instruction that sets a node's register.
    pub fn definition(&self, node: NodeId) -> Option<Point> {
        let (instance, register) = self.register(node)?;
        Some(Point { instance, at: self.function(instance).registers[register].set_by? })
    }

    /// What stands for a function of the library has no text, so it is shown at its call.
    pub fn span(&self, point: Point) -> Span {
        let written = self.instances.chain(point).find(|it| !self.function(it.instance).is_wrapper);
        self.instruction(written.unwrap_or(point)).span
    }

    pub fn pointer(&self, fact: FactId) -> Pointer {
        self.pointers[self.facts[fact].pointer as usize]
    }

    pub fn targets(&self, node: NodeId) -> impl Iterator<Item = Pointer> + Clone {
        self.nodes[node].facts.iter().map(|&fact| self.pointer(fact))
    }

    /// The object and the offset that a node points at, if there is only one.
    pub fn only_target(&self, node: NodeId) -> Option<(ObjectId, i64)> {
        let mut all =
            self.targets(node).map(|it| Some((it.object, it.position.offsets().exact()?)));
        let first = all.next()??;
        all.all(|other| other == Some(first)).then_some(first)
    }

    pub fn object_of(&self, origin: Origin) -> Option<ObjectId> {
        self.by_origin.get(&origin).copied()
    }

    pub fn variable(&self, object: ObjectId) -> Option<&Variable> {
        let Origin::Variable(variable, _) = self.objects[object].origin else { return None };
        Some(&self.program.variables[variable])
    }

    pub fn storage(&self, object: ObjectId) -> Option<Storage> {
        self.variable(object).map(|variable| variable.storage)
    }

    pub fn runs_often(&self, point: Point) -> bool {
        self.instances.all[point.instance].runs_often
            || self.function(point.instance).blocks[self.instruction(point).block].is_on_cycle
    }

    /// Whether it stands for only one object at run time.
    pub fn is_linear(&self, object: ObjectId) -> bool {
        match self.objects[object].origin {
            Origin::Variable(_, Some(made)) => !self.runs_often(made),
            _ => self.storage(object) == Some(Storage::Global),
        }
    }
}
