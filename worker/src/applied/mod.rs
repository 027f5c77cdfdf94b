//! What stands beside the program in place of its graph, for each thing that can be done with it.

pub(crate) mod regions;
pub(crate) mod shapes;
pub(crate) mod uses;

use std::rc::Rc;

use labelflow::internal::figure::{Figure, Step};
use labelflow::{Analysis, Diagnostic, Span};
use serde::{Deserialize, Serialize};

use crate::sketch::Sketch;

#[derive(Default, Serialize, Deserialize)]
pub struct Applied {
    /// It is `universal` if the one asked for cannot take the program's free variables.
    pub analysis: Analysis,
    pub diagnostics: Vec<Diagnostic>,
    /// What the analysis has bought, as a number and in a sentence.
    pub measure: usize,
    pub summary: String,
    /// What stands beside the program.
    pub text: String,
    pub sketch: Sketch,
    /// It has only steps. Each has its place in `text`, if it has one there.
    pub figure: Rc<Figure>,
    pub places: Vec<Option<Span>>,
    /// The unknowns that may be static, or the imports that may be given a module, each with its text.
    pub names: Vec<(String, String)>,
}

impl Applied {
    pub(crate) fn add_step(&mut self, step: Step, place: Option<Span>) {
        Rc::make_mut(&mut self.figure).steps.push(step);
        self.places.push(place);
    }
}
