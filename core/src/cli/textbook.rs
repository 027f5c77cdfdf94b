//! `labelflow shapes` and `labelflow regions`

use std::io::{self, Write};

use labelflow::{ClashHopKind, RegionReport, RegionRule, ShapeClash, Status};

use crate::excerpt;
use crate::input::ProgramFile;
use crate::labels::Labels;
use crate::output::{Format, FormatChoice, Output, column_width, count};
use crate::progress;
use crate::terminal::visible;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    program: ProgramFile,
    #[command(flatten)]
    format: FormatChoice,
    /// Add the steps
    #[arg(long)]
    steps: bool,
}

#[derive(clap::Args)]
pub struct RegionOptions {
    #[command(flatten)]
    common: Options,
    /// full, let (recursive calls reuse their regions) or naive (unsound on purpose)
    #[arg(long, default_value = "full")]
    rule: RegionRule,
}

pub fn shapes(options: Options, output: &mut Output) -> io::Result<Status> {
    let input = options.program.read()?;
    let mut report = progress::during("inferring shapes", |_| input.source().shapes(options.steps));
    input.amend(&mut report.diagnostics);
    if options.format.format == Format::Json {
        return output.json(&report).map(|()| report.status);
    }
    let types = report.definitions.iter().map(|it| (it.name.as_str(), &it.text));
    write_types(output, types.chain(report.text.iter().map(|text| ("-", text))).collect())?;
    report.clash.iter().try_for_each(|clash| write_path(output, &input.text, clash))?;
    output.steps(report.steps.iter().map(|step| &step.sentence))?;
    if options.steps && !report.complete && !report.steps.is_empty() {
        writeln!(output, "  The later steps are not listed.")?;
    }
    output.diagnostics(&input, &report.diagnostics).map(|()| report.status)
}

fn write_types(output: &mut Output, types: Vec<(&str, &String)>) -> io::Result<()> {
    let width = column_width(types.iter().map(|it| it.0.chars().count()));
    types.into_iter().try_for_each(|(name, text)| {
        writeln!(output, "{:width$} : {}", visible(name), visible(text))
    })
}

fn write_path(
    output: &mut Output,
    source: &str,
    ShapeClash { ends, path, .. }: &ShapeClash,
) -> io::Result<()> {
    let mut row = |what: String, span| {
        writeln!(output, "  {:16} {}", visible(&what), excerpt::inline(source, span))
    };
    row(ends[0].head.clone(), ends[0].span)?;
    for hop in path {
        let part = hop.part.as_deref().unwrap_or_default();
        let what = match hop.kind {
            ClashHopKind::Open => format!("  ({part}"),
            ClashHopKind::Close => format!("  ){part}"),
            ClashHopKind::Instance => "  instance".to_owned(),
            _ => "  =".to_owned(),
        };
        row(what, hop.span)?;
    }
    row(ends[1].head.clone(), ends[1].span)
}

pub fn regions(
    RegionOptions { common, rule }: RegionOptions,
    output: &mut Output,
) -> io::Result<Status> {
    let input = common.program.read()?;
    let mut report =
        progress::during("inferring regions", |_| input.source().regions(rule, common.steps));
    input.amend(&mut report.diagnostics);
    if common.format.format == Format::Json {
        return output.json(&report).map(|()| report.status);
    }
    write_regions(output, &report)?;
    output.diagnostics(&input, &report.diagnostics).map(|()| report.status)
}

fn write_regions(output: &mut Output, report: &RegionReport) -> io::Result<()> {
    let Some(run) = &report.run else { return Ok(()) };
    output.program(&report.program)?;
    if !report.definitions.is_empty() {
        writeln!(output)?;
        write_types(
            output,
            report.definitions.iter().map(|it| (it.name.as_str(), &it.text)).collect(),
        )?;
    }
    writeln!(
        output,
        "\nThe run stores {}, at most {} at once, and leaves {}.",
        count(run.stored, "value"),
        run.peak,
        run.left
    )?;
    let labels = Labels::new(&report.labels);
    match (&run.fault, &run.result) {
        (Some(fault), _) => {
            let (value, region) = (labels.quoted(&fault.constructor), &fault.region);
            let act = fault.destructor.as_ref().map_or(format!("{value} is stored"), |it| {
                format!("{} reads {value}", labels.quoted(it))
            });
            writeln!(output, "Fault: {act} after {region} has been freed.")?;
        }
        (None, Some(result)) => writeln!(output, "Result: {}", visible(result))?,
        (None, None) => writeln!(output, "It gives no result.")?,
    }
    output.steps(report.steps.iter().map(|step| &step.sentence))
}
