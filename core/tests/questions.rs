//! Types, why and why not, what reaches an expression, and the comparison.

#[path = "support/programs.rs"]
mod programs;

use labelflow::{Analysis, Code, HopKind, Outcome, Role, Severity, Status, analyze, compare};

const FIGURE_1: &str = include_str!("../../tests/cases/core/closures.lf");
const IDENTITY: &str = include_str!("../../tests/cases/core/identity.lf");

fn schemes(source: &str, analysis: Analysis) -> Vec<String> {
    let definitions = analyze(source, analysis).types().unwrap().definitions;
    definitions
        .into_iter()
        .map(|it| format!("{}: {}", it.name, it.scheme.unwrap_or(it.labelled_type)))
        .collect()
}

#[test]
fn schemes_read_as_in_the_papers() {
    for analysis in [Analysis::Let, Analysis::Universal, Analysis::Cfl, Analysis::Copy] {
        assert_eq!(schemes(IDENTITY, analysis), ["id: ∀a b[a ≤ b]. int^a → int^b"]);
    }
    assert_eq!(schemes(IDENTITY, Analysis::Subtyping), ["id: int^b →^a int^c"]);
    assert_eq!(
        schemes("\\a. let get = \\u. a in get 0 + 1", Analysis::Cfl),
        ["get: ∀b[a ≤ b]. int → int^b"]
    );
    for analysis in [Analysis::Cfl, Analysis::Copy] {
        let packages = analyze(FIGURE_1, analysis).types().unwrap().packages;
        assert_eq!(packages[0].scheme, "∃x y[y ≤ x]. (int^x → int) × int^y");
    }
    assert_eq!(analyze(IDENTITY, Analysis::Closure).types().unwrap_err().code, Code::Shape);
}

#[test]
fn a_definition_has_one_type_for_each_shape_it_is_used_at() {
    let found = schemes("let id x = x in (id 1, (id true, id 2))", Analysis::Cfl);
    assert_eq!(found.len(), 2);
    assert!(found.contains(&"id: ∀a b[a ≤ b]. bool^a → bool^b".to_owned()));
}

#[test]
fn why_gives_the_brackets_and_why_not_the_clash() {
    let analyzed = analyze(FIGURE_1, Analysis::Cfl);
    let why = analyzed.why("L1", "L3").unwrap();
    assert_eq!((why.outcome, why.brackets.as_str()), (Outcome::Flows, "(i )i (f#1"));
    let summary = why.path.iter().find(|hop| hop.kind == HopKind::Summary).unwrap();
    let inside = analyzed.unfold(summary.edge.unwrap()).unwrap();
    assert_eq!((inside[0].kind, inside.last().unwrap().kind), (HopKind::Open, HopKind::Close));
    assert!(inside.iter().any(|hop| hop.from == "p2" && hop.to == "p1.arg"));

    let why_not = analyzed.why("L1", "L4").unwrap();
    let clash = why_not.clash.unwrap();
    let sites = [clash.open, clash.close].map(|hop| why_not.path[hop].site.clone().unwrap());
    assert_eq!((why_not.outcome, sites), (Outcome::Clash, ["i".to_owned(), "j".to_owned()]));
    assert_eq!(analyzed.why("L3'", "L4").unwrap().outcome, Outcome::NoPath);
    for (from, to) in [("L3", "L4"), ("L1", "L2"), ("L1", "nothing")] {
        assert_eq!(analyzed.why(from, to).unwrap_err().code, Code::Label);
    }
}

