//! `labelflow solve`

use std::io::{self, Write};
use std::path::PathBuf;

use labelflow::{GraphHop, GraphReport, Status, solve_with_progress, solve_within};
use serde::Serialize;

use crate::input::Input;
use crate::output::{Format, FormatChoice, Output, count};
use crate::progress;

#[derive(clap::Args)]
pub struct Options {
    /// A list of edges, or - for standard input
    graph: PathBuf,
    /// Ask whether a matched path joins two nodes, and show one. May be repeated
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"])]
    reach: Vec<u64>,
    /// Give up after this many million units of work [default: grows with the graph]
    #[arg(long, value_name = "MILLIONS", value_parser = clap::value_parser!(u32).range(1..))]
    budget: Option<u32>,
    #[command(flatten)]
    choice: FormatChoice,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    report: GraphReport,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    queries: Vec<Query>,
}

#[derive(Serialize)]
struct Query {
    from: u64,
    to: u64,
    reaches: bool,
    path: Option<Vec<GraphHop>>,
}

pub fn answer(options: Options, output: &mut Output) -> io::Result<Status> {
    let input = Input::read(&options.graph, labelflow::decode_graph)?;
    let answer = match input.undecodable.clone() {
        Some(error) => Answer { report: error.into(), queries: Vec::new() },
        None => solve(&input.text, options.budget, options.reach.as_chunks().0),
    };
    if options.choice.format == Format::Json {
        output.json(&answer)?;
    } else {
        if answer.report.status == Status::Ok || answer.report.nodes > 0 {
            write_text(output, &answer)?;
        }
        output.diagnostics(&input, &answer.report.diagnostics)?;
    }
    Ok(answer.report.status)
}

fn solve(text: &str, millions: Option<u32>, pairs: &[[u64; 2]]) -> Answer {
    progress::during("reading the graph", |listener| {
        let solved = match millions {
            Some(millions) => solve_within(text, u64::from(millions) * 1_000_000, listener),
            None => solve_with_progress(text, listener),
        };
        let mut answer = Answer { report: solved.report().clone(), queries: Vec::new() };
        for &[from, to] in pairs.iter().filter(|_| solved.report().status == Status::Ok) {
            match solved.path(from, to) {
                Ok(path) => answer.queries.push(Query { from, to, reaches: path.is_some(), path }),
                Err(error) => {
                    answer.report.status = Status::Error;
                    answer.report.diagnostics.push(error);
                }
            }
        }
        answer
    })
}

fn write_text(output: &mut Output, Answer { report, queries }: &Answer) -> io::Result<()> {
    let (nodes, edges) = (count(report.nodes, "node"), count(report.edges, "edge"));
    writeln!(output, "{nodes}, {edges}, {}.", count(report.matched_pairs, "matched pair"))?;
    for Query { from, to, path, .. } in queries {
        match path.as_deref() {
            None => writeln!(output, "\nNo matched path leads from {from} to {to}.")?,
            Some([]) => writeln!(output, "\n{from} reaches itself, by the empty path.")?,
            Some(path) => {
                writeln!(output, "\n{from} reaches {to}:")?;
                path.iter().try_for_each(|hop| writeln!(output, "  {hop}"))?;
            }
        }
    }
    Ok(())
}
