//! The program's editor. Everything outside this module counts bytes; CodeMirror counts UTF-16 units.

mod glue;

use std::cell::RefCell;
use std::rc::Rc;

use labelflow::{Diagnostic, Span};
use web_sys::Element;
use yew::prelude::*;

pub use glue::{Description, Editor};

/// Commands the editor from outside, once it is mounted.
#[derive(Clone, Default)]
pub struct EditorRef(Rc<RefCell<Option<Rc<Editor>>>>);

impl PartialEq for EditorRef {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl EditorRef {
    pub fn with(&self, command: impl FnOnce(&Editor)) {
        let editor = self.0.borrow().clone();
        if let Some(editor) = editor {
            command(&editor);
        }
    }
}

/// A byte offset, and where to send the description of what is there.
pub type Inquiry = (u32, Callback<Option<Description>>);

#[derive(Clone, PartialEq)]
pub struct Listeners {
    pub on_edit: Callback<Rc<str>>,
    /// Gets `None` when the editor loses the focus.
    pub on_cursor: Callback<Option<u32>>,
    pub on_hover: Callback<Inquiry>,
}

#[derive(Properties, PartialEq)]
pub struct Props {
    pub handle: EditorRef,
    /// Its line breaks are `\n`. Changing it is one edit that the user can undo.
    pub source: Rc<str>,
    /// `None` while they are being worked out: the old marks then stay, and move with the text.
    pub diagnostics: Option<Vec<Diagnostic>>,
    pub lit: Vec<Span>,
    /// Those given first are kept.
    pub listeners: Listeners,
}

#[component]
pub fn EditorPane(props: &Props) -> Html {
    let parent = use_node_ref();
    {
        let (parent, handle) = (parent.clone(), props.handle.clone());
        let (source, listeners) = (props.source.clone(), props.listeners.clone());
        use_effect_with((), move |()| {
            let editor =
                parent.cast::<Element>().map(|parent| Editor::new(&parent, source, listeners));
            *handle.0.borrow_mut() = editor.map(Rc::new);
            move || drop(handle.0.take())
        });
    }
    let handle = props.handle.clone();
    use_effect_with(props.source.clone(), move |source| {
        handle.with(|editor| editor.set_text(source))
    });
    let handle = props.handle.clone();
    use_effect_with(props.diagnostics.clone(), move |diagnostics| {
        if let Some(diagnostics) = diagnostics {
            handle.with(|editor| editor.set_diagnostics(diagnostics));
        }
    });
    let handle = props.handle.clone();
    use_effect_with(props.lit.clone(), move |lit| handle.with(|editor| editor.light(lit)));
    html! { <div class="editor" ref={parent} /> }
}
