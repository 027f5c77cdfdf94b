//! The DOT, TikZ and SVG files.

use std::io::Write;
use std::process::{Command, Stdio};

use labelflow::Analysis;
use labelflow::internal::figure::*;

use crate::{case, draw};

/// Renders DOT as SVG, if Graphviz is installed.
fn graphviz(dot: &str) -> Option<String> {
    let pipe = Stdio::piped;
    let mut child = Command::new("dot")
        .arg("-Tsvg")
        .stdin(pipe())
        .stdout(pipe())
        .stderr(pipe())
        .spawn()
        .ok()?;
    child.stdin.take()?.write_all(dot.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{}\n{dot}", String::from_utf8_lossy(&output.stderr));
    Some(String::from_utf8(output.stdout).unwrap())
}

#[test]
fn graphviz_accepts_the_dot() {
    for &analysis in Analysis::ALL {
        for view in [View::Focus, View::All] {
            let figure = draw(&case("core/package-factory"), analysis, view);
            let Some(svg) = graphviz(&figure.export(Export::Dot, usize::MAX)) else {
                return eprintln!("Graphviz is not installed, so the DOT was not checked.");
            };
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
    assert!(graphviz(&export(Export::Dot)).is_none_or(|svg| svg.contains(in_xml)));
    let in_tex = r"<b>\symbol{38}lt;\symbol{92}N\symbol{125}\symbol{36}\symbol{37}$\alpha$}";
    assert!(export(Export::Tikz).contains(in_tex) && !export(Export::Tikz).contains(r"\N"));
}
