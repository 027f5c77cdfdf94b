//! Which values are certainly equal. Flow says that `p->lock` and `p->count` are each in one of many
//! objects. Only their being written from the same `p` says that they are in the same one.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::c::flow::{Flow, ObjectId, Origin, Point};
use crate::c::offsets::Step;
use crate::c::program::{Operation, VariableId};
use crate::graph::NodeId;
use crate::ids::index_type;
use crate::stack;

index_type! {
    /// A value that is not another plus a constant.
    TermId
}

/// How far a value is followed back. Past it, it is taken for one of its own.
const DEPTH: usize = 200;

pub const ZERO: Symbol = Symbol { term: TermId::from_raw_unchecked(0), offset: 0 };

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub term: TermId,
    pub offset: i64,
}

/// The offsets from a term between which an array lies.
pub type Bounds = Option<(i64, i64)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Zero,
    Global(VariableId),
    /// The value that it was last given.
    Register(NodeId),
    Element {
        array: Symbol,
        bounds: Bounds,
        index: Symbol,
        size: i64,
    },
}

pub struct Symbols<'a> {
    pub flow: &'a Flow,
    terms: IndexSet<Term, FxBuildHasher>,
    known: IndexVec<NodeId, Option<(Symbol, Bounds)>>,
}

impl Symbol {
    pub fn plus(self, bytes: i64) -> Symbol {
        Symbol { offset: self.offset.wrapping_add(bytes), ..self }
    }
}

impl<'a> Symbols<'a> {
    pub fn new(flow: &'a Flow) -> Self {
        Symbols {
            flow,
            terms: IndexSet::from_iter([Term::Zero]),
            known: index_vec![None; flow.nodes.len()],
        }
    }

    pub fn term(&self, symbol: Symbol) -> Term {
        self.terms[symbol.term.index()]
    }

    fn named(&mut self, term: Term) -> Symbol {
        Symbol { term: TermId::new(self.terms.insert_full(term).0), offset: 0 }
    }

    pub fn of(&mut self, node: NodeId) -> Symbol {
        self.with_bounds(node, 0).0
    }

    pub fn of_operand(&mut self, point: Point, index: usize) -> Symbol {
        self.of(self.flow.operand(point, index))
    }

    pub fn with_bounds(&mut self, node: NodeId, depth: usize) -> (Symbol, Bounds) {
        if let Some(known) = self.known[node] {
            return known;
        }
        let derived =
            (depth < DEPTH).then(|| stack::deeper(|| self.derive(node, depth + 1))).flatten();
        let own = derived.unwrap_or_else(|| (self.named(Term::Register(node)), None));
        *self.known[node].get_or_insert(own)
    }

    fn derive(&mut self, node: NodeId, depth: usize) -> Option<(Symbol, Bounds)> {
        let flow = self.flow;
        let Some(point) = flow.definition(node) else {
            let (instance, register) = flow.register(node)?;
            let place = flow.function(instance).parameters.iter().position(|&it| it == register)?;
            let call = flow.instances.only_caller(instance)?;
            let argument = *flow.instruction(call).operands.get(place + 1)?;
            return Some(self.with_bounds(flow.node(call.instance, argument), depth));
        };
        let instruction = flow.instruction(point);
        let mut operand = |index: usize| self.with_bounds(flow.operand(point, index), depth);
        Some(match instruction.operation {
            Operation::Number(number) => (ZERO.plus(number), None),
            Operation::Global(variable) => (self.named(Term::Global(variable)), None),
            Operation::Copy => operand(0),
            Operation::Move(step) => {
                let (from, bounds) = operand(0);
                let moved = |bytes: i64| {
                    let to = from.plus(bytes);
                    (to, bounds.filter(|&(start, end)| (start..end).contains(&to.offset)))
                };
                match step {
                    Step::Bytes(bytes) => moved(bytes),
                    Step::Elements { count, size } => moved(count.wrapping_mul(size)),
                    Step::IntoArray(length) => {
                        (from, Some((from.offset, from.offset.saturating_add(length))))
                    }
                    Step::Index(size) => {
                        let given = (instruction.operands.len() > 1).then(|| operand(1).0);
                        let index = given.unwrap_or_else(|| self.named(Term::Register(node)));
                        (self.named(Term::Element { array: from, bounds, index, size }), None)
                    }
                    Step::Anywhere => return None,
                }
            }
            Operation::Call => return self.result(point, node, depth),
            _ => return None,
        })
    }

    /// What a call gives, if every `return` agrees. A null pointer is never followed, so it is no
    /// disagreement.
    fn result(&mut self, call: Point, node: NodeId, depth: usize) -> Option<(Symbol, Bounds)> {
        let flow = self.flow;
        let &[instance] = flow.instances.entered(call) else { return None };
        flow.instances.only_caller(instance)?;
        let (caller, register) = flow.register(node)?;
        let is_pointer =
            flow.program.types.pointee(flow.function(caller).registers[register].ty).is_some();
        let returns = flow.function(instance).returns.iter();
        let values =
            returns.map(|&at| self.with_bounds(flow.operand(Point { instance, at }, 0), depth));
        let mut values = values.filter(|value| !is_pointer || value.0 != ZERO);
        values.next().filter(|&first| values.all(|other| other == first))
    }

    /// What an address is made from, by any arithmetic that stays in one object.
    pub fn root(&self, mut symbol: Symbol) -> Term {
        while let Term::Element { array, .. } = self.term(symbol) {
            symbol = array;
        }
        self.term(symbol)
    }

    /// The object that an address is in, if it is the last that this thread has made of its kind.
    pub fn newest(&self, symbol: Symbol) -> Option<ObjectId> {
        let Term::Register(node) = self.root(symbol) else { return None };
        let made = self.flow.definition(node)?;
        let Operation::Allocate(variable) = self.flow.instruction(made).operation else {
            return None;
        };
        self.flow.object_of(Origin::Variable(variable, Some(made)))
    }

    /// Whether a symbol depends on a register that `is_meant`.
    pub fn mentions(&self, symbol: Symbol, is_meant: &dyn Fn(NodeId) -> bool) -> bool {
        let (mut pending, mut steps) = (vec![symbol], 0..DEPTH);
        while let Some(symbol) = pending.pop() {
            match self.term(symbol) {
                Term::Register(node) if is_meant(node) => return true,
                Term::Element { .. } if steps.next().is_none() => return true,
                Term::Element { array, index, .. } => pending.extend([array, index]),
                _ => {}
            }
        }
        false
    }
}
