//! Each package's type, and edits to its annotation.

use std::collections::HashMap;
use std::rc::Rc;

use labelflow::internal::{Change, PackageView, Preview, TextEdit};
use labelflow::{Diagnostic, Flow, Label};
use serde::{Deserialize, Serialize};

use crate::capped::Capped;
use crate::pairs::by_name;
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
        let analyzed = session.analyzed(&self.0);
        let mut packages = Capped::new(analyzed.packages()?, PACKAGES);
        let labels = by_name(&analyzed.report().labels);
        for position in packages.items.iter_mut().flat_map(|package| &mut package.positions) {
            if let Preview::Accepted(change)
            | Preview::Escapes { together: Some((_, change)), .. } = &mut position.preview
            {
                reword(change, &labels);
            }
        }
        Ok(packages)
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
                let mut suggestion = analyzed.suggest(package)?;
                reword(&mut suggestion.change, &by_name(&analyzed.report().labels));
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

/// A change is only ever read, so its flows travel as texts. Those between written labels say the
/// most, so they come first.
fn reword(change: &mut Change, labels: &HashMap<&str, &Label>) {
    for flows in [&mut change.removed, &mut change.added] {
        let mut others = Vec::new();
        for mut flow in std::mem::take(flows) {
            let (from, to) = (labels[&*flow.from], labels[&*flow.to]);
            (flow.from, flow.to) = (from.text.clone(), to.text.clone());
            if from.written && to.written { flows.push(flow) } else { others.push(flow) }
        }
        flows.append(&mut others);
    }
}

/// "removes `L1→L4`", to follow a subject.
pub fn effect(change: &Change) -> String {
    let list = |flows: &[Flow]| {
        some_of(flows.iter().map(|flow| format!("`{}→{}`", flow.from, flow.to)), NAMED)
    };
    match (&change.removed[..], &change.added[..]) {
        ([], []) => "changes no flow".to_owned(),
        (removed, []) => format!("removes {}", list(removed)),
        ([], added) => format!("adds {}", list(added)),
        (removed, added) => format!("removes {}, but adds {}", list(removed), list(added)),
    }
}
