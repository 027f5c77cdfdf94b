//! Whatever a run of a generated program shows, the analyses must have predicted.

use std::collections::BTreeMap;

use labelflow::{Analysis, CauseKind, Race, Status, analyze, run_within};

use crate::{generate, relay};

#[derive(Debug, Default)]
struct Counts {
    programs: u64,
    rejected: u64,
    exhausted: u64,
    /// Programs in which a run reaches a race.
    racy: u64,
    /// Programs with a shared location and no alarm, and those of them that have packages.
    proved_safe: u64,
    proved_safe_with_packages: u64,
    races_reached: u64,
    guarded_locations: u64,
    /// Alarms in programs whose every state was visited, and those of them that no run bears out.
    alarms_judged: u64,
    false_alarms: u64,
    /// Programs that are known to be free of races, and those of them with an alarm.
    race_free: u64,
    race_free_with_alarm: u64,
    /// The alarms with each kind of cause.
    causes: BTreeMap<String, u64>,
}

/// Every alarm has a cause, which points at the sort of thing that it speaks of.
fn check_cause(race: &Race, source: &str, context: &str) {
    let cause = race.cause.as_ref().expect(context);
    let text = &source[cause.span.range()];
    let bare = || race.accesses.iter().filter(|access| access.held.is_empty());
    let fits = match cause.kind {
        CauseKind::NoLock => bare().any(|access| access.place.span == cause.span),
        CauseKind::Released | CauseKind::MayBeReleased => text.starts_with("release"),
        CauseKind::SomePaths => !cause.related.is_empty(),
        CauseKind::NotInherited => text.starts_with("fork"),
        CauseKind::NonLinear => text.starts_with("newlock"),
        CauseKind::PlainPair => text.starts_with('(') && text.contains(','),
        CauseKind::UnboundPackage => text.starts_with("pack") && source.contains("exists"),
        CauseKind::LeavesUnpack => text.starts_with("unpack"),
        _ => bare().count() == 0 && (text.starts_with("acquire") || text.contains(['{', ','])),
    };
    let says_something = |words: &str| words.contains(' ') && !words.contains('#');
    assert!(
        fits && says_something(&cause.message) && says_something(&cause.help),
        "{context}{cause:?}"
    );
}

fn check(source: String, seed: u64, steps: usize, counts: &mut Counts) {
    let (run, report) = (run_within(&source, steps), labelflow::races(&source));
    let context = format!("seed {seed}:\n{source}\n");
    assert_ne!(report.status, Status::Error, "{context}{:?}", report.diagnostics);
    assert_eq!(run.status, Status::Ok, "{context}{:?}", run.diagnostics);

    let alarms: Vec<_> = report.locations.iter().filter(|it| it.race).map(|it| &it.name).collect();
    for race in &run.races {
        assert!(alarms.contains(&&race.location), "{context}the race {race:?} is missed");
    }
    for location in &report.locations {
        assert_eq!(location.race, location.shared && location.guarded_by.is_empty(), "{context}");
        assert_eq!(location.race, location.evidence.is_some(), "{context}");
        if let Some(race) = &location.evidence {
            check_cause(race, &source, &context);
            *counts
                .causes
                .entry(format!("{:?}", race.cause.as_ref().unwrap().kind))
                .or_default() += 1;
        }
    }
    let other = analyze(&source, Analysis::ALL[seed as usize % Analysis::ALL.len()]).into_report();
    assert_ne!(other.status, Status::Error, "{context}{:?}", other.diagnostics);
    for (analysis, status, flows) in [
        (Analysis::Cfl, report.status, &report.flows),
        (other.analysis, other.status, &other.flows),
    ] {
        let missed = run.flows.iter().find(|flow| status == Status::Ok && !flows.contains(flow));
        assert_eq!(missed, None, "{context}{analysis:?} misses a flow");
    }

    let guarded = report.locations.iter().filter(|it| it.shared && !it.race).count() as u64;
    let safe = guarded > 0 && alarms.is_empty();
    counts.programs += 1;
    counts.rejected += u64::from(report.status == Status::Rejected);
    counts.racy += u64::from(!run.races.is_empty());
    counts.proved_safe += u64::from(safe);
    counts.proved_safe_with_packages += u64::from(safe && source.contains("unpack"));
    counts.races_reached += run.races.len() as u64;
    counts.guarded_locations += guarded;
    if run.exhaustive {
        counts.exhausted += 1;
        counts.alarms_judged += alarms.len() as u64;
        counts.false_alarms += (alarms.len() - run.races.len()) as u64;
        counts.race_free += u64::from(run.races.is_empty());
        counts.race_free_with_alarm += u64::from(run.races.is_empty() && !alarms.is_empty());
    }
}

/// `LABELFLOW_PROGRAMS` sets the number of programs. With `--nocapture` the counts are printed.
fn check_all(program: fn(u64) -> String) -> Counts {
    let wanted = std::env::var("LABELFLOW_PROGRAMS").ok().and_then(|count| count.parse().ok());
    let (programs, steps) = wanted.map_or((500, 10_000), |count| (count, 100_000));
    let mut counts = Counts::default();
    (0..programs).for_each(|seed| check(program(seed), seed, steps, &mut counts));
    println!("{counts:#?}");
    counts
}

#[test]
fn every_race_and_flow_of_a_random_program_is_predicted() {
    let Counts { programs, racy, proved_safe, proved_safe_with_packages, rejected, causes, .. } =
        check_all(generate::program);
    assert!(causes.len() >= 6, "{causes:?}");
    assert!(racy > programs / 20 && proved_safe > programs / 5);
    assert!(proved_safe_with_packages > programs / 10 && rejected > 0);
}

#[test]
fn every_race_and_flow_of_a_relay_is_predicted() {
    let Counts { programs, racy, proved_safe, causes, .. } = check_all(relay::program);
    assert!(causes.len() >= 6, "{causes:?}");
    assert!(racy > programs / 5 && proved_safe > programs / 20);
}
