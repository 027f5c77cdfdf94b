//! `cargo xtask bench`: measures labelflow, checks its answers against its peers', and prints
//! Markdown tables and the targets. It fails if answers differ or a target is missed.

#[path = "../../worker/src/bin/engine/answer_size.rs"]
mod answer_size;
mod browser;
mod c;
mod exponential;
mod graphs;
mod limits;
mod measure;
mod ocaml;
mod programs;
mod table;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};

use measure::Measurement;
use table::Targets;

/// Measures labelflow against its peers and its targets.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Arguments {
    /// A folder of `.dig` graph files. Without one, graphs are generated.
    graph_folder: Option<PathBuf>,
    /// A folder of `.ml` files, to time beside `ocamlc -i`.
    #[arg(long, value_name = "FOLDER")]
    ocaml: Option<PathBuf>,
    /// A folder of public C test programs, with their verdicts in `expected.tsv`.
    #[arg(long, value_name = "FOLDER")]
    c: Option<PathBuf>,
    /// Run only these parts.
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// Leave out the Datalog peer, which takes most of the time and memory.
    #[arg(long)]
    no_datalog: bool,
    /// Measure the site that is already built.
    #[arg(long)]
    no_build: bool,
    /// Print a row's input from the Programs or Limits table, to profile it, and measure nothing.
    #[arg(long, value_name = "ROW")]
    print: Option<String>,
    /// Take one measurement of the text on standard input. The benchmark calls itself with this.
    #[arg(long, hide = true)]
    measure: Option<Subject>,
    /// Analyse one OCaml or C file. The benchmark calls itself with this too.
    #[arg(long, hide = true)]
    analyze: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// The solver against its peers.
    Graphs,
    /// How time and memory grow from one graph to ten copies of it.
    Copies,
    /// How time and memory grow with the size of a program.
    Programs,
    /// The worst cases of call strings and intersections, beside `cfl`.
    Exponential,
    /// How `shapes` and `regions` grow with the size of a program.
    Textbook,
    /// The files of `--ocaml`.
    Ocaml,
    /// How the check of C grows, and the files of `--c`.
    C,
    /// How soon input past a limit is refused. In Wasm too, if `browser` runs.
    Limits,
    /// Wasm against native code, and the time from an edit to the drawn graph.
    Browser,
}

/// What a measurement runs.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Subject {
    Solver,
    Tabulation,
    Datalog,
    ReadAndSolve,
    Analyze,
    Shapes,
    Regions,
    Refusal,
    CheckC,
}

impl Subject {
    /// A tiny input goes first, so that paging in the code counts as neither time nor memory.
    fn measure(self, text: &str) -> Result<Measurement> {
        const GRAPH: &str = "1 2 call_i 0\n2 3 a\n3 4 ret_i 0\n5 3 a";
        const PROGRAM: &str = "unpack (f, x) = pack (\\y. y + 1, 2) in f x";
        let (measure, tiny): (fn(&str) -> Result<Measurement>, _) = match self {
            Subject::Solver => (graphs::measure_solver, GRAPH),
            Subject::Tabulation => (graphs::measure_tabulation, GRAPH),
            Subject::Datalog => (graphs::measure_datalog, GRAPH),
            Subject::ReadAndSolve => (graphs::copies::measure, GRAPH),
            Subject::Analyze => (programs::measure, PROGRAM),
            Subject::Shapes => (programs::measure_shapes, PROGRAM),
            Subject::Regions => (programs::measure_regions, PROGRAM),
            Subject::CheckC => (c::measure, "#include <pthread.h>\nint x; int main() { x++; }"),
            Subject::Refusal => (limits::measure, "solve\n1 99999999999999999 a"),
        };
        measure(tiny)?;
        measure(text)
    }
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: Arguments) -> Result<()> {
    if let Some(subject) = arguments.measure {
        let text = std::io::read_to_string(std::io::stdin())?;
        return Ok(serde_json::to_writer(std::io::stdout(), &subject.measure(&text)?)?);
    }
    if let Some(file) = arguments.analyze {
        let is_c = file.extension().is_some_and(|ending| ending == "c");
        return if is_c { c::analyze(&file) } else { ocaml::analyze(&file) };
    }
    if let Some(row) = arguments.print {
        let text = programs::text(&row).or_else(|| limits::text(&row));
        let text = text.context("no row of the Programs or Limits table has that name")?;
        return Ok(std::io::stdout().write_all(text.as_bytes())?);
    }
    let wanted = |part| arguments.only.is_empty() || arguments.only.contains(&part);
    let graphs = graphs::load(arguments.graph_folder.as_deref())?;
    let mut targets = Targets::default();
    if wanted(Part::Graphs) {
        graphs::compare(&graphs, !arguments.no_datalog, &mut targets)?;
    }
    if wanted(Part::Copies) {
        graphs::copies::scale(&graphs, &mut targets)?;
    }
    if wanted(Part::Programs) {
        programs::scale(&mut targets)?;
    }
    if wanted(Part::Textbook) {
        programs::scale_textbook(&mut targets)?;
    }
    if wanted(Part::Exponential) {
        exponential::grow(&mut targets)?;
    }
    if let Some(folder) = arguments.ocaml.as_deref().filter(|_| wanted(Part::Ocaml)) {
        ocaml::compare(folder, &mut targets)?;
    }
    if wanted(Part::C) {
        c::scale(&mut targets)?;
        arguments.c.iter().try_for_each(|folder| c::score(folder, &mut targets))?;
    }
    if wanted(Part::Browser) && !arguments.no_build {
        browser::build_site()?;
    }
    let mut chromium = wanted(Part::Browser).then(browser::Chromium::start).transpose()?;
    if wanted(Part::Limits) {
        limits::refuse(chromium.as_mut(), &mut targets)?;
    }
    if let Some(chromium) = &mut chromium {
        browser::compare(chromium, &graphs, &mut targets)?;
    }
    targets.print();
    ensure!(targets.all_met(), "a target was missed");
    Ok(())
}
