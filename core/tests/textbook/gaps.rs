//! Written constraints, contextual effects, and what is said of COPY and of `:=^{l}`.

use labelflow::Analysis::{Cfl, Copy};
use labelflow::{
    Code, Effect, Language, RegionEventKind, RegionRule, Severity, Source, Status, analyze,
};

use crate::{for_programs, for_seeds, generator, require_one_in};

/// The end of the bracketed expression that starts at `open`.
fn after_bracket(text: &str, open: usize) -> usize {
    let mut depth = 0;
    let closes = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    };
    open + text[open..].find(closes).unwrap() + 1
}

#[test]
fn a_package_type_can_be_pasted_back_and_loses_no_flow() {
    let counts = for_programs(450, |source, seed| {
        let analyzed = source.analyze(Cfl);
        let (before, mut text) = (analyzed.report(), source.text.to_owned());
        // The type of a package that is in several classes, or holds another, is not all in one text.
        let is_plain =
            before.packages.iter().all(|it| !it.annotation.contains('_') && !it.text.contains('/'));
        if source.language == Language::Ml || before.status != Status::Ok || !is_plain {
            return false;
        }
        let mut has_list = false;
        for (package, own) in before.packages.iter().zip(analyzed.types().unwrap().packages) {
            if !package.written && own.scheme.matches('∃').count() == 1 && !own.scheme.contains('…')
            {
                let start = text.find(&format!("(pack^{} ", package.packs[0])).unwrap();
                let scheme = if own.scheme.contains('[') {
                    own.scheme
                } else {
                    own.scheme.replacen('.', "[].", 1)
                };
                has_list |= scheme.contains('≤');
                text.insert_str(after_bracket(&text, start) - 1, &format!(" as {scheme}"));
            }
        }
        for analysis in [Cfl, Copy] {
            let after = analyze(&text, analysis).into_report();
            assert_eq!(after.status, Status::Ok, "seed {seed}: {}\n{text}", after.diagnostics[0]);
            assert!(
                before.flows.iter().all(|flow| after.flows.contains(flow)),
                "seed {seed}:\n{text}"
            );
        }
        has_list
    });
    require_one_in(50, counts);
}

#[test]
fn a_faulty_list_of_constraints_is_told_what_is_wrong() {
    for (list, words) in [
        ("x, y []", "needs the constraint `y <= x`"),
        ("x y [x <= y]", "needs the constraint `y <= x`"),
        ("x y [y <= z]", "`z` marks no position"),
        ("x y [P <= x]", "is no constructor"),
        ("x y [A <= P]", "needs a bound name"),
        ("x y [y >= x]", "expected `<=`"),
    ] {
        let text = format!(
            r"unpack (f, v) = pack (\a. a +^P 0, 1^A) as exists {list}. (int^x -> int) * int^y in f v"
        );
        let error = analyze(&text, Cfl).into_report().diagnostics.remove(0);
        assert!(error.message.contains(words), "{list}: {error}");
        assert_eq!(error.path.is_empty(), !words.contains("needs the"), "{list}");
    }
    let mixed = analyze("pack (1, true) as exists x y [x <= y]. int^x * bool^y", Cfl).into_report();
    assert_eq!(mixed.diagnostics[0].code, Code::Annotation);
}

#[test]
fn what_a_run_touches_lies_in_the_effects_around_an_expression() {
    let counts = for_seeds(400, |seed| {
        let tapes = (0..).map(|attempt| generator::random_tape(seed + (attempt << 32)));
        let mut texts = tapes.map(|tape| generator::generate(&tape).source);
        let text = texts.find(|text| text.contains("(!^") && text.contains("(ref^L")).unwrap();
        let source = Source::from(text.as_str());
        let starts: Vec<usize> = source
            .text
            .match_indices("(if0^")
            .chain(source.text.match_indices("(!^"))
            .map(|it| it.0)
            .collect();
        let start = fastrand::Rng::with_seed(seed).choice(starts).unwrap();
        let (text, end) = (source.text, after_bracket(source.text, start));
        let text = format!(
            "{}(0^In; let it = {} in 0^Out; it){}",
            &text[..start],
            &text[start..end],
            &text[end..]
        );
        let source = Source::from(text.as_str());
        if !source.run_within(5_000).finished {
            return false;
        }
        // A run with regions lists its reads in order, and each access reads its location.
        let report = source.regions(RegionRule::Full, false);
        let effects = source.analyze(Cfl).effects((start + "(0^In; let it = (".len()) as u32);
        let overall = effects.and_then(|it| it.overall);
        let has = |effect: &Effect, name: &String| {
            effect.reads.contains(name) || effect.writes.contains(name)
        };
        let (events, mut open, mut has_ended, mut is_held) =
            (report.run.unwrap().events, 0, false, false);
        let last_start = events.iter().rposition(|it| it.label.as_deref() == Some("In"));
        for (time, event) in events.iter().enumerate().filter(|_| last_start.is_some()) {
            let (overall, label) = (
                overall.as_ref().unwrap_or_else(|| panic!("seed {seed}: it runs\n{text}")),
                event.label.as_deref(),
            );
            (open, has_ended) = (
                open + i32::from(label == Some("In")) - i32::from(label == Some("Out")),
                has_ended || label == Some("Out"),
            );
            let location = event.value.as_ref().filter(|it| {
                event.kind == RegionEventKind::Read && text.contains(&format!("ref^{it} "))
            });
            let periods = [
                (Some(time) < last_start, &overall.prior),
                (open > 0, &overall.current),
                (has_ended, &overall.future),
            ];
            for (name, (_, effect)) in location
                .into_iter()
                .flat_map(|it| periods.iter().filter(|it| it.0).map(move |period| (it, period)))
            {
                assert!(
                    has(effect, name),
                    "seed {seed}: {name} at {time} is not in {overall:?}\n{text}"
                );
                is_held = true;
            }
        }
        is_held
    });
    require_one_in(6, counts);
}

#[test]
fn copy_says_that_the_papers_system_accepts_more() {
    let help = |analysis| {
        analyze("(unpack x = pack 1 as exists a. int^a in x) + 2", analysis)
            .into_report()
            .diagnostics
            .remove(0)
            .help
            .unwrap()
    };
    assert!(help(Copy).contains("COPY accepts") && !help(Cfl).contains("COPY"));
}

#[test]
fn an_access_that_is_named_after_a_lock_gets_a_note() {
    let notes = |access: &str| {
        analyze(&format!("let l = newlock in let n = 1 in let x = ref 0 in {access}"), Cfl)
            .into_report()
            .diagnostics
    };
    for (access, advice) in [("x :=^{l} 3", "write `:={l}`"), ("!^l x", "write `!{l}`")] {
        let note = &notes(access)[0];
        assert!(
            (note.severity, note.code) == (Severity::Note, Code::Label)
                && note.message.contains(advice),
            "{note}"
        );
    }
    assert_eq!([notes("x :=^n 3"), notes("x :=^l{l} 3")].concat(), []);
}
