//! Each package's type, with every position a toggle.

use std::rc::Rc;

use labelflow::internal::{PackageView, Piece, PositionView, Preview};
use labelflow_worker::questions::packages::{
    Annotate, Annotated, Choice, ListPackages, NAMED, effect,
};
use labelflow_worker::wording::some_of;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, Node};
use yew::prelude::*;

use crate::engine::{Failure, Ticket, use_answer};
use crate::figure::Lit;
use crate::panels::omitted;
use crate::terms::{explained, term};
use crate::text::{marked, prose};
use crate::workspace::{Action, Workspace, WorkspaceProps, status};

/// What the line under the packages speaks of.
#[derive(Clone, PartialEq)]
enum Topic {
    /// A package, and a position in it.
    Position(u32, u32),
    Remark(String),
    Failed(Failure),
}

#[component]
pub fn Packages(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let wanted =
        workspace.has_error() || workspace.verdict().is_some_and(|verdict| verdict.has_packages);
    let reply =
        use_answer(&workspace.engine, workspace.program().filter(|_| wanted).map(ListPackages));
    // A topic holds only for the text that it was raised on.
    let topic = use_state(|| None::<(Rc<str>, Topic)>);
    let ticket = use_mut_ref(|| None::<Ticket>);
    let program = workspace.state.program.clone();
    let (root, rewritten) = (use_node_ref(), use_mut_ref(|| None::<Rc<str>>));
    let (pending, own, pane) = (ticket.clone(), rewritten.clone(), use_mut_ref(|| None));
    let held = pane.clone();
    use_effect_with(program.clone(), move |program| {
        drop(pending.take());
        if own.take().as_ref() != Some(&program.source) {
            drop(held.take());
        }
    });

    let Some(packages) = reply.answer() else { return awaited(workspace, reply.failure.as_ref()) };
    let is_current = reply.question().is_some_and(|asked| asked.0 == program);
    let raise = {
        let (topic, source) = (topic.setter(), program.source.clone());
        Callback::from(move |raised| topic.set(Some((source.clone(), raised))))
    };
    let choose = {
        let (workspace, topic, raise) = (workspace.clone(), topic.setter(), raise.clone());
        let root = root.clone();
        Callback::from(move |(package, choice): (u32, Choice)| {
            let (dispatch, topic, raise) =
                (workspace.dispatch.clone(), topic.clone(), raise.clone());
            let rewritten = rewritten.clone();
            let reply = move |outcome| match outcome {
                Ok(Annotated { source, remark }) => {
                    topic.set(remark.map(|remark| (source.clone(), Topic::Remark(remark))));
                    rewritten.replace(Some(source.clone()));
                    dispatch.emit(Action::Edit(source));
                }
                Err(failure) => raise.emit(Topic::Failed(failure)),
            };
            if is_current {
                if pane.borrow().is_none() {
                    pane.replace(HeldEditor::above(&root));
                }
                ticket.replace(Some(
                    workspace.engine.ask(&Annotate(program.clone(), package, choice), reply),
                ));
            }
        })
    };
    // What a hover said lasts only as long as the way to its button.
    let is_preview = matches!(*topic, Some((_, Topic::Position(..))));
    let forget = topic.setter();
    let leave = Callback::from(move |has_left: bool| {
        if has_left && is_preview {
            forget.set(None);
        }
    });
    let inside = root.clone();
    let onfocusout = leave.reform(move |event: FocusEvent| {
        let next = event.related_target().and_then(|next| next.dyn_into::<Node>().ok());
        let holds =
            |root: Element| root.contains(next.as_ref()) || root.matches(":hover") == Ok(true);
        !inside.cast().is_some_and(holds)
    });
    let view = Toggles { workspace, raise, choose };
    let topic = topic.as_ref().filter(|(source, _)| *source == workspace.state.program.source);
    let stale = reply.failure.is_some() || workspace.is_behind();
    html! {
        <div class={classes!("packages", stale.then_some("outdated"))} inert={stale}
            ref={root} role="group" aria-label="Packages" onpointerleave={leave.reform(|_| true)} {onfocusout}>
            <div class="package-list">
                { for packages.items.iter().map(|package| view.package(package)) }
                { omitted(packages, "package") }
            </div>
            <div class="package-remark" role="status">
                <div>{ view.remark(&packages.items, topic.map(|(_, topic)| topic)) }</div>
            </div>
        </div>
    }
}

