//! Each package's type, and edits to its annotation.

use std::rc::Rc;

use labelflow::internal::{Change, PackageView, TextEdit};
use labelflow::{Diagnostic, Flow};
use serde::{Deserialize, Serialize};

use crate::capped::Capped;
use crate::program::Program;
use crate::question::Question;
use crate::session::Session;
use crate::wording::some_of;

const PACKAGES: usize = 30;

/// How many flows or positions a remark names.
pub const NAMED: usize = 4;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListPackages(pub Program);

impl Question for ListPackages {
    type Answer = Capped<PackageView>;

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        Ok(Capped::new(session.analyzed(&self.0).packages()?, PACKAGES))
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Choice {
    Toggle(Vec<u32>),
    Suggest,
}

/// Rewrites one package's annotation.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Annotate(pub Program, pub u32, pub Choice);

#[derive(Serialize, Deserialize)]
pub struct Annotated {
    pub source: Rc<str>,
    /// What Suggest did.
    pub remark: Option<String>,
}

impl Question for Annotate {
    type Answer = Annotated;

    fn answer(self, session: &mut Session) -> Result<Annotated, Diagnostic> {
        let Annotate(program, package, choice) = self;
        let analyzed = session.analyzed(&program);
        let (edits, remark) = match choice {
            Choice::Toggle(positions) => (analyzed.toggle(package, &positions)?, None),
            Choice::Suggest => {
                let suggestion = analyzed.suggest(package)?;
                let best = if suggestion.optimal {
                    "the best annotation"
                } else {
                    "the best that a bounded search found"
                };
                let remark = match suggestion.edits.is_empty() {
                    true => format!("This is already {best}."),
                    false => format!("Wrote {best}. It {}.", effect(&suggestion.change)),
                };
                (suggestion.edits, Some(remark))
            }
        };
        Ok(Annotated { source: apply(&program.source, &edits).into(), remark })
    }
}

fn apply(source: &str, edits: &[TextEdit]) -> String {
    let mut source = source.to_owned();
    edits.iter().rev().for_each(|edit| source.replace_range(edit.span.range(), &edit.text));
    source
}

/// "removes `L1→L4`", to follow a subject.
pub fn effect(change: &Change) -> String {
    let list = |flows: &[Flow]| {
        // Flows between written labels say the most, so they come first.
        let is_written = |flow: &&Flow| !flow.from.contains('#') && !flow.to.contains('#');
        let (mut named, unnamed): (Vec<_>, Vec<_>) = flows.iter().partition(is_written);
        named.extend(unnamed);
        some_of(named.iter().map(|flow| format!("`{}→{}`", flow.from, flow.to)), NAMED)
    };
    match (&change.removed[..], &change.added[..]) {
        ([], []) => "changes no flow".to_owned(),
        (removed, []) => format!("removes {}", list(removed)),
        ([], added) => format!("adds {}", list(added)),
        (removed, added) => format!("removes {}, but adds {}", list(removed), list(added)),
    }
}
