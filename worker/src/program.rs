//! What most questions are about.

use std::rc::Rc;

use labelflow::Analysis;
use serde::{Deserialize, Serialize};

/// A text, and how to analyse it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    pub source: Rc<str>,
    pub analysis: Analysis,
}
