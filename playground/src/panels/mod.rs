//! The tabs under the program. A panel asks the engine only while it is mounted.

mod applied;
mod asked;
mod common;
mod compare;
mod constraints;
mod flows;
mod offer;
mod pair_form;
mod races;
mod run;
mod types;
mod uses;
mod why;

use labelflow_lessons::Panel;
use labelflow_worker::Program;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use crate::workspace::{Action, Workspace};
pub use applied::APPLIED;
pub use common::omitted;
use offer::Offer;

fn view(panel: Panel, workspace: &Workspace) -> Html {
    match panel {
        Panel::Flows => html! { <flows::FlowsPanel {workspace} /> },
        Panel::Compare => html! { <compare::ComparePanel {workspace} /> },
        Panel::Types => html! { <types::TypesPanel {workspace} /> },
        Panel::Constraints => html! { <constraints::ConstraintsPanel {workspace} /> },
        Panel::Run => html! { <run::RunPanel {workspace} /> },
        Panel::Races => html! { <races::RacesPanel {workspace} /> },
        Panel::Constants
        | Panel::BindingTimes
        | Panel::Firstify
        | Panel::Signature
        | Panel::Shapes
        | Panel::Regions => applied::view(workspace),
    }
}

/// The entry of the glossary that says what a panel is about.
fn term(panel: Panel) -> &'static str {
    match panel {
        Panel::Flows => "flow",
        Panel::Compare => "spurious",
        Panel::Types => "type",
        Panel::Constraints => "constraint",
        Panel::Run => "run",
        Panel::Races => "race",
        Panel::Constants => "constants",
        Panel::BindingTimes => "binding-times",
        Panel::Firstify => "firstify",
        Panel::Signature => "signature",
        Panel::Shapes => "shape",
        Panel::Regions => "region",
    }
}

/// The choice of panel that holds when another program is opened. One with threads opens on Races.
pub fn carried_over(chosen: Option<Panel>, program: &Program) -> Option<Panel> {
    let offer = Offer::of(program);
    chosen.filter(|&panel| {
        offer.first() == Panel::Flows && (offer.has_tab(panel) || Offer::is_in_menu(panel))
    })
}

#[derive(Properties, PartialEq)]
pub struct Props {
    pub workspace: Workspace,
    /// An audience is shown the flows or the races, and no tabs.
    #[prop_or_default]
    pub presenting: bool,
}

#[component]
pub fn Panels(Props { workspace, presenting }: &Props) -> Html {
    let id = format!("panel-{}", workspace.id);
    let offer = use_memo(workspace.state.program.clone(), Offer::of);
    let chosen = workspace.state.panel;
    let shown = match chosen.unwrap_or(offer.first()) {
        _ if offer.is_c => Panel::Races,
        panel if *presenting && panel != Panel::Races && workspace.state.purpose().is_none() => {
            Panel::Flows
        }
        panel => panel,
    };
    // The last panel that was asked for in the menu keeps its tab.
    let asked = use_mut_ref(|| None);
    if Offer::is_in_menu(shown) {
        *asked.borrow_mut() = Some(shown);
    }
    let has_tab = |panel: Panel| {
        panel == shown || offer.has_tab(panel) || (Some(panel) == *asked.borrow() && !offer.is_c)
    };
    let tab = |&panel: &Panel| {
        let is_shown = panel == shown;
        html! {
            // Hidden and not removed, so that a click from before the page came to life finds it.
            <button type="button" role="tab" hidden={!has_tab(panel)} aria-selected={is_shown.to_string()}
                aria-controls={id.clone()} data-term={term(panel)}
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
            // Scripts are promised a program's `data-flow` without a click on a tab.
            if chosen.is_none() && shown != Panel::Flows && !offer.is_c {
                <div hidden=true>{ view(Panel::Flows, workspace) }</div>
            }
        </section>
    }
}

fn move_among_tabs(event: &KeyboardEvent) -> Option<()> {
    let tab = event.target_dyn_into::<Element>()?;
    let first = tab.parent_element()?.first_element_child();
    let tabs = std::iter::successors(first, Element::next_element_sibling);
    let tabs: Vec<Element> = tabs.filter(|tab| !tab.has_attribute("hidden")).collect();
    let (at, count) = (tabs.iter().position(|each| *each == tab)?, tabs.len());
    let next = match event.key().as_str() {
        "ArrowRight" => at + 1,
        "ArrowLeft" => at + count - 1,
        "Home" => 0,
        "End" => count - 1,
        _ => return None,
    };
    let next: &HtmlElement = tabs[next % count].dyn_ref()?;
    event.prevent_default();
    next.click();
    next.focus().ok()
}
