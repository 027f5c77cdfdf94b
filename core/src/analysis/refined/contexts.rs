//! Call strings. The other analyses have only the empty one.

use crate::ids::{Few, index_type};
use crate::interner::Interner;
use crate::syntax::ExprId;

index_type! {
    /// The last few calls on the stack.
    ContextId
}

impl ContextId {
    /// That of the program itself, with no calls.
    pub const TOP: ContextId = ContextId::from_raw_unchecked(0);
}

pub struct Contexts(Interner<ContextId, Few<ExprId>>);

impl Default for Contexts {
    fn default() -> Self {
        Contexts(Interner::starting_with(Few::new()))
    }
}

impl Contexts {
    pub fn intern(&mut self, calls: Few<ExprId>) -> ContextId {
        self.0.intern(calls)
    }

    /// The latest first.
    pub fn calls(&self, context: ContextId) -> &[ExprId] {
        &self.0[context]
    }
}
