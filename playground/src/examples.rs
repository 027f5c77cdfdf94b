//! The programs of the Examples menu, which are the files of www/examples.

use labelflow::internal::share::{Link, LinkError, Subject};
use labelflow::{Analysis, Language, Source};

use crate::workspace::State;

pub struct Example {
    /// The file's name, and the example's in links.
    pub name: &'static str,
    pub title: &'static str,
    source: &'static str,
    language: Language,
    pub analysis: Analysis,
}

impl Example {
    pub fn input(&self) -> Source<'static> {
        Source::new(self.source, self.language)
    }
}

macro_rules! example {
    ($name:literal, $title:literal) => {
        example!($name, $title, Cfl)
    };
    ($name:literal, $title:literal, $analysis:ident) => {
        example!($name, $title, $analysis, Lf, ".lf")
    };
    (ocaml $name:literal, $title:literal) => {
        example!($name, $title, Cfl, Ml, ".ml")
    };
    (c $name:literal, $title:literal) => {
        example!($name, $title, Cfl, C, ".c")
    };
    ($name:literal, $title:literal, $analysis:ident, $language:ident, $ending:literal) => {
        Example {
            name: $name,
            title: $title,
            source: include_str!(concat!("../../www/examples/", $name, $ending)).trim_ascii_end(),
            language: Language::$language,
            analysis: Analysis::$analysis,
        }
    };
}

/// What a first visit opens.
pub const FIRST: &str = "closures";

pub const GROUPS: &[(&str, &[Example])] = &[
    (
        "Flow",
        &[
            example!("labels", "Labels and flows"),
            example!("direction", "Direction matters", Subtyping),
            example!("untyped", "No types at all", Closure),
        ],
    ),
    (
        "Polymorphism",
        &[
            example!("identity", "Two calls, kept apart"),
            example!("unmatched", "Unmatched brackets"),
            example!("self-loops", "Self-loops"),
            example!("higher-order", "Functions as values"),
            example!("recursion", "Polymorphic recursion"),
            example!("swap", "A second round"),
            example!("map", "Mapping a list"),
        ],
    ),
    (
        "Existentials",
        &[
            example!("closures", "Two closures (figure 1)"),
            example!("annotate", "Annotate it yourself"),
            example!("escape", "A label escapes"),
            example!("binding-hurts", "When binding hurts"),
            example!("list-of-closures", "A list of closures"),
        ],
    ),
    (
        "Locks",
        &[
            example!("munge", "One function, three locks"),
            example!("three-threads", "Three threads"),
            example!("future-effects", "What a fork shares"),
            example!("lock-wrapper", "Locks across calls"),
            example!("two-locks", "One label, two locks"),
            example!("fresh-locks", "A new lock each round"),
            example!("false-alarm", "Remove a false alarm"),
            example!("guarded-package", "A lock in a package"),
            example!("list-of-locks", "A list of guarded nodes"),
        ],
    ),
    (
        "OCaml",
        &[
            example!(ocaml "search-tree", "A search tree"),
            example!(ocaml "callbacks", "Callbacks in a record"),
            example!(ocaml "hand-over-hand", "Hand-over-hand locking"),
        ],
    ),
    (
        "C",
        &[
            example!(c "counters", "One function, two counters"),
            example!(c "accounts", "A lock in each account"),
            example!(c "workers", "Start workers, and join them"),
        ],
    ),
];

fn all() -> impl Iterator<Item = &'static Example> {
    GROUPS.iter().flat_map(|(_, examples)| *examples)
}

pub fn named(name: &str) -> Option<&'static Example> {
    all().find(|example| example.name == name)
}

pub fn with_source(source: Source) -> Option<&'static Example> {
    all().find(|example| example.input() == source)
}

/// What an address opens, if it has a link, and what was amiss with that link's settings.
pub fn follow(fragment: &str) -> Result<Option<(State, Option<String>)>, String> {
    let (link, complaint) = match Link::decode(fragment) {
        Ok(None) => return Ok(None),
        Ok(Some(link)) => (link, None),
        Err(ref error @ LinkError::Setting(_, ref rest)) => {
            (Link::clone(rest), Some(error.to_string()))
        }
        Err(error) => return Err(error.to_string()),
    };
    Ok(Some((opened_by(link)?, complaint)))
}

fn opened_by(link: Link) -> Result<State, String> {
    let state = match &link.subject {
        Subject::Program(source) => {
            State::new(Source::new(source, link.language), link.analysis.unwrap_or_default())
        }
        Subject::Example(name) => {
            let example =
                named(name).ok_or("This link names an example that is not in the menu.")?;
            State::new(example.input(), link.analysis.unwrap_or(example.analysis))
        }
    };
    Ok(state.following(link))
}
