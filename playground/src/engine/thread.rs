//! One worker, and the messages of www/js/worker.js.

use js_sys::Uint8Array;
use labelflow::Progress;
use wasm_bindgen::prelude::*;
use yew::Callback;

use super::failure::Failure;

#[wasm_bindgen(raw_module = "#page/runtime.js")]
extern "C" {
    #[wasm_bindgen(js_name = hasEngine)]
    pub fn has_engine(is_c: bool) -> bool;
    /// Its error is a sentence.
    #[wasm_bindgen(catch, js_name = loadEngine)]
    pub async fn load_engine(is_c: bool) -> Result<(), JsValue>;
}

#[wasm_bindgen(raw_module = "#page/thread.js")]
extern "C" {
    #[wasm_bindgen(js_name = Thread)]
    type Worker;
    #[wasm_bindgen(constructor, js_class = Thread)]
    fn new(listener: &Listener, is_c: bool) -> Worker;
    #[wasm_bindgen(method, js_class = Thread)]
    fn ask(this: &Worker, question: Uint8Array);
    #[wasm_bindgen(method, js_class = Thread)]
    fn end(this: &Worker);
}

/// Gets each message's kind and body.
type Listener = Closure<dyn Fn(String, JsValue)>;

pub enum Message {
    Answer(Vec<u8>),
    Progress(Option<Progress>),
    Failure(Failure),
}

impl Message {
    fn read(kind: &str, body: &JsValue) -> Message {
        let bytes = || body.unchecked_ref::<Uint8Array>().to_vec();
        let text = || body.as_string().unwrap_or_default();
        match kind {
            "answer" => Message::Answer(bytes()),
            "progress" => Message::Progress(postcard::from_bytes(&bytes()).ok()),
            "unavailable" => Message::Failure(Failure::Unavailable(text())),
            _ => Message::Failure(Failure::Crashed(text())),
        }
    }
}

/// A worker that ends when dropped.
pub struct Thread {
    worker: Worker,
    /// It runs the module for C.
    pub is_c: bool,
    _listener: Listener,
}

impl Thread {
    /// Needs the engine to have arrived.
    pub fn start(on_message: Callback<Message>, is_c: bool) -> Thread {
        let listener =
            Listener::new(move |kind: String, body| on_message.emit(Message::read(&kind, &body)));
        Thread { worker: Worker::new(&listener, is_c), is_c, _listener: listener }
    }

    pub fn ask(&self, question: &[u8]) {
        self.worker.ask(question.into());
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.worker.end();
    }
}
