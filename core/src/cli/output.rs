//! Answers go to standard output. Diagnostics go to standard error, unless the answer is JSON.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};

use labelflow::{Diagnostic, Flow, Label, Report, Severity, Status};
use serde::Serialize;

use crate::excerpt;
use crate::input::Input;
use crate::labels::Labels;
use crate::terminal::warn;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct FormatChoice {
    /// How to print the answer
    #[arg(short, long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
}

/// Standard output. Once its reader has gone it takes everything and writes nothing, so that
/// `labelflow ... | head` ends quietly and with the status of the answer.
pub struct Output {
    stream: Option<BufWriter<StdoutLock<'static>>>,
    started: bool,
}

impl Output {
    pub fn new() -> Self {
        let stream = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        Output { stream: Some(stream), started: false }
    }

    fn attempt(&mut self, action: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        match self.stream.as_mut().map_or(Ok(()), |stream| action(stream)) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.stream = None,
            Err(error) => {
                return Err(io::Error::other(format!("cannot write the answer: {error}")));
            }
            Ok(()) => {}
        }
        Ok(())
    }

    /// A program's text, with nothing in it that would steer a terminal.
    pub fn program(&mut self, text: &str) -> io::Result<()> {
        text.trim_end().lines().try_for_each(|line| {
            writeln!(self, "{}", crate::terminal::visible(&line.replace('\t', "    ")))
        })
    }

    /// Numbered, under a heading.
    pub fn steps<'a>(
        &mut self,
        sentences: impl ExactSizeIterator<Item = &'a String>,
    ) -> io::Result<()> {
        let width = sentences.len().to_string().len();
        (1..).zip(sentences).try_for_each(|(number, sentence)| {
            let heading = if number == 1 { "\nSteps:\n" } else { "" };
            writeln!(self, "{heading}  {number:width$}. {}", crate::terminal::visible(sentence))
        })
    }

    pub fn json(&mut self, answer: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut *self, answer)?;
        writeln!(self)
    }

    /// Shows diagnostics after what has been written so far, so that they are the last thing seen.
    pub fn diagnostics(&mut self, input: &Input, diagnostics: &[Diagnostic]) -> io::Result<()> {
        const MOST: usize = 20;
        self.flush()?;
        for (index, diagnostic) in diagnostics.iter().take(MOST).enumerate() {
            let gap = if index > 0 || self.started { "\n" } else { "" };
            warn(&format!("{gap}{}\n", excerpt::render(input, diagnostic)));
        }
        if diagnostics.len() > MOST {
            warn(&format!("... and {} more: see --format json\n", diagnostics.len() - MOST));
        }
        Ok(())
    }

    /// Lists the flows between written names with their places, and then the others by use.
    pub fn flows(&mut self, flows: &[Flow], labels: &[Label]) -> io::Result<()> {
        let labels = Labels::new(labels);
        let (named, others): (Vec<&Flow>, Vec<&Flow>) =
            flows.iter().partition(|flow| labels.are_written(&flow.from, &flow.to));
        if !named.is_empty() {
            self.named_flows(&named, &labels)?;
        }
        if others.is_empty() { Ok(()) } else { self.flows_by_use(others, &labels) }
    }

    fn named_flows(&mut self, flows: &[&Flow], labels: &Labels) -> io::Result<()> {
        let length = |flow: &&Flow| flow.from.chars().count() + flow.to.chars().count() + 4;
        let width = column_width(flows.iter().map(length));
        writeln!(self)?;
        for Flow { from, to, .. } in flows {
            let (flow, from, to) =
                (format!("{from} -> {to}"), labels.place(from), labels.place(to));
            writeln!(self, "  {flow:width$}   from {from} to {to}")?;
        }
        Ok(())
    }

    fn flows_by_use(&mut self, mut flows: Vec<&Flow>, labels: &Labels) -> io::Result<()> {
        flows.sort_by_cached_key(|flow| labels.rank(&flow.to));
        let uses = || flows.chunk_by(|one, other| one.to == other.to);
        let places = column_width(uses().map(|flows| labels.place(&flows[0].to).len()));
        let width = column_width(uses().map(|flows| labels.text(&flows[0].to).chars().count() + 2));
        writeln!(self)?;
        for flows in uses() {
            let (place, text) = (labels.place(&flows[0].to), labels.quoted(&flows[0].to));
            let values: Vec<String> = flows.iter().map(|flow| labels.quoted(&flow.from)).collect();
            writeln!(self, "  {place:places$}  {text:width$}  gets {}", values.join(", "))?;
        }
        Ok(())
    }

    /// Prints the answer to a question about an analysed program, or why there is none. As JSON,
    /// the answer is the field named `field`.
    pub fn reply<T: Serialize>(
        &mut self,
        (input, report): (&Input, &Report),
        format: Format,
        (field, answer): (&str, Result<T, Diagnostic>),
        as_text: impl FnOnce(&mut Self, &T) -> io::Result<()>,
    ) -> io::Result<Status> {
        let (status, mut diagnostics) = match &answer {
            Ok(_) => (report.status, errors(&report.diagnostics)),
            Err(error) => (Status::Error, vec![error.clone()]),
        };
        input.amend(&mut diagnostics);
        if format == Format::Json {
            self.json(&serde_json::json!({
                "version": report.version,
                "status": status,
                "analysis": report.analysis,
                "diagnostics": diagnostics,
                field: answer.ok(),
            }))?;
        } else {
            answer.map_or(Ok(()), |answer| as_text(self, &answer))?;
            self.diagnostics(input, &diagnostics)?;
        }
        Ok(status)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.started = true;
        self.attempt(|stream| stream.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|stream| stream.flush())
    }
}

fn errors(diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
    diagnostics.iter().filter(|each| each.severity == Severity::Error).cloned().collect()
}

/// The width of a column whose cells have these lengths. A very long one just sticks out.
pub fn column_width(lengths: impl Iterator<Item = usize>) -> usize {
    lengths.filter(|&length| length <= 48).max().unwrap_or(0)
}

/// "1 flow", "2 flows"
pub fn count<N: Display + PartialEq + From<u8>>(number: N, noun: &str) -> String {
    format!("{number} {noun}{}", if number == N::from(1) { "" } else { "s" })
}
