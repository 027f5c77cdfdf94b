//! Arrows over the text, as www/js/editor-arrows.js draws them.

use labelflow::Span;
use serde::Serialize;

#[derive(Clone, Default, PartialEq)]
pub struct Overlay {
    /// The first is what was asked about.
    pub places: Vec<Place>,
    pub arrows: Vec<Arrow>,
}

/// A piece of the text that is ringed.
#[derive(Clone, PartialEq)]
pub struct Place {
    pub span: Span,
    /// What a signpost calls it while it is out of sight.
    pub text: String,
    pub class: &'static str,
}

#[derive(Clone, Default, PartialEq, Serialize)]
pub struct Arrow {
    /// An index into the places.
    pub tail: usize,
    pub head: usize,
    /// The name of the label that a click on it follows.
    pub name: String,
    pub class: String,
    /// The number of a hop, and its brackets.
    pub order: String,
    pub caption: String,
}

impl Overlay {
    /// The index of a place, which is added unless its text is ringed already.
    pub fn place(&mut self, place: Place) -> usize {
        self.places.iter().position(|other| other.span == place.span).unwrap_or_else(|| {
            self.places.push(place);
            self.places.len() - 1
        })
    }
}
