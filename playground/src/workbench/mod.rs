//! The workbench: an editor, its graph and stepper, and the panels. It touches neither the address
//! nor storage, and has a worker of its own, so a page may hold several.

pub mod annotate;
mod bench;
mod compact;
mod diagnostics;
mod divider;
pub mod hover;
mod pointer;
pub mod questions;
mod reference;
mod source;
mod stage;
mod state;
pub mod status;

use yew::prelude::*;

use crate::panels::{Panel, Panels};
pub use bench::{Bench, BenchProps, use_bench};
pub use compact::{Compact, playground_address};
use divider::{Axis, Divider};
pub use pointer::Pointer;
pub use state::{Action, State};

#[derive(Properties)]
pub struct Props {
    pub bench: Bench,
    #[prop_or(Panel::ALL)]
    pub panels: &'static [Panel],
    /// Whether the stepper's keys work anywhere on the page, and not only inside the stepper.
    #[prop_or(true)]
    pub global_keys: bool,
}

/// It is always drawn with its parent, to keep `data-busy` true to the bench.
impl PartialEq for Props {
    fn eq(&self, _: &Self) -> bool {
        false
    }
}

#[component]
pub fn Workbench(Props { bench, panels, global_keys }: &Props) -> Html {
    let reference = use_state_eq(|| false);
    let show_reference = use_callback(reference.setter(), |shown, reference| reference.set(shown));
    html! {
        <div class="workbench" data-busy={bench.is_busy().to_string()}>
            <source::Source {bench} reference={*reference} on_reference={&show_reference} />
            if *reference {
                { reference::reference(&show_reference) }
            }
            <Divider axis={Axis::Columns} />
            <stage::Stage {bench} global_keys={*global_keys} />
            if !panels.is_empty() {
                <Divider axis={Axis::Rows} />
                <Panels {bench} panels={*panels} />
            }
        </div>
    }
}
