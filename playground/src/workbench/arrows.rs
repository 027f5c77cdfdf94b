//! Which arrows the editor draws over the program.

use labelflow::Arrows;
use labelflow::internal::figure::{EdgeIx, Figure, NodeIx};
use labelflow_worker::questions::apply::Purpose;
use labelflow_worker::wording::excerpt;

use crate::editor::{Arrow, Overlay, Place};
use crate::workspace::Workspace;

/// `None` while an edit is being answered: the arrows then stay, and move with the text.
pub fn overlay(workspace: &Workspace) -> Option<Overlay> {
    let mut overlay = Overlay::default();
    let has_no_flows =
        matches!(workspace.state.purpose(), Some(Purpose::Shapes | Purpose::Regions(_)));
    if has_no_flows || workspace.drawn.failure.is_some() || workspace.aimed.failure.is_some() {
        add_clash(&mut overlay, workspace);
        return Some(overlay);
    }
    let figure = workspace.figure()?;
    if workspace.is_aiming {
        let aimed = workspace.aimed.current()?.as_ref();
        if let Some(aimed) = aimed.as_ref().filter(|aimed| !aimed.arrows.text.is_empty()) {
            let shown = [true, false]
                .map(|flows| workspace.state.asking.shown(aimed, Some(figure), flows).0);
            add_arrows(&mut overlay, &aimed.arrows, &shown.concat());
        }
    }
    // An escape has no arrows but the hops of its one path.
    let only_trail =
        figure.trails.first().filter(|_| overlay.arrows.is_empty() && figure.trails.len() == 1);
    let path = workspace.followed().or(only_trail.map(|trail| (trail.edges.clone(), true)));
    if let Some((edges, flows)) = path {
        let name = workspace.state.question().chosen.unwrap_or_default();
        overlay.arrows.retain(|arrow| arrow.name != name);
        overlay.arrows.iter_mut().for_each(|arrow| arrow.class += " aside");
        add_hops(&mut overlay, figure, &edges, (&name, flows));
    }
    mark_racing(&mut overlay, workspace)?;
    Some(overlay)
}

/// A type error is a path between the two places that disagree.
fn add_clash(overlay: &mut Overlay, workspace: &Workspace) {
    let (source, mut last) = (&workspace.state.program.source, None);
    for &span in workspace.checked.current().iter().flat_map(|verdict| verdict.clash()) {
        let head = overlay.place(Place {
            span,
            text: excerpt(&source[span.range()], 24),
            class: "clashing",
        });
        let (tail, class) =
            (last.replace(head).filter(|&tail| tail != head), "hop-arrow clashing".to_owned());
        let order = (overlay.arrows.len() + 1).to_string();
        overlay.arrows.extend(tail.map(|tail| Arrow {
            tail,
            head,
            class,
            order,
            ..Arrow::default()
        }));
    }
}

/// In C each access that may race is marked, whichever location is asked about.
fn mark_racing(overlay: &mut Overlay, workspace: &Workspace) -> Option<()> {
    if workspace.state.program.is_c() {
        for &span in &workspace.checked.current()?.racing {
            let text = excerpt(workspace.state.program.source.get(span.range())?, 24);
            let place = overlay.place(Place { span, text, class: "racing" });
            overlay.places[place].class = "racing";
        }
    }
    Some(())
}

fn class(flows: bool) -> &'static str {
    if flows { "real" } else { "pale" }
}

fn add_arrows(
    overlay: &mut Overlay,
    Arrows { span, text, onward, .. }: &Arrows,
    shown: &[&labelflow::Arrow],
) {
    let asked = overlay.place(Place { span: *span, text: text.clone(), class: "asked" });
    for labelflow::Arrow { label, flows, span, .. } in shown {
        let far =
            overlay.place(Place { span: *span, text: label.text.clone(), class: class(*flows) });
        let (tail, head) = if *onward { (asked, far) } else { (far, asked) };
        let (name, class) = (label.name.clone(), class(*flows).to_owned());
        overlay.arrows.push(Arrow { tail, head, name, class, ..Arrow::default() });
    }
}

fn add_hops(overlay: &mut Overlay, figure: &Figure, edges: &[EdgeIx], (name, flows): (&str, bool)) {
    let first = overlay.arrows.len();
    for edge in edges.iter().map(|&edge| &figure.edges[edge]) {
        let [tail, head] = [edge.from, edge.to].map(|node: NodeIx| {
            let node = &figure.nodes[node];
            overlay.place(Place {
                span: node.spans[0],
                text: node.text.clone(),
                class: class(flows),
            })
        });
        let (name, class) = (name.to_owned(), format!("hop-arrow {}", class(flows)));
        let order = (overlay.arrows.len() - first + 1).to_string();
        overlay.arrows.extend((tail != head).then(|| Arrow {
            order,
            tail,
            head,
            name,
            class,
            caption: edge.text.clone(),
        }));
    }
}
