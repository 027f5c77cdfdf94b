//! A C program as the analysis sees it: each function is a control-flow graph of simple instructions.
//!
//! A *register* holds a value that no other thread can see: that of an expression, or of a local variable
//! whose address is never taken. All else is a *variable* in memory. Each register is set by one
//! instruction only, so that two uses of it are certain to see one value.

use std::ops::Range;
use std::rc::Rc;

use index_vec::IndexVec;

use super::offsets::Step;
use super::types::{TypeId, Types};
use crate::ids::{Few, index_type};
use crate::source::Span;

index_type! {
    /// A function.
    FunctionId
}
index_type! {
    /// A variable in memory, or a place in the text that allocates.
    VariableId
}
index_type! {
    /// A register of one function.
    RegisterId
}
index_type! {
    /// Instructions of one function that run one after another.
    BlockId
}
index_type! {
    /// An instruction of one function.
    InstructionId
}

/// The function that initialises the global variables and calls `main`.
pub const START: FunctionId = FunctionId::from_raw_unchecked(0);

/// The first and the last block of every function.
pub const ENTRY: BlockId = BlockId::from_raw_unchecked(0);
pub const EXIT: BlockId = BlockId::from_raw_unchecked(1);

pub struct Program {
    pub functions: IndexVec<FunctionId, Function>,
    pub variables: IndexVec<VariableId, Variable>,
    pub types: Types,
    /// What a call through a pointer from unknown code runs.
    pub outside: FunctionId,
}

pub struct Variable {
    pub name: Rc<str>,
    pub ty: TypeId,
    pub span: Span,
    pub storage: Storage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Global,
    ThreadLocal,
    Local,
    Heap,
    /// Never written, as a string is, or looked after by the library.
    Constant,
}

#[derive(Default)]
pub struct Function {
    pub name: Rc<str>,
    pub registers: IndexVec<RegisterId, Register>,
    pub parameters: Vec<RegisterId>,
    /// It gets all the arguments that `...` stands for.
    pub rest: Option<RegisterId>,
    /// A block's instructions are a range of these. A call is the last of its block.
    pub instructions: IndexVec<InstructionId, Instruction>,
    pub blocks: IndexVec<BlockId, Block>,
    /// The blocks that can be reached, each before its successors unless they lie on a cycle.
    pub order: Vec<BlockId>,
    pub returns: Vec<InstructionId>,
    /// It only calls a function that has no body.
    pub is_wrapper: bool,
    /// The name of something that it waits on, which the analysis takes to order nothing.
    pub waits_on: Option<&'static str>,
}

#[derive(Clone)]
pub struct Register {
    pub ty: TypeId,
    /// The name of the variable that it is a value of.
    pub name: Option<Rc<str>>,
    pub span: Span,
    pub set_by: Option<InstructionId>,
}

#[derive(Clone, Default)]
pub struct Block {
    pub instructions: Range<usize>,
    pub next: Few<BlockId>,
    pub previous: Few<BlockId>,
    /// When a walk of the tree of dominators enters it and leaves it. Empty if it is never reached.
    pub dominated: Range<u32>,
    pub is_on_cycle: bool,
}

#[derive(Clone)]
pub struct Instruction {
    pub operation: Operation,
    pub result: Option<RegisterId>,
    pub operands: Few<RegisterId>,
    pub span: Span,
    pub block: BlockId,
}

/// The operands are in brackets.
#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Number(i64),
    /// The address of a variable that is neither local nor on the heap.
    Global(VariableId),
    Function(FunctionId),
    /// Makes a local variable or an object on the heap, and gives its address.
    Allocate(VariableId),
    /// What a function with no body gives: the address of anything.
    Unknown,
    /// \[value\]
    Copy,
    /// \[values\] Any one of them.
    Choose,
    /// \[a value for each previous block\] That of the block from which control came.
    Phi,
    /// \[pointer, and perhaps the index\]
    Move(Step),
    /// \[numbers\] Arithmetic. If a number is an address, the result may be anywhere in its object.
    Mix,
    /// \[address\] With no size, it goes on to the end of the array. The same holds of the next two.
    Load(Option<i64>),
    /// \[address, value\]
    Store(Option<i64>),
    /// \[address\] Loads and stores only move pointers. This is what may race.
    Access(Access),
    /// \[function, arguments\]
    Call,
    /// \[value\]
    Return,
    /// \[function, argument, and perhaps where its name is kept\] Gives the thread.
    Spawn(ThreadKind),
    /// \[thread\]
    Join,
    OwnThread,
    /// \[result\]
    EndThread,
    /// \[lock\] Gives 0 if it has taken the lock.
    Lock {
        is_shared: bool,
        may_fail: bool,
    },
    /// \[lock\]
    Unlock,
    /// \[left, right\] Starts a branch that is taken only if this holds.
    Holds(Relation),
    /// The verdicts take this on trust, if it is ever reached.
    Assume(Rc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Access {
    pub kind: AccessKind,
    pub size: Option<i64>,
    pub is_atomic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AccessKind {
    Read,
    Write,
    Free,
    /// What a function with no body may do.
    Guess,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ThreadKind {
    Main,
    Created,
    /// A function that code with no body may call at any later time, in any number of threads.
    Callback,
    SignalHandler,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
}

impl Function {
    pub fn instructions_of(
        &self,
        block: BlockId,
    ) -> impl Iterator<Item = (InstructionId, &Instruction)> {
        let range = self.blocks[block].instructions.clone();
        range.map(InstructionId::new).map(|id| (id, &self.instructions[id]))
    }

    /// Whether every path to `later` passes `earlier`.
    pub fn dominates(&self, earlier: BlockId, later: BlockId) -> bool {
        let later = &self.blocks[later].dominated;
        !later.is_empty() && self.blocks[earlier].dominated.contains(&later.start)
    }
}
