//! The answer about shapes, as plain data.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Status};
use crate::source::Span;

/// The answer of [`Source::shapes`](crate::Source::shapes).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ShapeReport {
    /// The version of this format.
    pub version: u32,
    /// `Error` if the program cannot be read, or has no typing.
    pub status: Status,
    /// Why not.
    pub diagnostics: Vec<Diagnostic>,
    /// The program's own type.
    pub shape: Option<Shape>,
    /// The same as text.
    pub text: Option<String>,
    /// One for each `let`, in the order of the text. After a clash, those that were finished.
    pub definitions: Vec<ShapeDefinition>,
    /// The type error, if there is one.
    pub clash: Option<ShapeClash>,
    /// Empty unless they were asked for.
    pub steps: Vec<ShapeStep>,
    /// Whether those are all the steps.
    pub complete: bool,
}

impl ShapeReport {
    pub(super) fn empty(version: u32) -> Self {
        let (diagnostics, shape, text, definitions, clash, steps, complete) = Default::default();
        ShapeReport {
            version,
            status: Status::Error,
            diagnostics,
            shape,
            text,
            definitions,
            clash,
            steps,
            complete,
        }
    }
}

/// A type without labels.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Shape {
    /// A record that is not declared.
    Record {
        /// It is `record`.
        head: String,
        /// By their names.
        fields: BTreeMap<String, Shape>,
        /// The variable for its further fields, if it may have any.
        rest: Option<Box<Shape>>,
    },
    /// Any other that is known.
    Compound {
        /// As it is spelt, such as `int` or `->`. It is `…` where a huge type is cut short.
        head: String,
        /// In the order in which they are written.
        parts: Vec<Shape>,
    },
    /// An unknown.
    Variable {
        /// Its name, such as `a`.
        variable: String,
        /// Whether each use of a definition may choose it anew.
        quantified: bool,
    },
}

/// The scheme of a variable that `let` binds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ShapeDefinition {
    /// The variable.
    pub name: String,
    /// Where it is bound.
    pub span: Span,
    /// The scheme as text. A quantified variable is `'a`, and any other `'_a`.
    pub text: String,
    /// As it is once inference has ended.
    pub scheme: Shape,
}

/// A type error: two terms that cannot be equal, and the path that says that they must be.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ShapeClash {
    /// What is wrong.
    pub kind: ClashKind,
    /// For a cycle they are one term.
    pub ends: [ClashEnd; 2],
    /// From the first end to the second. It is empty if it is past its limit.
    pub path: Vec<ClashHop>,
}

/// The kind of a [`ShapeClash`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ClashKind {
    /// Two different heads meet.
    Heads,
    /// A term would contain itself.
    Cycle,
}

/// A term at one end of a [`ShapeClash`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClashEnd {
    /// As it is spelt.
    pub head: String,
    /// The constructor or destructor that made it. An annotation has none, nor has the unit of an effect.
    pub label: Option<String>,
    /// The text that made it.
    pub span: Span,
}

/// One edge of a [`ShapeClash`]'s path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClashHop {
    /// Its kind.
    pub kind: ClashHopKind,
    /// For a bracket, the part's name, such as `arg`, `1`, `elem` or a field.
    pub part: Option<String>,
    /// The text that it comes from.
    pub span: Span,
    /// The number of the term that it leaves.
    pub from: u32,
    /// The number of the term that it comes to.
    pub to: u32,
    /// That term's own head, which is `_` for an unknown.
    pub head: String,
}

/// The kind of a [`ClashHop`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ClashHopKind {
    /// One equation that a rule made.
    Equal,
    /// From a part up to its term.
    Open,
    /// From a term down to its part.
    Close,
    /// Between a definition's scheme and the copy that a use has made.
    Instance,
}

/// One step of shape inference.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ShapeStep {
    /// `Generate`, `Bind`, `Decompose`, `Swap`, `Generalise`, `Instantiate`, `Clash` or `Cycle`.
    pub rule: String,
    /// The text that it is about.
    pub span: Span,
    /// What it does.
    pub sentence: String,
    /// The type that it is about, or one side of its equation.
    pub left: Shape,
    /// The other side, or the copy of a scheme.
    pub right: Option<Shape>,
    /// The rule as `premise ; premise / conclusion`.
    #[doc(hidden)]
    #[serde(skip)]
    pub formula: String,
    /// The names of its first few unknowns, each with the text that has it for a shape.
    #[doc(hidden)]
    #[serde(skip)]
    pub owners: Vec<(String, Span)>,
}
