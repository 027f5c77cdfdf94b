//! Why a question has no answer.

use labelflow::Diagnostic;
use labelflow_worker::{Question, decode};

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Refused(Box<Diagnostic>),
    Stopped,
    /// The engine could not be fetched or started, for the reason in this sentence.
    Unavailable(String),
    Crashed(String),
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Failure::Refused(why) => write!(f, "The engine says that {}.", why.message),
            Failure::Stopped => f.write_str("Stopped."),
            Failure::Unavailable(cause) => f.write_str(cause),
            Failure::Crashed(reason) => write!(
                f,
                "The engine broke down ({reason}) and has been replaced. Your text is safe."
            ),
        }
    }
}

/// What the bytes of an answer say.
pub fn read_answer<Q: Question>(bytes: &[u8]) -> Result<Q::Answer, Failure> {
    match decode::<Q>(bytes) {
        Ok(answer) => answer.map_err(|refusal| Failure::Refused(Box::new(refusal))),
        Err(error) => Err(Failure::Crashed(error.to_string())),
    }
}
