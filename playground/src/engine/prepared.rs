//! Answers that come with a page, so that its first picture needs no engine.
//!
//! The build draws each page while it can ask the engine directly, and keeps what it was told. In
//! the browser the same views ask the same questions, and find their answers here.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};
use yew::Callback;

/// Encoded questions, each with its encoded answer.
#[derive(Default, Serialize, Deserialize)]
pub struct Answers(Vec<(Vec<u8>, Vec<u8>)>);

/// Answers an encoded question at once, given whether it is about C.
pub type Oracle = Callback<(Vec<u8>, bool), Vec<u8>>;

thread_local! {
    static ANSWERS: RefCell<Answers> = RefCell::default();
    static ORACLE: RefCell<Option<Oracle>> = RefCell::default();
}

/// Gives what `drawing` gives, and the answers that it needed.
pub async fn record<T>(oracle: Oracle, drawing: impl Future<Output = T>) -> (T, Answers) {
    ORACLE.set(Some(oracle));
    let drawn = drawing.await;
    ORACLE.set(None);
    (drawn, ANSWERS.take())
}

pub fn provide(answers: Answers) {
    ANSWERS.set(answers);
}

pub(super) fn answer(question: &[u8], is_c: bool) -> Option<Vec<u8>> {
    ANSWERS.with_borrow_mut(|Answers(known)| {
        if let Some((_, answer)) = known.iter().find(|(asked, _)| asked == question) {
            return Some(answer.clone());
        }
        let answer = ORACLE.with_borrow(Clone::clone)?.emit((question.to_vec(), is_c));
        known.push((question.to_vec(), answer.clone()));
        Some(answer)
    })
}
