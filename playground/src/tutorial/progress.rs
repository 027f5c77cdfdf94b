//! Keeping what the student has solved and written. docs/teaching.md has the stored format.
//!
//! Each change reads the stored record first, so two tabs add to each other's work. What storage
//! will not take is kept in memory.

use std::cell::Cell;
use std::rc::Rc;

use labelflow_lessons::progress::{Edit, Record, VERSION};
use serde::Deserialize;
use yew::prelude::*;

use super::outline::Entry;
use crate::browser::use_window_event;
use crate::drafts::{Saving, write_making_room};
use crate::storage::{Store, to_json};

/// www/js/boot.js reads it too, so that a lesson's program is not shown in place of the student's.
const PREFIX: &str = "lesson.";

/// Counts the changes that show, so that components notice them.
#[derive(Default, PartialEq)]
struct Revision(u32);

impl Reducible for Revision {
    type Action = ();

    fn reduce(self: Rc<Self>, (): ()) -> Rc<Self> {
        Rc::new(Revision(self.0.wrapping_add(1)))
    }
}

#[derive(Clone, PartialEq)]
pub struct Progress {
    revision: UseReducerHandle<Revision>,
    /// How many drafts this page has dropped to make room.
    dropped: Rc<Cell<u32>>,
}

#[hook]
pub fn use_progress() -> Progress {
    let dropped = use_memo((), |()| Cell::new(0));
    let progress = Progress { revision: use_reducer(Revision::default), dropped };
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

    /// Whether all that was done so far has been stored, and at what cost.
    pub fn saving(&self) -> Saving {
        let is_stored = Store::Memory.names(PREFIX).is_empty();
        if is_stored { Saving::Done(self.dropped.get()) } else { Saving::Failed }
    }

    pub fn record(&self, lesson: &str) -> Record {
        let stored = read(Store::Shared, &name(lesson)).unwrap_or_default();
        let Some(mut unsaved) = read(Store::Memory, &name(lesson)) else { return stored };
        // Another tab may have had better luck meanwhile.
        unsaved.absorb(stored, &read(Store::Memory, &base_name(lesson)).unwrap_or_default());
        unsaved
    }

    pub fn solve(&self, lesson: &str, id: String) {
        if !self.is_solved(lesson, &id) {
            self.change(lesson, |record| record.solved.push(id));
        }
    }

    /// Stores `edit` in the place of the text that it was made from.
    pub fn keep(&self, lesson: &str, earlier_text: &str, edit: Edit) {
        let (mut record, before) = (self.record(lesson), self.saving());
        record.revise(earlier_text, edit);
        self.save(lesson, &record);
        if self.saving() != before {
            self.redraw();
        }
    }

    pub fn change(&self, lesson: &str, change: impl FnOnce(&mut Record)) {
        let mut record = self.record(lesson);
        change(&mut record);
        self.save(lesson, &record);
        self.redraw();
    }

    pub fn forget(&self, lessons: &[Entry]) {
        for Entry { name: lesson, .. } in lessons {
            Store::Memory.remove(&name(lesson));
            Store::Shared.remove_own(&name(lesson));
            // What is left belongs to the origin's other copies of the site too, so it is only hidden.
            if read(Store::Shared, &name(lesson)).is_some() {
                self.save(lesson, &Record::default());
            }
        }
        self.redraw();
    }

    fn redraw(&self) {
        self.revision.dispatch(());
    }

    fn save(&self, lesson: &str, record: &Record) {
        let (name, json) = (name(lesson), to_json(record));
        // A newer release's record is left alone.
        let is_newer = Store::Shared.read(&name).is_some_and(|it: Versioned| it.version > VERSION);
        if !is_newer && let Saving::Done(dropped) = write_making_room(Store::Shared, &name, &json) {
            self.dropped.update(|earlier| earlier + dropped);
            return Store::Memory.remove(&name);
        }
        let base = read(Store::Shared, &name).unwrap_or_default();
        Store::Memory.write(&base_name(lesson), &to_json(&base));
        Store::Memory.write(&name, &json);
    }
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

fn name(lesson: &str) -> String {
    format!("{PREFIX}{lesson}")
}

/// Where memory has the stored record that an unsaved one was to replace.
fn base_name(lesson: &str) -> String {
    format!("base.{lesson}")
}

fn read(store: Store, name: &str) -> Option<Record> {
    store.read(name).filter(|record: &Record| record.version == VERSION)
}
