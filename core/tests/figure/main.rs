//! Figures of every program under `tests/cases` and `www/examples`, under every analysis.

mod exports;
#[expect(dead_code, reason = "only the text of a generated program is needed here")]
#[path = "../generator/mod.rs"]
mod generator;
mod reader;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use labelflow::internal::figure::*;
use labelflow::{Analysis, Analyzed, Report, Status, analyze};
use reader::flows_in_picture;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn programs(folder: &Path) -> Vec<PathBuf> {
    let entries =
        std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| if path.is_dir() { programs(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "lf")).collect()
}

fn case(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("tests/cases/{name}.lf"))).unwrap()
}

fn draw(source: &str, analysis: Analysis, view: View) -> Figure {
    analyze(source, analysis).figure(&Request { view, ..Request::default() }).unwrap()
}

fn for_each_program(analyses: &[Analysis], mut visit: impl FnMut(String, &Analyzed)) {
    let mut count = 0;
    for path in
        ["tests/cases", "www/examples"].iter().flat_map(|folder| programs(&root().join(folder)))
    {
        let source = std::fs::read_to_string(&path).unwrap();
        for &analysis in analyses {
            let analyzed = analyze(&source, analysis);
            if analyzed.report().status != Status::Error {
                visit(format!("{} under {}", path.display(), analysis.name()), &analyzed);
                count += 1;
            }
        }
    }
    assert!(count >= 40 * analyses.len(), "only {count} programs were analysed");
}

fn for_each_focus(check: impl Fn(&str, &Report, &Figure)) {
    static FIGURES: LazyLock<Vec<(String, Report, Figure)>> = LazyLock::new(|| {
        let mut figures = Vec::new();
        for_each_program(Analysis::ALL, |title, analyzed| {
            figures.push((
                title,
                analyzed.report().clone(),
                analyzed.figure(&Request::default()).unwrap(),
            ));
        });
        figures
    });
    FIGURES.iter().for_each(|(title, report, figure)| check(title, report, figure));
}

fn assert_same_answers(title: &str, report: &Report, figure: &Figure) {
    let flows = report.flows.iter().map(|flow| (flow.from.clone(), flow.to.clone()));
    let is_written =
        |name: &str| report.labels.iter().any(|label| label.written && label.name == name);
    let written = |flow: &(String, String)| is_written(&flow.0) && is_written(&flow.1);
    let (all, read): (BTreeSet<_>, _) = (flows.collect(), flows_in_picture(figure));
    assert!(read.is_subset(&all), "{title} shows a flow that the analysis lacks");
    let [expected, got] =
        [&all, &read].map(|flows| flows.iter().filter(|flow| written(flow)).collect::<Vec<_>>());
    assert_eq!(got, expected, "{title}");

    let name = |node: NodeIx| figure.nodes[node].name.clone();
    let listed: BTreeSet<_> =
        figure.flows.iter().map(|flow| (name(flow.from), name(flow.to))).collect();
    assert_eq!(listed, read, "{title} lists flows that its edges do not give");
    assert_eq!(figure.pending_flows(0).len(), all.len(), "{title}");
    assert!(figure.pending_flows(figure.steps.len()).is_empty(), "{title}");
}

#[test]
fn focus_never_changes_an_answer() {
    for_each_focus(assert_same_answers);
}

#[test]
fn generated_programs_keep_their_answers_and_do_not_overlap() {
    let (mut whole, mut drawn) = (0, 0);
    for (seed, &analysis) in generator::seeds().step_by(3).zip(Analysis::ALL.iter().cycle()) {
        let source = generator::generate(&generator::random_tape(seed)).source;
        let analyzed = analyze(&source, analysis);
        let figure = analyzed.figure(&Request::default()).unwrap();
        let title = format!("seed {seed} under {}", analysis.name());
        assert_tidy(&title, analyzed.report(), &figure);
        assert_well_told(&title, analyzed.report(), &figure);
        if !figure.partial {
            assert_same_answers(&title, analyzed.report(), &figure);
            whole += 1;
        }
        drawn += 1;
    }
    assert!(whole * 3 > drawn, "only {whole} of {drawn} figures were whole");
}

