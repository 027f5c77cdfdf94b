//! Which program is open, and how that is kept in the address, the history and the drafts.
//!
//! A history entry is a link, held in its fragment, or a draft, whose id is its state. Editing a
//! link turns its entry into a new draft, so opening something never overwrites anything.

use labelflow::internal::share::{Link, Subject};
use labelflow::{Analysis, Source};
use wasm_bindgen::JsValue;

use crate::browser::{self, window};
use crate::drafts::{self, Draft, Saving, Work, tell_of_dropping};
use crate::examples::{self, Example, follow};
use crate::workspace::State;

#[derive(Clone, PartialEq)]
pub enum Notice {
    Problem(String),
    /// Something has been opened in place of this draft.
    DraftKept(Draft),
    DraftDeleted(Draft),
    /// The open draft is in no storage that outlasts the tab.
    Unsaved,
}

/// The programs that this tab has had open.
#[derive(Default)]
pub struct History {
    draft: Option<Draft>,
    /// The program as it was last opened or kept.
    recorded: Option<Work>,
    /// The history entry is yet to name a new draft.
    is_entry_behind: bool,
    is_unsaved: bool,
}

impl History {
    /// Opens what the current history entry holds.
    pub fn arrive(&mut self) -> (State, Option<Notice>) {
        (self.is_entry_behind, self.is_unsaved) = (false, false);
        let (state, notice) = match follow(&browser::fragment()) {
            Ok(Some((state, complaint))) => {
                // The notice is for the moment at which the draft leaves the screen.
                let hidden = self
                    .draft
                    .take()
                    .or_else(|| drafts::latest().filter(|_| self.recorded.is_none()));
                (state, complaint.map(Notice::Problem).or(hidden.map(Notice::DraftKept)))
            }
            Ok(None) => (self.resume(), None),
            Err(problem) => (self.resume(), Some(Notice::Problem(problem))),
        };
        self.recorded = Some(Work::from(&state));
        (state, notice)
    }

    fn resume(&mut self) -> State {
        let id = browser::history().and_then(|history| history.state().ok()?.as_string());
        self.draft = id.and_then(|id| drafts::get(&id)).or_else(drafts::latest);
        match &self.draft {
            Some(draft) => {
                replace_entry(Some(draft), None);
                draft.open()
            }
            None => {
                let first = examples::named(examples::FIRST).expect("the first example is listed");
                State::new(first.input(), first.analysis)
            }
        }
    }

    pub fn open_example(&mut self, example: &Example) -> (State, Option<Notice>) {
        self.push_entry(Some(&example_link(example, example.analysis)));
        self.arrive()
    }

    pub fn open_draft(&mut self, draft: Draft) -> (State, Option<Notice>) {
        self.push_entry(None);
        self.is_unsaved = false;
        replace_entry(Some(&draft), None);
        let state = draft.open();
        (self.draft, self.recorded) = (Some(draft), Some(Work::from(&state)));
        (state, None)
    }

    /// Starts a new draft.
    pub fn open_text(&mut self, source: Source, analysis: Analysis) -> (State, Option<Notice>) {
        self.push_entry(None);
        // Each text that cannot be saved gets a warning of its own.
        self.is_unsaved = false;
        let (state, hidden) = (State::new(source, analysis), self.draft.take());
        let problem = self.save(&Work::from(&state));
        self.update_entry();
        (state, problem.or(hidden.map(Notice::DraftKept)))
    }

    /// Keeps the program, after each change to it.
    pub fn record(&mut self, work: &Work) -> Option<Notice> {
        if self.recorded.as_ref() == Some(work) {
            return None;
        }
        match examples::with_source(work.program.input())
            .filter(|_| self.draft.is_none() && work.modules.is_empty())
        {
            Some(example) => {
                replace_entry(None, Some(&example_link(example, work.program.analysis)));
                self.recorded = Some(work.clone());
                None
            }
            None => self.save(work),
        }
    }

    /// Points the history entry at a draft that [`record`](Self::record) began. This takes the
    /// browser most of a frame, so it can be left until the edit is drawn.
    pub fn update_entry(&mut self) {
        if std::mem::take(&mut self.is_entry_behind) {
            replace_entry(self.draft.as_ref(), None);
        }
    }

    /// Keeps the open draft safe from what another tab has just stored.
    pub fn defend(&mut self, against_dropping: bool) -> Option<Notice> {
        let (draft, saving) = drafts::defend(self.draft.as_ref()?, against_dropping)?;
        let notice = self.adopt(draft, saving);
        self.update_entry();
        notice
    }

    /// If it is the open one, its text stays on show, and the next edit starts a new draft.
    pub fn delete(&mut self, draft: Draft) -> Notice {
        drafts::delete(&draft.source);
        self.draft.take_if(|open| open.source == draft.source);
        Notice::DraftDeleted(draft)
    }

    pub fn is_unsaved(&self) -> bool {
        self.is_unsaved
    }

    fn push_entry(&mut self, link: Option<&Link>) {
        self.update_entry();
        if let Some(history) = browser::history() {
            history.push_state_with_url(&JsValue::NULL, "", Some(&address(link))).ok();
        }
    }

    fn save(&mut self, work: &Work) -> Option<Notice> {
        let (draft, saving) = drafts::save(self.draft.as_ref(), work);
        self.recorded = Some(work.clone());
        self.adopt(draft, saving)
    }

    fn adopt(&mut self, draft: Draft, saving: Saving) -> Option<Notice> {
        // Browsers ration changes to the history, so typing must not make one each time.
        self.is_entry_behind |= self.draft.as_ref().is_none_or(|old| old.id != draft.id);
        self.draft = Some(draft);
        let was_unsaved = std::mem::replace(&mut self.is_unsaved, saving == Saving::Failed);
        match saving {
            Saving::Failed => (!was_unsaved).then_some(Notice::Unsaved),
            Saving::Done(0) => None,
            Saving::Done(dropped) => Some(Notice::Problem(format!(
                "{} The File menu still has all your drafts, until you leave this page.",
                tell_of_dropping(dropped)
            ))),
        }
    }
}

fn example_link(example: &Example, analysis: Analysis) -> Link {
    let analysis = Some(analysis).filter(|&analysis| analysis != example.analysis);
    Link { analysis, ..Link::to(Subject::Example(example.name.to_owned())) }
}

/// The page's address, with a link as its fragment or with none.
pub fn address(link: Option<&Link>) -> String {
    let here = window().location().href().unwrap_or_default();
    let page = here.split('#').next().unwrap_or_default();
    link.map_or(page.to_owned(), |link| format!("{page}#{}", link.encode()))
}

fn replace_entry(draft: Option<&Draft>, link: Option<&Link>) {
    let state = draft.map_or(JsValue::NULL, |draft| draft.id.as_str().into());
    if let Some(history) = browser::history() {
        history.replace_state_with_url(&state, "", Some(&address(link))).ok();
    }
}
