//! `labelflow signature`, `link`, `constants`, `binding-times` and `firstify`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use labelflow::{Analysis, Flow, Language, Signature, Source, Span, Status, UseOptions, UseReport};
use serde::Serialize;

use crate::input::{Input, ProgramFile, analysis_names};
use crate::labels::Labels;
use crate::output::{Format, FormatChoice, Output, count};
use crate::progress;
use crate::terminal::visible;

#[derive(clap::Args)]
pub struct Choices {
    /// The analysis
    #[arg(short, long, value_name = "NAME", default_value = "universal", value_parser = analysis_names(), hide_possible_values = true)]
    analysis: Analysis,
    #[command(flatten)]
    format: FormatChoice,
    /// Add the steps
    #[arg(long)]
    steps: bool,
}

impl Choices {
    fn options(&self) -> UseOptions {
        let mut options = UseOptions::from(self.analysis);
        options.steps = self.steps;
        options
    }
}

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    program: ProgramFile,
    #[command(flatten)]
    choices: Choices,
}

#[derive(clap::Args)]
pub struct ConstantsOptions {
    #[command(flatten)]
    common: Options,
    /// First copy each function that `let` defines, for each of its uses
    #[arg(long)]
    clone: bool,
}

#[derive(clap::Args)]
pub struct BindingTimesOptions {
    #[command(flatten)]
    common: Options,
    /// Imports, input positions such as f.ret, and labels of `...` that are known early
    #[arg(long = "static", value_name = "NAME,NAME", value_delimiter = ',')]
    statics: Vec<String>,
}

#[derive(clap::Args)]
pub struct LinkOptions {
    /// NAME=FILE for each module, and then the main FILE. A file that ends in .json is a signature,
    /// and any other a program
    #[arg(required = true, value_name = "MODULE")]
    modules: Vec<String>,
    #[command(flatten)]
    choices: Choices,
}

impl Options {
    /// Reads the program, puts the analysis to use, and prints the answer.
    fn answer<Found: Serialize>(
        self,
        output: &mut Output,
        find: impl FnOnce(Source, UseOptions) -> UseReport<Found>,
        as_text: impl FnOnce(&mut Output, &Input, &Found) -> io::Result<()>,
    ) -> io::Result<Status> {
        let (input, options) = (self.program.read()?, self.choices.options());
        let mut report = progress::during("analysing", |_| find(input.source(), options));
        input.amend(&mut report.diagnostics);
        print(output, &input, self.choices.format.format, &report, as_text)
    }
}

fn print<Found: Serialize>(
    output: &mut Output,
    input: &Input,
    format: Format,
    report: &UseReport<Found>,
    as_text: impl FnOnce(&mut Output, &Input, &Found) -> io::Result<()>,
) -> io::Result<Status> {
    if format == Format::Json {
        return output.json(report).map(|()| report.status);
    } else if report.status == Status::Ok {
        as_text(output, input, &report.found)?;
    }
    output.steps(report.steps.iter().map(|step| &step.sentence))?;
    output.diagnostics(input, &report.diagnostics).map(|()| report.status)
}

pub fn signature(options: Options, output: &mut Output) -> io::Result<Status> {
    options.answer(
        output,
        |source, options| source.signature(&options),
        |output, _, found| {
            for import in &found.imports {
                writeln!(output, "import {} : {}", visible(&import.name), visible(&import.shape))?;
            }
            writeln!(output, "result $ : {}\n", visible(&found.shape))?;
            let listed = |names: &[String]| {
                if names.is_empty() { "none".into() } else { visible(&names.join(" ")) }
            };
            writeln!(
                output,
                "Inputs:  {}\nOutputs: {}\n",
                listed(&found.inputs),
                listed(&found.outputs)
            )?;
            let labels = Labels::new(&found.labels);
            writeln!(output, "{}:", count(found.flows.len(), "flow"))?;
            for Flow { from, to, .. } in &found.flows {
                writeln!(output, "  {} -> {}", labels.text_or_name(from), labels.text_or_name(to))?;
            }
            Ok(())
        },
    )
}

pub fn constants(
    ConstantsOptions { common, clone }: ConstantsOptions,
    output: &mut Output,
) -> io::Result<Status> {
    let find = |source: Source, mut options: UseOptions| {
        options.clone = clone;
        let mut report = source.constants(&options);
        // Their places are in the text with the copies.
        report.diagnostics.retain(|_| report.found.cloned.is_none());
        report
    };
    common.answer(output, find, |output, _, found| {
        let variables =
            found.variables.iter().map(|it| format!("{} = {}", visible(&it.name), it.value));
        match variables.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => writeln!(output, "No variable is constant."),
            all => {
                writeln!(output, "Constant: {all}\n").and_then(|()| output.program(&found.program))
            }
        }
    })
}

