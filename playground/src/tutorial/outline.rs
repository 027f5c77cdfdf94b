//! What the live parts of a tutorial's page need to know. It travels with the page.

use std::rc::Rc;

use labelflow_lessons::{Block, Lesson};
use serde::{Deserialize, Serialize};

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Outline {
    pub entries: Vec<Entry>,
    /// The lesson of this page, without the prose that the page has already. The contents have none.
    pub lesson: Option<Rc<Lesson>>,
}

/// A lesson, as other pages know it.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub name: String,
    pub title: String,
    /// Their ids.
    pub exercises: Vec<String>,
}

impl Outline {
    pub fn new(lessons: &[Lesson], shown: Option<&Lesson>) -> Self {
        let entry = |lesson: &Lesson| Entry {
            name: lesson.name.clone(),
            title: lesson.title.clone(),
            exercises: lesson.exercises().map(|exercise| exercise.id.clone()).collect(),
        };
        let mut lesson = shown.cloned();
        for block in lesson.iter_mut().flat_map(|lesson| &mut lesson.blocks) {
            match block {
                Block::Prose(text) => text.0.clear(),
                Block::Exercise(exercise) => exercise.ask.0.clear(),
                Block::Example(_) => {}
            }
        }
        Outline { entries: lessons.iter().map(entry).collect(), lesson: lesson.map(Rc::new) }
    }
}
