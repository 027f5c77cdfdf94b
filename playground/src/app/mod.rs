//! The playground: a workbench, with the menus, links, drafts and files around it.

mod export;
mod files;
mod graph_file;
mod header;
mod history;
mod share;
mod site;
mod snippet;

use wasm_bindgen::JsCast;
use web_sys::StorageEvent;
use yew::prelude::*;

use crate::browser::{fill_screen, use_window_event, window};
use crate::drafts::Work;
use crate::engine::Activity;
use crate::text::prose;
use crate::workbench::Workbench;
use crate::workspace::use_workspace;
use graph_file::GraphFileDialog;
use history::{History, Notice};
use site::Site;

#[component]
pub fn App() -> Html {
    let history = use_mut_ref(History::default);
    let arrival = use_memo((), |()| history.borrow_mut().arrive());
    let notice = use_state(|| arrival.1.clone());
    let workspace = use_workspace(Box::new(move || arrival.0.clone()));
    let graph_file = use_state(|| None);
    let site = Site {
        workspace: workspace.clone(),
        history,
        notice: notice.setter(),
        graph_file: graph_file.setter(),
    };

    let (keeper, shown) = (site.clone(), notice.clone());
    let is_hurried = workspace.is_unchecked() && workspace.activity == Activity::Quiet;
    use_effect_with((Work::from(&workspace.state), is_hurried), move |(work, is_hurried)| {
        let problem = keeper.history.borrow_mut().record(work);
        let is_over = *shown == Some(Notice::Unsaved) && !keeper.history.borrow().is_unsaved();
        if problem.is_some() || is_over {
            keeper.notice.set(problem);
        }
        if !is_hurried {
            keeper.history.borrow_mut().update_entry();
        }
    });
    use_window_event("popstate", site.on(|site| site.open(History::arrive)));
    let defender = site.clone();
    let defend = Callback::from(move |event: Event| {
        // Whoever clears the whole storage means the draft to go too.
        let is_of_one_item = event.dyn_ref().and_then(StorageEvent::key).is_some();
        let problem = defender.history.borrow_mut().defend(is_of_one_item);
        if problem.is_some() {
            defender.notice.set(problem);
        }
    });
    use_window_event("storage", defend.clone());
    // A tab that the browser had put to sleep has heard of no changes.
    use_window_event("pagehide", defend);
    files::use_drop(&site);
    let presenting = use_presenting();

    html! {
        <div class={classes!("app", presenting.0.then_some("present"))}>
            <header::Header site={site.clone()} presenting={presenting.0} on_present={presenting.1} />
            <div role="status">{ notice.as_ref().map(|notice| banner(&site, notice)) }</div>
            <main><Workbench {workspace} presenting={presenting.0} /></main>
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
            let key = event.dyn_ref().map(KeyboardEvent::key);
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
        Notice::Unsaved => {
            let problem = "The browser's storage is full or blocked, so this draft will not \
                outlast the tab. Save it from the File menu.";
            ("problem", html! { <p>{ problem }</p> })
        }
        Notice::DraftDeleted(draft) => {
            let onclick = site.on(move |site| {
                site.open(|history| history.open_text(draft.input(), draft.analysis))
            });
            ("kept", offer("The draft is deleted.", "Bring it back", onclick))
        }
        Notice::DraftKept(draft) => {
            let onclick =
                site.on(move |site| site.open(|history| history.open_draft(draft.clone())));
            ("kept", offer("Your draft is kept, in the File menu.", "Return to it", onclick))
        }
    };
    html! {
        <div class={classes!("notice", class)}>
            { contents }
            <button type="button" class="quiet" onclick={site.on(|site| site.notice.set(None))}>{ "Dismiss" }</button>
        </div>
    }
}

fn offer(news: &str, action: &str, onclick: Callback<MouseEvent>) -> Html {
    html! { <><p>{ news }</p><button type="button" {onclick}>{ action }</button></> }
}
