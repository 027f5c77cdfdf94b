//! Shape inference, regions, effects and written constraints, on generated programs and on hard ones.
//!
//! `LABELFLOW_PROGRAMS` sets the number of programs, and `LABELFLOW_SEED` the first one's seed.

mod gaps;
#[expect(dead_code, reason = "it has more than these tests need")]
#[path = "../generator/mod.rs"]
mod generator;
mod mistakes;
#[path = "../ml/generate.rs"]
mod ml;
mod recursion;
mod regions;
mod shapes;
mod substitution;

use labelflow::{Language, Source};

/// Calls `check` on each seed, and gives how many of how many it found worth counting.
fn for_seeds(usual: u64, mut check: impl FnMut(u64) -> bool) -> (u64, u64) {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, count) = (setting("LABELFLOW_SEED", 0), setting("LABELFLOW_PROGRAMS", usual));
    ((first..first + count).filter(|&seed| check(seed)).count() as u64, count)
}

/// The same, on programs in both languages.
fn for_programs(usual: u64, mut check: impl FnMut(Source, u64) -> bool) -> (u64, u64) {
    for_seeds(usual, |seed| match seed % 3 {
        0 => check(Source::new(&ml::program(seed, true), Language::Ml), seed),
        _ => check(generator::generate(&generator::random_tape(seed)).source.as_str().into(), seed),
    })
}

/// Properties hold easily of dull programs. A handful of seeds is for replaying a failure.
fn require_one_in(odds: u64, (counted, all): (u64, u64)) {
    println!("{counted} of {all} count");
    assert!(all < 100 || counted * odds >= all, "only {counted} of {all} programs count");
}
