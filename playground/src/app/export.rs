//! The entries of the File menu that export.

use std::cell::RefCell;
use std::rc::Rc;

use labelflow::Export;
use labelflow_worker::Listed;
use labelflow_worker::questions::export::{AsJson, AsPicture};
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::site::Site;
use crate::browser::download;
use crate::engine::Ticket;
use crate::figure::png;
use crate::overlay::entry;

/// What to do with the text of an export.
type Save = fn(Site, String);

#[hook]
pub(super) fn use_exports(site: &Site) -> Callback<(), Html> {
    // Each export is waited for, however quickly the next is asked.
    let tickets = use_mut_ref(Vec::<Ticket>::new);
    let site = site.clone();
    let entries = move |()| {
        let picture = |format: Export, save: Save| {
            let draw = site.workspace.figure().and(site.workspace.drawn.question())?;
            Some(exporter(
                &site,
                &tickets,
                AsPicture(draw.clone(), format, site.workspace.step()),
                save,
            ))
        };
        let json = AsJson(site.workspace.state.program.clone());
        let json = exporter(&site, &tickets, json, |_, text| download("flows.json", &text.into()));
        html! {
            <>
                <h2>{ "Export the graph, at this step" }</h2>
                { entry("SVG", "for the web", picture(Export::Svg, |_, text| download("graph.svg", &text.into()))) }
                { entry("PNG", "for slides", picture(Export::Svg, save_as_png)) }
                { entry("DOT", "for Graphviz", picture(Export::Dot, |_, text| download("graph.dot", &text.into()))) }
                { entry("TikZ", "for LaTeX", picture(Export::Tikz, |_, text| download("graph.tex", &text.into()))) }
                <h2>{ "Export the result" }</h2>
                { entry("JSON", "labels, flows and errors", Some(json)) }
            </>
        }
    };
    Callback::from(entries)
}

fn exporter<Event>(
    site: &Site,
    tickets: &Rc<RefCell<Vec<Ticket>>>,
    question: impl Listed<Answer = String>,
    save: Save,
) -> Callback<Event> {
    let tickets = tickets.clone();
    site.on(move |site| {
        let saver = site.clone();
        let ticket = site.workspace.engine.ask(&question, move |text| match text {
            Ok(text) => save(saver, text),
            Err(failure) => saver.complain(format!("Not exported. {failure}")),
        });
        tickets.borrow_mut().push(ticket);
    })
}

fn save_as_png(site: Site, svg: String) {
    spawn_local(async move {
        match png(&svg).await {
            Ok(picture) => download("graph.png", &picture),
            Err(problem) => site.complain(problem),
        }
    });
}
