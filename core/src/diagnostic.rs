//! What went wrong, where, and what to do about it.

use serde::{Deserialize, Serialize};

use crate::source::{Lines, Span};

/// The `version` field of every JSON answer.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// How a piece of work ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// The answer can be trusted.
    Ok,
    /// The escape check failed: there is an answer, but it may miss flows.
    Rejected,
    /// There is no answer.
    Error,
}

/// Whether a diagnostic stands in the way of a trusted answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It is only worth knowing.
    Note,
    /// The answer is true of the program, but the program is probably not what was meant.
    Warning,
}

impl Severity {
    /// Its place in a list of diagnostics.
    pub(crate) fn rank(self) -> u8 {
        match self {
            Severity::Error => 0,
            Severity::Warning => 1,
            Severity::Note => 2,
        }
    }
}

/// The kind of a diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Code {
    /// The text does not follow the grammar.
    Syntax,
    /// A variable or type name has no definition.
    Unbound,
    /// The program has no typing, labels aside.
    Shape,
    /// A name after `^` is repeated, misplaced or unknown.
    Label,
    /// An existential annotation is malformed, or two disagree.
    Annotation,
    /// A label that a package binds leaves its `unpack`.
    Escape,
    /// The bytes are not text in an encoding that can be read.
    Encoding,
    /// The input is past a stated limit.
    Limit,
    /// Code that seems meant to run never does, or a module gives nothing.
    Unused,
    /// The program uses a part of OCaml that is left out.
    Unsupported,
    /// Some value fits no arm of a `match`.
    Partial,
}

impl Code {
    /// The code as JSON spells it.
    pub fn name(self) -> &'static str {
        match self {
            Code::Syntax => "syntax",
            Code::Unbound => "unbound",
            Code::Shape => "shape",
            Code::Label => "label",
            Code::Annotation => "annotation",
            Code::Escape => "escape",
            Code::Encoding => "encoding",
            Code::Limit => "limit",
            Code::Unused => "unused",
            Code::Unsupported => "unsupported",
            Code::Partial => "partial",
        }
    }
}

/// A message about a place in the source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// An error, a warning or a note.
    pub severity: Severity,
    /// Its kind.
    pub code: Code,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The line where `span` starts, from 1.
    pub line: u32,
    /// The column where `span` starts, in characters from 1.
    pub column: u32,
    /// The text at fault.
    pub span: Span,
    /// Other places that take part.
    pub related: Vec<Related>,
    /// For `escape` and a missing constraint, the names of the labels along the offending path.
    pub path: Vec<String>,
    /// For a type error, the way from one of the two places that disagree to the other, both included.
    #[serde(default)]
    pub places: Vec<Span>,
    /// The path as a reader sees it.
    #[serde(default)]
    pub text: DiagnosticText,
}

/// What to show in place of the names in a [`Diagnostic`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DiagnosticText {
    /// The texts of the labels along the path. For `shape`, those of its `places`, if there are more than two.
    pub path: Vec<String>,
}

/// A second place that a [`Diagnostic`] points at.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Related {
    /// The part that this place plays.
    pub message: String,
    /// The line where `span` starts, from 1.
    pub line: u32,
    /// The column where `span` starts, in characters from 1.
    pub column: u32,
    /// The text.
    pub span: Span,
    /// The C header that `line` and `column` are in, if any. `span` is then its `#include`.
    #[serde(default)]
    pub file: Option<String>,
}

/// JSON has `file` only where there is one. A format that names no fields cannot leave one out.
impl Serialize for Related {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let has_file = self.file.is_some() || !serializer.is_human_readable();
        let mut fields = serializer.serialize_struct("Related", 4 + usize::from(has_file))?;
        fields.serialize_field("message", &self.message)?;
        fields.serialize_field("line", &self.line)?;
        fields.serialize_field("column", &self.column)?;
        fields.serialize_field("span", &self.span)?;
        if has_file {
            fields.serialize_field("file", &self.file)?;
        }
        fields.end()
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}: {}: {}", self.line, self.column, self.code.name(), self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// The answer to any question about C but those of races.
pub fn not_for_c() -> Diagnostic {
    Fault::not_for_c().locate(&Lines::new(""))
}

/// A diagnostic inside the engine, where places are byte ranges only.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
    pub related: Vec<(Span, String)>,
    pub trail: Option<Box<Trail>>,
}

/// The path that is at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Trail {
    /// Each with its name and its text.
    Labels(Vec<(String, String)>),
    Places(Vec<Span>),
}

impl Fault {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Fault { code, span, message: message.into(), help: None, related: Vec::new(), trail: None }
    }

    pub fn not_for_c() -> Self {
        Fault::new(Code::Unsupported, Span::default(), "C is checked for races only")
            .help("Use `races`, as in `labelflow races file.c`.")
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push((span, message.into()));
        self
    }

    pub fn along(mut self, trail: Trail) -> Self {
        self.trail = Some(Box::new(trail));
        self
    }

    /// The error as users see it, with lines and columns.
    pub fn locate(self, lines: &Lines) -> Diagnostic {
        let (line, column) = lines.locate(self.span.start);
        let related = self.related.into_iter().map(|(span, message)| {
            let (line, column) = lines.locate(span.start);
            Related { message, line, column, span, file: None }
        });
        let ((path, mut texts), places): ((_, Vec<_>), _) = match self.trail.map(|trail| *trail) {
            None => Default::default(),
            Some(Trail::Labels(labels)) => (labels.into_iter().unzip(), Vec::new()),
            Some(Trail::Places(places)) => (Default::default(), places),
        };
        // The two ends are among the related places, and need no repeating.
        if places.len() > 2 {
            texts = places.iter().map(|&span| lines.excerpt(span)).collect();
        }
        Diagnostic {
            severity: Severity::Error,
            code: self.code,
            message: self.message,
            help: self.help,
            line,
            column,
            span: self.span,
            related: related.collect(),
            path,
            places,
            text: DiagnosticText { path: texts },
        }
    }
}
