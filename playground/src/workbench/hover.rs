//! Says what the token under the pointer means, and asks the engine about its expression.

use labelflow::internal::{TokenClass, highlight};
use labelflow::{Language, Source};
use labelflow_worker::questions::hover::{Describe, Description};
use yew::prelude::*;

use crate::editor::Inquiry;
use crate::engine::Ticket;
use crate::listener::use_listener;
use crate::terms::meaning_of;
use crate::workspace::Workspace;

/// A listener that stays the same, and answers from the workbench as it then is.
#[hook]
pub fn use_hover(workspace: &Workspace) -> Callback<Inquiry> {
    let workspace = workspace.clone();
    let ticket = use_mut_ref(|| None::<Ticket>);
    use_listener(Callback::from(move |(offset, reply): Inquiry| {
        let token = token_at(workspace.state.program.input(), offset);
        // Just after an edit, the answer waits for the check of the new text.
        let program = workspace.state.program.clone();
        let deliver =
            move |answer: Result<_, _>| reply.emit(joined(token.clone(), answer.ok().flatten()));
        ticket.replace(Some(workspace.engine.ask(&Describe(program, offset), deliver)));
    }))
}

/// A meaning is a fact with no heading. It needs no engine, so a faulty program has it too.
fn token_at(source: Source, offset: u32) -> Option<Description> {
    let (span, class) = highlight(source).find(|(span, _)| offset < span.end)?;
    let token = match class {
        _ if offset < span.start => return None,
        TokenClass::Name => return None,
        // The glossary speaks of the calculus, where the same signs mean other things.
        _ if source.language != Language::Lf => return None,
        TokenClass::Label => "^",
        _ => &source.text[span.range()],
    };
    Some(Description { span, facts: vec![(String::new(), meaning_of(token)?)] })
}

fn joined(token: Option<Description>, expression: Option<Description>) -> Option<Description> {
    let Some(mut expression) = expression else { return token };
    expression.facts.splice(..0, token.into_iter().flat_map(|token| token.facts));
    Some(expression)
}