#[test]
fn a_label_that_is_asked_for_is_drawn_with_its_flows() {
    let analyzed = analyze(&case("core/closures"), Analysis::Cfl);
    for flow in &analyzed.report().flows {
        let labels = vec![flow.from.clone(), flow.to.clone()];
        let figure = analyzed.figure(&Request { labels, ..Request::default() }).unwrap();
        assert_same_answers(&flow.to_string(), analyzed.report(), &figure);
        assert!(!figure.light_flow(&flow.from, &flow.to).edges.is_empty(), "{flow}");
    }
}

#[test]
fn all_shows_every_label_and_constraint() {
    for_each_program(&[Analysis::Cfl], |title, analyzed| {
        let figure = analyzed.figure(&Request { view: View::All, ..Request::default() }).unwrap();
        let derivation = analyzed.derivation().unwrap();
        assert_eq!(figure.nodes.len(), derivation.nodes.len(), "{title}");
        let edges = figure.edges.iter().flat_map(|edge| &edge.origins);
        let trivial = figure.nodes.iter().flat_map(|node| &node.contracted);
        let flows = figure.flows.iter().flat_map(|flow| &flow.origin);
        assert_eq!(edges.chain(trivial).chain(flows).count(), derivation.edges.len(), "{title}");
        assert_tidy(&title, analyzed.report(), &figure);
    });
}

#[test]
fn figure_1_is_as_small_as_the_papers() {
    for name in ["core/closures", "infer/closures"] {
        for &analysis in Analysis::ALL {
            let figure = draw(&case(name), analysis, View::Focus);
            assert!(figure.nodes.len() <= 16 && figure.steps.len() <= 25, "{name} {analysis:?}");
        }
    }
    let figure = draw(&case("core/closures"), Analysis::Cfl, View::Focus);
    let brackets: BTreeSet<&str> = figure.edges.iter().map(|edge| &*edge.text).collect();
    assert!(["(i", ")i", "(j", ")j"].iter().all(|bracket| brackets.contains(bracket)));
    let left = |node: NodeIx| figure.nodes[node].bounds.left;
    assert!(figure.edges.iter().all(|edge| left(edge.from) <= left(edge.to)));
}

fn assert_tidy(title: &str, _: &Report, figure: &Figure) {
    let flow_steps =
        figure.flows.iter().map(|flow| flow.step).filter(|_| figure.view == View::Focus);
    for step in flow_steps.chain([figure.steps.len()]) {
        let scene = figure.scene(step, &Emphasis::default(), &[]);
        let mut taken: Vec<(Rect, &str)> =
            figure.nodes.iter().map(|node| (node.bounds, &*node.text)).collect();
        for mark in scene
            .items
            .iter()
            .filter(|item| item.layer == Layer::Texts)
            .flat_map(|item| &item.marks)
        {
            if let Mark::Text { at, text, size, .. } = mark {
                taken.push((
                    Rect::around(*at, text.chars().count() as f32 * 0.6 * size - 0.1, *size),
                    text,
                ));
            }
        }
        for (at, (first, name)) in taken.iter().enumerate() {
            assert_eq!(scene.bounds.union(*first), scene.bounds, "{title}: {name} is cut off");
            for (second, other) in &taken[..at] {
                assert!(!first.overlaps(*second), "{title}: {name} overlaps {other}");
            }
        }
    }
    for (id, frame) in figure.frames.iter_enumerated() {
        for (node, drawn) in figure.nodes.iter_enumerated() {
            let belongs = figure.frames_around(node).any(|around| around == id);
            assert_eq!(
                frame.bounds.overlaps(drawn.bounds),
                belongs,
                "{title}: {} in {}",
                drawn.text,
                frame.caption
            );
        }
    }
}

#[test]
fn nothing_overlaps_and_boxes_hold_their_own_nodes() {
    for_each_focus(assert_tidy);
}

fn assert_well_told(title: &str, _: &Report, figure: &Figure) {
    for (at, step) in figure.steps.iter().enumerate() {
        let sentence = step.sentence.to_string();
        assert!(sentence.ends_with('.') && !sentence.contains("  "), "{title}: {sentence}");
        assert_eq!(step.rule.is_some(), step.phase != Phase::Done, "{title}: {sentence}");
        for edge in step.premises.iter().map(|&edge| &figure.edges[edge]) {
            assert!(edge.style == EdgeStyle::Loop || edge.is_drawn_by(at), "{title}: {sentence}");
        }
        assert!(step.conclusions.iter().all(|&edge| figure.edges[edge].step == Some(at + 1)));
    }
    assert!(
        figure.edges.iter().all(|edge| edge.style == EdgeStyle::Loop || edge.step.is_some()),
        "{title}"
    );
}

