//! What a student is told about a wrong answer.

use labelflow::Analysis;
use serde::{Deserialize, Serialize};

use super::trail::Trail;
use crate::Pair;

/// Something that is wrong with an answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mistake {
    /// Code is in backquotes.
    pub message: String,
    /// The path or the clash that explains it.
    pub trail: Option<Trail>,
    /// The question whose answer draws that path on the graph.
    pub why: Option<(Analysis, Pair)>,
}

impl From<String> for Mistake {
    fn from(message: String) -> Self {
        Mistake { message, trail: None, why: None }
    }
}
