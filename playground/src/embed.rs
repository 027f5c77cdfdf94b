//! The page as it appears in another site's frame. It reads its program from the address, and
//! touches no storage.

use yew::prelude::*;

use crate::browser::{fragment, use_window_event};
use crate::examples::follow;
use crate::scene::note_view;
use crate::text::prose;
use crate::workbench::Compact;
use crate::workspace::{State, use_workspace};

#[component]
pub fn Embed() -> Html {
    let redraw = use_force_update();
    use_window_event("hashchange", Callback::from(move |_| redraw.force_update()));
    let fragment = fragment();
    let no_link = "This frame's address has no program. Share gives one that has.";
    let start = follow(&fragment).and_then(|opened| opened.ok_or(no_link.into()));
    html! {
        <main class="embed">
            <h1 class="visually-hidden">{ "A live labelflow example" }</h1>
            { match start {
                Ok((start, complaint)) => html! {
                    <>
                        if let Some(complaint) = complaint {
                            <p class="notice problem" role="alert"><span>{ prose(&complaint) }</span></p>
                        }
                        <Example key={fragment} {start} />
                    </>
                },
                Err(problem) => html! { <p class="loading" role="alert">{ prose(&problem) }</p> },
            } }
        </main>
    }
}

#[derive(Properties, PartialEq)]
struct ExampleProps {
    start: State,
}

#[component]
fn Example(ExampleProps { start }: &ExampleProps) -> Html {
    let initial = start.clone();
    let workspace = use_workspace(Box::new(|| initial));
    use_effect_with(workspace.link(), |link| note_view(link.clone()));
    html! { <Compact {workspace} start={start.clone()} global_keys=true /> }
}
