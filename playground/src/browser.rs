//! The browser's services, most of them through www/js/browser.js.

use gloo_events::{EventListener, EventListenerOptions};
use wasm_bindgen::prelude::*;
use web_sys::{Event, History, Storage, Window};
use yew::prelude::*;

use crate::listener::use_listener;

#[wasm_bindgen(raw_module = "#page/browser.js")]
extern "C" {
    /// `contents` is a string or a blob.
    pub fn download(name: &str, contents: &JsValue);
    pub async fn copy(text: &str) -> JsValue;
    pub async fn painted();
    #[wasm_bindgen(js_name = commandKey)]
    pub fn command_key() -> String;
    pub fn reveal(element: &web_sys::Element);
    #[wasm_bindgen(js_name = fillScreen)]
    pub fn fill_screen(wanted: bool);
    #[wasm_bindgen(js_name = describeTime)]
    pub fn describe_time(milliseconds: f64) -> String;
}

/// For listeners and effects. A view is also drawn when the site is built, where there is no window,
/// so it asks through the functions below and is told what a first visitor would be.
pub fn window() -> Window {
    web_sys::window().expect("the page has a window")
}

/// The end of the address, from its `#`.
pub fn fragment() -> String {
    web_sys::window().and_then(|window| window.location().hash().ok()).unwrap_or_default()
}

pub fn local_storage() -> Option<Storage> {
    web_sys::window()?.local_storage().ok()?
}

pub fn confirm(question: &str) -> bool {
    window().confirm_with_message(question).unwrap_or(false)
}

pub fn history() -> Option<History> {
    web_sys::window()?.history().ok()
}

/// Whether the page is a frame in another.
pub fn is_framed() -> bool {
    window().parent().ok().flatten().is_some_and(|parent| parent != window())
}

/// Listens on the window for as long as the component is mounted.
#[hook]
pub fn use_window_event(name: &'static str, on_event: Callback<Event>) {
    let on_event = use_listener(on_event);
    use_effect_with(name, move |&name| {
        let options = EventListenerOptions::enable_prevent_default();
        let listener = EventListener::new_with_options(&window(), name, options, move |event| {
            on_event.emit(event.clone());
        });
        move || drop(listener)
    });
}

pub fn focus(element: &NodeRef) {
    if let Some(element) = element.cast::<web_sys::HtmlElement>() {
        element.focus().ok();
    }
}
