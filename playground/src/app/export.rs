//! The Export menu.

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

#[component]
pub(super) fn ExportMenu(SiteProps { site }: &SiteProps) -> Html {
    let ticket = use_mut_ref(|| None::<Ticket>);
    let json = site.on(move |site| {
        let complainer = site.clone();
        let reply = move |json: Result<String, _>| match json {
            Ok(json) => download("flows.json", &json.into()),
            Err(_) => complainer
                .complain("The analysis did not finish, so there is nothing to export.".into()),
        };
        ticket
            .replace(Some(site.bench.engine.ask(&AsJson(site.bench.state.program.clone()), reply)));
    });
    let site = site.clone();
    let entries = move |()| {
        let drawn = |act: fn(&Site)| site.bench.figure().map(|_| site.on(act));
        html! {
            <>
                <h2>{ "The graph, at this step" }</h2>
                { entry("SVG", "for the web", drawn(|site| as_text(site, Export::Svg, "graph.svg"))) }
                { entry("PNG", "for slides", drawn(as_png)) }
                { entry("DOT", "for Graphviz", drawn(|site| as_text(site, Export::Dot, "graph.dot"))) }
                { entry("TikZ", "for LaTeX", drawn(|site| as_text(site, Export::Tikz, "graph.tex"))) }
                <h2>{ "The result" }</h2>
                { entry("JSON", "labels, flows and errors", Some(json.clone())) }
            </>
        }
    };
    html! { <Menu name="Export" {entries} /> }
}

fn as_text(site: &Site, format: Export, name: &str) {
    if let Some(figure) = site.bench.figure() {
        download(name, &figure.export(format, site.bench.step()).into());
    }
}

fn as_png(site: &Site) {
    let site = site.clone();
    spawn_local(async move {
        let Some(figure) = site.bench.figure() else { return };
        match png(figure, site.bench.step()).await {
            Ok(picture) => download("graph.png", &picture),
            Err(problem) => site.complain(problem),
        }
    });
}
