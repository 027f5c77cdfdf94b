//! What the student has solved and written. docs/teaching.md has the stored format.
//!
//! Each change reads the stored record first, so two tabs add to each other's work. What storage
//! will not take is kept in memory.

use std::cell::RefCell;

use js_sys::JSON;
use serde::{Deserialize, Serialize};
use yew::prelude::*;

use super::outline::Entry;
use crate::browser::{local_storage, use_window_event};

/// www/js/boot.js reads it too, so that a lesson's program is not shown in place of the student's.
const PREFIX: &str = "labelflow.lesson.";
const VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
struct LessonRecord {
    version: u32,
    /// The ids of exercises.
    solved: Vec<String>,
    edits: Vec<Edit>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Edit {
    /// An exercise's id, or `#2` for the second example.
    pub block: String,
    /// The lesson's own program. If a later release changes it, the edit is offered apart.
    pub start: String,
    pub text: String,
}

#[derive(Clone, PartialEq)]
pub struct Progress {
    /// Counts the changes that show, so that components notice them.
    revision: UseStateHandle<u32>,
}

thread_local! {
    /// What storage would not take, by the names of the lessons. It outlasts a turn of the page.
    static UNSAVED: RefCell<Vec<(String, LessonRecord)>> = RefCell::default();
}

#[hook]
pub fn use_progress() -> Progress {
    let progress = Progress { revision: use_state(|| 0) };
    let other_tab = progress.clone();
    use_window_event("storage", Callback::from(move |_| other_tab.redraw()));
    progress
}

impl Progress {
    pub fn is_solved(&self, lesson: &str, id: &str) -> bool {
        self.record(lesson).solved.iter().any(|solved| solved == id)
    }

    pub fn is_finished(&self, Entry { name, exercises, .. }: &Entry) -> bool {
        let solved = self.record(name).solved;
        !solved.is_empty() && exercises.iter().all(|id| solved.contains(id))
    }

    /// Whether all that was done so far has been stored.
    pub fn is_lasting(&self) -> bool {
        UNSAVED.with_borrow(Vec::is_empty)
    }

    pub fn edits(&self, lesson: &str) -> Vec<Edit> {
        self.record(lesson).edits
    }

    pub fn solve(&self, lesson: &str, id: String) {
        let mut record = self.record(lesson);
        if !record.solved.contains(&id) {
            record.solved.push(id);
            self.save(lesson, record);
            self.redraw();
        }
    }

    pub fn keep(&self, lesson: &str, edit: Edit) {
        let (mut record, was_lasting) = (self.record(lesson), self.is_lasting());
        record.edits.retain(|other| other.block != edit.block || other.start != edit.start);
        record.edits.extend((edit.text != edit.start).then_some(edit));
        self.save(lesson, record);
        if self.is_lasting() != was_lasting {
            self.redraw();
        }
    }

    pub fn forget(&self, lessons: &[Entry]) {
        UNSAVED.take();
        for lesson in lessons {
            local_storage().map(|storage| storage.remove_item(&key(&lesson.name)));
        }
        self.redraw();
    }

    fn redraw(&self) {
        self.revision.set(self.revision.wrapping_add(1));
    }

    fn record(&self, lesson: &str) -> LessonRecord {
        let remembered = UNSAVED.with_borrow(|unsaved| {
            unsaved.iter().find(|(name, _)| name == lesson).map(|(_, record)| record.clone())
        });
        let readable = || serde_wasm_bindgen::from_value(stored(lesson)?).ok();
        let record =
            remembered.or_else(readable).filter(|record: &LessonRecord| record.version == VERSION);
        record.unwrap_or(LessonRecord { version: VERSION, solved: Vec::new(), edits: Vec::new() })
    }

    fn save(&self, lesson: &str, record: LessonRecord) {
        UNSAVED.with_borrow_mut(|unsaved| {
            unsaved.retain(|(name, _)| name != lesson);
            if store(lesson, &record).is_none() {
                unsaved.push((lesson.to_owned(), record));
            }
        });
    }
}

fn key(lesson: &str) -> String {
    format!("{PREFIX}{lesson}")
}

fn stored(lesson: &str) -> Option<wasm_bindgen::JsValue> {
    JSON::parse(&local_storage()?.get_item(&key(lesson)).ok()??).ok()
}

/// A newer release's record is left alone.
fn store(lesson: &str, record: &LessonRecord) -> Option<()> {
    let version =
        stored(lesson).and_then(|old| js_sys::Reflect::get(&old, &"version".into()).ok()?.as_f64());
    if version.is_some_and(|version| version > VERSION.into()) {
        return None;
    }
    let json = JSON::stringify(&serde_wasm_bindgen::to_value(record).ok()?).ok()?;
    local_storage()?.set_item(&key(lesson), &String::from(json)).ok()
}