/// Keeps the toggles' room while they are worked out, so that the graph does not move when they come.
fn awaited(workspace: &Workspace, failure: Option<&Failure>) -> Html {
    let has_packages = workspace.verdict().is_some_and(|verdict| verdict.has_packages);
    html! {
        if has_packages && !matches!(failure, Some(Failure::Refused(_))) {
            <div class="packages awaited">
                if let Some(failure) = failure {
                    { status::failure(failure, &workspace.retry) }
                } else {
                    <p class="hint fetching">{ "The packages' types will appear here." }</p>
                }
            </div>
        }
    }
}

/// On a narrow screen the editor is as tall as its text, so a longer annotation would push the
/// toggles from under the finger. While this lives, the editor keeps its height.
struct HeldEditor(HtmlElement);

impl HeldEditor {
    fn above(packages: &NodeRef) -> Option<HeldEditor> {
        let editor =
            packages.cast::<Element>()?.parent_element()?.query_selector(".editor").ok()??;
        let editor: HtmlElement = editor.dyn_into().ok()?;
        // A whole number, since printing a float would add much to the Wasm.
        let height = (editor.get_bounding_client_rect().height() * 64.0) as u32;
        editor.style().set_property("--held-height", &format!("calc({height}px / 64)")).ok()?;
        Some(HeldEditor(editor))
    }
}

impl Drop for HeldEditor {
    fn drop(&mut self) {
        self.0.style().remove_property("--held-height").ok();
    }
}

struct Toggles<'a> {
    workspace: &'a Workspace,
    raise: Callback<Topic>,
    choose: Callback<(u32, Choice)>,
}

