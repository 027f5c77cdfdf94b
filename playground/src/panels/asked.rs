//! The question that is asked: each of its arrows as a button, and what might be asked next.

use labelflow::internal::figure::FigureKind;
use labelflow::internal::{Topic, verb_of_use};
use labelflow::{Arrow, Role};
use labelflow_worker::questions::arrows::Aimed;
use labelflow_worker::wording::number;
use yew::prelude::*;

use super::why;
use crate::figure::Lit;
use crate::terms::term;
use crate::text::{label, prose};
use crate::workspace::{Action, Asking, Pointer, Workspace};

pub fn card(workspace: &Workspace) -> Option<Html> {
    let aimed = workspace.aimed.answer().filter(|_| workspace.is_aiming)?.as_ref().as_ref()?;
    let Aimed { arrows, named, .. } = aimed;
    if arrows.text.is_empty() {
        return None;
    }
    let source = &workspace.aimed.question()?.0.source;
    let is_current = workspace.aimed.current().is_some();
    let (chosen, own_topic) =
        (workspace.state.question().chosen, Topic::read(&arrows.topic, source));

    let chip = |Arrow { label: far, flows, span, .. }: &Arrow| {
        let is_open = chosen.as_ref() == Some(&far.name);
        let pointer = Pointer {
            class: classes!("chip", "end", (!flows).then_some("pale")),
            graph: Lit::Trail(far.name.clone()),
            onclick: Some(workspace.on(Action::Follow(far.name.clone()))),
            pressed: Some(is_open),
            ..Pointer::to(*span)
        };
        pointer.around(workspace, label(&far.text, far.role))
    };
    let chips = |flows: bool| {
        let (shown, more) =
            workspace.state.asking.shown(aimed, workspace.drawn.answer().map(AsRef::as_ref), flows);
        let words = format!("and {} more", number(more as u64));
        html! {
            <>
                { for shown.into_iter().map(chip) }
                if more > 0 && workspace.state.asking.is_whole {
                    <span>{ words }</span>
                } else if more > 0 {
                    <button type="button" class="quiet" onclick={workspace.on(Action::DrawWhole)}>{ words }</button>
                }
            </>
        }
    };
    let button = |caption: &str, action: Action| {
        let onclick = is_current.then(|| workspace.on(action));
        html! { <button type="button" class="quiet" {onclick}>{ prose(caption) }</button> }
    };
    let follow_ups = arrows.follow_ups.iter().map(|next| match Topic::read(&next.topic, source) {
        inside @ Topic::Definition(_) => button(&next.caption, Action::Ask(Asking::drawn(inside))),
        topic => button(&next.caption, Action::Choose(Some(topic))),
    });
    let verb = match &arrows.label {
        _ if arrows.onward => "reaches",
        Some(name) => verb_of_use(name),
        None => "may be",
    };
    let role = if arrows.onward { Role::Constructor } else { Role::Destructor };
    let is_drawn = workspace.drawn.answer().is_some_and(|figure| figure.kind != FigureKind::Graph);
    Some(html! {
        <section class="asked-card" aria-label="The question" data-topic={arrows.topic.clone()}>
            <div aria-live="polite">
                { Pointer::to(arrows.span).around(workspace, label(&arrows.text, role)) }
                <span>{ verb }</span>
                if arrows.arrows.iter().any(|arrow| arrow.flows) { { chips(true) } } else { <span>{ "nothing" }</span> }
            </div>
            if arrows.arrows.iter().any(|arrow| !arrow.flows) {
                <div><span class="hint">{ term("pale", &arrows.baseline) }{ " would add" }</span>{ chips(false) }</div>
            }
            { why::of_trail(workspace).unwrap_or_default() }
            <div>
                { for follow_ups }
                if !is_drawn {
                    { button("Draw it", Action::Ask(Asking::drawn(own_topic))) }
                }
                if let Some((source, name)) = named {
                    { button(&format!("Name it `{name}`"), Action::Name(source.clone())) }
                }
                if workspace.names_labels() {
                    { button("Close", Action::Choose(None)) }
                } else if workspace.state.question().topic.is_none() {
                    <span class="hint">{ "Click any expression to ask about it." }</span>
                }
            </div>
        </section>
    })
}
