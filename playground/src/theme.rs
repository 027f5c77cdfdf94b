//! Light or dark. Until the user chooses, the system's setting holds.

use gloo_events::EventListener;
use yew::prelude::*;

use crate::browser::local_storage;

/// www/js/boot.js reads it, before anything is painted.
const KEY: &str = "labelflow.theme";

fn dark_query() -> Option<web_sys::MediaQueryList> {
    web_sys::window()?.match_media("(prefers-color-scheme: dark)").ok()?
}

fn system_is_dark() -> bool {
    dark_query().is_some_and(|query| query.matches())
}

fn root() -> Option<web_sys::Element> {
    web_sys::window()?.document()?.document_element()
}

#[derive(Properties, PartialEq)]
pub struct Props {
    /// Whether it stands in a menu, and so shows its name.
    #[prop_or_default]
    pub is_entry: bool,
}

#[component]
pub fn ThemeSwitch(&Props { is_entry }: &Props) -> Html {
    // The page remembers, since a menu's entries come and go and storage may be blocked.
    let chosen = use_state(|| root()?.get_attribute("data-theme"));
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
        root().map(|root| root.set_attribute("data-theme", theme));
        chosen.set(Some(theme.to_owned()));
    };
    html! {
        <button type="button" class="quiet theme-switch" aria-label="Dark theme" title="Dark theme"
            aria-pressed={pressed} {onclick}>{ is_entry.then_some("Dark theme") }</button>
    }
}
