//! Labels and flows as every answer lists them.

use serde::{Deserialize, Serialize};

use crate::source::{Lines, Span};
use crate::syntax::{LabelId, Program, Role};

/// A constructor or destructor of the program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Label {
    /// The name after `^`, or a made-up one that contains `#`.
    pub name: String,
    /// What to show a reader: the written name, or else the source, such as `n * 100`. Where two
    /// labels of one role read alike, it ends in the line, or in the line and column: `x + 1:3`.
    #[serde(default)]
    pub text: String,
    /// Whether it makes values or consumes them.
    pub role: Role,
    /// Whether the program names it.
    pub written: bool,
    /// The line where `span` starts, from 1.
    pub line: u32,
    /// The column where `span` starts, in characters from 1.
    pub column: u32,
    /// The text that it labels.
    pub span: Span,
}

/// A value made at the constructor `from` reaches the destructor `to`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flow {
    /// The constructor's name.
    pub from: String,
    /// The destructor's name.
    pub to: String,
}

impl std::fmt::Display for Flow {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}->{}", self.from, self.to)
    }
}

impl Label {
    pub(crate) fn all(program: &Program, lines: &Lines) -> Vec<Label> {
        let labels = program.labels.iter().map(|label| {
            let (line, column) = lines.locate(label.span.start);
            let (name, text) = (label.name.clone(), label.text.clone());
            let (role, written, span) = (label.role, label.written, label.span);
            Label { name, text, role, written, line, column, span }
        });
        labels.collect()
    }
}

impl Flow {
    pub(crate) fn new(program: &Program, from: LabelId, to: LabelId) -> Flow {
        Flow { from: program.labels[from].name.clone(), to: program.labels[to].name.clone() }
    }
}
