//! The file that a command reads, and the options that most commands share.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use labelflow::internal::FILE_BYTES;
use labelflow::{Analysis, Analyzed, Diagnostic, Language, Source};

use crate::{progress, terminal};

#[derive(clap::Args)]
pub struct ProgramFile {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// How to read it: lf is the calculus, ml is OCaml, and c is C [default: by the file's ending, else lf]
    #[arg(long, value_name = "NAME", value_parser = language_names())]
    language: Option<Language>,
}

impl ProgramFile {
    pub fn read(&self) -> io::Result<Input> {
        let language = self.language.unwrap_or(Language::of_file(&self.file.to_string_lossy()));
        let decode = if language == Language::C { labelflow::decode_c } else { labelflow::decode };
        Ok(Input { language, ..Input::read(&self.file, decode)? })
    }
}

#[derive(clap::Args)]
pub struct AnalysisChoice {
    /// The analysis
    #[arg(short, long, value_name = "NAME", default_value_t, value_parser = analysis_names())]
    pub analysis: Analysis,
}

/// The help lists each analysis with a depth once.
pub fn analysis_names() -> impl TypedValueParser<Value = Analysis> {
    let value = |analysis: &Analysis| {
        let deepest = analysis.with_depth(9).map(|last| format!(". The depth goes up to {last}"));
        let help = format!("{}{}", analysis.describe(), deepest.unwrap_or_default());
        PossibleValue::new(analysis.name()).help(help).hide(analysis.depth() > Some(0))
    };
    PossibleValuesParser::new(Analysis::NAMED.iter().map(value)).try_map(|name| name.parse())
}

fn language_names() -> impl TypedValueParser<Value = Language> {
    let names = PossibleValuesParser::new(Language::ALL.iter().map(|language| language.name()));
    names.map(|name| Language::named(&name).unwrap_or_default())
}

pub struct Input {
    /// As messages show it.
    pub name: String,
    /// Empty if the bytes are not text. The empty program is an error, so its report is one too,
    /// and only needs [`Input::amend`] to tell the true cause.
    pub text: String,
    pub language: Language,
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
        let language = Language::default();
        Ok(match decode(&bytes) {
            Ok(text) => Input { name, text, language, undecodable: None },
            Err(error) => Input { name, text: String::new(), language, undecodable: Some(error) },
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
            self.source().analyze_with_progress(analysis, listener)
        })
    }

    pub fn source(&self) -> Source<'_> {
        // An empty text is a program in OCaml.
        Source::new(
            &self.text,
            if self.undecodable.is_some() { Language::Lf } else { self.language },
        )
    }
}
