//! Asking from a component.

use std::rc::Rc;

use labelflow_worker::{Listed, Question, encode};
use yew::prelude::*;

use super::client::{Activity, Engine};
use super::failure::{Failure, read_answer};
use super::prepared;

/// What has come of a question that changes over time. The last answer stays while a new question
/// is open and after one fails, so that nothing flickers.
pub struct Reply<Q: Question> {
    last: Option<(Q, Rc<Q::Answer>)>,
    /// Why the question that ended last has no answer.
    pub failure: Option<Failure>,
    is_current: bool,
}

impl<Q: Question> Reply<Q> {
    fn empty() -> Self {
        Reply { last: None, failure: None, is_current: false }
    }

    fn receive(&mut self, question: Q, outcome: Result<Q::Answer, Failure>) {
        self.failure = outcome.as_ref().err().cloned();
        if let Ok(answer) = outcome {
            self.last = Some((question, Rc::new(answer)));
        }
    }

    /// The last answer, which may be to an earlier question.
    pub fn answer(&self) -> Option<&Rc<Q::Answer>> {
        self.last.as_ref().map(|(_, answer)| answer)
    }

    /// The question that [`answer`](Self::answer) answers.
    pub fn question(&self) -> Option<&Q> {
        self.last.as_ref().map(|(question, _)| question)
    }

    /// The answer to the question as it now stands.
    pub fn current(&self) -> Option<&Rc<Q::Answer>> {
        self.answer().filter(|_| self.is_current)
    }
}

impl<Q: Question> PartialEq for Reply<Q> {
    fn eq(&self, other: &Self) -> bool {
        let key = |reply: &Self| (reply.answer().map(Rc::as_ptr), reply.is_current);
        key(self) == key(other) && self.failure == other.failure
    }
}

/// An engine for as long as the component is mounted, what it is doing, and a way to put a new one
/// in its place, which asks every question again.
#[hook]
pub fn use_engine() -> (Engine, Activity, Callback<()>) {
    let activity = use_state_eq(Activity::default);
    let on_activity = use_callback(activity.setter(), |now, activity| activity.set(now));
    let engine = use_state(|| Engine::new(on_activity.clone()));
    // Listeners that the browser has yet to collect hold the engine, and would keep its worker.
    use_effect_with((*engine).clone(), |engine| {
        let engine = engine.clone();
        move || engine.close()
    });
    let retry = use_callback(engine.setter(), move |(), engine| {
        engine.set(Engine::new(on_activity.clone()))
    });
    ((*engine).clone(), *activity, retry)
}

/// Whether any question is open. This changes twice for each, so it redraws only the one component
/// that calls this.
#[hook]
pub fn use_is_working(engine: &Engine) -> bool {
    let redraw = use_force_update();
    engine.watch(Callback::from(move |()| redraw.force_update()));
    engine.is_working()
}

/// Asks whenever the question changes, and withdraws it on a change and on unmounting.
#[hook]
pub fn use_answer<Q>(engine: &Engine, question: Option<Q>) -> Reply<Q>
where
    Q: Listed,
{
    let kept = use_mut_ref(Reply::<Q>::empty);
    let redraw = use_force_update();

    // Not an effect, so that the worker starts while the page is still being drawn.
    let ticket = use_memo((engine.clone(), question.clone()), |(engine, question)| {
        let Some(asked) = question else {
            *kept.borrow_mut() = Reply::empty();
            return None;
        };
        let encoded = encode(asked);
        if let Some(answer) = prepared::answer(&encoded, asked.is_about_c()) {
            kept.borrow_mut().receive(asked.clone(), read_answer::<Q>(&answer));
            return None;
        }
        let (kept, question) = (kept.clone(), asked.clone());
        Some(engine.ask_encoded(asked, encoded, move |outcome| {
            kept.borrow_mut().receive(question, outcome);
            redraw.force_update();
        }))
    });
    let unasked = question.clone().filter(|_| ticket.is_none());
    use_effect_with((engine.clone(), unasked), |(engine, unasked)| {
        let ticket = unasked.as_ref().map(|question| engine.rehearse(question));
        move || drop(ticket)
    });

    let kept = kept.borrow();
    let is_current = kept.failure.is_none() && kept.question() == question.as_ref();
    Reply { last: kept.last.clone(), failure: kept.failure.clone(), is_current }
}
