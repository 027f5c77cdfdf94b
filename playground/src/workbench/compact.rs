//! A workbench for a small space: beside a lesson, or in another site's page.

use yew::prelude::*;

use super::source::Source;
use super::stage::Stage;
use crate::addresses::use_addresses;
use crate::analysis_choice::AnalysisChoice;
use crate::panels::Panels;
use crate::workspace::{Action, State, Workspace, use_is_busy};

#[derive(Properties, PartialEq)]
pub struct Props {
    pub workspace: Workspace,
    /// What Reset goes back to.
    pub start: State,
    /// Whether the stepper's keys work anywhere on the page.
    pub global_keys: bool,
}

#[component]
pub fn Compact(Props { workspace, start, global_keys }: &Props) -> Html {
    let is_busy = use_is_busy(workspace);
    let playground = use_addresses().playground();
    let program = &workspace.state.program;
    let address = use_memo(workspace.link(), |link| format!("{playground}#{}", link.encode()));

    html! {
        <div class="workbench compact" data-busy={is_busy.to_string()}>
            <div class="compact-bar">
                <AnalysisChoice {workspace} />
                <button type="button" class="quiet" title="Go back to the program as it was given"
                    disabled={*program == start.program} onclick={workspace.on(Action::Load(start.clone().into()))}>
                    { "Reset" }
                </button>
                <a class="button quiet" href={(*address).clone()} target="_blank">{ "Open in labelflow" }</a>
            </div>
            <Source {workspace} reference=false on_reference={Callback::noop()} />
            <Stage {workspace} global_keys={*global_keys} />
            <Panels {workspace} />
        </div>
    }
}
