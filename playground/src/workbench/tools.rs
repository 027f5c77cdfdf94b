//! The row of tools over the editor.

use labelflow::Language;
use yew::prelude::*;

use crate::browser::command_key;
use crate::editor::{Editor, EditorRef};
use crate::overlay::{Menu, entry};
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

/// `is_open` says whether the syntax reference is.
pub fn tools(workspace: &Workspace, is_open: bool, on_reference: &Callback<bool>) -> Html {
    let (editor, language) = (workspace.editor.clone(), workspace.state.program.language);
    let switch = workspace.dispatch.reform(Action::ReadAs);
    let hint = match language {
        Language::C => "Click an access to see who else makes one.",
        _ => "Click any part to see what flows there.",
    };
    html! {
        <div class="source-tools">
            if language != Language::Lf {
                <span class="language">{ language.title() }</span>
            }
            <p class="hint">{ hint }</p>
            <Menu name="Edit" entries={move |()| edits(&editor, language, switch.clone())} />
            <button type="button" class="quiet" aria-expanded={is_open.to_string()}
                onclick={on_reference.reform(move |_| !is_open)}>{ "Syntax" }</button>
        </div>
    }
}

fn edits(editor: &EditorRef, language: Language, switch: Callback<Language>) -> Html {
    let symbol = |&(symbol, name, typed): &(&'static str, &str, &str)| {
        let editor = editor.clone();
        html! {
            <button type="button" class="quiet" aria-label={format!("Insert {name}")}
                title={format!("Insert {name} (or type {typed})")}
                onclick={move |_| editor.with(move |editor| editor.insert(symbol))}>{ symbol }</button>
        }
    };
    let tool = |name: &str, keys: &str, command: fn(&Editor)| {
        let editor = editor.clone();
        let keys = keys.replace("Ctrl+", &command_key());
        entry(name, &keys, Some(Callback::from(move |_| editor.with(command))))
    };
    let read_as = |&other: &Language| {
        let (name, ending) =
            (format!("Read as {}", other.title()), format!("as a .{} file", other.name()));
        entry(&name, &ending, Some(switch.reform(move |_| other)))
    };
    html! {
        <>
            { tool("Undo", "Ctrl+Z", Editor::undo) }
            { tool("Redo", "Ctrl+Shift+Z", Editor::redo) }
            { tool("Ask", "what flows at the cursor: Ctrl+Enter", Editor::ask) }
            { tool("Inspect", "at the cursor: Ctrl+I", Editor::inspect) }
            { for Language::ALL.iter().filter(|&&other| other != language).map(read_as) }
            if language == Language::Lf {
                <h2>{ "Insert" }</h2>
                <div class="symbols" translate="no">{ for SYMBOLS.iter().map(symbol) }</div>
            }
        </>
    }
}
