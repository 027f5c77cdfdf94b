//! Menus and dialogs.

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlDialogElement, Node};
use yew::prelude::*;

use crate::browser::{focus, use_window_event};

#[derive(Properties, PartialEq)]
pub struct MenuProps {
    pub name: &'static str,
    /// Draws the entries, each time the menu opens.
    pub entries: Callback<(), Html>,
}

/// A button that discloses a list of buttons.
#[component]
pub fn Menu(MenuProps { name, entries }: &MenuProps) -> Html {
    let (menu, button) = (use_node_ref(), use_node_ref());
    let open = use_state_eq(|| false);
    let close_if_outside = {
        let (menu, open) = (menu.clone(), open.setter());
        Callback::from(move |event: Event| {
            let target = event.target().and_then(|target| target.dyn_into::<Node>().ok());
            if menu.cast::<Element>().is_some_and(|menu| !menu.contains(target.as_ref())) {
                open.set(false);
            }
        })
    };
    use_window_event("pointerdown", close_if_outside.clone());
    use_window_event("focusin", close_if_outside);

    let close = {
        let (button, open) = (button.clone(), open.setter());
        Callback::from(move |()| {
            focus(&button);
            open.set(false);
        })
    };
    let onclick = {
        let (menu, close, open) = (menu.clone(), close.clone(), open.setter());
        // An entry may have sent the focus on, as to the editor.
        move |_| match menu.cast::<Element>().map(|menu| menu.matches(":focus-within")) {
            Some(Ok(true)) => close.emit(()),
            _ => open.set(false),
        }
    };
    let onkeydown = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            close.emit(());
        }
    };
    let (is_open, set) = (*open, open.setter());
    html! {
        <div class="menu" ref={menu} {onkeydown}>
            <button type="button" ref={button} class="quiet" aria-expanded={is_open.to_string()}
                onclick={move |_| set.set(!is_open)}>{ *name }</button>
            if is_open {
                <div class="menu-entries" {onclick}>{ entries.emit(()) }</div>
            }
        </div>
    }
}

/// An entry of a menu. Without an action it is disabled.
pub fn entry(name: &str, detail: &str, onclick: Option<Callback<MouseEvent>>) -> Html {
    html! {
        <button type="button" class="quiet" disabled={onclick.is_none()} {onclick}>
            <span>{ name }</span>{ " " }<span class="hint">{ detail }</span>
        </button>
    }
}

#[derive(Properties, PartialEq)]
pub struct DialogProps {
    pub title: AttrValue,
    pub on_close: Callback<()>,
    pub children: Html,
}

/// A modal dialog, open for as long as it is mounted.
#[component]
pub fn Dialog(DialogProps { title, on_close, children }: &DialogProps) -> Html {
    let dialog = use_node_ref();
    use_effect_with(dialog.clone(), |dialog| {
        dialog.cast::<HtmlDialogElement>().map(|dialog| dialog.show_modal());
    });
    html! {
        <dialog ref={dialog} aria-label={title} onclose={on_close.reform(|_| ())}>
            <form class="heading" method="dialog"><h2>{ title }</h2><button>{ "Close" }</button></form>
            { children.clone() }
        </dialog>
    }
}
