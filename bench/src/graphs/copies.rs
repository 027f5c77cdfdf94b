//! How solving grows from one graph to ten disjoint copies of it, on the usual budget.

use std::fmt::Write;

use anyhow::{Context, Result, bail, ensure};

use super::GraphFile;
use super::input::Input;
use crate::Subject;
use crate::measure::{self, Measurement};
use crate::table::{self, Targets, figure};

const COPIES: u64 = 10;

pub fn scale(files: &[GraphFile], targets: &mut Targets) -> Result<()> {
    let times = ["Graph", "Edges in ten", "One, ms", "Ten, ms", "Ratio"];
    table::start("Copies", &[&times[..], &["One, MB", "Ten, MB", "Ratio"]].concat());
    let mut growth = measure::Growth::default();
    for GraphFile { name, text, .. } in files {
        let input = Input::read(text)?;
        let texts = [1, COPIES].map(|count| copies(&input, count));
        let jobs = texts.each_ref().map(|text| (Subject::ReadAndSolve, text.as_str()));
        let both = measure::in_turns(&jobs).with_context(|| format!("cannot solve {name}"))?;
        let (one, ten) = (&both[0], &both[1]);
        let is_tenfold = one.answer.iter().map(|count| COPIES * count).eq(ten.answer.clone());
        ensure!(is_tenfold, "{name} gives {:?}, and its copies {:?}", one.answer, ten.answer);
        let figures = growth.add(one, ten).map(figure);
        table::row(&[&[name.clone(), ten.answer[0].to_string()][..], &figures].concat());
    }
    growth.bound("ten copies, worst graph", targets);
    Ok(())
}

/// A graph file with this many copies of the edges, which share no node and no site.
fn copies(input: &Input, count: u64) -> String {
    let brackets = [("call_i", &input.opens), ("ret_i", &input.closes)];
    let last_site = input.opens.iter().chain(&input.closes).map(|edge| edge.2).max();
    let sites = u64::from(last_site.unwrap_or(0)) + 1;
    let nodes = input.numbers.iter().max().unwrap_or(&0) + 1;
    let mut text = String::new();
    for copy in 0..count {
        let node = |index: u32| copy * nodes + input.numbers[index as usize];
        for &(from, to) in &input.plain {
            _ = writeln!(text, "{}\t{}\ta", node(from), node(to));
        }
        for (label, edges) in brackets {
            for &(from, to, site) in edges {
                let site = copy * sites + u64::from(site);
                _ = writeln!(text, "{}\t{}\t{label}\t{site}", node(from), node(to));
            }
        }
    }
    text
}

/// Answers with the numbers of edges and of matched pairs.
pub fn measure(text: &str) -> Result<Measurement> {
    measure::here(
        |_| labelflow::solve(text),
        |solved| match solved.report() {
            report if report.diagnostics.is_empty() => Ok(vec![report.edges, report.matched_pairs]),
            report => bail!("{}", report.diagnostics[0]),
        },
    )
}
