//! One worker, and the messages of www/js/worker.js.

use gloo_events::EventListener;
use js_sys::{Array, Uint8Array};
use labelflow::Progress;
use serde_wasm_bindgen::from_value;
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};
use yew::Callback;

#[wasm_bindgen(raw_module = "#page/runtime.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = spawnWorker)]
    fn spawn_worker() -> Result<Worker, JsValue>;
}

pub enum Message {
    Answer(Vec<u8>),
    Progress(Option<Progress>),
    /// The starter cannot answer, and the whole engine is being fetched.
    NeedsEngine,
    HasEngine,
    /// The whole engine could not be fetched.
    Unavailable,
    Crash(String),
}

impl Message {
    fn read(message: &Array) -> Message {
        let body = message.get(1);
        match message.get(0).as_string().as_deref() {
            Some("answer") => Message::Answer(body.unchecked_into::<Uint8Array>().to_vec()),
            Some("progress") => Message::Progress(from_value(body).ok()),
            Some("needs-engine") => Message::NeedsEngine,
            Some("has-engine") => Message::HasEngine,
            Some("unavailable") => Message::Unavailable,
            _ => Message::Crash(body.as_string().unwrap_or_default()),
        }
    }
}

/// A worker that ends when dropped.
pub struct Thread {
    worker: Worker,
    _listeners: [EventListener; 2],
}

impl Thread {
    pub fn start(listener: Callback<Message>) -> Result<Thread, JsValue> {
        let worker = spawn_worker()?;
        let hear = listener.clone();
        let on_message = EventListener::new(&worker, "message", move |event| {
            hear.emit(Message::read(event.unchecked_ref::<MessageEvent>().data().unchecked_ref()));
        });
        let on_error = EventListener::new(&worker, "error", move |_| {
            listener.emit(Message::Crash("the worker failed".into()));
        });
        Ok(Thread { worker, _listeners: [on_message, on_error] })
    }

    pub fn ask(&self, name: &str, question: &[u8]) -> Result<(), JsValue> {
        self.worker.post_message(&Array::of2(&name.into(), &Uint8Array::from(question)))
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
