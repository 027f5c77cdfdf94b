//! Linking, binding times and the two transformations, against whole programs and their runs.

use labelflow::Analysis::{self, *};
use labelflow::{Code, Language, RunReport, Source, Status, UseOptions, UseReport, analyze, link};

use crate::answers::{Flows, Tally, written};
use crate::terms::Arms;
use crate::{generate, generator, ml, seeds};

const STEPS: usize = 20_000;

#[test]
fn linking_finds_the_flows_of_the_whole_program() {
    let mut tally = Tally::default();
    for seed in seeds(400) {
        let program = generator::generate(&generator::random_tape(seed));
        tally.next_program();
        let split = program.definitions.iter().find_map(|(name, module)| {
            let rest = program.source.strip_prefix(&format!("(let {name} = {module} in\n"))?;
            // The `let` may be only the first term of a sum.
            let depth = |depth: i32, c| {
                Some(depth + i32::from(c == '(') - i32::from(c == ')')).filter(|&it| it >= 0)
            };
            let main =
                rest.strip_suffix(')').filter(|main| main.chars().try_fold(0, depth).is_some())?;
            Some((name, module, main))
        });
        // An import has one shape.
        let Some((name, module, main)) = split.filter(|_| !program.features.polymorphism) else {
            continue;
        };
        let whole = format!("(\\{name}. {main}) ({module})");
        let ran = written(&labelflow::run_within(&whole, 5_000).flows);
        for analysis in [Equality, Subtyping, Let, Universal] {
            let mut options = UseOptions::from(analysis);
            options.steps = true;
            let signature = |text: &str| {
                let json =
                    serde_json::to_string(&Source::from(text).signature(&analysis.into())).unwrap();
                found(serde_json::from_str(&json).unwrap(), text).unwrap()
            };
            let linked = link(&[(name.clone(), signature(module))], &signature(main), &options);
            for flow in
                written(&linked.found.flows).iter().filter(|it| it.matches('/').count() == 1)
            {
                let told = format!("`{}`, by way of", flow.replace("->", "` reaches `"));
                let is_told = linked.steps.iter().any(|step| step.sentence.starts_with(&told));
                assert!(is_told, "seed {seed}, {analysis}: no step has {flow}\n{whole}");
            }
            let flows = written(&found(linked, &whole).unwrap().flows);
            tally.note(
                "a flow crosses the modules",
                flows.iter().any(|it| it.matches('/').count() == 1),
            );
            let flows: Flows =
                flows.iter().map(|flow| flow.replace(&format!("{name}/"), "")).collect();
            assert!(ran.is_subset(&flows), "seed {seed}, {analysis}: {:?}\n{whole}", &ran - &flows);
            if !program.features.references {
                let expected = written(&analyze(&whole, analysis).report().flows);
                assert_eq!(&flows ^ &expected, Flows::new(), "seed {seed}, {analysis}:\n{whole}");
            }
        }
    }
    tally.require_one_in(10, |_| true);
}

/// The answer, unless the analysis does not take the program.
fn found<Found>(report: UseReport<Found>, text: &str) -> Option<Found> {
    if report.status == Status::Error {
        let error = &report.diagnostics[0];
        assert!([Code::Unsupported, Code::Limit].contains(&error.code), "{error}\n{text}");
    }
    (report.status == Status::Ok).then_some(report.found)
}

/// Checks programs of all three generators, with the analyses taking turns.
fn for_programs(check: impl Fn(Source, UseOptions, &RunReport, &mut Tally)) {
    let (mut tally, all) = (Tally::default(), [Analysis::ALL, Analysis::FURTHER].concat());
    for seed in seeds(450) {
        let (text, language) = match (seed % 3, generate::program(seed)) {
            (0, _) => (ml::program(seed, true), Language::Ml),
            (1, program) if !program.is_wild => (program.tree.text(Arms::AsWritten), Language::Lf),
            _ => (generator::generate(&generator::random_tape(seed)).source, Language::Lf),
        };
        let (source, analysis) = (Source::new(&text, language), all[seed as usize % all.len()]);
        println!("seed {seed}, {analysis}");
        tally.next_program();
        check(source, analysis.into(), &source.run_within(STEPS), &mut tally);
    }
    tally.require_one_in(10, |_| true);
}

