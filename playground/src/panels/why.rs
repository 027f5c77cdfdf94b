//! A path, hop by hop: why a flow exists, or where the nearest one goes wrong. It is read off the
//! figure, so it goes through the nodes that are drawn.

use std::rc::Rc;

use labelflow::internal::Topic;
use labelflow::internal::figure::{EdgeIx, EdgeStyle, Figure, FigureKind, NodeIx, Row};
use labelflow::{Explanation, Outcome};
use yew::prelude::*;

use crate::figure::{Lit, phrase};
use crate::text::prose;
use crate::workspace::{Action, Asking, Pointer, Workspace, status};

/// Why, for the pair of labels that is chosen.
pub fn of_pair(workspace: &Workspace) -> Html {
    if let Some(failure) = workspace.why.failure.as_ref().filter(|_| !workspace.has_error()) {
        return status::failure(failure, &workspace.retry);
    }
    let (Some(explanation), Some(figure)) = (workspace.why.answer(), workspace.figure()) else {
        return Html::default();
    };
    let Explanation { from, to, outcome, message, path, text, clash, .. } = &**explanation;
    let is_in_tree = figure.kind == FigureKind::Trees;
    if is_in_tree && workspace.followed().is_some() {
        // The question's card has it.
        return Html::default();
    }
    let clashes =
        clash.iter().flat_map(|at| [at.open, at.close]).filter_map(|at| path.get(at)?.edge);
    let clashing = figure.follow(&clashes.collect::<Vec<_>>()).unwrap_or_default();
    let draw = Asking { chosen: Some(from.clone()), ..Asking::drawn(Topic::Label(to.clone())) };
    let rest = html! {
        <>
            if let Some((edges, _)) = workspace.followed() {
                { drawn_path(workspace, figure, &edges, &clashing) }
            } else if !path.is_empty() && !is_in_tree && workspace.drawn.current().is_some() {
                <button type="button" onclick={workspace.on(Action::Ask(draw))}>{ "Draw the path" }</button>
            }
            if !text.brackets.is_empty() {
                <p class="hint">{ "Its brackets read " }<code class="word">{ &text.brackets }</code></p>
            }
        </>
    };
    frame(*outcome == Outcome::Flows, prose(message), rest)
}

/// Why, for the arrow that is open in a question's tree.
pub fn of_trail(workspace: &Workspace) -> Option<Html> {
    let (figure, asking) = (workspace.figure()?, workspace.state.question());
    let chosen = asking.chosen?;
    if let Some(value) = asking.pathless {
        let sentence = html! { <>{ "No path leads here from " }<code>{ value }</code>{ ", even if brackets are ignored." }</> };
        return Some(frame(false, sentence, Html::default()));
    }
    let trail = figure.trail(&chosen)?;
    let sentence = phrase(&figure.step(trail.step)?.sentence);
    Some(frame(trail.flows, sentence, drawn_path(workspace, figure, &trail.edges, &[])))
}

fn frame(flows: bool, sentence: Html, rest: Html) -> Html {
    html! {
        <section class={classes!("why", (!flows).then_some("why-not"))} role="status">
            <p><strong>{ if flows { "Why? " } else { "Why not? " } }</strong>{ sentence }</p>
            { rest }
        </section>
    }
}

fn drawn_path(
    workspace: &Workspace,
    figure: &Rc<Figure>,
    edges: &[EdgeIx],
    clashing: &[EdgeIx],
) -> Html {
    let Some(start) = edges.first().map(|&edge| figure.edges[edge].from) else {
        return Html::default();
    };
    let end = figure.edges[edges[edges.len() - 1]].to;
    html! {
        // The key folds everything up again when another question is asked.
        <p class="path" key={format!("{edges:?}")}>
            { node(figure, start) }{ hops(workspace, figure, (start, edges), clashing) }{ node(figure, end) }
        </p>
    }
}

