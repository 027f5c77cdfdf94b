//! The command line shows texts, and takes them.

use std::process::Command;

use labelflow::{Analysis, Label, Role, analyze};
use serde_json::json;

use crate::binary::{finish, labelflow};
use crate::unlabelled::{assert_no_serial_name, programs};

const MAP: &str = include_str!("../../../tests/programs/map.lf");

/// Every command, with each analysis in turn as `turn` grows.
fn commands(source: &str, turn: usize) -> Vec<String> {
    let fixed = ["run - --budget 50000", "races -", "compare -", "analyze - --types --steps"];
    let mut commands = Vec::from(fixed.map(str::to_owned));
    let other = Analysis::ALL[turn % Analysis::ALL.len()];
    commands.push(format!("analyze - --types --steps --view all -a {other}"));
    for format in ["dot", "tikz", "svg"] {
        commands.push(format!("analyze - -f {format} --view {}", ["focus", "all"][turn % 2]));
    }
    // What `subtyping` adds makes for clashes.
    let report = analyze(source, Analysis::Subtyping).into_report();
    for flow in report.flows.iter().step_by(report.flows.len() / 3 + 1) {
        let Label { line, column, .. } =
            report.labels.iter().find(|it| it.name == flow.to).unwrap();
        commands.push(format!("why - {} {} --unfold 3", flow.from, flow.to));
        commands.push(format!("why - {} {} --unfold 1 -a {other}", flow.from, flow.to));
        commands.push(format!("reaching - {line}:{column}"));
    }
    commands.extend(report.flows.first().map(|flow| format!("why - {} {}", flow.to, flow.from)));
    commands
}

#[test]
fn no_command_shows_a_serial_name() {
    for (turn, source) in programs().iter().enumerate() {
        assert_eq!(labelflow::run_within(source, 1).labels.iter().find(|it| it.written), None);
        for command in commands(source, turn) {
            let ended = labelflow(&command, source);
            let (shown, context) =
                (ended.stdout + &ended.stderr, format!("`{command}` of\n{source}"));
            assert!(ended.status < 2 && !shown.contains("error[syntax]"), "{context}\n{shown}");
            assert_no_serial_name(&shown, &context);
        }
    }
}

#[test]
#[should_panic(expected = "a reader sees")]
fn a_serial_name_would_be_found() {
    assert_no_serial_name(&labelflow("analyze - --format json", MAP).stdout, "JSON");
}

#[test]
fn json_has_texts_beside_the_names_that_its_labels_do_not_explain() {
    let json =
        |command: &str, source| labelflow(&format!("{command} --format json"), source).json();
    let why = json("why - 30 add#1", MAP)["why"].take();
    assert_eq!([&why["from"], &why["text"]["from"], &why["text"]["to"]], ["int#5", "30", "n + 1"]);
    let open = &why["path"][why["clash"]["open"].as_u64().unwrap() as usize];
    assert_eq!([&open["site"], &open["text"]["site"]], ["map#3", "map:4"]);
    assert!(why["text"]["brackets"].as_str().unwrap().starts_with("(map:4 "));
    assert_eq!(
        json("reaching - 4:22", MAP)["reaching"]["text"]["constructors"],
        json!(["30", "40"])
    );

    let leak = json("analyze - --types", include_str!("../../../tests/programs/leak.lf"));
    assert_eq!(leak["diagnostics"][0]["path"], json!(["secret", "[unpack#2]"]));
    assert_eq!(leak["diagnostics"][0]["text"]["path"], json!(["secret:5", "(unpack … = s):5"]));
    assert_eq!(leak["packages"][0]["text"], "pack:3");
    assert_eq!(leak["types"]["packages"][0]["text"]["name"], "pack:3");

    let bank = include_str!("../../../tests/programs/bank-racy.lf");
    assert_eq!(json("races -", bank)["locations"][0]["text"], "balance");
    assert_eq!(json("run -", bank)["races"][0]["text"], "balance");
}

