//! A constructor and a destructor, as the panels list them.

use std::collections::HashMap;

use labelflow::{Label, Role, Span};
use serde::{Deserialize, Serialize};

use crate::capped::{Capped, ROWS};

#[derive(Serialize, Deserialize)]
pub struct Pair {
    pub from: String,
    pub to: String,
    pub from_text: String,
    pub to_text: String,
    pub spans: Vec<Span>,
}

impl Pair {
    pub fn new(from: &Label, to: &Label) -> Self {
        Pair {
            from: from.name.clone(),
            to: to.name.clone(),
            from_text: from.text.clone(),
            to_text: to.text.clone(),
            spans: vec![from.span, to.span],
        }
    }

    pub fn names(&self) -> (String, String) {
        (self.from.clone(), self.to.clone())
    }
}

pub(crate) fn by_name(labels: &[Label]) -> HashMap<&str, &Label> {
    labels.iter().map(|label| (label.name.as_str(), label)).collect()
}

/// The flows to list, those of written labels first, and how many are listed only on request.
pub(crate) fn select<'a, T>(
    flows: &'a [T],
    labels: &[Label],
    ends: impl Fn(&T) -> (&str, &str),
    unnamed: bool,
) -> (Capped<(Pair, &'a T)>, usize) {
    // Unless both kinds of label are named, no flow could be listed by its names.
    let is_named = |role| labels.iter().any(|label| label.role == role && is_chosen(label));
    let is_optional = is_named(Role::Constructor) && is_named(Role::Destructor);
    let labels = by_name(labels);
    let ends = |flow| (labels[ends(flow).0], labels[ends(flow).1]);
    let is_written = |&flow: &&'a T| ends(flow).0.written && ends(flow).1.written;
    let (mut listed, others): (Vec<_>, Vec<_>) = flows.iter().partition(is_written);
    let optional = if is_optional { others.len() } else { 0 };
    if unnamed || !is_optional {
        listed.extend(others);
    }
    (Capped::mapped(listed, ROWS, |flow| (Pair::new(ends(flow).0, ends(flow).1), flow)), optional)
}

/// The result of `+^L` counts as written too, but nobody chose the name `L'`.
pub(crate) fn is_chosen(label: &Label) -> bool {
    label.written && !label.name.ends_with('\'')
}
