//! The Rust side of www/js/editor-view.js, which holds CodeMirror. Here offsets are converted.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::Promise;
use labelflow::internal::{Offsets, highlight};
use labelflow::{Diagnostic, Language, Severity, Source, Span};
use labelflow_worker::questions::hover::Description;
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::{Element, HtmlTextAreaElement};
use yew::Callback;

use super::coloured::style_of;
use super::overlay::Overlay;

#[wasm_bindgen(raw_module = "#page/editor.js")]
extern "C" {
    #[wasm_bindgen(js_name = hasEditor)]
    pub fn has_editor() -> bool;
    /// Waits for the first graph, unless [`hurry_editor`] is called.
    #[wasm_bindgen(catch, js_name = loadEditor)]
    pub async fn load_editor() -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = hurryEditor)]
    pub fn hurry_editor();

    type View;
    #[wasm_bindgen(js_name = createEditor)]
    fn create_editor(
        parent: &Element,
        text: &str,
        on_update: JsValue,
        classify: JsValue,
        describe: JsValue,
        ask: JsValue,
        follow: JsValue,
    ) -> View;
    #[wasm_bindgen(method, js_name = setText)]
    fn set_text(this: &View, text: &str);
    #[wasm_bindgen(method, js_name = setLanguage)]
    fn set_language(this: &View, name: &str);
    #[wasm_bindgen(method, js_name = setDiagnostics)]
    fn set_diagnostics(this: &View, marks: JsValue);
    #[wasm_bindgen(method)]
    fn light(this: &View, marks: JsValue);
    #[wasm_bindgen(method)]
    fn grey(this: &View, marks: JsValue);
    #[wasm_bindgen(method, js_name = setArrows)]
    fn set_arrows(this: &View, places: JsValue, arrows: JsValue);
    #[wasm_bindgen(method, js_name = moveCursor)]
    fn move_cursor(this: &View, offset: u32);
    #[wasm_bindgen(method, js_name = takeCursor)]
    fn take_cursor(this: &View, field: &HtmlTextAreaElement);
    #[wasm_bindgen(method)]
    fn insert(this: &View, text: &str);
    #[wasm_bindgen(method)]
    fn undo(this: &View);
    #[wasm_bindgen(method)]
    fn redo(this: &View);
    #[wasm_bindgen(method)]
    fn inspect(this: &View);
    #[wasm_bindgen(method)]
    fn ask(this: &View);
    #[wasm_bindgen(method)]
    fn destroy(this: &View);
}

/// A byte offset, and where to send the description of what is there.
pub type Inquiry = (u32, Callback<Option<Description>>);

#[derive(Clone, PartialEq)]
pub struct Listeners {
    pub on_edit: Callback<Rc<str>>,
    /// Gets `None` when the editor loses the focus.
    pub on_cursor: Callback<Option<u32>>,
    pub on_hover: Callback<Inquiry>,
    /// Gets the text that was chosen, or `None` to withdraw the question.
    pub on_ask: Callback<Option<Span>>,
    /// Gets the name of the arrow that was chosen.
    pub on_follow: Callback<String>,
}

/// A span as CodeMirror wants it, with whichever details the occasion has.
#[derive(Default, Serialize)]
struct Marked<'a> {
    from: u32,
    to: u32,
    class: Option<&'a str>,
    severity: Option<&'a str>,
    message: Option<&'a str>,
    facts: Option<&'a [(String, String)]>,
}

fn mark<'a>(offsets: &Offsets, span: Span) -> Marked<'a> {
    Marked {
        from: offsets.to_units(span.start),
        to: offsets.to_units(span.end),
        ..Marked::default()
    }
}

fn to_js(value: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(value).unwrap_or_default()
}

/// The text that CodeMirror holds.
struct Held {
    text: Rc<str>,
    offsets: Offsets,
}

impl Held {
    fn new(text: Rc<str>) -> Self {
        Held { offsets: Offsets::new(&text), text }
    }
}

pub struct Editor {
    view: View,
    held: Rc<RefCell<Held>>,
}

