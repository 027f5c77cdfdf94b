//! What hovering an expression says of it.

use labelflow::Diagnostic;
use serde::{Deserialize, Serialize};
use yew::prelude::*;

use super::Bench;
use crate::editor::{Description, Inquiry};
use crate::engine::{Program, Question, Session, Ticket};
use crate::text::some_of;

const NAMES: usize = 12;

/// Asks about the expression at a byte offset.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Describe(Program, u32);

impl Question for Describe {
    type Answer = Option<Description>;

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        let Describe(program, offset) = self;
        let analyzed = session.analyzed(&program);
        let Some(reaching) = analyzed.reaching(offset) else { return Ok(None) };
        let mut facts = Vec::new();
        facts.extend(reaching.labelled_type.map(|text| ("Type".to_owned(), text)));
        facts.push(("Reached by".to_owned(), names(reaching.constructors)));
        for inner in reaching.inside {
            facts.push((format!("At {}", inner.label), names(inner.constructors)));
        }
        Ok(Some(Description { span: reaching.span, facts }))
    }
}

fn names(labels: Vec<String>) -> String {
    if labels.is_empty() { "nothing".to_owned() } else { some_of(labels.into_iter(), NAMES) }
}

/// A listener that stays the same, and answers from the workbench as it then is.
#[hook]
pub fn use_hover(bench: &Bench) -> Callback<Inquiry> {
    let latest = use_mut_ref(|| bench.clone());
    *latest.borrow_mut() = bench.clone();
    let ticket = use_mut_ref(|| None::<Ticket>);
    use_callback((), move |(offset, reply): Inquiry, ()| {
        let bench = latest.borrow().clone();
        let Some(program) = bench.program().filter(|program| *program == bench.state.program)
        else {
            return reply.emit(None);
        };
        let deliver = move |answer: Result<_, _>| reply.emit(answer.ok().flatten());
        ticket.replace(Some(bench.engine.ask(&Describe(program, offset), deliver)));
    })
}
