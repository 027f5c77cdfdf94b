//! `labelflow reaching`

use std::io::{self, Write};

use labelflow::{Reaching, Status};

use crate::excerpt;
use crate::input::{AnalysisChoice, ProgramFile};
use crate::labels::Labels;
use crate::output::{FormatChoice, Output};
use crate::terminal::visible;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    program: ProgramFile,
    /// A place in the program, counting from 1. The innermost expression there is meant
    #[arg(value_name = "LINE:COLUMN", value_parser = parse_place)]
    place: (u32, u32),
    #[command(flatten)]
    analysis: AnalysisChoice,
    #[command(flatten)]
    format: FormatChoice,
}

fn parse_place(text: &str) -> Result<(u32, u32), &'static str> {
    let number = |text: &str| text.parse().ok().filter(|&number| number > 0);
    let place = text.split_once(':').and_then(|(line, column)| number(line).zip(number(column)));
    place.ok_or("write a line and a column that count from 1, such as 3:14")
}

pub fn answer(options: Options, output: &mut Output) -> io::Result<Status> {
    let input = options.program.read()?;
    let analyzed = input.analyze(options.analysis.analysis);
    let (report, (line, column)) = (analyzed.report(), options.place);
    let Some(answer) = analyzed.try_reaching_at(line, column).transpose() else {
        let message = format!("there is no expression at {}:{line}:{column}", input.name);
        return Err(io::Error::other(message));
    };
    output.reply((&input, report), options.format.format, ("reaching", answer), |output, answer| {
        write_text(output, &input.text, &Labels::new(&report.labels), answer)
    })
}

fn write_text(
    output: &mut Output,
    source: &str,
    labels: &Labels,
    reaching: &Reaching,
) -> io::Result<()> {
    write!(output, "{}", excerpt::inline(source, reaching.span))?;
    match &reaching.labelled_type {
        Some(labelled_type) => writeln!(output, " : {labelled_type}\n")?,
        None => writeln!(output, "\n")?,
    }
    let list = |names: &[String]| {
        let placed =
            names.iter().map(|name| format!("{} ({})", labels.quoted(name), labels.place(name)));
        placed.collect::<Vec<_>>().join(", ")
    };
    match &reaching.constructors[..] {
        [] => writeln!(output, "No constructor reaches it.")?,
        names => writeln!(output, "It is reached by {}.", list(names))?,
    }
    for inner in &reaching.inside {
        writeln!(output, "Its label {} is reached by {}.", inner.label, list(&inner.constructors))?;
    }
    match reaching.effects.as_ref().map(|effects| &effects.overall) {
        None => Ok(()),
        Some(None) => writeln!(output, "It never runs."),
        Some(Some(effect)) => {
            let [prior, current, future] =
                [&effect.prior, &effect.current, &effect.future].map(|it| visible(&it.to_string()));
            writeln!(output, "\nBefore it: {prior}\nDuring it: {current}\nAfter it:  {future}")
        }
    }
}
