//! Light or dark. Until the user chooses, the system's setting holds.

use yew::prelude::*;

use crate::browser::window;

const KEY: &str = "labelflow.theme";

fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok()?
}

fn system_is_dark() -> bool {
    window()
        .match_media("(prefers-color-scheme: dark)")
        .ok()
        .flatten()
        .is_some_and(|query| query.matches())
}

#[component]
pub fn ThemeSwitch() -> Html {
    let chosen = use_state(|| storage().and_then(|storage| storage.get_item(KEY).ok()?));
    use_effect_with((*chosen).clone(), |chosen| {
        if let Some(root) = window().document().and_then(|page| page.document_element()) {
            root.set_attribute("data-theme", chosen.as_deref().unwrap_or("system")).ok();
        }
    });
    let is_dark = match chosen.as_deref() {
        Some("dark") => true,
        Some("light") => false,
        _ => system_is_dark(),
    };
    let onclick = move |_| {
        // Choosing what the system has goes back to following the system.
        let theme = if is_dark != system_is_dark() {
            "system"
        } else if is_dark {
            "light"
        } else {
            "dark"
        };
        storage().map(|storage| storage.set_item(KEY, theme));
        chosen.set(Some(theme.to_owned()));
    };
    html! {
        <button type="button" class="quiet theme-switch" aria-label="Dark theme" title="Dark theme"
            aria-pressed={is_dark.to_string()} {onclick} />
    }
}
