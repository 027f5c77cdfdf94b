//! Something that is done with the program, whose result takes the graph's place.

use std::rc::Rc;

use labelflow::internal::figure::{Phase, Step};
use labelflow::{Analysis, Code, Diagnostic, RegionRule, Source, UseOptions};
use serde::{Deserialize, Serialize};

pub use crate::applied::Applied;
use crate::applied::uses::{binding_times, constants, firstify, signature};
use crate::applied::{regions, shapes};
use crate::program::Program;
use crate::question::Question;
use crate::session::Session;

/// The bytes of a new program that the page draws.
const SHOWN: usize = 60_000;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Purpose {
    Constants {
        clone: bool,
    },
    BindingTimes {
        statics: Vec<String>,
    },
    Firstify,
    Shapes,
    Regions(RegionRule),
    /// With the text of a module for some of the imports.
    Signature {
        modules: Vec<(String, Rc<str>)>,
    },
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Apply(pub Program, pub Purpose);

impl Question for Apply {
    type Answer = Applied;

    fn answer(self, _: &mut Session) -> Result<Applied, Diagnostic> {
        let Apply(program, purpose) = self;
        let needs_imports = |error: &Diagnostic| match purpose {
            Purpose::Firstify | Purpose::Shapes | Purpose::Regions(_) => false,
            Purpose::Signature { .. } => [Code::Unbound, Code::Unsupported].contains(&error.code),
            Purpose::Constants { .. } | Purpose::BindingTimes { .. } => error.code == Code::Unbound,
        };
        match apply(program.input(), program.analysis, &purpose, true) {
            Err(error) if needs_imports(&error) => {
                apply(program.input(), Analysis::Universal, &purpose, true)
            }
            outcome => outcome,
        }
    }
}

/// [`Applied::measure`] alone.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Measure(pub Program, pub Purpose);

impl Question for Measure {
    type Answer = usize;

    fn answer(self, _: &mut Session) -> Result<usize, Diagnostic> {
        Ok(apply(self.0.input(), self.0.analysis, &self.1, false)?.measure)
    }
}

fn apply(
    source: Source,
    analysis: Analysis,
    purpose: &Purpose,
    steps: bool,
) -> Result<Applied, Diagnostic> {
    let mut options = UseOptions::from(analysis);
    options.steps = steps;
    let mut applied = match purpose {
        Purpose::Constants { clone } => {
            options.clone = *clone;
            constants(source, &options)
        }
        Purpose::BindingTimes { statics } => binding_times(source, options, statics),
        Purpose::Shapes => shapes::watch(source),
        Purpose::Regions(rule) => regions::watch(source, *rule),
        Purpose::Firstify => firstify(source, &options),
        Purpose::Signature { modules } => signature(source, &options, modules),
    }?;
    if applied.text.len() > SHOWN {
        applied.text.truncate(applied.text.floor_char_boundary(SHOWN));
        applied.text += "\n…";
        applied.summary += " Only the start is shown: the command line gives it all.";
    }
    let last = Step::of_words(Phase::Done, &applied.summary);
    applied.add_step(last, None);
    Ok(applied)
}
