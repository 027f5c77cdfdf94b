//! The page's side: one question at a time goes to the worker, and the rest wait here.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::{Rc, Weak};

use gloo_events::EventListener;
use gloo_timers::callback::Timeout;
use js_sys::{Array, Uint8Array};
use labelflow::{Diagnostic, Progress};
use serde_wasm_bindgen::from_value;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::{MessageEvent, Worker};
use yew::Callback;

use super::Question;
use crate::browser::painted;

/// After this long, work is shown as in progress, or is ended if nobody waits for it.
const PATIENCE_MS: u32 = 300;

#[wasm_bindgen(raw_module = "#page/runtime.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = spawnWorker)]
    fn spawn_worker() -> Result<Worker, JsValue>;
}

/// Why a question has no answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Refused(Box<Diagnostic>),
    Stopped,
    /// The question needs the whole engine, which could not be fetched.
    Unavailable,
    Crashed(String),
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Failure::Refused(why) => write!(f, "The engine says that {}.", why.message),
            Failure::Stopped => f.write_str("Stopped."),
            Failure::Unavailable => {
                f.write_str("Part of labelflow could not be loaded. Check the connection.")
            }
            Failure::Crashed(reason) => write!(
                f,
                "The engine broke down ({reason}) and has been replaced. Your text is safe."
            ),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Activity {
    #[default]
    Idle,
    Busy,
    /// Busy for long enough to say so.
    Slow(Option<Progress>),
}

type Reply = Box<dyn FnOnce(Result<Vec<u8>, Failure>)>;

struct Job {
    id: u64,
    message: Array,
    is_urgent: bool,
    /// Gone once nobody waits for the answer.
    reply: Option<Reply>,
}

struct Running {
    job: Job,
    slow: bool,
    progress: Option<Progress>,
    _patience: Timeout,
}

/// A worker that ends when dropped.
struct Thread {
    worker: Worker,
    _listeners: [EventListener; 2],
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

#[derive(Default)]
struct State {
    thread: Option<Thread>,
    running: Option<Running>,
    waiting: VecDeque<Job>,
    /// An urgent answer is yet to be painted.
    is_pausing: bool,
    jobs_made: u64,
    on_activity: Callback<Activity>,
}

/// A handle on one worker. Clones share it.
#[derive(Clone)]
pub struct Engine(Rc<RefCell<State>>);

impl PartialEq for Engine {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// Dropping a ticket withdraws its question, so a stale answer is never delivered.
#[must_use]
pub struct Ticket {
    engine: Weak<RefCell<State>>,
    id: u64,
}

impl Drop for Ticket {
    fn drop(&mut self) {
        if let Some(state) = self.engine.upgrade() {
            Engine(state).withdraw(self.id);
        }
    }
}

impl Engine {
    pub fn new(on_activity: Callback<Activity>) -> Self {
        Engine(Rc::new(RefCell::new(State { on_activity, ..State::default() })))
    }

    pub fn ask<Q: Question>(
        &self,
        question: &Q,
        reply: impl FnOnce(Result<Q::Answer, Failure>) + 'static,
    ) -> Ticket {
        let question = postcard::to_allocvec(question).expect("questions are plain data");
        let decode = |answer: Vec<u8>| match postcard::from_bytes::<Result<_, Diagnostic>>(&answer)
        {
            Ok(answer) => answer.map_err(|refusal| Failure::Refused(Box::new(refusal))),
            Err(error) => Err(Failure::Crashed(error.to_string())),
        };
        let reply = Box::new(move |answer: Result<_, _>| reply(answer.and_then(decode)));
        self.enqueue(Q::name(), Q::IS_URGENT, &question, reply)
    }

    /// Ends the work in hand. Every open question fails with [`Failure::Stopped`].
    pub fn stop(&self) {
        let waiting = std::mem::take(&mut self.0.borrow_mut().waiting);
        self.finish(Err(Failure::Stopped));
        for reply in waiting.into_iter().filter_map(|job| job.reply) {
            reply(Err(Failure::Stopped));
        }
    }

    fn enqueue(&self, name: &str, is_urgent: bool, question: &[u8], reply: Reply) -> Ticket {
        let message = Array::of2(&name.into(), &Uint8Array::from(question));
        let mut state = self.0.borrow_mut();
        state.jobs_made += 1;
        let id = state.jobs_made;
        state.waiting.push_back(Job { id, message, is_urgent, reply: Some(reply) });
        drop(state);
        self.advance();
        Ticket { engine: Rc::downgrade(&self.0), id }
    }

