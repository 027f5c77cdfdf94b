//! What the playground's menus act on.

use std::cell::RefCell;
use std::rc::Rc;

use yew::prelude::*;

use super::graph_file::GraphFile;
use super::history::{History, Notice};
use crate::panels::carried_over;
use crate::workspace::{Action, State, Workspace};

#[derive(Clone)]
pub struct Site {
    pub workspace: Workspace,
    pub history: Rc<RefCell<History>>,
    pub notice: UseStateSetter<Option<Notice>>,
    pub graph_file: UseStateSetter<Option<GraphFile>>,
}

impl PartialEq for Site {
    fn eq(&self, other: &Self) -> bool {
        self.workspace == other.workspace
    }
}

#[derive(Properties, PartialEq)]
pub struct SiteProps {
    pub site: Site,
}

impl Site {
    pub fn open(&self, choose: impl FnOnce(&mut History) -> (State, Option<Notice>)) {
        let (state, notice) = choose(&mut self.history.borrow_mut());
        self.notice.set(notice);
        let panel = carried_over(self.workspace.state.panel, &state.program);
        self.workspace.dispatch.emit(Action::Load(Box::new(State { panel, ..state })));
    }

    pub fn complain(&self, problem: String) {
        self.notice.set(Some(Notice::Problem(problem)));
    }

    /// A listener that acts on the site, whatever the event.
    pub fn on<Event>(&self, act: impl Fn(&Site) + 'static) -> Callback<Event> {
        let site = self.clone();
        Callback::from(move |_| act(&site))
    }
}
