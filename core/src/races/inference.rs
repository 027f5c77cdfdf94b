//! Runs the stages in order, up to the correlations that verdicts are drawn from.

use super::control::Control;
use super::correlation::{self, Correlations};
use super::instances::Instances;
use super::linearity::Linearity;
use super::lock_state::LockState;
use super::model::Model;
use super::objects::Objects;
use super::subject::{KEPT, Subject};
use crate::diagnostic::Fault;
use crate::limits::Budget;

pub struct Inference<'a> {
    pub model: Model<'a>,
    pub lock_state: LockState,
    pub correlations: Correlations,
}

impl<'a> Inference<'a> {
    pub fn new(subject: Subject<'a>, budget: &mut Budget) -> Result<Self, Fault> {
        budget.spend(4 * KEPT * subject.program.exprs.len())?;
        let instances = Instances::new(subject, budget)?;
        let objects = Objects::new(subject, &instances, budget)?;
        let control = Control::new(subject, &instances, &objects, budget)?;
        let linearity = Linearity::new(&instances, &objects, &control, budget)?;
        let model = Model { subject, instances, objects, control, linearity };
        let lock_state = LockState::new(&model, budget)?;
        let correlations = correlation::correlate(&model, &lock_state, budget)?;
        Ok(Inference { model, lock_state, correlations })
    }
}
