//! Light or dark. Until the user chooses, the system's setting holds.

use gloo_events::EventListener;
use yew::prelude::*;

use crate::browser::{local_storage, window};

/// www/js/boot.js reads it too, before anything is painted.
const KEY: &str = "labelflow.theme";

fn dark_query() -> Option<web_sys::MediaQueryList> {
    web_sys::window()?.match_media("(prefers-color-scheme: dark)").ok()?
}

fn system_is_dark() -> bool {
    dark_query().is_some_and(|query| query.matches())
}

#[component]
pub fn ThemeSwitch() -> Html {
    let chosen = use_state(|| local_storage().and_then(|storage| storage.get_item(KEY).ok()?));
    use_effect_with((*chosen).clone(), |chosen| {
        if let Some(root) = window().document().and_then(|page| page.document_element()) {
            root.set_attribute("data-theme", chosen.as_deref().unwrap_or("system")).ok();
        }
    });
    let redraw = use_force_update();
    use_effect_with((), move |()| {
        let listen = |query: web_sys::MediaQueryList| {
            EventListener::new(&query, "change", move |_| redraw.force_update())
        };
        let listener = dark_query().map(listen);
        move || drop(listener)
    });
    let is_dark = |chosen: &Option<String>| match chosen.as_deref() {
        Some("dark") => true,
        Some("light") => false,
        _ => system_is_dark(),
    };
    let pressed = is_dark(&chosen).to_string();
    let onclick = move |_| {
        let is_dark = is_dark(&chosen);
        // Choosing what the system has goes back to following the system.
        let theme = if is_dark != system_is_dark() {
            "system"
        } else if is_dark {
            "light"
        } else {
            "dark"
        };
        local_storage().map(|storage| storage.set_item(KEY, theme));
        chosen.set(Some(theme.to_owned()));
    };
    html! {
        <button type="button" class="quiet theme-switch" aria-label="Dark theme" title="Dark theme"
            aria-pressed={pressed} {onclick} />
    }
}
