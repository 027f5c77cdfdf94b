//! What is asked and said of particular programs.

use labelflow::internal::Topic;
use labelflow::internal::figure::{FigureKind, Question, Request, Row, When};
use labelflow::{Analysis, Code, Export, analyze};

use crate::{draw, program, whole};

fn answer(source: &str, topic: &str) -> (String, String) {
    let arrows = analyze(source, Analysis::Cfl).arrows(topic).unwrap();
    (arrows.question, arrows.message)
}

#[test]
fn the_telling_question_is_an_escape_a_race_or_the_greatest_gain() {
    let question = |name| answer(&program(name), "").0;
    assert_eq!(question("leak"), "Why is the program rejected?");
    assert_eq!(question("bank-racy"), "Why may `balance` race?");
    assert_eq!(
        question("map"),
        "What reaches `n + 1`? It is where `cfl` rules out the most values."
    );
    assert_eq!(answer(r"\x. x", "").0, "What does each definition pass on?");
}

#[test]
fn a_place_means_what_a_user_would_mean_by_it() {
    let source = program("map");
    for (topic, expected) in [
        ("4:24", "`n * 100` gets `100`, `30` and `40`. `subtyping` would add `1:3:38` and `2`."),
        ("4:22", "`n:4` may be `30` or `40`. `subtyping` would add `1:3:38` and `2`."),
        ("4:32", "`30` reaches `n * 100`. `subtyping` would add `n + 1`."),
        ("5:9.elem", "`large.elem` may be `n * 100`. `subtyping` would add `n + 1`."),
        ("2:20-2:24", "`f x:2` may be `n + 1`."),
        ("from 4:22", "`n:4` reaches `n * 100`."),
    ] {
        assert_eq!(answer(&source, topic).1, expected, "{topic}");
    }
    let analyzed = analyze(&source, Analysis::Cfl);
    for topic in ["9:1", "4:22.elem", "nothing"] {
        assert_eq!(analyzed.arrows(topic).unwrap_err().code, Code::Label, "{topic}");
    }
}

#[test]
fn a_call_is_asked_about_as_its_result_and_as_a_use() {
    let source = "let first x y = x in first 1 2 + 3";
    assert_eq!(answer(source, "1:22").1, "`first 1 2` may be `1`.");
    assert_eq!(answer(source, "1:22-1:27").1, "`first` may be `first`.");
    assert_eq!(answer(source, "first 1").1, "`first 1` calls `first`.");
    let analyzed = analyze(source, Analysis::Cfl);
    assert_eq!(&source[analyzed.arrows("first 1").unwrap().arrows[0].span.range()], "first");
    assert!(analyzed.why("1", "first 1 2").unwrap().message.contains("What it returns"));
    assert!(analyzed.why("1", "x").unwrap_err().message.contains("is a variable"));
}

#[test]
fn a_box_shows_what_it_stores_in_a_location_from_outside_and_what_it_reads() {
    let source = "let cell = ref 9 in let save v = cell := v in let load u = !cell in save 1";
    let analyzed = analyze(source, Analysis::Cfl);
    let map = draw(&analyzed, whole(Topic::Map));
    let summary = |from: &str, to: &str| Row::Summary([from.into(), to.into()]);
    assert_eq!(map.nodes[1].rows[0], summary("v", "cell.contents"));
    assert_eq!(map.nodes[2].rows[0], summary("cell.contents", "result"));
    let inside = draw(&analyzed, whole(Topic::Definition(24)));
    let texts: Vec<&str> = inside.nodes.iter().map(|node| &*node.text).collect();
    assert_eq!(texts, ["cell.contents", "v"]);
}

#[test]
fn only_what_the_text_makes_plain_is_obvious() {
    let source = "let add a b = a + b in let c = ref 0 in let n = 5 in add (!c) (n * (2 - 1))";
    let analyzed = analyze(source, Analysis::Cfl);
    let text = |label: usize| &*analyzed.report().labels[label].text;
    let mut told = Vec::new();
    for each in analyzed.uses() {
        told.extend(each.values.iter().filter(|it| !it.1).map(|it| (text(it.0), text(each.label))));
    }
    assert_eq!(told, [("0", "a + b"), ("n * (2 - 1)", "a + b"), ("5", "n * (2 - 1)")]);
}

#[test]
fn each_form_is_named_where_its_syntax_has_room() {
    for (source, label, expected) in [
        ("1^A + 2", "add#1", Some("1^A +^B 2")),
        (r"(\x. x) (1)", "call#1", Some(r"(\x. x) @^A (1)")),
        ("let f x y = x in f", "fun#1", Some(r"let f = \^A x y. x in f")),
        ("let f x y = x in f", "fun#2", Some(r"let f x = \^A y. x in f")),
        (r"\x y. x", "fun#2", Some(r"\x. \^A y. x")),
        ("[1]", "cons#1", None),
    ] {
        let named = analyze(source, Analysis::Cfl).with_name_on(label);
        assert_eq!(named.as_ref().map(|(source, _)| &**source), expected, "{source}");
    }
}

#[test]
fn a_program_that_names_labels_keeps_its_figure() {
    let question = Some(Question { when: When::IfNoLabelIsNamed, ..Question::default() });
    let request = Request { question, ..Request::default() };
    let kind = |source| analyze(source, Analysis::Cfl).figure(&request).unwrap().kind;
    assert_eq!(kind("1^A + 2"), FigureKind::Graph);
    assert_eq!(kind("unpack x = pack^i 1 in x + 2; ()"), FigureKind::Trees);
}

#[test]
fn a_very_long_or_exponential_path_is_drawn_within_its_limits() {
    let chain: String = (1..3_000).map(|n| format!("let v{n} = id v{} in\n", n - 1)).collect();
    let doubling: String =
        (1..40).map(|n| format!("let f{n} x = f{0} (f{0} x) in\n", n - 1)).collect();
    let long = format!("let id x = x in let v0 = 7 in\n{chain}v2999 + 1");
    let deep = format!("let f0 x = x in\n{doubling}f39 7 + 1");
    for source in [long, deep] {
        let analyzed = analyze(&source, Analysis::Cfl);
        let topic = Topic::Label("add#1".into());
        let opened = (0..source.len() as u32).take(2_000).collect();
        let every_box_open = Question { opened, ..whole(topic.clone()) };
        for question in [Question { topic, ..Question::default() }, every_box_open] {
            let figure = draw(&analyzed, question);
            assert!(figure.nodes.len() < 100 && figure.trails.len() == 2, "{}", figure.nodes.len());
        }
    }
}

#[test]
fn each_export_has_the_boxes_and_their_summary_edges() {
    let analyzed = analyze(&program("map"), Analysis::Cfl);
    for format in [Export::Dot, Export::Tikz, Export::Svg] {
        for topic in ["4:24", "definitions"] {
            let file = analyzed.export_answer(topic, format).unwrap();
            assert!(["map", "l.elem", "f.arg"].iter().all(|text| file.contains(text)), "{file}");
        }
    }
}
