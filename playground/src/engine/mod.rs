//! The engine, which runs in a worker, and the page's way of asking it.
//!
//! A question carries all that its answer depends on. The worker keeps nothing but a cache, so it
//! can be ended and replaced at any moment.
//!
//! Both cross as postcard bytes, whose codecs are far smaller than those for JavaScript objects. So
//! they cannot use serde's `flatten`, `untagged` or `skip_serializing_if`.

mod client;
mod hook;
mod thread;
mod worker;

use std::rc::Rc;

use labelflow::{Analysis, Diagnostic};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use client::{Activity, Engine, Failure, Ticket};
pub use hook::{Reply, use_answer, use_engine, use_is_working};
pub use worker::{Session, answer_any, answer_first};

/// A text, and how to analyse it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    pub source: Rc<str>,
    pub analysis: Analysis,
}

/// Something that the page asks. Each is listed in [`answer_any`].
pub trait Question: Serialize + DeserializeOwned + Clone + PartialEq + 'static {
    type Answer: Serialize + DeserializeOwned + 'static;

    /// Whether the next question should wait until this one's answer is on the screen.
    const IS_URGENT: bool = false;

    /// Runs in the worker. An answer must be small enough to draw: cut long lists short here.
    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic>;

    /// Tells the questions apart. Both sides come from one source and compiler, so they agree on it.
    fn name() -> &'static str {
        std::any::type_name::<Self>()
    }
}

/// The start of a list that may be too long to draw.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Capped<T> {
    pub items: Vec<T>,
    pub omitted: usize,
}

impl<T> Capped<T> {
    pub fn new(all: impl IntoIterator<Item = T>, most: usize) -> Self {
        Capped::mapped(all, most, |item| item)
    }

    /// Calls `make` only for the items that are kept.
    pub fn mapped<S>(
        all: impl IntoIterator<Item = S>,
        most: usize,
        make: impl FnMut(S) -> T,
    ) -> Self {
        let mut all = all.into_iter().fuse();
        Capped { items: all.by_ref().take(most).map(make).collect(), omitted: all.count() }
    }

    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Capped<U> {
        Capped { items: self.items.into_iter().map(change).collect(), omitted: self.omitted }
    }

    pub fn total(&self) -> usize {
        self.items.len() + self.omitted
    }
}
