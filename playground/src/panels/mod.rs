//! The tabs under the program. Only the one on show is mounted, so only it asks the engine.

mod asked;
mod common;
mod compare;
mod constraints;
mod flows;
mod races;
mod run;
mod types;
mod uses;
mod why;

use labelflow_lessons::Panel;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use crate::workspace::{Action, Workspace, WorkspaceProps};
pub use common::omitted;

fn view(panel: Panel, workspace: &Workspace) -> Html {
    match panel {
        Panel::Flows => html! { <flows::FlowsPanel {workspace} /> },
        Panel::Compare => html! { <compare::ComparePanel {workspace} /> },
        Panel::Types => html! { <types::TypesPanel {workspace} /> },
        Panel::Constraints => html! { <constraints::ConstraintsPanel {workspace} /> },
        Panel::Run => html! { <run::RunPanel {workspace} /> },
        Panel::Races => html! { <races::RacesPanel {workspace} /> },
    }
}

#[component]
pub fn Panels(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let id = format!("panel-{}", workspace.id);
    let shown = workspace.state.panel.unwrap_or(Panel::Flows);
    let tab = |&panel: &Panel| {
        let is_shown = panel == shown;
        html! {
            <button type="button" role="tab" aria-selected={is_shown.to_string()} aria-controls={id.clone()}
                tabindex={if is_shown { "0" } else { "-1" }} onclick={workspace.on(Action::Show(panel))}>
                { panel.name() }
            </button>
        }
    };
    html! {
        <section class="panels" aria-label="Answers">
            <div role="tablist" aria-label="Answers" onkeydown={|event| { move_among_tabs(&event); }}>
                { for Panel::ALL.iter().map(tab) }
            </div>
            <div role="tabpanel" id={id.clone()} aria-label={shown.name()} tabindex="0">{ view(shown, workspace) }</div>
        </section>
    }
}

fn move_among_tabs(event: &KeyboardEvent) -> Option<()> {
    let tab = event.target_dyn_into::<Element>()?;
    let tabs = tab.parent_element()?;
    let (first, last) = (tabs.first_element_child(), tabs.last_element_child());
    let next = match event.key().as_str() {
        "ArrowRight" => tab.next_element_sibling().or(first),
        "ArrowLeft" => tab.previous_element_sibling().or(last),
        "Home" => first,
        "End" => last,
        _ => None,
    };
    let next: HtmlElement = next?.dyn_into().ok()?;
    event.prevent_default();
    next.click();
    next.focus().ok()
}
