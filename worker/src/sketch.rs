//! A small drawing that changes with the step. The page only turns each stroke into SVG.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The width of a character, in a sketch's own units.
pub(crate) const LETTER: f32 = 7.8;

#[derive(Default, Serialize, Deserialize)]
pub struct Sketch {
    pub width: f32,
    pub height: f32,
    /// What it shows, for those who cannot see it.
    pub description: String,
    pub strokes: Vec<Stroke>,
}

#[derive(Serialize, Deserialize)]
pub struct Stroke {
    /// The steps at which it is there.
    pub steps: Range<u32>,
    /// www/css/rewritten.css gives each its look.
    pub class: String,
    /// Path data, or with `at`, words.
    pub data: String,
    pub at: Option<[f32; 2]>,
}

impl Sketch {
    pub(crate) fn path(&mut self, steps: &Range<u32>, class: &str, data: String) {
        self.strokes.push(Stroke { steps: steps.clone(), class: class.to_owned(), data, at: None });
    }

    pub(crate) fn line(
        &mut self,
        steps: &Range<u32>,
        class: &str,
        [x, y]: [f32; 2],
        [to_x, to_y]: [f32; 2],
    ) {
        self.path(steps, class, format!("M{x:.1} {y:.1}L{to_x:.1} {to_y:.1}"));
    }

    pub(crate) fn words(&mut self, steps: &Range<u32>, class: &str, words: &str, at: [f32; 2]) {
        self.height = self.height.max(at[1] + 14.0);
        self.strokes.push(Stroke {
            steps: steps.clone(),
            class: class.to_owned(),
            data: words.to_owned(),
            at: Some(at),
        });
    }
}