    fn withdraw(&self, id: u64) {
        let mut state = self.0.borrow_mut();
        state.waiting.retain(|job| job.id != id);
        let Some(running) = state.running.as_mut().filter(|running| running.job.id == id) else {
            return;
        };
        running.job.reply = None;
        // Quick work is left to finish, which keeps the worker and its cache.
        if running.slow {
            drop(state);
            self.finish(Err(Failure::Stopped));
        }
    }

    /// Sends the next question if the worker is free.
    fn advance(&self) {
        let mut state = self.0.borrow_mut();
        if state.running.is_none()
            && !state.is_pausing
            && let Some(job) = state.waiting.pop_front()
        {
            let sent = self.send(&mut state.thread, &job.message);
            let engine = self.weakly();
            let patience = Timeout::new(PATIENCE_MS, move || {
                engine().inspect(Engine::lose_patience);
            });
            state.running = Some(Running { job, slow: false, progress: None, _patience: patience });
            if sent.is_err() {
                drop(state);
                let reason = "this browser would not start a worker";
                return self.finish(Err(Failure::Crashed(reason.into())));
            }
        }
        let activity = match &state.running {
            None if state.waiting.is_empty() => Activity::Idle,
            None | Some(Running { slow: false, .. }) => Activity::Busy,
            Some(running) => Activity::Slow(running.progress),
        };
        let on_activity = state.on_activity.clone();
        drop(state);
        on_activity.emit(activity);
    }

    fn send(&self, thread: &mut Option<Thread>, message: &Array) -> Result<(), JsValue> {
        let thread = match thread {
            Some(thread) => thread,
            None => thread.insert(self.start_thread()?),
        };
        thread.worker.post_message(message)
    }

    fn start_thread(&self) -> Result<Thread, JsValue> {
        let worker = spawn_worker()?;
        let engine = self.weakly();
        let on_message = EventListener::new(&worker, "message", move |event| {
            let message = event.unchecked_ref::<MessageEvent>().data().unchecked_into::<Array>();
            engine().inspect(|engine| engine.receive(&message));
        });
        let engine = self.weakly();
        let on_error = EventListener::new(&worker, "error", move |_| {
            let failure = Failure::Crashed("the worker failed".into());
            engine().inspect(|engine| engine.finish(Err(failure)));
        });
        Ok(Thread { worker, _listeners: [on_message, on_error] })
    }

    fn weakly(&self) -> impl Fn() -> Option<Engine> + use<> {
        let state = Rc::downgrade(&self.0);
        move || state.upgrade().map(Engine)
    }

    fn receive(&self, message: &Array) {
        let body = message.get(1);
        match message.get(0).as_string().as_deref() {
            Some("answer") => self.finish(Ok(body.unchecked_into::<Uint8Array>().to_vec())),
            Some("progress") => {
                if let Some(running) = &mut self.0.borrow_mut().running {
                    running.progress = from_value(body).ok();
                }
                self.advance();
            }
            Some("waiting") => {}
            Some("unavailable") => self.finish(Err(Failure::Unavailable)),
            _ => self.finish(Err(Failure::Crashed(body.as_string().unwrap_or_default()))),
        }
    }

    fn resume(&self) {
        self.0.borrow_mut().is_pausing = false;
        self.advance();
    }

    fn lose_patience(&self) {
        let wanted = self.0.borrow_mut().running.as_mut().is_some_and(|running| {
            running.slow = true;
            running.job.reply.is_some()
        });
        if wanted { self.advance() } else { self.finish(Err(Failure::Stopped)) }
    }

    /// Ends the running job. After a failure the worker is busy or broken, so it goes too.
    fn finish(&self, outcome: Result<Vec<u8>, Failure>) {
        let mut state = self.0.borrow_mut();
        let running = state.running.take();
        if outcome.is_err() {
            state.thread = None;
        } else if running.as_ref().is_some_and(|it| it.job.is_urgent && it.job.reply.is_some()) {
            state.is_pausing = true;
            let engine = self.weakly();
            spawn_local(async move {
                painted().await;
                engine().inspect(Engine::resume);
            });
        }
        drop(state);
        if let Some(reply) = running.and_then(|running| running.job.reply) {
            reply(outcome);
        }
        self.advance();
    }
}
