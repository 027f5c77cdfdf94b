//! Arrows, questions and folded definitions, held to the analysis: none adds or hides a flow without
//! saying so.

mod arrows;
mod examples;
mod folding;
#[expect(dead_code, reason = "only the text of a generated program is needed here")]
#[path = "../generator/mod.rs"]
mod generator;
mod trees;

use std::path::Path;

use labelflow::internal::Topic;
use labelflow::internal::figure::{Figure, Question, Request};
use labelflow::{Analysis, Analyzed, analyze};

/// A program of `tests/programs`, which name no labels.
fn program(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/programs");
    std::fs::read_to_string(folder.join(format!("{name}.lf"))).unwrap()
}

struct Subject {
    title: String,
    source: String,
    analyzed: Analyzed,
}

/// Each of those programs under every analysis, and generated ones under each in turn.
fn for_each_subject(mut check: impl FnMut(&Subject)) {
    let mut visit = |title: String, source: &str, analysis: Analysis| {
        let (title, source) = (format!("{title} under {analysis}:\n{source}\n"), source.to_owned());
        check(&Subject { title, analyzed: analyze(&source, analysis), source });
    };
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/programs");
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let source = std::fs::read_to_string(&path).unwrap();
        let is_long = source.lines().count() > 30;
        for &analysis in Analysis::ALL.iter().filter(|&&it| !is_long || it == Analysis::Cfl) {
            visit(path.display().to_string(), &source, analysis);
        }
    }
    let analyses = Analysis::ALL.iter().chain(&[Analysis::Cfl; 3]).cycle();
    // In these, packages nest, are packed again, or lead back into a definition from its caller.
    let rare = [2331, 2685, 4041, 4458]
        .into_iter()
        .flat_map(|seed| [(seed, &Analysis::Cfl), (seed, &Analysis::Copy)]);
    for (seed, &analysis) in generator::seeds().step_by(3).zip(analyses).chain(rare) {
        let source = generator::generate(&generator::random_tape(seed)).source;
        visit(format!("seed {seed}"), &source, analysis);
    }
}

/// At most about `count` of some items, evenly spread.
fn sample<T>(items: &[T], count: usize) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len() / count + 1)
}

fn draw(analyzed: &Analyzed, question: Question) -> Figure {
    analyzed.figure(&Request { question: Some(question), ..Request::default() }).unwrap()
}

fn whole(topic: Topic) -> Question {
    Question { topic, is_whole: true, ..Question::default() }
}
