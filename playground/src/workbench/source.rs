//! The program's pane: the editor, its tools, its diagnostics and its packages.

use labelflow::internal::Topic;
use yew::prelude::*;

use super::arrows::overlay;
use super::diagnostics::diagnostics;
use super::hover::use_hover;
use super::marks::Marks;
use super::packages::Packages;
use super::tools::tools;
use crate::editor::{EditorPane, Listeners};
use crate::workspace::{Action, Workspace};

#[derive(Properties, PartialEq)]
pub struct Props {
    pub workspace: Workspace,
    /// Whether the syntax reference is open.
    pub reference: bool,
    pub on_reference: Callback<bool>,
}

#[component]
pub fn Source(Props { workspace, reference, on_reference }: &Props) -> Html {
    let on_hover = use_hover(workspace);
    let listeners = use_memo((), |()| Listeners {
        on_edit: workspace.dispatch.reform(Action::Edit),
        on_cursor: workspace.dispatch.reform(Action::Cursor),
        on_hover,
        on_ask: workspace.dispatch.reform(|span: Option<_>| Action::Choose(span.map(Topic::at))),
        on_follow: workspace.dispatch.reform(Action::Follow),
    });
    html! {
        <section class="source" aria-label="Source">
            { tools(workspace, *reference, on_reference) }
            <EditorPane handle={workspace.editor.clone()} source={workspace.state.program.source.clone()}
                language={workspace.state.program.language}
                diagnostics={workspace.diagnostics()}
                unreached={workspace.checked.current().map(|verdict| verdict.unreached.clone())}
                lit={workspace.state.pointing.source.clone()} overlay={overlay(workspace)}
                listeners={(*listeners).clone()} />
            { diagnostics(workspace) }
            <Marks {workspace} />
            <Packages {workspace} />
        </section>
    }
}
