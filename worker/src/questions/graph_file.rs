//! A graph file: its counts, and the path between any two of its nodes.

use std::rc::Rc;

use labelflow::{Diagnostic, GraphHop, GraphReport};
use serde::{Deserialize, Serialize};

use crate::capped::Capped;
use crate::question::Question;
use crate::session::Session;

const HOPS: usize = 1_000;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Solve {
    pub text: Rc<str>,
    /// Whether the user has lifted the limit on work. The page can stop it at any moment.
    pub is_unlimited: bool,
}

impl Question for Solve {
    /// The report, and whether more work might mend it.
    type Answer = (GraphReport, bool);

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        let solved = session.solved(&self.text, self.is_unlimited);
        Ok((solved.report().clone(), solved.ran_out_of_work()))
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct FindPath {
    pub graph: Solve,
    pub from: u64,
    pub to: u64,
}

impl Question for FindPath {
    type Answer = Option<Capped<GraphHop>>;

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        let Solve { text, is_unlimited } = &self.graph;
        let path = session.solved(text, *is_unlimited).path(self.from, self.to)?;
        Ok(path.map(|hops| Capped::new(hops, HOPS)))
    }
}
