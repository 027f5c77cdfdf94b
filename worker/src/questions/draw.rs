//! The flow graph, laid out, with its steps.

use labelflow::Diagnostic;
use labelflow::internal::figure::{Figure, Request};
use serde::{Deserialize, Serialize};

use crate::program::Program;
use crate::question::Question;
use crate::session::Session;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Draw {
    pub program: Program,
    pub request: Request,
}

impl Question for Draw {
    type Answer = Figure;
    const IS_URGENT: bool = true;

    fn answer(self, session: &mut Session) -> Result<Figure, Diagnostic> {
        session.analyzed(&self.program).figure(&self.request)
    }
}
