//! `labelflow run`

use std::io::{self, Write};

use labelflow::{Move, ReachedRace, RunReport, Status, StuckKind};

use crate::input::ProgramFile;
use crate::output::{Format, FormatChoice, Output, count};
use crate::{progress, terminal};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    program: ProgramFile,
    #[command(flatten)]
    choice: FormatChoice,
    /// Stop after this many evaluation steps [default: 1000000]
    #[arg(long, value_name = "STEPS", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    budget: Option<u32>,
}

pub fn answer(options: Options, output: &mut Output) -> io::Result<Status> {
    let input = options.program.read()?;
    let mut report = progress::during("running the program", |_| match options.budget {
        Some(steps) => input.source().run_within(steps as usize),
        None => input.source().run(),
    });
    input.amend(&mut report.diagnostics);
    if options.choice.format == Format::Json {
        output.json(&report)?;
    } else {
        if report.steps > 0 {
            write_text(output, &report)?;
        }
        output.diagnostics(&input, &report.diagnostics)?;
    }
    Ok(report.status)
}

fn write_text(output: &mut Output, report: &RunReport) -> io::Result<()> {
    let (flows, steps) = (count(report.flows.len(), "flow"), count(report.steps, "step"));
    let ending = match (report.finished, report.exhaustive) {
        (true, _) => "Every execution was followed to its end.",
        (false, true) => "Some executions go round in circles, but there are no other flows.",
        (false, false) => "It was cut short, so there may be more.",
    };
    writeln!(output, "The run shows {flows} in {steps}. {ending}")?;
    output.flows(&report.flows, &report.labels)?;
    if !report.output.is_empty() {
        writeln!(output, "\nOutput:")?;
        report.output.lines().try_for_each(|line| {
            writeln!(output, "{}", terminal::visible(&line.replace('\t', " ")))
        })?;
    }
    match &report.results[..] {
        [] => {}
        [result] => writeln!(output, "\nResult: {result}")?,
        results => writeln!(output, "\nResults:\n  {}", results.join("\n  "))?,
    }
    // A value of the wrong kind is among the diagnostics.
    for stuck in report.stuck.iter().filter(|stuck| stuck.kind != StuckKind::Shape) {
        writeln!(output, "\nStuck at {}:{}: {}", stuck.line, stuck.column, stuck.message)?;
    }
    report.races.iter().try_for_each(|race| write_race(output, race))
}

fn write_race(output: &mut Output, race: &ReachedRace) -> io::Result<()> {
    let placed = |step: &Move| format!("{step} at {}:{}", step.line, step.column);
    let [one, other] = race.accesses.each_ref().map(placed);
    writeln!(output, "\nA race on `{}`: {one} while {other}, after", race.text)?;
    if race.omitted > 0 {
        writeln!(output, "  {}", count(race.omitted, "earlier move"))?;
    }
    race.schedule.iter().try_for_each(|step| writeln!(output, "  {}", placed(step)))
}
