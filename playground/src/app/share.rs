//! The Share button.

use labelflow_worker::wording::count;
use wasm_bindgen_futures::spawn_local;
use web_sys::{HtmlInputElement, Url};
use yew::prelude::*;

use super::history;
use super::site::SiteProps;
use super::snippet::Snippet;
use crate::browser::copy;
use crate::overlay::Dialog;
use crate::text::hint;

/// Mail and chat programs tend to cut longer links.
const LONG: usize = 8_000;

fn is_local(address: &str) -> bool {
    let host = Url::new(address).map(|url| url.hostname()).unwrap_or_default();
    !address.starts_with("http") || ["localhost", "127.0.0.1", "[::1]", "0.0.0.0"].contains(&&*host)
}

#[component]
pub(super) fn Share(SiteProps { site }: &SiteProps) -> Html {
    // The address, and whether it is on the clipboard.
    let shared = use_state(|| None::<(AttrValue, bool)>);
    let onclick = {
        let shared = shared.setter();
        site.on(move |site| {
            let (address, shared) =
                (history::address(Some(&site.workspace.link())), shared.clone());
            spawn_local(async move {
                let copied = copy(&address).await.is_truthy();
                shared.set(Some((address.into(), copied)));
            });
        })
    };
    let close = shared.setter();
    html! {
        <>
            <button type="button" class="quiet" {onclick}>{ "Share" }</button>
            if let Some((address, copied)) = &*shared {
                <Dialog title="Share this view" on_close={move |()| close.set(None)}>
                    <p>{ if *copied { "The link is on your clipboard." } else { "Copy this link." } }</p>
                    <input type="text" class="link" readonly=true aria-label="Link" value={address}
                        onfocus={|event: FocusEvent| event.target_unchecked_into::<HtmlInputElement>().select()} />
                    { hint("It holds the program, the analysis, the view or question, and the step. Nothing is uploaded.") }
                    if address.len() > LONG {
                        <p class="warning">
                            { format!("At {} it may be cut short on the way. A saved file is safer.", count(address.len() as u64, "character")) }
                        </p>
                    }
                    if is_local(address) {
                        <p class="caution">
                            { "This link leads to your own computer, so it opens for nobody else. Send a saved file, " }
                            { "or put its end, from the # on, after the address of a published labelflow." }
                        </p>
                    }
                    if !address.starts_with("file:") {
                        <Snippet {address} />
                    }
                </Dialog>
            }
        </>
    }
}
