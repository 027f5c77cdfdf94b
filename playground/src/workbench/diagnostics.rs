//! The errors, warnings and notes under the editor.

use labelflow::{Code, Diagnostic, Severity};
use labelflow_worker::Pair;
use yew::prelude::*;

use crate::engine::Failure;
use crate::figure::Lit;
use crate::terms::explained;
use crate::text::{flow, prose};
use crate::workspace::{Action, Pointer, Workspace};

pub fn diagnostics(workspace: &Workspace) -> Html {
    if workspace.state.purpose().is_some() {
        return refusal(workspace);
    }
    let all = workspace
        .verdict()
        .filter(|_| !workspace.is_behind())
        .map_or(&[][..], |verdict| &verdict.diagnostics);
    html! {
        <div class="diagnostics" aria-live="polite">
            { other_language(workspace) }
            { for all.iter().enumerate().map(|(index, each)| diagnostic(workspace, each, index == 0)) }
            { missed(workspace) }
        </div>
    }
}

/// A use of the analysis has errors of its own, since it may allow free variables.
fn refusal(workspace: &Workspace) -> Html {
    let Some(Failure::Refused(error)) = &workspace.applied.failure else { return Html::default() };
    html! { <div class="diagnostics" role="alert">{ other_language(workspace) }{ diagnostic(workspace, error, true) }</div> }
}

fn diagnostic(workspace: &Workspace, diagnostic: &Diagnostic, is_first: bool) -> Html {
    // Each term is a stop for the Tab key, so later messages do not repeat them.
    let worded = if is_first { explained } else { prose };
    let Diagnostic { code, line, column, span, message, help, related, text, .. } = diagnostic;
    let place =
        |line, column, span| Pointer::to(span).around(workspace, format!("{line}:{column}").into());
    let (class, heading) = match (diagnostic.severity, code) {
        (Severity::Note, _) => ("note", "Note"),
        (Severity::Warning, _) => ("caution", "Warning"),
        (_, Code::Escape) => ("error", "Rejected"),
        (_, Code::Unsupported) => ("error", "Unsupported"),
        (_, Code::Limit) => ("error", "Too large"),
        _ => ("error", "Error"),
    };
    html! {
        <div class={classes!("diagnostic", class)} data-diagnostic={code.name()}>
            <p><strong>{ heading }</strong>{ " at " }{ place(line, column, *span) }{ ": " }{ worded(message) }</p>
            for other in related {
                <p class="detail">{ place(&other.line, &other.column, other.span) }{ ": " }{ prose(&other.message) }</p>
            }
            if !text.path.is_empty() {
                <p class="detail">{ "Path: " }<code>{ text.path.join(" → ") }</code></p>
            }
            if let Some(help) = help {
                <p class="detail">{ worded(help) }</p>
            }
        </div>
    }
}

fn other_language(workspace: &Workspace) -> Html {
    let suited = workspace.verdict().and_then(|it| it.suits).filter(|_| !workspace.is_behind());
    let Some(other) = suited else { return Html::default() };
    let name = other.title();
    html! {
        <p class="diagnostic note other-language">
            <span>{ format!("This text looks like {name}.") }</span>
            <button type="button" onclick={workspace.on(Action::ReadAs(other))}>{ format!("Read it as {name}") }</button>
        </p>
    }
}

/// What the escape check is for.
fn missed(workspace: &Workspace) -> Html {
    let Some(missed) = workspace.missed.answer().filter(|missed| !missed.is_empty()) else {
        return Html::default();
    };
    let chip = |Pair { from, to, from_text, to_text, .. }: &Pair| {
        let graph = Lit::Flow { from: from.clone(), to: to.clone() };
        let onclick = Some(workspace.on(Action::Explain(Some((from.clone(), to.clone())))));
        Pointer { class: "chip".into(), graph, onclick, ..Pointer::default() }
            .around(workspace, flow(from_text, to_text, true))
    };
    html! {
        <p class="diagnostic error missed">
            { "The check is right: a real run shows " }{ for missed.iter().map(chip) }{ ", which this graph misses." }
        </p>
    }
}
