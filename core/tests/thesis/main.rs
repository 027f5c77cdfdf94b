//! The further analyses of Mossin's thesis and their uses, on generated programs and on hard ones.
//!
//! `LABELFLOW_PROGRAMS` sets the number of programs, and `LABELFLOW_SEED` the first one's seed.

mod analyses;
mod answers;
mod generate;
#[expect(dead_code, reason = "it has more than these tests need")]
#[path = "../generator/mod.rs"]
mod generator;
#[path = "../ml/generate.rs"]
mod ml;
mod reducer;
#[path = "../support/replay.rs"]
mod replay;
mod terms;
mod uses;

fn seeds(usual: u64) -> std::ops::Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = setting("LABELFLOW_SEED", 0);
    first..first + setting("LABELFLOW_PROGRAMS", usual)
}
