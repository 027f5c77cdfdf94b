//! The steps of shape inference against a naive substitution, and the paths of type errors.

use std::collections::HashMap;

use labelflow::{Analysis, ClashHopKind, ClashKind, Code, Shape, ShapeClash, Source, Status};

use crate::substitution::{Substitution, is_instance};
use crate::{for_programs, require_one_in};

fn is_renaming(one: &Shape, other: &Shape) -> bool {
    is_instance(one, other, &mut HashMap::new()) && is_instance(other, one, &mut HashMap::new())
}

#[test]
fn replaying_the_steps_solves_every_equation_and_gives_the_same_schemes() {
    let counts = for_programs(300, |source, seed| {
        let report = source.shapes(true);
        assert!(
            report.status == Status::Ok && report.complete,
            "seed {seed}: {:?}",
            report.diagnostics
        );
        let mut substitution = Substitution::default();
        for step in report.steps.iter().filter(|step| step.rule == "Bind") {
            substitution.bind(&step.left, step.right.as_ref().unwrap());
        }
        for step in &report.steps {
            let (left, context) = (substitution.apply(&step.left), || {
                format!("seed {seed}: {}\n{}", step.sentence, source.text)
            });
            match (step.rule.as_str(), step.right.as_ref().map(|it| substitution.apply(it))) {
                // So each use has an instance of its scheme, however its unknowns turn out.
                ("Instantiate", Some(right)) => {
                    assert!(is_instance(&left, &right, &mut HashMap::new()), "{}", context())
                }
                (_, Some(right)) => assert_eq!(left, right, "{}", context()),
                ("Generalise", None) => {
                    let own = report.definitions.iter().find(|it| it.span == step.span);
                    let own = own.map(|it| Substitution::default().apply(&it.scheme));
                    assert!(own.is_none_or(|own| is_renaming(&own, &left)), "{}", context());
                }
                (_, None) => {}
            }
        }
        report.steps.iter().any(|step| step.rule == "Instantiate")
    });
    require_one_in(5, counts);
}

/// The program with one word replaced by another of its words, or by a literal.
fn spoiled(text: &str, seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let starts =
        text.match_indices('v').map(|found| found.0).filter(|&at| text[..at].ends_with([' ', '(']));
    let word =
        |at: usize| at..at + 1 + text[at + 1..].chars().take_while(char::is_ascii_digit).count();
    let words: Vec<_> = starts.map(word).filter(|word| word.len() > 1).collect();
    let (Some(old), Some(new)) = (random.choice(&words), random.choice(&words)) else {
        return text.to_owned();
    };
    let own = &text[old.clone()];
    let choices = [
        "true",
        "[]",
        &text[new.clone()],
        &format!("({own} {own})"),
        &format!("({own} :: {own})"),
        "{a = 1}",
        &format!("{own}.a"),
    ];
    format!("{}{}{}", &text[..old.start], choices[random.usize(..choices.len())], &text[old.end..])
}

/// Whether the hops alone, read as equations, make the two ends one term, or a term a part of itself.
fn forces_the_clash(ShapeClash { kind, path, .. }: &ShapeClash) -> bool {
    let mut open = Vec::new();
    for hop in path {
        match hop.kind {
            ClashHopKind::Open => open.push(&hop.part),
            ClashHopKind::Close if open.pop() != Some(&hop.part) => return false,
            _ => {}
        }
    }
    open.is_empty() == (*kind == ClashKind::Heads)
}

#[test]
fn a_type_error_is_a_path_whose_hops_chain_and_whose_brackets_match() {
    let mut cycles = 0;
    let counts = for_programs(900, |source, seed| {
        let text = spoiled(source.text, seed);
        let source = Source::new(&text, source.language);
        let (report, error) = (
            source.shapes(seed % 2 == 0),
            source.analyze(Analysis::Subtyping).into_report().diagnostics,
        );
        let Some(error) = error.first().filter(|it| it.code == Code::Shape) else { return false };
        let (clash, context) = (report.clash.as_ref(), format!("seed {seed}: {error}\n{text}"));
        let clash @ ShapeClash { kind, ends, path, .. } = clash.expect(&context);
        assert!(
            ends.iter().all(|end| error.related.iter().any(|it| it.span == end.span)),
            "{context}"
        );
        assert!(
            !path.is_empty() && path.windows(2).all(|hops| hops[0].to == hops[1].from),
            "{context}"
        );
        assert!(forces_the_clash(clash), "{clash:?}\n{context}");
        let last = &path[path.len() - 1];
        assert_eq!(last.head, ends[1].head, "{context}");
        assert_eq!(last.to == path[0].from, *kind == ClashKind::Cycle, "{context}");
        assert!(!error.message.contains("`_"), "{context}");
        cycles += u64::from(*kind == ClashKind::Cycle);
        true
    });
    require_one_in(10, counts);
    require_one_in(100, (cycles, counts.1));
}

#[test]
fn rows_are_swapped_and_generalisation_says_what_holds_it_back() {
    let told = |text: &str, rule: &str| -> Vec<String> {
        let steps = Source::from(text).shapes(true).steps.into_iter();
        steps.filter(|step| step.rule == rule).map(|step| step.sentence).collect()
    };
    assert_eq!(told(r"\r. r.x + r.y", "Swap").len(), 1);
    assert!(
        told(r"\x. let get u = x in get", "Generalise")[0]
            .contains("which the variable `x` mentions")
    );
    assert!(told("let cell = ref [] in cell", "Generalise")[0].contains("value restriction"));
    assert!(told(r"\x. x x", "Cycle")[0].contains("would contain itself"));
}

#[test]
fn a_cycle_is_blamed_where_it_is_made_although_a_use_copies_it() {
    let text = r"let n = 1 + 2 in let twist x = x x in twist n";
    let report = Source::from(text).shapes(false);
    assert_eq!(report.clash.unwrap().kind, ClashKind::Cycle);
    assert_eq!(report.diagnostics[0].span.start as usize, text.rfind("x in").unwrap());
}

#[test]
fn a_path_through_the_library_stays_at_the_use_of_its_function() {
    for (name, text) in [
        ("@", "let xs = 1 @ [2]"),
        ("List.length", "let n = List.length 3"),
        ("List.map", "let ys = List.map succ [true]"),
        ("List.fold_left", r#"let s = List.fold_left (+) 0 ["a"]"#),
    ] {
        let report = Source::new(text, labelflow::Language::Ml).shapes(true);
        let ShapeClash { ends, path, .. } = report.clash.unwrap();
        let spans = (ends.iter().map(|end| end.span))
            .chain(path.iter().map(|hop| hop.span))
            .chain(report.steps.iter().map(|step| step.span));
        let start = text.find(name).unwrap() as u32;
        let of_name = start..start + name.len() as u32;
        for span in spans {
            assert!(span.end as usize <= text.len(), "{span:?} in {text}");
            let cuts = |at: u32| at > of_name.start && at < of_name.end;
            assert!(!cuts(span.start) && !cuts(span.end), "{span:?} in {text}");
        }
    }
}
