//! The page's side: one question at a time goes to the worker, and the rest wait here.

use std::cell::RefCell;
use std::mem::{replace, take};
use std::rc::{Rc, Weak};

use gloo_timers::callback::Timeout;
use labelflow::Progress;
use labelflow_worker::{Listed, encode};
use wasm_bindgen_futures::spawn_local;
use yew::Callback;

use super::failure::{Failure, read_answer};
use super::thread::{Message, Thread, has_engine, load_engine};
use crate::browser::painted;

/// After this long, work is shown as in progress, or is ended if nobody waits for it.
const PATIENCE_MS: u32 = 300;

/// What the user should be told of the work.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Activity {
    /// There is none, or it has been quick so far.
    #[default]
    Quiet,
    Slow(Option<Progress>),
    /// A question waits for the engine's Wasm module to arrive.
    Fetching,
}

type Reply = Box<dyn FnOnce(Result<Vec<u8>, Failure>)>;

struct Job {
    id: u64,
    question: Vec<u8>,
    is_c: bool,
    is_urgent: bool,
    /// Nobody ever waited for it, and it is known to be quick once the worker has started.
    is_rehearsal: bool,
    /// Gone once nobody waits for the answer.
    reply: Option<Reply>,
}

struct Running {
    job: Job,
    slow: bool,
    progress: Option<Progress>,
    _patience: Option<Timeout>,
}

#[derive(Default)]
struct State {
    thread: Option<Thread>,
    running: Option<Running>,
    waiting: Vec<Job>,
    /// The engine's Wasm module is on its way.
    is_fetching: bool,
    /// An urgent answer is yet to be painted.
    is_pausing: bool,
    jobs_made: u64,
    on_activity: Callback<Activity>,
    was_working: bool,
    watcher: Callback<()>,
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

    pub fn ask<Q: Listed>(
        &self,
        question: &Q,
        reply: impl FnOnce(Result<Q::Answer, Failure>) + 'static,
    ) -> Ticket {
        self.ask_encoded(question, encode(question), reply)
    }

    /// For a caller that has the question's bytes already. They hold the whole program.
    pub(super) fn ask_encoded<Q: Listed>(
        &self,
        asked: &Q,
        question: Vec<u8>,
        reply: impl FnOnce(Result<Q::Answer, Failure>) + 'static,
    ) -> Ticket {
        let reply = move |answer: Result<Vec<u8>, Failure>| {
            reply(answer.and_then(|bytes| read_answer::<Q>(&bytes)));
        };
        self.enqueue((question, asked.is_about_c()), Q::IS_URGENT, Some(Box::new(reply)))
    }

    /// Asks a question whose answer is known, so that the worker is warm by the first edit.
    pub(super) fn rehearse(&self, question: &impl Listed) -> Ticket {
        self.enqueue((encode(question), question.is_about_c()), false, None)
    }

    /// Whether any question is open.
    pub fn is_working(&self) -> bool {
        let state = self.0.borrow();
        state.running.is_some() || !state.waiting.is_empty()
    }

    /// Tells `watcher`, in place of any earlier one, when [`is_working`](Self::is_working) changes.
    pub(super) fn watch(&self, watcher: Callback<()>) {
        self.0.borrow_mut().watcher = watcher;
    }

    /// Ends the work in hand. Every open question fails with [`Failure::Stopped`].
    pub fn stop(&self) {
        self.fail_all(&Failure::Stopped);
    }

    fn fail_all(&self, failure: &Failure) {
        let waiting = take(&mut self.0.borrow_mut().waiting);
        self.finish(Err(failure.clone()));
        fail(waiting, failure);
    }

    /// Ends the worker, and drops every open question unanswered.
    pub(super) fn close(&self) {
        // Dropped once the borrow has ended, since a reply may hold a ticket.
        let _closed = self.0.take();
    }

