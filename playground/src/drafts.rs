//! Drafts. docs/playground.md has the stored format.
//!
//! Each is written twice. The tab's own storage keeps two tabs apart, and the shared storage
//! outlives the tab. A copy in memory serves when storage is full or blocked.

use std::rc::Rc;

use js_sys::{Date, Math};
use labelflow::{Analysis, Language, Source};
use labelflow_lessons::Panel;
use labelflow_worker::Program;
use labelflow_worker::wording::count;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

use crate::storage::{Store, to_json};
use crate::workspace::{Modules, State};

/// www/js/boot.js looks for it too, so that a first visitor's program is not shown in a draft's place.
const PREFIX: &str = "draft.";
const VERSION: u32 = 1;

/// How many drafts a storage keeps. The oldest makes room.
const KEPT: usize = 30;

/// The nearest to this tab first.
const STORES: [Store; 3] = [Store::Memory, Store::Tab, Store::Shared];

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Draft {
    version: u32,
    pub id: String,
    /// Milliseconds since 1970.
    pub saved: f64,
    pub source: Rc<str>,
    #[serde(default, skip_serializing_if = "is_the_default")]
    pub language: Language,
    pub analysis: Analysis,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub modules: Modules,
}

/// What a draft keeps of the page.
#[derive(Clone, PartialEq)]
pub struct Work {
    pub program: Program,
    pub modules: Modules,
}

impl From<&State> for Work {
    fn from(state: &State) -> Self {
        Work { program: state.program.clone(), modules: state.applying.modules.clone() }
    }
}

fn is_the_default(language: &Language) -> bool {
    *language == Language::default()
}

impl Draft {
    pub fn input(&self) -> Source<'_> {
        Source::new(&self.source, self.language)
    }

    pub fn open(&self) -> State {
        let mut state = State::new(self.input(), self.analysis);
        state.applying.modules = self.modules.clone();
        // In any other panel the program's imports would be errors.
        let is_linked = self.modules.iter().any(|module| !module.1.trim().is_empty());
        state.panel = is_linked.then_some(Panel::Signature);
        state
    }
}

/// What came of writing to a storage.
#[derive(Clone, Copy, PartialEq)]
pub enum Saving {
    /// This many drafts were dropped to make room.
    Done(u32),
    Failed,
}

/// The draft as this tab last had it.
pub fn get(id: &str) -> Option<Draft> {
    STORES.into_iter().find_map(|store| read(store, id))
}

/// This tab's newest draft, or else anyone's.
pub fn latest() -> Option<Draft> {
    STORES.into_iter().find_map(|store| list(store).into_iter().next())
}

/// Every distinct text, the newest first.
pub fn all() -> Vec<Draft> {
    let mut all: Vec<Draft> = Vec::new();
    for draft in STORES.into_iter().flat_map(list) {
        if !draft.source.trim().is_empty() && all.iter().all(|other| other.source != draft.source) {
            insert_by_age(&mut all, draft);
        }
    }
    all
}

/// Saves over `previous`, unless another tab has changed that since.
pub fn save(previous: Option<&Draft>, work: &Work) -> (Draft, Saving) {
    let kept_id = previous.filter(|previous| !is_taken(previous)).map(|it| it.id.clone());
    let is_new = kept_id.is_none();
    let Work { program: Program { source, language, analysis }, modules } = work.clone();
    let id = kept_id.unwrap_or_else(new_id);
    let draft =
        Draft { version: VERSION, id, saved: Date::now(), source, language, analysis, modules };

    let (name, json) = (name(&draft.id), to_json(&draft));
    Store::Memory.write(&name, &json);
    if write_making_room(Store::Tab, &name, &json) == Saving::Failed {
        // An older text here would hide the newer one in the shared storage.
        Store::Tab.remove(&name);
    }
    let saving = write_making_room(Store::Shared, &name, &json);
    if is_new {
        for store in [Store::Tab, Store::Shared] {
            list(store).iter().skip(KEPT).for_each(|old| store.remove(&self::name(&old.id)));
        }
    }
    (draft, saving)
}

/// Stores the open draft again, if this tab wrote it and another has replaced or dropped it. Gives
/// it as it now is, and whether it fitted. It makes no room, or two tabs would do so in turn for ever.
pub fn defend(open: &Draft, against_dropping: bool) -> Option<(Draft, Saving)> {
    let is_ours = [Store::Memory, Store::Tab].into_iter().any(|it| read(it, &open.id).is_some());
    let id = match read(Store::Shared, &open.id) {
        _ if !is_ours => return None,
        None if against_dropping => open.id.clone(),
        Some(_) if is_taken(open) => new_id(),
        _ => return None,
    };
    let draft = Draft { id, ..open.clone() };
    let (new_name, json) = (name(&draft.id), to_json(&draft));
    for store in [Store::Memory, Store::Tab] {
        store.remove(&name(&open.id));
        store.write(&new_name, &json);
    }
    let fits = Store::Shared.write(&new_name, &json);
    Some((draft, if fits { Saving::Done(0) } else { Saving::Failed }))
}

/// Deletes every draft that has this text, since they are listed as one.
pub fn delete(source: &str) {
    for store in STORES {
        for draft in list(store).iter().filter(|draft| *draft.source == *source) {
            store.remove(&name(&draft.id));
        }
    }
}

/// Writes an item of any kind. If the storage is full, its oldest drafts go.
pub fn write_making_room(store: Store, item: &str, json: &JsValue) -> Saving {
    if store.write(item, json) {
        return Saving::Done(0);
    }
    let oldest_first = list(store).into_iter().rev().map(|draft| name(&draft.id));
    let spare = oldest_first.filter(|name| name != item).collect();
    store.squeeze(item, json, spare).map_or(Saving::Failed, Saving::Done)
}

pub fn tell_of_dropping(dropped: u32) -> String {
    let drafts = count(dropped.into(), "old draft");
    format!("The browser's storage was full, so it dropped {drafts} to make room.")
}

/// Whether another tab has saved over it. An older one is no tab's: a write that failed has left it.
fn is_taken(draft: &Draft) -> bool {
    read(Store::Shared, &draft.id).is_some_and(|stored| {
        (&stored.source, &stored.modules) != (&draft.source, &draft.modules)
            && stored.saved >= draft.saved
    })
}

fn new_id() -> String {
    format!("{:x}", (Math::random() * 2e15) as u64)
}

fn name(id: &str) -> String {
    format!("{PREFIX}{id}")
}

/// A draft that is damaged, or from a newer version, is passed over and left alone.
fn read(store: Store, id: &str) -> Option<Draft> {
    store.read(&name(id)).filter(|draft: &Draft| draft.version == VERSION && draft.id == id)
}

/// The newest first.
fn list(store: Store) -> Vec<Draft> {
    let mut drafts: Vec<Draft> = Vec::new();
    for draft in store.names(PREFIX).iter().filter_map(|name| read(store, &name[PREFIX.len()..])) {
        if drafts.iter().all(|other| other.id != draft.id) {
            insert_by_age(&mut drafts, draft);
        }
    }
    drafts
}

fn insert_by_age(drafts: &mut Vec<Draft>, draft: Draft) {
    drafts.insert(drafts.partition_point(|other| other.saved >= draft.saved), draft);
}
