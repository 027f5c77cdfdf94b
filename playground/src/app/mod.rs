//! The site: a workbench, with the menus, links, drafts and files around it.

mod desk;
mod drafts;
mod examples;
pub mod export;
mod files;
pub mod graph_file;
mod header;
mod overlay;
mod share;
mod theme;

use std::cell::RefCell;
use std::rc::Rc;

use yew::prelude::*;

use crate::browser::{fill_screen, use_window_event, window};
use crate::engine::Activity;
use crate::text::prose;
use crate::workbench::{Action, Bench, State, Workbench, use_bench};
pub use desk::follow;
use desk::{Desk, Notice};
use graph_file::{GraphFile, GraphFileDialog};
pub use theme::ThemeSwitch;

/// What the site's menus act on.
#[derive(Clone)]
struct Site {
    bench: Bench,
    desk: Rc<RefCell<Desk>>,
    notice: UseStateSetter<Option<Notice>>,
    graph_file: UseStateSetter<Option<GraphFile>>,
}

impl PartialEq for Site {
    fn eq(&self, other: &Self) -> bool {
        self.bench == other.bench
    }
}

#[derive(Properties, PartialEq)]
struct SiteProps {
    site: Site,
}

impl Site {
    fn open(&self, choose: impl FnOnce(&mut Desk) -> (State, Option<Notice>)) {
        let (state, notice) = choose(&mut self.desk.borrow_mut());
        self.notice.set(notice);
        self.bench.dispatch.emit(Action::Load(State { panel: self.bench.state.panel, ..state }));
    }

    fn complain(&self, problem: String) {
        self.notice.set(Some(Notice::Problem(problem)));
    }

    /// A listener that acts on the site, whatever the event.
    fn on<Event>(&self, act: impl Fn(&Site) + 'static) -> Callback<Event> {
        let site = self.clone();
        Callback::from(move |_| act(&site))
    }
}

#[component]
pub fn App() -> Html {
    let desk = use_mut_ref(Desk::new);
    let arrival = use_memo((), |()| desk.borrow_mut().arrive());
    let notice = use_state(|| arrival.1.clone());
    let bench = use_bench(Box::new(move || arrival.0.clone()));
    let graph_file = use_state(|| None);
    let site = Site {
        bench: bench.clone(),
        desk,
        notice: notice.setter(),
        graph_file: graph_file.setter(),
    };

    let keeper = site.clone();
    let is_hurried = bench.is_unchecked() && bench.activity == Activity::Quiet;
    use_effect_with((bench.state.program.clone(), is_hurried), move |(program, is_hurried)| {
        let problem = keeper.desk.borrow_mut().record(program);
        if problem.is_some() {
            keeper.notice.set(problem);
        }
        if !is_hurried {
            keeper.desk.borrow_mut().update_entry();
        }
    });
    use_window_event("popstate", site.on(|site| site.open(Desk::arrive)));
    files::use_drop(&site);
    let presenting = use_presenting();

    html! {
        <div class={classes!("app", presenting.0.then_some("present"))}>
            <header::Header site={site.clone()} presenting={presenting.0} on_present={presenting.1} />
            <div role="status">{ notice.as_ref().map(|notice| banner(&site, notice)) }</div>
            <main><Workbench {bench} /></main>
            if let Some(file) = (*graph_file).clone() {
                <GraphFileDialog {file} on_close={site.on(|site| site.graph_file.set(None))} />
            }
        </div>
    }
}

/// Present mode, which takes the whole screen and ends with Escape.
#[hook]
fn use_presenting() -> (bool, Callback<bool>) {
    let presenting = use_state_eq(|| false);
    let set = use_callback(presenting.setter(), |wanted, presenting| {
        fill_screen(wanted);
        presenting.set(wanted);
    });
    let (is_presenting, leave) = (*presenting, set.clone());
    use_window_event(
        "keydown",
        Callback::from(move |event: Event| {
            let key = wasm_bindgen::JsCast::dyn_ref(&event).map(KeyboardEvent::key);
            if is_presenting && key.as_deref() == Some("Escape") {
                leave.emit(false);
            }
        }),
    );
    // In full screen the browser keeps Escape for itself.
    let leave = set.clone();
    use_window_event(
        "fullscreenchange",
        Callback::from(move |_| {
            if window().document().is_some_and(|page| page.fullscreen_element().is_none()) {
                leave.emit(false);
            }
        }),
    );
    (is_presenting, set)
}

fn banner(site: &Site, notice: &Notice) -> Html {
    let (class, contents) = match notice.clone() {
        Notice::Problem(problem) => ("problem", html! { <p>{ prose(&problem) }</p> }),
        Notice::DraftKept(draft) => {
            let onclick = site.on(move |site| site.open(|desk| desk.open_draft(draft.clone())));
            let contents = html! {
                <>
                    <p>{ "Your draft is kept, in the File menu." }</p>
                    <button type="button" {onclick}>{ "Return to it" }</button>
                </>
            };
            ("kept", contents)
        }
    };
    html! {
        <div class={classes!("notice", class)}>
            { contents }
            <button type="button" class="quiet" onclick={site.on(|site| site.notice.set(None))}>{ "Dismiss" }</button>
        </div>
    }
}
