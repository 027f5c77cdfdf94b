//! Why a flow exists, or where the nearest path goes wrong.

use labelflow::internal::ValueAtVariable;
use labelflow::{Diagnostic, Explanation};
use serde::{Deserialize, Serialize};

use crate::program::Program;
use crate::question::Question;
use crate::session::Session;

/// The hops that the page is told of. No figure shows a longer path whole.
const HOPS: usize = 5_000;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Why(pub Program, pub (String, String));

impl Question for Why {
    type Answer = Explanation;

    fn answer(self, session: &mut Session) -> Result<Explanation, Diagnostic> {
        let Why(program, (from, to)) = self;
        let mut explanation = session.analyzed(&program).why(&from, &to)?;
        explanation.path.truncate(HOPS);
        Ok(explanation)
    }
}

/// Whether a typed pair ends at a variable, and so is a question about that.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ReadPair(pub Program, pub (String, String));

impl Question for ReadPair {
    type Answer = Option<ValueAtVariable>;

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        let ReadPair(program, (from, to)) = self;
        session.analyzed(&program).value_at_variable(&from, &to)
    }
}
