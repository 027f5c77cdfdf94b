//! Values, environments, stacks and stores, all immutable and interned.
//!
//! Equal things get equal indices, so copying or comparing a machine state costs one word for each
//! thread, and nothing is dropped recursively.

use crate::ids::{Few, index_type};
use crate::interner::Interner;
use crate::syntax::{ExprId, LabelId, MakerId, Side};

index_type! {
    /// A value.
    ValueId
}
index_type! {
    /// The parts of a tuple.
    PartsId
}
index_type! {
    /// An environment with at least one variable.
    ScopeId
}
index_type! {
    /// A stack with at least one frame.
    StackId
}
index_type! {
    /// A store with at least one entry.
    StoreId
}
index_type! {
    /// A thread, a location or a lock.
    NameId
}

index_type! {
    /// The bytes of a string.
    TextId
}
index_type! {
    /// An expression with its operands, kept for later.
    FrameId
}

pub type Env = Option<ScopeId>;
pub type Stack = Option<StackId>;
pub type Store = Option<StoreId>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Value {
    /// The constructor that made it. The unit that an effect gives has none.
    pub label: Option<LabelId>,
    pub kind: ValueKind,
    /// In a run with regions, the instance that it is stored in.
    pub home: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ValueKind {
    /// `None` is unknown.
    Int(Option<i64>),
    Bool(Option<bool>),
    Unit,
    Closure(ExprId, Env),
    Tuple(PartsId),
    Sum(Side, ValueId),
    Nil,
    Cons(ValueId, ValueId),
    Package(ValueId),
    Location(NameId),
    Lock(NameId),
    /// Its bits.
    Float(Option<u64>),
    Char(Option<u8>),
    String(Option<TextId>),
    Made(MakerId, PartsId),
    /// An element that was never written is the part of its number, or else the only part.
    Array {
        name: NameId,
        length: u32,
        initial: PartsId,
    },
    Thread(NameId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binding {
    Value(ValueId),
    /// The `f` of this `fix f. e`, which unrolls at each use.
    Unroll(ExprId),
    /// The arms of this `match`, from this one on.
    Arms(FrameId, u32),
}

/// A skew-binary list: `jump` skips far enough back that a lookup takes logarithmic time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Scope {
    binding: Binding,
    depth: u32,
    parent: Env,
    jump: Env,
}

/// An expression that waits for its operands.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Frame {
    pub expr: ExprId,
    pub env: Env,
    /// Those that are values so far.
    pub operands: Few<ValueId>,
}

/// The `serial`-th thing that a thread made. No other thread's progress changes such a name, so
/// schedules that differ only in order meet in the same state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name {
    pub maker: Option<NameId>,
    pub serial: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Entry {
    Contents(ValueId),
    HeldBy(NameId),
}

/// A binary trie on the bits of a name. No node is empty, so equal stores are the same trie.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct StoreNode {
    entry: Option<Entry>,
    children: [Store; 2],
}

#[derive(Default)]
pub struct Heap {
    pub values: Interner<ValueId, Value>,
    pub parts: Interner<PartsId, Few<ValueId>>,
    pub stacks: Interner<StackId, (Frame, Stack)>,
    pub names: Interner<NameId, Name>,
    pub frames: Interner<FrameId, Frame>,
    pub texts: Interner<TextId, Vec<u8>>,
    /// The length of all those.
    bytes: usize,
    scopes: Interner<ScopeId, Scope>,
    stores: Interner<StoreId, StoreNode>,
}

impl Heap {
    /// The number of things kept, which the step budget bounds.
    pub fn size(&self) -> usize {
        let small = self.values.len() + self.stacks.len() + self.names.len();
        small + self.scopes.len() + self.stores.len() + self.frames.len() + self.bytes / 32
    }

    pub fn text(&mut self, bytes: Vec<u8>) -> ValueKind {
        self.bytes += bytes.len();
        ValueKind::String(Some(self.texts.intern(bytes)))
    }

    /// The location of an array's element, and what it holds until it is written.
    pub fn element(&mut self, name: NameId, initial: PartsId, index: u32) -> (NameId, ValueId) {
        let first = &self.parts[initial];
        let first = first[(index as usize).min(first.len() - 1)];
        (self.names.intern(Name { maker: Some(name), serial: index }), first)
    }

    /// What a location holds. Only an array's element can have no entry, and is then `initial`.
    pub fn contents(&self, store: Store, location: NameId, initial: Option<ValueId>) -> ValueId {
        match self.read(store, location) {
            Some(Entry::Contents(value)) => value,
            Some(Entry::HeldBy(_)) | None => {
                initial.expect("`ref` fills a location before anything can read it")
            }
        }
    }

    fn depth(&self, env: Env) -> u32 {
        env.map_or(0, |scope| self.scopes[scope].depth)
    }

    pub fn bind(&mut self, parent: Env, binding: Binding) -> Env {
        let jump_from = |env: Env| env.and_then(|scope| self.scopes[scope].jump);
        let (once, twice) = (jump_from(parent), jump_from(jump_from(parent)));
        let even = self.depth(parent) - self.depth(once) == self.depth(once) - self.depth(twice);
        let jump = if even { twice } else { parent };
        Some(self.scopes.intern(Scope { binding, depth: self.depth(parent) + 1, parent, jump }))
    }

    /// The `depth`-th variable from the outside, and the environment in which it was bound.
    pub fn look_up(&self, mut env: Env, depth: u32) -> (Binding, Env) {
        loop {
            let scope = self.scopes[env.expect("the parser resolves every variable")];
            if scope.depth == depth {
                return (scope.binding, scope.parent);
            }
            env = if self.depth(scope.jump) >= depth { scope.jump } else { scope.parent };
        }
    }

    pub fn read(&self, mut store: Store, name: NameId) -> Option<Entry> {
        let mut path = name.index() + 1;
        while path > 1 {
            store = self.stores[store?].children[path & 1];
            path >>= 1;
        }
        self.stores[store?].entry
    }

    pub fn write(&mut self, store: Store, name: NameId, entry: Option<Entry>) -> Store {
        self.write_along(store, name.index() + 1, entry)
    }

    /// Recurses once for each bit of `path`.
    fn write_along(&mut self, store: Store, path: usize, entry: Option<Entry>) -> Store {
        let mut node = store.map_or(StoreNode::default(), |node| self.stores[node]);
        if path == 1 {
            node.entry = entry;
        } else {
            node.children[path & 1] = self.write_along(node.children[path & 1], path >> 1, entry);
        }
        (node != StoreNode::default()).then(|| self.stores.intern(node))
    }
}
