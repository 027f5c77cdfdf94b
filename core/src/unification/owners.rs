//! Which variable or expression each unknown is the shape of, as the steps go by.

use rustc_hash::FxHashMap;

use crate::shapes::{Act, Shower, Step, TermId, Typing};
use crate::source::Span;
use crate::syntax::Program;

/// The unknowns of one step that are told of.
const TOLD: usize = 6;

pub struct Owners(FxHashMap<TermId, Span>);

impl Owners {
    /// A variable comes before any expression that has the same unknown.
    pub fn new(program: &Program, typing: &Typing) -> Self {
        let of_exprs = typing.of_expr.iter().zip(&program.exprs).map(|(&term, it)| (term, it.span));
        let of_binders =
            typing.of_binder.iter().zip(&program.binders).filter(|it| !it.1.is_implied);
        Owners(of_exprs.rev().chain(of_binders.map(|(&term, it)| (term, it.span))).collect())
    }

    /// The name and the owner of each unknown in `step`. It must be called for each step in turn.
    pub fn of_step(&mut self, step: &Step, shower: &mut Shower) -> Vec<(String, Span)> {
        let mut owned: Vec<(String, Span)> = Vec::new();
        let unknowns = step.left.all().chain(step.right.iter().flat_map(|it| it.all()));
        for unknown in unknowns.filter(|it| it.is_open() && it.parts.is_empty()) {
            if let Some(&span) = self.0.get(&unknown.term).filter(|_| owned.len() < TOLD) {
                let named = (shower.name(unknown), span);
                owned.extend((!owned.contains(&named)).then_some(named));
            }
        }
        if let (Act::Bind, Some(right), Some(&span)) =
            (&step.act, &step.right, self.0.get(&step.left.term))
        {
            self.0.entry(right.term).or_insert(span);
        }
        owned
    }
}
