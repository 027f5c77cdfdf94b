//! What lowering keeps while it goes through the tree.

use std::rc::Rc;

use lang_c::span::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Body;
use crate::c::program::*;
use crate::c::text::Spans;
use crate::c::types::{ANY_POINTER, INT, RecordId, TypeId, VOID};
use crate::diagnostic::{Code, Fault};
use crate::limits::{Budget, WARNINGS};
use crate::source::Span;

pub struct Lowering<'a, 'b> {
    pub spans: &'a Spans<'a>,
    pub budget: &'a mut Budget<'b>,
    pub notes: &'a mut Vec<Fault>,
    pub program: Program,
    /// The function at hand. Outside any, it is [`START`].
    pub body: Body,
    /// [`START`], while another function is at hand.
    pub start: Option<Body>,
    pub names: Scopes<Meaning>,
    pub tags: Scopes<RecordId>,
    /// Each global variable by its name, and whether the program defines it.
    pub globals: FxHashMap<Rc<str>, (VariableId, bool)>,
    /// The functions that have a body, with their types once they are declared.
    pub defined: FxHashMap<Rc<str>, FunctionId>,
    /// Those that have none and whose address is taken. Each gets a body that just calls it.
    pub wrapped: Vec<(Rc<str>, FunctionId, Span)>,
    /// The names that follow a `&` in the function at hand.
    pub addressed: FxHashSet<&'a str>,
    pub jumps: Jumps,
    /// The expression at hand must be a constant, as an array's length is.
    pub wants_constant: bool,
    pub noted: FxHashSet<String>,
}

/// Where the statements that jump would go.
#[derive(Default)]
pub struct Jumps {
    pub on_break: Option<BlockId>,
    pub on_continue: Option<BlockId>,
    /// The block that ends in the innermost `switch`, and whether that has a `default`.
    pub switch: Option<(BlockId, bool)>,
    /// The blocks that end in a computed `goto`.
    pub computed: Vec<BlockId>,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Type(TypeId),
    /// With its type.
    Function(TypeId),
    Global(VariableId),
    /// A local variable, or an enumerator.
    Operand(Operand),
}

/// What an expression stands for, before it is read.
#[derive(Clone, Copy)]
pub struct Operand {
    pub form: Form,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Form {
    /// The value of a `struct` is any one of its fields.
    Value(Value),
    /// A variable that is kept in a register.
    Variable(RegisterId),
    /// What is at this address. Only a bit-field has a size of its own.
    Memory(Value, Option<i64>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    Number(i64),
    Register(RegisterId),
}

/// A call of a function that has no body. An argument that is missing is a number.
pub struct Call<'a> {
    pub name: &'a str,
    pub arguments: &'a [Operand],
    pub span: Span,
}

impl Call<'_> {
    pub fn argument(&self, index: usize) -> Operand {
        self.arguments.get(index).copied().unwrap_or(Operand::of(Value::Number(0), INT, self.span))
    }

    /// The number that an argument is known to be.
    pub fn bytes(&self, index: usize) -> Option<i64> {
        self.argument(index).number().filter(|&bytes| bytes > 0)
    }
}

/// Names in nested blocks.
pub struct Scopes<T> {
    /// Each meaning with the depth of its block.
    meanings: FxHashMap<Rc<str>, Vec<(usize, T)>>,
    bound: Vec<Rc<str>>,
    starts: Vec<usize>,
}

impl<T: Copy> Scopes<T> {
    pub fn new() -> Self {
        Scopes { meanings: FxHashMap::default(), bound: Vec::new(), starts: Vec::new() }
    }

    pub fn get(&self, name: &str) -> Option<T> {
        Some(self.meanings.get(name)?.last()?.1)
    }

    pub fn in_this_block(&self, name: &str) -> Option<T> {
        self.meanings.get(name)?.last().filter(|it| it.0 == self.starts.len()).map(|it| it.1)
    }

