//! The ways of reading a text, and a text that knows its own.

use serde::{Deserialize, Serialize};

/// How a program's text is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Language {
    /// The papers' calculus, with each form of OCaml that does not collide with it.
    #[default]
    Lf,
    /// OCaml as it stands.
    Ml,
    /// C with POSIX threads. It is checked for [races](Source::races) only.
    C,
}

impl Language {
    /// All of them, the default first.
    pub const ALL: &[Language] = &[Language::Lf, Language::Ml, Language::C];

    /// Its name in flags, links and JSON, which is also the extension of its files.
    pub fn name(self) -> &'static str {
        match self {
            Language::Lf => "lf",
            Language::Ml => "ml",
            Language::C => "c",
        }
    }

    /// The language with this [`name`](Self::name), in either case.
    pub fn named(name: &str) -> Option<Language> {
        Language::ALL.iter().copied().find(|language| name.eq_ignore_ascii_case(language.name()))
    }

    /// The language of a file with this name: `Ml` if it ends in `.ml`, and `C` in `.c` or `.i`.
    pub fn of_file(name: &str) -> Language {
        let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
        Language::named(if ending == "i" { "c" } else { ending }).unwrap_or_default()
    }

    /// What a sentence calls it.
    pub fn title(self) -> &'static str {
        match self {
            Language::Lf => "the calculus",
            Language::Ml => "OCaml",
            Language::C => "C",
        }
    }

    pub(crate) fn is_ml(self) -> bool {
        self == Language::Ml
    }

    /// Whichever of two wordings fits.
    pub(crate) fn choose<T>(self, lf: T, ml: T) -> T {
        if self.is_ml() { ml } else { lf }
    }
}

/// A program's text with its language. Its methods are the crate's functions of the same names,
/// which read a text as [`Language::Lf`].
///
/// ```
/// use labelflow::{Analysis, Language, Source};
///
/// let source = Source::new("let () = print_int (List.length [1; 2])", Language::Ml);
/// assert_eq!(source.run().output, "2");
/// assert!(source.analyze(Analysis::Cfl).report().diagnostics.is_empty());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source<'a> {
    /// The text.
    pub text: &'a str,
    /// How it is read.
    pub language: Language,
}

impl<'a> Source<'a> {
    /// `text`, to be read as `language`.
    pub fn new(text: &'a str, language: Language) -> Self {
        Source { text, language }
    }
}

impl<'a> From<&'a String> for Source<'a> {
    fn from(text: &'a String) -> Self {
        Source::from(text.as_str())
    }
}

impl<'a> From<&'a str> for Source<'a> {
    fn from(text: &'a str) -> Self {
        Source::new(text, Language::Lf)
    }
}
