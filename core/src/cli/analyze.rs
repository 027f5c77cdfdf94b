//! `labelflow analyze`

use std::io::{self, Write};

use labelflow::internal::figure::Request;
use labelflow::{Analyzed, Diagnostic, Export, Report, Search, Status, SuggestedMark, Types, View};
use serde::Serialize;

use crate::input::{AnalysisChoice, Input, ProgramFile};
use crate::labels::Labels;
use crate::output::{Output, column_width, count};
use crate::terminal::visible;
use crate::{excerpt, progress};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    program: ProgramFile,
    #[command(flatten)]
    choice: AnalysisChoice,
    /// How to print the answer. The last three draw the graph
    #[arg(short, long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Add the types of the definitions and packages
    #[arg(long)]
    types: bool,
    /// Add the type of each top-level definition, without labels, as `ocamlc -i` prints it
    #[arg(long)]
    signatures: bool,
    /// Add the declared types that would remove flows if they were marked as existential
    #[arg(long)]
    marks: bool,
    /// Add the steps that build and close the graph
    #[arg(long)]
    steps: bool,
    /// What a drawing or the steps show: `focus`, the labels that matter; `all`; or `cables`, a node for each type
    #[arg(long, default_value = "focus")]
    view: View,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Dot,
    Tikz,
    Svg,
}

impl Format {
    pub fn export(self) -> Option<Export> {
        match self {
            Format::Text | Format::Json => None,
            Format::Dot => Some(Export::Dot),
            Format::Tikz => Some(Export::Tikz),
            Format::Svg => Some(Export::Svg),
        }
    }
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    report: Report,
    #[serde(skip_serializing_if = "Option::is_none")]
    types: Option<Types>,
    #[serde(skip_serializing_if = "Option::is_none")]
    signatures: Option<Vec<(String, String)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    marks: Option<Vec<SuggestedMark>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Steps>,
}

#[derive(Serialize)]
struct Steps {
    /// If not, the graph is too large, and these are the steps of the part that is drawn.
    complete: bool,
    sentences: Vec<String>,
}

pub fn answer(options: Options, output: &mut Output) -> io::Result<Status> {
    let export = options.format.export();
    if export.is_some() && (options.types || options.steps) {
        return Err(io::Error::other("--types and --steps need --format text or --format json"));
    } else if export.is_some() && (options.signatures || options.marks) {
        return Err(io::Error::other(
            "--signatures and --marks need --format text or --format json",
        ));
    }
    let input = options.program.read()?;
    let analyzed = input.analyze(options.choice.analysis);
    let has_answer = analyzed.report().status != Status::Error;

    let mut refusals = Vec::new();
    let types = (has_answer && options.types).then(|| analyzed.types());
    let types = granted(types, &mut refusals);
    let signatures = (has_answer && options.signatures).then(|| analyzed.signatures());
    let signatures = granted(signatures, &mut refusals);
    let marks =
        granted((has_answer && options.marks).then(|| analyzed.suggest_marks()), &mut refusals);
    let steps = (has_answer && options.steps).then(|| steps(&analyzed, options.view));
    let steps = granted(steps, &mut refusals);
    let draw = |export| progress::during("drawing", |_| analyzed.export(options.view, export));
    let drawing = granted(export.filter(|_| has_answer).map(draw), &mut refusals);

    let mut report = analyzed.into_report();
    let flows_stand = report.status;
    if !refusals.is_empty() {
        report.status = Status::Error;
        report.diagnostics.splice(..0, refusals);
    }
    input.amend(&mut report.diagnostics);
    let answer = Answer { report, types, signatures, marks, steps };
    match options.format {
        Format::Json => return output.json(&answer).map(|()| answer.report.status),
        Format::Text if has_answer => write_text(output, &input, &answer, flows_stand)?,
        _ => write!(output, "{}", drawing.unwrap_or_default())?,
    }
    output.diagnostics(&input, &answer.report.diagnostics)?;
    Ok(answer.report.status)
}

/// An extra that was asked for, unless it was refused.
fn granted<T>(extra: Option<Result<T, Diagnostic>>, refusals: &mut Vec<Diagnostic>) -> Option<T> {
    extra?.map_err(|refusal| refusals.push(refusal)).ok()
}

fn steps(analyzed: &Analyzed, view: View) -> Result<Steps, Diagnostic> {
    let request = Request { view, ..Request::default() };
    let figure = progress::during("recording the steps", |_| analyzed.figure(&request))?;
    let sentences = figure.steps.iter().map(|step| visible(&step.sentence.to_string())).collect();
    Ok(Steps { complete: !figure.partial, sentences })
}