impl Toggles<'_> {
    fn package(&self, package: &PackageView) -> Html {
        let number = package.package;
        // `∃` and its names change with every click, so they stand on a line apart from the toggles.
        let (quantifier, body) = package.pieces.split_at(package.pieces.len().min(2));
        let quantifier: String = quantifier.iter().map(|piece| &*piece.text).collect();
        html! {
            <div class="package">
                <span class="package-name" onpointerenter={self.workspace.point(package.packs.clone(), Lit::Nothing)}
                    onpointerleave={self.workspace.unpoint()}>
                    { term("package", "Package") }{ " " }<code>{ &package.name }</code>
                    <code class="quantifier">{ marked(&quantifier) }</code>
                    if !package.written {
                        <span class="hint">{ term("inferred", "inferred") }</span>
                    }
                </span>
                <code class="package-type">{ for body.iter().map(|piece| self.piece(package, piece)) }</code>
                <button type="button" title="Search for the annotation with the fewest flows, and write it"
                    onclick={self.choose.reform(move |_| (number, Choice::Suggest))}>{ "Suggest" }</button>
            </div>
        }
    }

    fn piece(&self, package: &PackageView, piece: &Piece) -> Html {
        let Some(view) = piece.position.and_then(|position| find(package, position)) else {
            return marked(&piece.text);
        };
        let (number, position) = (package.package, view.position);
        let (graph, warning, together) = match &view.preview {
            Preview::Escapes { edges, together, .. } => {
                (Lit::Wrong(edges.clone()), ", would escape", together.as_ref())
            }
            _ => (Lit::Nothing, "", None),
        };
        let warning = if view.escapes { ", escapes" } else { warning };
        // By keys, the way to the offer's button leads over other toggles, which replace the offer.
        let together = together.map(|(positions, _)| positions.clone());
        let toggle = self.choose.reform(move |is_shifted: bool| {
            let together = together.clone().filter(|_| is_shifted);
            (number, Choice::Toggle(together.unwrap_or(vec![position])))
        });
        let onclick = toggle.reform(|event: MouseEvent| event.shift_key());
        // Firefox leaves Shift out of the click that a key makes.
        let onkeydown = move |event: KeyboardEvent| {
            if event.shift_key() && event.key() == "Enter" {
                event.prevent_default();
                toggle.emit(true);
            }
        };
        let (raise, point) =
            (self.raise.clone(), self.workspace.point(package.packs.clone(), graph));
        let attend = Callback::from(move |()| {
            raise.emit(Topic::Position(number, position));
            point.emit(());
        });
        html! {
            <button type="button" class={classes!("position", view.escapes.then_some("escapes"))}
                aria-pressed={view.bound.to_string()}
                {onclick} {onkeydown}
                onpointerenter={attend.reform(|_| ())} onfocus={attend.reform(|_| ())}
                onpointerleave={self.workspace.unpoint()} onblur={self.workspace.unpoint()}>
                { marked(&piece.text) }
                <span class="visually-hidden">{ format!(" Bind {}{warning}", view.name) }</span>
            </button>
        }
    }

    fn remark(&self, packages: &[PackageView], topic: Option<&Topic>) -> Html {
        let preview = |number, position| {
            let package = packages.iter().find(|package| package.package == number)?;
            Some(self.preview(package, find(package, position)?))
        };
        let remark = topic.and_then(|topic| match topic {
            Topic::Position(package, position) => preview(*package, *position),
            Topic::Remark(remark) => Some(prose(remark)),
            Topic::Failed(failure) => Some(status::failure(failure, &self.workspace.retry)),
        });
        remark.unwrap_or_else(|| {
            if packages.iter().flat_map(|package| &package.positions).any(|view| view.escapes) {
                return explained("The part in red escapes. Click it to free it.");
            }
            html! {
                <>
                    { "Click a part of the type to make it " }{ term("bound", "bound") }
                    { " or free. Point at it first to see what would change or " }{ term("escape", "escape") }{ "." }
                </>
            }
        })
    }

    fn preview(&self, package: &PackageView, view: &PositionView) -> Html {
        let (verb, doing) = if view.bound { ("Free", "Freeing") } else { ("Bind", "Binding") };
        let says = |outcome: &str| explained(&format!("{doing} `{}` {outcome}. ", view.name));
        match &view.preview {
            Preview::Accepted(change) => says(&effect(change)),
            Preview::StillRejected => says("leaves the program rejected"),
            Preview::Unknown => says("has not been tried, since the program is large"),
            Preview::Escapes { labels, together, .. } => {
                let ends =
                    [labels.first(), labels.last()].map(|end| end.map_or("", String::as_str));
                let alone = if together.is_some() { "alone " } else { "" };
                let warning = says(&format!(
                    "{alone}would make a label escape, along `{} → {}`",
                    ends[0], ends[1]
                ));
                let number = package.package;
                let offer = together.as_ref().map(|(positions, change)| {
                    let choice = Choice::Toggle(positions.clone());
                    let names: Vec<_> = positions.iter().filter_map(|&each| find(package, each)).collect();
                    let names = some_of(names.iter().map(|each| each.name.clone()), NAMED);
                    html! {
                        <>
                            <button type="button" onclick={self.choose.reform(move |_| (number, choice.clone()))}>
                                { format!("{verb} {names} together") }
                            </button>
                            { prose(&format!(" (Shift+Enter) {}.", effect(change))) }
                        </>
                    }
                });
                html! { <><span class="caution">{ warning }</span>{ offer }</> }
            }
        }
    }
}

fn find(package: &PackageView, position: u32) -> Option<&PositionView> {
    package.positions.iter().find(|view| view.position == position)
}
