//! One worker, and the messages of www/js/worker.js.

use gloo_events::EventListener;
use js_sys::{Array, Uint8Array};
use labelflow::Progress;
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};
use yew::Callback;

#[wasm_bindgen(raw_module = "#page/runtime.js")]
extern "C" {
    #[wasm_bindgen(js_name = hasEngine)]
    pub fn has_engine() -> bool;
    #[wasm_bindgen(catch, js_name = loadEngine)]
    pub async fn load_engine() -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = spawnWorker)]
    fn spawn_worker() -> Result<Worker, JsValue>;
}

pub enum Message {
    Answer(Vec<u8>),
    Progress(Option<Progress>),
    Crash(String),
}

impl Message {
    fn read(message: &Array) -> Message {
        let body = message.get(1);
        let bytes = || body.unchecked_ref::<Uint8Array>().to_vec();
        match message.get(0).as_string().as_deref() {
            Some("answer") => Message::Answer(bytes()),
            Some("progress") => Message::Progress(postcard::from_bytes(&bytes()).ok()),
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
    /// Needs the engine to have arrived.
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

    pub fn ask(&self, question: &[u8]) -> Result<(), JsValue> {
        self.worker.post_message(&Uint8Array::from(question))
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
