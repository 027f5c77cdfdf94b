//! The solver against its peers, on graph files.

pub mod copies;
mod datalog;
mod generate;
mod input;
mod tabulation;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use labelflow::Stage;

use crate::Subject;
use crate::measure::{self, Measurement};
use crate::table::{self, Targets, figure};
use input::Input;

pub struct GraphFile {
    pub name: String,
    pub text: String,
    pub is_generated: bool,
}

/// The graph files of a folder, smallest first, or generated ones.
pub fn load(folder: Option<&Path>) -> Result<Vec<GraphFile>> {
    let Some(folder) = folder else { return Ok(generate::graphs()) };
    let mut files = Vec::new();
    for entry in folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "dig") {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let text = std::fs::read_to_string(&path)
                .with_context(|| format!("cannot read {}", path.display()))?;
            files.push(GraphFile { name, text, is_generated: false });
        }
    }
    ensure!(!files.is_empty(), "{} has no .dig files", folder.display());
    files.sort_by(|a, b| (a.text.len(), &a.name).cmp(&(b.text.len(), &b.name)));
    Ok(files)
}

struct Peer {
    subject: Subject,
    name: &'static str,
    /// How many times faster we mean to be, in the geometric mean, on real programs' graphs.
    target: f64,
    ratios: Vec<f64>,
}

pub fn compare(files: &[GraphFile], with_datalog: bool, targets: &mut Targets) -> Result<()> {
    let columns = ["Graph", "Nodes", "Edges", "Matched pairs", "labelflow, ms", "MB"];
    let peers = ["Tabulation, ms", "MB", "Ratio", "ascent, ms", "MB", "Ratio"];
    table::start("Graphs", &[columns, peers].concat());
    let peer = |subject, name, target| Peer { subject, name, target, ratios: Vec::new() };
    let mut peers = vec![peer(Subject::Tabulation, "the tabulation", 3.0)];
    peers.extend(with_datalog.then(|| peer(Subject::Datalog, "ascent", 30.0)));
    for GraphFile { name, text, .. } in files {
        let subjects = [Subject::Solver].into_iter().chain(peers.iter().map(|peer| peer.subject));
        let jobs: Vec<_> = subjects.map(|subject| (subject, text.as_str())).collect();
        let measured = measure::in_turns(&jobs).with_context(|| format!("cannot solve {name}"))?;
        let ours = &measured[0];
        let mut row = vec![name.clone()];
        row.extend(ours.answer[..3].iter().map(u64::to_string));
        row.extend([figure(ours.milliseconds), figure(ours.megabytes)]);
        for (Peer { name: peer, ratios, .. }, theirs) in peers.iter_mut().zip(&measured[1..]) {
            let (expected, found) = (&theirs.answer, &ours.answer);
            ensure!(
                expected == found,
                "on {name}, {peer} gives {expected:?} and we give {found:?}"
            );
            let ratio = theirs.milliseconds / ours.milliseconds;
            row.extend([figure(theirs.milliseconds), figure(theirs.megabytes), figure(ratio)]);
            ratios.push(ratio);
        }
        row.resize(2 * columns.len(), figure(None));
        table::row(&row);
        if let ("nab", Some(megabytes)) = (name.as_str(), ours.megabytes) {
            targets.at_most("Peak memory on nab, MB", 130.0, megabytes);
        }
    }
    let mut means = vec![String::new(); 2 * columns.len()];
    means[0] = "Geometric mean".to_string();
    let ratio_cells = means.iter_mut().skip(columns.len() + 2).step_by(3);
    for (Peer { name: peer, target, ratios, .. }, cell) in peers.into_iter().zip(ratio_cells) {
        let mean = table::geometric_mean(&ratios);
        *cell = figure(mean);
        if !files.iter().any(|file| file.is_generated) {
            targets.at_least(format!("Times faster than {peer}, geometric mean"), target, mean);
        }
        targets.at_least(
            format!("Times faster than {peer}, worst graph"),
            1.0,
            table::least(&ratios),
        );
    }
    table::row(&means);
    Ok(())
}

/// Whether all that a node reaches goes into the checksum: about 50 nodes of each graph do.
fn is_sampled(input: &Input, node: u32) -> bool {
    node.is_multiple_of(input.nodes() / 50 + 1)
}

/// A sum that does not depend on the order of the pairs.
fn checksum(pairs: impl Iterator<Item = (u32, u32)>) -> u64 {
    let seeds = pairs.map(|(from, to)| u64::from(from) << 32 | u64::from(to));
    seeds.fold(0, |sum, seed| sum.wrapping_add(fastrand::Rng::with_seed(seed).u64(..)))
}

/// Like the other two, answers with the nodes, edges and matched pairs, and a checksum of pairs.
pub fn measure_solver(text: &str) -> Result<Measurement> {
    let run = |stopwatch: &mut measure::Stopwatch| {
        let mut stage = Stage::Parsing;
        labelflow::solve_with_progress(text, &mut |progress| {
            // The peers are not timed while they read the file either.
            if std::mem::replace(&mut stage, progress.stage) == Stage::Parsing {
                stopwatch.restart();
            }
        })
    };
    measure::here(run, |solved| {
        let report = solved.report();
        if let Some(error) = report.diagnostics.first() {
            bail!("{error}");
        }
        let input = Input::read(text)?;
        let mut pairs = Vec::new();
        for from in (0..input.nodes()).filter(|&node| is_sampled(&input, node)) {
            for to in (0..input.nodes()).filter(|&to| to != from) {
                if solved.reaches(input.numbers[from as usize], input.numbers[to as usize])? {
                    pairs.push((from, to));
                }
            }
        }
        Ok(vec![report.nodes, report.edges, report.matched_pairs, checksum(pairs.into_iter())])
    })
}

pub fn measure_tabulation(text: &str) -> Result<Measurement> {
    let input = Input::read(text)?;
    measure::here(
        |_| tabulation::solve(&input),
        |(count, mut closed)| {
            let mut pairs = Vec::new();
            for from in (0..input.nodes()).filter(|&node| is_sampled(&input, node)) {
                pairs.extend(closed.search(from).iter().map(|&to| (from, to)));
            }
            Ok(vec![input.nodes().into(), input.edges(), count, checksum(pairs.into_iter())])
        },
    )
}

pub fn measure_datalog(text: &str) -> Result<Measurement> {
    let input = Input::read(text)?;
    measure::here(
        |_| datalog::solve(&input),
        |program| {
            let pairs = program.matched.iter().copied().filter(|(from, to)| from != to);
            let count = pairs.clone().count() as u64;
            let sample = pairs.filter(|&(from, _)| is_sampled(&input, from));
            Ok(vec![input.nodes().into(), input.edges(), count, checksum(sample)])
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solver_and_both_peers_agree() {
        let text = generate::program(generate::Shape { functions: 12, ..generate::MODULAR });
        let ours = measure_solver(&text).unwrap().answer;
        assert!(ours[2] > 1000);
        assert_eq!(measure_tabulation(&text).unwrap().answer, ours);
        assert_eq!(measure_datalog(&text).unwrap().answer, ours);
    }
}
