//! Choosing a file.

use web_sys::{File, HtmlInputElement};
use yew::prelude::*;

/// A hidden field to put in the page, and a listener that opens the browser's list of files.
#[hook]
pub fn use_file_picker(on_file: Callback<File>) -> (Html, Callback<MouseEvent>) {
    let field = use_node_ref();
    let onchange = move |event: Event| {
        let field = event.target_unchecked_into::<HtmlInputElement>();
        if let Some(file) = field.files().and_then(|files| files.get(0)) {
            on_file.emit(file);
        }
        // Otherwise choosing the same file again would be no change.
        field.set_value("");
    };
    let view = html! { <input ref={&field} type="file" hidden=true {onchange} /> };
    let pick = move |_| _ = field.cast::<HtmlInputElement>().inspect(|field| field.click());
    (view, pick.into())
}
