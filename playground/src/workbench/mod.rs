//! The workbench: an editor, its graph and stepper, and the panels. It touches neither the address
//! nor storage, and has a worker of its own, so a page may hold several.

mod arrows;
mod compact;
mod diagnostics;
mod divider;
mod hover;
mod marks;
mod packages;
mod reference;
mod rewritten;
mod source;
mod stage;
mod tools;

use yew::prelude::*;

use crate::panels::Panels;
use crate::workspace::{Workspace, use_is_busy};
pub use compact::Compact;
use divider::{Axis, Divider};

#[derive(Properties, PartialEq)]
pub struct Props {
    pub workspace: Workspace,
    pub presenting: bool,
}

#[component]
pub fn Workbench(Props { workspace, presenting }: &Props) -> Html {
    let is_busy = use_is_busy(workspace);
    let reference = use_state_eq(|| false);
    let show_reference = use_callback(reference.setter(), |shown, reference| reference.set(shown));
    html! {
        <div class="workbench" data-busy={is_busy.to_string()}>
            <source::Source {workspace} reference={*reference} on_reference={&show_reference} />
            if *reference && !presenting {
                { reference::reference(workspace.state.program.language, &show_reference) }
            }
            <Divider axis={Axis::Columns} />
            <stage::Stage {workspace} global_keys=true />
            <Divider axis={Axis::Rows} />
            <Panels {workspace} presenting={*presenting} />
        </div>
    }
}
