//! Programs with their inferred regions, against plain runs.

use labelflow::RegionRule::{Full, Let, Naive};
use labelflow::{Code, Home, Language, RegionEventKind, RegionReport, RunReport, Source, Status};

use crate::{for_programs, for_seeds, recursion, require_one_in};

/// Each region that the text names is bound once in it, unless it is global.
fn require_bindings(report: &RegionReport, context: &str) {
    let lists =
        report.program.split("letregion ").skip(1).map(|rest| rest.split(" in ").next().unwrap());
    let locals: Vec<&str> = lists.flat_map(|list| list.split(' ')).collect();
    let words: Vec<&str> = report.program.split(|c: char| !c.is_alphanumeric()).collect();
    for region in report.regions.iter().filter(|it| words.contains(&it.name.as_str())) {
        let as_local = locals.iter().filter(|&&it| it == region.name).count();
        let as_parameter =
            report.definitions.iter().filter(|it| it.parameters.contains(&region.name)).count();
        let expected =
            (usize::from(region.home == Home::Local), usize::from(region.home == Home::Parameter));
        assert_eq!(
            (as_local, as_parameter),
            expected,
            "{} in\n{}\n{context}",
            region.name,
            report.program
        );
    }
}

/// Holds the two sound rules to a plain run, and says whether `full` needs less memory than `let`.
fn require_soundness(source: Source, plain: &RunReport, context: &str) -> bool {
    let [full, by_let] = [Full, Let].map(|rule| source.regions(rule, true));
    for report in [&full, &by_let] {
        assert_eq!(report.status, Status::Ok, "{:?}\n{context}", report.diagnostics);
        let run = report.run.as_ref().unwrap();
        assert_eq!(run.fault, None, "{}\n{context}", report.program);
        let is_listed = |result| plain.results.contains(result) || plain.results.len() > 8;
        assert!(
            run.result.as_ref().map_or(!plain.stuck.is_empty(), is_listed),
            "{:?}\n{context}",
            run.result
        );
        let mut stack = Vec::new();
        for event in &run.events {
            match event.kind {
                RegionEventKind::Open => stack.push(event.instance),
                RegionEventKind::Free => {
                    assert_eq!(stack.pop(), Some(event.instance), "{context}")
                }
                _ => assert!(stack.contains(&event.instance), "{context}"),
            }
        }
        require_bindings(report, context);
    }
    let [own, theirs] = [&full, &by_let].map(|report| report.run.as_ref().unwrap().peak);
    let captures =
        [&full, &by_let].iter().any(|it| it.steps.iter().any(|step| step.rule == "Capture"));
    assert!(own <= theirs || captures, "{context}");
    own < theirs
}

#[test]
fn the_sound_rules_never_fault_and_the_naive_one_does() {
    let counts = for_programs(450, |source, seed| {
        let (plain, context) = (source.run_within(5_000), format!("seed {seed}:\n{}", source.text));
        // A program that may loop would spend the whole budget three times.
        if !plain.finished {
            return false;
        }
        require_soundness(source, &plain, &context);
        source.regions(Naive, false).run.unwrap().fault.is_some()
    });
    require_one_in(50, counts);
}

#[test]
fn recursive_calls_with_regions_of_their_own_save_memory() {
    let counts = for_seeds(150, |seed| {
        let text = recursion::program(seed);
        let source = Source::from(text.as_str());
        require_soundness(source, &source.run_within(100_000), &format!("seed {seed}:\n{text}"))
    });
    require_one_in(4, counts);
}

#[test]
fn a_fault_is_found_in_either_branch_and_behind_a_loop() {
    let text = r"let f = (let x = 1^X in \u. x +^P u) in
        if0 ... then (fix spin. \n. spin n) 0 else f 0";
    let fault = Source::from(text).regions(Naive, false).run.unwrap().fault.unwrap();
    assert_eq!((fault.constructor.as_str(), fault.destructor.as_deref()), ("X", Some("P")));
}

#[test]
fn threads_and_recursive_values_are_refused() {
    for text in ["fork 1", "fix xs. 1 :: xs"] {
        assert_eq!(Source::from(text).regions(Full, false).diagnostics[0].code, Code::Unsupported);
    }
}

#[test]
fn sugar_and_copies_are_shown_with_their_regions() {
    let shown = |text: &str| Source::from(text).regions(Full, false).program;
    assert_eq!(shown("[1, 2]").matches(" at ").count(), 3);
    assert_eq!(shown("let id x = x in\n(id 1, id true)").matches("let id[").count(), 2);
}

#[test]
fn a_while_loop_runs_with_regions() {
    let text = "let n = ref 3 let sum = ref 0
        let total = while !n > 0 do sum := !sum + !n; decr n done; print_int !sum";
    let report = Source::new(text, Language::Ml).regions(Full, false);
    require_bindings(&report, text);
    assert!(report.program.contains("while "), "{}", report.program);
    let run = report.run.unwrap();
    assert_eq!((run.fault, run.exhaustive, run.result.as_deref()), (None, true, Some("()")));
}
