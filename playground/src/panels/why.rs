//! A path, hop by hop: why a flow exists, or where the nearest one goes wrong.

use labelflow::{Explanation, Hop, HopKind, Outcome};
use labelflow_worker::questions::why::{Explained, Unfold};
use yew::prelude::*;

use super::common::omitted_count;
use crate::engine::use_answer;
use crate::figure::Lit;
use crate::workspace::{Pointer, Workspace, status};

fn edges(path: &[Hop]) -> Vec<u32> {
    path.iter().filter_map(|hop| hop.edge).collect()
}

/// The path, as the graph should light it.
pub fn lit(explanation: &Explanation) -> Lit {
    let edges = edges(&explanation.path);
    if explanation.outcome == Outcome::Flows { Lit::Path(edges) } else { Lit::Wrong(edges) }
}

pub fn explanation(workspace: &Workspace) -> Html {
    if let Some(failure) = workspace.why.failure.as_ref().filter(|_| !workspace.has_error()) {
        return status::failure(failure, &workspace.retry);
    }
    let Some(Explained { explanation, omitted }) = workspace.why.answer().map(AsRef::as_ref) else {
        return Html::default();
    };
    let Explanation { from, to, outcome, message, path, brackets, clash, .. } = explanation;
    let clashing = clash.map_or(Vec::new(), |clash| vec![clash.open, clash.close]);
    let flows = *outcome == Outcome::Flows;
    html! {
        <div class={classes!("why", (!flows).then_some("why-not"))} role="status">
            <p><strong>{ if flows { "Why? " } else { "Why not? " } }</strong>{ message }</p>
            if !path.is_empty() {
                // The key folds everything up again when another question is asked.
                <p class="path" key={format!("{from} {to} {:?}", edges(path))}>
                    { node(from) }{ hops(workspace, path, &clashing) }{ node(&path[path.len() - 1].to) }
                </p>
            }
            { omitted_count(*omitted, "edge") }
            if !brackets.is_empty() {
                <p class="hint">{ "Its brackets read " }<code class="word">{ brackets }</code></p>
            }
        </div>
    }
}

fn node(name: &str) -> Html {
    html! { <code class="path-node">{ name }</code> }
}

/// A path without its two ends. A run of plain edges is folded, so that the brackets stand out.
fn hops(workspace: &Workspace, path: &[Hop], clashing: &[usize]) -> Html {
    let mut start = 0;
    let runs = path.chunk_by(|one, next| one.kind == HopKind::Plain && next.kind == HopKind::Plain);
    let parts = runs.map(|run| {
        let index = start;
        start += run.len();
        let clashes = clashing.contains(&index);
        html! { <>if index > 0 { { node(&run[0].from) } }<Leg {workspace} run={run.to_vec()} {clashes} /></> }
    });
    parts.collect()
}

#[derive(Properties, PartialEq)]
struct LegProps {
    workspace: Workspace,
    /// One hop, or several plain ones.
    run: Vec<Hop>,
    clashes: bool,
}

#[component]
fn Leg(LegProps { workspace, run, clashes }: &LegProps) -> Html {
    let open = use_state(|| false);
    let hop = &run[0];
    let derived = hop.edge.filter(|_| matches!(hop.kind, HopKind::Summary | HopKind::Copied));
    let program = workspace.why.question().map(|why| why.0.clone());
    let unfold =
        program.zip(derived).filter(|_| *open).map(|(program, edge)| Unfold(program, edge));
    let unfolded = use_answer(&workspace.engine, unfold);

    if run.len() == 1 && derived.is_none() {
        return arrow(workspace, hop, *clashes);
    }
    let (is_open, set) = (*open, open.setter());
    let site = hop.site.as_deref().unwrap_or_default();
    let (caption, what) = match hop.kind {
        HopKind::Summary => (format!("({site} … ){site}"), format!("the summary edge of {site}")),
        HopKind::Copied => (format!("copy {site}"), format!("the edge copied at {site}")),
        _ => (format!("{} edges", run.len()), format!("{} plain edges", run.len())),
    };
    let toggle = Pointer {
        class: classes!("hop", "folded", derived.map(|_| "derived")),
        source: run.iter().map(|hop| hop.span).collect(),
        graph: Lit::Path(edges(run)),
        onclick: Some(Callback::from(move |_| set.set(!is_open))),
        pressed: Some(is_open),
        label: Some(format!("Unfold {what}")),
        flow: None,
    };
    let inside = match (derived, unfolded.answer(), &unfolded.failure) {
        _ if !is_open => Html::default(),
        (None, ..) => {
            let step = |(index, hop): (usize, &Hop)| html! { <>if index > 0 { { node(&hop.from) } }{ arrow(workspace, hop, false) }</> };
            run.iter().enumerate().map(step).collect()
        }
        (_, _, Some(failure)) => status::failure(failure, &workspace.retry),
        (_, Some(path), _) => {
            html! { <>{ hops(workspace, &path.0, &[]) }{ omitted_count(path.1, "edge") }</> }
        }
        _ => Html::default(),
    };
    html! {
        <span class={classes!("leg", is_open.then_some("unfolded"))}>
            { toggle.around(workspace, if is_open { "fold".into() } else { caption.into() }) }{ inside }
        </span>
    }
}

fn arrow(workspace: &Workspace, hop: &Hop, clashes: bool) -> Html {
    let site = hop.site.as_deref().unwrap_or_default();
    let (caption, spoken) = match hop.kind {
        HopKind::Open => (format!("({site}"), format!("opens {site}")),
        HopKind::Close => (format!("){site}"), format!("closes {site}")),
        HopKind::Closing => ("closing".into(), "by a closing rule".into()),
        HopKind::Unified => ("=".into(), "is unified with".into()),
        _ => (String::new(), "flows to".into()),
    };
    let caption = if hop.edge.is_none() { format!("loop {caption}") } else { caption };
    let pointer = Pointer {
        class: classes!("hop", clashes.then_some("clash")),
        graph: Lit::Path(hop.edge.into_iter().collect()),
        label: Some(if clashes { format!("{spoken}, which clashes") } else { spoken }),
        ..Pointer::to(hop.span)
    };
    pointer.around(workspace, caption.into())
}
