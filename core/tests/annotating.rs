//! Toggling positions and Suggest rewrite the source to just what they previewed.

#[path = "support/programs.rs"]
mod programs;

use std::collections::BTreeSet;

use labelflow::internal::{Preview, TextEdit};
use labelflow::{Analysis, Flow, Status, analyze};

fn apply(source: &str, edits: &[TextEdit]) -> String {
    let mut text = source.to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

fn toggled<'a>(
    source: impl Into<labelflow::Source<'a>>,
    package: usize,
    positions: &[u32],
) -> String {
    let source = source.into();
    let analyzed = source.analyze(Analysis::Cfl);
    apply(
        source.text,
        &analyzed.toggle(analyzed.packages().unwrap()[package].package, positions).unwrap(),
    )
}

#[test]
fn each_preview_is_what_the_click_then_does() {
    let (mut accepted, mut escaping) = (0, 0);
    for (path, source) in programs::cases() {
        let source = programs::source(&path, &source);
        let analyzed = source.analyze(Analysis::Cfl);
        for (index, package) in analyzed.packages().unwrap_or_default().iter().enumerate() {
            for position in &package.positions {
                let edited = toggled(source, index, &[position.position]);
                let after = programs::source(&path, &edited).analyze(Analysis::Cfl);
                let context = format!("{} became {edited}", path.display());
                let same = after.packages().unwrap()[index]
                    .positions
                    .iter()
                    .find(|it| it.name == position.name)
                    .cloned();
                assert_eq!(same.map(|it| it.bound), Some(!position.bound), "{context}");
                if let Preview::Accepted(change) = &position.preview {
                    let before = analyzed
                        .report()
                        .flows
                        .iter()
                        .filter(|flow| !change.removed.contains(flow));
                    let promised: BTreeSet<&Flow> = before.chain(&change.added).collect();
                    assert_eq!(promised, after.report().flows.iter().collect(), "{context}");
                    assert_eq!(after.report().status, Status::Ok, "{context}");
                    accepted += 1;
                } else {
                    assert_eq!(after.report().status, Status::Rejected, "{context}");
                    escaping += 1;
                }
            }
        }
    }
    assert!(accepted > 30 && escaping > 30);
}

#[test]
fn suggest_and_binding_together_both_remove_the_spurious_flows() {
    let source = include_str!("../../tests/cases/core/closures-nothing-bound.lf");
    let analyzed = analyze(source, Analysis::Cfl);
    let package = &analyzed.packages().unwrap()[0];
    let suggestion = analyzed.suggest(package.package).unwrap();
    let removed: Vec<String> = suggestion.change.removed.iter().map(Flow::to_string).collect();
    assert_eq!(removed, ["L1->L4", "L2->L3"]);
    let suggested = apply(source, &suggestion.edits);
    assert!(suggested.contains("as exists x y. (int^x -> int) * int^y else"));

    let second = package.positions.iter().find(|position| position.name == "2").unwrap();
    let Preview::Escapes { together: Some((positions, change)), .. } = &second.preview else {
        panic!("{second:?}")
    };
    assert_eq!((toggled(source, 0, positions), change), (suggested, &suggestion.change));
}

#[test]
fn edits_touch_no_other_package() {
    let shared = "type T = exists a. int^a in (pack 1 as T, pack 2 as T)";
    assert_eq!(
        toggled(shared, 1, &[1]),
        "type T = exists a. int^a in (pack 1 as T, pack 2 as exists . int)"
    );
    let alone = "type T = exists a. int^a in [pack 1 as T, pack 2 as T]";
    assert_eq!(toggled(alone, 0, &[1]), "type T = exists . int in [pack 1 as T, pack 2 as T]");
    assert_eq!(toggled("pack pack 1", 0, &[1]), "pack (pack 1) as exists x. _^x");
    let polymorphic = "let box x = pack x in (box 1, box true)";
    assert_eq!(
        toggled(polymorphic, 0, &[1]),
        "let box x = pack x as exists x. _^x in (box 1, box true)"
    );
}

#[test]
fn a_large_search_says_that_it_is_local_and_still_finds_the_pairing() {
    let spread = (0..10).fold("9".to_owned(), |rest, _| format!("(9, {rest})"));
    let uses: String = (0..10).map(|depth| format!("f rest{}.1 + ", ".2".repeat(depth))).collect();
    let source = format!(
        "let p = if0 ... then pack (\\a. a +^A 0, (1^One, {spread})) else pack (\\b. b +^B 0, (2^Two, {spread})) in
         unpack (f, all) = p in let (v, rest) = all in {uses} f v"
    );
    let report = analyze(&source, Analysis::Cfl).into_report();
    assert!(report.status == Status::Ok && !report.search.unwrap().optimal);
    assert!(report.has_flow("One", "A") && !report.has_flow("One", "B"));
}

#[test]
fn suggest_keeps_a_lock_with_its_location() {
    let source = include_str!("../../tests/cases/locks/lock-inside-package.lf")
        .replace("exists l r. lock^l * ref^r int", "exists . _");
    let has_race = |source: &str| labelflow::races(source).locations.iter().any(|it| it.race);
    let analyzed = analyze(&source, Analysis::Cfl);
    let suggestion = analyzed.suggest(analyzed.packages().unwrap()[0].package).unwrap();
    assert_eq!(suggestion.annotation, "exists x y. lock^x * ref^y int");
    assert!(has_race(&source) && !has_race(&apply(&source, &suggestion.edits)));
}