#[test]
fn no_run_hands_an_unknown_to_a_static_destructor() {
    for_programs(|source, options, run, tally| {
        let Some(times) = found(source.binding_times(&options), source.text) else { return };
        let unknowns =
            run.labels.iter().filter(|it| source.text[it.span.range()].starts_with("..."));
        let mut late: Vec<String> = unknowns.map(|it| it.name.clone()).collect();
        let mut next = 0;
        while let Some(name) = late.get(next).cloned() {
            next += 1;
            for flow in run.flows.iter().filter(|flow| flow.from == name) {
                assert!(times.residual.contains(&flow.to), "{flow} in\n{}", source.text);
                late.extend(Some(format!("{}'", flow.to)).filter(|it| !late.contains(it)));
            }
        }
        let is_static = |flow: &labelflow::Flow| !times.residual.contains(&flow.to);
        tally.note(
            "some are static and some not",
            run.flows.iter().any(is_static) && !times.residual.is_empty(),
        );
    });
}

/// Whether both runs were whole, in which case they must agree.
fn require_same_results(source: Source, before: &RunReport, after: &RunReport, new: &str) -> bool {
    assert_eq!(after.status, Status::Ok, "{}\n{}\n\n{new}", after.diagnostics[0], source.text);
    let are_whole = before.exhaustive && before.stuck.is_empty() && after.exhaustive;
    let is_first_order = before.results.iter().all(|it| !it.contains('<'));
    if are_whole && is_first_order {
        // A report has the output of one execution, which may be another if there are several.
        let printed =
            |run: &RunReport| Some(run.output.clone()).filter(|_| !source.text.contains("Random"));
        let outcome = |run: &RunReport| {
            (Flows::from_iter(run.results.clone()), printed(run), run.stuck.len())
        };
        assert_eq!(outcome(before), outcome(after), "{}\n\n{new}", source.text);
    }
    are_whole && is_first_order
}

#[test]
fn replacing_constants_keeps_the_results() {
    for_programs(|source, mut options, before, tally| {
        options.clone = source.text.len() % 2 == 0;
        let Some(constants) = found(source.constants(&options), source.text) else { return };
        let after = Source::new(&constants.program, source.language).run_within(STEPS);
        let is_held = require_same_results(source, before, &after, &constants.program);
        tally.note("a variable is replaced", is_held && !constants.variables.is_empty());
    });
}

#[test]
fn firstifying_keeps_the_results_and_leaves_one_function_at_each_call() {
    for_programs(|source, options, before, tally| {
        let Some(first) = found(source.firstify(&options), source.text) else { return };
        let new = Source::new(&first.program, source.language);
        let after = new.run_within(10 * STEPS);
        let is_held = require_same_results(source, before, &after, new.text);
        if is_held {
            let is_call = |flow: &&String| {
                first.calls.iter().any(|it| flow.ends_with(&format!(">{}", it.call)))
            };
            let kept: Flows =
                written(&before.flows).iter().filter(|it| !is_call(it)).cloned().collect();
            assert!(kept.is_subset(&written(&after.flows)), "{}\n\n{}", source.text, new.text);
        }
        let again = found(new.firstify(&Closure.into()), new.text);
        assert!(
            again.iter().flat_map(|it| &it.calls).all(|it| it.targets.len() <= 1),
            "{}",
            new.text
        );
        tally.note("the runs are compared", is_held && again.is_some() && !first.calls.is_empty());
    });
}

#[test]
fn an_ocaml_module_is_told_how_to_give_its_functions() {
    let signature = |text| Source::new(text, Language::Ml).signature(&UseOptions::default());
    assert!(
        signature("let f n = n + 1").diagnostics[0].help.as_ref().unwrap().contains(";; (f, g)")
    );
    let told = signature("let f n = n + 1 let g n = n * 2 ;; (f, g)");
    assert_eq!((&*told.found.shape, told.diagnostics.len()), ("(int -> int) * (int -> int)", 0));
}
