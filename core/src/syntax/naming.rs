//! Puts the labels in the order of the text, names those left unnamed, and finds repeated names.

use std::borrow::Cow;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::ast::*;
use crate::diagnostic::{Code, Fault};
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::words::quote;

/// A label or a site, before it is known what comes earlier in the text.
pub struct Draft<'a> {
    pub name: DraftName<'a>,
    pub span: Span,
    /// What a reader sees, where that cannot be taken from the expression that it is on.
    pub text: Option<String>,
    pub is_library: bool,
}

impl<'a> Draft<'a> {
    pub fn new(name: DraftName<'a>, span: Span) -> Self {
        Draft { name, span, text: None, is_library: false }
    }
}

pub enum DraftName<'a> {
    /// The written name, or else `stem#n` for the n-th of its kind. Written ones count too, so
    /// that naming one label renames no other.
    Own { stem: Cow<'a, str>, written: Option<Cow<'a, str>> },
    /// `L'`, the result of the operator `L`.
    ResultOf(LabelId),
    /// The site of `pack^L`, which is `L` too.
    SameAs(LabelId),
}

#[derive(Default)]
pub struct Drafts<'a> {
    pub labels: IndexVec<LabelId, (Draft<'a>, Role)>,
    pub sites: IndexVec<SiteNameId, Draft<'a>>,
}

impl Drafts<'_> {
    /// Fills in the labels and site names of `program`, whose expressions refer to these drafts.
    pub fn finish(self, program: &mut Program) -> Result<(), Fault> {
        // Lowering may have had no use for one, such as the `()` of `Mutex.create ()`.
        let mut is_used = vec![false; self.labels.len()];
        for label in program.exprs.iter().flat_map(|expr| expr.kind.labels()) {
            is_used[label.index()] = true;
            if let DraftName::ResultOf(operator) = self.labels[label].0.name {
                is_used[operator.index()] = true;
            }
        }
        let mut order: Vec<LabelId> =
            self.labels.indices().filter(|it| is_used[it.index()]).collect();
        order.order_by_key(|&label| self.labels[label].0.span);
        let mut renumbered: IndexVec<LabelId, LabelId> = self.labels.indices().collect();
        for (place, &label) in order.iter().enumerate() {
            renumbered[label] = LabelId::new(place);
        }
        for expr in &mut program.exprs {
            for label in expr.kind.label_slots() {
                *label = renumbered[*label];
            }
        }

        let mut namer = Namer { renumbered, counts: FxHashMap::default(), taken: Taken::default() };
        program.labels.reserve(order.len());
        for label in order {
            let (draft, role) = &self.labels[label];
            let (name, written) = namer.name(draft, program)?;
            let text = draft.text.clone().filter(|_| !written).unwrap_or_default();
            let Draft { span, is_library, .. } = *draft;
            program.labels.push(Label { name, text, role: *role, written, span, is_library });
        }
        for draft in &self.sites {
            let (name, written) = namer.name(draft, program)?;
            program.site_names.push(SiteName {
                name,
                text: draft.text.clone().unwrap_or_default(),
                written,
            });
        }
        Ok(())
    }
}

/// Each written name, with where it was given and how that is worded.
type Taken = FxHashMap<String, (Span, &'static str)>;

struct Namer<'a> {
    renumbered: IndexVec<LabelId, LabelId>,
    counts: FxHashMap<&'a str, u32>,
    taken: Taken,
}

impl<'a> Namer<'a> {
    /// The draft's name, and whether that counts as written.
    fn name(&mut self, draft: &'a Draft, program: &Program) -> Result<(String, bool), Fault> {
        let label = |label: &LabelId| &program.labels[self.renumbered[*label]];
        let (name, given) = match &draft.name {
            DraftName::SameAs(pack) => return Ok((label(pack).name.clone(), label(pack).written)),
            DraftName::ResultOf(operator) => {
                let name = format!("{}'", label(operator).name);
                if !label(operator).written {
                    return Ok((name, false));
                }
                (name, "this operator's result has that name")
            }
            DraftName::Own { stem, written } => {
                let count = self.counts.entry(stem).or_default();
                *count += 1;
                match written {
                    None => return Ok((format!("{stem}#{count}"), false)),
                    Some(name) => (name.to_string(), "it is written here"),
                }
            }
        };
        match self.taken.insert(name.clone(), (draft.span, given)) {
            None => Ok((name, true)),
            Some(other) => Err(repeated(&name, other, (draft.span, given))),
        }
    }
}

fn repeated(name: &str, one: (Span, &str), other: (Span, &str)) -> Fault {
    let (first, second) = (one.min(other), one.max(other));
    let help = if first.1 == second.1 {
        "A name after `^` may be written once only. Rename one of them, or leave it unnamed."
    } else {
        "The result of an operator named `L` is named `L'`. Rename one of them."
    };
    Fault::new(Code::Label, second.0, format!("the name {} is already taken", quote(name)))
        .related(first.0, first.1)
        .help(help)
}
