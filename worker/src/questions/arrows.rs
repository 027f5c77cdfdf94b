//! The arrows of one question, and the edit that names a label.

use std::rc::Rc;

use labelflow::internal::Topic;
use labelflow::{Arrows, Code, Diagnostic};
use serde::{Deserialize, Serialize};

use crate::program::Program;
use crate::question::Question;
use crate::session::Session;

/// The arrows of each kind, flows and what `subtyping` would add, that the page is told of.
const MOST: usize = 200;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Aim(pub Program, pub Topic);

#[derive(Serialize, Deserialize)]
pub struct Aimed {
    pub arrows: Arrows,
    /// How many flows are cut from the list, and how many of what `subtyping` would add.
    pub omitted: [usize; 2],
    /// The program's text with a name on the label that is asked about, and that name.
    pub named: Option<(Rc<str>, String)>,
}

impl Question for Aim {
    /// Nothing, if what was asked about has gone.
    type Answer = Option<Aimed>;

    fn is_about_c(&self) -> bool {
        self.0.is_c()
    }

    fn answer(self, session: &mut Session) -> Result<Option<Aimed>, Diagnostic> {
        let analyzed = session.analyzed(&self.0);
        let mut arrows = match analyzed.arrows_of(&self.1) {
            Err(lost) if lost.code == Code::Label && !analyzed.report().labels.is_empty() => {
                return Ok(None);
            }
            answer => answer?,
        };
        let mut counts = [0, 0];
        arrows.arrows.retain(|arrow| {
            counts[usize::from(!arrow.flows)] += 1;
            counts[usize::from(!arrow.flows)] <= MOST
        });
        let named = arrows.label.as_ref().and_then(|label| analyzed.with_name_on(label));
        let named = named.map(|(source, name)| (source.into(), name));
        Ok(Some(Aimed { arrows, omitted: counts.map(|count| count.saturating_sub(MOST)), named }))
    }
}
