//! The editor until CodeMirror arrives: an unseen text field over the coloured text.

use std::rc::Rc;

use labelflow::{Language, Source};
use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use super::coloured::coloured;
use super::glue::hurry_editor;

/// A longer text shows in the field itself, since colouring all of it would make typing slow.
const MOST_COLOURED_BYTES: usize = 20_000;

pub fn stand_in(
    source: &Rc<str>,
    language: Language,
    field: &NodeRef,
    on_edit: &Callback<Rc<str>>,
) -> Html {
    let is_plain = source.len() > MOST_COLOURED_BYTES;
    let lines = if is_plain { Vec::new() } else { coloured(Source::new(source, language)) };
    let oninput = on_edit.reform(|event: InputEvent| {
        event.target_unchecked_into::<HtmlTextAreaElement>().value().into()
    });
    html! {
        <div class={classes!("editor-preview", is_plain.then_some("plain"))} translate="no">
            <div class="editor-lines" aria-hidden="true">
                { for lines.into_iter().map(|line| html! { <div>{ line }</div> }) }
            </div>
            <textarea ref={field} aria-label="Program" value={source.clone()} rows="1" spellcheck="false"
                autocomplete="off" autocapitalize="off" autocorrect="off" {oninput} onfocus={|_| hurry_editor()} />
        </div>
    }
}
