//! Arrows and the list by use, against the flows.

use std::collections::BTreeSet;

use labelflow::internal::Topic;
use labelflow::{Analysis, Arrows, Flow, Report, Role, Span, analyze};

use crate::{Subject, for_each_subject, sample};

fn ends(arrows: &Arrows, flows: bool) -> BTreeSet<&str> {
    arrows.arrows.iter().filter(|it| it.flows == flows).map(|it| &*it.label.name).collect()
}

fn partners<'a>(report: &'a Report, name: &str) -> BTreeSet<&'a str> {
    let partner = |flow: &'a Flow| match name {
        _ if flow.from == name => Some(&*flow.to),
        _ => (flow.to == name).then_some(&*flow.from),
    };
    report.flows.iter().filter_map(partner).collect()
}

#[test]
fn a_labels_arrows_are_its_flows_and_the_pale_ones_are_what_subtyping_adds() {
    let mut pale = 0;
    for_each_subject(|Subject { title, source, analyzed }| {
        let (report, blurred) = (analyzed.report(), analyze(source, Analysis::Subtyping));
        let has_sites = !matches!(report.analysis, Analysis::Equality | Analysis::Closure);
        for label in sample(&report.labels, 40) {
            let arrows = analyzed.arrows(&label.name).unwrap();
            let (flows, title) =
                (partners(report, &label.name), format!("{}, {title}", label.name));
            assert_eq!(ends(&arrows, true), flows, "{title}");
            assert_eq!(arrows.onward, label.role == Role::Constructor, "{title}");
            let added = &partners(blurred.report(), &label.name) - &flows;
            assert_eq!(
                ends(&arrows, false),
                if has_sites { added } else { BTreeSet::new() },
                "{title}"
            );
            pale += ends(&arrows, false).len();
        }
    });
    assert!(pale > 100, "only {pale} arrows were pale");
}

#[test]
fn any_place_can_be_asked_about_and_its_arrows_are_what_reaches_it() {
    let mut compared = 0;
    for_each_subject(|Subject { title, source, analyzed }| {
        let offsets: Vec<u32> = source.char_indices().map(|(at, _)| at as u32).collect();
        for &at in sample(&offsets, 25) {
            let asked = analyzed.arrows_of(&Topic::at(Span { start: at, end: at }));
            let Some(reaching) = analyzed.reaching(at) else {
                assert!(asked.is_err(), "{at}, {title}");
                continue;
            };
            let arrows = asked.unwrap();
            if arrows.label.is_none() && arrows.span == reaching.span {
                let expected = reaching.constructors.iter().map(String::as_str).collect();
                assert_eq!(ends(&arrows, true), expected, "{at}, {title}");
                compared += 1;
            }
            assert_eq!(analyzed.arrows(&arrows.topic).as_ref(), Ok(&arrows), "{at}, {title}");
            for next in &arrows.follow_ups {
                assert!(analyzed.arrows(&next.topic).is_ok(), "{next:?} after {at}, {title}");
            }
        }
    });
    assert!(compared > 1_000, "only {compared} places were compared");
}

#[test]
fn the_list_by_use_has_each_flow_once() {
    for_each_subject(|Subject { title, analyzed, .. }| {
        let (report, uses) = (analyzed.report(), analyzed.uses());
        let name = |label: usize| &report.labels[label].name;
        let pairs =
            uses.iter().flat_map(|it| it.values.iter().map(|&(value, _)| (value, it.label)));
        let mut listed: Vec<_> = pairs.collect();
        listed.sort_unstable();
        let listed: Vec<_> = listed.into_iter().map(|(from, to)| (name(from), name(to))).collect();
        let flows: Vec<_> = report.flows.iter().map(|flow| (&flow.from, &flow.to)).collect();
        assert_eq!(listed, flows, "{title}");
        assert!(uses.is_sorted_by_key(|each| report.labels[each.label].span.start), "{title}");
    });
}

#[test]
fn naming_a_label_names_that_one_and_changes_no_flow() {
    let (mut named, mut tried) = (0, 0);
    for_each_subject(|Subject { title, analyzed, .. }| {
        let report = analyzed.report();
        let unnamed: Vec<_> = report.labels.iter().filter(|label| !label.written).collect();
        for label in sample(&unnamed, 25).filter(|_| report.analysis == Analysis::Cfl) {
            tried += 1;
            let Some((source, name)) = analyzed.with_name_on(&label.name) else { continue };
            let after = analyze(&source, report.analysis).into_report();
            assert_eq!(after.flows.len(), report.flows.len(), "{}, {title}", label.name);
            let own = after.labels.iter().find(|it| it.name == name).unwrap();
            assert_eq!(own.role, label.role, "{}, {title}", label.name);
            assert_eq!(
                partners(&after, &name).len(),
                partners(report, &label.name).len(),
                "{name}, {source}"
            );
            named += 1;
        }
    });
    assert!(named * 4 > tried * 3, "only {named} of {tried} labels could be named");
}
