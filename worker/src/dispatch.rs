//! The list of questions, and how a question and its answer travel as bytes.

use labelflow::{Diagnostic, Progress};
use serde::{Deserialize, Serialize};

use crate::question::Question;
use crate::questions;
use crate::session::{Cache, Session};

/// A question in the list below. Asking one that is not there fails to compile.
pub trait Listed: Question + Into<AnyQuestion> {}

/// Makes an enum with a variant for each question, and the one `match` that answers them.
macro_rules! list {
    ($($file:ident::$question:ident,)*) => {
        #[derive(Serialize, Deserialize)]
        pub enum AnyQuestion {
            $($question(questions::$file::$question),)*
        }

        impl AnyQuestion {
            fn answer(self, session: &mut Session) -> postcard::Result<Vec<u8>> {
                match self {
                    $(Self::$question(asked) => asked.encoded_answer(session),)*
                }
            }
        }

        $(
            impl Listed for questions::$file::$question {}

            impl questions::$file::$question {
                /// A function of its own, so that xtask/src/parts.rs can put it in a later part.
                #[inline(never)]
                fn encoded_answer(self, session: &mut Session) -> postcard::Result<Vec<u8>> {
                    postcard::to_allocvec(&self.answer(session))
                }
            }

            impl From<questions::$file::$question> for AnyQuestion {
                fn from(asked: questions::$file::$question) -> Self {
                    Self::$question(asked)
                }
            }
        )*
    };
}

list! {
    apply::Apply,
    apply::Measure,
    arrows::Aim,
    check::Check,
    check::Missed,
    compare::Compare,
    compare::CountFlows,
    constraints::ListConstraints,
    draw::Draw,
    exercise::Judge,
    exercise::ListChoices,
    export::AsJson,
    export::AsPicture,
    flows::ListFlows,
    graph_file::FindPath,
    graph_file::Solve,
    hover::Describe,
    marks::SuggestMarks,
    packages::Annotate,
    packages::ListPackages,
    races::FindRaces,
    run::Run,
    types::ListTypes,
    why::ReadPair,
    why::Why,
}

pub fn encode(question: &impl Listed) -> Vec<u8> {
    let question: AnyQuestion = question.clone().into();
    postcard::to_allocvec(&question).expect("questions are plain data")
}

pub type Responder = fn(&[u8], &mut Cache, &mut dyn FnMut(Progress)) -> postcard::Result<Vec<u8>>;

/// Answers an encoded question, and tells `on_progress` how the work goes.
pub fn respond(
    question: &[u8],
    cache: &mut Cache,
    on_progress: &mut dyn FnMut(Progress),
) -> postcard::Result<Vec<u8>> {
    postcard::from_bytes::<AnyQuestion>(question)?.answer(&mut Session::new(cache, on_progress))
}

/// The answer to a question of type `Q`, or the reason why the engine gives none.
pub fn decode<Q: Question>(answer: &[u8]) -> postcard::Result<Result<Q::Answer, Diagnostic>> {
    postcard::from_bytes(answer)
}
