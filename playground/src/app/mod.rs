//! The playground: a workbench, with the menus, links, drafts and files around it.

mod drafts;
mod export;
mod files;
mod graph_file;
mod header;
mod history;
mod share;
mod site;
mod snippet;

use yew::prelude::*;

use crate::browser::{fill_screen, use_window_event, window};
use crate::engine::Activity;
use crate::text::prose;
use crate::workbench::Workbench;
use crate::workspace::use_workspace;
use graph_file::GraphFileDialog;
use history::{History, Notice};
use site::Site;

#[component]
pub fn App() -> Html {
    let history = use_mut_ref(History::new);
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

    let keeper = site.clone();
    let is_hurried = workspace.is_unchecked() && workspace.activity == Activity::Quiet;
    use_effect_with((workspace.state.program.clone(), is_hurried), move |(program, is_hurried)| {
        let problem = keeper.history.borrow_mut().record(program);
        if problem.is_some() {
            keeper.notice.set(problem);
        }
        if !is_hurried {
            keeper.history.borrow_mut().update_entry();
        }
    });
    use_window_event("popstate", site.on(|site| site.open(History::arrive)));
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
            let onclick =
                site.on(move |site| site.open(|history| history.open_draft(draft.clone())));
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
