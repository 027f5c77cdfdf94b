//! The DOT, TikZ and SVG files.

use std::io::Write;
use std::process::{Command, Stdio};

use labelflow::Analysis;
use labelflow::internal::figure::*;

use crate::{case, draw};

/// Renders DOT as SVG.
fn graphviz(dot: &str) -> String {
    let pipe = Stdio::piped;
    let mut child = Command::new("dot")
        .arg("-Tsvg")
        .stdin(pipe())
        .stdout(pipe())
        .stderr(pipe())
        .spawn()
        .expect("this test needs `dot`: install Graphviz, as with `apt install graphviz`");
    child.stdin.take().unwrap().write_all(dot.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{}\n{dot}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn graphviz_accepts_the_dot() {
    for &analysis in Analysis::ALL {
        for view in [View::Focus, View::All] {
            let figure = draw(&case("core/package-factory"), analysis, view);
            let svg = graphviz(&figure.export(Export::Dot, usize::MAX));
            assert_eq!(svg.matches("class=\"node\"").count(), figure.nodes.len());
        }
    }
}

#[test]
fn names_stay_text_in_every_export() {
    const HOSTILE: &str = r#""];<b>&lt;\N}$%α"#;
    let mut figure = draw(&case("core/identity"), Analysis::Cfl, View::Focus);
    figure
        .nodes
        .iter_mut()
        .for_each(|node| (node.name, node.text) = (HOSTILE.into(), HOSTILE.into()));
    figure.frames.iter_mut().for_each(|frame| frame.caption = HOSTILE.into());
    figure.edges.iter_mut().for_each(|edge| edge.text = HOSTILE.into());
    let export = |format| figure.export(format, usize::MAX);

    let in_xml = r"];&lt;b&gt;&amp;lt;\N}$%α<";
    assert!(export(Export::Svg).contains(in_xml) && !export(Export::Svg).contains("<b>"));
    assert!(export(Export::Dot).contains(r#"\"];<b>&amp;lt;\\N}$%α""#));
    assert!(graphviz(&export(Export::Dot)).contains(in_xml));
    let in_tex = r"<b>\symbol{38}lt;\symbol{92}N\symbol{125}\symbol{36}\symbol{37}$\alpha$}";
    assert!(export(Export::Tikz).contains(in_tex) && !export(Export::Tikz).contains(r"\N"));
}

#[test]
fn the_note_and_every_export_say_when_correlations_are_left_out() {
    let locations = |count: usize| {
        let line = |n| format!("let x{n} = ref 0 in fork (x{n} := 1); x{n} := 2;\n");
        (0..count).map(line).collect::<String>() + "()"
    };
    let accesses = |count| format!("let x = ref 0 in fork (x := 1); {}()", "!x; ".repeat(count));
    for (source, is_cut) in
        [(locations(3), false), (locations(100), true), (accesses(3), false), (accesses(250), true)]
    {
        let figure = draw(&source, Analysis::Cfl, View::Focus);
        let exports =
            [Export::Dot, Export::Tikz, Export::Svg].map(|it| figure.export(it, usize::MAX));
        for text in exports.iter().chain([&figure.note]) {
            assert_eq!(text.contains("Some correlations are left out"), is_cut, "{}", figure.note);
        }
    }
}

#[test]
fn a_picture_of_a_part_says_so_where_it_will_be_seen() {
    let lines = (0..100).map(|n| format!("let v{n} = 1^A{n} +^P{n} 0 in\n"));
    let part = draw(&(lines.collect::<String>() + "0"), Analysis::Cfl, View::Focus);
    let whole = draw(&case("core/identity"), Analysis::Cfl, View::Focus);
    for (figure, is_part) in [(part, true), (whole, false)] {
        let [svg, dot, tikz] = [Export::Svg, Export::Dot, Export::Tikz]
            .map(|format| figure.export(format, usize::MAX));
        let has_line = |file: &str, start: &str| {
            file.lines().any(|line| line.starts_with(start) && line.contains("Too large to draw"))
        };
        assert_eq!(has_line(&svg, "<text"), is_part);
        assert_eq!(has_line(&graphviz(&dot), "<text"), is_part);
        assert_eq!(has_line(&tikz, "\\node"), is_part);
    }
}
