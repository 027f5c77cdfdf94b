//! Drafts. docs/playground.md has the stored format.
//!
//! Each is written twice. The tab's own storage keeps two tabs apart, and the shared storage
//! outlives the tab. A copy in memory serves when storage is full or blocked.

use std::rc::Rc;

use js_sys::{Date, JSON, Math};
use labelflow::Analysis;
use labelflow_worker::Program;
use serde::{Deserialize, Serialize};
use web_sys::Storage;

use crate::browser::{local_storage, session_storage};

/// www/js/boot.js looks for it too, so that a first visitor's program is not shown in a draft's place.
const PREFIX: &str = "labelflow.draft.";
const VERSION: u32 = 1;

/// How many drafts a storage keeps. The oldest makes room.
const KEPT: usize = 30;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Draft {
    version: u32,
    pub id: String,
    /// Milliseconds since 1970.
    pub saved: f64,
    pub source: Rc<str>,
    pub analysis: Analysis,
}

pub struct Drafts {
    tab: Option<Storage>,
    shared: Option<Storage>,
    memory: Vec<Draft>,
}

impl Drafts {
    pub fn open() -> Self {
        Drafts { tab: session_storage(), shared: local_storage(), memory: Vec::new() }
    }

    /// The draft as this tab last had it.
    pub fn get(&self, id: &str) -> Option<Draft> {
        let remembered = self.memory.iter().find(|draft| draft.id == id).cloned();
        remembered
            .or_else(|| read(self.tab.as_ref()?, id))
            .or_else(|| read(self.shared.as_ref()?, id))
    }

    /// This tab's newest draft, or else anyone's.
    pub fn latest(&self) -> Option<Draft> {
        let newest = |drafts: Vec<Draft>| drafts.into_iter().next();
        let stored = |storage: &Option<Storage>| newest(list(storage.as_ref()?));
        self.memory.last().cloned().or_else(|| stored(&self.tab)).or_else(|| stored(&self.shared))
    }

    /// Every distinct text, the newest first.
    pub fn all(&self) -> Vec<Draft> {
        let mut all: Vec<Draft> = Vec::new();
        let stored = [&self.tab, &self.shared].into_iter().flatten().flat_map(list);
        for draft in self.memory.iter().cloned().chain(stored) {
            if !draft.source.trim().is_empty()
                && all.iter().all(|other| other.source != draft.source)
            {
                insert_by_age(&mut all, draft);
            }
        }
        all
    }

    /// Saves over `previous`, unless another tab has changed that since. Gives the draft, and
    /// whether it will outlive the tab.
    pub fn save(&mut self, previous: Option<&Draft>, program: &Program) -> (Draft, bool) {
        let is_ours = |previous: &&Draft| {
            let stored = self.shared.as_ref().and_then(|shared| read(shared, &previous.id));
            // An older one is ours too: it was left by a write that failed.
            stored.is_none_or(|stored| {
                stored.source == previous.source || stored.saved < previous.saved
            })
        };
        let kept_id = previous.filter(is_ours).map(|previous| previous.id.clone());
        let is_new = kept_id.is_none();
        let id = kept_id.unwrap_or_else(|| format!("{:x}", (Math::random() * 2e15) as u64));
        let Program { source, analysis } = program.clone();
        let draft = Draft { version: VERSION, id, saved: Date::now(), source, analysis };

        self.memory.retain(|other| other.id != draft.id);
        self.memory.push(draft.clone());
        let store = |storage: &Option<Storage>| {
            storage.as_ref().and_then(|storage| write(storage, &draft, is_new))
        };
        if store(&self.tab).is_none()
            && let Some(tab) = &self.tab
        {
            // An older text here would hide the newer one in the shared storage.
            tab.remove_item(&key(&draft.id)).ok();
        }
        let lasts = store(&self.shared).is_some();
        (draft, lasts)
    }
}

fn key(id: &str) -> String {
    format!("{PREFIX}{id}")
}

/// A draft that is damaged, or from a newer version, is passed over and left alone.
fn read(storage: &Storage, id: &str) -> Option<Draft> {
    let json = JSON::parse(&storage.get_item(&key(id)).ok()??).ok()?;
    serde_wasm_bindgen::from_value(json)
        .ok()
        .filter(|draft: &Draft| draft.version == VERSION && draft.id == id)
}

/// The newest first.
fn list(storage: &Storage) -> Vec<Draft> {
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?);
    let mut drafts = Vec::new();
    for draft in keys.filter_map(|key| read(storage, key.strip_prefix(PREFIX)?)) {
        insert_by_age(&mut drafts, draft);
    }
    drafts
}

fn insert_by_age(drafts: &mut Vec<Draft>, draft: Draft) {
    drafts.insert(drafts.partition_point(|other| other.saved >= draft.saved), draft);
}

fn write(storage: &Storage, draft: &Draft, is_new: bool) -> Option<()> {
    let json = JSON::stringify(&serde_wasm_bindgen::to_value(draft).ok()?).ok()?;
    storage.set_item(&key(&draft.id), &String::from(json)).ok()?;
    if is_new {
        for old in list(storage).iter().skip(KEPT) {
            storage.remove_item(&key(&old.id)).ok();
        }
    }
    Some(())
}