pub fn binding_times(options: BindingTimesOptions, output: &mut Output) -> io::Result<Status> {
    let find = |source: Source, mut own: UseOptions| {
        own.statics = options.statics;
        source.binding_times(&own)
    };
    options.common.answer(output, find, |output, input, found| {
        let labels = Labels::new(&found.labels);
        writeln!(
            output,
            "{} must wait for an input.\n",
            count(found.residual.len(), "destructor")
        )?;
        let spans: Vec<Span> =
            found.residual.iter().map(|name| found.labels[labels.rank(name)].span).collect();
        write_underlined(output, &input.text, &spans)
    })
}

fn write_underlined(output: &mut Output, text: &str, spans: &[Span]) -> io::Result<()> {
    let mut depths = vec![0i32; text.len() + 1];
    for span in spans {
        depths[span.start as usize] += 1;
        depths[span.end as usize] -= 1;
    }
    let (mut depth, mut line, mut under) = (0, String::new(), String::new());
    for (at, letter) in text.trim_end().char_indices().chain([(text.len(), '\n')]) {
        depth += depths[at];
        if letter == '\n' {
            writeln!(output, "{}", std::mem::take(&mut line))?;
            if under.contains('~') {
                writeln!(output, "{}", under.trim_end())?;
            }
            under.clear();
        } else if letter != '\r' {
            let shown = visible(&letter.to_string().replace('\t', "    "));
            let width = unicode_width::UnicodeWidthStr::width(shown.as_str());
            under +=
                &if depth > 0 && (letter != ' ' || !under.trim().is_empty()) { "~" } else { " " }
                    .repeat(width);
            line += &shown;
        }
    }
    Ok(())
}

pub fn firstify(options: Options, output: &mut Output) -> io::Result<Status> {
    options.answer(
        output,
        |source, options| source.firstify(&options),
        |output, _, found| output.program(&found.program),
    )
}

pub fn link(
    LinkOptions { modules, choices }: LinkOptions,
    output: &mut Output,
) -> io::Result<Status> {
    let (options, format) = (choices.options(), choices.format.format);
    let mut signatures = Vec::new();
    for (index, module) in modules.iter().enumerate() {
        let (name, file) = match module.split_once('=') {
            _ if index + 1 == modules.len() => ("", module.as_str()),
            Some(named) => named,
            None => {
                return Err(io::Error::other(format!(
                    "write `NAME={module}`: only the last module has no name"
                )));
            }
        };
        let (input, report) = read_signature(&PathBuf::from(file), &options.analysis.into())?;
        if report.status != Status::Ok {
            return print(output, &input, format, &report, |_, _, _| Ok(()));
        }
        signatures.push((name.to_owned(), report.found));
    }
    let (_, main) = signatures.pop().expect("one module is required");
    let report = progress::during("linking", |_| labelflow::link(&signatures, &main, &options));
    let input = Input {
        name: "link".into(),
        text: String::new(),
        language: Language::Lf,
        undecodable: None,
    };
    print(output, &input, format, &report, |output, _, found| {
        writeln!(output, "{} finds {}.\n", options.analysis, count(found.flows.len(), "flow"))?;
        let labels = Labels::new(&found.labels);
        let text = |name: &str| visible(labels.text(name));
        found
            .flows
            .iter()
            .try_for_each(|flow| writeln!(output, "  {} -> {}", text(&flow.from), text(&flow.to)))
    })
}

fn read_signature(path: &Path, options: &UseOptions) -> io::Result<(Input, UseReport<Signature>)> {
    if path.extension().is_none_or(|ending| ending != "json") {
        let language = Language::of_file(&path.to_string_lossy());
        let input = Input { language, ..Input::read(path, labelflow::decode)? };
        let mut report = input.source().signature(options);
        input.amend(&mut report.diagnostics);
        return Ok((input, report));
    }
    let input = Input::read(path, labelflow::decode_graph)?;
    let unfit = |why: String| io::Error::other(format!("{} is not a signature: {why}", input.name));
    let report: UseReport<Signature> =
        serde_json::from_str(&input.text).map_err(|error| unfit(error.to_string()))?;
    if report.version != 1 || report.status != Status::Ok {
        return Err(unfit("it is of a later version, or of a program with an error".into()));
    } else if report.analysis != options.analysis {
        let (name, analysis) = (&input.name, report.analysis);
        return Err(io::Error::other(format!(
            "{name} was made under `{analysis}`: add --analysis {analysis}"
        )));
    }
    Ok((input, report))
}
