//! The file that a command reads, and the options that most commands share.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use labelflow::internal::FILE_BYTES;
use labelflow::{Analysis, Analyzed, Diagnostic};

use crate::{progress, terminal};

#[derive(clap::Args)]
pub struct ProgramFile {
    /// The program, or - for standard input
    file: PathBuf,
}

impl ProgramFile {
    pub fn read(&self) -> io::Result<Input> {
        Input::read(&self.file, labelflow::decode)
    }
}

#[derive(clap::Args)]
pub struct AnalysisChoice {
    /// The analysis
    #[arg(short, long, value_name = "NAME", default_value_t, value_parser = analysis_names())]
    pub analysis: Analysis,
}

fn analysis_names() -> impl TypedValueParser<Value = Analysis> {
    let value = |analysis: &Analysis| PossibleValue::new(analysis.name()).help(analysis.describe());
    PossibleValuesParser::new(Analysis::NAMED.iter().map(value)).try_map(|name| name.parse())
}

pub struct Input {
    /// As messages show it.
    pub name: String,
    /// Empty if the bytes are not text. The empty program is an error, so its report is one too,
    /// and only needs [`Input::amend`] to tell the true cause.
    pub text: String,
    pub undecodable: Option<Diagnostic>,
}

impl Input {
    pub fn read(path: &Path, decode: fn(&[u8]) -> Result<String, Diagnostic>) -> io::Result<Self> {
        let (name, reader): (String, io::Result<Box<dyn Read>>) = if path == "-" {
            if io::stdin().is_terminal() {
                terminal::warn("Type the input, and end it with Ctrl+D.\n");
            }
            ("<stdin>".to_owned(), Ok(Box::new(io::stdin())))
        } else {
            let name = terminal::visible(&path.to_string_lossy());
            (name, File::open(path).map(|file| Box::new(file) as _))
        };
        let mut bytes = Vec::new();
        reader
            .and_then(|reader| reader.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| io::Error::other(format!("cannot read {name}: {error}")))?;
        Ok(match decode(&bytes) {
            Ok(text) => Input { name, text, undecodable: None },
            Err(error) => Input { name, text: String::new(), undecodable: Some(error) },
        })
    }

    /// Corrects the diagnostics of a report on [`Input::text`], if that is not the file's text.
    pub fn amend(&self, diagnostics: &mut Vec<Diagnostic>) {
        if let Some(error) = &self.undecodable {
            *diagnostics = vec![error.clone()];
        }
    }

    pub fn analyze(&self, analysis: Analysis) -> Analyzed {
        progress::during("analysing", |listener| {
            labelflow::analyze_with_progress(&self.text, analysis, listener)
        })
    }
}
