//! Asks every question of the deepest input within the limits, on a stack of 1 MB.
//!
//! crate.test.js builds this against the packaged crate, with none of this repository's profiles.

use labelflow::{Analysis, Code, Export, Role, Status, View};
use labelflow::{analyze, compare, races, run, solve};

const NESTING: usize = 500;
const SHAPE_DEPTH: usize = 1_000;

fn nest(open: &str, middle: &str, close: &str, levels: usize) -> String {
    open.repeat(levels) + middle + &close.repeat(levels)
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|n| line(n) + "\n").collect()
}

/// Every way in which the text can nest, as deep as it may.
fn nested_text() -> Vec<String> {
    let one_level = [
        ("(", ")"),
        ("(0, ", ").2"),
        ("id (", ")"),
        ("let y = ", " in y"),
        ("let rec f u = ", " in f 0"),
        ("if0 ", " then 0 else 1"),
        ("if true then ", " else 0"),
        ("case inl 0 of inl y -> ", " | inr z -> 0"),
        ("!{", "; l} x"),
        ("x :={", "; l} 0; 0"),
        ("fork (", "); 0"),
    ];
    let two_levels = [
        ("case [", "] of [] -> 0 | y :: ys -> y"),
        ("let (y, z) = (0, ", ") in z"),
        ("unpack y = pack (", ") as exists a. int in y"),
    ];
    let nests = one_level.map(|(open, close)| nest(open, "1", close, NESTING)).into_iter();
    let nests = nests.chain(two_levels.map(|(open, close)| nest(open, "1", close, NESTING / 2)));
    let expressions = nests.map(|nest| {
        format!("let id a = a in let l = newlock in let x = ref 0 in acquire l; {nest}")
    });
    let types = [("(", ")"), ("list ", ""), ("int -> ", ""), ("(", " * int)"), ("exists a. ", "")];
    let types = types.map(|(open, close)| nest(open, "int", close, NESTING - 1));
    let types = types.map(|written| format!("\\x: {written}. 1 + 2"));
    // A deep type, at the bottom of a deep expression.
    let both = nest("(", &types[2], ")", NESTING);
    expressions.chain(types).chain([both]).collect()
}

/// Shapes and values that are deep although the text is flat, and graphs that are long.
fn deep_meanings() -> Vec<String> {
    let with_type = |open: &str, close: &str, body: &str| {
        let half = nest(open, "T", close, SHAPE_DEPTH / 2 - 2);
        format!("type T = int in type T = {half} in type T = {half} in \\x: T. {body}")
    };
    let calls = lines(300, |n| format!("let f{n} x = f{} x in", n - 1));
    let inner = nest("let f u = ", "1^A +^P 0", " in f 0", 70);
    vec![
        with_type("list ", "", "unpack y = pack x as exists a. _ in 1 + 2"),
        with_type("ref ", "", "fork (x := !x); !x"),
        with_type("(", " -> int)", "1 + 2"),
        with_type("(", " + unit)", "case x of inl y -> 1 | inr z -> 2"),
        with_type("exists a. ", "", "1 + 2"),
        "let rec up n l = if0 n then l else up (n - 1) (n :: l) in up 3000 []".into(),
        "let rec up n f = if0 n then f 0 else up (n - 1) (\\x. f x + 1) in up 1000 (\\x. x)".into(),
        format!("let f0 x = x in {calls}f300 1 + 0"),
        format!("let f0 x = x in {calls}f300 1^A +^P 0"),
        format!("let x = 1^A in {}x +^P 0", "let x = x in ".repeat(75)),
        format!(
            "let (x, y) = (1^A, 0) in {}x +^P 0",
            nest("(if0 y then ", "x", " else 0)", 60) + ";"
        ),
        format!("(\\x. {} +^P 0) 1^A", nest("(0, ", "x", ").2", 90)),
        inner,
    ]
}

/// The answer, or the refusal, is written as JSON and dropped.
fn json(answer: impl serde::Serialize) {
    serde_json::to_string(&answer).unwrap();
}

fn ask_everything(source: &str) {
    let analyzed = analyze(source, Analysis::Cfl);
    let report = analyzed.report();
    assert_ne!(report.status, Status::Error, "{}", report.diagnostics[0]);
    json(report);
    json(analyzed.types());
    json(analyzed.reaching(source.len() as u32 / 2));
    json(analyzed.effects(source.len() as u32 / 2));
    json(analyzed.arrows(""));
    let label = |role| report.labels.iter().rfind(|label| label.role == role);
    if let Some((from, to)) = label(Role::Constructor).zip(label(Role::Destructor)) {
        let why = analyzed.why(&from.name, &to.name).unwrap();
        json(why.path.iter().find_map(|hop| Some(analyzed.unfold(hop.edge?))));
    }
    json(analyzed.export(View::Focus, Export::Svg));
    json(analyzed.export(View::All, Export::Tikz));
    json(analyzed.export_answer("", Export::Svg));
    json(analyzed.export_answer("definitions", Export::Dot));
    json(races(source));
    json(run(source));
    json(compare(source));
}

fn ask_all() {
    for source in nested_text().into_iter().chain(deep_meanings()) {
        // An overflow ends the process, and this says where.
        eprintln!("{}", source.replace('\n', " ").chars().take(110).collect::<String>());
        ask_everything(&source);
    }
    // Each of these has half a million labels, which take too long to ask everything of.
    for wrapper in ["inl ", "ref ", "pack ", "\\x. "] {
        assert_eq!(run(&format!("{}1", wrapper.repeat(SHAPE_DEPTH - 1))).status, Status::Ok);
    }
    let deepest = analyze(&format!("{}1", "inl ".repeat(SHAPE_DEPTH - 1)), Analysis::Subtyping);
    assert_eq!(deepest.report().status, Status::Ok);
    // The parser gives up at the bottom, and after it has built a deep tree, which it must drop.
    let half = nest("(", "1", ")", NESTING / 2);
    for (source, code) in [
        ("(".repeat(NESTING), Code::Syntax),
        (nest("(", &format!("{half} then"), ")", NESTING / 2), Code::Syntax),
        (nest("(", "unknown", ")", NESTING), Code::Unbound),
        (nest("(", "1", ")", NESTING + 1), Code::Limit),
        (format!("({}1) + 1", "inl ".repeat(SHAPE_DEPTH - 1)), Code::Shape),
        (format!("\\x: {}int. x", "list ".repeat(100_000)), Code::Limit),
    ] {
        assert_eq!(analyze(&source, Analysis::Cfl).report().diagnostics[0].code, code);
    }
    let calls = lines(20_000, |n| {
        format!("{n} {0} call_i {n}\n{1} {2} ret_i {n}", n + 1, 40_001 - n, 40_002 - n)
    });
    json(solve(&calls).path(1, 40_001).unwrap().unwrap());
}

fn main() {
    std::thread::Builder::new().stack_size(1 << 20).spawn(ask_all).unwrap().join().unwrap();
    println!("done");
}
