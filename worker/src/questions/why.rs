//! Why a flow exists, or where the nearest path goes wrong.

use labelflow::{Diagnostic, Explanation, Hop};
use serde::{Deserialize, Serialize};

use crate::capped::ROWS;
use crate::program::Program;
use crate::question::Question;
use crate::session::Session;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Why(pub Program, pub (String, String));

#[derive(Serialize, Deserialize)]
pub struct Explained {
    pub explanation: Explanation,
    /// Hops cut from the end of the path.
    pub omitted: usize,
}

impl Question for Why {
    type Answer = Explained;

    fn answer(self, session: &mut Session) -> Result<Explained, Diagnostic> {
        let Why(program, (from, to)) = self;
        let mut explanation = session.analyzed(&program).why(&from, &to)?;
        let omitted = cut(&mut explanation.path);
        Ok(Explained { explanation, omitted })
    }
}

/// One level of a derived edge.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Unfold(pub Program, pub u32);

impl Question for Unfold {
    type Answer = (Vec<Hop>, usize);

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        let mut path = session.analyzed(&self.0).unfold(self.1)?;
        let omitted = cut(&mut path);
        Ok((path, omitted))
    }
}

fn cut(path: &mut Vec<Hop>) -> usize {
    path.drain(path.len().min(ROWS)..).count()
}
