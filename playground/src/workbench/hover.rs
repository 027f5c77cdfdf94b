//! Asks the engine about the expression under the pointer.

use labelflow_worker::questions::hover::Describe;
use yew::prelude::*;

use crate::editor::Inquiry;
use crate::engine::Ticket;
use crate::listener::use_listener;
use crate::workspace::Workspace;

/// A listener that stays the same, and answers from the workbench as it then is.
#[hook]
pub fn use_hover(workspace: &Workspace) -> Callback<Inquiry> {
    let workspace = workspace.clone();
    let ticket = use_mut_ref(|| None::<Ticket>);
    use_listener(Callback::from(move |(offset, reply): Inquiry| {
        let Some(program) =
            workspace.program().filter(|program| *program == workspace.state.program)
        else {
            return reply.emit(None);
        };
        let deliver = move |answer: Result<_, _>| reply.emit(answer.ok().flatten());
        ticket.replace(Some(workspace.engine.ask(&Describe(program, offset), deliver)));
    }))
}
