//! The page as it appears in another site's frame, and the snippet that puts it there. It reads its
//! program from the address, and touches no storage.

use labelflow::internal::share::Link;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use crate::app::follow;
use crate::browser::{copy, use_window_event, window};
use crate::text::{hint, prose};
use crate::workbench::{Compact, State, use_bench};

/// Draws the example that the address names inside `root`.
pub fn mount_embed(root: Element) {
    yew::Renderer::<Embed>::with_root(root).render();
}

#[component]
fn Embed() -> Html {
    let redraw = use_force_update();
    use_window_event("hashchange", Callback::from(move |_| redraw.force_update()));
    let fragment = window().location().hash().unwrap_or_default();
    let start = match Link::decode(&fragment) {
        Ok(Some(link)) => follow(link),
        Ok(None) => Err("This frame's address has no program. Share gives one that has.".into()),
        Err(error) => Err(error.to_string()),
    };
    html! {
        <main class="embed">
            <h1 class="visually-hidden">{ "A live labelflow example" }</h1>
            { match start {
                Ok(start) => html! { <Example key={fragment} {start} /> },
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
    let bench = use_bench(Box::new(|| initial));
    html! { <Compact {bench} start={start.clone()} global_keys=true /> }
}

#[derive(Properties, PartialEq)]
pub struct SnippetProps {
    /// A share link.
    pub address: AttrValue,
}

/// The part of the Share dialog that offers an `<iframe>`.
#[component]
pub fn Snippet(SnippetProps { address }: &SnippetProps) -> Html {
    let (page, link) = address.split_once('#').unwrap_or_default();
    let page = page.split('?').next().unwrap_or_default();
    let source = format!("{page}?embed#{link}").replace('&', "&amp;").replace('"', "&quot;");
    let snippet = format!(
        r#"<iframe src="{source}" title="A live labelflow example" width="100%" height="640" loading="lazy" style="border: 1px solid #8886"></iframe>"#
    );

    let (code, outcome) = (use_node_ref(), use_state(|| ""));
    let onclick = {
        let (snippet, code, outcome) = (snippet.clone(), code.clone(), outcome.setter());
        move |_| {
            let (snippet, code, outcome) = (snippet.clone(), code.clone(), outcome.clone());
            wasm_bindgen_futures::spawn_local(async move {
                if copy(&snippet).await.is_truthy() {
                    return outcome.set("Copied.");
                }
                code.cast::<HtmlElement>().map(|code| code.focus());
                outcome.set("Copy the selected text.");
            });
        }
    };
    html! {
        <section class="snippet">
            <h3>{ "Embed it" }</h3>
            <input type="text" class="link" ref={code} readonly=true aria-label="Embed snippet" value={snippet}
                onfocus={|event: FocusEvent| event.target_unchecked_into::<web_sys::HtmlInputElement>().select()} />
            <button type="button" {onclick}>{ "Copy snippet" }</button>
            { hint("Paste it into a course page or a slide, for a live example that can be stepped and edited.") }
            <p class="hint" role="status">{ *outcome }</p>
        </section>
    }
}
