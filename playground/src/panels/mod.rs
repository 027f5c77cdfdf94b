//! The tabs under the program. Only the one on show is mounted, so only it asks the engine.

pub mod compare;
pub mod constraints;
pub mod flows;
pub mod races;
pub mod run;
pub mod types;
pub mod why;

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use crate::engine::{Capped, Failure, Question, Reply};
use crate::text::{count, hint};
use crate::workbench::{Action, Bench, BenchProps, status};

/// Rows that a panel draws, however long its answer.
const ROWS: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Panel {
    Flows,
    Compare,
    Types,
    Constraints,
    Run,
    Races,
}

impl Panel {
    pub const ALL: &[Panel] =
        &[Panel::Flows, Panel::Compare, Panel::Types, Panel::Constraints, Panel::Run, Panel::Races];

    pub fn name(self) -> &'static str {
        match self {
            Panel::Flows => "Flows",
            Panel::Compare => "Compare",
            Panel::Types => "Types",
            Panel::Constraints => "Constraints",
            Panel::Run => "Run",
            Panel::Races => "Races",
        }
    }

    fn view(self, bench: &Bench) -> Html {
        match self {
            Panel::Flows => html! { <flows::FlowsPanel {bench} /> },
            Panel::Compare => html! { <compare::ComparePanel {bench} /> },
            Panel::Types => html! { <types::TypesPanel {bench} /> },
            Panel::Constraints => html! { <constraints::ConstraintsPanel {bench} /> },
            Panel::Run => html! { <run::RunPanel {bench} /> },
            Panel::Races => html! { <races::RacesPanel {bench} /> },
        }
    }
}

#[component]
pub fn Panels(BenchProps { bench }: &BenchProps) -> Html {
    let id = format!("panel-{}", bench.id);
    let shown = bench.state.panel;
    let tab = |&panel: &Panel| {
        let is_shown = panel == shown;
        html! {
            <button type="button" role="tab" aria-selected={is_shown.to_string()} aria-controls={id.clone()}
                tabindex={if is_shown { "0" } else { "-1" }} onclick={bench.on(Action::Show(panel))}>
                { panel.name() }
            </button>
        }
    };
    html! {
        <section class="panels" aria-label="Answers">
            <div role="tablist" aria-label="Answers" onkeydown={|event| { move_among_tabs(&event); }}>
                { for Panel::ALL.iter().map(tab) }
            </div>
            <div role="tabpanel" id={id.clone()} aria-label={shown.name()} tabindex="0">{ shown.view(bench) }</div>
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

/// Draws an answer. While the program has an error the last answer stays, dimmed.
fn answered<Q: Question>(
    bench: &Bench,
    reply: &Reply<Q>,
    draw: impl FnOnce(&Q::Answer) -> Html,
) -> Html {
    frame(bench, reply.failure.as_ref(), reply.answer().map(|answer| draw(answer)))
}

fn frame(bench: &Bench, failure: Option<&Failure>, contents: Option<Html>) -> Html {
    let is_own_failure =
        |failure: &&Failure| !(matches!(failure, Failure::Refused(_)) && bench.has_error());
    if let Some(failure) = failure.filter(is_own_failure) {
        return status::failure(failure, &bench.retry);
    }
    let stale = failure.is_some() || bench.is_behind();
    match contents {
        Some(contents) => html! {
            <div class={classes!("answer", stale.then_some("outdated"))} inert={stale}>{ contents }</div>
        },
        None if failure.is_some() => hint("This appears once the program has no error."),
        None if bench.checked.failure.is_some() => hint("The program has not been analysed."),
        None => hint("Working…"),
    }
}

/// Says how much of a list is not drawn.
pub fn omitted<T>(list: &Capped<T>, noun: &str) -> Html {
    omitted_count(list.omitted, noun)
}

fn omitted_count(omitted: usize, noun: &str) -> Html {
    let more = count(omitted as u64, &format!("more {noun}"));
    if omitted == 0 { Html::default() } else { hint(&format!("… and {more}.")) }
}

/// The switch between flows of written labels and all flows, if they differ.
fn unnamed_switch(unnamed: usize, shown: &UseStateHandle<bool>) -> Html {
    let (checked, set) = (**shown, shown.setter());
    html! {
        if unnamed > 0 {
            <label class="hint switch">
                <input type="checkbox" {checked} onchange={move |_| set.set(!checked)} />
                { format!("Show {} of unnamed labels", count(unnamed as u64, "flow")) }
            </label>
        }
    }
}
