//! The analyses against each other, against runs, and against non-standard reduction.

use labelflow::Analysis::*;
use labelflow::{Code, Language, Source};

use crate::answers::{Answers, Tally, set, written};
use crate::terms::{Arms, Tree};
use crate::{generate, generator, ml, reducer, seeds};

#[test]
fn the_analyses_keep_their_order_and_differ_on_the_calculus_of_the_thesis() {
    let mut tally = Tally::default();
    for seed in seeds(800) {
        let program = generate::program(seed);
        let text = program.tree.text(Arms::AsWritten);
        let excuses = if program.is_wild { &[Code::Shape][..] } else { &[] };
        let answers = Answers::new(text.as_str().into(), seed, excuses, &mut tally);
        let run = answers.source.run_within(5_000);
        answers.require_order(&run, &mut tally);
        let at_random = labelflow::run_within(&program.tree.text(Arms::AtRandom), 5_000);
        answers.require_of_all(&written(&at_random.flows), &[Reach, Union]);
        tally.note(
            "arms at random add a flow",
            !written(&at_random.flows).is_subset(&set(&run.flows)),
        );

        let has_shapes = answers.of(Subtyping).is_some();
        tally.note("only recursive shapes fit", !has_shapes && answers.of(Recursive).is_some());
        if !program.is_wild || !has_shapes {
            answers.require_simply_typed_order(&mut tally);
        }
        if program.is_wild {
            continue;
        }
        answers.require_listless_order(&mut tally);
        require_exactness(&program.tree, &answers, &mut tally);
        if let Some(union) = answers.of(Union).filter(|_| !program.may_add && run.exhaustive) {
            answers.require_subset("beside union, an exhaustive run", union, &set(&run.flows));
            tally.note("union is held to a run", true);
        }
    }
    // It takes a list or a reference to tell `closure` from a typed analysis.
    let unwanted = ["reduction is too much work", "closure is finer than recursive"];
    tally.require_one_in(100, |kind| !unwanted.contains(&kind));
}

/// `exact` has all that reduction consumes, and with enough unfoldings no more.
fn require_exactness(program: &Tree, answers: &Answers, tally: &mut Tally) {
    let Some(exact) = answers.of(Exact) else { return };
    let mut consumed = Default::default();
    for unfoldings in 1..=12 {
        let Some(more) = reducer::consumed(program, unfoldings) else {
            return tally.note("reduction is too much work", true);
        };
        consumed = more;
        answers.require_subset("beside reduction, exact", &consumed, exact);
        if consumed == *exact {
            tally.note("exact equals reduction", true);
            return tally.note("the same, but only after several unfoldings", unfoldings > 1);
        }
    }
    answers.require_subset("beside exact, reduction", exact, &consumed);
}

#[test]
fn they_keep_it_with_lists_references_and_packages() {
    let mut tally = Tally::default();
    for seed in seeds(150) {
        let program = generator::generate(&generator::random_tape(seed));
        let excuses = if program.features.references { &[Code::Unsupported][..] } else { &[] };
        let answers = Answers::new(program.source.as_str().into(), seed, excuses, &mut tally);
        answers.require_order(&answers.source.run_within(5_000), &mut tally);
        if !program.features.polymorphism {
            answers.require_simply_typed_order(&mut tally);
        }
        if !program.features.lists {
            answers.require_listless_order(&mut tally);
        }
    }
    tally.require_one_in(2, |kind| kind.ends_with("answers"));
}

#[test]
fn they_keep_it_on_ocaml() {
    let mut tally = Tally::default();
    for seed in seeds(100) {
        let text = ml::program(seed, true);
        let answers =
            Answers::new(Source::new(&text, Language::Ml), seed, &[Code::Unsupported], &mut tally);
        answers.require_order(&answers.source.run_within(5_000), &mut tally);
    }
    tally.require_one_in(10, |kind| kind.ends_with("answers"));
}

#[test]
fn a_type_error_under_recursive_is_a_path_too() {
    let text = r"let self = \s. s s in let both = \f. (f 1, f true) in both (\x. x)";
    let error = labelflow::analyze(text, Recursive).into_report().diagnostics.remove(0);
    assert_eq!(error.text.path, ["1", "f", "f", "f", "true"]);

    let mut tally = Tally::default();
    for seed in seeds(2_000) {
        let program = generate::program(seed);
        let text = program.tree.text(Arms::AsWritten);
        let report = program.is_wild.then(|| labelflow::analyze(&text, Recursive).into_report());
        let error = report.iter().flat_map(|it| &it.diagnostics).find(|it| it.code == Code::Shape);
        tally.next_program();
        tally.note("a path has stops", error.is_some_and(|it| it.places.len() > 2));
        if let Some(error) = error {
            let ends = [error.places[0], *error.places.last().unwrap()];
            assert_eq!(ends, [error.related[0].span, error.span], "seed {seed}:\n{text}");
        }
    }
    tally.require_one_in(50, |_| true);
}
