//! The Rust side of www/js/editor.js, where offsets are converted.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::Promise;
use labelflow::internal::{Offsets, TokenClass, highlight};
use labelflow::{Diagnostic, Severity, Span};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::Element;
use yew::Callback;

use super::Listeners;

#[wasm_bindgen(raw_module = "#page/editor.js")]
extern "C" {
    #[wasm_bindgen(js_name = Editor)]
    type View;
    #[wasm_bindgen(constructor, js_class = Editor)]
    fn new(
        parent: &Element,
        text: &str,
        on_update: JsValue,
        classify: JsValue,
        describe: JsValue,
    ) -> View;
    #[wasm_bindgen(method, js_name = setText)]
    fn set_text(this: &View, text: &str);
    /// Calls a method of www/js/editor-view.js.
    #[wasm_bindgen(method)]
    fn call(this: &View, method: &str, argument: JsValue);
}

/// What a hover says of an expression: pairs of a heading and a value.
#[derive(Clone, Serialize, serde::Deserialize)]
pub struct Description {
    pub span: Span,
    pub facts: Vec<(String, String)>,
}

/// A span as CodeMirror wants it, with whichever details the occasion has.
#[derive(Default, Serialize)]
struct Marked<'a> {
    from: u32,
    to: u32,
    class: Option<TokenClass>,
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
        let Listeners { on_edit, on_cursor, on_hover } = listeners;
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
        let classify = Closure::<dyn Fn(_, _) -> _>::new(classify).into_js_value();
        let view =
            View::new(parent, &text, on_update.into_js_value(), classify, describe.into_js_value());
        Editor { view, held }
    }

    pub(super) fn set_text(&self, text: &Rc<str>) {
        if self.held.borrow().text != *text {
            *self.held.borrow_mut() = Held::new(text.clone());
            self.view.set_text(text);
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
        self.view.call("setDiagnostics", to_js(&marks.collect::<Vec<_>>()));
    }

    pub(super) fn light(&self, spans: &[Span]) {
        let marks = spans.iter().map(|&span| mark(&self.held.borrow().offsets, span));
        self.view.call("light", to_js(&marks.collect::<Vec<_>>()));
    }

    pub fn move_cursor(&self, offset: u32) {
        let offset = self.held.borrow().offsets.to_units(offset);
        self.view.call("moveCursor", offset.into());
    }

    pub fn insert(&self, text: &str) {
        self.view.call("insert", text.into());
    }

    pub fn undo(&self) {
        self.view.call("undo", JsValue::UNDEFINED);
    }

    pub fn redo(&self) {
        self.view.call("redo", JsValue::UNDEFINED);
    }

    /// Describes the expression at the cursor, as a hover would.
    pub fn inspect(&self) {
        self.view.call("inspect", JsValue::UNDEFINED);
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.view.call("destroy", JsValue::UNDEFINED);
    }
}

fn classify(text: String, from: u32) -> JsValue {
    let offsets = Offsets::new(&text);
    let from = offsets.to_bytes(from);
    let has_colour =
        |class| !matches!(class, TokenClass::Name | TokenClass::Punctuation | TokenClass::Operator);
    let tokens = highlight(&text)
        .filter(|&(span, class)| span.end > from.max(span.start) && has_colour(class));
    let marks = tokens.map(|(span, class)| Marked { class: Some(class), ..mark(&offsets, span) });
    to_js(&marks.collect::<Vec<_>>())
}