#[test]
fn flows_are_listed_by_use_in_the_order_of_the_source() {
    let shown = labelflow("analyze -", MAP).stdout;
    let lines = shown.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let uses: Vec<String> = lines.skip(2).collect();
    assert_eq!(uses.last().unwrap(), "4:24 `n * 100` gets `100`, `30`, `40`");
    let place = |line: &String| -> Vec<u32> {
        line.split([':', ' ']).take(2).map(|number| number.parse().unwrap()).collect()
    };
    assert!(uses.iter().is_sorted_by_key(place), "{shown}");
}

#[test]
fn why_takes_a_text_as_it_takes_a_name() {
    for source in programs() {
        let analyzed = analyze(&source, Analysis::Closure);
        let labels = &analyzed.report().labels;
        let of_role = |role| labels.iter().filter(move |label| label.role == role);
        for (from, to) in of_role(Role::Constructor).zip(of_role(Role::Destructor)) {
            let why = analyzed.why(&from.text, &to.text).unwrap();
            assert_eq!([&why.from, &why.to], [&from.name, &to.name]);
            assert_eq!([&why.text.from, &why.text.to], [&from.text, &to.text]);
        }
    }
}

#[test]
fn why_takes_dots_for_a_hole_and_offers_the_places_of_an_ambiguous_text() {
    let analyzed = analyze(MAP, Analysis::Cfl);
    assert_eq!(analyzed.why("[..., 40]", "case l").unwrap().text.from, "[…, 40]");
    let ambiguous = analyzed.why("1", "n + 1").unwrap_err();
    assert_eq!(ambiguous.help.unwrap(), "Add the place, as in `1:3:33` or `1:3:38`.");
}

#[test]
fn every_export_survives_any_source_text() {
    let source = "let 名 = λ^{L} x’. (x’ × −1, … < 2) in let l = newlock in let r_ = ref 0 in\n\
                  r_ :={l} (\\é_. é_.1) (名 !{l} r_); (\\Ωþ. Ωþ ∷ []) (1 (* \" } % & *) < 2)";
    let export = |format| {
        let ended = labelflow(&format!("analyze - --view all --format {format}"), source);
        assert_eq!(ended.status, 0, "{}", ended.stderr);
        ended.stdout
    };

    let mut dot = Command::new("dot");
    let pipe = std::process::Stdio::piped;
    dot.arg("-Tsvg").stdin(pipe()).stdout(pipe()).stderr(pipe());
    let drawn = finish(dot.spawn().expect("this test needs Graphviz"), export("dot").as_bytes());
    assert_eq!(drawn.status, 0, "{}", drawn.stderr);
    // Our own SVG sets a place in a softer ink, as a text of its own.
    assert!(drawn.stdout.contains(">{l}:2:6<"));
    assert!([">{l}<", ">:2:6<"].iter().all(|piece| export("svg").contains(piece)));
    for svg in [drawn.stdout, export("svg")] {
        for text in [r">\é_. é_.1<", ">… &lt; 2<", ">1 &lt; 2<"] {
            assert!(svg.contains(text), "{text} is not in\n{svg}");
        }
    }

    // Once the commands for symbols are taken out, TeX must find nothing special in a node's text.
    let tikz = export("tikz");
    assert!(tikz.contains(r"{\symbol{92}é\symbol{95}. é\symbol{95}.1}"), "{tikz}");
    for line in tikz.lines().filter(|line| line.starts_with(r"\node")) {
        let text = line.split_once(") {").unwrap().1.strip_suffix("};").unwrap();
        assert_eq!(text.matches('$').count() % 2, 0, "{line}");
        let outside_maths: String = text.split('$').step_by(2).collect();
        let pieces = outside_maths.split(r"\symbol{").enumerate();
        let mut rest =
            pieces.map(|(at, it)| if at == 0 { it } else { it.split_once('}').unwrap().1 });
        assert!(!rest.any(|it| it.contains(|c| r"\{}#%&^_~".contains(c) || c > 'ÿ')), "{line}");
    }
}
