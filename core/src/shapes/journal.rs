//! What unification writes down when it is watched: where each term came from, and why two are equal.

use index_vec::IndexVec;

use super::head::Head;
use super::outline::{Outline, TermId};
use crate::limits;
use crate::source::Span;
use crate::syntax::{BinderId, ExprId, LabelId};

/// The text that made a term. An annotation has no label, and nor has the unit of an effect.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    pub label: Option<LabelId>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Birth {
    Made(Origin),
    /// The use of a definition at this place has copied that term.
    Copied(Span, TermId),
    /// A record with the fields of two.
    Joined([TermId; 2]),
}

/// Two terms that must be equal.
#[derive(Clone, Copy)]
pub struct Equation {
    pub sides: [TermId; 2],
    /// If a rule did not ask for it: two terms that are equal, and which part of the first it starts with.
    pub within: Option<([TermId; 2], u32)>,
}

/// Where a rule asked for an equation, and the expression whose shape is its first side.
#[derive(Clone, Copy, Default)]
pub struct Demand {
    pub span: Span,
    pub value: Option<ExprId>,
}

pub enum Act {
    /// An expression's rule has made a term for its value.
    Make,
    /// The same for a function that is written as one more parameter.
    Parameter,
    /// The words say who wants the second side. A pattern has none.
    Equate(&'static str),
    Bind,
    /// The same for the further fields of a record.
    BindRow,
    Decompose,
    Swap,
    /// `level` is that of the `let`, unless the value restriction applies. `holder` is a variable that
    /// keeps some unknown from being quantified.
    Generalise {
        binder: BinderId,
        level: Option<u32>,
        holder: Option<BinderId>,
    },
    Instantiate {
        binder: BinderId,
        level: u32,
    },
    Clash,
    Cycle,
}

pub struct Step {
    pub act: Act,
    pub span: Span,
    pub left: Outline,
    pub right: Option<Outline>,
}

#[derive(Default)]
pub struct Journal {
    /// For the terms and the equations that come next.
    pub origin: Origin,
    pub demand: Demand,
    pub births: IndexVec<TermId, Birth>,
    /// The equations that joined two classes. They form a forest, so one path joins any two equal terms.
    pub links: Vec<(Equation, Demand)>,
    /// The equation that could not be made to hold, and the heads of its sides.
    pub failed: Option<(Equation, Demand, [Head; 2])>,
    /// `None` if they are not wanted.
    pub steps: Option<Vec<Step>>,
    /// The terms in all those steps.
    pub size: usize,
    /// The number of the unification that is known to make a shape contain itself.
    pub last: Option<usize>,
}

impl Journal {
    pub fn wants_step(&self) -> bool {
        self.steps.as_ref().is_some_and(|steps| steps.len() < limits::SHAPE_STEPS)
            && self.size < limits::SHAPE_STEP_TERMS
    }
}