fn write_text(
    output: &mut Output,
    input: &Input,
    answer: &Answer,
    status: Status,
) -> io::Result<()> {
    let Answer { report, types, signatures, marks, steps } = answer;
    let flows = count(report.flows.len(), "flow");
    let analysis = report.analysis;
    match status {
        Status::Ok => writeln!(output, "{analysis} finds {flows}.")?,
        _ => writeln!(
            output,
            "{analysis} rejects the program. It finds {flows}, and may miss some."
        )?,
    }
    output.flows(&report.flows, &report.labels)?;
    write_findings(output, input, report)?;
    if let Some(search) = report.search {
        write_search(output, report, search)?;
    }
    if let Some(types) = types {
        write_types(output, types)?;
    }
    for (index, (name, shape)) in signatures.iter().flatten().enumerate() {
        let gap = if index == 0 { "\n" } else { "" };
        writeln!(output, "{gap}val {} : {}", visible(name), visible(shape))?;
    }
    if let Some(marks) = marks {
        write_marks(output, report, marks)?;
    }
    if let Some(Steps { complete, sentences }) = steps {
        let part = if *complete { "" } else { ", for as much of the graph as can be drawn" };
        writeln!(output, "\nSteps{part}:")?;
        let width = sentences.len().to_string().len();
        for (number, step) in (1..).zip(sentences) {
            writeln!(output, "  {number:width$}. {step}")?;
        }
    }
    Ok(())
}

/// The code that is never entered, and the tags and checks of the dynamic type.
fn write_findings(output: &mut Output, input: &Input, report: &Report) -> io::Result<()> {
    for (index, &span) in report.unreached.iter().flatten().enumerate() {
        let heading = if index == 0 { "\nNever entered:\n" } else { "" };
        writeln!(output, "{heading}  {}", excerpt::inline(&input.text, span))?;
    }
    let (labels, mut heading) = (Labels::new(&report.labels), "\nDynamic values:\n");
    let tags = report.tags.iter().flatten().map(|name| (name, "needs a tag"));
    let checks = report.checks.iter().flatten();
    let checks = checks.map(|it| {
        (&it.name, if it.may_fail { "needs a check, which may fail" } else { "needs a check" })
    });
    for (name, need) in tags.chain(checks) {
        let (text, place) = (labels.quoted(name), labels.place(name));
        writeln!(output, "{}  {text} at {place} {need}", std::mem::take(&mut heading))?;
    }
    Ok(())
}

fn write_search(output: &mut Output, report: &Report, search: Search) -> io::Result<()> {
    writeln!(output, "\nWhere no annotation is written, the search chose:")?;
    for package in report.packages.iter().filter(|package| !package.written) {
        let (line, column, annotation) = (package.line, package.column, &package.annotation);
        writeln!(output, "  {} at {line}:{column}   {annotation}", package.text)?;
    }
    let effort = format!(
        "{} over {}",
        count(search.trials, "trial"),
        count(search.candidates, "candidate position")
    );
    if search.optimal {
        writeln!(output, "This is the optimum ({effort}).")
    } else {
        writeln!(
            output,
            "This may not be the optimum: the search was local and bounded ({effort})."
        )
    }
}

fn write_marks(output: &mut Output, report: &Report, marks: &[SuggestedMark]) -> io::Result<()> {
    if marks.is_empty() {
        writeln!(output, "\nNo type would remove a flow if it were marked as existential.")?;
    }
    for SuggestedMark { name, line, column, text, removed, .. } in marks {
        let flows = count(removed.len(), "flow");
        writeln!(
            output,
            "\nWith{text} on `{}` at {line}:{column}, {flows} would go:",
            visible(name)
        )?;
        output.flows(removed, &report.labels)?;
    }
    Ok(())
}

fn write_types(output: &mut Output, types: &Types) -> io::Result<()> {
    writeln!(output, "\nTypes:")?;
    let width = column_width(types.definitions.iter().map(|each| each.text.name.chars().count()));
    for definition in &types.definitions {
        writeln!(output, "  {:width$} : {}", definition.text.name, definition.labelled_type)?;
        if let Some(scheme) = &definition.text.scheme {
            writeln!(output, "  {:width$}   {scheme}", "")?;
        }
    }
    for package in &types.packages {
        writeln!(output, "  package {} : {}", package.text.name, package.text.scheme)?;
    }
    if types.definitions.is_empty() && types.packages.is_empty() {
        writeln!(output, "  There are no definitions or packages.")?;
    }
    Ok(())
}
