//! What the text output says of a label, given its name.

use std::collections::HashMap;

use labelflow::Label;

/// The labels of a report by name, each with its index.
pub struct Labels<'a>(HashMap<&'a str, (&'a Label, usize)>);

impl<'a> Labels<'a> {
    pub fn new(labels: &'a [Label]) -> Self {
        Labels(labels.iter().zip(0..).map(|entry| (entry.0.name.as_str(), entry)).collect())
    }

    pub fn are_written(&self, from: &str, to: &str) -> bool {
        self.0[from].0.written && self.0[to].0.written
    }

    /// Its number in the order of the source.
    pub fn rank(&self, name: &str) -> usize {
        self.0[name].1
    }

    pub fn text(&self, name: &str) -> &'a str {
        &self.0[name].0.text
    }

    /// A signature's flows also have ends that are no labels.
    pub fn text_or_name<'b>(&'b self, name: &'b str) -> &'b str {
        self.0.get(name).map_or(name, |entry| &entry.0.text)
    }

    /// Its text for a sentence or a list, where the text's own commas and words would mislead.
    pub fn quoted(&self, name: &str) -> String {
        format!("`{}`", self.text(name))
    }

    /// `line:column`
    pub fn place(&self, name: &str) -> String {
        let Label { line, column, .. } = self.0[name].0;
        format!("{line}:{column}")
    }
}
