//! Asking from a component.

use std::rc::Rc;

use yew::prelude::*;

use super::{Engine, Failure, Question};

/// A question, with what came of it.
pub struct Asked<Q: Question> {
    pub question: Q,
    pub answer: Result<Q::Answer, Failure>,
    /// Asks again, after a failure.
    pub retry: Callback<()>,
}

/// The latest answer. While a new question is open the last answer stays, so that nothing
/// flickers: its `question` tells whether it is current.
#[hook]
pub fn use_answer<Q>(engine: &Engine, question: Option<Q>) -> Option<Rc<Asked<Q>>>
where
    Q: Question,
{
    let latest = use_state(|| None);
    let attempt = use_state(|| 0_u32);
    let wanted = question.is_some();
    let deliver = latest.setter();
    use_effect_with((engine.clone(), question, *attempt), move |(engine, question, _)| {
        let retry = Callback::from(move |()| attempt.set(*attempt + 1));
        let ticket = question.as_ref().map(|asked| {
            let question = asked.clone();
            engine.ask(asked, move |answer| {
                deliver.set(Some(Rc::new(Asked { question, answer, retry })));
            })
        });
        move || drop(ticket)
    });
    (*latest).clone().filter(|_| wanted)
}