    pub fn bind(&mut self, name: &str, meaning: T) {
        let name: Rc<str> = name.into();
        self.meanings.entry(name.clone()).or_default().push((self.starts.len(), meaning));
        self.bound.push(name);
    }

    pub fn is_outermost(&self) -> bool {
        self.starts.is_empty()
    }

    fn enter(&mut self) {
        self.starts.push(self.bound.len());
    }

    fn leave(&mut self) {
        for name in self.bound.drain(self.starts.pop().unwrap_or_default()..) {
            self.meanings.get_mut(&name).map(Vec::pop);
        }
    }
}

impl Operand {
    pub fn of(value: Value, ty: TypeId, span: Span) -> Operand {
        Operand { form: Form::Value(value), ty, span }
    }

    pub fn held_in(register: RegisterId, ty: TypeId, span: Span) -> Operand {
        Operand::of(Value::Register(register), ty, span)
    }

    pub fn number(self) -> Option<i64> {
        if let Form::Value(Value::Number(number)) = self.form { Some(number) } else { None }
    }
}

impl Lowering<'_, '_> {
    pub fn span<T>(&self, node: &Node<T>) -> Span {
        self.spans.of(node.span)
    }

    pub fn in_block<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.names.enter();
        self.tags.enter();
        let result = inside(self);
        self.names.leave();
        self.tags.leave();
        result
    }

    /// Lowers something that never runs, for its type or its constant value.
    pub fn unevaluated<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let block = self.body.block;
        self.body.stop();
        let result = inside(self);
        self.body.block = block;
        result
    }

    /// Lowers something that runs before `main`.
    pub fn at_start<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let Some(start) = self.start.take() else { return inside(self) };
        let own = std::mem::replace(&mut self.body, start);
        // Nothing of the function at hand has a register there.
        let jumps = std::mem::take(&mut self.jumps);
        let result = inside(self);
        (self.start, self.jumps) = (Some(std::mem::replace(&mut self.body, own)), jumps);
        result
    }

    /// Whether registers of a function other than the one at hand are in scope.
    pub fn is_away(&self) -> bool {
        self.start.is_none() && !self.names.is_outermost()
    }

    /// Says a thing once, at its first place.
    pub fn note(&mut self, span: Span, message: String) {
        if self.noted.len() < WARNINGS && self.noted.insert(message.clone()) {
            self.notes.push(Fault::new(Code::Unbound, span, message));
        }
    }

    pub fn assume(&mut self, span: Span, message: &str) {
        self.body.add(Operation::Assume(message.into()), None, &[], span);
    }

    /// A value that is no address, and of which nothing else is known.
    pub fn something(&mut self, span: Span) -> Operand {
        Operand::held_in(self.body.temporary(INT, span), INT, span)
    }

    pub fn variable(&mut self, name: &str, ty: TypeId, span: Span, storage: Storage) -> VariableId {
        self.program.variables.push(Variable { name: name.into(), ty, span, storage })
    }

    /// The address of a new local variable. It is made on entry, wherever it is declared.
    pub fn local(&mut self, name: &str, ty: TypeId, span: Span) -> (VariableId, RegisterId) {
        let variable = self.variable(name, ty, span, Storage::Local);
        let block = std::mem::replace(&mut self.body.block, ENTRY);
        let address = self.body.compute(Operation::Allocate(variable), &[], ANY_POINTER, span);
        self.body.block = block;
        (variable, address)
    }

    /// The address of a variable of the library's own.
    pub fn hidden(&mut self, name: &str, storage: Storage, span: Span) -> RegisterId {
        let known = self.globals.get(name).map(|known| known.0);
        let variable = known.unwrap_or_else(|| self.variable(name, VOID, span, storage));
        self.globals.insert(name.into(), (variable, true));
        self.body.compute(Operation::Global(variable), &[], ANY_POINTER, span)
    }
}
