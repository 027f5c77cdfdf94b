//! The graph and the result, as the text of a file.

use labelflow::{Diagnostic, Export};
use serde::{Deserialize, Serialize};

use super::draw::Draw;
use crate::program::Program;
use crate::question::Question;
use crate::session::Session;

/// The whole report, with the fields of `labelflow analyze --format json`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct AsJson(pub Program);

impl Question for AsJson {
    type Answer = String;

    fn is_about_c(&self) -> bool {
        self.0.is_c()
    }

    fn answer(self, session: &mut Session) -> Result<String, Diagnostic> {
        let json = serde_json::to_string_pretty(session.analyzed(&self.0).report());
        Ok(json.expect("a report is plain data") + "\n")
    }
}

/// A figure at one step, as a file.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct AsPicture(pub Draw, pub Export, pub usize);

impl Question for AsPicture {
    type Answer = String;

    fn is_about_c(&self) -> bool {
        self.0.is_about_c()
    }

    fn answer(self, session: &mut Session) -> Result<String, Diagnostic> {
        let AsPicture(draw, format, step) = self;
        Ok(draw.answer(session)?.export(format, step))
    }
}