    fn enqueue(
        &self,
        (question, is_c): (Vec<u8>, bool),
        is_urgent: bool,
        reply: Option<Reply>,
    ) -> Ticket {
        let mut state = self.0.borrow_mut();
        state.jobs_made += 1;
        let id = state.jobs_made;
        state.waiting.push(Job {
            id,
            question,
            is_c,
            is_urgent,
            is_rehearsal: reply.is_none(),
            reply,
        });
        drop(state);
        self.advance();
        Ticket { engine: Rc::downgrade(&self.0), id }
    }

    fn withdraw(&self, id: u64) {
        let mut state = self.0.borrow_mut();
        state.waiting.retain(|job| job.id != id);
        let running = state.running.as_mut().filter(|running| running.job.id == id);
        // Quick work is left to finish, which keeps the worker and its cache.
        let must_end = running.is_some_and(|running| {
            running.job.reply = None;
            running.slow
        });
        drop(state);
        if must_end { self.finish(Err(Failure::Stopped)) } else { self.announce() }
    }

    /// Sends the next question if the worker is free.
    fn advance(&self) {
        let mut state = self.0.borrow_mut();
        let is_due = state.running.is_none() && !state.is_pausing && !state.waiting.is_empty();
        let is_c = state.waiting.first().is_some_and(|job| job.is_c);
        if is_due && !has_engine(is_c) {
            if !replace(&mut state.is_fetching, true) {
                self.fetch(is_c);
            }
        } else if is_due {
            let job = state.waiting.remove(0);
            self.send(&mut state.thread, &job);
            let engine = self.weakly();
            let lose_patience = move || _ = engine().inspect(Engine::lose_patience);
            let patience = (!job.is_rehearsal).then(|| Timeout::new(PATIENCE_MS, lose_patience));
            state.running = Some(Running { job, slow: false, progress: None, _patience: patience });
        }
        drop(state);
        self.announce();
    }

    fn fetch(&self, is_c: bool) {
        let engine = self.weakly();
        spawn_local(async move {
            let outcome = load_engine(is_c).await;
            let Some(engine) = engine() else { return };
            engine.0.borrow_mut().is_fetching = false;
            if let Err(cause) = outcome {
                let waiting = take(&mut engine.0.borrow_mut().waiting);
                fail(waiting, &Failure::Unavailable(cause.as_string().unwrap_or_default()));
            }
            engine.advance();
        });
    }

    fn announce(&self) {
        let is_working = self.is_working();
        let mut state = self.0.borrow_mut();
        let is_awaited = state.waiting.iter().any(|job| job.reply.is_some());
        let activity = match &state.running {
            Some(running) if running.slow => Activity::Slow(running.progress),
            None if state.is_fetching && is_awaited => Activity::Fetching,
            _ => Activity::Quiet,
        };
        let is_news = replace(&mut state.was_working, is_working) != is_working;
        let (on_activity, watcher) = (state.on_activity.clone(), state.watcher.clone());
        drop(state);
        on_activity.emit(activity);
        if is_news {
            watcher.emit(());
        }
    }

    fn send(&self, thread: &mut Option<Thread>, job: &Job) {
        let engine = self.weakly();
        let listen = move |message| engine().map_or((), |engine| engine.receive(message));
        thread.take_if(|thread| thread.is_c != job.is_c);
        thread.get_or_insert_with(|| Thread::start(listen.into(), job.is_c)).ask(&job.question);
    }

    fn weakly(&self) -> impl Fn() -> Option<Engine> + use<> {
        let state = Rc::downgrade(&self.0);
        move || state.upgrade().map(Engine)
    }

    fn receive(&self, message: Message) {
        match message {
            Message::Answer(answer) => self.finish(Ok(answer)),
            Message::Failure(failure @ Failure::Unavailable(_)) => self.fail_all(&failure),
            Message::Failure(failure) => self.finish(Err(failure)),
            Message::Progress(progress) => {
                if let Some(running) = &mut self.0.borrow_mut().running {
                    running.progress = progress;
                }
                self.announce();
            }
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

fn fail(jobs: Vec<Job>, failure: &Failure) {
    for reply in jobs.into_iter().filter_map(|job| job.reply) {
        reply(Err(failure.clone()));
    }
}
