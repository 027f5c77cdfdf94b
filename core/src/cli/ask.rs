//! `labelflow ask`

use std::io::{self, Write};

use labelflow::internal::Topic;
use labelflow::internal::figure::{Question, Request};
use labelflow::{Analyzed, Arrows, Diagnostic, Status};
use serde::Serialize;

use crate::analyze::Format;
use crate::input::{AnalysisChoice, ProgramFile};
use crate::output::{self, Output, column_width};
use crate::terminal::visible;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    program: ProgramFile,
    /// A place such as 3:14, or a label's name or text. Also `3:14.elem` for a part, `from 3:14` for
    /// where a value goes, `let 3:5` for the inside of a definition, and `definitions` for them all.
    /// Without one, the most telling question is chosen
    #[arg(default_value = "", hide_default_value = true)]
    topic: String,
    #[command(flatten)]
    analysis: AnalysisChoice,
    /// How to print the answer. The last three draw its paths
    #[arg(short, long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Add the steps that follow each path
    #[arg(long)]
    steps: bool,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    arrows: Arrows,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    steps: Vec<String>,
}

pub fn answer(options: Options, output: &mut Output) -> io::Result<Status> {
    let input = options.program.read()?;
    let analyzed = input.analyze(options.analysis.analysis);
    let about = (&input, analyzed.report());
    if let Some(export) = options.format.export() {
        let drawing = ("drawing", analyzed.export_answer(&options.topic, export));
        return output
            .reply(about, output::Format::Text, drawing, |output, it| write!(output, "{it}"));
    }
    let answer = analyzed.arrows(&options.topic).and_then(|arrows| {
        let topic = Topic::read(&options.topic, &input.text);
        let is_told = options.steps || matches!(topic, Topic::Map | Topic::Definition(_));
        Ok(Answer { arrows, steps: if is_told { steps(&analyzed, topic)? } else { Vec::new() } })
    });
    let is_json = matches!(options.format, Format::Json);
    let format = if is_json { output::Format::Json } else { output::Format::Text };
    output.reply(about, format, ("answer", answer), write_text)
}

/// The sentence of each step, or of a map, each box.
fn steps(analyzed: &Analyzed, topic: Topic) -> Result<Vec<String>, Diagnostic> {
    let question = Some(Question { topic, is_whole: true, ..Question::default() });
    let figure = analyzed.figure(&Request { question, ..Request::default() })?;
    Ok(figure.in_sentences().iter().map(|sentence| visible(sentence)).collect())
}

fn write_text(output: &mut Output, Answer { arrows, steps }: &Answer) -> io::Result<()> {
    writeln!(output, "{}\n{}", visible(&arrows.question), visible(&arrows.message))?;
    let width = column_width(arrows.arrows.iter().map(|arrow| arrow.label.text.chars().count()));
    for (index, arrow) in arrows.arrows.iter().enumerate() {
        let (gap, label) = (if index == 0 { "\n" } else { "" }, &arrow.label);
        let remark =
            if arrow.flows { String::new() } else { format!(", only under {}", arrows.baseline) };
        writeln!(
            output,
            "{gap}  {:width$}   at {}:{}{remark}",
            label.text, label.line, label.column
        )?;
    }
    for (index, step) in steps.iter().enumerate() {
        writeln!(output, "{}{:3}. {step}", if index == 0 { "\n" } else { "" }, index + 1)?;
    }
    Ok(())
}
