//! The stated sizes succeed, and input past a limit gets a `limit` diagnostic.
//!
//! These run on a test's thread, whose stack is 2 MB.

use labelflow::{Analysis, Code, Diagnostic, Export, HopKind, Outcome, Status};
use labelflow::{analyze, analyze_with_progress, decode, races, run};

fn repeat(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

/// Every analysis accepts the program and finds the flow from `A` to `P`, and so does a run.
#[track_caller]
fn assert_succeeds(source: &str) {
    for &analysis in Analysis::ALL {
        let report = analyze(source, analysis).into_report();
        assert_eq!(
            report.status,
            Status::Ok,
            "{analysis} on {source:.60}: {}",
            report.diagnostics[0]
        );
        assert!(report.has_flow("A", "P"), "{analysis} on {source:.60}");
    }
    assert!(run(source).flows.iter().any(|flow| flow.to_string() == "A->P"), "{source:.60}");
    assert_eq!(races(source).status, Status::Ok, "{source:.60}");
}

#[track_caller]
fn assert_limit(diagnostics: &[Diagnostic], what: &str) {
    let first = diagnostics.first().unwrap_or_else(|| panic!("no diagnostic about {what}"));
    assert_eq!(first.code, Code::Limit, "{first}");
    assert!(first.message.contains(what), "{first}");
}

#[track_caller]
fn assert_refused(source: &str, what: &str) {
    for analysis in [Analysis::Equality, Analysis::Let, Analysis::Cfl, Analysis::Copy] {
        let report = analyze(source, analysis).into_report();
        assert_eq!(report.status, Status::Error, "{analysis} on {source:.60}");
        assert_limit(&report.diagnostics, what);
    }
    assert_limit(&races(source).diagnostics, what);
}

#[test]
fn a_megabyte_of_definitions_succeeds() {
    let line = |n| format!("let value{n} = (\\argument. argument) value{} in\n", n - 1);
    let source = format!("let value0 = 1^A in\n{}value20000 +^P 0", repeat(20_000, line));
    assert!(source.len() > 1_000_000);
    assert_succeeds(&source);
}

#[test]
fn ten_thousand_links_of_any_chain_succeed() {
    for link in [
        "let x = x in ",
        "let (x, y) = (x, 0) in ",
        "unpack x = pack x in ",
        "type T = int in ",
        "x; ",
        "0 + ",
        "if0 1 then 0 else ",
        "case inr x of inl y -> 0 | inr x -> ",
    ] {
        assert_succeeds(&format!("let x = 1^A in {}(x +^P 0)", link.repeat(10_000)));
    }
    let first_of = |list| format!("case {list} of [] -> 0 | x :: rest -> x +^P 0");
    assert_succeeds(&first_of(format!("1^A :: {}[]", "0 :: ".repeat(10_000))));
    assert_succeeds(&first_of(format!("[1^A{}]", ", 0".repeat(10_000))));
    let aliases = repeat(10_000, |n| format!("type T{n} = T{} in ", n - 1));
    assert_succeeds(&format!("type T0 = int in {aliases}(\\x: T10000. x +^P 0) 1^A"));
}

#[test]
fn two_hundred_levels_of_nesting_succeed() {
    for (open, close) in [
        ("(", ")"),
        ("(0, ", ").2"),
        ("id (", ")"),
        ("(\\u. ", ") ()"),
        ("(let y = ", " in y)"),
        ("(if0 0 then ", " else 0)"),
        ("(unpack y = pack ", " in y)"),
    ] {
        let nest = format!("{}1^A{}", open.repeat(200), close.repeat(200));
        assert_succeeds(&format!("let id = \\a. a in {nest} +^P 0"));
    }
}

#[test]
fn eighty_levels_of_doubling_calls_succeed_and_are_explained() {
    let levels = repeat(80, |n| format!("let f{n} x = f{0} (f{0} x) in\n", n - 1));
    let source = format!("let f0 x = x in\n{levels}(f80 1^A +^P 0, f80 2^B +^Q 0)");
    for &analysis in Analysis::ALL {
        let analyzed = analyze(&source, analysis);
        assert_eq!(analyzed.why("A", "P").unwrap().outcome, Outcome::Flows, "{analysis}");
        let confuses =
            matches!(analysis, Analysis::Equality | Analysis::Subtyping | Analysis::Closure);
        assert_eq!(analyzed.why("A", "Q").unwrap().outcome == Outcome::Flows, confuses);
    }
    let run = run(&source);
    assert!(!run.finished);
    assert_limit(&run.diagnostics, "step budget");
}

#[test]
fn too_much_text_is_refused() {
    assert_refused(&format!("1{}", " ".repeat(2 << 20)), "bytes of program text");
    assert_limit(&[decode(&vec![b' '; (64 << 20) + 1]).unwrap_err()], "bytes in a file");
}

#[test]
fn too_long_a_name_is_refused() {
    let name = "n".repeat(200);
    assert_succeeds(&format!("let {name} = 1^A in {name}^{name} +^P 0"));
    assert_refused(&format!("1^{name}n"), "bytes in a name");
    assert_refused(&format!("\\{name}n. 1"), "bytes in a name");
}

#[test]
fn too_deep_nesting_is_refused() {
    for open in ["(", "[", "let x = ", "if ", "case ", "!{"] {
        let source = open.repeat(200_000);
        assert_refused(&source, "levels of nesting");
        assert_limit(&run(&source).diagnostics, "levels of nesting");
    }
    assert_refused(&format!("\\x: {}int. x", "int -> ".repeat(200_000)), "nesting in a type");
}

#[test]
fn too_large_shapes_are_refused() {
    let pairs = repeat(60, |n| format!("let x{n} = (x{0}, x{0}) in\n", n - 1));
    assert_refused(&format!("let x0 = 1 in\n{pairs}x60"), "shape");
    let types = repeat(60, |n| format!("type T{n} = T{0} * T{0} in\n", n - 1));
    assert_refused(&format!("type T0 = int in\n{types}\\x: T60. x"), "shape");
    let doubling = repeat(30, |n| format!("let f{n} x = f{0} (f{0} x) in\n", n - 1));
    assert_refused(&format!("let f0 x = (x, x) in\n{doubling}f30 1"), "");
}

#[test]
fn too_deep_shapes_are_refused() {
    for link in ["\\x. ", "inl ", "ref ", "pack "] {
        assert_refused(&format!("{}1", link.repeat(100_000)), "shape");
    }
    assert_refused(&format!("\\p. p{}", ".1".repeat(100_000)), "shape");
    assert_refused(&format!("\\f. f{}", " 1".repeat(100_000)), "shape");
    let types = repeat(50_000, |n| format!("type T{n} = list T{} in\n", n - 1));
    assert_refused(&format!("type T0 = int in\n{types}\\x: T50000. x"), "shape");
}

#[test]
fn too_many_copies_for_shapes_are_refused() {
    let levels = repeat(40, |n| format!("let f{n} x = f{0} (x, 1); f{0} (x, true) in\n", n - 1));
    assert_refused(&format!("let f0 x = () in\n{levels}f40 1"), "");
}

#[test]
fn too_large_a_graph_is_refused() {
    let pairs = repeat(14, |n| format!("let x{n} = (x{0}, x{0}) in\n", n - 1));
    let uses = "(\\p. p) x14; ".repeat(1_000);
    assert_refused(&format!("let x0 = 1 in\n{pairs}{uses}0"), "labels or constraints");
}

#[test]
fn too_many_flows_are_refused() {
    let (values, uses) = ("if0 ... then 1 else ".repeat(1_500), " + x".repeat(1_500));
    let source = format!("(\\x. 0{uses}) ({values}0)");
    for &analysis in Analysis::ALL {
        // `closure` may run out of work before it counts them.
        let what = if analysis == Analysis::Closure { "" } else { "flows" };
        assert_limit(&analyze(&source, analysis).report().diagnostics, what);
    }
}

#[test]
fn too_many_steps_are_refused_but_the_flows_stand() {
    let analyzed = analyze(&format!("1^A +^P 0{}", " + 0".repeat(100_000)), Analysis::Cfl);
    assert!(analyzed.report().has_flow("A", "P"));
    assert_limit(&[analyzed.derivation().unwrap_err()], "steps");
}

/// Each line's definition may give, or store its argument in, any variable before it.
#[test]
fn ten_thousand_gathered_variables_succeed() {
    let gathers = |line: fn(usize, usize) -> String| {
        let lines = repeat(10_000, |n| line(n, n - 1));
        let source = format!("let f0 x = x in\n{lines}f10000 1^A +^P 0");
        let report = analyze(&source, Analysis::Cfl).into_report();
        assert!(report.has_flow("A", "P"), "{source:.99}: {:?}", report.diagnostics);
        report.flows.iter().filter(|flow| flow.to == "P").count()
    };
    let stored = |n, m| format!("let r{n} = ref 0 in let f{n} x = (r{n} := x; f{m} x) in\n");
    assert_eq!(gathers(stored), 2);
    let opened = |n, m| format!("unpack a = pack 0 in let f{n} x = if0 0 then a else f{m} x in\n");
    assert_eq!(gathers(opened), 10_002);
}

/// The paper's closure joins each variable to each later definition, which is too many edges.
#[test]
fn a_flow_through_thousands_of_gathered_variables_is_explained() {
    let gives = repeat(4_000, |n| {
        let variable = format!("let (a, b) = ({n}^V{n}, 0) in");
        format!("{variable} let f{n} x = if true then a else f{} x in\n", n - 1)
    });
    let stores = repeat(4_000, |n| {
        format!("let r = ref 0 in !r +^U{n} 0; let f{n} x = (r := x; f{} x) in\n", n - 1)
    });
    for (lines, from, to) in [(gives, "V7", "P"), (stores, "A", "U7")] {
        let source = format!("let f0 x = x in\n{lines}(f4000 1^A +^P 0, f4000 2^B +^Q 0)");
        let analyzed = analyze(&source, Analysis::Cfl);
        assert_eq!(analyzed.why("A", "Q").unwrap().outcome, Outcome::Clash);
        let why = analyzed.why(from, to).unwrap();
        assert_eq!(why.outcome, Outcome::Flows);

        // The edges have the same numbers for whoever analyses the program again.
        let again = analyze(&source, Analysis::Cfl);
        let (mut path, mut ends) = (why.path, (from.to_owned(), to.to_owned()));
        for _ in 0..20 {
            assert_eq!((&path[0].from, &path[path.len() - 1].to), (&ends.0, &ends.1));
            assert!(path.windows(2).all(|pair| pair[0].to == pair[1].from), "{path:?}");
            let summary = path.into_iter().find(|hop| hop.kind == HopKind::Summary).unwrap();
            path = again.unfold(summary.edge.unwrap()).unwrap();
            assert_eq!((path[0].kind, &path[0].site), (HopKind::Open, &summary.site));
            ends = (summary.from, summary.to);
        }
        assert!(analyzed.arrows(to).is_ok());
        assert!(analyzed.export_answer(from, Export::Dot).unwrap().contains("f4000"));
        assert_limit(&[analyzed.derivation().unwrap_err()], "steps");
    }
}

#[test]
fn the_work_allowed_grows_with_the_program() {
    let line = |n| format!("let rec f{n} x y = if0 0 then f{} x y else f{n} y x in\n", n - 1);
    let source = format!("let f0 x y = x in\n{}f30000 1^A 2 +^P 3", repeat(30_000, line));
    let mut work = 0;
    let analyzed = analyze_with_progress(&source, Analysis::Cfl, &mut |now| work = now.work);
    assert_eq!(analyzed.why("A", "P").unwrap().outcome, Outcome::Flows);
    assert!(work > 32_000_000, "a small program's budget would do for {work} units");
}

#[test]
fn thousands_of_escapes_along_one_path_are_a_rejection() {
    let line = |n| {
        let opened = format!("unpack a{n} = pack 0 as exists x. int^x in");
        format!("{opened} let f{n} x = if0 0 then a{n} else f{} x in\n", n - 1)
    };
    let source = format!("let f0 x = x in\n{}f5000 1", repeat(5_000, line));
    let analyzed = analyze(&source, Analysis::Cfl);
    let first = &analyzed.report().diagnostics[0];
    assert_eq!((analyzed.report().status, first.code), (Status::Rejected, Code::Escape), "{first}");
    assert!(first.path.len() > 1, "{first}");
}

/// Defines `f`, which takes each leaf of a tree of this depth to each leaf of another.
fn all_to_all(depth: usize) -> String {
    let level = |n| {
        let any = format!("let any{n} p = if true then any{0} p.1 else any{0} p.2 in", n - 1);
        format!("{any} let all{n} x = let y = all{} x in (y, y) in\n", n - 1)
    };
    let levels = repeat(depth, level);
    format!("let any0 x = x in let all0 x = x in\n{levels}let f p = all{depth} (any{depth} p) in ")
}

#[test]
fn too_much_work_is_refused() {
    let source = all_to_all(12) + "f (all12 1)";
    for analysis in [Analysis::Let, Analysis::Cfl, Analysis::Copy] {
        assert_limit(&analyze(&source, analysis).report().diagnostics, "units of work");
    }
    let held = repeat(3_000, |n| format!("let l{n} = newlock in acquire l{n}; x := {n};\n"));
    let source = format!("let x = ref 0 in fork (x := 0);\n{held}0");
    assert_limit(&races(&source).diagnostics, "looking for races");
}

#[test]
fn a_search_that_runs_out_of_work_still_answers() {
    // The choice between the numbers ties their positions into one search.
    let used = "if true then p.1 else if true then p.2.1 else if true then p.2.2.1 else p.2.2.2.1";
    let package = "pack (1^A, (2, (3, (4, 5))))";
    let source = all_to_all(9)
        + &format!(
            "unpack p = {package} in f (all9 (if true then p.2.2.2.2 else {used})); p.1 +^P 0"
        );
    let report = analyze(&source, Analysis::Cfl).into_report();
    assert!(report.status == Status::Ok && report.has_flow("A", "P"), "{:?}", report.diagnostics);
    let search = report.search.unwrap();
    assert!(search.candidates <= 10 && search.trials > 2 && !search.optimal, "{search:?}");
}
