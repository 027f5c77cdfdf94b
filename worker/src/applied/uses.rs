//! An analysis put to use: a program's constants, binding times, first-order form or signature.

use std::collections::HashMap;
use std::rc::Rc;

use labelflow::internal::figure::Figure;
use labelflow::{
    Code, Diagnostic, Flow, Label, Severity, Signature, Source, Status, UseOptions, UseReport,
};

use super::Applied;
use crate::capped::ROWS;
use crate::pairs::by_name;
use crate::wording::{count, some_of};

/// What all the uses have, and what this one found.
fn opened<Found>(mut report: UseReport<Found>) -> Result<(Applied, Found), Diagnostic> {
    if report.status != Status::Ok {
        return Err(report.diagnostics.swap_remove(0));
    }
    let UseReport { analysis, diagnostics, found, steps, .. } = report;
    let places = steps.iter().map(|step| step.written).collect();
    let steps = steps.into_iter().filter_map(|step| Some(step.told?.0)).collect();
    let figure = Rc::new(Figure { steps, ..Figure::default() });
    Ok((Applied { analysis, diagnostics, figure, places, ..Applied::default() }, found))
}

pub fn constants(source: Source, options: &UseOptions) -> Result<Applied, Diagnostic> {
    let (mut applied, found) = opened(source.constants(options))?;
    if found.cloned.is_some() {
        // Their places are in the text with the copies, which the editor does not have.
        Rc::make_mut(&mut applied.figure).steps.iter_mut().for_each(|step| step.span = None);
        applied.diagnostics.clear();
    }
    let values = found.variables.iter().map(|it| format!("`{} = {}`", it.name, it.value));
    let summary = match found.variables.len() {
        0 => "No variable is known to have just one value.".to_owned(),
        many => format!("{} one value: {}.", have(many, "variable"), some_of(values, 12)),
    };
    Ok(Applied { measure: found.variables.len(), summary, text: found.program, ..applied })
}

fn have(amount: usize, noun: &str) -> String {
    format!("{} {}", count(amount as u64, noun), if amount == 1 { "has" } else { "have" })
}

pub fn binding_times(
    source: Source,
    mut options: UseOptions,
    statics: &[String],
) -> Result<Applied, Diagnostic> {
    let (mut applied, mut found) = opened(source.binding_times(&options))?;
    // An edit may have taken away a name that was chosen.
    options.statics.extend(statics.iter().filter(|name| found.unknowns.contains(name)).cloned());
    if !options.statics.is_empty() {
        (applied, found) = opened(source.binding_times(&options))?;
    }
    let (measure, text) = (found.residual.len(), source.text.to_owned());
    let summary = match (measure, found.unknowns.len()) {
        (_, 0) => "Nothing is late. Write `...` or a free variable for an input.".to_owned(),
        (0, _) => "Everything can be done before the inputs are known.".to_owned(),
        _ => format!(
            "{} to wait for an input. The rest can be done early.",
            have(measure, "destructor")
        ),
    };
    let labels = by_name(&found.labels);
    let names = found.unknowns.iter().take(ROWS).map(|name| (name.clone(), text_of(&labels, name)));
    Ok(Applied { measure, summary, text, names: names.collect(), ..applied })
}

pub fn firstify(source: Source, options: &UseOptions) -> Result<Applied, Diagnostic> {
    let (applied, found) = opened(source.firstify(options))?;
    let [calls, tests] =
        [(found.calls.len(), "call"), (found.tests, "test")].map(|it| count(it.0 as u64, it.1));
    let summary =
        format!("No function is a value now. Choosing the bodies for {calls} takes {tests}.");
    Ok(Applied { measure: found.tests, summary, text: found.program, ..applied })
}

pub fn signature(
    source: Source,
    options: &UseOptions,
    modules: &[(String, Rc<str>)],
) -> Result<Applied, Diagnostic> {
    let (mut applied, found) = opened(source.signature(options))?;
    let mut text: String =
        found.imports.iter().map(|it| format!("import {} : {}\n", it.name, it.shape)).collect();
    text += &format!("result $ : {}\n\n{}", found.shape, listed(&found.labels, &found.flows));
    let mut summary = format!(
        "It has {}, {} and {}, and that is all that another module needs to know.",
        count(found.inputs.len() as u64, "input"),
        count(found.outputs.len() as u64, "output"),
        count(found.flows.len() as u64, "flow"),
    );
    if let Some(note) = applied
        .diagnostics
        .iter()
        .find(|it| it.code == Code::Unused && it.severity == Severity::Note)
    {
        summary += &format!(" But {}. {}", note.message, note.help.as_deref().unwrap_or_default());
    }
    let names: Vec<String> = found.imports.iter().map(|import| import.name.clone()).collect();
    let given: Vec<_> = names
        .iter()
        .filter_map(|name| modules.iter().find(|it| it.0 == *name && !it.1.trim().is_empty()))
        .collect();
    if !names.is_empty() && given.len() == names.len() {
        match linked(source, options, &given, &found) {
            Ok((linking, flows)) => {
                text += &format!("\nLinked with its modules:\n\n{flows}");
                linking.figure.steps.iter().for_each(|step| applied.add_step(step.clone(), None));
            }
            Err(error) => summary = format!("It cannot be linked: {error}."),
        }
    }
    let names = names.into_iter().take(ROWS).map(|name| (name.clone(), name)).collect();
    Ok(Applied { measure: found.flows.len(), summary, text, names, ..applied })
}

fn linked(
    source: Source,
    options: &UseOptions,
    given: &[&(String, Rc<str>)],
    main: &Signature,
) -> Result<(Applied, String), String> {
    let mut modules = Vec::new();
    for (name, text) in given {
        let report = Source::new(text, source.language).signature(&options.analysis.into());
        let (_, found) =
            opened(report).map_err(|error| format!("in `{name}`, {}", error.message))?;
        modules.push((name.clone(), found));
    }
    let (applied, found) =
        opened(labelflow::link(&modules, main, options)).map_err(|error| error.message)?;
    Ok((applied, listed(&found.labels, &found.flows)))
}

/// An input or an output goes by its name.
fn text_of(labels: &HashMap<&str, &Label>, name: &str) -> String {
    labels.get(name).map_or(name, |label| &label.text).to_owned()
}

fn listed(labels: &[Label], flows: &[Flow]) -> String {
    let labels = by_name(labels);
    let text = |name| text_of(&labels, name);
    flows.iter().map(|flow| format!("{}  →  {}\n", text(&flow.from), text(&flow.to))).collect()
}