fn node(figure: &Figure, node: NodeIx) -> Html {
    let node = &figure.nodes[node];
    let summary = node.rows.iter().find_map(|row| match row {
        Row::Summary([from, to]) => Some(format!("{from} ⇢ {to}")),
        Row::Words(_) => None,
    });
    html! { <code class={classes!("path-node", summary.as_ref().map(|_| "boxed"))} title={summary.clone()}>{ &node.text }</code> }
}

/// A path without its two ends. A renaming may be followed against its direction.
fn hops(
    workspace: &Workspace,
    figure: &Rc<Figure>,
    (mut at, edges): (NodeIx, &[EdgeIx]),
    clashing: &[EdgeIx],
) -> Html {
    let hop = |(index, &edge): (usize, &EdgeIx)| {
        let (here, ends) = (at, &figure.edges[edge]);
        at = if ends.from == here { ends.to } else { ends.from };
        html! {
            <>
                if index > 0 { { node(figure, here) } }
                <Hop {workspace} figure={figure.clone()} {edge} clashes={clashing.contains(&edge)} />
            </>
        }
    };
    edges.iter().enumerate().map(hop).collect()
}

#[derive(Properties, PartialEq)]
struct HopProps {
    workspace: Workspace,
    figure: Rc<Figure>,
    edge: EdgeIx,
    clashes: bool,
}

#[component]
fn Hop(&HopProps { ref workspace, ref figure, edge: id, clashes }: &HopProps) -> Html {
    let open = use_state(|| false);
    let edge = &figure.edges[id];
    let pointer = Pointer { graph: Lit::Edges(vec![id]), ..Pointer::to(edge.span) };
    let is_derived = matches!(edge.style, EdgeStyle::Summary | EdgeStyle::Copied);
    let inside =
        edge.step.and_then(|step| figure.step(step)).map_or(&[][..], |step| &step.premises);
    if !is_derived || inside.is_empty() {
        let (caption, spoken) = match (edge.style, edge.text.split_at_checked(1)) {
            (EdgeStyle::Summary, _) if figure.kind == FigureKind::Trees => {
                (format!("… {}", edge.text), "flows through boxes that are not drawn to".into())
            }
            (EdgeStyle::Closing, _) => ("closing".into(), "by a closing rule".into()),
            (EdgeStyle::Unified, _) => ("=".into(), "is unified with".into()),
            (EdgeStyle::Loop, _) => (format!("loop {}", edge.text), "stays at".into()),
            (_, Some(("(", site))) => (edge.text.clone(), format!("opens {site}")),
            (_, Some((")", site))) => (edge.text.clone(), format!("closes {site}")),
            _ => (edge.text.clone(), "flows to".into()),
        };
        let label = Some(if clashes { format!("{spoken}, which clashes") } else { spoken });
        let class = classes!("hop", is_derived.then_some("derived"), clashes.then_some("clash"));
        return Pointer { class, label, ..pointer }.around(workspace, caption.into());
    }
    let inside = figure.in_order(edge.from, inside);
    let site = inside.iter().map(|&part| figure.edges[part].text.trim_start_matches(['(', ')']));
    let site = site.into_iter().find(|site| !site.is_empty()).unwrap_or_default();
    let (caption, what) = match edge.style {
        EdgeStyle::Copied => (format!("copy {site}"), format!("the edge copied at {site}")),
        _ => (format!("({site} … ){site}"), format!("the summary edge of {site}")),
    };
    let (is_open, set) = (*open, open.setter());
    let toggle = Pointer {
        class: classes!("hop", "folded", "derived"),
        onclick: Some(Callback::from(move |_| set.set(!is_open))),
        pressed: Some(is_open),
        label: Some(format!("Unfold {what}")),
        ..pointer
    };
    html! {
        <span class={classes!("leg", is_open.then_some("unfolded"))}>
            { toggle.around(workspace, if is_open { "fold".into() } else { caption.into() }) }
            if is_open { { hops(workspace, figure, (edge.from, &inside), &[]) } }
        </span>
    }
}
