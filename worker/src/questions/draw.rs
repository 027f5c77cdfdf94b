//! The flow graph, laid out, with its steps.

use labelflow::internal::figure::{self, Figure, Request, When};
use labelflow::{Code, Diagnostic};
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

    fn is_about_c(&self) -> bool {
        self.program.is_c()
    }

    fn answer(self, session: &mut Session) -> Result<Figure, Diagnostic> {
        let (analyzed, mut request) = (session.analyzed(&self.program), self.request);
        match (analyzed.figure(&request), &mut request.question) {
            // What was asked about has gone, so the program is drawn as if nothing had been.
            (Err(lost), Some(question)) if lost.code == Code::Label => {
                let (when, room) = (When::IfNoLabelIsNamed, question.room);
                *question = figure::Question { when, room, ..Default::default() };
                analyzed.figure(&request)
            }
            (answer, _) => answer,
        }
    }
}
