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

use crate::panels::Panels;
pub use bench::{Bench, BenchProps, use_bench};
pub use compact::{Compact, playground_address};
use divider::{Axis, Divider};
pub use pointer::Pointer;
pub use state::{Action, State};

#[component]
pub fn Workbench(BenchProps { bench }: &BenchProps) -> Html {
    let is_busy = bench::use_is_busy(bench);
    let reference = use_state_eq(|| false);
    let show_reference = use_callback(reference.setter(), |shown, reference| reference.set(shown));
    html! {
        <div class="workbench" data-busy={is_busy.to_string()}>
            <source::Source {bench} reference={*reference} on_reference={&show_reference} />
            if *reference {
                { reference::reference(&show_reference) }
            }
            <Divider axis={Axis::Columns} />
            <stage::Stage {bench} global_keys=true />
            <Divider axis={Axis::Rows} />
            <Panels {bench} />
        </div>
    }
}
