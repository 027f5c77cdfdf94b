//! What a student may pick in an exercise, and what is wrong with an answer.

use labelflow::{Diagnostic, Language};
use labelflow_lessons::check::{Mistake, check_unless_c, choices};
use labelflow_lessons::{Answer, Exercise};
use serde::{Deserialize, Serialize};

use crate::question::Question;
use crate::session::Session;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListChoices(pub Exercise);

impl Question for ListChoices {
    type Answer = Result<(Vec<String>, Vec<String>), String>;

    fn is_about_c(&self) -> bool {
        self.0.setup.input().language == Language::C
    }

    fn answer(self, _: &mut Session) -> Result<Self::Answer, Diagnostic> {
        Ok(choices(&self.0))
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Judge(pub Exercise, pub Answer);

impl Question for Judge {
    type Answer = Vec<Mistake>;

    fn is_about_c(&self) -> bool {
        self.0.setup.input().language == Language::C
    }

    fn answer(self, _: &mut Session) -> Result<Vec<Mistake>, Diagnostic> {
        Ok(check_unless_c(&self.0, &self.1))
    }
}
