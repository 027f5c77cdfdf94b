//! Contextual effects, as plain data. `races/hover.rs` works them out.

use serde::{Deserialize, Serialize};

use crate::source::Span;

/// What happens before, during and after an expression.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effects {
    /// The expression.
    pub span: Span,
    /// Over all its contexts. `None` if it is never evaluated.
    pub overall: Option<ContextualEffect>,
    /// Its first 8 contexts, if they differ.
    pub contexts: Vec<ContextualEffect>,
}

/// The effects of an expression in a context. Each includes those of the threads forked in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ContextualEffect {
    /// The instantiation sites that lead to the context, innermost first.
    pub sites: Vec<String>,
    /// α: what may have been accessed by the time it starts.
    pub prior: Effect,
    /// ε: what it may access itself.
    pub current: Effect,
    /// ω: what the rest of its thread may access.
    pub future: Effect,
    /// The locks certainly held when it starts, each as the labels that may have made it.
    pub held: Vec<Vec<String>>,
    /// The sites and the locks as a reader sees them.
    #[serde(default)]
    pub text: ContextualEffectText,
}

/// What to show in place of the names in a [`ContextualEffect`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ContextualEffectText {
    /// The sites' texts.
    pub sites: Vec<String>,
    /// The locks' texts.
    pub held: Vec<Vec<String>>,
}

/// The labels of some locations.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effect {
    /// Those that may be read.
    pub reads: Vec<String>,
    /// Those that may be written.
    pub writes: Vec<String>,
    /// The locations as a reader sees them.
    #[serde(default)]
    pub text: EffectText,
}

/// What to show in place of the names in an [`Effect`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EffectText {
    /// The texts of those that may be read.
    pub reads: Vec<String>,
    /// The texts of those that may be written.
    pub writes: Vec<String>,
}

impl std::fmt::Display for Effect {
    /// Such as "reads X, Y; writes X", or "nothing".
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // An effect that an earlier release saved has no texts.
        let list = |names: &[String], texts: &[String]| {
            if texts.is_empty() { names } else { texts }.join(", ")
        };
        match (list(&self.reads, &self.text.reads), list(&self.writes, &self.text.writes)) {
            (reads, writes) if reads.is_empty() && writes.is_empty() => write!(f, "nothing"),
            (reads, writes) if reads.is_empty() => write!(f, "writes {writes}"),
            (reads, writes) if writes.is_empty() => write!(f, "reads {reads}"),
            (reads, writes) => write!(f, "reads {reads}; writes {writes}"),
        }
    }
}
