//! Every recorded step follows from its rule.

#[path = "support/programs.rs"]
mod programs;
#[path = "support/replay.rs"]
mod replay;

use labelflow::internal::derivation::{EdgeKind, Rule, SiteId};
use labelflow::{Analysis, Status, analyze};
use replay::replay;

const FIGURE_1: &str = include_str!("../../tests/cases/core/closures.lf");

#[test]
fn every_case_replays_under_every_analysis() {
    let mut rules = std::collections::HashSet::new();
    for (path, source) in programs::cases() {
        for &analysis in Analysis::ALL.iter().chain(Analysis::FURTHER) {
            let analyzed = programs::source(&path, &source).analyze(analysis);
            if analyzed.report().status != Status::Error {
                let derivation = analyzed.derivation().unwrap();
                assert_eq!(
                    replay(&analyzed, &derivation),
                    Ok(()),
                    "{} under {analysis}",
                    path.display()
                );
                rules
                    .extend(derivation.steps.iter().map(|step| std::mem::discriminant(&step.rule)));
            }
        }
    }
    assert_eq!(rules.len(), 10, "some kind of step never occurred");
}

#[test]
fn the_checker_refuses_a_derivation_that_was_tampered_with() {
    let analyzed = analyze(FIGURE_1, Analysis::Cfl);
    let honest = analyzed.derivation().unwrap();
    let matching =
        honest.steps.iter().position(|step| matches!(step.rule, Rule::Match(_))).unwrap();

    let mut early = honest.clone();
    early.steps.swap(0, matching);
    let mut gap = honest.clone();
    gap.steps[matching].premises.remove(1);
    let mut mismatched = honest.clone();
    let close = *honest.steps[matching].premises.last().unwrap();
    let EdgeKind::Close(site) = honest.edges[close].kind else { panic!("Match ends in a close") };
    mismatched.edges[close].kind =
        EdgeKind::Close(SiteId::new((site.index() + 1) % honest.sites.len()));
    for forged in [early, gap, mismatched] {
        assert!(replay(&analyzed, &forged).is_err());
    }
}

#[test]
fn the_checker_refuses_a_return_to_another_context() {
    let analyzed = analyze(r"let id = \x. x in (id 1 + 0, id 2 + 0)", Analysis::Cfa1);
    let mut forged = analyzed.derivation().unwrap();
    assert_eq!(replay(&analyzed, &forged), Ok(()));
    let contexts = forged.nodes.iter().map(|node| node.context.clone());
    let first = contexts.into_iter().find(|context| !context.is_empty()).unwrap();
    for node in forged.nodes.iter_mut().filter(|node| !node.context.is_empty()) {
        node.context = first.clone();
    }
    assert!(replay(&analyzed, &forged).unwrap_err().contains("is_callee"));
}

#[test]
fn a_scheme_that_needs_two_rounds_is_stable_in_the_third() {
    let source = include_str!("../../tests/cases/core/recursion-swaps-arguments.lf");
    let derivation = analyze(source, Analysis::Copy).derivation().unwrap();
    let rounds = derivation.steps.iter().filter_map(|step| match step.rule {
        Rule::Round { round, changed, .. } => Some((round, changed)),
        _ => None,
    });
    assert_eq!(rounds.collect::<Vec<_>>(), [(1, true), (2, true), (3, false)]);
    assert!(
        derivation
            .edges
            .iter()
            .all(|edge| !matches!(edge.kind, EdgeKind::Open(_) | EdgeKind::Close(_)))
    );
}