impl Editor {
    pub(super) fn new(parent: &Element, text: Rc<str>, listeners: Listeners) -> Self {
        let Listeners { on_edit, on_cursor, on_hover, on_ask, on_follow } = listeners;
        let held = Rc::new(RefCell::new(Held::new(text.clone())));

        let shared = held.clone();
        let on_update =
            Closure::<dyn Fn(_, _)>::new(move |text: Option<String>, cursor: Option<u32>| {
                if let Some(text) = text.map(Rc::<str>::from) {
                    *shared.borrow_mut() = Held::new(text.clone());
                    on_edit.emit(text);
                }
                let cursor = cursor.map(|cursor| shared.borrow().offsets.to_bytes(cursor));
                on_cursor.emit(cursor);
            });
        let shared = held.clone();
        let describe = Closure::<dyn Fn(_) -> _>::new(move |offset: u32| {
            Promise::new(&mut |resolve, _| {
                let offset = shared.borrow().offsets.to_bytes(offset);
                let shared = shared.clone();
                let reply = Callback::from(move |description: Option<Description>| {
                    let marked = description.as_ref().map(|Description { span, facts }| Marked {
                        facts: Some(facts),
                        ..mark(&shared.borrow().offsets, *span)
                    });
                    resolve.call1(&JsValue::NULL, &to_js(&marked)).ok();
                });
                on_hover.emit((offset, reply));
            })
        });
        let shared = held.clone();
        let ask = Closure::<dyn Fn(_, _)>::new(move |from: Option<u32>, to: Option<u32>| {
            let bytes = |units: u32| shared.borrow().offsets.to_bytes(units);
            on_ask.emit(from.zip(to).map(|(from, to)| Span { start: bytes(from), end: bytes(to) }));
        });
        let follow = Closure::<dyn Fn(_)>::new(move |name: String| on_follow.emit(name));
        let classify = Closure::<dyn Fn(_, _, _) -> _>::new(classify).into_js_value();
        let view = create_editor(
            parent,
            &text,
            on_update.into_js_value(),
            classify,
            describe.into_js_value(),
            ask.into_js_value(),
            follow.into_js_value(),
        );
        Editor { view, held }
    }

    pub(super) fn set_text(&self, text: &Rc<str>) {
        if self.held.borrow().text != *text {
            *self.held.borrow_mut() = Held::new(text.clone());
            self.view.set_text(text);
        }
    }

    pub(super) fn set_language(&self, language: Language) {
        self.view.set_language(language.name());
    }

    /// Carries on from a plain field: with its text, as one edit that can be undone, and its cursor.
    pub(super) fn take_over(&self, field: &HtmlTextAreaElement) {
        self.set_text(&field.value().into());
        if field.matches(":focus").unwrap_or(false) {
            self.view.take_cursor(field);
        }
    }

    /// Marks the errors. A note is no fault of the text, so it gets no mark.
    pub(super) fn set_diagnostics(&self, diagnostics: &[Diagnostic]) {
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        let marks = errors.map(|error| Marked {
            severity: Some("error"),
            message: Some(&error.message),
            ..mark(&self.held.borrow().offsets, error.span)
        });
        self.view.set_diagnostics(to_js(&marks.collect::<Vec<_>>()));
    }

    pub(super) fn light(&self, spans: &[Span]) {
        self.view.light(self.ranges(spans));
    }

    pub(super) fn grey(&self, spans: &[Span]) {
        self.view.grey(self.ranges(spans));
    }

    fn ranges(&self, spans: &[Span]) -> JsValue {
        let marks = spans.iter().map(|&span| mark(&self.held.borrow().offsets, span));
        to_js(&marks.collect::<Vec<_>>())
    }

    pub(super) fn set_overlay(&self, Overlay { places, arrows }: &Overlay) {
        let places = places.iter().map(|place| Marked {
            class: Some(place.class),
            message: Some(&place.text),
            ..mark(&self.held.borrow().offsets, place.span)
        });
        self.view.set_arrows(to_js(&places.collect::<Vec<_>>()), to_js(arrows));
    }

    pub fn move_cursor(&self, offset: u32) {
        let offset = self.held.borrow().offsets.to_units(offset);
        self.view.move_cursor(offset);
    }

    pub fn insert(&self, text: &str) {
        self.view.insert(text);
    }

    pub fn undo(&self) {
        self.view.undo();
    }

    pub fn redo(&self) {
        self.view.redo();
    }

    /// Describes the expression at the cursor, as a hover would.
    pub fn ask(&self) {
        self.view.ask();
    }

    pub fn inspect(&self) {
        self.view.inspect();
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.view.destroy();
    }
}

fn classify(text: String, from: u32, language: String) -> JsValue {
    let source = Source::new(&text, Language::named(&language).unwrap_or_default());
    let offsets = Offsets::new(&text);
    let from = offsets.to_bytes(from);
    let tokens = highlight(source).filter(|&(span, _)| span.end > from.max(span.start));
    let marks = tokens.filter_map(|(span, class)| {
        Some(Marked { class: Some(style_of(class)?), ..mark(&offsets, span) })
    });
    to_js(&marks.collect::<Vec<_>>())
}
