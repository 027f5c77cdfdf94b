//! Asking from a component.

use std::rc::Rc;

use yew::prelude::*;

use super::{Activity, Engine, Failure, Question};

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
    Q: Question,
{
    let kept = use_mut_ref(Reply::<Q>::empty);
    let redraw = use_force_update();
    if question.is_none() {
        *kept.borrow_mut() = Reply::empty();
    }
    let (last, failure) = (kept.borrow().last.clone(), kept.borrow().failure.clone());
    let mut reply = Reply { last, failure, is_current: false };
    reply.is_current = reply.failure.is_none() && reply.question() == question.as_ref();

    // Not an effect, so that the worker starts while the page is still being drawn.
    let _ticket = use_memo((engine.clone(), question), move |(engine, question)| {
        question.as_ref().map(|asked| {
            let question = asked.clone();
            engine.ask(asked, move |outcome| {
                let mut reply = kept.borrow_mut();
                reply.failure = outcome.as_ref().err().cloned();
                if let Ok(answer) = outcome {
                    reply.last = Some((question, Rc::new(answer)));
                }
                drop(reply);
                redraw.force_update();
            })
        })
    });
    reply
}
