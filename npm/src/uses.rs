//! Open programs, and the uses of an analysis.

use labelflow::{Signature, Source, Status, UseOptions, UseReport};
use serde_wasm_bindgen::from_value;
use wasm_bindgen::prelude::*;

use crate::reply::{Reply, language_named, plain};

/// `name` is that of a method of [`Source`].
#[wasm_bindgen(js_name = putToUse)]
pub fn put_to_use(name: &str, source: &str, language: &str, options: JsValue) -> Reply {
    let source = Source::new(source, language_named(language)?);
    let (analysis, steps, clone, statics): (String, bool, bool, Vec<String>) = from_value(options)
        .map_err(|_| "steps and clone must be booleans, and static a list of names")?;
    let mut options = UseOptions::from(analysis.parse::<labelflow::Analysis>()?);
    (options.steps, options.clone, options.statics) = (steps, clone, statics);
    match name {
        "signature" => plain(source.signature(&options)),
        "constants" => plain(source.constants(&options)),
        "binding_times" => plain(source.binding_times(&options)),
        "firstify" => plain(source.firstify(&options)),
        _ => Err(format!("there is no use named {name}").into()),
    }
}

#[wasm_bindgen]
pub fn link(modules: JsValue, main: JsValue, steps: JsValue) -> Reply {
    const UNFIT: &str = "each module must be what `signature` gave for a program with no error";
    let modules: Vec<(String, UseReport<Signature>)> = from_value(modules).map_err(|_| UNFIT)?;
    let main: UseReport<Signature> = from_value(main).map_err(|_| UNFIT)?;
    for report in modules.iter().map(|module| &module.1).chain([&main]) {
        if report.status != Status::Ok {
            return Err(UNFIT.into());
        } else if report.analysis != main.analysis {
            return Err("the signatures must all be made under one analysis".into());
        }
    }
    let modules: Vec<_> = modules.into_iter().map(|(name, report)| (name, report.found)).collect();
    let mut options = UseOptions::from(main.analysis);
    options.steps = from_value(steps).map_err(|_| "steps must be a boolean")?;
    plain(labelflow::link(&modules, &main.found, &options))
}
