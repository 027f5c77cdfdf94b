//! The editor in the page. It follows its properties, and is fetched after the first graph.

use std::rc::Rc;

use labelflow::{Diagnostic, Language, Span};
use wasm_bindgen_futures::spawn_local;
use web_sys::Element;
use yew::prelude::*;

use super::glue::{Editor, Listeners, has_editor, load_editor};
use super::handle::EditorRef;
use super::overlay::Overlay;
use super::stand_in::stand_in;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub handle: EditorRef,
    /// Its line breaks are `\n`. Changing it is one edit that the user can undo.
    pub source: Rc<str>,
    pub language: Language,
    /// `None` while they are being worked out: the old marks then stay, and move with the text.
    pub diagnostics: Option<Vec<Diagnostic>>,
    pub lit: Vec<Span>,
    /// `None` likewise.
    pub unreached: Option<Vec<Span>>,
    pub overlay: Option<Overlay>,
    /// Those given first are kept.
    pub listeners: Listeners,
}

#[derive(Clone, Copy, PartialEq)]
enum CodeMirror {
    Awaited,
    Missing,
    Here,
}

#[component]
pub fn EditorPane(props: &Props) -> Html {
    let (parent, field) = (use_node_ref(), use_node_ref());
    let code_mirror = use_code_mirror(props, &parent, &field);
    let editor = props.handle.get().filter(|_| code_mirror == CodeMirror::Here);

    let (is_here, held) = (editor.is_some(), editor.clone());
    use_effect_with((props.source.clone(), is_here), move |(source, _)| {
        held.inspect(|editor| editor.set_text(source));
    });
    let held = editor.clone();
    use_effect_with((props.language, is_here), move |&(language, _)| {
        held.inspect(|editor| editor.set_language(language));
    });
    let held = editor.clone();
    use_effect_with((props.diagnostics.clone(), is_here), move |(diagnostics, _)| {
        if let Some((editor, diagnostics)) = held.zip(diagnostics.as_ref()) {
            editor.set_diagnostics(diagnostics);
        }
    });
    let held = editor.clone();
    use_effect_with((props.overlay.clone(), is_here), move |(overlay, _)| {
        if let Some((editor, overlay)) = held.zip(overlay.as_ref()) {
            editor.set_overlay(overlay);
        }
    });
    let held = editor.clone();
    use_effect_with((props.unreached.clone(), is_here), move |(unreached, _)| {
        if let Some((editor, unreached)) = held.zip(unreached.as_ref()) {
            editor.grey(unreached);
        }
    });
    use_effect_with((props.lit.clone(), is_here), move |(lit, _)| {
        editor.inspect(|editor| editor.light(lit));
    });
    html! {
        <div class="editor" ref={parent}>
            if code_mirror == CodeMirror::Missing {
                <p role="alert">{ "The full editor could not be loaded. You can still type here." }</p>
            }
            if !is_here {
                { stand_in(&props.source, props.language, &field, &props.listeners.on_edit) }
            }
        </div>
    }
}

/// Puts CodeMirror in `parent` once it has arrived, to carry on from the stand-in's `field`.
#[hook]
fn use_code_mirror(props: &Props, parent: &NodeRef, field: &NodeRef) -> CodeMirror {
    let code_mirror = use_state_eq(|| CodeMirror::Awaited);
    let (parent, field, set) = (parent.clone(), field.clone(), code_mirror.setter());
    let (source, listeners) = (props.source.clone(), props.listeners.clone());
    use_effect_with(props.handle.clone(), move |handle| {
        let (attached, detached) = (handle.clone(), handle.clone());
        spawn_local(async move {
            if !has_editor() && load_editor().await.is_err() {
                return set.set(CodeMirror::Missing);
            }
            // The pane may have gone meanwhile.
            let Some((parent, field)) = parent.cast::<Element>().zip(field.cast()) else { return };
            // All in one go, so that no key falls between the two.
            let editor = Editor::new(&parent, source, listeners);
            editor.take_over(&field);
            attached.attach(editor);
            set.set(CodeMirror::Here);
        });
        move || detached.detach()
    });
    *code_mirror
}
