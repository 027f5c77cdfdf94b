//! The row of tools over the editor.

use yew::prelude::*;

use crate::editor::Editor;
use crate::workspace::Workspace;

/// Each symbol, its name, and how to type it without the button.
const SYMBOLS: [(&str, &str, &str); 6] = [
    ("λ", "lambda", "\\"),
    ("∃", "exists", "exists"),
    ("→", "arrow", "->"),
    ("×", "times", "*"),
    ("…", "unknown integer", "..."),
    ("^", "label mark", "^"),
];

/// `is_open` says whether the syntax reference is.
pub fn tools(workspace: &Workspace, is_open: bool, on_reference: &Callback<bool>) -> Html {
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
    html! {
        <div class="source-tools">
            <span class="symbols">{ for SYMBOLS.iter().map(symbol) }</span>
            { tool("Undo", "Undo (Ctrl+Z)", Editor::undo) }
            { tool("Redo", "Redo (Ctrl+Shift+Z)", Editor::redo) }
            { tool("Inspect", "The type at the cursor, and what reaches it (Ctrl+I, or hover)", Editor::inspect) }
            <button type="button" class="quiet" aria-expanded={is_open.to_string()}
                onclick={on_reference.reform(move |_| !is_open)}>{ "Syntax" }</button>
        </div>
    }
}
