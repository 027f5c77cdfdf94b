//! The Export menu.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::JSON;
use labelflow::{Diagnostic, Export};
use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::overlay::{Menu, entry};
use super::{Site, SiteProps};
use crate::browser::download;
use crate::engine::{Program, Question, Session, Ticket};
use crate::figure::png;
use crate::workbench::questions::Draw;

/// The whole report, as `labelflow analyze --format json` prints it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct AsJson(Program);

impl Question for AsJson {
    type Answer = String;

    fn answer(self, session: &mut Session) -> Result<String, Diagnostic> {
        let report = session.analyzed(&self.0).report().serialize(&Serializer::json_compatible());
        let json = JSON::stringify_with_replacer_and_space(
            &report.expect("a report is plain data"),
            &JsValue::NULL,
            &2.into(),
        );
        Ok(String::from(json.expect("a report has no cycles")) + "\n")
    }
}

/// A figure at one step, as a file.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct AsPicture(Draw, Export, usize);

impl Question for AsPicture {
    type Answer = String;

    fn answer(self, session: &mut Session) -> Result<String, Diagnostic> {
        let AsPicture(draw, format, step) = self;
        Ok(draw.answer(session)?.export(format, step))
    }
}

/// What to do with the text of an export.
type Save = fn(Site, String);

#[component]
pub(super) fn ExportMenu(SiteProps { site }: &SiteProps) -> Html {
    // Each export is waited for, however quickly the next is asked.
    let tickets = use_mut_ref(Vec::<Ticket>::new);
    let site = site.clone();
    let entries = move |()| {
        let picture = |format: Export, save: Save| {
            let draw = site.bench.figure().and(site.bench.drawn.question())?;
            Some(exporter(
                &site,
                &tickets,
                AsPicture(draw.clone(), format, site.bench.step()),
                save,
            ))
        };
        let json = AsJson(site.bench.state.program.clone());
        let json = exporter(&site, &tickets, json, |_, text| download("flows.json", &text.into()));
        html! {
            <>
                <h2>{ "The graph, at this step" }</h2>
                { entry("SVG", "for the web", picture(Export::Svg, |_, text| download("graph.svg", &text.into()))) }
                { entry("PNG", "for slides", picture(Export::Svg, save_as_png)) }
                { entry("DOT", "for Graphviz", picture(Export::Dot, |_, text| download("graph.dot", &text.into()))) }
                { entry("TikZ", "for LaTeX", picture(Export::Tikz, |_, text| download("graph.tex", &text.into()))) }
                <h2>{ "The result" }</h2>
                { entry("JSON", "labels, flows and errors", Some(json)) }
            </>
        }
    };
    html! { <Menu name="Export" {entries} /> }
}

fn exporter<Event>(
    site: &Site,
    tickets: &Rc<RefCell<Vec<Ticket>>>,
    question: impl Question<Answer = String>,
    save: Save,
) -> Callback<Event> {
    let tickets = tickets.clone();
    site.on(move |site| {
        let saver = site.clone();
        let ticket = site.bench.engine.ask(&question, move |text| match text {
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
