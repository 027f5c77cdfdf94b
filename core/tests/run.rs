//! The evaluator: results, exploration, races really reached, and programs that misbehave.

use labelflow::{Action, Code, RunReport, Severity, Status, StuckKind, run};

fn results(source: &str) -> Vec<String> {
    let report = run(source);
    assert!(report.finished && report.status == Status::Ok, "{source}: {:?}", report.diagnostics);
    let mut results = report.results;
    results.sort();
    results
}

fn raced(source: &str) -> Vec<String> {
    run(source).races.into_iter().map(|race| race.location).collect()
}

fn stuck(report: &RunReport) -> Vec<StuckKind> {
    report.stuck.iter().map(|stuck| stuck.kind).collect()
}

#[test]
fn values_are_computed_and_printed() {
    for (source, result) in [
        ("let rec f n = if0 n then 1 else n * f (n - 1) in f 10", "3628800"),
        ("9223372036854775807 + 1", "-9223372036854775808"),
        ("(... * 0, 1 < 2)", "(..., true)"),
        ("let (a, b) = (1, 2) in [inl (inr b), inl (inl a)]", "[inl (inr 2), inl (inl 1)]"),
        ("let x = 1 in let f u = x in let x = 2 in (f (), x)", "(1, 2)"),
        ("let r = ref 1 in r := 2; pack (r, \\^F x. x)", "pack (ref 2, <function^F>)"),
        ("unpack (a, b) = pack (1, 2) in case [a] of [] -> 0 | x :: rest -> x - b", "-1"),
    ] {
        assert_eq!(results(source), [result]);
    }
}

#[test]
fn operands_run_from_left_to_right() {
    let source = "let r = ref 1 in let l = newlock in let note n = r := !r * 10 + n in
                  (note 2; ref 0) :={(note 3; l)} (note 4; 0); !r";
    assert_eq!(results(source), ["1234"]);
}

#[test]
fn fix_unrolls_at_each_use() {
    let source = "let n = ref 0 in fix f. (n := !n + 1; if !n < 3 then f else !n)";
    assert_eq!(results(source), ["3"]);
}

#[test]
fn both_branches_and_every_interleaving_are_explored() {
    assert_eq!(results("if ... < 1 then 1 else if0 ... then 2 else 3"), ["1", "2", "3"]);
    assert_eq!(results("let r = ref 0 in fork (r := 1; r := 2); !r"), ["0", "1", "2"]);
}

#[test]
fn a_race_comes_with_its_schedule() {
    let report = run("let x = ref^X 0 in let l = newlock in\nfork (x :={l} 1);\n!x");
    let [race] = &report.races[..] else { panic!("{:?}", report.races) };
    let schedule: Vec<_> = race.schedule.iter().map(ToString::to_string).collect();
    assert_eq!(schedule, ["the main thread forks thread 1", "thread 1 acquires a lock"]);
    let accesses = race.accesses.clone().map(|it| (it.thread, it.action, it.line));
    assert_eq!(accesses, [(1, Action::Write, 2), (0, Action::Read, 3)]);
}

#[test]
fn locks_readers_and_separate_locations_do_not_race() {
    assert!(raced("let x = ref 0 in let l = newlock in fork (x :={l} 1); !{l} x").is_empty());
    assert!(raced("let x = ref 0 in fork !x; !x").is_empty());
    assert!(raced("let f u = ref 0 := 1 in fork (f ()); f ()").is_empty());
}

#[test]
fn a_looping_thread_starves_nobody() {
    let source = "let x = ref^X 0 in let rec spin n = spin (n + 1) in
                  fork (spin 0); fork (x := 1); fork (x := 2); spin 0";
    assert_eq!(raced(source), ["X"]);
}

#[test]
fn a_circle_is_exhausted_but_not_finished() {
    for source in ["(\\x. x x) (\\x. x x)", "let rec f n = if0 n then 0 else f (n - 1) in f ..."] {
        let report = run(source);
        assert!(report.exhaustive && !report.finished && report.diagnostics.is_empty());
    }
}

#[test]
fn growth_without_end_meets_the_budget() {
    for source in [
        "let rec f n = 1 + f n in f 0",
        "fix f. 1 :: f",
        "let rec f r = f (ref 0) in f (ref 0)",
        "fix f. (fork f; fork f)",
        "let rec f n = if0 ... then f (2 * n) else f (2 * n + 1) in f 1",
    ] {
        let report = run(source);
        assert!(!report.exhaustive && !report.finished && report.status == Status::Ok, "{source}");
        let note = &report.diagnostics[0];
        assert_eq!((note.code, note.severity), (Code::Limit, Severity::Note));
    }
}

#[test]
fn stuck_threads_say_why() {
    let report = run("let f = 1^One in\nf @^Call 2");
    assert_eq!((report.status, stuck(&report)), (Status::Error, vec![StuckKind::Shape]));
    let error = &report.diagnostics[0];
    assert_eq!(error.message, "the run is stuck: this needs a function, but gets an integer");
    assert_eq!((error.line, error.related[0].line), (2, 1));
    assert_eq!(report.flows[0].to_string(), "One->Call");

    assert_eq!(stuck(&run("let l = newlock in acquire l; acquire l")), [StuckKind::Deadlock]);
    let report = run("let l = newlock in acquire l; fork (release l)");
    assert_eq!((report.status, stuck(&report)), (Status::Ok, vec![StuckKind::Release]));
}

#[test]
fn deep_wide_and_cyclic_values_are_cut_short() {
    let doubling: String = (0..60).map(|n| format!("let x{} = (x{n}, x{n}) in ", n + 1)).collect();
    for source in [
        "let rec f n = if0 n then 0 else inl (f (n - 1)) in f 30000",
        "let r = ref 0 in r := r; r",
        &format!("let x0 = 0 in {doubling} x60"),
    ] {
        assert!(results(source)[0].ends_with("[cut short]"));
    }
}

#[test]
fn ten_thousand_definitions_reach_the_first() {
    let chain: String = (0..10_000).map(|n| format!("let x{} = x{n} + x0 in\n", n + 1)).collect();
    assert_eq!(results(&format!("let x0 = 1 in {chain} x10000")), ["10001"]);
}
