//! Everyday ML: generated programs against a run and against OCaml itself, and the messages.

mod generate;
mod judge;
mod marks;
mod messages;
mod old_programs;
mod property;
mod threaded;

use labelflow::{Language, Source};

fn ocaml(text: &str) -> Source<'_> {
    Source::new(text, Language::Ml)
}

/// `LABELFLOW_PROGRAMS` sets how many there are, and `LABELFLOW_SEED` the first.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    let setting = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let first = setting("LABELFLOW_SEED", 0);
    first..first + setting("LABELFLOW_PROGRAMS", usual)
}
