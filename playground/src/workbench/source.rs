//! The program's pane: the editor, its tools, its diagnostics and its packages.

use yew::prelude::*;

use super::diagnostics::diagnostics;
use super::hover::use_hover;
use super::packages::Packages;
use crate::editor::{Editor, EditorPane, Listeners};
use crate::workspace::{Action, Workspace};

/// Each symbol, its name, and how to type it without the button.
const SYMBOLS: [(&str, &str, &str); 6] = [
    ("λ", "lambda", "\\"),
    ("∃", "exists", "exists"),
    ("→", "arrow", "->"),
    ("×", "times", "*"),
    ("…", "unknown integer", "..."),
    ("^", "label mark", "^"),
];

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
    });
    let symbol = |&(symbol, name, typed): &(&'static str, &str, &str)| {
        let editor = workspace.editor.clone();
        html! {
            <button type="button" class="quiet symbol" aria-label={format!("Insert {name}")}
                title={format!("Insert {name} (or type {typed})")}
                onclick={move |_| editor.with(move |editor| editor.insert(symbol))}>{ symbol }</button>
        }
    };
    let tool = |name: &str, title: &'static str, command: fn(&Editor)| {
        let editor = workspace.editor.clone();
        html! { <button type="button" class="quiet" {title} onclick={move |_| editor.with(command)}>{ name }</button> }
    };
    let is_open = *reference;
    html! {
        <section class="source" aria-label="Source">
            <div class="source-tools">
                <span class="symbols">{ for SYMBOLS.iter().map(symbol) }</span>
                { tool("Undo", "Undo (Ctrl+Z)", Editor::undo) }
                { tool("Redo", "Redo (Ctrl+Shift+Z)", Editor::redo) }
                { tool("Inspect", "The type at the cursor, and what reaches it (Ctrl+I, or hover)", Editor::inspect) }
                <button type="button" class="quiet" aria-expanded={is_open.to_string()}
                    onclick={on_reference.reform(move |_| !is_open)}>{ "Syntax" }</button>
            </div>
            <EditorPane handle={workspace.editor.clone()} source={workspace.state.program.source.clone()}
                diagnostics={workspace.checked.current().map(|verdict| verdict.diagnostics.clone())}
                lit={workspace.state.pointing.source.clone()} listeners={(*listeners).clone()} />
            { diagnostics(workspace) }
            <Packages {workspace} />
        </section>
    }
}
