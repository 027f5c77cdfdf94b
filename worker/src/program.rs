//! What most questions are about.

use std::rc::Rc;

use labelflow::{Analysis, Language, Source};
use serde::{Deserialize, Serialize};

/// A text, and how to analyse it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    pub source: Rc<str>,
    pub language: Language,
    pub analysis: Analysis,
}

/// A text and its language, for the questions that no choice of analysis changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Text {
    pub source: Rc<str>,
    pub language: Language,
}

impl Program {
    pub fn input(&self) -> Source<'_> {
        Source::new(&self.source, self.language)
    }

    pub fn is_c(&self) -> bool {
        self.language == Language::C
    }

    pub fn text(&self) -> Text {
        Text { source: self.source.clone(), language: self.language }
    }
}

impl Text {
    pub fn input(&self) -> Source<'_> {
        Source::new(&self.source, self.language)
    }

    pub fn under(self, analysis: Analysis) -> Program {
        Program { source: self.source, language: self.language, analysis }
    }
}

impl From<&str> for Text {
    fn from(source: &str) -> Self {
        Text { source: source.into(), language: Language::default() }
    }
}