#[test]
fn each_step_rests_on_earlier_ones_and_each_edge_has_a_step() {
    for_each_focus(assert_well_told);
}

#[test]
fn a_rejected_program_ends_on_its_escape_path() {
    for name in ["mismatched-flow", "escape-through-environment", "two-unpacks-do-not-mix"] {
        for analysis in [Analysis::Cfl, Analysis::Copy] {
            let figure = draw(&case(&format!("core/{name}")), analysis, View::Focus);
            let last = figure.steps.last().unwrap();
            assert!(last.failed && !last.premises.is_empty(), "{name}");
            let mut ends = last
                .premises
                .iter()
                .flat_map(|&edge| [figure.edges[edge].from, figure.edges[edge].to]);
            assert!(ends.any(|node| figure.nodes[node].kind == NodeKind::Bound), "{name}");
        }
    }
}

#[test]
fn a_self_loop_appears_with_the_step_that_uses_it() {
    let figure = draw(&case("core/free-variable-of-a-definition"), Analysis::Cfl, View::Focus);
    let (id, edge) = figure
        .edges
        .iter_enumerated()
        .find(|(_, edge)| edge.is_loop() && edge.step.is_some())
        .unwrap();
    let step = edge.step.unwrap();
    assert_eq!(figure.step(step).unwrap().rule.as_ref().unwrap().name, "Match");
    let shows = |step| {
        let scene = figure.scene(step, &Emphasis::default(), &[]);
        scene.items.iter().any(|item| item.subject == Some(Subject::Edge(id)))
    };
    assert!(!shows(step - 1) && shows(step));
}

#[test]
fn an_edit_elsewhere_moves_nothing() {
    let source = case("core/closures");
    let places = |source: &str| {
        let figure = draw(source, Analysis::Cfl, View::Focus);
        figure.nodes.iter().map(|node| (node.name.clone(), node.bounds)).collect::<Vec<_>>()
    };
    for edited in [format!("let unused = 1 + 2 in\n{source}"), source.replace("1^L1", "17^L1")] {
        assert_eq!(places(&edited), places(&source));
    }
}

#[test]
fn a_large_program_is_drawn_around_the_selection() {
    let lines = (0..400).map(|n| format!("let v{n} = id 1^A{n} +^P{n} 0 in\n"));
    let source = format!("let id = \\x. x in\n{}0", lines.collect::<String>());
    let analyzed = analyze(&source, Analysis::Cfl);
    for view in [View::Focus, View::All] {
        let cursor = source.find("^A377").map(|at| at as u32);
        let near = analyzed.figure(&Request { view, cursor, ..Request::default() }).unwrap();
        assert!(near.partial && near.note.contains("nearest the selection"), "{}", near.note);
        let shows = |name| near.nodes.iter().any(|node| node.name == name);
        assert!(shows("A377") && shows("P377") && !shows("A200"));

        let labels = vec!["A200".to_owned(), "P200".to_owned()];
        let asked = analyzed.figure(&Request { view, labels, ..Request::default() }).unwrap();
        assert!(!asked.light_flow("A200", "P200").edges.is_empty());
    }
}

#[test]
fn a_small_edit_keeps_the_arrangement_and_a_large_one_does_not() {
    let draw_after = |source: &str, earlier: &Figure| {
        let request = Request { arrangement: earlier.arrangement, ..Request::default() };
        analyze(source, Analysis::Cfl).figure(&request).unwrap()
    };
    let examples = programs(&root().join("www/examples"));
    let sources = examples.iter().map(|path| std::fs::read_to_string(path).unwrap());
    let drawn: Vec<(Figure, String)> = sources
        .filter_map(|text| {
            Some((analyze(&text, Analysis::Cfl).figure(&Request::default()).ok()?, text))
        })
        .collect();
    for (fresh, source) in &drawn {
        assert!(draw_after(source, fresh) == *fresh, "{source}");
        let renamed = draw_after(&source.replace("^L", "^Lengthened"), fresh);
        assert_eq!(renamed.arrangement, fresh.arrangement, "{source}");
        let unlike =
            drawn.iter().filter(|(other, _)| other.nodes.len().abs_diff(fresh.nodes.len()) > 4);
        for (other, _) in unlike.take(3) {
            assert!(draw_after(source, other) == *fresh, "{source}");
        }
    }
}
