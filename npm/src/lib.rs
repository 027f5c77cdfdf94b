//! The engine for JavaScript. package/api.js checks the arguments, and package/index.d.ts describes
//! the answers.

mod reply;
mod uses;

use std::cell::RefCell;
use std::collections::BTreeMap;

use labelflow::{
    Analysis, Analyzed, CSource, CheckedC, Include, Language, RaceReport, Solved, Source,
};
use serde_wasm_bindgen::from_value;
use wasm_bindgen::prelude::*;

use reply::{Reply, answer, language_named, plain};

const FORMATS: &str = "the format must be svg, dot or tikz";

/// An input, and what was made of it.
type Kept<Input, Output> = RefCell<Option<(Input, Output)>>;

// The last input of each kind is kept, so that many questions about it cost one analysis.
thread_local! {
    static PROGRAM: Kept<(String, Language, Analysis), Analyzed> = const { RefCell::new(None) };
    static GRAPH: Kept<(String, Option<u32>), Solved> = const { RefCell::new(None) };
}

fn ask(
    source: String,
    language: &str,
    analysis: &str,
    question: impl FnOnce(&Analyzed) -> Reply,
) -> Reply {
    let analysis: Analysis = analysis.parse()?;
    let key = (source, language_named(language)?, analysis);
    let kept = PROGRAM.take().filter(|(held, _)| *held == key);
    let analyzed = kept.map_or_else(|| Source::new(&key.0, key.1).analyze(analysis), |kept| kept.1);
    let reply = question(&analyzed);
    PROGRAM.set(Some((key, analyzed)));
    reply
}

fn ask_graph(
    graph: String,
    millions: Option<u32>,
    question: impl FnOnce(&Solved) -> Reply,
) -> Reply {
    let key = (graph, millions);
    let solve = || match millions {
        Some(millions) => {
            labelflow::solve_within(&key.0, u64::from(millions) * 1_000_000, &mut |_| {})
        }
        None => labelflow::solve(&key.0),
    };
    let solved = GRAPH.take().filter(|(held, _)| *held == key).map_or_else(solve, |kept| kept.1);
    let reply = question(&solved);
    GRAPH.set(Some((key, solved)));
    reply
}

#[wasm_bindgen]
pub fn analyze(source: String, language: &str, analysis: &str) -> Reply {
    ask(source, language, analysis, |analyzed| plain(analyzed.report()))
}

#[wasm_bindgen]
pub fn types(source: String, language: &str, analysis: &str) -> Reply {
    ask(source, language, analysis, |analyzed| answer(analyzed.types()))
}

#[wasm_bindgen]
pub fn signatures(source: String, language: &str, analysis: &str) -> Reply {
    ask(source, language, analysis, |analyzed| answer(analyzed.signatures()))
}

#[wasm_bindgen(js_name = suggestMarks)]
pub fn suggest_marks(source: String, language: &str, analysis: &str) -> Reply {
    ask(source, language, analysis, |analyzed| answer(analyzed.suggest_marks()))
}

#[wasm_bindgen]
pub fn why(source: String, language: &str, analysis: &str, from: &str, to: &str) -> Reply {
    ask(source, language, analysis, |analyzed| answer(analyzed.why(from, to)))
}

#[wasm_bindgen]
pub fn unfold(source: String, language: &str, analysis: &str, edge: u32) -> Reply {
    ask(source, language, analysis, |analyzed| answer(analyzed.unfold(edge)))
}

#[wasm_bindgen]
pub fn reaching(source: String, language: &str, analysis: &str, line: u32, column: u32) -> Reply {
    ask(source, language, analysis, |analyzed| plain(analyzed.reaching_at(line, column)))
}

#[wasm_bindgen]
pub fn draw(source: String, language: &str, analysis: &str, view: &str, format: JsValue) -> Reply {
    let view = view.parse::<labelflow::View>().map_err(|error| error.to_string())?;
    let format = from_value(format).map_err(|_| FORMATS)?;
    ask(source, language, analysis, |analyzed| answer(analyzed.export(view, format)))
}

#[wasm_bindgen]
pub fn arrows(source: String, language: &str, analysis: &str, topic: &str) -> Reply {
    ask(source, language, analysis, |analyzed| answer(analyzed.arrows(topic)))
}

#[wasm_bindgen(js_name = drawAnswer)]
pub fn draw_answer(
    source: String,
    language: &str,
    analysis: &str,
    topic: &str,
    format: JsValue,
) -> Reply {
    let format = from_value(format).map_err(|_| FORMATS)?;
    ask(source, language, analysis, |analyzed| answer(analyzed.export_answer(topic, format)))
}

#[wasm_bindgen]
pub fn compare(source: &str, language: &str, further: Vec<String>) -> Reply {
    let further: Result<Vec<Analysis>, _> = further.iter().map(|name| name.parse()).collect();
    plain(Source::new(source, language_named(language)?).compare_with(&further?))
}

#[wasm_bindgen]
pub fn shapes(source: &str, language: &str, steps: bool) -> Reply {
    plain(Source::new(source, language_named(language)?).shapes(steps))
}

#[wasm_bindgen]
pub fn regions(source: &str, language: &str, rule: &str, steps: bool) -> Reply {
    plain(Source::new(source, language_named(language)?).regions(rule.parse()?, steps))
}

#[wasm_bindgen]
pub fn run(source: &str, language: &str) -> Reply {
    plain(Source::new(source, language_named(language)?).run())
}

#[wasm_bindgen]
pub fn races(source: &str, language: &str, setting: JsValue) -> Reply {
    plain(race_report(source, language, setting)?)
}

#[wasm_bindgen]
pub fn sarif(source: &str, language: &str, setting: JsValue, path: &str) -> Reply {
    plain(race_report(source, language, setting)?.sarif(source, path))
}

#[wasm_bindgen(js_name = drawLocation)]
pub fn draw_location(source: &str, setting: JsValue, location: &str, format: JsValue) -> Reply {
    let format = from_value(format).map_err(|_| FORMATS)?;
    answer(check_c(source, setting)?.export(location, format))
}

fn race_report(source: &str, language: &str, setting: JsValue) -> Result<RaceReport, JsValue> {
    Ok(match language_named(language)? {
        Language::C => check_c(source, setting)?.into_report(),
        language => Source::new(source, language).races(),
    })
}

/// `setting` is the macros and the headers, each by name.
fn check_c(source: &str, setting: JsValue) -> Result<CheckedC, JsValue> {
    let [defines, headers]: [BTreeMap<String, String>; 2] =
        from_value(setting).map_err(|_| "defines and headers must be objects of strings")?;
    let find = |include: Include| {
        headers.get(include.name).map(|text| (include.name.to_owned(), text.clone()))
    };
    let source = defines
        .iter()
        .fold(CSource::new(source), |source, (name, value)| source.define(name, value));
    Ok(source.headers(&find).check())
}

#[wasm_bindgen]
pub fn solve(graph: String, millions: Option<u32>) -> Reply {
    ask_graph(graph, millions, |solved| plain(solved.report()))
}

#[wasm_bindgen]
pub fn path(graph: String, from: u64, to: u64, millions: Option<u32>) -> Reply {
    ask_graph(graph, millions, |solved| answer(solved.path(from, to)))
}
