//! The HTML that embeds a program in another site.

use web_sys::HtmlElement;
use yew::prelude::*;

use crate::browser::copy;
use crate::text::hint;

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
