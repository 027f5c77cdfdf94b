//! What the student has solved and written. docs/teaching.md has the stored format.
//!
//! Each change reads the stored record first, so two tabs add to each other's work. What storage
//! will not take is kept in memory.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::JSON;
use labelflow_lessons::Lesson;
use serde::{Deserialize, Serialize};
use web_sys::Storage;
use yew::prelude::*;

use crate::browser::{use_window_event, window};

const PREFIX: &str = "labelflow.lesson.";
const VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
struct Record {
    version: u32,
    /// The ids of exercises.
    solved: Vec<String>,
    edits: Vec<Edit>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Edit {
    /// An exercise's id, or `#2` for the second example.
    pub block: String,
    /// The lesson's own program. If a later release changes it, the edit no longer applies.
    pub start: String,
    pub text: String,
}

#[derive(Clone, PartialEq)]
pub struct Progress {
    /// Counts the changes that show, so that components notice them.
    revision: UseStateHandle<u32>,
    unsaved: Unsaved,
}

/// Records by the names of their lessons.
#[derive(Clone)]
struct Unsaved(Rc<RefCell<Vec<(String, Record)>>>);

impl PartialEq for Unsaved {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

#[hook]
pub fn use_progress() -> Progress {
    let progress = Progress { revision: use_state(|| 0), unsaved: Unsaved(use_mut_ref(Vec::new)) };
    let other_tab = progress.clone();
    use_window_event("storage", Callback::from(move |_| other_tab.redraw()));
    progress
}

impl Progress {
    pub fn is_solved(&self, lesson: &Lesson, id: &str) -> bool {
        self.record(lesson).solved.iter().any(|solved| solved == id)
    }

    pub fn is_finished(&self, lesson: &Lesson) -> bool {
        let solved = self.record(lesson).solved;
        !solved.is_empty() && lesson.exercises().all(|exercise| solved.contains(&exercise.id))
    }

    /// Whether all that was done so far has been stored.
    pub fn is_lasting(&self) -> bool {
        self.unsaved.0.borrow().is_empty()
    }

    pub fn edited(&self, lesson: &Lesson, block: &str, start: &str) -> Option<String> {
        let mut edits = self.record(lesson).edits.into_iter();
        edits.find(|edit| edit.block == block && edit.start == start).map(|edit| edit.text)
    }

    pub fn solve(&self, lesson: &Lesson, id: String) {
        let mut record = self.record(lesson);
        if !record.solved.contains(&id) {
            record.solved.push(id);
            self.save(lesson, record);
            self.redraw();
        }
    }

    pub fn keep(&self, lesson: &Lesson, edit: Edit) {
        let (mut record, was_lasting) = (self.record(lesson), self.is_lasting());
        record.edits.retain(|other| other.block != edit.block);
        record.edits.extend((edit.text != edit.start).then_some(edit));
        self.save(lesson, record);
        if self.is_lasting() != was_lasting {
            self.redraw();
        }
    }

    pub fn forget(&self, lessons: &[Rc<Lesson>]) {
        self.unsaved.0.borrow_mut().clear();
        for lesson in lessons {
            storage().map(|storage| storage.remove_item(&key(lesson)));
        }
        self.redraw();
    }

    fn redraw(&self) {
        self.revision.set(self.revision.wrapping_add(1));
    }

    fn record(&self, lesson: &Lesson) -> Record {
        let unsaved = self.unsaved.0.borrow();
        let remembered =
            unsaved.iter().find(|(name, _)| *name == lesson.name).map(|(_, record)| record.clone());
        let readable = || serde_wasm_bindgen::from_value(stored(lesson)?).ok();
        let record =
            remembered.or_else(readable).filter(|record: &Record| record.version == VERSION);
        record.unwrap_or(Record { version: VERSION, solved: Vec::new(), edits: Vec::new() })
    }

    fn save(&self, lesson: &Lesson, record: Record) {
        let mut unsaved = self.unsaved.0.borrow_mut();
        unsaved.retain(|(name, _)| *name != lesson.name);
        if store(lesson, &record).is_none() {
            unsaved.push((lesson.name.clone(), record));
        }
    }
}

fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

fn key(lesson: &Lesson) -> String {
    format!("{PREFIX}{}", lesson.name)
}

fn stored(lesson: &Lesson) -> Option<wasm_bindgen::JsValue> {
    JSON::parse(&storage()?.get_item(&key(lesson)).ok()??).ok()
}

/// A newer release's record is left alone.
fn store(lesson: &Lesson, record: &Record) -> Option<()> {
    let version =
        stored(lesson).and_then(|old| js_sys::Reflect::get(&old, &"version".into()).ok()?.as_f64());
    if version.is_some_and(|version| version > VERSION.into()) {
        return None;
    }
    let json = JSON::stringify(&serde_wasm_bindgen::to_value(record).ok()?).ok()?;
    storage()?.set_item(&key(lesson), &String::from(json)).ok()
}