#[test]
fn every_explanation_agrees_with_the_report() {
    for (path, source) in programs::cases() {
        for &analysis in Analysis::ALL {
            let analyzed = programs::source(&path, &source).analyze(analysis);
            let report = analyzed.report();
            let written = |role| {
                report.labels.iter().filter(move |label| label.written && label.role == role)
            };
            for to in written(Role::Destructor).filter(|_| report.status != Status::Error) {
                for from in written(Role::Constructor) {
                    let why = analyzed.why(&from.name, &to.name).unwrap();
                    let context = format!("{} under {analysis}: {why:?}", path.display());
                    assert_eq!(
                        why.outcome == Outcome::Flows,
                        report.has_flow(&from.name, &to.name),
                        "{context}"
                    );
                    assert_eq!(why.outcome == Outcome::NoPath, why.path.is_empty(), "{context}");
                    assert_eq!(why.outcome == Outcome::Clash, why.clash.is_some(), "{context}");
                    assert!(
                        why.path.windows(2).all(|hops| hops[0].to == hops[1].from),
                        "{context}"
                    );
                    if let Some(clash) = why.clash {
                        assert_ne!(
                            why.path[clash.open].site, why.path[clash.close].site,
                            "{context}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn eighty_levels_of_doubling_are_analysed_and_explained() {
    let levels: String =
        (1..=80).map(|n| format!("let f{n} x = f{} (f{} x) in\n", n - 1, n - 1)).collect();
    let source = format!("let f0 x = x in\n{levels}(f80 1^A +^P 0, f80 2^B +^Q 0)");
    for analysis in [Analysis::Let, Analysis::Universal, Analysis::Cfl, Analysis::Copy] {
        let analyzed = analyze(&source, analysis);
        let why = analyzed.why("A", "P").unwrap();
        assert!(why.outcome == Outcome::Flows && why.brackets.ends_with('…'));
        assert_eq!(analyzed.why("A", "Q").unwrap().outcome, Outcome::Clash);
    }
}

#[test]
fn any_expression_can_be_asked_what_reaches_it() {
    let source = "let id = \\a. a in (id 1^A, id 2^B)";
    let reaching = |analysis, text: &str| {
        analyze(source, analysis).reaching(source.find(text).unwrap() as u32).unwrap()
    };
    for analysis in [Analysis::Let, Analysis::Cfl, Analysis::Copy] {
        assert_eq!(reaching(analysis, " 1^A").constructors, ["A"]);
        assert_eq!(reaching(analysis, "a in").constructors, ["A", "B"]);
    }
    for analysis in [Analysis::Equality, Analysis::Subtyping, Analysis::Closure] {
        assert_eq!(reaching(analysis, " 1^A").constructors, ["A", "B"]);
    }
    let pair = reaching(Analysis::Cfl, ", id");
    assert_eq!(pair.labelled_type.as_deref(), Some("int^b ×^a int^c"));
    assert_eq!(
        (pair.inside[1].label.as_str(), &pair.inside[1].constructors[..]),
        ("c", &["B".to_owned()][..])
    );
    assert_eq!(analyze(source, Analysis::Cfl).reaching(1000), None);
}

#[test]
fn the_comparison_marks_what_a_complete_run_never_shows() {
    let table = compare(FIGURE_1);
    let row = |from, to| table.rows.iter().find(|row| row.from == from && row.to == to).unwrap();
    assert!(row("L1", "L3").ran && row("L1", "L3").found_by == Analysis::ALL);
    assert!(row("L1", "L4").spurious && !row("L1", "L4").found_by.contains(&Analysis::Cfl));

    let endless = compare("let rec up n = up (n + 1) in up 0 +^Never (1^One + 0)");
    assert!(!endless.run_exhaustive && endless.rows.iter().all(|row| !row.spurious));
    let untyped = compare("(\\x. x x) (\\y. y)");
    let works = untyped.columns.iter().filter(|column| column.status == Status::Ok);
    assert_eq!(works.map(|column| column.analysis).collect::<Vec<_>>(), [Analysis::Closure]);
    assert_eq!(compare("let").diagnostics[0].code, Code::Syntax);
}

#[test]
fn an_escape_carries_its_path_and_a_constant_gets_only_a_note() {
    for analysis in [Analysis::Cfl, Analysis::Copy] {
        let source = include_str!("../../tests/cases/core/mismatched-flow.lf");
        let report = analyze(source, analysis).into_report();
        let escape = &report.diagnostics[0];
        assert_eq!((report.status, escape.line, escape.column), (Status::Rejected, 3, 15));
        assert_eq!(escape.path, ["y", "[unpack#1]"]);
        assert!(!report.has_flow("L1", "L2"));

        let source = include_str!("../../tests/cases/core/constants-may-touch-bound-labels.lf");
        let report = analyze(source, analysis).into_report();
        assert_eq!((report.status, report.diagnostics[0].severity), (Status::Ok, Severity::Note));
        assert_eq!(analyze(FIGURE_1, analysis).report().diagnostics, []);
    }
}

#[test]
fn shape_errors_point_at_their_cause() {
    for (source, culprit) in [
        ("let f x = x + 1 in f true", "true"),
        ("let (a, b) = (1, 2) in a 3", "a"),
        ("let id x = x in (id 1, (id true, \\y. y y))", "y"),
        ("if0 1 then 2 else ()", "()"),
        ("let r = ref (\\x. x) in (!r 1, !r true)", "true"),
        (
            "let loop = fix f. if0 ... then ref [] else let r = f in r := [1]; r := [true]; ref [] in 0",
            "[true]",
        ),
        ("pack 1 as int", "int"),
    ] {
        let error = &analyze(source, Analysis::Cfl).into_report().diagnostics[0];
        assert_eq!((error.code, &source[error.span.range()]), (Code::Shape, culprit), "{source}");
    }
}
